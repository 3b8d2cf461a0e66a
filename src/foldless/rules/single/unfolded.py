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
from foldless.rules.single.folding import Folding
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.sequences.parts import Flanks
from foldless.sequences.words import reverse_complement
from foldless.thermo.conditions import Conditions
from foldless.thermo.energies import (
    measure_words,
    probabilities_from,
    unfolded_probabilities,
    word_ensemble_energies,
)
from foldless.thermo.recheck import recheck_probabilities

_ROUNDING = 1e-4
_TINY = 1e-300


def _probability(flag: str, value: Any) -> float:
    if isinstance(value, Real) and 0 <= float(value) <= 1:
        return float(value)
    is_percent = isinstance(value, Real) and 1 < float(value) <= 100
    hint = f"; for {value:g} % give {value / 100:g}" if is_percent else ""
    raise InputError(f"{flag} is a probability from 0 to 1, not {shown(value)}{hint}")


def _both_unfolded(matrix: Matrix, conditions: Conditions, left: str, right: str) -> Floats:
    other = Flanks(reverse_complement(right), reverse_complement(left), reverse=True)
    complement = unfolded_probabilities(other.inside(matrix), conditions, other.left, other.right)
    return unfolded_probabilities(matrix, conditions, left, right) * complement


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

    def judge(self, judging: Judging) -> Finding:
        """An audit also gets the product over both strands, which best predicts how fast they bind."""
        if not judging.for_report:
            return self._verdict(judging)
        both = measure_words(_both_unfolded, *judging.strands)
        return Measured(
            library=judging.library,
            violations=self._verdict(judging).violations,
            key="p_both_unfolded",
            heading="Both open",
            sentence="probability {median:.2g} for the median sequence and its complement, and {lowest:.2g} "
            "for the lowest; higher binds faster",
            values=judging.expansion.lowest_values(both),
        )

    def _verdict(self, judging: Judging) -> Finding:
        """Between each sequence's own neighbours, if it has any. The other strand has only shared flanks."""
        shared = (
            super().judge(judging)
            if judging.constraints.folds_both or not judging.library.neighbours
            else None
        )
        if shared and (shared.violations or not judging.library.neighbours):
            return shared
        chances = probabilities_from(judging.folded(word_ensemble_energies), judging.constraints.conditions)
        worst = judging.expansion.lowest(chances)
        failing = worst[chances[worst] < self.least]
        return self._finding(judging, failing, lambda row: f"unfolded with probability {chances[row]:.3g}")

    def confirms(self, matrix: Matrix) -> bool:
        probabilities = recheck_probabilities(*self.strands(self.sample(matrix)))
        return bool((probabilities >= self.least * (1 - _ROUNDING)).all())

    def promise(self, count: int) -> dict[str, str]:
        return {"folding": f"wholly unpaired at least {100 * self.least:g} % of the time"}
