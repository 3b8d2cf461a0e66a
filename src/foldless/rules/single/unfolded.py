"""The probability that no base of a sequence is paired."""

from numbers import Real
from typing import Any

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.measured import Measured
from foldless.rules.option import Option
from foldless.rules.rule import first_failing
from foldless.rules.single.folding import Folding
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.thermo.energies import of_other_strand, unfolded_probabilities
from foldless.thermo.recheck import recheck_probabilities

_ROUNDING = 1e-4
_TINY = 1e-300


def _probability(flag: str, value: Any) -> float:
    if isinstance(value, Real) and 0 <= float(value) <= 1:
        return float(value)
    is_percent = isinstance(value, Real) and 1 < float(value) <= 100
    hint = f"; for {value:g} % give {value / 100:g}" if is_percent else ""
    raise InputError(f"{flag} is a probability from 0 to 1, not {shown(value)}{hint}")


def _least_open(probabilities: Floats) -> str:
    """Of one sequence and, if it counts, its reverse complement."""
    strand = "the reverse complement is " if probabilities.argmin() else ""
    return f"{strand}unfolded with probability {probabilities.min():.3g}"


class Unfolded(Folding):
    name = "min-unfolded"
    measure = "unfolded"
    least = Option("min_unfolded", "P", "Least probability that no base is paired.", _probability, float)

    def cost(self, length: float) -> float:
        return 2 * super().cost(length) * (1 + self.spec.constraints.folds_both)

    def _of_each_strand(self, matrix: Matrix) -> Floats:
        sides = [unfolded_probabilities(*self.strands(matrix))]
        if self.spec.constraints.folds_both:
            sides.append(of_other_strand(unfolded_probabilities, *self.strands(matrix)))
        return np.array(sides)

    def passes(self, matrix: Matrix) -> Flags:
        return np.asarray(self._of_each_strand(matrix).min(axis=0) >= self.least)

    def faults(self, matrix: Matrix) -> Ints:
        ratios = max(self.least, _TINY) / self._of_each_strand(matrix).min(axis=0).clip(_TINY)
        return np.asarray(np.ceil(100 * np.log(ratios).clip(0)), np.int64)

    def explain(self, row: Matrix) -> str:
        return _least_open(self._of_each_strand(row))

    def judge(self, judging: Judging) -> Finding:
        """An audit also gets the product over both strands, which best predicts how fast they bind."""
        sides = judging.unfolded[None]
        if self.spec.constraints.folds_both:
            sides = np.stack([judging.unfolded, judging.other_unfolded])
        failing = first_failing(judging, sides.min(axis=0) >= self.least)
        found = self._finding(judging, failing, lambda row: _least_open(sides[:, row]))
        if not judging.for_report:
            return found
        return Measured(
            library=judging.library,
            violations=found.violations,
            key="p_both_unfolded",
            heading="Both open",
            sentence="probability {median:.2g} for the median sequence and its complement, and {lowest:.2g} "
            "for the lowest; higher binds faster",
            values=judging.expansion.lowest_values(judging.unfolded * judging.other_unfolded),
        )

    def confirms(self, matrix: Matrix) -> bool:
        probabilities = recheck_probabilities(*self.strands(self.sample(matrix)))
        return bool((probabilities >= self.least * (1 - _ROUNDING)).all())

    def promise(self, count: int) -> dict[str, str]:
        return {"folding": f"wholly unpaired at least {100 * self.least:g} % of the time"}
