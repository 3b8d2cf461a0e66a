"""Gives each barcode of a sample one of the places that a run has, or refuses the layout."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from foldless.demux.places import Place, Places
from foldless.demux.settings import Settings
from foldless.errors import InputError
from foldless.formats.oligos.headings import NO_VALUE
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.structure import Segment
from foldless.sequences.library import Library
from foldless.sequences.packing import cut, first_equal, joined
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Samples
from foldless.sequences.source import Source
from foldless.sequences.texts import Texts
from foldless.wording import counted


class Pairing(Enum):
    NONE = auto()
    ALL = auto()
    EITHER = auto()
    """One barcode of two is enough if it names one sample."""
    COMBINATORIAL = auto()
    """Each barcode names a well on its own, and any wells may come together."""


class Column(NamedTuple):
    barcodes: Texts
    number: int
    """Which of a sample's barcodes it is, or is a part of: 0 for the i7, 1 for the i5, and so on."""
    place: Place


def sample_table(library: Library, places: Places, settings: Settings) -> Samples:
    """Whatever its headings, a table with a column for each B segment has a sample in each row."""
    count, source = len(places.barcodes), library.source
    listed = len(source.sequence_columns) if source and library.samples is None else 1
    if settings.combinatorial and count > 1 and listed not in (1, count):
        raise _unlike_rounds(listed, count)
    table, known = library.sample_table(), library.sheet and len(library.sheet.barcodes) == count
    if source and not known and listed == count >= (2 if settings.combinatorial else 3):
        lines, columns = source.places[source.kept].T
        rows = np.unique(lines, return_inverse=True)[1]
        references = np.full((rows.max() + 1, count), UNSET)  # an empty cell keeps its column
        references[rows, np.searchsorted(source.sequence_columns, columns)] = np.arange(len(library))
        table = Samples.of(library.read_as("samples").sample_table().names, library.sequences, references)
    # The reader passes over a cell that is no sequence, which would let the sample match any bases there.
    if len(table.barcodes) == listed > 2 and not settings.combinatorial:
        for row, column in np.argwhere(table.references < 0)[:1].tolist():
            raise InputError(f"{table.names[row]:.60} has no sequence for barcode {column + 1} of {listed}")
    if source and table.dual and listed == 2 and not settings.combinatorial:
        _refuse_text_for_barcode(source)
    return table


def _refuse_text_for_barcode(source: Source) -> None:
    """One barcode of two may be lacking, but only if its cell is empty."""
    lines, columns = source.places.T
    for column in source.sequence_columns:
        for text in source.columns[column](np.setdiff1d(lines, lines[columns == column])):
            if text.strip() and not NO_VALUE.fullmatch(text.strip()):
                raise InputError(
                    f"column {column + 1} has {text!r:.60} in place of a barcode; "
                    "write the barcode, or empty the cell if that sample has only one"
                )


def lay_out(
    table: Samples, places: Places, settings: Settings, first: Sequence[ReadBatch]
) -> tuple[list[Column], Pairing, list[Place]]:
    """The barcodes with their places, how they name a sample, and the places that are left over."""
    listed, segments = table.barcodes if table.dual else table.barcodes[:1], _segments(places, first)
    if settings.swap_indexes and not table.dual:
        segments.reverse()
    if settings.combinatorial:
        columns, pairing = _rounds(listed, segments), Pairing.COMBINATORIAL
    elif places.inline:
        columns, pairing = _inline(table, listed, places.templates, settings)
    else:
        columns, pairing = _in_segments(listed, segments, settings, first)
    if (columns[2:] or settings.combinatorial) and (settings.both_orientations or settings.both_ends):
        raise InputError(
            "--both-orientations and --both-ends take up to two barcodes, and no --combinatorial"
        )
    return columns, pairing, segments[len(columns) :]


def _segments(places: Places, first: Sequence[ReadBatch]) -> list[Place]:
    """The places of barcodes, without a second index that the headers lack."""
    if not first[0]:
        return list(places.barcodes)
    for place in places.barcodes:
        if place.header_index == 0 and not room_in(place, first):
            raise InputError(
                f"--index-in-header: the headers end in no index; the first is {first[0].headers[0]!r:.120}"
            )
        if 0 < (longest := first[place.source].sequences.lengths.max()) <= place.segment.start:
            raise InputError(
                f"--read-structure puts a barcode in {place}, whose first reads have at most {longest} "
                "bases. Give the structures in the order of the files"
            )
    return [place for place in places.barcodes if place.header_index is None or room_in(place, first)]


def _rounds(listed: list[Texts], segments: list[Place]) -> list[Column]:
    if len(segments) < 2:
        raise InputError(
            "--combinatorial needs a --read-structure with a B for each round, such as 8B30S8B+T"
        )
    if len(listed) not in (1, len(segments)):
        raise _unlike_rounds(len(listed), len(segments))
    return [Column(listed[number % len(listed)], number, place) for number, place in enumerate(segments)]


