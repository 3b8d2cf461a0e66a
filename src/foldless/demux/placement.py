"""Where in a read a word is sought, and how often chance alone would put one there."""

from dataclasses import dataclass
from math import comb, exp, log, prod

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.words import BASES, IUPAC
from foldless.theory.arguments import whole
from foldless.wording import counted

# Only the bases next to the word are sought, because reads often lack the outer part of an adapter.
ANCHOR = 24
_FURTHEST = 1_000_000
_PLACES_IN_A_READ = 1000
# The share of reads in which chance may imitate the flanks together, or one of them that stands in for both.
_FALSE_FLANKS, _FALSE_LONE_FLANK = 0.05, 0.001
# How many distinct reads one more edit makes of a word, for each of its bases. Edits often coincide, so it is
# below 7. Counted in random pairs of 10 to 44 bases, with one end of the word open and with both held.
_WAYS, _WAYS_BETWEEN_FLANKS = 5.7, 4.6
_BASE_BITS = {letter: sum(1 << BASES.index(base) for base in bases) for letter, bases in IUPAC.items()}


@dataclass(frozen=True, kw_only=True)
class Placement:
    indels: bool = False
    both_orientations: bool = False
    offset: int | None = None
    window: int | None = None
    left: str = ""
    right: str = ""
    start_only: bool = False
    """Whether there is a window at the read's start alone."""

    def __post_init__(self) -> None:
        for name in ("offset", "window"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole(f"--{name}", getattr(self, name), 0, _FURTHEST))
        if self.offset is not None and (self.window is not None or self.flanked):
            raise InputError("--offset fixes the barcode's place: leave out --window, --left and --right")

    def __str__(self) -> str:
        places = ["by its flanks"] if self.flanked else []
        if self.window is not None:
            places.append(f"within {self.window:,} bases of either end")
        place = ", ".join(places) or (f"at offset {self.offset:,}" if self.offset else "at the start")
        return place + (", in both orientations" if self.both_orientations else "")

    @property
    def flanked(self) -> bool:
        return bool(self.left or self.right)

    @property
    def fixed(self) -> bool:
        return self.window is None and not self.flanked

    @property
    def anchors(self) -> tuple[str, str]:
        return self.left[-ANCHOR:], self.right[:ANCHOR]

    @property
    def places(self) -> int:
        """How many starts a word may have in a read."""
        return 1 if self.flanked else self._starts

    @property
    def false_places(self) -> float:
        """How many places of a read are tried that do not hold its word."""
        return self._starts * self.passing_share

    @property
    def passing_share(self) -> float:
        """The share of all places in random bases at which the flanks seem to stand."""
        both = "".join(self.anchors)
        return _flank_chance(
            both, max(0, self.tolerance(both, _FALSE_FLANKS / _PLACES_IN_A_READ)), self.indels
        )

    def chance(self, length: int, errors: int) -> float:
        """How often foreign bases pass for one word in a read. Unlike ``chance_of_match``, it is no bound."""
        if not self.indels:
            return self.places * chance_of_match(length, errors, False)
        ways = _WAYS_BETWEEN_FLANKS if self.left and self.right else _WAYS
        return max(1, self.false_places) * _share_within(length, errors, ways)

    def describe_errors(self, count: int) -> str:
        return counted(count, "edit" if self.indels else "substitution")

    def tolerance(self, flank: str, chance: float) -> int:
        """The most errors with which a flank fits random bases that rarely, or -1 if it never does."""
        allowed = range(len(flank.replace("N", "")) // 4 + 1)
        return max((n for n in allowed if _flank_chance(flank, n, self.indels) <= chance), default=-1)

    def for_kernel(self, max_errors: int, sure_errors: int, credible_errors: int) -> _core.demux.Placement:
        left, right = self.anchors
        alone, together = _FALSE_LONE_FLANK / _PLACES_IN_A_READ, _FALSE_FLANKS / _PLACES_IN_A_READ
        return _core.demux.placement(
            max_errors,
            sure_errors,
            credible_errors,
            self.indels,
            self.both_orientations,
            self.offset or 0,
            -1 if self.window is None else self.window,
            self.start_only,
            bytes(map(_BASE_BITS.__getitem__, left)),
            bytes(map(_BASE_BITS.__getitem__, reversed(right))),
            (len(self.left), len(self.right)),
            (
                self.tolerance(left, alone),
                self.tolerance(right, alone),
                max(0, self.tolerance(left + right, together)),
            ),
        )

    @property
    def _starts(self) -> int:
        if self.window is None:
            return (_PLACES_IN_A_READ if self.flanked else 1) * (1 + self.both_orientations)
        return (self.window + 1) * (2 - self.start_only) * (1 + self.both_orientations)


def chance_of_match(length: int, errors: int, indels: bool) -> float:
    """The chance that random bases lie within that many errors of one word; with indels it errs high."""
    return _share_within(length, errors, 7 if indels else 3)


def _share_within(length: int, errors: int, ways: float) -> float:
    """Summed as logarithms, since the counts of long words are too large for floats."""
    terms = (log(comb(length, n)) + n * log(ways) - length * log(4) for n in range(min(errors, length) + 1))
    return min(1.0, sum(map(exp, terms)))


def _flank_chance(flank: str, errors: int, indels: bool) -> float:
    choices = [len(IUPAC[letter]) for letter in flank if letter != "N"]
    return min(1, prod(choices) * chance_of_match(len(choices), errors, indels))
