"""Reads the tables that the user asked for, or all that hold DNA, and accounts for the rest."""

from dataclasses import dataclass, replace

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos import headings, sample_sheet
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.columns import find_columns, is_doubtful, sequence_columns, without_repeats
from foldless.formats.oligos.grid import Grid
from foldless.formats.oligos.index_columns import barcode_columns, is_illumina, sample_columns
from foldless.formats.oligos.notes import Notes
from foldless.formats.oligos.sample_records import SampleTable
from foldless.formats.oligos.table_records import note_unread, table_records, tally_rows
from foldless.formats.oligos.tables import Table, TableLocator
from foldless.sequences.samples import Samples


@dataclass(frozen=True)
class TableReader:
    label: str
    columns: list[str]
    group_by: str | None
    notes: Notes
    as_oligos: bool = False

    def records(self, grids: list[Grid]) -> list[Records]:
        """The records of every table. Doubtful columns are read only if the file has no clear one."""
        choices = [self._choose(grid, False) for grid in grids]
        if not any(columns for tables in choices for _, columns in tables):
            self._refuse_bare_names(
                [] if any(g.cells.base_counts[1].max(initial=0) > 5 for g in grids) else grids
            )
            choices = [self._choose(grid, True) for grid in grids]
        if not self.columns and sum(map(len, choices)) > 1:
            sure = [
                [(t, [] if all(is_doubtful(t, c) for c in columns) else columns) for t, columns in tables]
                for tables in choices
            ]
            choices = sure if any(columns for tables in sure for _, columns in tables) else choices
        self._require_columns([table for tables in choices for table, _ in tables])
        records = []
        for grid, tables in zip(grids, choices, strict=True):
            records += [self._from_table(table, columns) for table, columns in tables if columns]
            self._note_unread(grid, tables)
        if len({part.sheet is None or part.sheet.are_oligos for part in records}) > 1:
            # Samples are spared the rules for molecules, which the oligos beside them must not be.
            self.notes.add(
                "read the indexes of samples as sequences, like the oligos in the file's other tables"
            )
            return [
                replace(part, sheet=replace(part.sheet, are_oligos=True)) if part.sheet else part
                for part in records
            ]
        return records

    def _choose(self, grid: Grid, insist: bool) -> list[tuple[Table, list[int]]]:
        """The tables of a grid, each with the columns to read."""
        if sheet := sample_sheet.sample_sheet(grid, self.label):
            data = sheet.data
            return [(data, self._chosen(data) if self.columns else sample_sheet.index_columns(data))]
        tables = TableLocator(grid, self.label, self.columns, insist).tables()
        return [(t, self._chosen(t) if self.columns else sequence_columns(t, insist)) for t in tables]

    def _refuse_bare_names(self, grids: list[Grid]) -> None:
        for grid in grids:
            for cell, advice in enumerate(map(headings.kit_advice, grid.cells.texts[:100])):
                if advice:
                    raise InputError(
                        f"{self.label} holds names and no sequences ({grid.place(cell)}: {advice})"
                    )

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
        group = next(iter(find_columns(table, "pool")), None) if table.is_bed else None
        if self.group_by is not None:
            if not (found := find_columns(table, self.group_by)):
                raise self._no_column(table, self.group_by)
            group = found[0]
        return self._records(table, columns, group)

    def _note_unread(self, grid: Grid, tables: list[tuple[Table, list[int]]]) -> None:
        """Account for all that lies outside the tables that were read."""
        read = [table for table, columns in tables if columns]
        if not read and grid.sheet is not None and len(grid):
            lacking = "the chosen column" if self.columns else "sequences"
            self.notes.add(f"sheet {grid.sheet!r}: passed over, as it lacks {lacking}")
        outside = np.ones(len(grid), bool)
        for table in read:
            outside[table.body] = False
        cells = np.flatnonzero(outside)
        if read:
            others = cells[~np.isin(grid.lines[cells], [table.header_line or 0 for table in read])]
            tally_rows(grid, "passed over {} of titles, comments or settings", others, self.notes)
        note_unread(grid, cells, self.notes)

    def _records(self, table: Table, columns: list[int], group: int | None) -> Records:
        """The sequences in these columns, as the indexes of samples if they are that."""
        sheet, chosen = sample_sheet.sample_sheet(table.grid, self.label), bool(self.columns)
        asked = list(dict.fromkeys(column for name in self.columns for column in find_columns(table, name)))
        reads = [sample_sheet.INDEX_HEADINGS.get(headings.key(table.header.get(c, ""))) for c in columns]
        if sheet and None not in reads and len(set(reads)) == len(reads):
            indexes = columns[:: -1 if reads[0] else 1]
            indexes = indexes if indexes[-1] in table.by_column else indexes[:1]
        else:
            indexes = sample_columns(table, columns, chosen)
            indexes = [] if self.as_oligos and set(columns) > set(indexes) else indexes
        if indexes:
            if len(asked) == 2 and not is_illumina(table, indexes):
                indexes = asked
            return SampleTable(table, indexes, sheet, self.label, self.notes).records(group, chosen)
        # Check takes these for oligos, such as the primers of a pair; demux, for the barcodes of a sample.
        barcodes = asked if chosen else barcode_columns(table, columns)
        table, columns = (
            (table, columns) if chosen or columns == barcodes else without_repeats(table, columns, self.notes)
        )
        records = table_records(table, columns, group, chosen, self.notes)
        if not barcodes or (chosen and not len(asked) == len(self.columns) > 1):
            return records
        if len(columns) == 1 == len(barcodes) and records.names:
            own = Samples.of(records.names, records.cells.letters, lanes=records.groups)
            return replace(records, sheet=replace(own, are_oligos=True) if all(records.names) else None)
        return replace(
            records, sheet=SampleTable(table, barcodes, None, self.label, self.notes).among(records)
        )
