"""Running totals of a run, in memory that does not grow with its reads."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from foldless.demux.assignments import ASSIGNED, STATUSES, UNASSIGNED, Calls
from foldless.demux.samples import SampleDecoder
from foldless.formats.reads import truth
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, first_equal, joined, repeated
from foldless.sequences.texts import Texts

_LISTED = 50
_UNASSIGNED_A_BATCH, _UNASSIGNED_KEPT = 500, 20_000
_OUTCOMES = ("right", "wrong", "lost", "foreign", "foreign_assigned")


class ReadCounts:
    def __init__(self, decoder: SampleDecoder) -> None:
        headers, settings = decoder.first[0].headers, decoder.settings
        self._decoder, self._simulated = decoder, len(headers) > 0 and truth.is_simulated(headers[0])
        self._labels = truth.labels(decoder.names) if self._simulated else decoder.names
        self._spans = []
        if all(search.placement.fixed for search in decoder.searches):
            start = settings.offset or 0
            self._spans = [
                (start, start + int(column.lengths.max())) for column in decoder.barcodes.sequences
            ]
        self._most_errors = max(sum(lane.limits) for lane in decoder.lanes.values())
        self._totals: Counter[str | int] = Counter()
        self.unassigned: Counter[str] = Counter()
        self._listed = np.zeros(len(decoder.names), np.int64)
        self._combinations: Counter[int] = Counter()

    @property
    def reads(self) -> int:
        return sum(self._totals[status] for status in STATUSES)

    def samples(self) -> tuple[Ints, Ints]:
        """The number and the reads of every sample, or of every combination that has been seen."""
        if not self._decoder.settings.combinatorial:
            return np.arange(len(self._listed)), self._listed
        numbers, reads = np.array(sorted(self._combinations.items()), np.int64).reshape(-1, 2).T
        return numbers, reads

    def of_batch(
        self, calls: Calls, headers: Texts, barcodes: Sequence[Texts]
    ) -> tuple[dict[str | int, int], dict[str, int]]:
        """The totals and the unassigned barcodes that ``add`` takes. Any thread may work them out."""
        assigned = calls.status == ASSIGNED
        flags = {"reverse": calls.reverse, "index_hops": calls.hopped}
        if self._simulated:
            labels, own = self._labels, calls.sample
            if self._decoder.settings.combinatorial:
                labels = truth.labels(self._decoder.names_of(own))
                own = np.where(assigned, np.arange(len(own)), -1)
            foreign, right = truth.check_labels(headers, labels, own)
            outcomes = right, assigned & ~right & ~foreign, ~assigned & ~foreign, foreign, foreign & assigned
            flags |= dict(zip(_OUTCOMES, outcomes, strict=True))
        totals: dict[str | int, int] = {name: int(np.count_nonzero(column)) for name, column in flags.items()}
        totals.update(zip(STATUSES, np.bincount(calls.status).tolist(), strict=False))
        totals.update(enumerate(np.bincount(calls.errors[assigned]).tolist()))
        if not self._spans or not len(rows := np.flatnonzero(calls.status == UNASSIGNED)):
            return totals, {}
        parts = [cut(texts.take(rows), *span) for texts, span in zip(barcodes, self._spans, strict=True)]
        seen = joined(parts[0], *(text for part in parts[1:] for text in (repeated("+", len(rows)), part)))
        counts = np.bincount(first_equal(seen))
        commonest = np.argsort(-counts, kind="stable")[: min(_UNASSIGNED_A_BATCH, np.count_nonzero(counts))]
        return totals, dict(zip(seen.take(commonest), counts[commonest].tolist(), strict=True))

    def add(self, calls: Calls, totals: dict[str | int, int], unassigned: dict[str, int]) -> None:
        if self._decoder.settings.combinatorial:
            self._combinations.update(calls.sample[calls.sample >= 0].tolist())
        else:
            np.add.at(self._listed, calls.sample[calls.sample >= 0], 1)
        self._totals.update(totals)
        self.unassigned.update(unassigned)
        if len(self.unassigned) > 2 * _UNASSIGNED_KEPT:
            self.unassigned = Counter(dict(self.unassigned.most_common(_UNASSIGNED_KEPT)))

    def summary(self) -> dict[str, Any]:
        totals = self._totals
        most_errors = max([self._most_errors, *(key for key in totals if isinstance(key, int))])
        return {
            "reads": self.reads,
            **{name: totals[name] for name in (*STATUSES, "index_hops", "reverse")},
            "assigned_by_errors": [totals[errors] for errors in range(most_errors + 1)],
            "words_seen": int(np.count_nonzero(self._listed)) + len(self._combinations),
            "unassigned_barcodes": dict(self.unassigned.most_common(_LISTED)),
            "truth": {name: totals[name] for name in _OUTCOMES} if self._simulated else None,
        }
