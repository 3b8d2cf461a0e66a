"""Finds the close pairs among rows of cycles without comparing all with all."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product
from math import comb, prod

import numpy as np

from foldless.distance.query import TooCostly
from foldless.sequences.arrays import Flags, Ints, Matrix

_MOST_COMPARISONS = 2_000_000_000
_NANOSECONDS_A_KEY, _NANOSECONDS_A_PAIR = 150, 60


class BlockSearch:
    """Rows that differ in at most r cycles agree in some m of r + m blocks, so only such rows are compared.

    Each matrix has a bit for each base that matches in a cycle. A pair must lie within the radius of each.
    """

    def __init__(self, matrices: Sequence[Matrix], radii: Sequence[int] | Ints) -> None:
        self._count, self._width = len(matrices[0]), 1 + max(matrix.shape[1] for matrix in matrices) // 17
        telling = (m[:, (np.bitwise_count(m) == 1).all(axis=0) & (m != m[:1]).any(axis=0)] for m in matrices)
        self._parts = [(m, int(r)) for m, r in zip(telling, radii, strict=True) if m.shape[1] > r]
        self.nanoseconds, self._agreeing = min((self._cost(agreeing), agreeing) for agreeing in range(1, 5))

    def pairs(self, are_close: Callable[[Ints, Ints], Flags]) -> Iterator[tuple[Ints, Ints]]:
        """Batches of the pairs that ``are_close``, each once and with its lower row first."""
        keys, work = list[Ints](), 0
        for hashes in product(*(self._hashes(*part, seed) for seed, part in enumerate(self._parts))):
            key = sum(hashes, np.zeros(self._count, np.int64))
            order = np.argsort(key, kind="stable")
            places, ends = np.arange(self._count), key[order].searchsorted(key[order], "right")
            for shift in range(1, self._count):
                if not len(places := places[places + shift < ends[places]]):
                    break
                if (work := work + self._width * len(places)) > _MOST_COMPARISONS:
                    raise TooCostly(f"a lane of {self._count:,} samples is too large to check for collisions")
                first, second = order[places], order[places + shift]
                close = np.flatnonzero(are_close(first, second))
                for earlier in keys if len(close) else ():  # a pair counts under its first key
                    close = close[earlier[first[close]] != earlier[second[close]]]
                if len(close):
                    yield first[close], second[close]
            keys.append(key)

    def _cost(self, agreeing: int) -> float:
        """As it would be for random bases."""
        keys = prod(comb(radius + agreeing, agreeing) for _, radius in self._parts)
        bases = sum(cycles.shape[1] * agreeing / (radius + agreeing) for cycles, radius in self._parts)
        pairs: float = self._count**2 / 2 * 0.25**bases
        return keys * (100_000 + _NANOSECONDS_A_KEY * self._count + _NANOSECONDS_A_PAIR * pairs)

    def _hashes(self, cycles: Matrix, radius: int, seed: int) -> list[Ints]:
        """One for each choice of blocks. A block takes every nth cycle, so that it spans both indexes."""
        count = radius + self._agreeing
        weights = np.random.default_rng(seed).integers(np.full(cycles.shape[1], 1 << 62))
        blocks = [np.einsum("ij,j", cycles[:, start::count], weights[start::count]) for start in range(count)]
        return [np.sum(chosen, axis=0) for chosen in combinations(blocks, self._agreeing)]
