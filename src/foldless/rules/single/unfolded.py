"""The probability that no base of a sequence is paired."""

from numbers import Real
from typing import Any

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.rules.option import Option
from foldless.rules.single.folding import Folding
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.thermo.energies import unfolded_probabilities
from foldless.thermo.recheck import recheck_probabilities

_ROUNDING = 1e-4
_TINY = 1e-300


def _probability(flag: str, value: Any) -> float:
    if isinstance(value, Real) and 0 <= float(value) <= 1:
        return float(value)
    is_percent = isinstance(value, Real) and 1 < float(value) <= 100
    hint = f"; for {value:g} % give {value / 100:g}" if is_percent else ""
    raise InputError(f"{flag} is a probability from 0 to 1, not {shown(value)}{hint}")


class Unfolded(Folding):
    name = "min-unfolded"
    measure = "unfolded"
    least = Option("min_unfolded", "P", "Least probability that no base is paired.", _probability, float)

    def cost(self, length: float) -> float:
        return 2 * super().cost(length) * (1 + self.spec.constraints.folds_both)

    def _of_each_strand(self, matrix: Matrix) -> Floats:
        sides = (False, True) if self.spec.constraints.folds_both else (False,)
        return np.array([unfolded_probabilities(*self.strands(matrix, other)) for other in sides])

    def passes(self, matrix: Matrix) -> Flags:
        return np.asarray(self._of_each_strand(matrix).min(axis=0) >= self.least)

    def faults(self, matrix: Matrix) -> Ints:
        ratios = max(self.least, _TINY) / self._of_each_strand(matrix).min(axis=0).clip(_TINY)
        return np.asarray(np.ceil(100 * np.log(ratios).clip(0)), np.int64)

    def explain(self, row: Matrix) -> str:
        probabilities = self._of_each_strand(row)
        strand = "the reverse complement is " if probabilities.argmin() else ""
        return f"{strand}unfolded with probability {probabilities.min():.3g}"

    def confirms(self, matrix: Matrix) -> bool:
        probabilities = recheck_probabilities(*self.strands(self.sample(matrix)))
        return bool((probabilities >= self.least * (1 - _ROUNDING)).all())

    def promise(self, count: int) -> dict[str, str]:
        return {"folding": f"wholly unpaired at least {100 * self.least:g} % of the time"}
