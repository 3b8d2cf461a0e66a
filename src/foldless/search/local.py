"""Local search among all the words that pass, for short words and for the user's own candidates."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from foldless import _core
from foldless.search.algebraic.cosets import best_coset
from foldless.search.algebraic.linear import span
from foldless.search.growing import GrowingSet
from foldless.search.orbits import OrbitSearch
from foldless.search.plan import BUDGETS, SLICE, CandidateCounts, ChosenWords, SearchPlan
from foldless.search.symmetry import Group, random_group
from foldless.search.whole_space import passing_words
from foldless.sequences.arrays import Bytes, Ints, Matrix, Packed

_MOST_VISITS = 3_000_000
_MOST_FOR_SYMMETRY = 150_000
_VISIT_WORK = 5
_PROBATION, _ON_COURSE = 8, 0.85
"""A trial ends after an eighth of its work unless it has this share of its words."""
_TRIALS = 64
_FULL_EFFORT_FROM = 4000
"""Fewer candidates than this get less work."""
_SYMMETRIC, _COSET = "local search with a symmetry", "coset of an additive code, then local search"


@dataclass
class _Chain:
    plateau: _core.search.Plateau
    words_of: Callable[[Ints], Matrix]
    weight: int = 1

    def __len__(self) -> int:
        return self.plateau.best_size() * self.weight

    def words(self) -> Matrix:
        return self.words_of(self.plateau.best())


def can_list_neighbours(plan: SearchPlan) -> bool:
    short = plan.length <= _core.search.LONGEST_DENSE
    return short and _core.search.listing_size(plan.separation, _MOST_VISITS) < _MOST_VISITS


def can_search_whole_space(plan: SearchPlan) -> bool:
    """Whether ``search_listed`` applies. Orbits need no lists, but a trial is not worth their scan."""
    by_orbits = plan.metric == "hamming" and plan.length <= _core.search.LONGEST_DENSE
    return can_list_neighbours(plan) or (by_orbits and (not plan.trial or plan.budget >= BUDGETS["high"]))


def can_fill_in_time(plan: SearchPlan, sample: CandidateCounts) -> bool:
    """Whether a trial could place its words, one list of neighbours each, before ``_run`` gives it up."""
    passing = len(plan.constraints.bases) ** plan.length * sample.passed // sample.examined
    placing = (
        _ON_COURSE * plan.wanted * _VISIT_WORK * _core.search.listing_size(plan.separation, _MOST_VISITS)
    )
    return passing < 2 * _MOST_FOR_SYMMETRY or placing < plan.budget // 4 // _PROBATION + 2 * SLICE


def most_compared(plan: SearchPlan) -> int:
    """How many candidates a search that compares pairs can take."""
    return 40_000 if plan.metric == "hamming" else 100_000 // plan.length


def _run(plan: SearchPlan, chains: list[_Chain], work: int) -> _Chain:
    """Gives each chain this much work, and returns the best."""
    goal = min(plan.wanted, plan.most_words)
    for done in range(0, work, SLICE):
        part = min(SLICE, work - done)
        list(plan.threads.map(lambda chain: chain.plateau.run(part, -(-goal // chain.weight)), chains))  # noqa: B023
        plan.report("improving", best := max(map(len, chains)))
        if best >= goal or (plan.trial and _PROBATION * done >= work and best < _ON_COURSE * goal):
            break
    return max(chains, key=len)


def _scaled_budget(plan: SearchPlan, candidates: int) -> int:
    return max(SLICE // 10, plan.budget * min(candidates, _FULL_EFFORT_FROM) ** 2 // _FULL_EFFORT_FROM**2)


def search_compared(plan: SearchPlan, pool: Matrix, start: int) -> Matrix:
    """The best subset of a pool whose first ``start`` rows fit together."""
    seeds = (plan.seed_for("compared", i) for i in range(2))
    plateaus = (_core.search.compared_plateau(plan.separation, pool, np.arange(start), s) for s in seeds)
    chains = [_Chain(plateau, lambda rows: pool[rows]) for plateau in plateaus]
    return _run(plan, chains, _scaled_budget(plan, len(pool)) // 5).words()[: plan.wanted]


def search_listed(plan: SearchPlan) -> ChosenWords:
    growing, tally, parts = GrowingSet(plan), CandidateCounts(), []
    for words, part in passing_words(plan):
        parts.append(_core.search.pack(words[growing.fitting(words)] if len(plan.kept) else words))
        tally += part
        plan.progress(
            "screening", tally.examined, 4**plan.length if plan.candidates is None else len(plan.candidates)
        )
    packed = np.concatenate(parts) if plan.candidates is None else np.unique(np.concatenate(parts))
    del parts, growing
    starts, polishing = _starts(plan, packed, _scaled_budget(plan, len(packed)))
    starts = dict(sorted(starts.items(), key=lambda start: -len(start[1]))[:2])
    method, best = next(iter(starts.items()))
    words = _core.search.unpack(best, plan.length)
    if can_list_neighbours(plan) and (len(best) < plan.wanted or method != _SYMMETRIC):
        chains = {
            name: _listed_chain(plan, packed, Group(plan.length), start, name)
            for name, start in starts.items()
        }
        if len(polished := _run(plan, list(chains.values()), polishing)) >= len(best):
            method = next(name for name, chain in chains.items() if chain is polished)
            words = polished.words()
    return ChosenWords(plan.in_random_order(words)[: plan.wanted], method, tally, exhaustive=True)


def _starts(plan: SearchPlan, packed: Packed, budget: int) -> tuple[dict[str, Packed], int]:
    """Sets to start from, by the name of their method, and the work that is left for each."""
    starts = {"local search": packed[:0]}
    if not len(packed):
        return starts, 0
    if plan.metric != "hamming":
        if len(packed) > _MOST_FOR_SYMMETRY:
            return starts, budget // 4
        return starts | {_SYMMETRIC: _symmetric_words(plan, packed, budget // 4)}, budget // 12
    valid = np.zeros(4**plan.length, bool)
    valid[packed] = True
    passing, goal = np.packbits(valid, bitorder="little"), min(plan.wanted, plan.most_words)
    del valid
    # A short search comes first. It often meets the count, and shows whether a long one can beat a coset.
    orbits = OrbitSearch(plan, packed, passing)
    starts[_SYMMETRIC] = orbits.run(budget // _PROBATION)
    if len(starts[_SYMMETRIC]) >= goal:
        return starts, 0
    # A coset far behind, as among sparse candidates, is a worse start than the lexicographic set.
    if len(coset := _coset_words(plan, passing, budget // 7)) > _ON_COURSE * len(starts[_SYMMETRIC]):
        starts[_COSET] = coset
    if len(coset) < goal and len(starts[_SYMMETRIC]) >= _ON_COURSE * (goal if plan.trial else len(coset)):
        starts[_SYMMETRIC] = orbits.run(budget * 3 // 4)
    return starts, budget // (4 if len(coset) > len(starts[_SYMMETRIC]) else 12)


def _coset_words(plan: SearchPlan, passing: Bytes, work: int) -> Packed:
    """The words of the best coset that pass; under --rc, one strand of each."""
    if (coset := best_coset(plan, work, passing)) is None:
        return np.empty(0, np.uint64)
    words = span(coset.generators) ^ np.uint64(coset.offset)
    words = np.sort(words[passing[words // 8] >> words % 8 & 1 == 1])
    if not plan.constraints.complements:
        return words
    others = _core.search.pack(_core.search.unpack(words, plan.length)[:, ::-1] ^ np.uint8(1))
    return np.asarray(words[(words > others) | ~np.isin(others, words)])


def _listed_chain(plan: SearchPlan, leaders: Packed, group: Group, start: Packed, purpose: object) -> _Chain:
    tables, rows = group.tables().ravel(), np.searchsorted(leaders, start)
    plateau = _core.search.listed_plateau(plan.separation, leaders, tables, rows, plan.seed_for(purpose))
    return _Chain(
        plateau, lambda rows: _core.search.unpack(group.orbits(leaders[rows]), plan.length), group.order
    )


def _symmetric_words(plan: SearchPlan, packed: Packed, work: int) -> Packed:
    """Tries many groups briefly, then gives the better half of them twice as long, again and again."""
    rng = Random(plan.seed_for("groups"))
    trials = min(_TRIALS, work // (2000 * len(packed)) + 4)
    chains: list[_Chain] = []
    for group in dict.fromkeys(random_group(plan, rng) for _ in range(6 * trials)):
        if group.changes and len(chains) < trials:
            leaders = group.leaders(packed)
            if 2 * len(leaders) * group.order >= len(packed):
                chains.append(_listed_chain(plan, leaders, group, leaders[:0], group))
    if not chains:
        return packed[:0]
    rounds = max(1, (len(chains) - 1).bit_length())
    for _ in range(rounds):
        best = _run(plan, chains, 2 * work // rounds // len(chains))
        chains = sorted(chains, key=len, reverse=True)[: (len(chains) + 1) // 2]
    return _core.search.pack(best.words())
