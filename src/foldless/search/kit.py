"""Builds an index kit pool by pool, so that the few samples of a pool light every channel in every cycle.

A pool grows one index at a time, and each takes at each position a base that the pool has used least. Four
indexes therefore have all four bases in every cycle, which serves any chemistry and evens out the whole kit.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from foldless.errors import InputError
from foldless.rules.binding import BindingRule
from foldless.rules.constraints import USUAL_POOL
from foldless.rules.groups.even_bases import imbalances
from foldless.rules.index_reads import i5_directions
from foldless.rules.instruments import CHEMISTRIES, known_instrument
from foldless.rules.screen import Screen, in_strand
from foldless.rules.spec import Spec
from foldless.search.greedy import draw_words
from foldless.search.growing import GrowingSet
from foldless.search.plan import BUDGETS, CandidateCounts, ChosenWords, SearchPlan
from foldless.search.sources import noise
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.library import Library
from foldless.sequences.samples import I5, index_name
from foldless.sequences.words import BASES, Words, reverse_complement_rows, to_codes

LEAST_DISTANCE = 3
"""Below it the instruments' software cannot allow its usual one mismatch."""
MOST_SAMPLES = 10_000
DARK_START, TOO_CLOSE, IN_PRIMER = "GG start", "distance", "adapters"
"""Why an index is rejected after it has passed the rules on one sequence."""
_PERCENTS, _SHORTEST_EVEN = (20, 30), 10
_NARROWEST, _WIDEST = 64, 1 << 14
_ALWAYS = 1 << 16
"""A cost that outweighs any chance."""
_SPARE = 1.7
"""Free words fill a space about this much further than pools of four do."""


def find_kit(plan: SearchPlan) -> ChosenWords:
    """The first barcode of each sample, and then as many of each further one."""
    chosen: list[Matrix] = []
    tally, wanted, kept = CandidateCounts(), plan.wanted, [plan.kept, *plan.kept_barcodes]
    for read, own in enumerate(kept):
        others = np.concatenate([plan.no_words(), *kept[:read], *kept[read + 1 :], *chosen])
        search = _PoolSearch(replace(plan, kept=own, wanted=wanted), read, others)
        chosen.append(search.run())
        tally += search.tally
        wanted = 0 if plan.trial and len(chosen[-1]) < plan.wanted else len(chosen[-1])
    first, *rest = (barcodes[: len(chosen[-1])] for barcodes in chosen)
    return ChosenWords(first, f"greedy choice of pools of {search.size}", tally, barcodes=tuple(rest))


def other_kit(kept: Library, spec: Spec, length: int) -> tuple[Words, ...]:
    """Each barcode of the kept samples if they are a kit of another length, or else nothing."""
    if not spec.constraints.pool or (kept.sequences.lengths == length).all():
        return ()
    samples, words, barcodes = kept.sample_table(), kept.words(), spec.constraints.barcodes
    present = samples.references >= 0
    if not present[:, :barcodes].all() or present[:, barcodes:].any():
        raise InputError("--extend takes samples with as many indexes as the new ones; see --no-unique-dual")
    return tuple(words.take(rows) for rows in samples.references.T[:barcodes])


