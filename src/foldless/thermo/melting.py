"""The melting temperature of a word with its exact complement."""

import math

import numpy as np

from foldless.sequences.arrays import Floats, Matrix
from foldless.sequences.words import BASES, Sequences, Words, reverse_complement, reverse_complement_rows
from foldless.thermo.conditions import STANDARD, ZERO_CELSIUS, Conditions, require_conditions

# Allawi and SantaLucia (1997), in tenths so that sums are exact: kcal/mol and cal/(mol K).
_STEPS = {
    "AA": (-79, -222),
    "AT": (-72, -204),
    "TA": (-72, -213),
    "CA": (-85, -227),
    "GT": (-84, -224),
    "CT": (-78, -210),
    "GA": (-82, -222),
    "CG": (-106, -272),
    "GC": (-98, -244),
    "GG": (-80, -199),
}
_STEP_TERMS = np.array(
    [_STEPS.get(a + b) or _STEPS[reverse_complement(a + b)] for a in BASES for b in BASES], np.int16
).T
_END_TERMS = np.array([(23, 41), (1, -28)]).T  # an A-T end, a G-C end
_SYMMETRY_ENTROPY = -1.4
_SALT_ENTROPY = 0.368  # for each phosphate; SantaLucia (1998)
_GAS_CONSTANT = 1.987


def melting_temperature(sequences: Sequences, conditions: Conditions = STANDARD) -> Floats:
    """The Tm of each sequence with its exact complement, by the nearest-neighbour method.

    Returns:
        A NumPy array, in °C. It depends on the buffer and ``oligo``, and not on the energy model.
    """
    require_conditions(conditions)
    words = Words.of(sequences)
    temperatures = np.empty(len(words))
    for rows, matrix in words.by_length():
        temperatures[rows] = melting_temperatures(matrix, conditions)
    return temperatures


def melting_temperatures(matrix: Matrix, conditions: Conditions) -> Floats:
    """``melting_temperature`` for a matrix of words."""
    enthalpy, entropy = duplex_terms(matrix, conditions.sodium)
    entropy += np.where(
        (matrix == reverse_complement_rows(matrix)).all(axis=1),
        _SYMMETRY_ENTROPY + _GAS_CONSTANT * math.log(conditions.oligo),
        _GAS_CONSTANT * math.log(conditions.oligo / 2),
    )
    temperatures: Floats = 1000 * enthalpy / entropy - ZERO_CELSIUS
    return temperatures


def stack_energies(conditions: Conditions) -> Floats:
    """ΔG in kcal/mol of two neighbouring pairs, by the two bases of one strand from 5' to 3'; 0 with an N."""
    enthalpy, entropy = _STEP_TERMS.reshape(2, len(BASES), len(BASES)) / 10
    entropy += _SALT_ENTROPY * math.log(conditions.sodium)
    return np.pad(enthalpy - (conditions.temperature + ZERO_CELSIUS) * entropy / 1000, (0, 1))


def duplex_terms(matrix: Matrix, sodium: float) -> tuple[Floats, Floats]:
    """ΔH in kcal/mol and ΔS in cal/(mol K), of each word pairing with its exact complement."""
    steps, ends = (matrix[:, :-1] << 2) | matrix[:, 1:], matrix[:, [0, -1]] >> 1
    enthalpy, entropy = (
        (step[steps].sum(axis=1) + end[ends].sum(axis=1)) / 10
        for step, end in zip(_STEP_TERMS, _END_TERMS, strict=True)
    )
    return enthalpy, entropy + _SALT_ENTROPY * (matrix.shape[1] - 1) * math.log(sodium)
