"""The filled cells of a table, from text or from a sheet."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from foldless import _core
from foldless.arrays import Ints
from foldless.errors import InputError
from foldless.io.cells import Cells
from foldless.io.packing import packed
from foldless.texts import Texts

MAX_COLUMNS = 16_384
MAX_CELLS = 100_000_000

Batch = tuple[Sequence[Sequence[str]], Ints]
"""Rows, and the line on which each starts."""


@dataclass(frozen=True)
class Grid:
    """Cells in reading order. A row is known by its line, from 1; columns count from 0."""

    cells: Cells
    lines: Ints
    columns: Ints
    sheet: str | None = None

    @classmethod
    def of_lines(cls, text: bytes) -> "Grid":
        texts, lines = _core.io.split_lines(text)
        columns = np.zeros(len(lines), np.int64)
        if b" " in text or b"\v" in text or b"\f" in text:
            return cls._of_parts([_filled(Texts(*texts), lines, columns)], None)
        return cls(Cells.of(Texts(*texts)), lines, columns)

    @classmethod
    def of_rows(cls, batches: Iterable[Batch], label: str, sheet: str | None = None) -> "Grid":
        parts, size = [], 0
        for rows, lines in batches:
            widths = np.fromiter(map(len, rows), np.int64, len(rows))
            size += int(widths.sum())
            if size > MAX_CELLS:
                raise InputError(f"{label} has more than {MAX_CELLS:,} cells, the limit; split it")
            if widths.max(initial=0) > MAX_COLUMNS:
                raise InputError(f"{label}, line {lines[widths.argmax()]}: more than {MAX_COLUMNS:,} columns")
            texts = Texts.of(chain.from_iterable(rows))
            columns = np.arange(len(texts)) - np.repeat(widths.cumsum() - widths, widths)
            parts.append(_filled(texts, np.repeat(lines, widths), columns))
        return cls._of_parts(parts, sheet)

    @classmethod
    def _of_parts(cls, parts: list[tuple[Texts, Ints, Ints]], sheet: str | None) -> "Grid":
        none = np.empty(0, np.int64)
        texts, lines, columns = zip((Texts.of([]), none, none), *parts, strict=True)
        return cls(Cells.of(Texts.concatenate(texts)), np.concatenate(lines), np.concatenate(columns), sheet)

    def __len__(self) -> int:
        return len(self.lines)

    def text(self, cell: int) -> str:
        return self.cells.texts[cell]

    def span(self, line: int) -> range:
        """The cells of a row."""
        return range(*self.lines.searchsorted([line, line + 1]))

    def row(self, line: int) -> dict[int, str]:
        return {int(self.columns[cell]): self.text(cell) for cell in self.span(line)}

    def row_starts(self) -> Ints:
        """The first cell of each row."""
        return np.flatnonzero(np.concatenate([[len(self) > 0], self.lines[1:] != self.lines[:-1]]))

    def line_place(self, line: int) -> str:
        return f"line {line}" if self.sheet is None else f"sheet {self.sheet!r}, row {line}"

    def place(self, cell: int) -> str:
        column = f", column {self.columns[cell] + 1}" if self.columns.any() else ""
        return self.line_place(self.lines[cell]) + column


def _filled(texts: Texts, lines: Ints, columns: Ints) -> tuple[Texts, Ints, Ints]:
    trimmed = Texts(*_core.io.trim_cells(packed(texts)))
    kept = np.flatnonzero(trimmed.lengths)
    return (
        Texts(trimmed.data, np.append(trimmed.offsets[kept], len(trimmed.data))),
        lines[kept],
        columns[kept],
    )
