"""The paper's folding energy."""

from foldless.rules.option import energy
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Matrix
from foldless.theory.nussinov import nussinov_energies


class Nussinov(SequenceRule):
    name = "min-nussinov"
    section = "Folding"
    lowest = energy("min_nussinov", "Lowest Nussinov energy (A-T -1, G-C -2).")

    def passes(self, matrix: Matrix) -> Flags:
        return nussinov_energies(matrix) >= self.lowest

    def explain(self, row: Matrix) -> str:
        return f"Nussinov energy {nussinov_energies(row)[0]:g}"
