"""Searches for a group of symmetries, and for the largest set at a Hamming distance that it keeps.

Such a set is a union of orbits, so it has far fewer forms, and the best of them is often larger than any
that a search among all sets reaches. ``core/search/clique.hpp`` chooses the orbits for one group.
"""

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from random import Random

import numpy as np

from foldless import _core
from foldless.search.isometries import Isometries, uniform_change, uniform_changes
from foldless.search.plan import SLICE, SearchPlan
from foldless.sequences.arrays import Bytes, Packed, ShortPacked

_BATCH = 8
"""Walks that start from the same best sets. It is fixed, so that threads do not change the result."""
_SETS_KEPT = 24
_WALK_WORK = 40_000_000
_GROUP_WORK = 250_000
_ROOT_ORBITS = 200_000
_MOST_ORBITS = 30_000
"""A walk starts from a group with at most the first number of orbits, and solves those within the second."""
_HURDLES = (0.7, 0.8, 0.87, 0.93, 0.97, 1)
"""A group gets twice the work again each time that its set has the next of these shares of the record."""
_NO_WORDS: ShortPacked = np.empty(0, np.uint32)


@dataclass(frozen=True)
class _Code:
    group: Isometries
    words: ShortPacked

    def __len__(self) -> int:
        return len(self.words)


class OrbitSearch:
    """Walks from group to larger group. Walks start afresh, or at a subgroup of one of the best so far."""

    def __init__(self, plan: SearchPlan, packed: Packed, passing: Bytes) -> None:
        self.plan, self.words, self.passing = plan, packed.astype(np.uint32), passing
        self.goal = min(plan.wanted, plan.most_words)
        # Under --rc every group holds the reverse complement, and half of each orbit goes into the set.
        strands = (uniform_change(plan.length, (1, 0, 3, 2), True),) if plan.constraints.complements else ()
        self.least = Isometries(plan.length, strands)
        self.codes = [_Code(self.least, _NO_WORDS)]
        self._walks = self._work = 0

    def run(self, work: int) -> Packed:
        """The best set once this much work has been done in all, or as soon as the count is met."""
        while self._work < work and len(self.codes[0]) < self.goal:
            found, numbers = [], range(self._walks, self._walks + _BATCH)
            self._walks += _BATCH
            for walk in self.plan.threads.map(lambda number: _Walk(self, number).run(), numbers):
                found += walk.codes
                self._work += walk.work
                self.plan.report("improving", max(walk.record, len(self.codes[0])))
                if walk.record >= self.goal or self._work >= work:
                    break
            self.codes = _varied([*found, *self.codes])
        return self.codes[0].words.astype(np.uint64)


def _varied(codes: list[_Code]) -> list[_Code]:
    """The largest sets, but one of a size and two of a group order, so that no family crowds out the rest."""
    by_size: dict[int, _Code] = {}
    orders: Counter[int] = Counter()
    for code in sorted(codes, key=lambda code: (-len(code), -len(code.group))):
        if len(code) not in by_size and orders[len(code.group)] < 2:
            by_size[len(code)] = code
            orders[len(code.group)] += 1
    return list(by_size.values())[:_SETS_KEPT]


def _can_narrow(orbits: int, start: ShortPacked) -> bool:
    """Whether it is affordable to pick, of too many orbits, those that a start set blocks least."""
    return len(start) > 0 and orbits * max(len(start), 250) < 10**9


class _Walk:
    """One task: a first group, and a tree of larger ones that contain it."""

    def __init__(self, search: OrbitSearch, number: int) -> None:
        self._search, self._plan, self._known = search, search.plan, search.codes
        self._rng = Random(search.plan.seed_for("groups", number))
        self.codes: list[_Code] = []
        self.record, self.work = len(search.codes[0]), 0

    def run(self) -> "_Walk":
        rng, root = self._rng, self._root()
        leaders = self._leaders(root.group, self._search.words)
        # Listing the first orbits costs most, since a larger group has its leaders among these.
        allowed = max(_WALK_WORK, self.work)
        self._solve(root.group, leaders, root.words)
        stop, tree = self.work + allowed, [(root.group, leaders)]
        while self.work < stop and self.record < self._search.goal:
            group, leaders = rng.choices([tree[-1], rng.choice(tree), tree[0]], (3, 2, 1))[0]
            larger = self._extended(group)
            if larger is not group and len(leaders := self._leaders(larger, leaders)):
                self._solve(larger, leaders, _NO_WORDS)
                if len(leaders) > 100:
                    tree.append((larger, leaders))
        return self

    def _root(self) -> _Code:
        """A group with few enough orbits to start from, and a set that it keeps."""
        rng, least, words = self._rng, self._search.least, self._search.words
        root = self._known[int(len(self._known) * rng.random() * rng.random())]
        if not len(root) or rng.random() < 0.4:
            root = _Code(self._fresh_group(), _NO_WORDS)
        elif rng.random() < 0.9:
            root = _Code(root.group.subgroup(least, rng), root.words)
        stride = len(words) // 4000 + 1
        sample = self._leaders(root.group, words[::stride].copy())
        if _can_narrow(len(sample) * stride, root.words) and rng.random() < 0.5:
            return root
        for _ in range(30):
            if len(sample) * stride <= _ROOT_ORBITS:
                break
            larger = self._extended(root.group)
            if larger is not root.group and len(fewer := self._leaders(larger, sample)):
                root, sample = _Code(larger, _NO_WORDS), fewer
        return root

    def _fresh_group(self) -> Isometries:
        least = self._search.least
        # Rules on runs and folding spare whole orbits of uniform changes more often than those of others.
        if self._rng.random() < 0.25:
            return reduce(Isometries.including, uniform_changes(least.length, True, self._rng)[:2], least)
        # Steps up from the reverse complement miss the dihedral groups, so others are renamed to hold it.
        for _ in range(20 if least.generators and self._rng.random() < 0.5 else 0):
            group = self._extended(self._extended(self._extended(Isometries(least.length))))
            if renamed := group.holding(least.generators[0], self._rng):
                return renamed
        return least

    def _extended(self, group: Isometries) -> Isometries:
        self.work += _GROUP_WORK
        return group.extended(self._plan.distance, self._rng) or group

    def _leaders(self, group: Isometries, words: ShortPacked) -> ShortPacked:
        leaders, work = _core.search.orbit_leaders(
            self._plan.separation, group.entries(), self._search.passing, words
        )
        self.work += work + 1000 * len(group)
        return leaders

    def _solve(self, group: Isometries, leaders: ShortPacked, start: ShortPacked) -> None:
        """Chooses orbits of one group, for longer the closer their set comes to the record."""

        def clique_among(leaders: ShortPacked) -> _core.search.Clique:
            action = self._plan.separation, group.entries(), self._search.passing
            return _core.search.Clique(*action, leaders, start, self._rng.getrandbits(64))

        if len(leaders) > _MOST_ORBITS:
            if not _can_narrow(len(leaders), start):
                return
            wide = clique_among(leaders)
            leaders = wide.promising(_MOST_ORBITS // self._rng.choice((1, 4, 16)))
            self.work += wide.work()
        clique = clique_among(leaders)
        step = min(clique.work(), 3_000_000) + 50_000
        for hurdle in _HURDLES:
            clique.run(step, self._search.goal)
            step = min(2 * step, SLICE // 4)
            if clique.best_size() < hurdle * self.record or step > 50 * len(leaders) ** 2:
                break
        self.work += clique.work()
        self.record = max(self.record, clique.best_size())
        if 2 * clique.best_size() > self.record:
            self.codes.append(_Code(group, clique.best()))
