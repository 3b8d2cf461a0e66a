"""The fold rule: a limit on the minimum free energy."""

from typing import Any

import numpy as np

from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import energy
from foldless.rules.single.folding import Folding
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.thermo.energies import fold_energies
from foldless.thermo.recheck import recheck_energies

_ADVISED = (-0.5, -1, -1.5, -2, -3, -4, -6, -8, -12, -16, -24, -32, -48, -64)


class Fold(Folding):
    name = "fold"
    measure = "energy"
    lowest = energy("min_energy", "Lowest fold energy in kcal/mol.  [default: 0, fold-free]", "--no-fold")

    @property
    def label(self) -> str:
        return "the fold rule"

    def energies(self, matrix: Matrix) -> Ints:
        return fold_energies(*self.strands(matrix))

    def passes(self, matrix: Matrix) -> Flags:
        return self.energies(matrix) / 100 >= self.lowest

    def faults(self, matrix: Matrix) -> Ints:
        return self.shortfalls(self.energies(matrix))

    def shortfalls(self, energies: Ints) -> Ints:
        return np.where(energies / 100 >= self.lowest, 0, np.maximum(1, -energies))

    def explain(self, row: Matrix) -> str:
        return f"folds to {self.energies(row)[0] / 100:.2f} kcal/mol"

    def judge(self, judging: Judging) -> Finding:
        """From the energies that the audit measures anyway, and with the worst first."""
        energies = judging.energies / 100
        worst = judging.expansion.lowest(energies)
        failing = worst[energies[worst] < self.lowest]
        failing = failing[np.argsort(energies[failing], kind="stable")]
        fault = f" below {self.lowest:g} kcal/mol"
        return self._finding(judging, failing, lambda row: f"folds to {energies[row]:.2f} kcal/mol", fault)

    def milder(self) -> list[dict[str, Any]]:
        return [{"min_energy": limit} for limit in (*_ADVISED, None) if limit is None or limit < self.lowest]

    def confirms(self, matrix: Matrix) -> bool:
        return bool((recheck_energies(*self.strands(self.sample(matrix))) / 100 >= self.lowest).all())

    def promise(self, count: int) -> dict[str, str]:
        return {"folding": "fold-free" if self.lowest == 0 else f"at least {self.lowest:g} kcal/mol"}
