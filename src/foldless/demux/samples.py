"""Assigns the reads of a run to its samples, lane by lane."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from foldless.demux.assignments import Calls
from foldless.demux.barcodes import fit_barcodes
from foldless.demux.decoder import BatchDecoder
from foldless.demux.joint import JointDecoder
from foldless.demux.layout import Pairing
from foldless.demux.placement import Placement
from foldless.demux.places import Places
from foldless.demux.settings import Settings
from foldless.demux.single import RoundsDecoder, SingleDecoder
from foldless.distance.index_pairs import SampleBarcodes
from foldless.distance.query import TooCostly
from foldless.errors import InputError
from foldless.formats.reads import headers
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import first_equal, joined, joined_by, repeated
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Samples
from foldless.sequences.texts import Texts

_Lane: TypeAlias = SingleDecoder | JointDecoder | RoundsDecoder


class SampleDecoder:
    """Rows with one name are one sample. A read is compared with those of its lane, if it names one.

    In a combinatorial run the rows are wells, and a sample is a combination of them.
    """

    def __init__(
        self,
        table: Samples,
        places: Places,
        settings: Settings,
        first: Sequence[ReadBatch],
        trim: bool = False,
    ) -> None:
        if not len(table):
            raise InputError("the set has no barcodes")
        self.table, self.settings, self.first, self._trim = table, settings, first, trim
        self.barcodes = fit_barcodes(table, places, settings, first)
        self.places, count = places, len(self.barcodes.sequences)
        is_pair = count == 2 and not settings.combinatorial
        self.dual = is_pair or (count > 1 and self.barcodes.places[1].segment.is_whole)
        """Whether there is a second barcode that may be read in either direction, as an i5 is."""
        leaders = first_equal(table.names)
        leading = leaders == np.arange(len(table))
        self.names = table.names if leading.all() else table.names.take(np.flatnonzero(leading))
        self.sample_of_row = (leading.cumsum() - 1)[leaders]
        rows, numbers = np.arange(len(table)), lane_numbers(table)
        lanes = {
            lane: rows[numbers == lane]
            for lane in np.flatnonzero(np.bincount(numbers)).tolist()
            if lane != headers.NO_LANE
        }
        self.lanes = {lane: self._lane_decoder(own) for lane, own in lanes.items()}
        self.first_lanes: list[int] = np.unique(headers.lanes(first[0].headers)).tolist() if lanes else []
        if not lanes or headers.NO_LANE in self.first_lanes:
            self.lanes[headers.NO_LANE] = self._all_lanes

    def changed(self, places: Places | None = None, **settings: Any) -> "SampleDecoder":
        return SampleDecoder(
            self.table, places or self.places, replace(self.settings, **settings), self.first, self._trim
        )

    @cached_property
    def _all_lanes(self) -> _Lane:
        return self._lane_decoder(np.arange(len(self.table)))

    @cached_property
    def first_calls(self) -> Calls:
        """Of the first reads of the run."""
        return self.decode(self.first)

    @property
    def searches(self) -> list[BatchDecoder]:
        """The decoder of each barcode in each lane."""
        return [search for lane in self.lanes.values() for search in lane.decoders]

    @property
    def max_errors(self) -> int:
        """The highest limit of any barcode."""
        return max(max(lane.limits) for lane in self.lanes.values())

    @property
    def placement(self) -> Placement:
        """How the first barcode is sought in its place."""
        own = self.searches[0].placement if self.searches else Placement()
        return replace(own, both_orientations=bool(self.settings.both_orientations), start_only=False)

    @property
    def chance(self) -> float:
        """An estimate of the share of reads in which random bases pass for a sample."""
        # One chance match is enough to give a read of a split-pool run a wrong cell.
        combine = np.prod if self.barcodes.pairing is Pairing.ALL else np.sum
        chances = (
            combine([d.chance for d in lane.decoders]) for lane in self.lanes.values() if lane.decoders
        )
        return min(1.0, float(max(chances, default=0)))

    def decode(self, batches: Sequence[ReadBatch], texts: Sequence[Texts] = ()) -> Calls:
        texts = texts or self.barcodes.of(batches)
        if list(self.lanes) == [headers.NO_LANE]:
            return self.lanes[headers.NO_LANE].decode(texts)
        calls, numbers = Calls.unassigned(len(batches[0])), headers.lanes(batches[0].headers)
        for lane in {headers.NO_LANE, *self.lanes} & set(np.unique(numbers).tolist()):
            decoder, rows = self.lanes.get(lane) or self._all_lanes, np.flatnonzero(numbers == lane)
            if len(rows) == len(numbers):
                return decoder.decode(texts)
            calls.put(rows, decoder.decode([text.take(rows) for text in texts]))
        return calls

    def wells(self, samples: Ints) -> list[Ints]:
        """For each barcode of these samples, the name that it is listed under. No sample is -1."""
        count, size = len(self.barcodes.sequences), len(self.names)
        if not self.settings.combinatorial:
            return [samples] * count
        return [np.where(samples < 0, -1, samples // size**digit % size) for digit in reversed(range(count))]

    def names_of(self, samples: Ints) -> Texts:
        """Empty for no sample."""
        if not self.settings.combinatorial:
            return self._labels.take(samples + 1)
        return joined_by("+", [self._labels.take(wells + 1) for wells in self.wells(samples)])

    def barcodes_of(self, samples: Ints) -> list[Texts]:
        """A column for each barcode. Of alternatives under one name, the first stands for all."""
        return [
            own.take(wells + 1) for own, wells in zip(self._own_barcodes, self.wells(samples), strict=True)
        ]

    @cached_property
    def _labels(self) -> Texts:
        return Texts.concatenate([Texts.of([""]), self.names])

    @cached_property
    def _own_barcodes(self) -> list[Texts]:
        columns = []
        for column in self.barcodes.sequences:
            rows, firsts = np.flatnonzero(column.lengths), np.zeros(1 + len(self.names), np.int64)
            samples, leaders = np.unique(self.sample_of_row[rows], return_index=True)
            firsts[samples + 1] = rows[leaders] + 1
            columns.append(Texts.concatenate([Texts.of([""]), column]).take(firsts))
        return columns

    def colliding(self) -> list[str]:
        """The samples whose own barcodes, without any error, fit another sample of their lane as well."""
        barcodes, numbers = SampleBarcodes(self.barcodes.sequences), lane_numbers(self.table)
        columns = range(len(barcodes.cycles))
        exact = np.broadcast_to(0, (len(numbers), len(columns)))
        groups = [[column] for column in columns] if self.settings.combinatorial else [list(columns)]
        found: set[int] = set()
        for lane, group in product(self.lanes, groups):
            present = np.any([self.barcodes.sequences[column].lengths for column in group], axis=0)
            rows = np.flatnonzero(((numbers == lane) | (lane == headers.NO_LANE)) & present)
            with suppress(TooCostly):  # it only costs a warning: the reads are ambiguous all the same
                pairs = self.sample_of_row[barcodes.colliding(rows, group, exact, len(rows)).rows]
                found.update(pairs[pairs[:, 0] != pairs[:, 1]].flat)
        return [self.names[sample] for sample in sorted(found)]

    def _lane_decoder(self, rows: Ints) -> _Lane:
        barcodes, names, samples = self.barcodes, self.table.names, self.sample_of_row
        if len(self.names) < len(names) or len(rows) < len(names):
            # A sample that is listed again with the same barcodes is not its own rival.
            parts = [
                part
                for column in (names, *barcodes.sequences)
                for part in (column.take(rows), repeated("\0", len(rows)))
            ]
            rows = rows[first_equal(joined(*parts)) == np.arange(len(rows))]
            sequences = [column.take(rows) for column in barcodes.sequences]
            barcodes = replace(barcodes, sequences=sequences, mismatches=barcodes.mismatches[rows])
            names, samples = names.take(rows), samples[rows]
        if self.settings.combinatorial:
            return RoundsDecoder(barcodes, names, samples, len(self.names), self.settings)
        bare = np.add.reduce([column.lengths for column in barcodes.sequences]) == 0
        if bare.any() and np.ptp(samples):
            raise InputError(f"{names[int(bare.argmax())]:.60} has no barcode, so it needs a lane of its own")
        if bare.any():
            empty, unset = [repeated("", len(rows))] * 2, np.full((len(rows), 2), UNSET)
            barcodes = replace(barcodes, sequences=empty, mismatches=unset, pairing=Pairing.ALL)
        if barcodes.pairing is Pairing.NONE:
            return SingleDecoder(barcodes, names, samples, self.settings, self._trim and self.places.inline)
        return JointDecoder(barcodes, samples, self.settings, self.places.inline and not bare.any())


def lane_numbers(table: Samples) -> Ints:
    """Labels that are not all numbers of lanes stand for pools, of which a read's header knows nothing."""
    if table.lanes and all(
        label.isascii() and label.isdigit() and 0 < len(label) < 4 for label in set(table.lanes)
    ):
        return np.array(list(map(int, table.lanes)))
    return np.full(len(table), headers.NO_LANE)
