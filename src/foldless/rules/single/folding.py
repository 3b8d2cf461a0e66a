"""What the rules share that fold a sequence between its flanks."""

from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Matrix
from foldless.thermo.conditions import Conditions

_CONFIRMED_BASES = 4000


class Folding(SequenceRule):
    section = "Folding"
    on_strand = True
    takes_n = True
    folds = True

    def cost(self, length: float) -> float:
        return self.spec.constraints.strand_length(length) ** 3 // 45 + 30

    def strands(self, matrix: Matrix) -> tuple[Matrix, Conditions, str, str]:
        """What the kernels take."""
        given = self.spec.constraints
        return matrix, given.conditions, given.left, given.right

    def sample(self, matrix: Matrix) -> Matrix:
        """As many evenly spaced rows as can be folded quickly without the vector kernels."""
        strand = int(self.spec.constraints.strand_length(matrix.shape[1]))
        return matrix[:: 1 + len(matrix) * strand * (1 + strand // 50) // _CONFIRMED_BASES]
