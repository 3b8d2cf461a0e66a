"""Sequences that are joined end to end in any order, with a fixed linker between them."""

import numpy as np

from foldless.sequences.arrays import Ints
from foldless.sequences.layout import Rows
from foldless.sequences.words import Words, to_codes


class Chains:
    """The rows that it gives are spelled from ``bases``: those of each sequence, and then the linker's."""

    def __init__(self, words: Words, linker: str) -> None:
        self.count, self.bases = len(words), np.append(words.data, to_codes(linker))
        labels = 2 * np.arange(len(self.bases), dtype=np.int32)
        self._pieces = Rows(labels, np.append(words.offsets, len(self.bases)))
        self.words = self._pieces.take(np.arange(self.count))
        backward = Rows(self.words.labels[::-1] ^ 1, words.offsets[-1] - words.offsets[::-1])
        self.complements = backward.take(np.arange(self.count)[::-1])
        self.pairs = self.rows(self.all_of(2))
        """Sequence i followed by j is row ``i * count + j``."""

    def all_of(self, size: int) -> Ints:
        """The members of every chain of so many."""
        return np.indices((self.count,) * size).reshape(size, -1).T

    def rows(self, members: Ints) -> Rows:
        pieces = np.full((len(members), 2 * members.shape[1] - 1), self.count)
        pieces[:, ::2] = members
        joined = self._pieces.take(pieces.ravel())
        return Rows(joined.labels, joined.offsets[:: pieces.shape[1]].copy())
