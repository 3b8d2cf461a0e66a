"""Hairpins that hold a strand's own 3' end, from which a polymerase copies the strand onto itself.

The constants, in kcal/mol, are rounded from ``tools/fit/self_priming.py``.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Floats, Matrix
from foldless.sequences.words import BASES, Sequences, reverse_complement, with_flanks
from foldless.thermo.conditions import STANDARD, Conditions
from foldless.thermo.energies import of_sequences
from foldless.thermo.parameters import PAIRS, folding_parameters
from foldless.thermo.tables import thermal_energy

ARM = _core.thermo.PRIMING_ARM
HIGHEST = 10.0
"""The energy of a strand that can form no such hairpin."""
_MOST_TRIMMED = 5


@dataclass(frozen=True)
class Constants:
    stack_share: float = 0.55
    """A stack counts this share of its energy in the arraymelt model, plus ``stack_offset``."""
    stack_offset: float = -0.35
    mismatch: float = 1.15
    wobble: float = 0.45
    bulge: float = 2.5
    blunt: float = 0.7
    """The cost of an end without the A that Taq adds."""
    trimmed: float = 0.45
    """The further cost of each base that the end lacks, or leaves unpaired."""


FITTED = Constants()


@dataclass(frozen=True)
class Weights:
    """Boltzmann weights, as ``core/thermo/self_priming.hpp`` describes them."""

    stack: Floats
    end: Floats
    loop: Floats
    mismatch: float
    wobble: float
    bulge: float

    def summed(self, strands: Matrix) -> Floats:
        return _core.thermo.priming_weights(strands, **vars(self))


@lru_cache(maxsize=16)
def priming_weights(conditions: Conditions, constants: Constants = FITTED) -> Weights:
    thermal = thermal_energy(conditions)

    def weight(energy: Floats | float) -> Floats:
        return np.asarray(np.exp(-energy / thermal))

    ends = weight(np.append(0, constants.blunt + constants.trimmed * np.arange(_MOST_TRIMMED + 1)))
    model = folding_parameters(replace(conditions, model="arraymelt"))
    pairs = np.array([PAIRS.index(base + reverse_complement(base)) for base in BASES])
    stacks = np.pad(model.stack[np.ix_(pairs, pairs ^ 1)], (0, 1)) / 100
    return Weights(
        stack=weight(constants.stack_share * stacks + constants.stack_offset),
        end=np.pad(ends / ends.sum(), (0, ARM - len(ends))),
        loop=weight(model.hairpins(_core.thermo.LONGEST_STRAND) / 100),
        mismatch=float(weight(constants.mismatch)),
        wobble=float(weight(constants.wobble)),
        bulge=float(weight(constants.bulge)),
    )


def self_priming_energy(
    sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> Floats:
    """The free energy of the hairpins that hold the 3' end of each whole strand, or of its complement.

    Give each strand with its primer sites, and the annealing temperature and buffer of the PCR. Stacks and
    loops are always those of the arraymelt model.

    Returns:
        A NumPy array, in kcal/mol, of at most 10. Lower is worse: at 54 °C, Taq often loses strands below 2.
    """
    return of_sequences(self_priming_energies, sequences, conditions, threads)


def self_priming_energies(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Floats:
    """``self_priming_energy`` of each left + sequence + right. An N pairs with nothing."""
    sums, thermal = (
        priming_weights(conditions).summed(with_flanks(matrix, left, right)),
        thermal_energy(conditions),
    )
    with np.errstate(divide="ignore"):
        return np.asarray(np.minimum(-thermal * np.log(sums), HIGHEST))
