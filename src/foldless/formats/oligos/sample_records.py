"""The samples of a sample sheet or a table of indexes, with one word for each index in each lane."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA, OTHER, Cells
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.columns import name_columns
from foldless.formats.oligos.index_columns import (
    dna_columns,
    is_illumina,
    is_whitelist,
    named_column,
    split_indexes,
)
from foldless.formats.oligos.notes import Notes, quoted
from foldless.formats.oligos.run_settings import RunSettings
from foldless.formats.oligos.sample_sheet import (
    INDEX_HEADINGS,
    SAMPLE_HEADINGS,
    Sheet,
    no_indexes,
)
from foldless.formats.oligos.table_records import note_choice, note_unread, tally_rows
from foldless.formats.oligos.tables import Table
from foldless.sequences.arrays import Ints
from foldless.sequences.cycles import PlacedIndex, place_index
from foldless.sequences.parts import UNSET
from foldless.sequences.pools import pools_of
from foldless.sequences.samples import INDEX_NAMES, Samples
from foldless.sequences.sheet_faults import PER_SAMPLE
from foldless.sequences.source import Source
from foldless.sequences.texts import Texts
from foldless.wording import counted

_LANE_RANGE = re.compile(r"0?([0-9]{1,2})(?:-([0-9]{1,2}))?")


class _Index(NamedTuple):
    cell: int = UNSET
    text: str = ""
    letters: str = ""
    """Empty if the text is no sequence."""


class _Row(NamedTuple):
    line: int
    indexes: Sequence[_Index] = (_Index(), _Index())


@dataclass(frozen=True)
class SampleTable:
    table: Table
    columns: list[int]
    """A column for each index, or one for all."""
    sheet: Sheet | None
    label: str
    notes: Notes

    def records(self, group: int | None, chosen: bool) -> Records:
        table, grid, notes = self.table, self.table.grid, self.notes
        if len(cells := self._index_cells()):
            note_choice(table, self.columns, self._name_columns(), notes)
        rows = [row for row in self._rows(cells) if self.sheet or self._names_a_sample(row)]
        rest = table.body[~grid.in_rows(cells)[table.body]]
        if not chosen:
            note_unread(grid, table.body[~np.isin(grid.columns[table.body], self.columns)], notes)
            # Only under Illumina's own headings is a row without an index a sample, rather than a remark.
            named = named_column(table, *SAMPLE_HEADINGS)
            if named is not None and (self.sheet or headings.key(table.header[named]) == "sampleid"):
                bare = rest[grid.columns[rest] == named]
                rows = sorted([*rows, *map(_Row, grid.lines[bare].tolist())], key=lambda row: row.line)
                rest = rest[~grid.in_rows(bare)[rest]]
        tally_rows(grid, "found no sequence in {}", rest, notes)
        if self.sheet:
            tally_rows(
                grid, "left out {} of the data that # switches off", self.sheet.switched_off, notes, True
            )
        samples, words = self._samples(rows, group)
        owners, reads = np.nonzero(samples.references != UNSET)
        if not len(owners) and not (self.sheet and len(set(samples.lanes or [""])) == len(samples)):
            raise no_indexes(self.label)
        suffixes = [*(INDEX_NAMES if samples.run.illumina else "12"), *range(3, 1 + len(samples.barcodes))]
        names = samples.names.take(owners)
        if samples.dual:
            names = Texts.of(f"{name}_{suffixes[read]}" for name, read in zip(names, reads, strict=True))
        noun = "lane" if group is None else "group"
        where = f" in {counted(len(set(samples.lanes)), noun)}" if samples.lanes else ""
        kind = "dual" if samples.dual else "single" if words else "no"
        notes.add(f"a sample sheet of {counted(len(samples), 'sample')}{where}, with {kind} indexes")
        cells_read = Cells.of(samples.parts)
        return Records(
            cells_read,
            lambda row, _: grid.place(words[row].cell),
            names,
            samples.lanes.take(owners) if samples.lanes else None,
            prose=np.array([len(w.letters) < 6 and bool(w.letters.strip("ACGTN")) for w in words], bool),
            sheet=replace(samples, parts=cells_read.letters),
            source=self._source(np.array([word.cell for word in words], np.int64)),
        )

    def _source(self, cells: Ints) -> Source | None:
        """A sample sheet is written again with its other sections."""
        grid, body = self.table.grid, self.table.body
        source = self.table.source(cells, next(iter(self._name_columns()), None)) if len(cells) else None
        if not (source and self.sheet):
            return source
        outside = grid.lines[grid.lines < (self.table.header_line or 0)], grid.lines[body[-1] + 1 :]
        above, below = (list(map(grid.full_row, np.unique(lines))) for lines in outside)
        return replace(source, above=above, below=below)

    def among(self, oligos: Records) -> Samples | None:
        """The samples of a table that has been read as oligos, if their barcodes are among those."""
        grid, body = self.table.grid, self.table.body
        words = {oligos.place(row, 0): row for row in range(len(oligos.cells))}
        pairs: dict[int, list[int]] = {}
        for cell in body[np.isin(grid.columns[body], self.columns)].tolist():
            if (word := words.get(grid.place(cell))) is not None:
                pair = pairs.setdefault(int(grid.lines[cell]), [UNSET] * max(2, len(self.columns)))
                pair[self.columns.index(grid.columns[cell])] = word
        own = np.array(list(pairs.values()), np.int64).reshape(-1, max(2, len(self.columns)))
        if not (own != UNSET).any(axis=0)[: len(self.columns)].all():
            return None
        samples = Samples.of(self._names(np.array(list(pairs))), oligos.cells.letters, own)
        return replace(samples, are_oligos=True)

    def _rows(self, cells: Ints) -> list[_Row]:
        """One for each line that has an index, and more if it has alternatives."""
        grid = self.table.grid
        found: list[tuple[int, int, str]] = []
        for cell, text in zip(cells.tolist(), grid.cells.texts.take(cells), strict=True):
            if len(self.columns) == 2:
                found.append((cell, self.columns.index(grid.columns[cell]), text))
            else:
                found += [(cell, read, one) for read, all_ in enumerate(split_indexes(text)) for one in all_]
        cleaned = Cells.of(Texts.of(text for _, _, text in found))
        lines: dict[int, defaultdict[int, list[_Index]]] = defaultdict(lambda: defaultdict(list))
        for (cell, read, text), letters, bad in zip(found, cleaned.letters, cleaned.has(OTHER), strict=True):
            lines[int(grid.lines[cell])][read].append(_Index(cell, text, "" if bad else letters))
        return [
            _Row(line, indexes)
            for line, choices in lines.items()
            for indexes in product(*(choices[read] or [_Index()] for read in range(1 + max(1, *choices))))
        ]

    def _index_cells(self) -> Ints:
        """Every cell with anything in it, since a sample that went missing could hide a collision."""
        grid, body = self.table.grid, self.table.body
        cells = body[np.isin(grid.columns[body], self.columns)]
        doubtful = cells[grid.cells.kinds[cells] != DNA]
        return np.setdiff1d(cells, [c for c in doubtful if headings.NO_VALUE.fullmatch(grid.text(c))])

    def _names_a_sample(self, row: _Row) -> bool:
        """Picard's tables have a row of Ns for the reads that match no other."""
        if any(index.text.strip("Nn") for index in row.indexes):
            return True
        self.notes.tally(
            "left out {} with only N for an index", "row", 1, self.table.grid.line_place(row.line)
        )
        return False

    def _samples(self, rows: list[_Row], group: int | None) -> tuple[Samples, list[_Index]]:
        """Each row once for each of its lanes, and its indexes cut to the bases that count."""
        table, sheet, lines = self.table, self.sheet, np.array([row.line for row in rows], np.int64)
        settings, lanes = RunSettings(sheet), self._lanes(lines, group)
        columns = {key: named_column(table, key) for key in PER_SAMPLE}
        own = {key: table.grid.column(column, lines) for key, column in columns.items() if column is not None}
        # An i5 that is read alone takes the place of the first index, and keeps its own settings.
        step = -1 if INDEX_HEADINGS.get(headings.key(table.header.get(self.columns[0], ""))) else 1
        of_lane = {lane: self._lane_settings(lane) for lane in set(chain(*lanes))}
        indexes, placed, reads, width = [], [], [], max([2, *(len(row.indexes) for row in rows)])
        for name, row, its_lanes, *entries in zip(
            self._names(lines, False), rows, lanes, *own.values(), strict=True
        ):
            own_settings = tuple(zip(own, entries, strict=True))
            reads += [settings.reads(of_lane[lane] + own_settings) for lane in its_lanes]
            pair, later = row.indexes[:2][::step], [*row.indexes, *[_Index()] * width][2:width]
            written = [
                table.grid.text(i.cell) if sheet and sheet.version == 2 and i.text else i.text for i in pair
            ]
            both = settings.indexes(name, written, [index.letters for index in pair], reads[-1])[::step]
            both += [place_index(index.letters, None) for index in later]
            indexes += list(map(self._cut, [*row.indexes[:2], *later], both)) * len(its_lanes)
            placed += both * len(its_lanes)
        filled = np.array([bool(index.text) for index in indexes], bool).reshape(-1, width)
        indexes, labels = [index for index in indexes if index.text], Texts.of(chain(*lanes))
        _, before, after, masks, from_end = np.array(placed, object).reshape(-1, width, 5).transpose(2, 0, 1)
        templates = [each.masks.get(f"R{read + 1}", "") for each in reads for read in range(width)]
        samples = Samples(
            self._names(lines).take(np.repeat(np.arange(len(rows)), list(map(len, lanes)))),
            Texts.of(index.text for index in indexes),
            np.where(filled, filled.cumsum().reshape(-1, width) - 1, UNSET),
            np.zeros_like(filled),
            labels if len(labels.data) else None,
            np.array([r.mismatches[::step] + [UNSET] * (width - 2) for r in reads], int).reshape(-1, width),
            before.astype(np.int64),
            after.astype(np.int64),
            masks,
            np.array(templates, object).reshape(-1, width),
            from_end,
            settings.run(bool(sheet.version) if sheet else is_illumina(table, self.columns)),
        )
        return samples, indexes

    def _lane_settings(self, lane: str) -> tuple[tuple[str, str], ...]:
        """A sample without a lane is in all, so the highest value, which comes last, counts for it."""
        given = self.sheet.lane_settings if self.sheet else []
        return tuple(row[:2] for row in given if not lane or lane in (_lane_numbers(row[2]) or [lane]))

    def _lanes(self, lines: Ints, group: int | None) -> list[list[str]]:
        """The lanes or groups of each row. A row without any is in all."""
        column = named_column(self.table, "lane", "lanes") if group is None else group
        texts = [""] * len(lines) if column is None else list(self.table.grid.column(column, lines))
        numbers = {text: _lane_numbers(text) if group is None or not text else None for text in set(texts)}
        strict = any(numbers.values()) or (
            group is None and any(map(headings.SPREADSHEET_ERROR.fullmatch, numbers))
        )
        if strict and (odd := [row for row, text in enumerate(texts) if numbers[text] is None]):
            place = self.table.grid.line_place(lines[odd[0]])
            raise InputError(f"{self.label}, {place}: {quoted(texts[odd[0]])} is not a lane number")
        pools = pools_of(texts)
        listed = {text: pools[text] if lanes is None else lanes for text, lanes in numbers.items()}
        every = sorted({lane for lanes in listed.values() for lane in lanes}) or [""]
        return [listed[text] or every for text in texts]

    def _cut(self, index: _Index, placed: PlacedIndex) -> _Index:
        if placed.barcode == index.letters:
            return index
        what = "the Ns of a UMI" if placed.barcode == index.letters.rstrip("N") else "unread bases"
        self.notes.tally(f"left {what} out of {{}}", "barcode", 1, self.table.grid.place(index.cell))
        return index._replace(text=placed.barcode)

    def _name_columns(self) -> list[int]:
        """One, or one for each index, as in a table of N701 and S502."""
        if is_whitelist(self.table):
            return []
        named = named_column(self.table, *SAMPLE_HEADINGS, "name", "id")
        if named is not None:
            return [named]
        sequences = sorted({*self.columns, *dna_columns(self.table)})
        own = [
            column
            for column, heading in self.table.header.items()
            if headings.is_name(heading) and is_illumina(self.table, [column]) and column not in sequences
        ]
        found = own if len(own) == 2 else name_columns(self.table, sequences)
        return list(dict.fromkeys(column for column in found if column is not None))

    def _names(self, lines: Ints, numbered: bool = True) -> Texts:
        parts = [self.table.grid.column(column, lines) for column in self._name_columns()]
        rows = zip(np.unique(lines, return_inverse=True)[1] + 1, *parts, strict=True)
        return Texts.of(
            "-".join(filter(None, names)) or (f"w{number}" if numbered else "") for number, *names in rows
        )


def _lane_numbers(text: str) -> list[str] | None:
    """The lanes in '3', 'L003', '1,2' or '1-4'; none for a blank or '*'; ``None`` for any other text."""
    text = re.sub(r"lanes?|\bl(?=\d)|\.0+$|^all$", "", unicodedata.normalize("NFKC", text).casefold())
    spans = [_LANE_RANGE.fullmatch(part) for part in re.findall(r"[^\s,;+*]+", text)]
    if None in spans:
        return [] if headings.NO_VALUE.fullmatch(text) else None
    lanes = (lane for span in spans if span for lane in range(int(span[1]), int(span[2] or span[1]) + 1))
    return list(map(str, dict.fromkeys(lanes)))
