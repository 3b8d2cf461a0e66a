"""What the rules on patterns share: a hit counts if any of its bases is in the sequence."""

from abc import abstractmethod
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Matrix
from foldless.sequences.words import Words, with_flanks

Hits: TypeAlias = NDArray[np.int16]
"""For each strand: the size of its hit or 0, the hit's start, and the last base of a stem."""


class Pattern(SequenceRule):
    on_strand = True
    takes_n = True

    @abstractmethod
    def find(self, strands: Matrix, begin: int, end: int) -> Hits:
        """The hits that touch the bases from ``begin`` to ``end``."""

    @abstractmethod
    def describe(self, hit: str) -> str: ...

    def longest_allowed(self) -> int:
        return 0

    def _strands(self, matrix: Matrix) -> tuple[Matrix, int, int]:
        left, right = self.spec.constraints.left, self.spec.constraints.right
        return with_flanks(matrix, left, right), len(left), len(left) + matrix.shape[1]

    def passes(self, matrix: Matrix) -> Flags:
        strands, begin, end = self._strands(matrix)
        if self.longest_allowed() >= strands.shape[1]:
            return np.ones(len(matrix), bool)
        return self.find(strands, begin, end)[:, 0] <= self.longest_allowed()

    def explain(self, row: Matrix) -> str:
        strand, begin, end = self._strands(row)
        size, start, partner = self.find(strand, begin, end)[0].tolist()
        hit = Words.from_matrix(strand)[0][start : start + size]
        starts = [start, partner - size + 1] if partner else [start]
        return f"{self.describe(hit)} at {' and '.join(_place(at - begin, size, row.size) for at in starts)}"


def _place(start: int, size: int, length: int) -> str:
    """Counted from the first base of the sequence."""
    first, last = max(start, 0) + 1, min(start + size, length)
    touched = {
        "the left flank": start < 0,
        f"{first}-{last}": first <= last,
        "the right flank": start + size > length,
    }
    return " + ".join(part for part, is_touched in touched.items() if is_touched)
