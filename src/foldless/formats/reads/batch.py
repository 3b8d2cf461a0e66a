"""A batch of sequencing reads, held as columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.packing import packed, reverse_complements
from foldless.sequences.texts import Texts


@dataclass(frozen=True, eq=False)
class ReadBatch:
    headers: Texts
    sequences: Texts
    """The letters as the file has them: any case, N and other signs included."""
    qualities: Bytes | None
    """One for each letter; FASTA has none."""

    def __len__(self) -> int:
        return len(self.headers)

    def __getitem__(self, rows: slice) -> "ReadBatch":
        if range(len(self))[rows] == range(len(self)):
            return self
        scores = self._scores
        return ReadBatch(
            self.headers[rows], self.sequences[rows], None if scores is None else scores[rows].data
        )

    @classmethod
    def empty(cls) -> "ReadBatch":
        return cls(Texts.of([]), Texts.of([]), np.empty(0, np.uint8))

    @classmethod
    def concatenate(cls, parts: Sequence["ReadBatch"]) -> "ReadBatch":
        scores = [part.qualities for part in parts if part.qualities is not None]
        return cls(
            Texts.concatenate([part.headers for part in parts]),
            Texts.concatenate([part.sequences for part in parts]),
            np.concatenate(scores) if scores else None,
        )

    def take(self, rows: Ints) -> "ReadBatch":
        scores = self._scores
        qualities = None if scores is None else scores.take(rows).data
        return ReadBatch(self.headers.take(rows), self.sequences.take(rows), qualities)

    def reversed(self, chosen: Flags) -> "ReadBatch":
        """The batch with the reverse complements of the chosen reads."""
        scores = self._scores
        qualities = (
            None if scores is None else _core.reads.reverse_rows(packed(scores), chosen, bytes(range(256)))
        )
        return ReadBatch(self.headers, reverse_complements(self.sequences, chosen), qualities)

    def ids(self) -> Texts:
        """Each header up to its first space or tab."""
        return Texts(*_core.reads.read_ids(packed(self.headers)))

    def add_to(self, bins: _core.reads.Bins, chosen: Ints, kept: Ints | None = None) -> int:
        """Append each record to its bin, cut down to its start and stop in ``kept``. Returns the bytes."""
        return bins.add(packed(self.headers), packed(self.sequences), self.qualities, chosen, kept)

    def formatted(self) -> bytes:
        bins = _core.reads.bins(1)
        self.add_to(bins, np.zeros(len(self), np.int64))
        return bins.take(0)

    @property
    def _scores(self) -> Texts | None:
        return None if self.qualities is None else Texts(self.qualities, self.sequences.offsets)