def _unlike_rounds(columns: int, places: int) -> InputError:
    return InputError(
        f"{columns} columns of barcodes were read for {places} B segments. --combinatorial takes one list "
        "for all rounds, or a --column for each round in the order of the segments"
    )


def _inline(
    table: Samples, listed: list[Texts], reads: Sequence[Place], settings: Settings
) -> tuple[list[Column], Pairing]:
    columns = [Column(listed[0], 0, reads[0]), Column(listed[-1], 1, reads[-1])]
    if not (table.dual or settings.both_ends):
        return columns[:1], Pairing.NONE
    if table.dual and (settings.window is None or len(listed) > 2):
        raise _too_few_places(len(listed), 0)
    if settings.window is None:
        raise InputError("--both-ends goes with --window")
    # If both ends reuse their barcodes, a read of an unlisted pair would pass for a sample by one of them.
    strict = settings.both_ends or all(_is_reused(table, column) for column in listed)
    return columns, Pairing.ALL if strict else Pairing.EITHER


def _is_reused(table: Samples, barcodes: Texts) -> bool:
    """Whether two samples of one lane have the same barcode in this column."""
    samples, same = first_equal(table.names), first_equal(joined(barcodes, table.lanes or barcodes))
    return bool(np.any((samples[same] != samples) & (barcodes.lengths > 0)))


def _in_segments(
    listed: list[Texts], segments: list[Place], settings: Settings, first: Sequence[ReadBatch]
) -> tuple[list[Column], Pairing]:
    """Each listed barcode takes the next segments that it fills, and is cut where they meet."""
    lengths = [int(barcodes.lengths.max()) for barcodes in listed]
    if len(segments) < len(listed):
        segments = _parted(segments, lengths, first)
    columns: list[Column] = []
    for number, (barcodes, length) in enumerate(zip(listed, lengths, strict=True)):
        free = segments[len(columns) : len(segments) - len(listed) + number + 1]
        stops = np.cumsum([room_in(place, first) for place in free]).tolist()
        count = min(bisect_left(stops, length) + 1, len(free)) if stops[-1] else 1
        if length < stops[count - 1] and not free[count - 1].segment.length:
            count = 1  # not several indexes end to end, but one that is longer than its read
        for part, bounds in enumerate(pairwise([0, *stops[: count - 1], length])):
            texts = cut(barcodes, *bounds) if count > 1 else barcodes
            columns.append(Column(texts, number if listed[1:] else part, free[part]))
    if len(columns) > 1:
        return columns, Pairing.ALL
    if settings.both_ends and len(segments) != 2:
        raise InputError("--both-ends needs two places for the barcode")
    if not settings.both_ends:
        _refuse_rounds([place for place in segments if place.header_index is None], lengths[0])
    if len(segments) == 2 and (settings.both_ends or all(p.segment.length == lengths[0] for p in segments)):
        columns.append(Column(listed[0], 1, segments[1]))
        return columns, Pairing.ALL if settings.both_ends else Pairing.EITHER
    return columns, Pairing.NONE


def _refuse_rounds(segments: list[Place], length: int) -> None:
    """A barcode may be repeated in the mate or at the read's end. More copies are split-pool rounds."""
    sources = [place.source for place in segments if place.segment.start >= 0]
    if len(segments) > 2 or len(set(sources)) < len(sources):
        raise InputError(
            f"each sample has one barcode of {length} bases, and the reads have {len(segments)} B segments. "
            "Add --combinatorial if each is a round of split and pool, name a --column for each, "
            "or make the others S in --read-structure"
        )


def _parted(segments: list[Place], lengths: list[int], first: Sequence[ReadBatch]) -> list[Place]:
    """A header or a B segment may hold barcodes end to end. A longer index read more likely has a UMI."""
    for at, place in enumerate(segments):
        start, own = place.segment.start, lengths[at : at + 1 + len(lengths) - len(segments)]
        is_bounded = start >= 0 and (place.header_index is not None or place.segment.length)
        if is_bounded and room_in(place, first) >= sum(own):
            bounds = pairwise(accumulate(own, initial=start))
            parts = [replace(place, segment=Segment(place.segment.kind, *pair)) for pair in bounds]
            return [*segments[:at], *parts, *segments[at + 1 :]]
    raise _too_few_places(len(lengths), len(segments))


def _too_few_places(barcodes: int, places: int) -> InputError:
    if barcodes == 2:
        return InputError(
            "each sample has two barcodes, and the second has no place. Name the places with --index1 and "
            "--index2, --index-in-header, a --read-structure for each file, or --window for the two ends of "
            "a long read; or choose one barcode with --column"
        )
    return InputError(
        f"each sample has {barcodes} barcodes, and the flags name {counted(places, 'place')} for them. "
        "Give each a B in --read-structure, such as 8B30S8B30S8B+T, or choose among them with --column"
    )


def room_in(place: Place, first: Sequence[ReadBatch]) -> int:
    return place.segment.length or int(place.of(first).lengths.max(initial=0))
