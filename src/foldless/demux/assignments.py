"""What the decoder says of each read."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.texts import Texts
from foldless.wording import html_table

STATUSES = ("assigned", "ambiguous", "unassigned")
ASSIGNED, AMBIGUOUS, UNASSIGNED = range(3)
_COLUMNS = ("word", "errors", "status", "reverse")


@dataclass(frozen=True, repr=False, eq=False)
class Assignments:
    """The result of ``Decoder.decode``: arrays with one item for each read, in the order of the reads.

    Attributes:
        word, index: The barcode's name and its row in the set; empty and -1 if the read is not assigned.
        status, codes: ``assigned`` (0), ``ambiguous`` (1: a tie between barcodes) or ``unassigned`` (2).
        errors: The errors against the nearest barcode, or -1 if the read is unassigned.
        reverse: Whether the barcode was found in the read's reverse complement.
        inserts: With ``trim``, the start and stop of what is left of each read when its barcode is cut off.
    """

    index: Ints
    errors: Ints
    reverse: Flags
    inserts: Ints | None
    codes: Bytes
    _labels: Texts

    def __len__(self) -> int:
        return len(self.index)

    def __repr__(self) -> str:
        shares = ", ".join(f"{count:,} {status}" for status, count in self.counts().items())
        return f"{len(self):,} reads: {shares}"

    def _repr_html_(self) -> str:
        return html_table(repr(self), {name: getattr(self, name) for name in _COLUMNS}, len(self))

    @property
    def word(self) -> Texts:
        return self._labels.take(self.index + 1)

    @property
    def status(self) -> Texts:
        return Texts.of(STATUSES).take(self.codes.astype(np.int64))

    def counts(self) -> dict[str, int]:
        """The number of reads of each status."""
        return dict(zip(STATUSES, np.bincount(self.codes, minlength=len(STATUSES)).tolist(), strict=True))

    def table(self) -> dict[str, Any]:
        """Columns that ``pandas.DataFrame`` takes."""
        columns = {name: getattr(self, name) for name in _COLUMNS}
        return {**columns, "word": list(self.word), "status": list(self.status)}


class Calls(NamedTuple):
    """What a run decides for each read."""

    sample: Ints
    errors: Ints
    status: Bytes
    reverse: Flags
    hopped: Flags
    """Whether the read has a known first and a known second barcode, which no sample has together."""
    cuts: Ints
    """The bases that trimming takes off the two ends of the molecule."""

    @classmethod
    def unassigned(cls, count: int) -> "Calls":
        sample, errors = np.full((2, count), -1)
        reverse, hopped = np.zeros((2, count), bool)
        return cls(
            sample,
            errors,
            np.full(count, UNASSIGNED, np.uint8),
            reverse,
            hopped,
            np.zeros((count, 2), np.int64),
        )

    def put(self, rows: Ints, calls: "Calls") -> None:
        for name in self._fields:
            getattr(self, name)[rows] = getattr(calls, name)

    def settled(self) -> "Calls":
        """The calls, with nothing but their status left of the reads that are not assigned."""
        rows = np.flatnonzero(self.status != ASSIGNED)
        self.sample[rows], self.reverse[rows], self.cuts[rows] = -1, False, 0
        self.errors[rows[self.status[rows] == UNASSIGNED]] = -1
        return self
