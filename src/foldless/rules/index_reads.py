"""The indexes of a lane as the instrument reads them, and the signal that they give in each cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from foldless.distance.word_pairs import group_numbers, rows_by_number
from foldless.rules.instruments import (
    EITHER,
    FORWARD,
    REVERSE,
    TWO_COLOUR,
    XLEAP,
    Chemistry,
    Instrument,
    known_instrument,
)
from foldless.sequences.arrays import Flags, Floats, Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import reverse_complements
from foldless.sequences.samples import I5, Run
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES, IUPAC

_SHARES = np.array(
    [[(base in (bases := IUPAC.get(chr(byte), "-"))) / len(bases) for base in BASES] for byte in range(256)]
)
_USUAL = (TWO_COLOUR, XLEAP)
_UNKNOWN_DIRECTION = {
    False: " if the i5 is read forward, as it is spelled",
    True: " if the i5 is read in reverse, as on a NovaSeq X",
}


class IndexRead(NamedTuple):
    """The first or the second indexes of one lane, as the instrument reads them."""

    lane: str | None
    read: int
    rows: Ints
    sequences: Texts
    """A dash stands for each cycle before the index."""
    reverse: bool
    condition: str
    """If the instrument leaves the direction open: the words that say which this is."""

    @property
    def place(self) -> str:
        return "" if self.lane is None else f"group {self.lane}, "


def has_signal(counts: NDArray[Any], instrument: str | None = None) -> Flags:
    """Given counts by base code on the last axis, whether both channels light up.

    Without an instrument, they must do so in both kinds of two-colour chemistry.
    """
    chemistries = chemistries_of(known_instrument(instrument))
    return np.asarray(np.all([chemistry.has_signal(counts) for chemistry in chemistries], axis=0))


def chemistries_of(instrument: Instrument | None) -> Sequence[Chemistry]:
    return instrument.chemistries if instrument else _USUAL


def base_counts(sequences: Texts) -> Floats:
    """For each position, how often each base code stands there. A degenerate letter is shared out."""
    lengths = sequences.lengths
    counts = np.zeros((int(lengths.max(initial=0)), len(BASES)))
    starts = sequences.offsets[:-1]
    for position, row in enumerate(counts):
        if lengths.min() <= position:
            starts, lengths = starts[lengths > position], lengths[lengths > position]
        row[:] = np.bincount(sequences.data[starts + position], minlength=256) @ _SHARES
    return counts


def instrument_of(library: Library, named: str | None) -> Instrument | None:
    """The one that the user names, or else the sample sheet."""
    return known_instrument(named or (library.sheet.run.instrument if library.sheet else None))


def as_sequenced(library: Library, named: str | None) -> Library:
    """With the direction of its i5s settled, if the instrument tells it. Distances are then taken in that."""
    sheet = library.sheet
    if not sheet or list(reading_directions(sheet.run, instrument_of(library, named))) != [True]:
        return library
    return replace(library, sheet=replace(sheet, run=replace(sheet.run, i5_reversed=True)))


def with_forward_i5s(library: Library) -> Library:
    """With each i5 as its primer has it, although the sheet may spell it as its instrument reads it."""
    sheet, instrument = library.sheet, instrument_of(library, None)
    if not (sheet and instrument and instrument.i5 not in (FORWARD, EITHER)):
        return library
    if True in reading_directions(sheet.run, instrument):
        return library
    sequences = reverse_complements(library.sequences, library.index_columns() == I5)
    sheet = replace(sheet, parts=sequences, run=replace(sheet.run, i5_forward=True))
    return replace(library, sequences=sequences, written=None, source=None, sheet=sheet)


def index_reads(library: Library, instrument: Instrument | None) -> Iterator[IndexRead]:
    """The i5s come once for each direction in which they may be read. Plain sequences are first indexes."""
    columns, lanes = library.index_columns(), group_numbers(library.groups, len(library))
    sheet = library.sheet if library.samples is not None else None
    if sheet:
        sheet, owners = replace(sheet, parts=library.sequences), np.zeros(len(library), np.int64)
        owners[sheet.references[sheet.references >= 0]] = np.nonzero(sheet.references >= 0)[0]
    for rows in rows_by_number(lanes * (1 + columns.max(initial=0)) + columns) if len(library) else ():
        read, lane = int(columns[rows[0]]), library.groups[rows[0]] if library.groups else None
        if not sheet:
            yield IndexRead(lane, read, rows, library.sequences.take(rows), False, "")
            continue
        directions = reading_directions(sheet.run, instrument) if read == I5 else {False: ""}
        for reverse, condition in directions.items():
            sequences, before, *_ = sheet.take(owners[rows]).as_read(read, reverse)
            if before.any():
                sequences = Texts.of("-" * n + text for n, text in zip(before, sequences, strict=True))
            yield IndexRead(lane, read, rows, sequences, reverse, condition)


def i5_directions(pooled: int, instrument: Instrument | None = None) -> tuple[bool, ...]:
    """Whether the i5s of a pool must give signal forward (False), as reverse complements (True), or both.

    Two can do both only without G and C, so they serve one: the instrument's, or else the usual reverse.
    """
    return (False, True) if pooled > 2 else (instrument is None or instrument.i5 not in (FORWARD, EITHER),)


def reading_directions(run: Run, instrument: Instrument | None) -> dict[bool, str]:
    """Whether the instrument reads the reverse complement of the i5 in the file.

    If it may do either, each answer comes with the words that say when it holds.
    """
    if instrument is None:
        return _UNKNOWN_DIRECTION if run.illumina else {False: ""}
    forward = run.i5_forward
    if forward is None:
        # A table spells what is ordered, a v1 sheet what bcl2fastq reads, and v2 what BCL Convert wants.
        if run.version and (instrument.i5 == REVERSE or (run.version == 1 and not run.has_override)):
            return {False: ""}
        forward = True
    if instrument.i5 == EITHER:
        return {not forward: " in an index-first run", forward: " in a read-first run"}
    return {forward != (instrument.i5 == FORWARD): ""}
