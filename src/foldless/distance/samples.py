"""Distances between whole samples: first index with first, second with second, and so on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from foldless.distance.index_pairs import BLOCK_PAIRS, SampleBarcodes
from foldless.distance.query import METRICS, NEAREST, Budget, ClosePairs, Pair, PairQuery
from foldless.distance.word_pairs import WordPairs, rows_by_number
from foldless.execution import Progress
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library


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
        self._barcodes = SampleBarcodes(replace(indexed, parts=library.sequences).barcodes, indexed.before)

    def cost(self, query: PairQuery) -> float:
        active = np.asarray(query.active[self._rows].any(axis=1))
        each = self._length * (2 if query.metric == "hamming" else 20) + 10 * (query.edits + 1) ** 4
        overhead = 50_000
        if self._is_plain(query):
            each, overhead = self._length, 1000
        rows = (int(active[lane].sum()) * (len(lane) * each + overhead) for lane in self._lanes)
        return sum(rows) * (3 if self.rc else 1) / 1e9

    def close(self, query: PairQuery, budget: Budget, share: float = 1) -> ClosePairs:
        budget.require(cost := self.cost(query))
        budget.seconds -= cost
        found, total = ClosePairs.empty(self.count), 0
        active = np.asarray(query.active[self._rows].any(axis=1))
        for block, lane, reverse in self._blocks(active):
            distances, close = self._compared(query, block, lane, reverse)
            nearest = np.where(close, distances, distances.max() + 1).argmin(axis=1)
            least, met = distances[np.arange(len(block)), nearest], close.any(axis=1)
            strands = least[:, None] << 32 | 2 * self._rows[lane[nearest]] + reverse
            np.minimum.at(found.nearest, self._rows[block[met]], strands[met])
            if query.radius == NEAREST or not met.any():
                continue
            found.involved[self._rows[[*block[met], *lane[close.any(axis=0)]]]] = True
            own, other = np.nonzero(close & ((lane >= block[:, None]) | ~active[lane]))
            total += len(own)
            for i in np.argsort(distances[own, other], kind="stable")[: query.listed]:
                first, second = self._rows[[block[own[i]], lane[other[i]]], 0].tolist()
                found.pairs.append(Pair(first, second, reverse, int(distances[own[i], other[i]])))
            found.pairs.sort(key=Pair.closeness)
            del found.pairs[query.listed :]
        return replace(found, total=total)

    def _blocks(self, active: Flags) -> Iterator[tuple[Ints, Ints, bool]]:
        """Some active samples, all the samples of their lane, and whether to reverse those."""
        for lane in self._lanes:
            waiting, size = lane[active[lane]], 1 + BLOCK_PAIRS // len(lane)
            for start in range(0, len(waiting), size):
                self._progress("comparing", int(waiting[start]), len(self._samples))
                for reverse in (False, True) if self.rc else (False,):
                    yield waiting[start : start + size], lane, reverse

    def _is_plain(self, query: PairQuery) -> bool:
        return query.metric == "hamming" and not (self.rc or query.edits)

    def _compared(self, query: PairQuery, block: Ints, lane: Ints, reverse: bool) -> tuple[Ints, Flags]:
        """The distance from each sample of the block to each of the lane, and whether it is too small."""
        close = (lane != block[:, None]) | reverse
        if self._is_plain(query):
            distances = reduce(self._combine, self._barcodes.mismatches(block[:, None], lane))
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
