"""Takes the UMIs and templates out of the reads, as the sheet's masks and the read structures say."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foldless.demux.places import Place
from foldless.demux.samples import SampleDecoder, lane_numbers
from foldless.formats.reads import headers
from foldless.formats.reads.batch import ReadBatch
from foldless.rules.index_reads import reading_directions
from foldless.rules.instruments import FORWARD, REVERSE, known_instrument
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, joined, repeated, reverse_complements
from foldless.sequences.texts import Texts


class Masks:
    """Bounds have a start and a stop for each row of the table, and a last for the reads without a sample."""

    def __init__(self, decoder: SampleDecoder) -> None:
        self._decoder = decoder
        self._umis: list[tuple[int, Ints, bool]] = []
        """The source, the bounds, and whether it is written as its reverse complement."""
        self.templates: dict[int, Ints] = {}
        """By source, the bounds of the template, if the sheet cuts it."""
        self.notes: list[str] = []
        if not decoder.places.inline and (decoder.table.run.version or decoder.table.after.any()):
            for read in self._reads():
                self._follow(*read)
        used = {(source, None) for source, _, _ in self._umis}
        unused = [
            place for place in decoder.barcodes.unused if (place.source, place.header_index) not in used
        ]
        self.notes += [f"the samples have no barcode for {place}, so it is not used" for place in unused]
        if self._umis or self.templates:
            self._first_rows = np.append(np.unique(decoder.sample_of_row, return_index=True)[1], -1)
            self._lanes = lane_numbers(decoder.table)

    def rows(self, samples: Ints, names: Texts) -> Ints:
        """The row of the table whose masks hold for each read: that of its sample in its lane, or -1."""
        if not (self._umis or self.templates):
            return samples
        samples = self._decoder.wells(samples)[0]
        rows, lanes = self._first_rows[samples], headers.lanes(names)
        for lane in set(np.unique(lanes).tolist()) & set(self._decoder.lanes) - {headers.NO_LANE}:
            own, in_lane = np.flatnonzero(self._lanes == lane), self._first_rows.copy()
            in_lane[self._decoder.sample_of_row[own]] = own
            rows[lanes == lane] = in_lane[samples[lanes == lane]]
        return rows

    def umis(self, batches: Sequence[ReadBatch], rows: Ints, marked: bool) -> list[Texts]:
        """If they are ``marked``, one that is reverse-complemented follows an r, as BCL Convert has it."""
        parts = []
        for source, bounds, reverse in self._umis:
            umis = cut(batches[source].sequences, *bounds[rows].T)
            marks = cut(repeated("r" if marked else "", len(umis)), 0, umis.lengths)
            parts.append(joined(marks, reverse_complements(umis)) if reverse else umis)
        return parts + [place.of(batches) for place in self._decoder.places.umis]

    def _reads(self) -> Iterator[tuple[str, Place | None, NDArray[Any], bool]]:
        """In the order of the run: each read, its file, its masks, and whether its UMI is to be reversed."""
        table, places, settings = self._decoder.table, self._decoder.places, self._decoder.settings
        instrument = known_instrument(table.run.instrument)
        reverse = [settings.reverse_index1, settings.reverse_index2]
        if reverse[1] is None:
            reverse[1] = next(iter(reading_directions(table.run, instrument)))
        # RunInfo.xml tells BCL Convert of a reversed i5 only on the newer instruments.
        is_told = bool(table.run.version) and (instrument is None or instrument.i5 not in (FORWARD, REVERSE))
        files = [place for place in places.barcodes if place.header_index is None]
        indexes = table.swapped() if settings.swap_indexes else table
        yield "read 1", _whole(places.templates, 0), table.template_masks[:, 0], False
        for read in (0, 1):
            masks = indexes.as_read(read, bool(reverse[read])).masks
            yield f"index read {read + 1}", _whole(files, read), masks, bool(read and reverse[1] and is_told)
        yield "read 2", _whole(places.templates, 1), table.template_masks[:, 1], False

    def _follow(self, read: str, place: Place | None, masks: NDArray[Any], reverse: bool) -> None:
        decoder, distinct = self._decoder, set(masks)
        # A converter leaves only the cycles of the index or template, and puts the UMIs into the names.
        has_umi = any("U" in mask for mask in distinct) and not headers.have_umis(decoder.first[0])
        length = int(decoder.first[place.source].sequences.lengths.max(initial=0)) if place else 0
        if not place or length <= min(mask.count("I") + mask.count("Y") for mask in distinct):
            if has_umi and not decoder.places.umis:
                self.notes.append(f"the sheet puts a UMI in {read}, but no file has those cycles")
            return
        spans = _bounds(masks, "U+") if has_umi else []
        self._umis += [(place.source, each, reverse) for each in (spans[::-1] if reverse else spans)]
        if place in decoder.places.templates and any(mask.strip("Y") for mask in distinct):
            kept = "Y(.*Y)?" if decoder.table.run.trims_umis else "[UY](.*[UY])?"
            # A read without any template stays whole.
            self.templates[place.source] = _bounds(masks, f"^[^Y]+$|{kept}", length)[0]


def _whole(places: Sequence[Place], number: int) -> Place | None:
    """A read structure that parts a read overrides its mask."""
    return places[number] if number < len(places) and places[number].segment.is_whole else None


def _bounds(masks: NDArray[Any], pattern: str, length: int = 0) -> list[Ints]:
    """For the first match of the pattern in each mask, for the second, and so on.

    A mask that is shorter than ``length`` goes on as it ends.
    """
    whole = {mask: mask.ljust(length, mask[-1:] or "Y") for mask in set(masks)}
    spans = {mask: [match.span() for match in re.finditer(pattern, text)] for mask, text in whole.items()}
    rows = [spans[mask] for mask in masks]
    rows.append(rows[0] if len(spans) == 1 else [])
    count = max(map(len, spans.values()))
    return [np.array([row[n] if n < len(row) else (0, 0) for row in rows]) for n in range(count)]
