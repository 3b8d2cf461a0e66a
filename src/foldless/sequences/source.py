"""The user's own table behind a library, so that it can be written again with all its rows and columns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import repeated, replaced
from foldless.sequences.texts import Texts

Cells: TypeAlias = Callable[[Ints], Texts]
"""Gives the text of one column on each of these lines."""


@dataclass(frozen=True)
class Source:
    columns: Mapping[int, Cells]
    """By their numbers, from left to right."""
    headings: Mapping[int, str]
    name_column: int | None
    places: Ints
    """The line and the column of each sequence that was read."""
    names: Texts
    texts: Texts
    """Each of those sequences as it was written."""
    kept: Ints
    """Which of them the library has now."""
    is_bed: bool = False
    above: Sequence[Sequence[str]] = ()
    below: Sequence[Sequence[str]] = ()
    """The rows around the table that belong to it, as the settings of a sample sheet do."""

    @classmethod
    def of(cls, columns: Mapping[str, Texts], places: Ints, names: Texts, texts: Texts) -> "Source":
        """A table of our own, whose first column has the names of its rows."""
        cells = {number: column.take for number, column in enumerate(columns.values())}
        return cls(cells, dict(enumerate(columns)), 0, places, names, texts, np.arange(len(places)))

    @property
    def lines(self) -> Ints:
        """For each sequence of the library. Sequences on one line are one row of the table."""
        return np.asarray(self.places[self.kept, 0])

    @property
    def sequence_columns(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.places[:, 1])).tolist()

    def find(self, heading: str) -> int | None:
        """The column with this heading in any case, or with this number from 1."""
        known = {str(column + 1): column for column in self.columns}
        known |= {text.strip().casefold(): column for column, text in reversed([*self.headings.items()])}
        return known.get(heading.strip().casefold())

    def column(self, heading: str) -> Texts:
        """For each sequence of the library, the cell that its row has in this column."""
        if (column := self.find(heading)) is None:
            known = ", ".join(repr(self.headings.get(column, column + 1)) for column in [*self.columns][:30])
            raise InputError(f"the table has no column {heading!r}; its columns are {known}")
        return self.columns[column](self.lines)

    def with_column(self, heading: str, cells: Texts) -> "Source":
        """With these cells, one for each sequence of the library, in a new column or in place of the old."""
        column = self.find(heading)
        column = max(self.columns) + 1 if column is None else column
        lines, firsts = np.unique(self.lines, return_index=True)
        headings = {column: heading, **(self.headings or self.usual_headings())}
        added = partial(_looked_up, lines, cells.take(firsts))
        return replace(self, columns={**self.columns, column: added}, headings=headings)

    def usual_headings(self) -> dict[int, str]:
        """For a table that has none."""
        headings = {column: f"column {column + 1}" for column in self.columns}
        for number, column in enumerate(own := self.sequence_columns, 1):
            headings[column] = f"sequence {number}" if len(own) > 1 else "sequence"
        return headings if self.name_column is None else headings | {self.name_column: "name"}

    def describes(self, names: Texts) -> bool:
        """Whether a library with these names is still the one that was read."""
        own = self.names.take(self.kept)
        return np.array_equal(own.offsets, names.offsets) and np.array_equal(own.data, names.data)

    def table(self, texts: Texts) -> dict[int, Texts]:
        """The rows that still hold a sequence, with each sequence spelled as in ``texts``."""
        lines = np.unique(self.lines)
        table = {column: cells(lines) for column, cells in self.columns.items()}
        edited: dict[int, dict[int, str]] = {}
        for (line, column, old), new in self._changes(texts).items():
            row, cells = int(lines.searchsorted(line)), edited.setdefault(column, {})
            cell = cells.get(row, table[column][row])
            cells[row] = cell.replace(old, new, 1) if old in cell else new
        for column, cells in edited.items():
            table[column] = replaced(table[column], np.array([*cells]), Texts.of(cells.values()))
        return table

    def _changes(self, texts: Texts) -> dict[tuple[int, int, str], str]:
        """By line, column and old text: the new text, which is empty for a sequence that has left its row."""
        is_gone = np.isin(self.places[:, 0], self.lines)
        is_gone[self.kept] = False
        old = self.texts.take(self.kept)
        if not is_gone.any() and np.array_equal(old.data, texts.data):
            return {}
        changes: dict[tuple[int, int, str], str] = {}
        for row, (line, column), was, new in zip(
            self.kept, self.places[self.kept].tolist(), old, texts, strict=True
        ):
            if changes.setdefault((line, column, was), new) != new:
                raise InputError(
                    f"{self.names[row]} changes differently in its pools; give it a row for each"
                )
        for row in np.flatnonzero(is_gone).tolist():
            changes.setdefault((self.places[row, 0], self.places[row, 1], self.texts[row]), "")
        return {place: new for place, new in changes.items() if new != place[2]}


def stacked(sources: Sequence[Source]) -> Source:
    """One table below another. Names go below names, sequences below sequences, and the rest by heading."""
    first = sources[0]
    headings = dict(first.headings or first.usual_headings())
    parts: dict[int, list[tuple[range, Cells]]] = {}
    places, kept, start, count = [], [], 0, 0
    for source in sources:
        same = dict(zip(source.sequence_columns, first.sequence_columns, strict=False))
        if source.name_column is not None and first.name_column is not None:
            same[source.name_column] = first.name_column
        own, span = (
            source.headings or source.usual_headings(),
            range(start, start + source.places[:, 0].max() + 1),
        )
        moved = np.zeros(max(source.columns) + 1, np.int64)
        for column, cells in source.columns.items():
            if source is first:
                same[column] = column
            elif column not in same:
                alike = (
                    c for c, text in headings.items() if text == own.get(column) and c not in same.values()
                )
                same[column] = next(alike, max(parts) + 1)
            moved[column] = same[column]
            headings.setdefault(same[column], own.get(column, ""))
            parts.setdefault(same[column], []).append((span, cells))
        places.append(np.column_stack([source.places[:, 0] + start, moved[source.places[:, 1]]]))
        kept.append(source.kept + count)
        start, count = span.stop, count + len(source.places)
    return replace(
        first,
        columns={column: partial(_of_parts, own_parts) for column, own_parts in parts.items()},
        headings=headings,
        places=np.concatenate(places),
        names=Texts.concatenate([source.names for source in sources]),
        texts=Texts.concatenate([source.texts for source in sources]),
        kept=np.concatenate(kept),
    )


def _looked_up(known: Ints, cells: Texts, lines: Ints) -> Texts:
    return cells.take(known.searchsorted(lines))


def _of_parts(parts: list[tuple[range, Cells]], lines: Ints) -> Texts:
    texts = repeated("", len(lines))
    for span, cells in parts:
        rows = np.flatnonzero((span.start <= lines) & (lines < span.stop))
        texts = replaced(texts, rows, cells(lines[rows] - span.start))
    return texts
