"""The words of a table, with their names and groups."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import BREAK, DNA, FLAWED, GAP, LETTERS, OTHER, UPPER, Cells
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.columns import name_columns
from foldless.formats.oligos.grid import Grid
from foldless.formats.oligos.modifications import several_oligos
from foldless.formats.oligos.notes import Notes, quoted
from foldless.formats.oligos.tables import Table
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import joined, replaced
from foldless.sequences.texts import Texts

_SOME_BASES = re.compile(r"[ACGTNacgt]{6}|\b[ACGTU]{2,} [ACGTU]{2,}\b")


def table_records(table: Table, columns: list[int], group: int | None, chosen: bool, notes: Notes) -> Records:
    """The words in these columns. If the user has ``chosen`` them, sequences in others stay out."""
    grid = table.grid
    words = word_cells(table, columns, chosen, notes)
    sources = name_columns(table, columns)
    note_choice(table, columns, sources, notes)
    records = Records(
        _oriented(table, words, columns),
        lambda row, _: grid.place(words[row]),
        _names(table, words, columns, sources),
        None if group is None else grid.column(group, grid.lines[words]),
        prose=_prose(table, words),
        source=table.source(words, sources[0]),
    )
    pairs = [column for column in columns if headings.is_pair(table.header.get(column, ""))]
    return records if chosen else _parted(records, np.isin(grid.columns[words], pairs), notes)


def _oriented(table: Table, words: Ints, columns: list[int]) -> Cells:
    """The cells. Under a heading that says 3' to 5', each is marked so, unless it names its own ends."""
    grid = table.grid
    cells = grid.cells if len(words) == len(grid) else grid.cells.take(words)
    backward = [column for column in columns if headings.BACKWARD.search(table.header.get(column, ""))]
    if not backward:
        return cells
    rows = np.flatnonzero(np.isin(grid.columns[words], backward))
    marked = (text if re.search("^[35]|/[35]", text) else f"3'-{text}-5'" for text in cells.texts.take(rows))
    return Cells.of(replaced(cells.texts, rows, Texts.of(marked)))


def _parted(records: Records, paired: Flags, notes: Notes) -> Records:
    """The records with one word for each oligo of a cell such as 'F: ACGT… R: TGCA…'."""
    cells, names = records.cells, records.names
    doubtful = np.flatnonzero((cells.has(OTHER) | (paired & cells.has(GAP | BREAK))) & (cells.sizes >= 13))
    parts = {
        row: several_oligos(text) or several_oligos(re.sub(r"[\s/]+", ";", text) if paired[row] else "")
        for row, text in zip(doubtful.tolist(), cells.texts.take(doubtful), strict=True)
    }
    if not (parts := {row: oligos for row, oligos in parts.items() if oligos}):
        return records
    notes.tally("read several oligos from each of {}", "cell", len(parts), records.place(min(parts), 0))
    counts = np.ones(len(cells), np.int64)
    counts[list(parts)] = list(map(len, parts.values()))
    rows = np.repeat(np.arange(len(cells)), counts)
    new = np.flatnonzero(counts[rows] > 1)
    if names:
        numbered = (
            f"{names[row]}_{n + 1}" if names[row] else "" for row in parts for n in range(counts[row])
        )
        names = replaced(names.take(rows), new, Texts.of(numbered))
    return Records(
        Cells.of(replaced(cells.texts.take(rows), new, Texts.of(chain.from_iterable(parts.values())))),
        lambda row, _: records.place(rows[row], 0),
        names,
        records.groups.take(rows) if records.groups else None,
        prose=None if records.prose is None else records.prose[rows],
        source=replace(records.source, places=records.source.places[rows]) if records.source else None,
    )


def note_choice(table: Table, columns: list[int], names: Sequence[int | None], notes: Notes) -> None:
    def listed(columns: Sequence[int]) -> str:
        shown = ", ".join(map(table.describe, columns[:8])) + (", …" if len(columns) > 8 else "")
        return f"{'columns' if len(columns) > 1 else 'column'} {shown}"

    grid = table.grid
    if len(table.by_column) == 1 and not table.header and grid.sheet is None:
        return
    named = sorted({column for column in names if column is not None})
    sheet = "" if grid.sheet is None else f"sheet {grid.sheet!r}: "
    header = (
        f"header in {'row' if sheet else 'line'} {table.header_line}" if table.header_line else "no header"
    )
    naming = f"names from {listed(named)}" if named else "no names"
    notes.add(f"{sheet}sequences from {listed(columns)}; {naming}; {header}")


def word_cells(table: Table, columns: list[int], chosen: bool, notes: Notes) -> Ints:
    """The cells to read, in reading order. Whatever else might have been a word is noted."""
    grid, body = table.grid, table.body
    taken = (
        np.ones(len(body), bool) if columns == list(table.by_column) else np.isin(grid.columns[body], columns)
    )
    if len(doubtful := np.flatnonzero(taken & (table.kinds[body] < FLAWED))):
        cells = body[doubtful]
        empty = np.array([bool(headings.NO_VALUE.fullmatch(text)) for text in grid.cells.texts.take(cells)])
        remarks = ~empty & _is_remark(table, cells, body[taken & (table.kinds[body] == DNA)])
        _tally(grid, "took {} as empty", "cell", cells[empty], notes)
        _tally(grid, "passed over {} of text among the sequences", "cell", cells[remarks], notes)
        taken[doubtful[empty | remarks]] = False
    if taken.all():
        return body
    wordless = ~grid.in_rows(body[taken])[body]
    if not chosen:
        kinds, spaced = table.kinds[body], grid.cells.has(GAP)[body]
        shifted = wordless & (grid.cells.sizes[body] >= 6) & ((kinds == DNA) | ((kinds == FLAWED) & ~spaced))
        flawed = np.flatnonzero(shifted & (kinds == FLAWED))
        shifted[flawed] = (grid.cells.base_counts[1][body[flawed]] >= 8) & _is_alone(table, body[flawed])
        _tally(table.grid, "also read {} outside those columns", "sequence", body[shifted], notes)
        taken |= shifted
        wordless &= ~grid.in_rows(body[shifted])[body]
        note_unread(grid, body[~taken], notes)
    tally_rows(grid, "found no sequence in {}", body[wordless], notes)
    return body[taken]


def _tally(grid: Grid, template: str, noun: str, cells: Ints, notes: Notes, omits: bool = False) -> None:
    if len(cells):
        notes.tally(
            template, noun, len(cells), f"{grid.place(cells[0])}, {quoted(grid.text(cells[0]))}", omits
        )


def tally_rows(grid: Grid, template: str, cells: Ints, notes: Notes, omits: bool = False) -> None:
    _tally(grid, template, "row", cells[np.diff(grid.lines[cells], prepend=0) > 0], notes, omits)


def note_unread(grid: Grid, cells: Ints, notes: Notes) -> None:
    """Say so if any of these cells, which give no word, seems to hold a sequence."""
    if len(cells):
        suspects = cells[(grid.cells.kinds[cells] == DNA) | (grid.cells.base_counts[1][cells] >= 8)]
        _tally(grid, "did not read {} that may hold a sequence", "other cell", suspects, notes, True)


def _is_alone(table: Table, cells: Ints) -> Flags:
    lines = table.grid.lines
    alone: Flags = lines.searchsorted(lines[cells], "right") - lines.searchsorted(lines[cells]) == 1
    return alone


def _is_remark(table: Table, cells: Ints, words: Ints) -> Flags:
    """Text that nobody meant as a sequence. Any other text stands in for one, and is refused."""
    grid, first = table.grid, table.grid.columns[cells] == min(table.by_column)
    texts, alone = grid.cells.texts.take(cells), _is_alone(table, cells)
    is_wide = len(table.header) > 1 or 2 * len(words) > _is_alone(table, words).sum() * 3
    is_caption = first & (alone & is_wide | [bool(headings.SUMMARY.fullmatch(text)) for text in texts])
    is_stray = alone & (grid.cells.sizes[cells] <= 2) & (grid.cells.sizes[words].min(initial=6) >= 6)
    is_wordy = [len(text.split()) > 2 or ": " in text or headings.is_only_sequence(text) for text in texts]
    # A blank line or a subtitle ends a block of rows. Without a header, most rows of a list have a sequence.
    lines, widths = np.unique(grid.lines[table.body], return_counts=True)
    blocks = np.cumsum((np.diff(lines, prepend=0) > 1) | (is_wide & (widths == 1)))
    filled, rows = np.isin(lines, grid.lines[words]), lines.searchsorted(grid.lines[cells])
    lead = np.bincount(blocks, np.where(filled, 1, -1) * (widths >= 1 + is_wide))[blocks[rows]]
    is_outside = (
        blocks[rows] > blocks[filled].max(initial=0 if len(words) else blocks[-1])
        if table.header
        else lead < is_wide
    )
    is_aside = is_wordy | (alone & is_wide) | filled[rows] | is_outside
    is_baseless = [not _SOME_BASES.search(text) for text in texts]
    is_text = grid.cells.has(OTHER)[cells]
    remarks: Flags = (
        is_stray
        | (is_caption & (is_text | grid.cells.mixed_case[cells]))
        | (is_aside & is_baseless & is_text)
    )
    return remarks


def _prose(table: Table, words: Ints) -> Flags:
    """Cells of IUPAC letters that are unlike the sequences around them: TBD, Batch, tag."""
    cells, kinds = table.grid.cells, table.grid.cells.kinds[words]
    prose: Flags = kinds == LETTERS
    if not prose.any():
        return prose
    doubtful, sure = words[prose], words[kinds == DNA]
    sizes, upper = cells.sizes[doubtful], cells.has(UPPER)
    texts = cells.texts.take(doubtful)
    titled = np.array([len(text) > 1 and text.istitle() and text[:2].isalpha() for text in texts])
    if len(sure):
        other_case = ~np.isin(upper[doubtful], upper[sure])
        short = sizes < cells.sizes[sure].min()
        degenerate = 5 * cells.base_counts[0][doubtful] < 4 * sizes
        titled |= (short & (degenerate | other_case)) | (degenerate & other_case)
    else:
        titled |= all(text.islower() and headings.is_sequence(text) for text in texts)
    prose[prose] = titled
    return prose


def _names(table: Table, words: Ints, columns: list[int], sources: list[int | None]) -> Texts | None:
    grid = table.grid
    if (shared := sources[0]) is None:
        return None
    lines = grid.lines[words]
    which = np.minimum(np.searchsorted(columns, grid.columns[words]), len(columns) - 1)
    if len(set(sources)) > 1:
        parts = [grid.column(source or 0, lines[which == index]) for index, source in enumerate(sources)]
        return Texts.concatenate(parts).take(np.argsort(np.argsort(which, kind="stable")))
    names = _numbered_if_merged(grid, shared, lines)
    if len(columns) == 1 or (not table.header and np.diff(lines).all()):
        return names
    labels = [re.sub(r"\W+", "_", re.sub(r"\(.*", "", table.header.get(c, ""))).strip("_") for c in columns]
    if len(set(labels) - {""}) < len(columns):
        labels = [str(index + 1) for index in range(len(columns))]
    suffixes = Texts.of([*(f"_{label}" for label in labels), ""])
    return joined(names, suffixes.take(np.where(names.lengths > 0, which, len(columns))))


def _numbered_if_merged(grid: Grid, column: int, lines: Ints) -> Texts:
    """The rows that a merged name covers are ACTB, ACTB_2, ACTB_3."""
    names, below = grid.column(column, lines), lines - grid.top_lines(column, lines)
    rows = np.flatnonzero((below > 0) & (names.lengths > 0))
    return replaced(names, rows, joined(names.take(rows), Texts.of(f"_{n + 1}" for n in below[rows])))
