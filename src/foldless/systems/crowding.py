"""A quick guess of how much a candidate would bind: its k-mers, by their stability and use elsewhere."""

import math
from functools import lru_cache

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.words import BASES, Words
from foldless.thermo.conditions import Conditions
from foldless.thermo.parameters import PAIRS, parameters

_WEIGHT_SLOPE, _STACK = 0.011, 130
"""A k-mer weighs e times more for each 0.9 kcal/mol, and an average stack counts as 1.3 kcal/mol."""


@lru_cache(maxsize=16)
def stacks(conditions: Conditions) -> Ints:
    """The energy of each two bases in a row with their complement."""
    pairs = np.array([PAIRS.index(base + BASES[code ^ 1]) for code, base in enumerate(BASES)])
    return np.asarray(parameters(conditions).stack[pairs[:, None], pairs ^ 1].ravel(), np.int64)


class Crowding:
    """Counts the k-mers that would pair with a set of strands. All is in whole numbers, on every machine."""

    def __init__(self, conditions: Conditions, sizes: tuple[int, ...], strands: Words) -> None:
        steps = stacks(conditions)
        self._weights, self._costs = {}, {}
        for size in sizes:
            kmers = np.indices((4,) * size, np.uint8).reshape(size, -1).T.copy()
            energies, which = np.unique(_core.duplex.kmer_sums(kmers, 2, steps), return_inverse=True)
            relative = (energies - (size - 1) * (steps.mean() + _STACK)).tolist()
            weights = np.array([round(100 * math.exp(-_WEIGHT_SLOPE * energy)) for energy in relative])
            self._weights[size], self._costs[size] = weights[which], np.zeros(4**size, np.int64)
        self.add(strands, 1)

    def add(self, strands: Words, times: int) -> None:
        self._add(self._costs, strands, times)

    def costs(self, candidates: Matrix, without: Words) -> Ints:
        """For each row, with the strands ``without`` left out of the count."""
        costs = {size: table.copy() for size, table in self._costs.items()}
        self._add(costs, without, -1)
        return np.asarray(sum(_core.duplex.kmer_sums(candidates, *table) for table in costs.items()))

    def _add(self, costs: dict[int, Ints], strands: Words, times: int) -> None:
        room = np.repeat(strands.offsets[1:], strands.lengths) - np.arange(len(strands.data))
        partners, kmers = strands.data.astype(np.int64) ^ 1, np.zeros(len(room), np.int64)
        for size in range(1, max(costs) + 1):
            kmers = kmers[: len(partners[size - 1 :])] + (partners[size - 1 :] << 2 * (size - 1))
            if size in costs:
                whole = kmers[room[: len(kmers)] >= size]
                np.add.at(costs[size], whole, times * self._weights[size][whole])
