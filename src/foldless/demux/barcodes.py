"""Fits the barcodes of a table of samples to the places that a run has for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from foldless.demux.places import Place, Places
from foldless.demux.settings import Settings
from foldless.errors import InputError
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.structure import Segment
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, joined, repeated, reverse_complements
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Samples
from foldless.sequences.texts import Texts

SHEET_MISMATCHES = 1
"""What Illumina's converters allow where a sheet is silent."""
_NO_SECOND_PLACE = (
    "each sample has two barcodes, and the second has no place. Name the places with --index1 and --index2, "
    "--index-in-header, a --read-structure for each file, or --window for the two ends of a long read; "
    "or choose one barcode with --column"
)


class Pairing(Enum):
    NONE = auto()
    BOTH = auto()
    EITHER = auto()
    """One barcode is enough if it names one sample."""


@dataclass(frozen=True)
class Barcodes:
    """The barcodes of each row of a table as the reads show them, and where."""

    sequences: list[Texts]
    """One column, or two."""
    places: list[tuple[Place, ...]]
    """For each column, the places that make it up end to end. Two ends of one read have a single entry."""
    mismatches: Ints
    pairing: Pairing
    unused: tuple[Place, ...] = ()
    notes: tuple[str, ...] = ()

    def of(self, batches: Sequence[ReadBatch]) -> list[Texts]:
        parts = [[place.of(batches) for place in places] for places in self.places]
        return [joined(*texts) if texts[1:] else texts[0] for texts in parts]


def fit_barcodes(table: Samples, places: Places, settings: Settings, first: Sequence[ReadBatch]) -> Barcodes:
    """``first`` holds the first reads of the run, which show how long each place is."""
    if table.mismatches.max() != UNSET:
        table = replace(
            table, mismatches=np.where(table.mismatches == UNSET, SHEET_MISMATCHES, table.mismatches)
        )
    if settings.swap_indexes and table.dual:
        table = table.swapped()
    fitted = (
        _inline(table, places, settings) if places.inline else _in_segments(table, places, settings, first)
    )
    reverse = settings.reverse_index1, bool(settings.reverse_index2)
    notes, sequences = [], []
    for index, texts in enumerate(fitted.sequences):
        parts = fitted.places[index % len(fitted.places)]
        place = parts[0]
        as_read, before, after, _ = table.as_read(index, reverse[index])
        if texts is table.barcodes[index]:
            texts = as_read
        elif reverse[index]:
            texts = reverse_complements(texts)
        if place.header_index is None and settings.padded[index]:
            texts = _padded(texts, before, after if places.inline else np.zeros_like(after))
        room = 0 if places.inline else _room(parts, first)
        if 0 < room < texts.lengths.max():
            notes.append(f"warning: {place} has only {room} bases, so the barcodes are cut to that length")
            texts = cut(texts, 0, room)
        sequences.append(texts)
    return replace(fitted, sequences=sequences, notes=tuple(notes))


def _inline(table: Samples, places: Places, settings: Settings) -> Barcodes:
    first, second = table.barcodes
    if not (table.dual or settings.both_ends):
        return Barcodes([first], [places.templates[:1]], table.mismatches, Pairing.NONE)
    if settings.window is None:
        raise InputError(_NO_SECOND_PLACE if table.dual else "--both-ends goes with --window")
    pairing = Pairing.BOTH if settings.both_ends else Pairing.EITHER
    ends: list[tuple[Place, ...]] = [(place,) for place in places.templates]
    return Barcodes([first, second if table.dual else first], ends, table.mismatches, pairing)


def _in_segments(table: Samples, places: Places, settings: Settings, first: Sequence[ReadBatch]) -> Barcodes:
    segments = [
        place
        for place in places.barcodes
        if place.header_index is None or _room([place], first) or not first[0]
    ]
    if places.barcodes[0] not in segments:
        raise InputError(
            f"--index-in-header: the headers end in no index; the first is {first[0].headers[0]!r:.120}"
        )
    segments = segments[::-1] if settings.swap_indexes and not table.dual else segments
    rooms = [_room([place], first) for place in segments]
    one, two = table.barcodes
    length = int(one.lengths.max())
    # The segments that the first barcode fills.
    count = min(int(np.searchsorted(np.cumsum(rooms), length)) + 1, len(segments)) if any(rooms) else 1
    if length < sum(rooms[:count]) and not segments[count - 1].segment.length:
        count = 1  # no two indexes end to end, but one that is longer than its read
    columns, pairing = [one, two], Pairing.BOTH
    if table.dual and len(segments) == 1:
        segments, count = _halves(segments[0], rooms[0], length, int(two.lengths.max())), 1
    elif table.dual:
        count = min(count, len(segments) - 1)
    elif count == len(segments) == 2 and one.lengths.min() > rooms[0]:
        columns, count = [cut(one, 0, rooms[0]), cut(one, rooms[0], length)], 1
    elif len(segments) == 2 and (settings.both_ends or all(p.segment.length == length for p in segments)):
        columns, pairing = [one, one], Pairing.BOTH if settings.both_ends else Pairing.EITHER
    elif settings.both_ends:
        raise InputError("--both-ends needs two places for the barcode")
    else:
        return Barcodes(
            [one], [tuple(segments[:count])], table.mismatches, Pairing.NONE, tuple(segments[count:])
        )
    return Barcodes(columns, [tuple(segments[:count]), tuple(segments[count:])], table.mismatches, pairing)


def _halves(place: Place, room: int, first: int, second: int) -> list[Place]:
    """A header or a B segment may hold two barcodes end to end. A longer index read more likely has a UMI."""
    start = place.segment.start
    if room < first + second or start < 0 or (place.header_index is None and place.segment.length is None):
        raise InputError(_NO_SECOND_PLACE)
    bounds = (start, start + first), (start + first, start + first + second)
    return [replace(place, segment=Segment(place.segment.kind, *pair)) for pair in bounds]


def _room(places: Sequence[Place], first: Sequence[ReadBatch]) -> int:
    return sum(place.segment.length or int(place.of(first).lengths.max(initial=0)) for place in places)


def _padded(texts: Texts, before: Ints, after: Ints) -> Texts:
    """With an N for each cycle around a barcode."""
    if not (before.any() or after.any()):
        return texts
    wildcards, present = repeated("N" * int(max(before.max(), after.max())), len(texts)), texts.lengths > 0
    return joined(cut(wildcards, 0, before * present), texts, cut(wildcards, 0, after * present))
