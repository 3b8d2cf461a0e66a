"""Homopolymer runs."""

import numpy as np

from foldless import _core
from foldless.rules.constraints import Constraints
from foldless.rules.measures import longest_runs
from foldless.rules.option import whole_number
from foldless.rules.single.pattern import Hits, Pattern
from foldless.sequences.arrays import Ints, Matrix


class Runs(Pattern):
    name = "max-run"
    local = True
    limit = whole_number("max_run", "R", "Longest run of one base.", lowest=1)

    def constrain(self, constraints: Constraints) -> None:
        constraints.longest_run = self.limit

    def find(self, strands: Matrix, begin: int, end: int) -> Hits:
        return _core.rules.longest_runs(strands, begin, end)

    def longest_allowed(self) -> int:
        return self.limit

    def faults(self, matrix: Matrix) -> Ints:
        return np.asarray(super().faults(matrix) + 100 * (longest_runs(matrix) - self.limit).clip(0))

    def describe(self, hit: str) -> str:
        return f"run of {len(hit)} {hit[0]}"
