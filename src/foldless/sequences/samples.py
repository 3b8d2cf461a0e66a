"""Samples and their barcodes, as a sample sheet or a table of indexes describes them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from foldless.sequences.arrays import Ints
from foldless.sequences.packing import replaced, reverse_complements
from foldless.sequences.parts import UNSET, Assemblies
from foldless.sequences.texts import Texts

INVALID = -2
"""In place of a reference: the barcode was left out of its library."""
INDEX_NAMES = ("i7", "i5")
I7, I5 = 0, 1

# The arrays that have a column for each barcode, and their entries where a sample has none.
_BLANKS: dict[str, Any] = {
    "references": UNSET,
    "reverse": False,
    "mismatches": UNSET,
    "before": 0,
    "after": 0,
}
_BLANKS |= dict.fromkeys(("masks", "template_masks", "from_end"), np.array("", object))


@dataclass(frozen=True)
class Run:
    """What a file says of its sequencing run as a whole."""

    version: int | None = None
    """1 or 2 for a sample sheet with sections, ``None`` for a bare table."""
    illumina: bool = False
    """Whether the barcodes are Illumina index reads, and not, say, inline barcodes."""
    instrument: str | None = None
    """As the sheet spells it."""
    i5_forward: bool | None = None
    """Whether the sheet spells the i5 as its primer has it, if it says."""
    independent_lanes: frozenset[str] = frozenset()
    """The lanes in which each index must tell the samples apart on its own."""
    errors: tuple[str, ...] = ()
    """Faults of the sheet, other than its indexes, at which the conversion stops."""
    warnings: tuple[str, ...] = ()
    trims_umis: bool = True
    has_override: bool = False
    """Whether it has an OverrideCycles, which shows that even a v1 sheet is meant for BCL Convert."""
    i5_reversed: bool = False
    """Whether the instrument is known to read the reverse complement of the i5s as they are spelled."""


class AsRead(NamedTuple):
    """One barcode of each sample, as the instrument reads it."""

    barcodes: Texts
    before: Ints
    after: Ints
    masks: NDArray[Any]


@dataclass(frozen=True)
class Samples(Assemblies):
    """One row for each sample in each of its lanes, and a column for each of its barcodes.

    Rows with one name are one sample. The parts are the sequences of the library that holds the samples:
    the bases that count, without masked cycles or a trailing UMI.
    """

    lanes: Texts | None
    mismatches: Ints
    """As many as the sheet allows, or UNSET."""
    before: Ints
    """Cycles of the index read before the barcode, in the direction in which the sheet spells it."""
    after: Ints
    """Cycles after it, as far as the sheet tells."""
    masks: NDArray[Any]
    """What each cycle of the index read holds, in that direction too; see ``cycles.py``."""
    template_masks: NDArray[Any]
    """The same for read 1 and read 2. A mask is empty if the sheet gives none."""
    from_end: NDArray[Any]
    """Where an index is longer than its read: the bases that count if it is read from its end."""
    run: Run = field(default_factory=Run)
    are_oligos: bool = False
    """Whether ``check`` takes the barcodes for separate oligos, as it does the two primers of a pair."""

    @cached_property
    def barcodes(self) -> list[Texts]:
        return [self.column(index) for index in range(self.references.shape[1])]

    @property
    def dual(self) -> bool:
        """Whether any sample has more than one barcode."""
        return bool((self.references[:, 1:] >= 0).any())

    def as_read(self, column: int, reverse: bool) -> AsRead:
        """What the index read holds in each cycle. In ``reverse``, an index starts from its last base."""
        barcodes, masks = self.barcodes[column], self.masks[:, column]
        before, after = self.before[:, column], self.after[:, column]
        if not reverse:
            return AsRead(barcodes, before, after, masks)
        rows = np.flatnonzero(self.from_end[:, column].astype(bool) & (barcodes.lengths > 0))
        barcodes = reverse_complements(replaced(barcodes, rows, Texts.of(self.from_end[rows, column])))
        return AsRead(barcodes, after, before, np.array([mask[::-1] for mask in masks], object))

    def index_reads(self, reverse_i5: bool) -> tuple[list[Texts], Ints]:
        """Every barcode as it is read, and for each sample and barcode the cycles before it."""
        reads = [self.as_read(column, reverse_i5 and column == I5) for column in range(len(self.barcodes))]
        return [read.barcodes for read in reads], np.column_stack([read.before for read in reads])

    @classmethod
    def of(
        cls, names: Texts, parts: Texts, references: Ints | None = None, lanes: Texts | None = None
    ) -> "Samples":
        """Samples with no settings of their own. By default each part is the i7 of a sample with no i5."""
        if references is None:
            references = np.column_stack([np.arange(len(parts)), np.full(len(parts), UNSET)])
        blanks = {name: np.broadcast_to(blank, references.shape) for name, blank in _BLANKS.items()}
        return cls(names, parts, lanes=lanes, **blanks | {"references": references})  # type: ignore[arg-type]

    def take(self, rows: Ints) -> "Samples":
        lanes = self.lanes.take(rows) if self.lanes else None
        arrays = {name: getattr(self, name)[rows] for name in _BLANKS}
        return replace(self, names=self.names.take(rows), lanes=lanes, **arrays)

    def swapped(self) -> "Samples":
        """With the barcodes of each sample in the opposite order."""
        return replace(self, **{name: getattr(self, name)[:, ::-1] for name in _BLANKS})

    def among(self, rows: Ints) -> "Samples":
        """With only these parts. A reference to any other becomes INVALID."""
        moved = np.full(len(self.parts) + 1, INVALID)
        moved[rows] = np.arange(len(rows))
        references = np.where(self.references < 0, self.references, moved[self.references.clip(0)])
        return replace(self, parts=self.parts.take(rows), references=references)

    def whole(self) -> "Samples":
        """The samples that have lost no barcode."""
        lost = (self.references == INVALID).any(axis=1)
        return self.take(np.flatnonzero(~lost)) if lost.any() else self

    @classmethod
    def concatenate(cls, tables: Sequence["Samples"], parts: Texts) -> "Samples":
        """The samples of several tables, whose own parts are joined end to end in ``parts``."""
        width = max(table.references.shape[1] for table in tables)
        columns: dict[str, list[Ints]] = {name: [] for name in _BLANKS}
        start = 0
        for table in tables:
            padding = (0, 0), (0, width - table.references.shape[1])
            for name, blank in _BLANKS.items():
                columns[name].append(np.pad(getattr(table, name), padding, constant_values=blank))
            references = columns["references"][-1]
            references[references >= 0] += start
            start += len(table.parts)
        lanes = [table.lanes for table in tables if table.lanes]
        return cls(
            Texts.concatenate([table.names for table in tables]),
            parts,
            lanes=Texts.concatenate(lanes) if len(lanes) == sum(map(bool, tables)) > 0 else None,
            run=next((table.run for table in tables if table.run != Run()), Run()),
            **{name: np.concatenate(arrays) for name, arrays in columns.items()},  # type: ignore[arg-type]
        )


def index_name(column: int) -> str:
    return INDEX_NAMES[column] if column < len(INDEX_NAMES) else f"barcode {column + 1}"
