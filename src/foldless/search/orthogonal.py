"""Designs sets under the rules on dimers, from candidates that block few others.

Two words bind mostly through a short k-mer that they share, and the more so the more stable it is. So
the set's k-mers are counted, each weighted by its stability, and a candidate is changed until its own are
weak or little used. That only chooses whom to try: the duplex kernel judges every pair.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from foldless import _core
from foldless.rules.rule import PairRule
from foldless.rules.screen import Screen
from foldless.search.greedy import draw_words, take_in_order
from foldless.search.growing import GrowingSet
from foldless.search.plan import UNLIMITED, ChosenWords, SearchPlan
from foldless.search.sources import uniform
from foldless.search.whole_space import passing_words
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.words import BASES, reverse_complement_rows
from foldless.thermo.parameters import PAIRS, parameters

_BUDGETS = 5
"""Every pair costs three duplexes, so this search may take several times the work of the others."""
_KMER_SIZES = (5, 7, 9)
# A k-mer weighs e times more for each 0.9 kcal/mol, and an average stack counts as this much under any
# conditions, which makes up for the fourfold rarity of a longer k-mer. The sets barely depend on either.
_WEIGHT_SLOPE, _STACK = 0.011, 130
_SEEDS = 30_000
_WEAKEST_SHARE = 0.02
_TASKS, _CANDIDATES_A_TASK = 4, 256
_STEPS, _CHANGES_A_STEP = 24, 8
_CHANGE_WORK = 25  # for each base
_LEAST_GAIN = 1.02  # for twice the work


def orthogonal_words(plan: SearchPlan) -> ChosenWords:
    """Plain greedy choice where that gives the count, since it favours no sequences; else a careful one."""
    by_energy, has_count = plan.constraints.weak_kmers_help, plan.wanted != UNLIMITED
    room = min(rule.most_judged(plan.length) for rule in plan.binding_rules) - len(plan.kept)
    capped = replace(plan, wanted=int(min(plan.wanted, max(0, room))))
    if plan.candidates is not None:
        plain = take_in_order(capped)
    else:
        plain = draw_words(replace(plan, budget=plan.budget // 10) if by_energy else plan)
    if (
        not by_energy
        or len(plain) >= capped.wanted
        or (plain.exhaustive and len(plain) == plain.tally.passed)
    ):
        return plain
    search = _Search(capped, has_count)
    words = search.from_seeds() if plan.candidates is None else search.from_candidates()
    if len(words) <= len(plain):
        return plain
    return replace(plain, words=words, method="greedy choice of sequences that block few others")


class _Crowding:
    """How much a word would be in the way of the set's words, and of those to come."""

    def __init__(self, plan: SearchPlan) -> None:
        stack = parameters(plan.spec.conditions).stack
        pairs = np.array([PAIRS.index(base + BASES[code ^ 1]) for code, base in enumerate(BASES)])
        self._stacks = stack[pairs[:, None], pairs ^ 1].ravel()
        self._weights, self._costs = {}, {}
        for size in {min(size, plan.length) for size in _KMER_SIZES}:
            kmers = np.indices((4,) * size, np.uint8).reshape(size, -1).T.copy()
            energies, which = np.unique(self.energies(kmers), return_inverse=True)
            # Whole numbers, so that every machine makes the same choices.
            relative = (energies - (size - 1) * (self._stacks.mean() + _STACK)).tolist()
            weights = np.array([round(1e5 * math.exp(-_WEIGHT_SLOPE * energy)) for energy in relative])
            self._weights[size] = weights[which]
            # As if 200 random words were there already.
            self._costs[size] = self._weights[size] * 400 * plan.length // 4**size
        self.add(plan.kept)

    def energies(self, words: Matrix) -> Ints:
        """The stacks of each word with its complement."""
        return _core.duplex.kmer_sums(words, 2, self._stacks)

    def add(self, words: Matrix) -> None:
        # A shared k-mer lets each word bind the other's complement; a complementary one, the word itself.
        for strands, ways in ((words, 2), (reverse_complement_rows(words), 1)):
            for size, costs in self._costs.items():
                kmers = sliding_window_view(strands, size, axis=1) @ 4 ** np.arange(size)[::-1]
                np.add.at(costs, kmers, ways * self._weights[size][kmers])

    def __call__(self, words: Matrix) -> Ints:
        return np.asarray(sum(_core.duplex.kmer_sums(words, *table) for table in self._costs.items()))


