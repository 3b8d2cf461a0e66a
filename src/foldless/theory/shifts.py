"""The shift counts μᵢ, and the energy models that the paper builds on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.arrays import Floats, Matrix
from foldless.sequences.words import MAX_LENGTH, Sequences, Words
from foldless.theory.arguments import finite, one_word, require_model, whole

_BASES_A_CHUNK = 1 << 18


def shift_counts(matrix: Matrix, depth: int) -> NDArray[np.int16]:
    """μ₁…μ_depth of each row. A shift past the end of the word has no pairs."""
    return _core.theory.shift_sums(matrix, depth, 1)


def mu(sequence: str, shift: int) -> int:
    """μᵢ for i = ``shift``: the number of bases that are complementary to the base i places on."""
    word = one_word(sequence)
    shift = whole("shift", shift, 0)
    return int(shift_counts(word[None], shift)[0, -1]) if shift else 0


def shift_profile(sequence: str) -> list[int]:
    """μ₁…μₙ₋₁ of a sequence of n bases."""
    word = one_word(sequence)
    counts: list[int] = shift_counts(word[None], len(word) - 1)[0].tolist()
    return counts


def shift_terms(words: Words, depth: int) -> Floats:
    """What the shift model weighs, one word a row: 1, the GC count, and Σⱼ α(cⱼ, cⱼ₊ᵢ) for i = 1…depth."""
    terms = np.ones((len(words), depth + 2))
    for rows, matrix in words.by_length():
        terms[rows, 1] = (matrix >> 1).sum(axis=1)
        terms[rows, 2:] = -_core.theory.shift_sums(matrix, depth, 2)
    return terms


@dataclass(frozen=True)
class ShiftModel:
    """The paper's E = κ + Σᵢ γᵢ Σⱼ α(cⱼ, cⱼ₊ᵢ), where α is -1 for A-T, -2 for G-C and otherwise 0.

    Args:
        kappa, kappa_per_gc: κ is the first, plus the second for each G or C.
        gammas: The weights. The default, γ₁ = 1 alone, is the paper's nearest-neighbour model.
        ordered: Whether to demand, as the paper does, that γ₁ ≥ … ≥ γₗ.

    Raises:
        InputError: A value is not a number, or the weights are out of order.
    """

    kappa: float = 0.0
    gammas: Sequence[float] = (1.0,)
    kappa_per_gc: float = 0.0
    ordered: bool = True

    def __post_init__(self) -> None:
        if not isinstance(self.gammas, Sequence | np.ndarray) or not 1 <= len(self.gammas) <= MAX_LENGTH:
            raise InputError(f"γ is a list of 1 to {MAX_LENGTH:,} weights, one for each shift")
        gammas = tuple(finite("each γ", gamma) for gamma in self.gammas)
        if self.ordered and list(gammas) != sorted(gammas, reverse=True):
            raise InputError("the weights γ must not grow from one shift to the next")
        object.__setattr__(self, "gammas", gammas)
        object.__setattr__(self, "kappa", finite("κ", self.kappa))
        object.__setattr__(self, "kappa_per_gc", finite("kappa_per_gc", self.kappa_per_gc))

    def __str__(self) -> str:
        per_gc = f" {self.kappa_per_gc:+.3g} a G or C" if self.kappa_per_gc else ""
        gammas = ", ".join(f"{gamma:.3g}" for gamma in self.gammas)
        return f"shift model (A-T -1, G-C -2; κ = {self.kappa:.3g}{per_gc}; γ = {gammas})"


NEAREST_NEIGHBOUR = ShiftModel()


def shift_energy(sequences: Sequences, model: ShiftModel = NEAREST_NEIGHBOUR) -> Floats:
    """The energy of each sequence under a shift model."""
    require_model(model, ShiftModel)
    words = Words.of(sequences)
    weights = np.array([model.kappa, model.kappa_per_gc, *model.gammas])
    energies = np.empty(len(words))
    step = _BASES_A_CHUNK // max(len(weights), int(words.lengths.max(initial=1)))
    for start in range(0, len(words), step):
        terms = shift_terms(words[start : start + step], len(model.gammas))
        energies[start : start + step] = (terms * weights).sum(axis=1)
    return energies
