"""The plain words that sequences with IUPAC codes stand for."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.sequences.arrays import Bytes, Flags, Floats, Ints
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES, IUPAC, NOT_A_BASE, TO_CODES, Words, to_codes

MAX_EXPANSIONS = 4096
"""A sequence that stands for more words than this is not expanded."""
MAX_ADDED_BASES = 100_000_000
"""What the expansions of one set may add to it. The least degenerate sequences come first."""

_OPTIONS = [IUPAC.get(chr(byte), "A") for byte in range(256)]
_OPTION_COUNTS = np.array([len(options) for options in _OPTIONS])
_OPTION_CODES = np.array([[BASES.index(base) for base in (o * 4)[:4]] for o in _OPTIONS], np.uint8)


@dataclass(frozen=True)
class Expansion:
    words: Words
    """The expansions of each sequence in turn. A plain sequence is its own only expansion."""
    counts: Ints
    """How many of the words each sequence has: 0 if it is past the limits."""
    kept_ns: Flags
    """The sequences whose Ns were not expanded, and stand in their words as ``NOT_A_BASE``."""

    @property
    def judged(self) -> Flags:
        return self.counts > 0

    @property
    def owners(self) -> Ints:
        """For each word, the row of its sequence."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def lowest(self, values: NDArray[Any]) -> Ints:
        """Given a value for each word: for each judged sequence, the row of its first lowest word."""
        counts = self.counts[self.judged]
        if len(counts) == len(values):
            return np.arange(len(values))
        return np.asarray(np.lexsort((values, self.owners))[counts.cumsum() - counts], np.int64)

    def lowest_values(self, values: Floats) -> Floats:
        """Given a value for each word: the lowest for each sequence, or NaN if it is not judged."""
        lowest = np.full(len(self.counts), np.nan)
        lowest[self.judged] = values[self.lowest(values)]
        return lowest


def expansion_counts(sequences: Texts, limit: int = MAX_EXPANSIONS, keep_ns: bool = False) -> Ints:
    """How many words ``expand`` gives for each sequence, were there no limit on the whole set."""
    places, rows = _degenerate_places(sequences)
    every, without_ns = _counts(len(sequences), rows, sequences.data[places], limit)
    return np.where(every > 0, every, without_ns) if keep_ns else every


def expand(sequences: Texts, limit: int = MAX_EXPANSIONS, keep_ns: bool = False) -> Expansion:
    """Expand upper-case IUPAC sequences, such as those of a Library.

    With ``keep_ns``, a sequence past the limits keeps its Ns, and only its other codes are expanded.
    """
    words = Words(_core.sequences.translate(sequences.data, TO_CODES), sequences.offsets)
    places, rows = _degenerate_places(sequences)
    letters, kept_ns = sequences.data[places], np.zeros(len(sequences), bool)
    counts, without_ns = _counts(len(sequences), rows, letters, limit)
    if not len(places):
        return Expansion(words, counts, kept_ns)
    counts = _affordable(counts, sequences.lengths)
    if keep_ns:
        kept_ns[rows[letters == ord("N")]] = True
        kept_ns &= counts == 0
        counts[kept_ns] = _affordable(without_ns[kept_ns], sequences.lengths[kept_ns])
        kept_ns &= counts > 0
    expansion = Expansion(words.take(np.repeat(np.arange(len(words)), counts)), counts, kept_ns)
    kept = (counts[rows] > 0) & ~(kept_ns[rows] & (letters == ord("N")))
    _fill(expansion, rows[kept], (places - sequences.offsets[rows])[kept], letters[kept])
    return expansion


def _affordable(counts: Ints, lengths: Ints) -> Ints:
    """The counts, with 0 for the most degenerate sequences if all together would add too many bases."""
    order = np.argsort(counts, kind="stable")
    added = np.maximum(counts - 1, 0) * lengths
    counts[order[added[order].cumsum() > MAX_ADDED_BASES]] = 0
    return counts


def _degenerate_places(sequences: Texts) -> tuple[Ints, Ints]:
    """Where the IUPAC codes are in the data, and in which rows."""
    if _core.formats.is_plain(sequences.data):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    places = np.flatnonzero(_core.sequences.translate(sequences.data, TO_CODES) == NOT_A_BASE)
    return places, np.searchsorted(sequences.offsets, places, side="right") - 1


def _counts(size: int, rows: Ints, letters: Bytes, limit: int) -> tuple[Ints, Ints]:
    """The expansions of each sequence, or 0 past the limit: of all its codes, and of those other than N."""
    if not len(rows):
        return np.ones(size, np.int64), np.ones(size, np.int64)
    bits = np.log2(_OPTION_COUNTS[letters])
    totals = [np.bincount(rows, weights, size) for weights in (bits, bits * (letters != ord("N")))]
    counts = np.rint(np.exp2(np.minimum(totals, 40))).astype(np.int64)
    counts[counts > limit] = 0
    return counts[0], counts[1]


def _fill(expansion: Expansion, rows: Ints, positions: Ints, letters: Bytes) -> None:
    """Write each copy's number in mixed radix into its degenerate positions, one digit a round."""
    words, counts = expansion.words, expansion.counts
    owners = expansion.owners
    copies = np.flatnonzero(counts[owners] > 1)
    owners = owners[copies]
    numbers = copies - (counts.cumsum() - counts)[owners]
    places, ends = (np.searchsorted(rows, np.arange(len(counts)), side)[owners] for side in ("left", "right"))
    while len(copies):
        numbers, digits = np.divmod(numbers, _OPTION_COUNTS[letters[places]])
        words.data[words.offsets[copies] + positions[places]] = _OPTION_CODES[letters[places], digits]
        more = places + 1 < ends
        copies, numbers, places, ends = copies[more], numbers[more], places[more] + 1, ends[more]


def with_even_ns(words: Words) -> Words:
    """With A, C, T and G in turn for the Ns of each word, for the measures that need every base."""
    if words.data.max(initial=0) < NOT_A_BASE:
        return words
    places, data = np.flatnonzero(words.data == NOT_A_BASE), words.data.copy()
    rows = words.offsets.searchsorted(places, "right")
    data[places] = to_codes("ACTG")[(np.arange(len(places)) - rows.searchsorted(rows)) % 4]
    return Words(data, words.offsets)
