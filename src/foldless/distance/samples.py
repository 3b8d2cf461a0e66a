"""Distances between whole samples: first index with first, second with second, and so on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import product

import numpy as np

from foldless.distance.block_search import BlockSearch
from foldless.distance.index_pairs import BLOCK_PAIRS, SampleBarcodes
from foldless.distance.query import METRICS, NEAREST, Budget, ClosePairs, Pair, PairQuery
from foldless.distance.word_pairs import WordPairs, rows_by_number
from foldless.execution import Progress
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library

_FEWEST_IN_BLOCKS = 500


class SamplePairs(WordPairs):
    """A sample goes by the row of its first index. An index that either sample lacks tells nothing."""

    def __init__(self, library: Library, rc: bool, progress: Progress, combine: np.ufunc = np.add) -> None:
        super().__init__(library, rc, None, progress)
        assert library.samples is not None and library.sheet
        self._first_copy = np.arange(self.count)  # samples may well share one index
        self._samples = library.samples
        # A sample's first index stands in for any that it lacks.
        present = self._samples >= 0
        firsts = self._samples[np.arange(len(present)), present.argmax(axis=1)]
        self._rows: Ints = np.where(present, self._samples, firsts[:, None])
        self._lanes = rows_by_number(self.groups[firsts])
        self._length = float(library.sequences.lengths.mean())
        self._combine = combine
        indexed = library.sheet.take(np.flatnonzero(library.sheet.references.max(axis=1) >= 0))
        indexed = replace(indexed, parts=library.sequences)
        self._barcodes = SampleBarcodes(*indexed.index_reads(indexed.run.i5_reversed))

    def cost(self, query: PairQuery) -> float:
        active = np.asarray(query.active[self._rows].any(axis=1))
        return sum(self._plan(query, lane, active)[0] for lane in self._lanes) / 1e9

    def close(self, query: PairQuery, budget: Budget, share: float = 1) -> ClosePairs:
        budget.require(cost := self.cost(query))
        budget.seconds -= cost
        found, total = ClosePairs.empty(self.count), 0
        active = np.asarray(query.active[self._rows].any(axis=1))
        for own, other, distances, reverse in self._pairs(query, active):
            strands = distances[:, None] << 32 | 2 * self._rows[other] + reverse
            np.minimum.at(found.nearest, self._rows[own], strands)
            if query.radius == NEAREST:
                continue
            found.involved[self._rows[own]] = found.involved[self._rows[other]] = True
            once = np.flatnonzero((other >= own) | ~active[other])
            total += len(once)
            for i in once[np.lexsort((other[once], own[once], distances[once]))[: query.listed]]:
                first, second = self._rows[[own[i], other[i]], 0].tolist()
                found.pairs.append(Pair(first, second, reverse, int(distances[i])))
            found.pairs.sort(key=Pair.closeness)
            del found.pairs[query.listed :]
        return replace(found, total=total)

    def _plan(self, query: PairQuery, lane: Ints, active: Flags) -> tuple[float, BlockSearch | None]:
        """The nanoseconds that a lane takes, and the search by blocks if that beats comparing all."""
        each = self._length * (2 if query.metric == "hamming" else 20) + 10 * (query.edits + 1) ** 4
        overhead = 50_000
        if self._is_plain(query):
            each, overhead = self._length, 1000
        scan = int(active[lane].sum()) * (len(lane) * each + overhead) * (3 if self.rc else 1)
        if not self._is_plain(query) or query.radius == NEAREST or len(lane) < _FEWEST_IN_BLOCKS:
            return scan, None
        cycles = [cycles[lane] for cycles in self._barcodes.cycles]
        cycles = [np.hstack(cycles)] if self._combine is np.add else cycles
        search = BlockSearch(cycles, [query.radius] * len(cycles))
        return (search.nanoseconds, search) if search.nanoseconds < scan else (scan, None)

    def _pairs(self, query: PairQuery, active: Flags) -> Iterator[tuple[Ints, Ints, Ints, bool]]:
        """Batches of an active sample, a close one, their distance, and whether the second is reversed."""
        for lane in self._lanes:
            self._progress("comparing", int(lane[0]), len(self._samples))
            if search := self._plan(query, lane, active)[1]:
                for pair in search.pairs(lambda a, b: self._apart(lane[a], lane[b]) <= query.radius):  # noqa: B023
                    own, other = lane[np.concatenate(pair)], lane[np.concatenate(pair[::-1])]
                    own, other = own[active[own]], other[active[own]]
                    yield own, other, self._apart(own, other), False
                continue
            waiting, size = lane[active[lane]], 1 + BLOCK_PAIRS // len(lane)
            for start, reverse in product(range(0, len(waiting), size), (False, True)[: 1 + self.rc]):
                self._progress("comparing", int(waiting[start]), len(self._samples))
                distances, close = self._compared(query, waiting[start : start + size], lane, reverse)
                if query.radius == NEAREST:
                    own = np.flatnonzero(close.any(axis=1))
                    other = np.where(close, distances, distances.max() + 1).argmin(axis=1)[own]
                else:
                    own, other = np.nonzero(close)
                if len(own):
                    yield waiting[start + own], lane[other], distances[own, other], reverse

    def _apart(self, first: Ints, second: Ints) -> Ints:
        return np.asarray(reduce(self._combine, self._barcodes.mismatches(first, second)))

    def _is_plain(self, query: PairQuery) -> bool:
        return query.metric == "hamming" and not (self.rc or query.edits)

    def _compared(self, query: PairQuery, block: Ints, lane: Ints, reverse: bool) -> tuple[Ints, Flags]:
        """The distance from each sample of the block to each of the lane, and whether it is too small."""
        close = (lane != block[:, None]) | reverse
        if self._is_plain(query):
            distances = self._apart(block[:, None], lane)
        else:
            distances = np.zeros(close.shape, np.int64)
            for sample, row, wanted in zip(block.tolist(), distances, close, strict=True):
                if query.edits:
                    wanted[wanted] = self._distances(query, sample, lane[wanted], reverse) == 0
                row[wanted] = self._distances(replace(query, edits=0), sample, lane[wanted], reverse)
        if query.radius != NEAREST and not query.edits:
            close &= distances <= query.radius
        return distances, close

    def _distances(self, query: PairQuery, sample: int, others: Ints, reverse: bool) -> Ints:
        def between(own_side: int, other_side: int) -> Ints:
            parts = np.zeros((self._samples.shape[1], len(others)), np.int64)
            for part, row, rows in zip(parts, self._samples[sample], self._samples[others].T, strict=True):
                if row >= 0:
                    strands = 2 * int(row) + own_side, 2 * rows[rows >= 0] + other_side
                    part[rows >= 0] = self._words.distances(
                        METRICS.index(query.metric), query.edits, *strands
                    )
            return np.asarray(self._combine.reduce(parts))

        return np.minimum(between(0, 1), between(1, 0)) if reverse else between(0, 0)
