"""Named sequences as a lab has them: what the reader gives and the audit takes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

import numpy as np

from foldless.sequences.arrays import Ints
from foldless.sequences.packing import first_equal, joined
from foldless.sequences.parts import UNSET, Flanks
from foldless.sequences.samples import INDEX_NAMES, Run, Samples, index_name
from foldless.sequences.source import Source, stacked
from foldless.sequences.texts import Texts
from foldless.sequences.words import (
    IUPAC,
    Sequences,
    Words,
    sequence_items,
    sequence_texts,
    to_codes,
    translate_sequences,
)
from foldless.wording import counted, html_table

ReadAs: TypeAlias = Literal["oligos", "samples"]

_INVALID = 255
_TO_IUPAC = bytes(
    ord(letter) if (letter := chr(byte).upper().replace("U", "T")) in IUPAC else _INVALID
    for byte in range(256)
)


@dataclass(frozen=True, init=False)
class Library:
    """Named sequences of any lengths, as ``read`` gives them. Each column acts as a list of strings.

    Attributes:
        names: The name of each sequence.
        sequences: In upper case and never empty. IUPAC codes may occur.
        groups: The pool or lane of each sequence, or ``None``. Different groups are not compared.
        notes: What the reader chose, stripped or skipped.
        skipped: The number of invalid records that were left out on request.
        written: Each oligo with its modifications, or ``None`` if all are just their ``sequences``.
        sheet: The samples whose barcodes these sequences are, if the file describes any.
        source: The table that they were read from, with its other columns, or ``None``.
        left_out: Those of the notes that tell of sequences which the file may hold and the library lacks.
        neighbours: For regions of longer strands that differ, the bases before and after each; or ``None``.
    """

    names: Texts
    sequences: Texts
    groups: Texts | None
    notes: tuple[str, ...]
    skipped: int
    written: Texts | None
    sheet: Samples | None
    source: Source | None = field(compare=False, repr=False)
    left_out: tuple[str, ...]
    neighbours: tuple[Texts, Texts] | None

    def __init__(
        self,
        names: Texts,
        sequences: Texts,
        groups: Texts | None = None,
        samples: Ints | None = None,
        notes: tuple[str, ...] = (),
        skipped: int = 0,
        written: Texts | None = None,
        sheet: Samples | None = None,
        source: Source | None = None,
        left_out: tuple[str, ...] = (),
        neighbours: tuple[Texts, Texts] | None = None,
    ) -> None:
        """``samples`` is a short way to give a ``sheet``: for each sample, the rows of its barcodes."""
        if samples is not None:
            firsts = samples[np.arange(len(samples)), (samples >= 0).argmax(axis=1)]
            sheet = Samples.of(
                names.take(firsts), sequences, samples, groups.take(firsts) if groups else None
            )
        vars(self).update(names=names, sequences=sequences, groups=groups, notes=notes, neighbours=neighbours)
        vars(self).update(skipped=skipped, written=written, sheet=sheet, source=source, left_out=left_out)

    def __len__(self) -> int:
        return len(self.sequences)

    @property
    def as_written(self) -> Texts:
        """Each oligo as it was given."""
        return self.written or self.sequences

    @property
    def samples(self) -> Ints | None:
        """If the sequences are judged as indexes: for each sample that has any, their rows or UNSET."""
        if self.sheet is None or self.sheet.are_oligos:
            return None
        references = self.sheet.references
        return np.asarray(references[references.max(axis=1) >= 0].clip(UNSET))

    @property
    def has_dual_indexes(self) -> bool:
        return self.sheet is not None and self.sheet.dual and not self.sheet.are_oligos

    def index_columns(self) -> Ints:
        """For each sequence, which barcode of its sample it is. A plain sequence counts as the first."""
        columns = np.zeros(len(self), np.int64)
        if (samples := self.samples) is not None:
            columns[samples[samples >= 0]] = np.nonzero(samples >= 0)[1]
        return columns

    @classmethod
    def of(cls, sequences: "Library | Sequences") -> "Library":
        """Validate what a user passed. Records keep their ids; other sequences are numbered."""
        if isinstance(sequences, Library):
            return sequences
        names = None
        if not isinstance(sequences, Texts | Words):
            sequences = sequence_items(sequences)
            if all(hasattr(item, "id") for item in sequences):
                names = Texts.of(str(item.id) for item in sequences)
        texts = sequence_texts(sequences)
        letters = Texts(translate_sequences(texts, _TO_IUPAC, _INVALID, names), texts.offsets)
        return cls(names or default_names(0, len(texts)), letters)

    @classmethod
    def of_indexes(cls, names: Texts, columns: Sequence[Texts]) -> "Library":
        """As the reader gives a table of names, i7s and i5s. A lone column gives plain sequences."""
        if len(columns) == 1:
            return cls(names, columns[0])
        references = np.arange(len(columns) * len(names)).reshape(-1, len(columns))
        parts = Texts.concatenate(columns).take(references.reshape(len(columns), -1).T.ravel())
        sheet = replace(Samples.of(names, parts, references), run=Run(illumina=True))
        return cls(Texts.of(f"{name}_{index}" for name in names for index in INDEX_NAMES), parts, sheet=sheet)

    def flanks(self, row: int, shared: Flanks) -> Flanks:
        """What one sequence is folded between."""
        return Flanks(self.neighbours[0][row], self.neighbours[1][row]) if self.neighbours else shared

    def between_neighbours(self, words: Words, rows: Ints) -> Words:
        """Words that stand for these rows, each between the row's own neighbours."""
        left, right = (side.take(rows) for side in self.neighbours or ())
        codes = [Texts(to_codes(side.data.tobytes().decode()), side.offsets) for side in (left, right)]
        strands = joined(codes[0], Texts(words.data, words.offsets), codes[1])
        return Words(strands.data, strands.offsets)

    def words(self) -> Words:
        """The sequences as base codes. A degenerate one is refused with its name."""
        return Words.from_texts(self.sequences, self.names)

    def sample_table(self) -> Samples:
        """The samples that the file describes, or else each sequence as a sample with one barcode."""
        if self.sheet is None:
            return Samples.of(self.names, self.sequences, lanes=self.groups)
        return self.sheet.whole()

    def read_as(self, kind: ReadAs | None) -> "Library":
        """As separate oligos, or as samples whose barcodes are the sequences of one row."""
        if kind is None or (kind == "samples" and self.samples is not None):
            return self
        if kind == "oligos":
            return replace(self, sheet=None)
        if self.sheet:
            return replace(self, sheet=replace(self.sheet, are_oligos=False))
        source = self.rows()
        groups = first_equal(self.groups) if self.groups else np.zeros(len(self), np.int64)
        keys = source.lines * len(self) + groups
        _, firsts, rows, counts = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        references = np.full((len(firsts), max(2, counts.max(initial=0))), UNSET)
        order = np.argsort(rows, kind="stable")
        references[rows[order], np.arange(len(self)) - np.repeat(counts.cumsum() - counts, counts)] = order
        names = self.names.take(firsts)
        if counts.max(initial=0) > 1 and source.name_column is not None:
            own = source.columns[source.name_column](source.lines[firsts])
            names = Texts.of(name or fallback for name, fallback in zip(own, names, strict=True))
        lanes = self.groups.take(firsts) if self.groups else None
        return replace(self, sheet=Samples.of(names, self.sequences, references, lanes))

    def with_sequences(self, sequences: Texts) -> "Library":
        """With these in place of its own, in its samples too."""
        return replace(
            self, sequences=sequences, sheet=replace(self.sheet, parts=sequences) if self.sheet else None
        )

    def rows(self) -> Source:
        """The user's own table, or else one of our making with a row for each sample or sequence."""
        if self.source and self.source.describes(self.names):
            return self.source
        places = np.column_stack([np.arange(len(self)), np.ones(len(self), np.int64)])
        columns, groups = {"name": self.names, "sequence": self.as_written}, self.groups
        if self.has_dual_indexes and self.sheet:
            samples, groups = self.sheet, self.sheet.lanes
            rows, reads = np.nonzero(samples.references >= 0)
            places[samples.references[rows, reads]] = np.column_stack([rows, reads + 1])
            columns = {"name": samples.names} | {index_name(n): one for n, one in enumerate(samples.barcodes)}
        if groups:
            columns["lane" if self.has_dual_indexes else "group"] = groups
        return Source.of(columns, places, self.names, self.as_written)

    def table(self) -> dict[str, Texts]:
        """One row a sequence, as columns that ``pandas.DataFrame`` takes."""
        columns = {
            "name": self.names,
            "sequence": self.sequences,
            "written": self.written,
            "group": self.groups,
        }
        return {heading: column for heading, column in columns.items() if column is not None}

    def _repr_html_(self) -> str:
        return html_table(counted(len(self), "sequence"), self.table(), len(self))

    def take(self, rows: Ints) -> "Library":
        """The sequences in these rows."""
        return replace(
            self,
            names=self.names.take(rows),
            sequences=self.sequences.take(rows),
            groups=None if self.groups is None else self.groups.take(rows),
            written=None if self.written is None else self.written.take(rows),
            sheet=None if self.sheet is None else self.sheet.among(rows),
            source=None if self.source is None else replace(self.source, kept=self.source.kept[rows]),
            neighbours=(self.neighbours[0].take(rows), self.neighbours[1].take(rows))
            if self.neighbours
            else None,
        )


