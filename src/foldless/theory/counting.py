"""One exact counter, enumerative encoder and uniform sampler for any mix of rules."""

from collections.abc import Iterable
from functools import cached_property
from numbers import Integral

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.sequences.arrays import Matrix
from foldless.sequences.words import BASES, IUPAC, Words, reverse_complement
from foldless.theory.arguments import letters, one_word, whole
from foldless.theory.endings import Endings
from foldless.theory.machine import START, FewShiftPairs, Motifs, NoShiftPairs, Tracker, build_machine

MAX_COUNTED_LENGTH = 500
_MAX_MOTIF_BASES = 10_000
_MAX_SAMPLED_BASES = 1 << 32
_BASES_A_CHUNK = 1 << 22
_ALPHABETICAL = [BASES.index(base) for base in sorted(BASES)]


class WordSpace:
    """All words of one length, at most 500, that obey the named rules, in alphabetical order.

    Args:
        length: The bases in a word.
        shift: S for μ₁ = … = μ_S = 0, or (S, T) for μ₁…μ_S ≤ T.
        gc: The number of G and C, or the fewest and the most.
        max_run, alphabet, avoid, left, right: As in ``Spec``.

    Raises:
        InputError: An argument is invalid, or the rules are too many to count under.
    """

    def __init__(
        self,
        length: int,
        *,
        shift: int | tuple[int, int] = 0,
        gc: int | tuple[int, int] | None = None,
        max_run: int | None = None,
        alphabet: str = "ACGT",
        avoid: Iterable[str] = (),
        left: str = "",
        right: str = "",
    ) -> None:
        self.length = whole("the length", length, 1, MAX_COUNTED_LENGTH)
        left, right = letters("left", left), letters("right", right)
        if not (alphabet := letters("alphabet", alphabet)):
            raise InputError("the alphabet needs at least one base")
        reach = len(left) + self.length + len(right)
        motifs = Motifs([motif for motif in _forbidden(avoid, max_run) if len(motif) <= reach], left, right)
        shifts = _shift_tracker(shift, self.length)
        low, high = _gc_range(gc, self.length)
        if low > high:
            # No count fits, which an empty alphabet says as well.
            alphabet, low, high = "", 0, self.length
        self._endings = Endings(build_machine(alphabet, shifts, motifs), self.length, (low, high))

    def __repr__(self) -> str:
        return f"<WordSpace of {self.size:,} words of {self.length} bases>"

    @cached_property
    def size(self) -> int:
        """The exact number of words."""
        return self._endings.total()

    @property
    def is_empty(self) -> bool:
        """Much quicker to find than ``size``."""
        return not self._endings.exist()

    def rank(self, word: str) -> int:
        """The number of words of the space that come before this one."""
        codes = one_word(word).tolist()
        if len(codes) != self.length:
            raise InputError(f"the word has {len(codes)} bases, and those of this space have {self.length}")
        index, state, gc = 0, START, 0
        for position, (base, layer) in enumerate(zip(codes, self._endings.layers(), strict=True), 1):
            endings = self._endings.after_each_base(layer, position, state, gc)
            if not endings[base]:
                raise InputError(
                    f"the word breaks a rule: none in this space shares its first {position} bases"
                )
            index += sum(endings[earlier] for earlier in _ALPHABETICAL[: _ALPHABETICAL.index(base)])
            state, gc = self._endings.moves[state, base], gc + (base >> 1)
        return index

    def unrank(self, index: int) -> str:
        """The word that has ``index`` words before it."""
        self._require(self.size > 0)
        if not isinstance(index, Integral) or not 0 <= index < self.size:
            raise InputError(
                f"the index must be a whole number from 0 to {self.size - 1}, not {shown(index)}"
            )
        word, index, state, gc = "", int(index), START, 0
        for position, layer in enumerate(self._endings.layers(), 1):
            endings = self._endings.after_each_base(layer, position, state, gc)
            for base in _ALPHABETICAL:
                if index < endings[base]:
                    break
                index -= endings[base]
            word, state, gc = word + BASES[base], self._endings.moves[state, base], gc + (base >> 1)
        return word

    def sample(self, count: int, seed: int = 0) -> Matrix:
        """As ``sample_words``, but as base codes (A, T, C, G = 0, 1, 2, 3), one word a row."""
        count = whole("the count", count, 0, _MAX_SAMPLED_BASES // self.length)
        seed = whole("the seed", seed, 0, 2**64 - 1)
        self._require(not self.is_empty)
        matrix = np.empty((count, self.length), np.uint8)
        step = _BASES_A_CHUNK // self.length
        for first in range(0, count, step):
            matrix[first : first + step] = self._endings.sample(seed, first, min(step, count - first))
        return matrix

    def sample_words(self, count: int, seed: int = 0) -> Words:
        """Independent uniform draws, so a word may repeat; the result reads as a sequence of strings.

        A seed gives the same words on every machine, and a larger count only adds to them. The odds of each
        base are the exact ones to double precision.
        """
        return Words.from_matrix(self.sample(count, seed))

    def _require(self, words_exist: bool) -> None:
        if not words_exist:
            raise InputError(f"no word of {self.length} bases obeys these rules")


def _forbidden(avoid: Iterable[str], max_run: int | None) -> list[str]:
    """The motifs on both strands, and the runs that are one base too long."""
    given = avoid if isinstance(avoid, Iterable) and not isinstance(avoid, str) else [avoid]
    motifs = {letters("a motif", motif, IUPAC) for motif in given}
    if "" in motifs:
        raise InputError("a motif needs at least one base")
    if sum(map(len, motifs)) > _MAX_MOTIF_BASES:
        raise InputError(f"the counter takes motifs of at most {_MAX_MOTIF_BASES:,} bases in all")
    runs = [] if max_run is None else [base * (whole("max_run", max_run, 1) + 1) for base in BASES]
    return sorted({*motifs, *map(reverse_complement, motifs), *runs})


def _two(name: str, value: object) -> tuple[int, int]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{name} takes one whole number or two, not {shown(value)}")
    return whole(name, value[0], 0), whole(name, value[1], 0)


def _shift_tracker(shift: object, length: int) -> Tracker:
    depth, allowed = _two("shift", (shift, 0) if isinstance(shift, Integral) else shift)
    # Shift i compares only length - i pairs, so the deepest shifts cannot break the rule.
    depth = max(0, min(depth, length - allowed - 1))
    return FewShiftPairs(depth, allowed) if depth and allowed else NoShiftPairs(depth)


def _gc_range(gc: object, length: int) -> tuple[int, int]:
    if gc is None:
        return 0, length
    low, high = _two("gc", (gc, gc) if isinstance(gc, Integral) else gc)
    return low, min(high, length)
