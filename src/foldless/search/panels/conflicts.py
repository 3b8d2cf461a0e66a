"""The conflicts between units, under all the rules in force."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from foldless.rules.finding import pair_label, sequence_label
from foldless.rules.judging import Judging
from foldless.rules.rule import PairRule, Rule
from foldless.search.panels.placement import OUT, in_one_pool
from foldless.sequences.arrays import Flags, Ints

_OVERLAP = 100_000  # an excess above that of any score
_FEWEST, _MOST = 100_000, 4_000_000
_FOR_EACH_OPTION = 8  # a unit with more conflicts than this for each of its options cannot avoid them all


class Conflicts:
    """The worst conflict of each pair of units, and of each unit with itself, worst first."""

    def __init__(
        self,
        judging: Judging,
        rules: list[Rule],
        units: Ints,
        options: float,
        overlaps: Iterable[tuple[int, int]] = (),
    ) -> None:
        """``options`` is the number of ways to avoid a unit's conflicts: its rivals, or the pools."""
        count = int(units.max()) + 1
        judging = replace(judging, listed=int(np.clip(_FOR_EACH_OPTION * count * options, _FEWEST, _MOST)))
        self._library = judging.library
        overlapping = np.array([(*rows, _OVERLAP) for rows in overlaps], np.int64).reshape(-1, 3)
        found = [overlapping, *(rule.conflicts(judging) for rule in rules)]
        self._rules = [None, *rules]
        rows, kinds = np.concatenate(found), np.repeat(np.arange(len(found)), list(map(len, found)))
        pairs, order = np.sort(units[rows[:, :2]]), np.argsort(-rows[:, 2], kind="stable")
        worst = order[np.sort(np.unique((pairs @ [count, 1])[order], return_index=True)[1])]
        self._rows, self._kinds = rows[worst], kinds[worst]
        self.edges: Ints = np.column_stack([pairs[worst], rows[worst, 2]])
        """Two units and the excess."""

    @property
    def overlaps(self) -> Ints:
        first, second, excess = self.edges.T
        return np.ascontiguousarray(self.edges[(excess == _OVERLAP) & (first != second), :2])

    def unavoidable(self, sites: Ints, start: Ints) -> Ints:
        """For each conflict, an excess that every placement has between the same sites; very low if none."""
        first, second, excess = self.edges.T
        sizes, alone = np.bincount(sites), first == second
        ends = np.sort(sites[self.edges[:, :2]])
        kinds = np.unique(2 * (ends @ [len(sites), 1]) + alone, return_inverse=True)[1]
        least = np.full(len(kinds), _OVERLAP)
        np.minimum.at(least, kinds, excess)
        ways = np.where(alone, sizes[ends[:, 0]], sizes[ends].prod(axis=1))
        is_certain = (np.bincount(kinds)[kinds] == ways) & (start.max() == 0)
        # A unit's conflict with itself stays wherever it goes, unless another can stand in for it.
        is_fixed = alone & ~np.isin(sites[first], sites[start == OUT])
        return np.where(is_fixed, excess, np.where(is_certain, least[kinds], -_OVERLAP))

    def described(self, placement: Ints, among: Flags, most: int | None = None) -> list[str]:
        """The worst of these conflicts that a placement has."""
        lines = []
        for number in np.flatnonzero(among & in_one_pool(self.edges, placement))[:most]:
            row, other, excess = self._rows[number].tolist()
            rule = self._rules[self._kinds[number]]
            if row == other and not isinstance(rule, PairRule):
                label = sequence_label(self._library, row)
            else:
                label = pair_label(self._library, row, other)
            lines.append(f"{label}: {rule.conflict_text(excess) if rule else 'the amplicons overlap'}")
        return lines
