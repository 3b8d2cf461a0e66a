"""Says whether two samples can be told apart by their barcodes, for ``check`` and ``demux`` alike."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foldless.distance.block_search import BlockSearch
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES, IUPAC

BLOCK_PAIRS = 1 << 15
"""The pairs that are compared in one step."""
_ANY = 15
_BASE_SETS = np.array(
    [sum(1 << BASES.index(base) for base in IUPAC.get(chr(byte), BASES)) for byte in range(256)], np.uint8
)
_LOW_BITS = np.uint64(0x1111_1111_1111_1111)


class IndexPairs(NamedTuple):
    rows: Ints
    """Two rows for each pair, the lower first, in order."""
    distances: Ints
    """For each pair, the mismatches in each index."""


class SampleBarcodes:
    """The barcodes of samples, cycle by cycle: one column for each place in the reads.

    Two barcodes are compared in the cycles that both have, so one that a sample lacks tells nothing.
    ``starts`` holds, for each sample and column, the cycles before the barcode.
    """

    def __init__(self, columns: Sequence[Texts], starts: Ints | int = 0) -> None:
        starts = np.broadcast_to(starts, (len(columns[0]), len(columns)))
        self.cycles = list(map(_by_cycle, columns, starts.T))
        self._packed = list(map(_packed_cycles, self.cycles))

    def mismatches(self, first: Ints, second: Ints, columns: Sequence[int] = ()) -> list[Ints]:
        """For each column, or each that is named: the cycles in which two samples share no base."""
        chosen = [self._packed[column] for column in columns] or self._packed
        return [_mismatches_between(packed[first], packed[second]) for packed in chosen]

    def colliding(self, rows: Ints, columns: Sequence[int], allowed: Ints, most: int) -> IndexPairs:
        """The pairs of these rows that one read could match, found without comparing all with all.

        They differ in each column by no more than the mismatches that are ``allowed`` to the two together.
        The search ends once it has more than ``most``.
        """
        allowed = allowed[rows][:, columns]
        search = BlockSearch([self.cycles[column][rows] for column in columns], 2 * allowed.max(axis=0))
        found, count = [np.empty((0, 2 + len(columns)), np.int64)], 0

        def collide(first: Ints, second: Ints) -> Flags:
            distances = np.column_stack(self.mismatches(rows[first], rows[second], columns))
            return np.asarray((distances <= allowed[first] + allowed[second]).all(axis=1))

        for first, second in search.pairs(collide):
            pair = rows[first], rows[second]
            found.append(np.column_stack([*pair, *self.mismatches(*pair, columns)]))
            if (count := count + len(first)) > most:
                break
        pairs = np.concatenate(found)
        pairs = pairs[np.lexsort((pairs[:, 1], pairs[:, 0]))]
        return IndexPairs(pairs[:, :2], pairs[:, 2:])

    def safe_mismatches(self, samples: Ints) -> int:
        """The most mismatches that each barcode may be allowed before rows of two ``samples`` collide."""
        least = max(cycles.shape[1] for cycles in self.cycles)
        rows, step = np.arange(len(samples)), 1 + BLOCK_PAIRS // len(samples)
        for start in range(0, len(rows), step):
            first, second = rows[start : start + step, None], rows[start:]
            apart = np.maximum.reduce(self.mismatches(first, second))
            least = int(apart.min(initial=least, where=samples[first] != samples[second]))
        return max(0, (least - 1) // 2)


def _by_cycle(barcodes: Texts, starts: Ints) -> Matrix:
    """For each barcode and cycle of its read, a bit for each base that matches; outside it, all do."""
    lengths = barcodes.lengths
    width = int((starts + lengths).max(initial=0))
    if (lengths == width).all():
        return _BASE_SETS[barcodes.data].reshape(len(barcodes), width)
    cycles = np.full((len(barcodes), width), _ANY, np.uint8)
    rows = np.repeat(np.arange(len(barcodes)), lengths)
    cycles[rows, np.arange(len(rows)) + (starts - barcodes.offsets[:-1])[rows]] = _BASE_SETS[barcodes.data]
    return cycles


def _packed_cycles(cycles: Matrix) -> NDArray[np.uint64]:
    """Sixteen cycles to a number, and at least one number."""
    padding = -cycles.shape[1] % 16 if cycles.shape[1] else 16
    padded = np.pad(cycles, ((0, 0), (0, padding)), constant_values=_ANY)
    return np.ascontiguousarray(padded[:, ::2] << 4 | padded[:, 1::2]).view(np.uint64)


def _mismatches_between(first: NDArray[np.uint64], second: NDArray[np.uint64]) -> Ints:
    shared = first & second
    shared |= shared >> np.uint64(1)
    shared |= shared >> np.uint64(2)
    shared &= _LOW_BITS
    matches = np.bitwise_count(shared)
    total = sum(np.moveaxis(matches, -1, 0), np.int64(0))  # NumPy is slow to sum a short last axis
    return np.asarray(16 * shared.shape[-1] - total)
