"""The filled cells of a table, from text or from a sheet."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.formats.oligos.cells import Cells
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import first_bytes, repeated, replaced
from foldless.sequences.texts import Texts

MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000

_BATCH_ROWS = 1024
_GUARDED = re.compile(r"'+(?:[=@].|[-+].*[^\d.])", re.DOTALL)

Row = tuple[int, Sequence[str]]
"""The line on which it starts, and its cells."""


@dataclass(frozen=True)
class Grid:
    """Cells in reading order. A row is known by its line, from 1; columns count from 0."""

    cells: Cells
    lines: Ints
    columns: Ints
    sheet: str | None = None
    merged: Mapping[int, Ints] = field(default_factory=dict)
    """By column, the first and last line of each cell that is merged over several."""

    @classmethod
    def of_unquoted(cls, text: bytes, separator: str, label: str) -> "Grid":
        """With a line feed as separator, each line is one cell."""
        if len(text) > MAX_CELLS:
            _require_few(text.count(separator.encode()), label)
        texts, lines, columns = _core.formats.split_cells(text, separator)
        _require_narrow(lines, columns, label)
        return cls(Cells.of(_unguarded(Texts(*texts))), lines, columns)

    @classmethod
    def of_rows(cls, rows: Iterable[Row], label: str, sheet: str | None = None) -> "Grid":
        parts, size, rest = [], 0, iter(rows)
        while True:  # a batch at a time, so that few cells are Python strings at once
            batch = list(islice(rest, _BATCH_ROWS))
            texts = Texts.of(cell.strip() for _, row in batch for cell in row)
            _require_few(size := size + len(texts), label)
            lines, widths = np.array([(line, len(row)) for line, row in batch], np.int64).reshape(-1, 2).T
            columns = np.arange(len(texts)) - np.repeat(widths.cumsum() - widths, widths)
            filled = np.flatnonzero(texts.lengths)
            parts.append((texts.take(filled), np.repeat(lines, widths)[filled], columns[filled]))
            if len(batch) < _BATCH_ROWS:
                break
        every_text, every_line, every_column = zip(*parts, strict=True)
        lines, columns = np.concatenate(every_line), np.concatenate(every_column)
        _require_narrow(lines, columns, label)
        texts = Texts.concatenate(every_text)
        return cls(Cells.of(_unguarded(texts) if sheet is None else texts), lines, columns, sheet)

    def __len__(self) -> int:
        return len(self.lines)

    def text(self, cell: int) -> str:
        return self.cells.texts[cell]

    def span(self, line: int) -> range:
        """The cells of a row."""
        return range(*self.lines.searchsorted([line, line + 1]))

    def row(self, line: int) -> dict[int, str]:
        return {int(self.columns[cell]): self.text(cell) for cell in self.span(line)}

    def full_row(self, line: int) -> list[str]:
        row = self.row(line)
        return [row.get(column, "") for column in range(max(row) + 1)]

    def top_lines(self, column: int, lines: Ints) -> Ints:
        """The line of the cell that covers each of these lines in a column; its own, unless it is merged."""
        if (spans := self.merged.get(column)) is None:
            return lines
        first, last = spans[spans[:, 0].searchsorted(lines, "right") - 1].T
        return np.where((first <= lines) & (lines <= last), first, lines)

    def column(self, column: int, lines: Ints) -> Texts:
        """The text of a column on each of the lines."""
        cells, lines = np.flatnonzero(self.columns == column), self.top_lines(column, lines)
        if not len(cells):
            return repeated("", len(lines))
        found = cells[np.minimum(self.lines[cells].searchsorted(lines), len(cells) - 1)]
        missing = np.flatnonzero(self.lines[found] != lines)
        return replaced(self.cells.texts.take(found), missing, repeated("", len(missing)))

    def in_rows(self, cells: Ints) -> Flags:
        """For every cell, whether it shares its row with one of these."""
        chosen = np.zeros(self.lines[-1] + 1 if len(self) else 0, bool)
        chosen[self.lines[cells]] = True
        return chosen.take(self.lines)

    def row_starts(self) -> Ints:
        """The first cell of each row."""
        return np.flatnonzero(np.concatenate([[len(self) > 0], self.lines[1:] != self.lines[:-1]]))

    def line_place(self, line: int) -> str:
        return f"line {line}" if self.sheet is None else f"sheet {self.sheet!r}, row {line}"

    def place(self, cell: int) -> str:
        column = f", column {self.columns[cell] + 1}" if self._has_columns else ""
        return self.line_place(self.lines[cell]) + column

    @cached_property
    def _has_columns(self) -> bool:
        return bool(self.columns.any())


def _unguarded(texts: Texts) -> Texts:
    """Without the apostrophe that keeps a spreadsheet from taking a cell for a formula."""
    rows = np.flatnonzero(first_bytes(texts) == ord("'"))
    return replaced(texts, rows, Texts.of(t[1:] if _GUARDED.match(t) else t for t in texts.take(rows)))


def _require_few(cells: int, label: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"{label} has more than {MAX_CELLS:,} cells, the limit; split it")


def _require_narrow(lines: Ints, columns: Ints, label: str) -> None:
    if columns.max(initial=0) >= MAX_COLUMNS:
        raise InputError(
            f"{label}, line {lines[columns.argmax()]}: more than {MAX_COLUMNS:,} columns, the limit"
        )
