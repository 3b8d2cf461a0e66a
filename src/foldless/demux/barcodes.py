"""The barcodes of a table of samples as the reads of a run show them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from foldless.demux.layout import Column, Pairing, lay_out, room_in
from foldless.demux.places import Place, Places
from foldless.demux.settings import Settings
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, joined, repeated, reverse_complements
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import I5, Samples
from foldless.sequences.texts import Texts

SHEET_MISMATCHES = 1
"""What Illumina's converters allow where a sheet is silent."""


@dataclass(frozen=True)
class Barcodes:
    """The barcodes of each row of a table as the reads show them, and where."""

    sequences: list[Texts]
    """A column for each barcode of a sample."""
    places: Sequence[Place]
    """That of each column. The two ends of one read are a single place."""
    mismatches: Ints
    pairing: Pairing
    unused: Sequence[Place] = ()
    notes: Sequence[str] = ()

    def of(self, batches: Sequence[ReadBatch]) -> list[Texts]:
        return [place.of(batches) for place in self.places]


def fit_barcodes(table: Samples, places: Places, settings: Settings, first: Sequence[ReadBatch]) -> Barcodes:
    """``first`` holds the first reads of the run, which show how long each place is."""
    if table.mismatches.max() != UNSET:
        table = replace(
            table, mismatches=np.where(table.mismatches == UNSET, SHEET_MISMATCHES, table.mismatches)
        )
    if settings.swap_indexes and table.dual:
        table = table.swapped()
    columns, pairing, unused = lay_out(table, places, settings, first)
    notes, sequences = [], []
    for column in columns:
        texts = _as_read(column, table, settings, places.inline)
        room = 0 if places.inline else room_in(column.place, first)
        if 0 < room < texts.lengths.max():
            notes.append(f"warning: {column.place} has only {room} bases, so the barcodes are cut to that")
            texts = cut(texts, 0, room)
        sequences.append(texts)
    own = places.templates[: len(columns)] if places.inline else [column.place for column in columns]
    mismatches = table.mismatches[:, [min(column.number, len(table.barcodes) - 1) for column in columns]]
    return Barcodes(sequences, own, mismatches, pairing, unused, notes)


def _as_read(column: Column, table: Samples, settings: Settings, inline: bool) -> Texts:
    """In the direction in which it is read, and with the cycles that a sheet masks around it."""
    texts, number, place = column
    if number > I5:
        return texts
    reverse = bool(settings.reverse_index2 if number == I5 else settings.reverse_index1)
    as_read, before, after, _ = table.as_read(number, reverse)
    if texts is table.barcodes[number]:
        texts = as_read
    elif reverse:
        texts = reverse_complements(texts)
    if place.header_index is None and settings.padded[number]:
        return _padded(texts, before, after if inline else np.zeros_like(after))
    return texts


def _padded(texts: Texts, before: Ints, after: Ints) -> Texts:
    """With an N for each cycle around a barcode."""
    if not (before.any() or after.any()):
        return texts
    wildcards, present = repeated("N" * int(max(before.max(), after.max())), len(texts)), texts.lengths > 0
    return joined(cut(wildcards, 0, before * present), texts, cut(wildcards, 0, after * present))
