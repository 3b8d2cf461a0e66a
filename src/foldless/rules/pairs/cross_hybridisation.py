"""A limit on the duplexes that are not meant to form."""

from dataclasses import replace
from itertools import combinations_with_replacement, permutations

import numpy as np

from foldless.errors import InputError
from foldless.execution import Threads
from foldless.rules.binding import BindingRule
from foldless.rules.constraints import Constraints
from foldless.rules.dimers import DuplexJudge, complements, energy_limit, most_dimer_words
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import energy
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.degenerate import Expansion
from foldless.sequences.words import Words, reverse_complement
from foldless.thermo.duplex import best_duplex, cross_energies, duplex_seconds, pair_energies

_CONFIRMED_BASES = 300
_SPARE_ENERGY = 5  # kcal/mol short of the limit, within which a duplex is still worth avoiding


class CrossHybridisation(BindingRule):
    name = "min-dimer-energy"
    lowest = energy("min_dimer_energy", "Lowest duplex energy between sequences, in kcal/mol.")

    def cost(self, length: float) -> float:
        return 1e9 * 3 * duplex_seconds(length)

    def constrain(self, constraints: Constraints) -> None:
        constraints.weak_kmers_help = True

    def escaped(self, expansion: Expansion) -> Flags:
        return ~expansion.judged | expansion.kept_ns

    def most_judged(self, length: float) -> float:
        return most_dimer_words(length)

    def require_designable(self, length: int, count: int | None) -> None:
        if (count or 0) > (most := most_dimer_words(length)):
            raise InputError(
                f"--min-dimer-energy takes up to {most:,} sequences of {length} nt; for more use --max-shared"
            )

    def clashes(self, first: Words, second: Words) -> Flags:
        limit, conditions = energy_limit(self.lowest), self.spec.constraints.conditions
        found = np.zeros((len(first), len(second)), bool)
        for one, other in ((first, second), (complements(first), second), (first, complements(second))):
            found |= cross_energies(one, other, conditions, limit, either_order=True) < limit
        return found

    def binds_itself(self, words: Words) -> Flags:
        energies = pair_energies(words, words, self.spec.constraints.conditions, Threads(1))
        return energies < energy_limit(self.lowest)

    def judge(self, judging: Judging) -> Finding:
        duplexes = DuplexJudge(judging, self.lowest)
        violations = duplexes.violations()
        margin = duplexes.margin() if judging.for_report else None
        return replace(margin or Finding(library=judging.library), violations=violations)

    def conflicts(self, judging: Judging) -> Ints:
        energies, rows, others = DuplexJudge(judging, min(0, self.lowest + _SPARE_ENERGY)).pairs().T
        return np.column_stack([rows, others, -((energies - energy_limit(self.lowest)) // 10)])

    def conflict_text(self, excess: int) -> str:
        return f"duplex of {self.lowest - excess / 10:.1f} kcal/mol"

    def confirms(self, matrix: Matrix) -> bool:
        """Computes the duplexes of the last rows again without the vector kernel; they had least room."""
        last = Words.from_matrix(matrix[-1 - _CONFIRMED_BASES // matrix.shape[1] :])
        pairs = [*combinations_with_replacement(last, 2)]
        pairs += [(one, reverse_complement(other)) for one, other in permutations(last, 2)]
        return all(
            best_duplex(*pair, self.spec.constraints.conditions).energy >= self.lowest for pair in pairs
        )

    def promise(self, count: int) -> dict[str, str]:
        is_said = any(rule.folds for rule in self.spec.rules)
        model = "" if is_said else f": {self.spec.constraints.conditions}"
        return {"duplexes": f"no cross-hybridisation is below {self.lowest:g} kcal/mol{model}"}
