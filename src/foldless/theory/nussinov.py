"""Nussinov's recursion: energies, the whole table, and a structure."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Threads
from foldless.sequences.arrays import Bytes, Floats, Matrix
from foldless.sequences.words import BASES, Sequences, Words
from foldless.theory.arguments import finite, letters, one_word, require_model, whole

_STEPS_A_UNIT = 10_000
_STRONGEST_PAIR = -100  # with the steps above, a thousand pairs still fit 32 bits
_WORK_A_CHUNK = 1 << 29


class NussinovModel:
    """Pair energies, and the fewest unpaired bases that a pair must enclose.

    Args:
        pairs: By default the paper's, ``{"AT": -1, "GC": -2}``. A pair counts either way round, and bases
            that are not listed do not pair. Energies are rounded to four decimals.
        min_loop: The fewest unpaired bases.

    Raises:
        InputError: A pair is not two bases, or its energy is not from -100 to 0.
    """

    def __init__(self, pairs: Mapping[str, float] | None = None, min_loop: int = 0) -> None:
        self.min_loop = whole("the minimum loop", min_loop, 0)
        self.pairs = _checked_pairs({"AT": -1, "GC": -2} if pairs is None else pairs)
        steps = np.zeros((4, 4), np.int32)
        for pair, energy in self.pairs.items():
            a, b = map(BASES.index, pair)
            steps[a, b] = steps[b, a] = round(energy * _STEPS_A_UNIT)
        # The coarsest unit keeps the sums exact, and small enough for 16-bit lanes.
        self._unit = int(np.gcd.reduce(steps, axis=None)) or 1
        self._units = steps // np.int32(self._unit)

    def __repr__(self) -> str:
        return f"NussinovModel({self.pairs}, min_loop={self.min_loop})"

    def __str__(self) -> str:
        pairs = [f"{'-'.join(pair)} {energy:g}" for pair, energy in self.pairs.items()]
        loop = f"loops of at least {self.min_loop}" if self.min_loop else "no minimum loop"
        return f"Nussinov ({', '.join([*pairs, loop])})"

    def _energies(self, units: NDArray[np.int32]) -> Floats:
        return units * np.int32(self._unit) / _STEPS_A_UNIT


def _checked_pairs(pairs: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(pairs, Mapping):
        raise InputError("pair energies are a mapping like {'AT': -1, 'GC': -2}")
    checked: dict[str, float] = {}
    for name, value in pairs.items():
        pair, energy = letters("a pair", name), finite(f"the energy of {name}", value)
        if len(pair) != 2:
            raise InputError(f"a pair is two bases, like 'AT', not {name!r:.40}")
        if not _STRONGEST_PAIR <= energy <= 0:
            raise InputError(f"the energy of {pair} must be from {_STRONGEST_PAIR} to 0, not {energy:g}")
        if checked.get(pair, checked.get(pair[::-1], energy)) != energy:
            raise InputError(f"{pair} has two energies; a pair counts the same either way round")
        checked[pair] = energy
    return checked


PAPER = NussinovModel()


def _band(word: Bytes, span: int, model: NussinovModel) -> NDArray[np.int32]:
    """[i, size] is the energy of the ``size`` bases from i on, in the model's units."""
    require_model(model, NussinovModel)
    return _core.theory.nussinov_band(word, span, model._units, model.min_loop)


def _chunks(matrix: Matrix) -> list[Matrix]:
    step = max(1, _WORK_A_CHUNK // (matrix.shape[1] + 16) ** 3)
    return [matrix[start : start + step] for start in range(0, len(matrix), step)]


def nussinov_energies(matrix: Matrix, model: NussinovModel = PAPER) -> Floats:
    """The energy of each row, on one thread."""
    parts = [_core.theory.nussinov_energies(chunk, model._units, model.min_loop) for chunk in _chunks(matrix)]
    return model._energies(np.concatenate([np.empty(0, np.int32), *parts]))


def nussinov_energy(sequences: Sequences, model: NussinovModel = PAPER, threads: int | None = None) -> Floats:
    """The minimum energy E₁,ₙ of each sequence. The lengths may differ."""
    require_model(model, NussinovModel)
    words, executor = Words.of(sequences), Threads(threads)
    energies = np.empty(len(words))
    for rows, matrix in words.by_length():
        parts = executor.map(partial(nussinov_energies, model=model), _chunks(matrix))
        energies[rows] = np.concatenate(list(parts))
    return energies


def nussinov_table(sequence: str, model: NussinovModel = PAPER) -> Floats:
    """The free-energy table: [i, j] is the energy of bases i to j, counted from 0.

    The cells that the paper prints as ``*``, those with j < i - 1, are NaN.
    """
    word = one_word(sequence)
    band = _band(word, len(word), model)
    table = np.full((len(word), len(word)), np.nan)
    for i in range(len(word)):
        table[i, max(i - 1, 0)] = 0
        table[i, i:] = model._energies(band[i, 1 : len(word) - i + 1])
    return table


def nussinov_structure(sequence: str, model: NussinovModel = PAPER) -> str:
    """A structure of minimum energy, as a dot-bracket. In a tie, a base takes its farthest partner."""
    word = one_word(sequence)
    band = _band(word, len(word), model)
    marks = ["."] * len(word)
    stretches = [(0, len(word))]
    while stretches:
        start, end = stretches.pop()
        if band[start, end - start] == 0:
            continue
        partners = np.arange(start + model.min_loop + 1, end)
        pair = model._units[word[start], word[partners]]
        total = pair + band[start + 1, partners - start - 1] + band[partners + 1, end - partners - 1]
        best = partners[(pair < 0) & (total == band[start, end - start])]
        if len(best):
            partner = int(best[-1])
            marks[start], marks[partner] = "()"
            stretches += [(start + 1, partner), (partner + 1, end)]
        else:
            stretches.append((start + 1, end))
    return "".join(marks)


def rotation_energies(sequence: str, model: NussinovModel = PAPER) -> Floats:
    """The energy of ``sequence[k:] + sequence[:k]`` for each k.

    Every rotation is a window of the sequence written twice, so one table holds them all.
    """
    word = one_word(sequence)
    band = _band(np.concatenate([word, word[:-1]]), len(word), model)
    return model._energies(band[: len(word), -1])
