"""The bases that may be used."""

import numpy as np

from foldless.rules.constraints import Constraints
from foldless.rules.option import MAX_MOTIF, Option, bases
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.words import BASES


def _distinct_bases(flag: str, value: object) -> str:
    return "".join(sorted(set(bases(flag, value, 1, MAX_MOTIF))))


class AllowedBases(SequenceRule):
    name = "alphabet"
    local = True
    allowed = Option("alphabet", "BASES", "Bases to use, such as ACT.", _distinct_bases, off="ACGT")

    def constrain(self, constraints: Constraints) -> None:
        constraints.bases = self.allowed

    def _forbidden(self, matrix: Matrix) -> Flags:
        return np.array([base not in self.allowed for base in BASES])[matrix]

    def passes(self, matrix: Matrix) -> Flags:
        return np.asarray(~self._forbidden(matrix).any(axis=1))

    def faults(self, matrix: Matrix) -> Ints:
        return np.asarray(super().faults(matrix) + 100 * self._forbidden(matrix).sum(axis=1))

    def explain(self, row: Matrix) -> str:
        position = int(self._forbidden(row).argmax())
        return f"{BASES[row[0, position]]} at {position + 1} is not in {self.allowed}"
