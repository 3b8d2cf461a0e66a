"""Second opinions on a few words, which share no vector kernel and no shortcut for flanks with the first."""

import numpy as np

from foldless.sequences.arrays import Floats, Ints, Matrix
from foldless.sequences.words import Words, with_flanks
from foldless.thermo import vienna
from foldless.thermo.conditions import Conditions
from foldless.thermo.energies import held_between, probabilities_from
from foldless.thermo.tables import folder


def recheck_energies(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Ints:
    """``fold_energies`` by ViennaRNA itself or, for a model that it lacks, one strand at a time."""
    strands = with_flanks(matrix, left, right)

    def fold(begin: int, end: int) -> Ints:
        if conditions.model != "vienna":
            folded = held_between(matrix, left, right) if end else strands
            return folder(conditions).minimum_energies(folded, in_lanes=False)
        return np.array(vienna.energies(Words.from_matrix(strands), conditions, range(begin, end)), np.int64)

    return fold(0, 0) - (fold(len(left), len(left) + matrix.shape[1]) if left or right else 0)


def recheck_probabilities(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Floats:
    """``unfolded_probabilities`` in double precision, one strand at a time; equal to 1 part in 10,000."""
    strands, fold = with_flanks(matrix, left, right), folder(conditions, ensemble=True).ensemble_energies
    held = fold(held_between(matrix, left, right), in_lanes=False)
    return probabilities_from((fold(strands, in_lanes=False) - held) / 100, conditions)
