"""The close pairs of a set, its minimum distance, and each word's nearest neighbour. All are exact."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from foldless.distance.query import (
    NEAREST,
    NO_NEIGHBOUR,
    Budget,
    ClosePairs,
    Metric,
    Pair,
    PairQuery,
    TooCostly,
)
from foldless.distance.samples import SamplePairs
from foldless.distance.word_pairs import WordPairs
from foldless.execution import Executor, Progress, no_progress
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library
from foldless.sequences.words import MAX_LENGTH

_QUICK_SECONDS = 0.1
_CLOSEST_LISTED = 20
_TRIAL_WORDS = 32


@dataclass(frozen=True)
class Closest:
    """Bounds on the minimum distance. They are equal unless the budget ran out."""

    at_least: int
    at_most: int | None
    """``None`` if no pair was seen."""
    pairs: list[Pair]
    measured: bool = True

    @property
    def distance(self) -> int | None:
        """``None`` if it was not measured, or if there are no two words to compare."""
        return self.at_most if self.measured else None


@dataclass(frozen=True)
class Neighbours:
    """For each word. Row and distance are -1 for a word that is alone or that the budget did not reach."""

    rows: Ints
    distances: Ints
    reverse: Flags
    measured: bool


class Distances:
    def __init__(self, word_pairs: WordPairs) -> None:
        self._word_pairs = word_pairs
        self._everyone = np.ones(word_pairs.count, bool)
        self._empty_radius: dict[Metric, int] = {}

    @classmethod
    def of(
        cls,
        library: Library,
        rc: bool = False,
        executor: Executor | None = None,
        progress: Progress = no_progress,
    ) -> "Distances":
        if library.has_dual_indexes:
            return cls(SamplePairs(library, rc, progress))
        return cls(WordPairs(library, rc, executor, progress))

    def find(self, query: PairQuery, budget: Budget) -> ClosePairs:
        """Raises ``TooCostly``, and if it can, before doing the work."""
        budget.require(self._word_pairs.cost(query))
        self._try_sample(query, budget)
        return self._search(query, budget)

    def _search(self, query: PairQuery, budget: Budget) -> ClosePairs:
        close = self._word_pairs.with_copies(self._word_pairs.close(query, budget), query.listed)
        if query.active.all() and not (close.involved.any() or query.edits):
            self._empty_radius[query.metric] = query.radius
        return close

    def _try_sample(self, query: PairQuery, budget: Budget) -> ClosePairs:
        """The cost of a search leaves out the pairs that it finds. A few words show if they are a flood."""
        active = query.active & self._word_pairs.searched
        if (count := int(active.sum())) < 32 * _TRIAL_WORDS:
            return ClosePairs.empty(self._word_pairs.count)
        trial = replace(query, active=_spread(active, _TRIAL_WORDS))
        return self._word_pairs.close(trial, budget, share=2 * _TRIAL_WORDS / count)

    def balls_meet(self, edits: int, budget: Budget) -> bool:
        query = PairQuery("seqlev", 2 * edits, self._everyone, edits, listed=0)
        if self._try_sample(query, budget).involved.any():
            return True
        return bool(self._search(query, budget).involved.any())

    def closest(self, metric: Metric, budget: Budget) -> Closest:
        """A sample bounds the distance from above; searches of growing radius then close in from below."""
        if (copies := self._word_pairs.copies(_CLOSEST_LISTED)).total:
            return Closest(0, 0, copies.pairs)
        pairs: list[Pair] = []
        try:
            sample, nearest = self._scan_sample(metric, self._word_pairs.searched, budget)
            pairs = _closest_in(nearest)
            if not pairs and sample.all():
                return Closest(0, None, [])
            while (radius := self._next_radius(metric, pairs, budget)) is not None:
                query = PairQuery(metric, radius, self._everyone, listed=_CLOSEST_LISTED)
                if found := self._search(query, budget).pairs:
                    pairs = found
                    break
        except TooCostly:
            at_least, at_most = self._empty_radius.get(metric, -1) + 1, pairs[0].distance if pairs else None
            return Closest(at_least, at_most, pairs, measured=at_least == at_most)
        return Closest(pairs[0].distance, pairs[0].distance, pairs) if pairs else Closest(0, None, [])

    def _next_radius(self, metric: Metric, known: list[Pair], budget: Budget) -> int | None:
        """The widest radius that costs about what the narrowest open one does."""

        def cost(radius: int) -> float:
            return self._word_pairs.cost(PairQuery(metric, radius, self._everyone))

        radius, last = self._empty_radius.get(metric, -1) + 1, known[0].distance - 1 if known else MAX_LENGTH
        if cost(last + 1) < _QUICK_SECONDS and radius <= last + bool(known):
            return last + 1  # which lists all of the closest pairs, not only the sample's
        if radius > last:
            return None
        affordable = 2 * cost(radius)
        # Many sampled words at one least distance are the mark of a code, which has nothing closer.
        is_code = len(known) == _CLOSEST_LISTED and known[0].distance == known[-1].distance
        if cost(last) <= (budget.seconds / 2 if is_code else affordable):
            return last
        while radius < last and cost(radius + 1) <= affordable:
            radius += 1
        return radius

    def nearest(self, metric: Metric, budget: Budget) -> Neighbours:
        nearest = self._word_pairs.copies(0).nearest
        waiting = nearest == NO_NEIGHBOUR
        with suppress(TooCostly):
            while waiting.any():
                sample, found = self._scan_sample(metric, waiting, budget)
                nearest[sample], waiting[sample] = found[sample], False
                if not waiting.any():
                    break
                query = self._cheapest_step(metric, waiting, found[sample] >> 32, budget)
                found = self._word_pairs.close(query, budget).nearest
                settled = waiting & ((found != NO_NEIGHBOUR) | (query.radius == NEAREST))
                nearest[settled], waiting[settled] = found[settled], False
        known = nearest != NO_NEIGHBOUR
        rows, distances = (np.where(known, part, -1) for part in ((nearest & 0xFFFFFFFF) >> 1, nearest >> 32))
        return Neighbours(rows, distances, known & (nearest & 1 == 1), measured=not waiting.any())

    def _cheapest_step(self, metric: Metric, waiting: Flags, sampled: Ints, budget: Budget) -> PairQuery:
        """The search after which scanning for the remaining words would cost least in all."""
        scan = PairQuery(metric, NEAREST, waiting, listed=1)
        scan_cost = self._word_pairs.cost(scan)
        plans = [(scan_cost > budget.seconds, scan_cost, scan)]
        for radius in np.unique(sampled[sampled <= MAX_LENGTH]).tolist():
            cost = self._word_pairs.cost(query := replace(scan, radius=radius))
            plans.append((cost > budget.seconds, cost + scan_cost * (sampled > radius).mean(), query))
        return min(plans, key=lambda plan: plan[:2])[2]

    def _scan_sample(self, metric: Metric, among: Flags, budget: Budget) -> tuple[Flags, Ints]:
        """Some of these words, or all if that is quick, and the strands nearest to them."""
        query = PairQuery(metric, NEAREST, among, listed=1)
        share = _QUICK_SECONDS / max(self._word_pairs.cost(query), _QUICK_SECONDS)
        sample = _spread(among, max(_TRIAL_WORDS // 2, int(share * among.sum())))
        return sample, self._word_pairs.close(replace(query, active=sample), budget).nearest


def _spread(flags: Flags, count: int) -> Flags:
    """At most that many of the flagged rows, evenly spaced."""
    rows = np.flatnonzero(flags)
    chosen = np.zeros(len(flags), bool)
    chosen[rows[np.linspace(0, len(rows) - 1, min(count, len(rows))).round().astype(np.int64)]] = True
    return chosen


def _closest_in(nearest: Ints) -> list[Pair]:
    rows = np.flatnonzero(nearest != NO_NEIGHBOUR)
    rows = rows[np.argsort(nearest[rows] >> 32, kind="stable")[: 2 * _CLOSEST_LISTED]]
    pairs = set()
    for row, found in zip(rows.tolist(), nearest[rows].tolist(), strict=True):
        strands = 2 * row, found & 0xFFFFFFFF
        pairs.add(Pair.of(found >> 32, *(strands if found & 1 else sorted(strands))))
    return sorted(pairs, key=Pair.closeness)[:_CLOSEST_LISTED]
