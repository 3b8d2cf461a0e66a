"""The paper's bound on the pairs between a sequence and its own shifts."""

import re
from numbers import Integral

import numpy as np

from foldless.rules.constraints import Constraints
from foldless.rules.option import Option, two_numbers
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Matrix
from foldless.theory.arguments import whole
from foldless.theory.shifts import shift_counts


def _depth_and_pairs(flag: str, value: object) -> tuple[int, int]:
    depth, pairs = two_numbers(flag, (value, 0) if isinstance(value, Integral) else value)
    return whole(flag, depth, 1), whole(flag, pairs, 0)


def _parse(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)(?::(\d+))?", text)):
        raise ValueError(f"{text!r} is not S or S:T, like 3 or 3:1")
    return int(match[1]), int(match[2] or 0)


class Shifts(SequenceRule):
    name = "shift"
    limit = Option(
        "shift",
        "S[:T]",
        "At most T (default 0) pairs in each of the first S shifts.",
        _depth_and_pairs,
        _parse,
        separator=":",
    )

    def constrain(self, constraints: Constraints) -> None:
        constraints.shifts = self.limit

    def _excess(self, matrix: Matrix) -> Flags:
        depth, allowed = self.limit
        return shift_counts(matrix, min(depth, matrix.shape[1])) > allowed

    def passes(self, matrix: Matrix) -> Flags:
        return np.asarray(~self._excess(matrix).any(axis=1))

    def explain(self, row: Matrix) -> str:
        shift = int(self._excess(row).argmax()) + 1
        return f"μ{shift} = {shift_counts(row, shift)[0, -1]}"
