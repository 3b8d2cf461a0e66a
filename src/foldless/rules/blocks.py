"""Cuts the pairs of a set into blocks, for the rules that must look at every pair."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless.distance.word_pairs import rows_by_number
from foldless.rules.finding import Offender, Violation
from foldless.rules.judging import Judging
from foldless.sequences.arrays import Flags, Ints
from foldless.wording import counted

Values: TypeAlias = NDArray[np.signedinteger[Any]]


class Blocks:
    """Pairs of blocks that hold, once, each pair of rows of one group in which a row is active.

    A block's rows ascend, and their ``sizes`` add up to about ``side``. Rows of size 0 are left out.
    """

    def __init__(self, groups: Ints, active: Flags, sizes: Ints, side: int) -> None:
        self._groups: list[tuple[list[Ints], list[Ints]]] = []
        self.size = 0
        """The product of the two blocks' sizes, summed over the pairs."""
        for rows in rows_by_number(groups):
            halves = [rows[(sizes[rows] > 0) & (active[rows] == wanted)] for wanted in (True, False)]
            moving, still = (_cut(half, sizes[half], side) for half in halves)
            self._groups.append((moving, still))
            each = [int(sizes[block].sum()) for block in moving]
            self.size += (sum(each) ** 2 + sum(n * n for n in each)) // 2
            self.size += sum(each) * int(sizes[halves[1]].sum())

    def __iter__(self) -> Iterator[tuple[Ints, Ints]]:
        for moving, still in self._groups:
            yield from combinations_with_replacement(moving, 2)
            yield from product(moving, still)


def _cut(rows: Ints, sizes: Ints, side: int) -> list[Ints]:
    if not len(rows):
        return []
    starts = np.cumsum(sizes) - sizes
    numbers = starts * -(-int(sizes.sum()) // side) // sizes.sum()  # of even size, so that none is a sliver
    return np.split(rows, np.flatnonzero(np.diff(numbers)) + 1)


@dataclass
class WorstPairs:
    """The number of pairs below a limit, their rows, and the few lowest pairs whatever their value."""

    count: int = 0
    rows: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    lowest: Ints = field(default_factory=lambda: np.empty((0, 4), np.int64))
    """In order, one a row: the value, the two rows, and the kind of pairing."""

    @classmethod
    def of(
        cls, there: Values, back: Values, first: Ints, second: Ints, limit: float, listed: int, kind: int = 0
    ) -> "WorstPairs":
        """From a block's values with the first rows named first, and with the second. 0 is no pairing."""
        values = np.minimum(there, back)
        if first[0] == second[0]:
            values = np.triu(values)
        below = values < limit
        negative = values[values < 0]
        cut = np.partition(negative, listed - 1)[listed - 1] if len(negative) > listed > 0 else -1
        i, j = np.nonzero(values <= cut)
        a, b = first[i], second[j]
        turn = np.where(there[i, j] == back[i, j], a > b, back[i, j] < there[i, j])
        pairs = np.stack([values[i, j], np.where(turn, b, a), np.where(turn, a, b), np.full(len(i), kind)], 1)
        rows = np.concatenate([first[below.any(axis=1)], second[below.any(axis=0)]])
        return cls().joined(cls(int(below.sum()), rows, pairs), listed)

    def joined(self, other: "WorstPairs", listed: int) -> "WorstPairs":
        pairs = np.concatenate([self.lowest, other.lowest])
        pairs = pairs[np.lexsort(pairs.T[::-1])[:listed]]
        return WorstPairs(self.count + other.count, np.union1d(self.rows, other.rows), pairs)

    def violations(
        self, rule: str, fault: str, reason: Callable[[int], str], judging: Judging
    ) -> list[Violation]:
        """The broken rule, if any pair is below the limit. ``reason`` words the value of one."""
        offenders = [
            Offender(first, reason(value), second, bool(reverse))
            for value, first, second, reverse in self.lowest[: min(self.count, judging.listed)].tolist()
        ]
        flags = np.isin(np.arange(len(judging.library)), self.rows)
        summary = f"{counted(self.count, 'pair')} {fault}"
        return [Violation(rule, summary, flags, offenders, self.count, itemised=False)] if self.count else []
