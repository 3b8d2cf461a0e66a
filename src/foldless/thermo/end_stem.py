"""The stem that two flanks form with each other, and how far the sequence between them lengthens it."""

from difflib import SequenceMatcher
from functools import lru_cache

import numpy as np

from foldless.sequences.arrays import Floats, Matrix
from foldless.sequences.words import NOT_A_BASE, reverse_complement, to_codes, with_flanks
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import Duplex
from foldless.thermo.melting import stack_energies

FEWEST_PAIRS = 8
"""Flanks that pair over fewer bases, as by chance or through two restriction sites, form no stem."""
_REACH = 8  # bases of the sequence, from each of its ends
_MISMATCH = 1.0  # kcal/mol
_SMALLEST_LOOP = 3


@lru_cache(maxsize=64)
def flank_stem(left: str, right: str) -> tuple[int, int, int]:
    """The longest stem: the places of its innermost pair in ``left`` and in ``right``, and its pairs."""
    match = SequenceMatcher(None, left[::-1], reverse_complement(right)[::-1], False).find_longest_match()
    return len(left) - 1 - match.a, match.b, match.size if match.size >= FEWEST_PAIRS else 0


def end_stem_energies(matrix: Matrix, conditions: Conditions, left: str, right: str) -> Floats:
    """What each sequence adds to the flanks' stem, in kcal/mol; 0 if nothing."""
    blank = np.full((1, matrix.shape[1]), NOT_A_BASE, np.uint8)
    with_it, without = (_growth(rows, conditions, left, right).min(axis=1) for rows in (matrix, blank))
    return np.asarray((with_it - without).round(2) + 0.0)


def end_stem(sequence: str, conditions: Conditions, left: str, right: str) -> Duplex:
    """The flanks' stem with what this sequence adds to it, for drawing."""
    strand, (five, three, size) = left + sequence + right, flank_stem(left, right)
    [growth], three = _growth(to_codes(sequence)[None], conditions, left, right), three + len(left + sequence)
    facing = ((five + step, three - step) for step in range(1 - size, growth.argmin() + 1))
    pairs = [(i, j) for i, j in facing if strand[i] + strand[j] in ("AT", "TA", "CG", "GC")]
    return Duplex.of_hairpin(strand[: three + size + 2], float(growth.min()), pairs, 2)


def _growth(matrix: Matrix, conditions: Conditions, left: str, right: str) -> Floats:
    """For each sequence, the energy of lengthening the stem by 0, 1, 2, … positions."""
    five, three, size = flank_stem(left, right)
    strands = with_flanks(matrix, left[five:], right[: three + 1])
    to_sequence = min(len(left) - 1 - five, three)
    count = min(to_sequence + _REACH, (strands.shape[1] - _SMALLEST_LOOP) // 2 - 1) if size else 0
    if count < 1:
        return np.zeros((len(matrix), 1))
    near, far = strands[:, : count + 1], strands[:, ::-1][:, : count + 1]
    paired = near == far ^ 1
    stacks = paired[:, :-1] * stack_energies(conditions)[near[:, :-1], near[:, 1:]]
    return np.pad(np.where(paired[:, 1:], stacks, _MISMATCH).cumsum(axis=1), ((0, 0), (1, 0)))
