"""The one reader of words."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from foldless.errors import InputError
from foldless.io import fastx, sample_sheet
from foldless.io.cells import Cells
from foldless.io.collector import Collector, Records
from foldless.io.columns import find_columns, sequence_columns
from foldless.io.delimited import text_grid
from foldless.io.grid import Grid
from foldless.io.layout import Layout, Table
from foldless.io.notes import Notes
from foldless.io.source import is_zip, read_bytes, tidy, to_utf8
from foldless.io.table_records import note_unread, table_records, tally_rows
from foldless.library import Library
from foldless.texts import Texts


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    group_by: str | int | None = None,
    skip_invalid: bool = False,
) -> Library:
    """Read named sequences from FASTA, FASTQ, a table, a workbook or an Illumina sample sheet.

    The content decides the format; ``-`` is stdin. ``column`` (one or several), ``sheet`` and ``group_by``
    are names or numbers from 1. By default every column and sheet that holds DNA is read, and the result's
    ``notes`` say which. An invalid record raises ``InputError``, or is counted with ``skip_invalid``.
    """
    label = "stdin" if str(path) == "-" else os.fspath(path)
    columns = [column] if isinstance(column, str | int) else column or []
    request = _Request(label, [str(c) for c in columns], None if group_by is None else str(group_by), Notes())
    collector = Collector(label, request.notes, skip_invalid)
    for records in request.records(Path(path), None if sheet is None else str(sheet)):
        collector.add(records)
    return collector.library()


def read_arguments(sequences: Sequence[str], skip_invalid: bool = False) -> Library:
    """Sequences as typed on a command line, with the spellings that a file may have."""
    collector = Collector("the command line", Notes(), skip_invalid)
    texts = Texts.of(tidy(text.encode(errors="replace").decode()) for text in sequences)
    collector.add(Records(Cells.of(texts), lambda row, _: f"sequence {row + 1}", wrapped=True))
    return collector.library()


@dataclass(frozen=True)
class _Request:
    label: str
    columns: list[str]
    group_by: str | None
    notes: Notes

    def records(self, path: Path, sheet: str | None) -> list[Records]:
        content = read_bytes(path, self.label)
        if is_zip(content):
            from foldless.io.workbook import sheet_grids

            return self._from_grids(sheet_grids(content, self.label, sheet))
        if sheet is not None:
            raise InputError(f"--sheet is for xlsx workbooks, and {self.label} is not one")
        content = to_utf8(content, self.label, self.notes)
        if not content or content.isspace():
            raise InputError(f"{self.label} is empty")
        fastq = fastx.is_fastq(content)
        if not (fastq or fastx.is_fasta(content)):
            return self._from_grids([text_grid(content, self.label)])
        if self.columns or self.group_by is not None:
            raise InputError(
                f"{self.label} is {'FASTQ' if fastq else 'FASTA'}, which has no columns to choose"
            )
        if fastq:
            return [fastx.fastq_records(content, self.label)]
        return [fastx.fasta_records(content, self.label, self.notes)]

    def _from_grids(self, grids: list[Grid]) -> list[Records]:
        """Only a file without any clear column of sequences has its doubtful ones read."""
        choices = [self._choose(grid, False) for grid in grids]
        if not any(columns for tables in choices for _, columns in tables):
            choices = [self._choose(grid, True) for grid in grids]
        self._require_columns([table for tables in choices for table, _ in tables])
        records = []
        for grid, tables in zip(grids, choices, strict=True):
            records += [self._from_table(table, columns) for table, columns in tables if columns]
            self._note_unread(grid, tables)
        return records

    def _choose(self, grid: Grid, insist: bool) -> list[tuple[Table, list[int]]]:
        """The tables of a grid, each with the columns to read."""
        if section := sample_sheet.data_section(grid, self.label):
            return [(section, self._chosen(section) if self.columns else sample_sheet.index_columns(section))]
        tables = Layout(grid, self.label, self.columns, insist).tables()
        return [(t, self._chosen(t) if self.columns else sequence_columns(t, insist)) for t in tables]

    def _chosen(self, table: Table) -> list[int]:
        return sorted({column for wanted in self.columns for column in find_columns(table, wanted)})

    def _require_columns(self, tables: list[Table]) -> None:
        for wanted in self.columns:
            if tables and not any(find_columns(table, wanted) for table in tables):
                raise self._no_column(tables[0], wanted)

    def _no_column(self, table: Table, wanted: str) -> InputError:
        sheet = "" if table.grid.sheet is None else f", sheet {table.grid.sheet!r}"
        known = ", ".join(map(table.describe, sorted({*table.header, *table.by_column})[:30]))
        return InputError(f"{self.label}{sheet} has no column {wanted!r}; its columns are {known}")

    def _from_table(self, table: Table, columns: list[int]) -> Records:
        group = None
        if self.group_by is not None:
            if not (found := find_columns(table, self.group_by)):
                raise self._no_column(table, self.group_by)
            group = found[0]
        if sample_sheet.lists_samples(table, columns):
            return sample_sheet.sample_records(
                table, columns, group, bool(self.columns), self.label, self.notes
            )
        return table_records(table, columns, group, bool(self.columns), self.notes)

    def _note_unread(self, grid: Grid, tables: list[tuple[Table, list[int]]]) -> None:
        """Account for all that lies outside the tables that were read."""
        read = [table for table, columns in tables if columns]
        if not read and grid.sheet is not None and len(grid):
            lacking = "the chosen column" if self.columns else "sequences"
            self.notes.add(f"sheet {grid.sheet!r}: passed over, as it lacks {lacking}")
        outside = np.ones(len(grid), bool)
        for table in read:
            outside[table.body] = False
            outside[grid.span(table.header_line or 0)] = False
        cells = np.flatnonzero(outside)
        if read:
            tally_rows(grid, "passed over {} of titles, comments or settings", cells, self.notes)
        note_unread(grid, cells, self.notes)
