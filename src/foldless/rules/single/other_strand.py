"""The fold rule for the reverse complement, flanks included."""

from foldless.errors import InputError
from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import switch
from foldless.rules.rule import first_failing
from foldless.rules.single.fold import Fold
from foldless.rules.single.folding import Folding
from foldless.rules.single.unfolded import Unfolded
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.thermo.energies import fold_energies, of_other_strand


class OtherStrand(Folding):
    name = "both-strands"
    wanted = switch("both_strands", "The reverse complement must pass the fold rule too.")

    @property
    def on(self) -> bool:
        return self.wanted and Fold(self.spec).on

    def validate(self) -> None:
        if self.wanted and not (Fold(self.spec).on or Unfolded(self.spec).on):
            raise InputError("--both-strands extends the fold rule, which is switched off")

    def constrain(self, constraints: Constraints) -> None:
        constraints.folds_both = True

    def _energies(self, matrix: Matrix) -> Ints:
        return of_other_strand(fold_energies, *self.strands(matrix))

    def passes(self, matrix: Matrix) -> Flags:
        return self._energies(matrix) / 100 >= Fold(self.spec).lowest

    def faults(self, matrix: Matrix) -> Ints:
        return Fold(self.spec).shortfalls(self._energies(matrix))

    def explain(self, row: Matrix) -> str:
        return _folds_to(self._energies(row)[0] / 100)

    def judge(self, judging: Judging) -> Finding:
        energies = judging.other_energies / 100
        failing = first_failing(judging, energies >= Fold(self.spec).lowest)
        return self._finding(judging, failing, lambda row: _folds_to(energies[row]))


def _folds_to(energy: float) -> str:
    return f"the reverse complement folds to {energy:.2f} kcal/mol"
