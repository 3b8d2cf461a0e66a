"""The melting temperature of a sequence with its exact complement."""

from foldless.rules.option import number_range
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Matrix
from foldless.thermo.melting import melting_temperatures


class Melting(SequenceRule):
    name = "tm"
    measure = "tm"
    window = number_range("tm", "Duplex melting temperature in °C.", highest=150)

    @property
    def label(self) -> str:
        return f"--tm (at {self.spec.constraints.conditions.buffer}; see --salt)"

    def passes(self, matrix: Matrix) -> Flags:
        temperatures = melting_temperatures(matrix, self.spec.constraints.conditions)
        return (self.window[0] <= temperatures) & (temperatures <= self.window[1])

    def explain(self, row: Matrix) -> str:
        conditions = self.spec.constraints.conditions
        return f"Tm {melting_temperatures(row, conditions)[0]:.1f} °C at {conditions.buffer}"