class _Search:
    def __init__(self, plan: SearchPlan, has_count: bool) -> None:
        self._plan, self._has_count = plan, has_count
        self._set, self._crowding, self._screen = GrowingSet(plan), _Crowding(plan), Screen(plan.spec)
        self._own_work = -self._set.work
        self._limit = plan.budget * (1 if plan.trial else _BUDGETS)
        self._history = [(0, 0)]  # work and words after each round

    def from_seeds(self) -> Matrix:
        plan = self._plan
        alone = plan.spec.keeping(lambda rule: not isinstance(rule, PairRule))
        seeds = draw_words(
            replace(plan, spec=alone, wanted=_SEEDS, budget=plan.budget // 20, even=True, trial=False)
        ).words
        if not len(seeds):
            return seeds
        # Weak words block few others, but would narrow the margin.
        energies = self._crowding.energies(seeds)
        weakest = int(np.quantile(energies, 1 - _WEAKEST_SHARE, method="higher"))
        improve = partial(self._improved, seeds[energies <= weakest], weakest)
        while self._goes_on():
            tasks = [plan.seed_for("orthogonal", len(self._history), task) for task in range(_TASKS)]
            parts, works = zip(*plan.threads.map(improve, tasks), strict=True)
            self._own_work += sum(works)
            words = np.concatenate(parts)
            self._offer(words[np.argsort(self._crowding(words), kind="stable")])
        return self._set.words()

    def from_candidates(self) -> Matrix:
        waiting = np.concatenate([words for words, _ in passing_words(self._plan)])
        while len(waiting) and self._goes_on():
            parts = np.array_split(waiting, 1 + len(waiting) // 4096)
            order = np.argsort(
                np.concatenate(list(self._plan.threads.map(self._crowding, parts))), kind="stable"
            )
            self._own_work += waiting.size * _CHANGE_WORK
            offered, waiting = np.split(waiting[order], [max(16, len(waiting) // 50)])
            self._offer(offered)
        return self._set.words()

    def _improved(self, seeds: Matrix, weakest: int, seed: int) -> tuple[Matrix, int]:
        """Random seeds after some steps downhill that keep the single-word rules; and the work done."""
        plan, tries = self._plan, _CANDIDATES_A_TASK * _CHANGES_A_STEP
        numbers = _core.search.random_numbers(seed, (_STEPS + 1) * tries).reshape(-1, tries)
        words = seeds[numbers[-1, :_CANDIDATES_A_TASK] % len(seeds)]
        costs, each, screened = self._crowding(words), np.arange(tries), 0
        bases = uniform(replace(plan, length=2), _STEPS * tries, seed ^ 1).reshape(_STEPS, tries, 2)
        for places, new in zip((numbers[:-1] % (plan.length - 1)).astype(np.int64), bases, strict=True):
            changed = words.repeat(_CHANGES_A_STEP, axis=0)
            changed[each, places], changed[each, places + 1] = new.T
            changed_costs = self._crowding(changed)
            rows = np.flatnonzero(changed_costs < costs.repeat(_CHANGES_A_STEP))
            rows = rows[self._crowding.energies(changed[rows]) <= weakest]
            screened += len(rows)
            rows = rows[self._screen(changed[rows])[0]]
            rows = rows[np.argsort(changed_costs[rows], kind="stable")]
            owners, best = np.unique(rows // _CHANGES_A_STEP, return_index=True)
            words[owners], costs[owners] = changed[rows[best]], changed_costs[rows[best]]
        return words, _STEPS * tries * plan.length * _CHANGE_WORK + screened * plan.fold_work

    def _offer(self, words: Matrix) -> None:
        before = self._set.count
        # Candidates made together favour the same k-mers, so a round adds only a share to the set.
        for start in range(0, len(words), 256):
            if self._set.count - before < 32 + before // 16:
                self._set.offer(words[start : start + 256], UNLIMITED)
        self._crowding.add(self._set.words()[before:])
        self._history.append((self._own_work + self._set.work, self._set.count))
        if self._has_count:
            self._plan.report("choosing", self._set.count)
        else:
            self._plan.progress("choosing", min(100, 100 * self._history[-1][0] // self._limit), 100)

    def _goes_on(self) -> bool:
        work, count = self._history[-1]
        at_half = max(count for earlier, count in self._history if 2 * earlier <= work)
        is_full = work > self._plan.budget // 8 and count <= _LEAST_GAIN * at_half
        # A count that is asked for earns what it costs to check, so that large ones are reached.
        earned = count * (count + len(self._plan.kept)) * self._set.pair_work if self._has_count else 0
        return count < self._plan.wanted and work < self._limit + earned and not is_full
