"""Finds the tables in a grid: their titles, headers and bodies.

The sequences are the anchors. A header is a row without any that stands above one.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import takewhile

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA, FLAWED, LETTERS, LOWER, TEXT
from foldless.formats.oligos.grid import MAX_COLUMNS, Grid
from foldless.formats.oligos.notes import quoted
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.packing import first_bytes
from foldless.sequences.source import Source
from foldless.sequences.texts import Texts

MAX_TABLES = 1000
_MOST_TITLE_ROWS = 200
_BED_HEADINGS = ("chrom", "start", "end", "name", "pool", "strand", "sequence")


@dataclass(frozen=True)
class Table:
    grid: Grid
    kinds: Bytes
    """Of every cell in the grid."""
    header: dict[int, str]
    header_line: int | None
    body: Ints
    """Its cells below the header, without comments."""
    is_bed: bool = False

    @cached_property
    def by_column(self) -> dict[int, Ints]:
        columns = self.grid.columns[self.body].astype(np.uint16)
        if not columns.any():
            return {0: self.body} if len(self.body) else {}
        counts = np.bincount(columns)
        pieces = np.split(self.body[np.argsort(columns, kind="stable")], counts.cumsum())
        return {int(column): pieces[column] for column in np.flatnonzero(counts)}

    def describe(self, column: int) -> str:
        return quoted(self.header[column]) if column in self.header else str(column + 1)

    def source(self, words: Ints, name_column: int | None) -> Source:
        """With the sequences that these cells hold. The collector fills in their names and texts."""
        grid, none = self.grid, Texts.of([])
        columns = {column: partial(grid.column, column) for column in sorted({*self.header, *self.by_column})}
        places = np.column_stack([grid.lines[words], grid.columns[words]])
        # Tools read the comments above a BED, such as its version.
        rows = map(grid.full_row, np.unique(grid.lines)) if self.is_bed else ()
        above = list(takewhile(lambda row: row[0].startswith("#"), rows))
        return Source(columns, self.header, name_column, places, none, none, words[:0], self.is_bed, above)


def header_of(row: dict[int, str]) -> dict[int, str]:
    return {column: " ".join((text.lstrip("#") or text).split()) for column, text in row.items()}


def _bed_headings(row: dict[int, str], has_header: bool) -> dict[int, str]:
    """The headings of a BED, if this is a row of one. In a primer scheme the fifth column is the pool."""
    start, end, name = (row.get(column, "") for column in (1, 2, 3))
    if has_header or not (start.isdigit() and end.isdigit() and re.search("[^\\d.ACGT]", name)):
        return {}
    is_scheme = row.get(5) in ("+", "-") and re.search("_(LEFT|RIGHT|PROBE)", name)
    return dict(enumerate(_BED_HEADINGS[: len(row) if is_scheme else 4]))


class TableLocator:
    """Finds the tables of a grid. With ``insist``, doubtful sequences count if there are no better ones."""

    def __init__(self, grid: Grid, label: str, wanted: Sequence[str], insist: bool) -> None:
        self._grid = grid
        self._label = label
        self._kinds = grid.cells.kinds.copy()
        self._starts = grid.row_starts()
        self._ignored = self._comments()
        self._kinds[self._ignored] = TEXT
        self._demote_headings()
        if not (self._kinds == DNA).any():
            self._kinds[self._possible_sequences(wanted, insist)] = DNA
        self._anchors = np.flatnonzero(self._kinds == DNA)

    def tables(self) -> list[Table]:
        if not len(self._anchors):
            return []
        grid, anchor = self._grid, int(self._anchors[0])
        header, body_line = self._top_header(anchor)
        later = self._later_headers(header)
        starts = [(header, body_line), *((line, line + 1) for line in later)]
        ends = [*later, int(grid.lines[-1]) + 1]
        tables = [self._table(line, first, end) for (line, first), end in zip(starts, ends, strict=True)]
        if len(tables) > 1 and self._is_preamble(tables[0]):
            del tables[0]
        return tables

    def _table(self, header: int | None, first_line: int, end_line: int) -> Table:
        start, end = self._grid.lines.searchsorted([first_line, end_line])
        body = start + np.flatnonzero(~self._ignored[start:end])
        anchors = self._anchors[slice(*self._anchors.searchsorted([start, end]))]
        if self._is_on_its_side(anchors):
            body = anchors
        row = self._grid.row(self._grid.lines[body[-1]]) if len(body) else {}
        if bed := _bed_headings(row, bool(header)):
            return Table(self._grid, self._kinds, bed, header, body, is_bed=True)
        return Table(
            self._grid, self._kinds, header_of(self._grid.row(header)) if header else {}, header, body
        )

    def _is_on_its_side(self, anchors: Ints) -> bool:
        """All sequences fill one row, after the word 'Sequence'. Other rows then give lengths or the like."""
        if len(anchors) < 2:
            return False
        row = self._grid.span(self._grid.lines[anchors[0]])
        label = self._grid.text(row[0])
        fill = row[1:] == range(anchors[0], anchors[-1] + 1)
        return fill and headings.is_only_sequence(label) and "seq" in label.casefold()

    def _ignore(self, lines: list[int]) -> None:
        if lines:
            self._ignored |= self._grid.in_rows(self._grid.lines.searchsorted(lines))

    def _comments(self) -> Flags:
        """Rows that start with '#', unless that begins a name, as in '#1', or an error, as in '#REF!'."""
        grid = self._grid
        firsts = self._starts[first_bytes(grid.cells.texts)[self._starts] == ord("#")]
        if not len(firsts):
            return np.zeros(len(grid), bool)
        beside_dna = grid.in_rows(np.flatnonzero(self._kinds == DNA))
        has_dna = beside_dna[firsts]
        usual = has_dna.sum() == beside_dna[self._starts].sum()
        comments = [
            not (
                headings.SPREADSHEET_ERROR.fullmatch(text)
                or (dna and (usual or re.match(r"#\d++(?![A-Za-z])", text)))
            )
            for text, dna in zip(grid.cells.texts.take(firsts), has_dna, strict=True)
        ]
        return grid.in_rows(firsts[np.array(comments, bool)])

    def _demote_headings(self) -> None:
        """Beside 'Name' and 'Sequence', GATA is a heading too."""
        grid = self._grid
        if not len(grid):
            return
        row = grid.span(grid.lines[np.argmax(self._kinds == DNA)])
        texts = list(grid.cells.texts[row.start : row.stop])
        if any(headings.key(text) == "name" for text in texts) and any(map(headings.is_only_sequence, texts)):
            self._kinds[row.start : row.stop][grid.cells.sizes[row.start : row.stop] < 6] = TEXT

    def _possible_sequences(self, wanted: Sequence[str], insist: bool) -> Ints:
        """Short words and flawed sequences, if a fitting heading is above them or there is nothing else."""
        grid, cells = self._grid, self._grid.cells
        bases, runs = cells.base_counts
        short = (self._kinds == LETTERS) & ~cells.mixed_case & (bases == cells.sizes)
        short &= (cells.sizes > 1) | ~grid.columns.any()  # not the rows of a plate
        counts = np.bincount(grid.columns, np.where(short, 1, -1) * ~self._ignored)
        short &= counts[grid.columns] >= 0
        possible = short | (self._kinds == FLAWED) | ((self._kinds == LETTERS) & (runs >= 4))
        keys = set(map(headings.key, wanted))
        for cell in range(min(len(grid), _MOST_TITLE_ROWS)):
            text = grid.text(cell)
            if not (headings.key(text) in keys if keys else headings.is_only_sequence(text)):
                continue
            below = (cell + 1 + np.flatnonzero(grid.columns[cell + 1 :] == grid.columns[cell]))[:1]
            if short[cell] and len(below) and (cell or self._is_like(cell, int(below[0]))):
                continue  # the word TAG
            if insist or (possible[below] & ((runs >= 6) | ~cells.has(LOWER))[below]).any():
                possible[: grid.span(grid.lines[cell]).stop] = False
                possible[below] = True
                return np.flatnonzero(possible)
        # A column of long runs of bases is one of sequences, whatever else stands in them.
        runs_on = possible & (runs >= 8) & (cells.sizes >= 12) & (6 * bases >= 5 * cells.sizes)
        runs_on[runs_on] = ["_" not in text for text in cells.texts.take(np.flatnonzero(runs_on))]
        runs_on &= np.bincount(grid.columns, np.where(runs_on, 1, -1))[grid.columns] >= 0
        return np.flatnonzero(possible if insist else runs_on)

    def _is_like(self, cell: int, word: int) -> bool:
        cells = self._grid.cells
        same_case = self._grid.text(cell).isupper() == self._grid.text(word).isupper()
        return bool(same_case and not cells.mixed_case[cell] and cells.sizes[cell] == cells.sizes[word])

    def _is_datum(self, cell: int, word: int) -> bool:
        """Whether a cell above the first sequence of its column is a sequence too, if a poor one."""
        cells, text = self._grid.cells, self._grid.text(cell)
        if self._ignored[cell] or (headings.is_only_sequence(text) and cells.sizes[word] > 5):
            return False
        bases, size = cells.base_counts[0][cell], cells.sizes[cell]
        flawed = self._kinds[cell] == FLAWED or (cells.base_counts[1][cell] >= 8 and " " not in text)
        if flawed or (self._is_like(cell, word) and 2 * bases >= size):
            return True
        return bool(
            5 * bases >= 4 * size and text.isupper() == self._grid.text(word).isupper() and not text.istitle()
        )

    def _top_header(self, anchor: int) -> tuple[int | None, int]:
        """The line of the header above the first sequence, if it has one, and the first line of the body."""
        grid = self._grid
        first = int(grid.lines[anchor])
        words = {int(grid.columns[c]): c for c in grid.span(first) if self._kinds[c] == DNA}
        above = grid.lines[self._starts[: self._starts.searchsorted(grid.span(first).start)]]
        narrow = len(grid.span(first)) == 1
        offers: dict[int, list[str]] = {}  # by line, what stands above the sequences
        datum_line = first
        for line in dict.fromkeys([*above[:_MOST_TITLE_ROWS].tolist(), *above[-_MOST_TITLE_ROWS:].tolist()]):
            cells = [cell for cell in grid.span(line) if grid.columns[cell] in words]
            if any(self._is_datum(cell, words[int(grid.columns[cell])]) for cell in cells):
                datum_line = min(datum_line, line)
            elif cells and (narrow or len(grid.span(line)) > 1 or grid.columns[cells[0]]):
                offers[line] = [grid.text(cell) for cell in cells]
        named = [
            line
            for line, texts in offers.items()
            if any(map(headings.is_sequence, texts)) and not (line > datum_line and texts == ["TAG"])
        ]
        if not named:
            header = self._unnamed_header([line for line in offers if line < datum_line], first)
            return header, header + 1 if header else 1
        header = max(named, key=self._header_score)
        subheadings = [
            line
            for line, texts in offers.items()
            if header < line < datum_line
            and all(headings.is_only_sequence(t) or headings.UNIT.fullmatch(t) for t in texts)
        ]
        self._ignore(subheadings)
        return header, header + 1

    def _header_score(self, line: int) -> tuple[int, int, int]:
        texts = self._grid.row(line).values()
        known = sum(headings.is_name(text) or headings.is_only_sequence(text) for text in texts)
        return known, len(texts), -line if len(texts) > 1 else line

    def _unnamed_header(self, lines: list[int], first: int) -> int | None:
        """The widest of the rows that do not look like the first row of data, the top one if they adjoin."""
        grid = self._grid
        shapes = {column: re.sub(r"\d+", "0", text) for column, text in grid.row(first).items()}

        def is_data(line: int) -> bool:
            alike = [re.sub(r"\d+", "0", text) == shapes.get(c) for c, text in grid.row(line).items()]
            return 2 * sum(alike) >= len(alike)

        widths = {line: len(grid.span(line)) for line in lines if not is_data(line)}
        widest = [line for line, width in widths.items() if width == max(widths.values())]
        uncommented = [line for line in widest if not self._ignored[grid.span(line).start]]
        if not uncommented:
            return widest[-1] if widest and widths[widest[-1]] == len(shapes) > 1 else None
        header = uncommented[-1]
        while header - 1 in uncommented and uncommented[-1] + 1 in grid.lines:
            header -= 1
        return header

    def _later_headers(self, top: int | None) -> list[int]:
        """The headers of further tables. One that repeats the header before it is merely passed over."""
        grid = self._grid
        current = header_of(grid.row(top)) if top else {}
        found: list[int] = []
        repeats = []
        for line in self._header_candidates(set(current.values())):
            if (row := header_of(grid.row(line))) == current or (found and found[-1] + 1 == line):
                repeats.append(line)
            elif len(row) > 1 or not self._kinds[grid.span(line).start]:
                found.append(line)
                current = row
            if len(found) >= MAX_TABLES:
                raise InputError(f"{self._label} has more than {MAX_TABLES:,} tables in a sheet, the limit")
        self._ignore(repeats)
        return found

    def _header_candidates(self, known: set[str]) -> list[int]:
        """Rows without a sequence that have a fitting heading straight above one."""
        grid, anchors = self._grid, self._anchors
        if len(anchors) == len(grid) - anchors[0]:
            return []
        cells = np.flatnonzero(~grid.in_rows(anchors) & (self._kinds < FLAWED))
        cells = cells[(cells > anchors[0]) & (cells < anchors[-1])]
        below = grid.lines[anchors[anchors.searchsorted(cells)]] * MAX_COLUMNS + grid.columns[cells]
        places = grid.lines[anchors] * MAX_COLUMNS + grid.columns[anchors]
        cells = cells[places[np.minimum(places.searchsorted(below), len(places) - 1)] == below]
        fitting = [
            text in known
            or headings.is_only_sequence(text)
            or (
                headings.is_sequence(text)
                and any(t in known or headings.is_name(t) for t in grid.row(line).values())
            )
            for text, line in zip(grid.cells.texts.take(cells), grid.lines[cells].tolist(), strict=True)
        ]
        return list(dict.fromkeys(grid.lines[cells[np.array(fitting, bool)]].tolist()))

    def _is_preamble(self, table: Table) -> bool:
        """A few details above the first real header, of which one happens to be a sequence."""
        if any(map(headings.is_sequence, table.header.values())):
            return False
        anchors = table.body[self._kinds[table.body] == DNA]
        rows = (np.bincount(self._grid.lines[table.body]) > 1).sum() + bool(table.header)
        details = not table.header and all(": " in text for text in self._grid.cells.texts.take(anchors[:5]))
        return (
            bool(details or 2 * len(anchors) <= rows or self._grid.cells.sizes[anchors].max(initial=0) < 6)
            and len(anchors) <= 4
        )
