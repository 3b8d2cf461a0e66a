"""Assigns the reads of a run to its samples, lane by lane."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from foldless.demux.assignments import UNASSIGNED, Calls
from foldless.demux.barcodes import Barcodes, Pairing, fit_barcodes
from foldless.demux.decoder import BatchDecoder
from foldless.demux.pairs import PairDecoder
from foldless.demux.placement import Placement
from foldless.demux.places import Places
from foldless.demux.settings import Settings
from foldless.distance.index_pairs import SampleBarcodes
from foldless.distance.query import TooCostly
from foldless.errors import InputError
from foldless.formats.reads import headers
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import first_equal, joined, repeated
from foldless.sequences.samples import Samples
from foldless.sequences.texts import Texts


class SingleDecoder:
    """For samples with one barcode."""

    def __init__(
        self, barcodes: Barcodes, names: Texts, samples: Ints, settings: Settings, trim: bool
    ) -> None:
        self._samples, self._trim = np.append(samples, -1), trim
        own = barcodes.mismatches[:, 0]
        self._own_limits = own if settings.max_errors is None and own.min() >= 0 else None
        limit = settings.max_errors if self._own_limits is None else int(own.max())
        designed = None if settings.reverse_index1 else settings.designed
        library = Library(names, barcodes.sequences[0])
        self._decoder = BatchDecoder(library, **settings.for_decoder(max_errors=limit, designed=designed))
        self.decoders, self.limits = [self._decoder], [self._decoder.max_errors]

    @property
    def radius(self) -> int:
        return self._decoder.radius

    def decode(self, texts: Sequence[Texts]) -> Calls:
        found = self._decoder.decode(texts[0], trim=self._trim)
        cuts = np.zeros((len(found), 2), np.int64) if found.inserts is None else found.inserts
        if found.inserts is not None:
            cuts[:, 1] = texts[0].lengths - cuts[:, 1]
        calls = Calls(
            self._samples[found.index],
            found.errors,
            found.codes,
            found.reverse,
            np.zeros(len(found), bool),
            cuts,
        )
        if self._own_limits is None:
            return calls
        calls.status[(found.index >= 0) & (found.errors > self._own_limits[found.index])] = UNASSIGNED
        return calls.settled()


class SampleDecoder:
    """Rows with one name are one sample. A read is compared with those of its lane, if it names one."""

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
        if len(table.barcodes) > 2:
            raise InputError(f"demux takes up to two barcodes a sample, not {len(table.barcodes)}")
        self.table, self.settings, self.first, self._trim = table, settings, first, trim
        self.barcodes = fit_barcodes(table, places, settings, first)
        self.places, self.dual = places, self.barcodes.pairing is not Pairing.NONE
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
    def _all_lanes(self) -> SingleDecoder | PairDecoder:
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
    def placement(self) -> Placement:
        """How the first barcode is sought in its place."""
        own = self.searches[0].placement if self.searches else Placement()
        return replace(own, both_orientations=bool(self.settings.both_orientations), start_only=False)

    @property
    def chance(self) -> float:
        """A high estimate of the share of reads in which random bases pass for a sample."""
        combine = np.prod if self.barcodes.pairing is Pairing.BOTH else np.sum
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

    def colliding(self) -> list[str]:
        """The samples whose own barcodes, without any error, fit another sample of their lane as well."""
        barcodes, numbers = SampleBarcodes(self.barcodes.sequences), lane_numbers(self.table)
        columns = range(len(barcodes.cycles))
        exact = np.broadcast_to(0, (len(numbers), len(columns)))
        found: set[int] = set()
        for lane in self.lanes:
            rows = np.flatnonzero((numbers == lane) | (lane == headers.NO_LANE))
            with suppress(TooCostly):  # it only costs a warning: the reads are ambiguous all the same
                pairs = self.sample_of_row[barcodes.colliding(rows, columns, exact, len(rows)).rows]
                found.update(pairs[pairs[:, 0] != pairs[:, 1]].flat)
        return [self.names[sample] for sample in sorted(found)]

    def _lane_decoder(self, rows: Ints) -> SingleDecoder | PairDecoder:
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
        bare = np.add.reduce([column.lengths for column in barcodes.sequences]) == 0
        if bare.any() and np.ptp(samples):
            raise InputError(f"{names[int(bare.argmax())]:.60} has no barcode, so it needs a lane of its own")
        if bare.any():
            barcodes = replace(barcodes, sequences=[repeated("", len(rows))] * 2, pairing=Pairing.BOTH)
        if barcodes.pairing is Pairing.NONE:
            return SingleDecoder(barcodes, names, samples, self.settings, self._trim and self.places.inline)
        return PairDecoder(barcodes, samples, self.settings, self.places.inline and not bare.any())


def lane_numbers(table: Samples) -> Ints:
    """Labels that are not all numbers of lanes stand for pools, of which a read's header knows nothing."""
    if table.lanes and all(
        label.isascii() and label.isdigit() and 0 < len(label) < 4 for label in set(table.lanes)
    ):
        return np.array(list(map(int, table.lanes)))
    return np.full(len(table), headers.NO_LANE)
