"""The indexes of a lane as the instrument reads them, and the signal that they give in each cycle."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from foldless.distance.word_pairs import group_numbers, rows_by_number
from foldless.rules.instruments import (
    FORWARD,
    REVERSE_SPELLED_FORWARD,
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


class IndexRead(NamedTuple):
    """The first or the second indexes of one lane, as the instrument reads them."""

    lane: str | None
    read: int
    rows: Ints
    sequences: Texts
    """A dash stands for each cycle before the index."""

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


def index_reads(library: Library, instrument: Instrument | None) -> Iterator[IndexRead]:
    """Plain sequences are taken as first indexes."""
    columns, skipped = library.index_columns(), np.zeros(len(library), np.int64)
    sheet = library.sheet if library.samples is not None else None
    reverse_i5 = _reads_i5_reversed(sheet.run if sheet else Run(), instrument)
    if sheet:
        is_reversed = reverse_i5 & (np.arange(sheet.references.shape[1]) == I5)
        present = sheet.references >= 0
        skipped[sheet.references[present]] = np.where(is_reversed, sheet.after, sheet.before)[present]
    lanes = group_numbers(library.groups, len(library))
    for rows in rows_by_number(lanes * (1 + columns.max(initial=0)) + columns):
        sequences, read = library.sequences.take(rows), int(columns[rows[0]])
        if reverse_i5 and read == I5:
            sequences = reverse_complements(sequences)
        if skipped[rows].any():
            sequences = Texts.of("-" * n + text for n, text in zip(skipped[rows], sequences, strict=True))
        yield IndexRead(library.groups[rows[0]] if library.groups else None, read, rows, sequences)


def i5_directions(pooled: int, instrument: Instrument | None = None) -> tuple[bool, ...]:
    """Whether the i5s of a pool must give signal forward (False), as reverse complements (True), or both.

    Two can do both only without G and C, so they serve one: the instrument's, or else the usual reverse.
    """
    return (False, True) if pooled > 2 else (instrument is None or instrument.i5 != FORWARD,)


def _reads_i5_reversed(run: Run, instrument: Instrument | None) -> bool:
    """Whether the instrument reads the reverse complement of the i5 in the file."""
    if instrument is None:
        return False
    forward = run.i5_forward
    if forward is None:
        # A table spells what is ordered, and a v1 sheet what bcl2fastq finds in the reads.
        forward = (
            instrument.i5 == FORWARD
            or run.version is None
            or (run.version, instrument.i5) == (2, REVERSE_SPELLED_FORWARD)
        )
    return forward != (instrument.i5 == FORWARD)