def widest_kit(plan: SearchPlan) -> tuple[SearchPlan, ChosenWords]:
    """The kit at the largest distance that is found, from the largest at which free words have room."""
    least = distance = min(LEAST_DISTANCE, plan.length)
    free = replace(plan, wanted=round(_SPARE * (plan.wanted + len(plan.kept))), kept=plan.no_words())
    while distance < plan.length:
        spec = free.spec.keeping(lambda rule: not isinstance(rule, BindingRule)).at_distance(distance + 1)
        if len(draw_words(replace(free, spec=spec, budget=BUDGETS["quick"] // 20, trial=True))) < free.wanted:
            break
        distance += 1
    while True:
        at = replace(plan, spec=plan.spec.at_distance(distance), trial=distance > least)
        if len(found := find_kit(at)) == plan.wanted or distance == least:
            return replace(at, trial=False), found
        distance -= 1


def _starts_dark(indexes: Matrix, read: int) -> Flags:
    """Whether an index read starts with GG. Instruments read the i5 in either direction."""
    starts = (indexes, reverse_complement_rows(indexes)) if read == I5 else (indexes,)
    return np.asarray(np.any([(start[:, :2] == BASES.index("G")).all(axis=1) for start in starts], axis=0))


@cache
def _can_light(bases: str, most_to_come: int, directions: tuple[bool, ...]) -> Flags:
    """By the indexes still to come and the bases used at a position, as bits: whether it can have signal."""
    used = np.arange(16)
    as_read = (used[:, None] >> (np.arange(4) ^ reverse) & 1 for reverse in directions)
    rows = [np.all([chemistry.has_signal(seen) for seen in as_read for chemistry in CHEMISTRIES], axis=0)]
    for _ in range(most_to_come):
        rows.append(rows[-1][used[:, None] | 1 << to_codes(bases)].any(axis=1))
    return np.array(rows)


class _PoolSearch:
    """The search for one of the two indexes."""

    def __init__(self, plan: SearchPlan, read: int, others: Matrix) -> None:
        self.plan, self.read = plan, read
        # Any seven samples in a row hold a whole group of four, and so have signal.
        pool = plan.constraints.pool or USUAL_POOL
        self.size = pool if pool < 2 * USUAL_POOL - 1 else USUAL_POOL
        self.tally = CandidateCounts()
        self._others = others
        self._set = GrowingSet(plan, others)
        self._bare = Screen(plan.spec)
        self._primer = plan.constraints.flanks(read)
        self._in_primer = Screen(in_strand(plan.spec, self._primer)) if plan.constraints.primers else None
        # With no i5 that spells an i7, columns that were swapped cannot give a sample another's reads.
        self._spelled = {word.tobytes() for word in (*others, *reverse_complement_rows(others))}
        self._draws = self._work = 0

    def run(self) -> Matrix:
        """Looks wider after each failure, and gives up when one pool has taken too much work."""
        plan, width, last_gain = self.plan, _NARROWEST, 0
        patience = plan.budget // (40 if plan.trial else 10)
        while self._set.count < min(plan.wanted, MOST_SAMPLES) and self._work - last_gain <= patience:
            before = self._set.count
            existing = np.concatenate([plan.kept, self._set.words()])
            begun = existing[len(existing) - len(existing) % self.size :]
            size = min(self.size, len(begun) + plan.wanted - before)
            for pool in self._pools(begun, size, width)[:_NARROWEST]:
                if self._take(pool[len(begun) :]) and (len(begun) or plan.wanted - self._set.count < size):
                    break
            if self._set.count > before:
                width, last_gain = max(_NARROWEST, width * 3 // 4), self._work
            else:
                width = min(_WIDEST, 2 * width)
            plan.report(f"choosing the {index_name(self.read)}s", self._set.count)
        return self._set.words()

    def _pools(self, begun: Matrix, size: int, width: int) -> Matrix:
        """Pools, by pool, index and position, in which each index passes and fits the set."""
        spec, total, pools = self.plan.spec, len(self.plan.kept) + self.plan.wanted, begun[None]
        directions = i5_directions(size, known_instrument(spec.instrument)) if self.read == I5 else (False,)
        can_light = _can_light(self.plan.constraints.bases, size, directions)
        # Those left over need no signal of their own, and two that have it lack a base.
        if size < min(self.size, total) or size == 1:
            can_light = np.ones_like(can_light)
        # Kept indexes leave too little choice to insist on the least used bases.
        firmness = _ALWAYS // 4 if len(begun) else _ALWAYS
        for to_come in reversed(range(size - len(begun))):
            # The last index of four has no choice, so the one before it needs the most tries.
            forced = pools.shape[1] % 4 == 3 and not len(begun)
            tries = len(pools) if forced else width // (1 if to_come < 2 else 8)
            pools = pools[np.arange(tries) % len(pools)]
            indexes = self._next_indexes(pools, can_light[to_come], firmness)
            rows = self._passing(indexes)
            pools = np.concatenate([pools[rows], indexes[rows, None]], axis=1)
            if not len(pools):
                return pools
        return np.asarray(pools[can_light[0, np.bitwise_or.reduce(1 << pools, axis=1)].all(axis=1)])

    def _next_indexes(self, pools: Matrix, can_light: Flags, firmness: int) -> Matrix:
        """One more index for each pool: at each position a base that allows signal, and is little used."""
        count, _, length = pools.shape
        bases = to_codes(self.plan.constraints.bases)
        used = np.bitwise_or.reduce(1 << pools, axis=1, initial=0)
        uses = (pools[..., None] == bases).sum(axis=1)
        cost = firmness * uses + self.size * _ALWAYS * ~can_light[used[..., None] | 1 << bases]
        self._draws += 1
        chance = noise(count, length * len(bases), self.plan.seed_for("kit", self.read, self._draws))
        return np.asarray(bases[(cost + chance.reshape(cost.shape)).argmin(axis=2)])

    def _passing(self, indexes: Matrix) -> Ints:
        rows, rejected = self._bare(indexes)

        def keep(rule: str, kept: Ints) -> Ints:
            rejected[rule] += len(rows) - len(kept)
            return rows[kept]

        rows = keep(DARK_START, np.flatnonzero(~_starts_dark(indexes[rows], self.read)))
        rows = keep(TOO_CLOSE, self._set.fitting(indexes[rows]))
        if self.plan.beside:
            rows = keep(TOO_CLOSE, np.flatnonzero(self._fits_beside(indexes[rows])))
        self._work += 200_000 + len(indexes) * (100 * self.plan.length + self.plan.fold_work)
        if self._in_primer:
            self._work += len(rows) * int(sum(rule.cost(self.plan.length) for rule in self._in_primer.rules))
            rows = keep(IN_PRIMER, self._in_primer(self._primer.inside(indexes[rows]))[0])
        self.tally += CandidateCounts(len(indexes), +rejected)
        return rows

    def _fits_beside(self, indexes: Matrix) -> Flags:
        """Whether each keeps the distance to the indexes of the other kit, in the cycles that both have."""
        fits = np.ones(len(indexes), bool)
        for _, others in self.plan.beside[self.read].by_length():
            shared = min(self.plan.length, others.shape[1])
            # An i5 that is read in reverse starts from its last base.
            for end in (slice(shared), slice(-shared, None)) if self.read == I5 else (slice(shared),):
                new = np.ascontiguousarray(indexes[:, end].T)
                for other in others[:, end, None]:
                    fits &= (new != other).sum(axis=0, dtype=np.uint8) >= self.plan.distance
                self._work += len(others) * (5000 + new.size // 4)
        return fits

    def _take(self, new: Matrix) -> bool:
        """Takes all of these indexes, or none."""
        plan = self.plan
        if len(self._set.fitting(new)) < len(new) or not self._spelled.isdisjoint(map(bytes, new)):
            return False
        existing = np.concatenate([plan.kept, self._set.words()])
        if plan.constraints.even and not self._is_even(np.concatenate([existing, new])):
            return False
        trial = GrowingSet(
            replace(plan, kept=existing[:0] if plan.only_distance else existing, wanted=len(new)),
            self._others,
        )
        trial.offer(new, trial.work + plan.budget)
        self._work += trial.work
        if trial.count == len(new):
            self._set.adopt(new)
        return trial.count == len(new)

    def _is_even(self, indexes: Matrix) -> bool:
        """Whether each position is in balance, and in a small kit also the indexes as a whole."""
        bases, length = self.plan.constraints.bases, self.plan.length
        letters = Words.from_matrix(indexes).letters()
        if any(imbalances(letters, bases, known_instrument(self.plan.spec.instrument))):
            return False
        # A few short indexes cannot come so near to even.
        if len(self.plan.kept) or len(bases) < len(BASES) or length < _SHORTEST_EVEN:
            return True
        percents = 100 * np.bincount(indexes.ravel(), minlength=len(BASES)) / indexes.size
        return bool(_PERCENTS[0] <= percents.min() and percents.max() <= _PERCENTS[1])