class LibraryResult:
    """A result that shows the columns of its library."""

    library: Library

    @property
    def names(self) -> Texts:
        return self.library.names

    @property
    def sequences(self) -> Texts:
        return self.library.sequences

    @property
    def groups(self) -> Texts | None:
        return self.library.groups


def concatenated(libraries: list[Library]) -> Library:
    """All as one. Beside a sample sheet, any other sequence is a sample with one index."""
    if len(libraries) == 1:
        return libraries[0]
    names = Texts.concatenate([one.names for one in libraries])
    sequences = Texts.concatenate([one.sequences for one in libraries])
    groups = written = sheet = source = None
    if any(one.source for one in libraries if len(one)):
        source = stacked([one.rows() for one in libraries if len(one)])
    if all(one.groups is not None or not len(one) for one in libraries):
        groups = Texts.concatenate([one.groups for one in libraries if one.groups])
    if any(one.written for one in libraries):
        written = Texts.concatenate([one.as_written for one in libraries])
    if any(one.sheet for one in libraries):
        sheet = Samples.concatenate([one.sheet or one.sample_table() for one in libraries], sequences)
        sheet = replace(sheet, are_oligos=all(one.samples is None for one in libraries))
    return Library(names, sequences, groups, written=written, sheet=sheet, source=source)


def default_names(start: int, count: int) -> Texts:
    """Names for the words from row ``start`` on: w1, w2, …"""
    return Texts.numbered("w", start + 1, count)
