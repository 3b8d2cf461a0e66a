"""Validates the records that a parser found and gathers them into a Library."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import (
    BACKWARD,
    BREAK,
    GAP,
    LOWER,
    OTHER,
    STOOD_FOR_BASES,
    UNKNOWN_END,
    URACIL,
    Cells,
)
from foldless.formats.oligos.modifications import parse
from foldless.formats.oligos.notes import Notes, quoted
from foldless.sequences.arrays import Flags
from foldless.sequences.library import Library, concatenated, default_names
from foldless.sequences.packing import first_bytes, replaced
from foldless.sequences.pools import in_pools
from foldless.sequences.samples import Samples
from foldless.sequences.source import Source
from foldless.sequences.texts import Texts
from foldless.sequences.words import MAX_LENGTH
from foldless.wording import counted


@dataclass(frozen=True)
class Records:
    """The cells that a parser took for words, not yet validated."""

    cells: Cells
    place: Callable[[int, int], str]
    """Where a record is, given its row and the number of line breaks in it before the point of interest."""
    names: Texts | None = None
    """An empty name is replaced by a numbered one."""
    groups: Texts | None = None
    wrapped: bool = False
    """Whether a sequence may go over several lines."""
    prose: Flags | None = None
    """Cells of IUPAC letters that are words of a language."""
    sheet: Samples | None = None
    source: Source | None = None


class Collector:
    def __init__(self, label: str, notes: Notes, skip_invalid: bool) -> None:
        self._label = label
        self._notes = notes
        self._skip_invalid = skip_invalid
        self._parts: list[Library] = []
        self._kept = 0
        self._skipped = 0
        self._first_problem = ""

    def add(self, records: Records) -> None:
        cells = records.cells
        invalid = cells.has(OTHER if records.wrapped else OTHER | BREAK)
        invalid |= (cells.sizes == 0) | (cells.sizes > MAX_LENGTH)
        if records.prose is not None:
            invalid |= records.prose
        part = Library(self._names(records), cells.letters, records.groups, sheet=records.sheet)
        if cells.modifications.any() or cells.has(LOWER | URACIL | GAP).any():
            part = replace(part, written=_unwrapped(cells))
        if records.source:
            source = replace(
                records.source, names=part.names, texts=part.as_written, kept=np.arange(len(part))
            )
            part = replace(part, source=source)
        if invalid.any():
            self._reject(records, invalid)
            part = part.take(np.flatnonzero(~invalid))
        self._note_cleaning(records, ~invalid)
        self._parts.append(part)
        self._kept += len(part)

    def library(self) -> Library:
        if self._skipped and not self._skip_invalid:
            others = f", and {counted(self._skipped - 1, 'other')}" if self._skipped > 1 else ""
            raise InputError(f"{self._label}, {self._first_problem}; --skip-invalid leaves it out{others}")
        if not self._kept and (self._skipped or not any(part.sheet for part in self._parts)):
            cause = f": every record is invalid ({self._first_problem})" if self._skipped else ""
            raise InputError(f"{self._label} holds no DNA sequence{cause}")
        library, notes = in_pools(concatenated(self._parts), self._notes.add), self._notes
        return replace(library, notes=notes.lines(), skipped=self._skipped, left_out=notes.lines(True))

    def _names(self, records: Records) -> Texts:
        start = self._kept + self._skipped
        if records.names is None:
            return default_names(start, len(records.cells))
        unnamed = np.flatnonzero(records.names.lengths == 0)
        if not len(unnamed):
            return records.names
        return replaced(records.names, unnamed, default_names(start, len(records.cells)).take(unnamed))

    def _reject(self, records: Records, invalid: Flags) -> None:
        count, problem = int(invalid.sum()), _problem(records, int(invalid.argmax()))
        self._skipped += count
        self._first_problem = self._first_problem or problem
        self._notes.tally("skipped {}", "invalid record", count, problem, omits=True)

    def _note_cleaning(self, records: Records, valid: Flags) -> None:
        cells = records.cells
        if not cells.modifications.any() and not cells.has(GAP | URACIL).any():
            return
        for template, changed in (
            ("stripped modifications from {}", cells.modifications > 0),
            ("wrote out repeats, modified bases or spacers in {}", cells.modifications & STOOD_FOR_BASES > 0),
            (
                "took an unknown modification at an end for a label in {}",
                cells.modifications & UNKNOWN_END > 0,
            ),
            ("reversed {} written from 3' to 5'", cells.modifications & BACKWARD > 0),
            ("removed spaces from {}", cells.has(GAP)),
            ("read U as T in {}", cells.has(URACIL)),
        ):
            if count := np.count_nonzero(changed & valid):
                row = int(np.argmax(changed & valid))
                first = f"{records.place(row, 0)}, {quoted(cells.texts[row])}"
                self._notes.tally(template, "sequence", int(count), first)


def _unwrapped(cells: Cells) -> Texts:
    """The cells as written, each on one line."""
    texts = cells.texts
    if not cells.has(BREAK).any() and not (first_bytes(texts) == ord("\n")).any():
        return texts
    return Texts.of(text.replace("\n", "") for text in texts)


def _problem(records: Records, row: int) -> str:
    text, size = records.cells.texts[row], records.cells.sizes[row]
    name = f" ({' '.join(records.names[row].split()):.60})" if records.names and records.names[row] else ""
    place = records.place(row, 0) + name
    if advice := headings.kit_advice(text):
        return f"{place}: {advice}"
    if problem := parse(text).problem:
        index, cause = problem
        before = text[:index].split("\n") if records.wrapped else [text[:index]]
        place = f"{records.place(row, len(before) - 1)}{name}, position {len(before[-1]) + 1}"
        cause, semicolon, advice = cause.rpartition("; ") if "; " in cause else (cause, "", "")
        return f"{place}: {cause}, in {quoted(text)}{semicolon}{advice}"
    if not size:
        return f"{place}: the sequence is empty"
    if size > MAX_LENGTH:
        bases = "too many" if records.cells.modifications[row] else f"{size:,}"
        return f"{place}: the sequence has {bases} bases; the limit is {MAX_LENGTH:,}"
    if "\n" in text and not records.wrapped:
        return f"{place}, position {text.index(chr(10)) + 1}: a line break, so this may be two sequences"
    return f"{place}, position 1: {quoted(text)} looks like text, not DNA"
