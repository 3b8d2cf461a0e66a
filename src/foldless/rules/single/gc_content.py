"""The share of G and C."""

import math

import numpy as np

from foldless.errors import InputError
from foldless.rules.constraints import Constraints
from foldless.rules.measures import gc_counts
from foldless.rules.option import number_range, whole_number
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Ints, Matrix


class GcContent(SequenceRule):
    name = "gc"
    measure = "gc"
    percent = number_range("gc", "GC content in percent.", highest=100)
    count = whole_number("gc_count", "W", "Exact number of G and C.", lowest=0)

    @property
    def label(self) -> str:
        return "--gc" if self.percent else "--gc-count"

    def validate(self) -> None:
        if self.percent and self.count is not None:
            raise InputError("give --gc or --gc-count, not both")
        low, high = self.percent or (0, 100)
        if 0 < high < 1:
            raise InputError(f"--gc is in percent: give {100 * low:g}-{100 * high:g}, not {low:g}-{high:g}")

    def allowed(self, length: int) -> tuple[int, int]:
        """The fewest and most G and C. The range is empty if no count fits the percentages."""
        if not self.percent:
            return self.count, self.count
        low, high = self.percent
        return math.ceil(low * length / 100 - 1e-9), math.floor(high * length / 100 + 1e-9)

    def constrain(self, constraints: Constraints) -> None:
        constraints.gc_range = self.allowed

    def require_designable(self, length: int, count: int | None) -> None:
        low, high = self.allowed(length)
        if low > length:
            raise InputError(f"--gc-count {low} is more than the {length} bases of a sequence")
        if low > high:
            raise InputError(
                f"--gc holds no whole number of bases at length {length}; widen it or give --gc-count"
            )

    def passes(self, matrix: Matrix) -> Flags:
        low, high = self.allowed(matrix.shape[1])
        counts = gc_counts(matrix)
        return (low <= counts) & (counts <= high)

    def faults(self, matrix: Matrix) -> Ints:
        low, high = self.allowed(matrix.shape[1])
        counts = gc_counts(matrix)
        return np.asarray(super().faults(matrix) + 100 * np.abs(counts - counts.clip(low, high)))

    def explain(self, row: Matrix) -> str:
        count = gc_counts(row)[0]
        if not self.percent:
            return f"{count} G/C bases, not {self.count}"
        return f"GC {100 * count / row.size:.3g} %, outside {self.percent[0]:g}-{self.percent[1]:g} %"
