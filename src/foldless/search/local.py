"""Local search among all the words that pass, for short words and for the user's own candidates."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

import numpy as np

from foldless import _core
from foldless.arrays import Ints, Matrix, Packed
from foldless.search.bounds import most_words
from foldless.search.cosets import best_coset
from foldless.search.growing import GrowingSet
from foldless.search.job import SLICE, Found, Job, Tally, shuffled
from foldless.search.linear import span
from foldless.search.symmetry import Group, random_group
from foldless.search.whole_space import passing_words

LONGEST_LISTED = _core.search.LONGEST_DENSE
_MOST_VISITS = 3_000_000
_MOST_FOR_SYMMETRY = 150_000
_TRIALS = 64
_FULL_EFFORT_FROM = 4000
"""Fewer candidates than this get less work."""


@dataclass
class _Chain:
    plateau: _core.search.Plateau
    words_of: Callable[[Ints], Matrix]
    weight: int = 1

    def __len__(self) -> int:
        return self.plateau.best_size() * self.weight

    def words(self) -> Matrix:
        return self.words_of(self.plateau.best())


def can_list_neighbours(job: Job) -> bool:
    return (
        job.length <= LONGEST_LISTED
        and _core.search.listing_size(job.separation, _MOST_VISITS) < _MOST_VISITS
    )


def most_compared(job: Job) -> int:
    """How many candidates a search that compares pairs can take."""
    return 40_000 if job.metric == "hamming" else 100_000 // job.length


def _run(job: Job, chains: list[_Chain], work: int) -> _Chain:
    """Gives each chain this much work, and returns the best."""
    goal = min(job.wanted, most_words(job))
    for done in range(0, work, SLICE):
        part = min(SLICE, work - done)
        list(job.threads.map(lambda chain: chain.plateau.run(part, -(-goal // chain.weight)), chains))  # noqa: B023
        job.report("improving", best := max(map(len, chains)))
        if best >= goal or (job.trial and 8 * done >= work and best < 0.85 * goal):
            break
    return max(chains, key=len)


def _scaled_budget(job: Job, candidates: int) -> int:
    return max(SLICE // 10, job.budget * min(candidates, _FULL_EFFORT_FROM) ** 2 // _FULL_EFFORT_FROM**2)


def _in_random_order(job: Job, words: Matrix) -> Matrix:
    return words[shuffled(len(words), job.seed_for("order"))[: job.wanted]]


def search_compared(job: Job, pool: Matrix, start: int) -> Matrix:
    """The best subset of a pool whose first ``start`` rows fit together."""
    chains = [
        _Chain(
            _core.search.compared_plateau(
                job.separation, pool, np.arange(start), job.seed_for("compared", i)
            ),
            lambda rows: pool[rows],
        )
        for i in range(2)
    ]
    return _run(job, chains, _scaled_budget(job, len(pool)) // 5).words()[: job.wanted]


def search_listed(job: Job) -> Found:
    growing, tally, parts = GrowingSet(job), Tally(), []
    for words, part in passing_words(job):
        parts.append(_core.search.pack(words[growing.fitting(words)] if len(job.kept) else words))
        tally += part
        job.progress(
            "screening", tally.examined, 4**job.length if job.candidates is None else len(job.candidates)
        )
    packed = np.concatenate(parts) if job.candidates is None else np.unique(np.concatenate(parts))
    del parts, growing
    budget = _scaled_budget(job, len(packed))
    starts = {"local search": packed[:0]}
    if len(coset := _coset_words(job, packed, budget // 7)):
        starts["coset of an additive code, then local search"] = coset
    if 0 < len(packed) <= _MOST_FOR_SYMMETRY and len(coset) < job.wanted:
        starts["local search with a symmetry"] = _symmetric_words(job, packed, budget // 4)
        budget //= 3
    starts = dict(sorted(starts.items(), key=lambda start: -len(start[1]))[:2])
    chains = {
        name: _listed_chain(job, packed, Group(job.length), start, name) for name, start in starts.items()
    }
    best = _run(job, list(chains.values()), budget // 4)
    method = next(name for name, chain in chains.items() if chain is best)
    return Found(_in_random_order(job, best.words()), method, tally, exhaustive=True)


def _listed_chain(job: Job, leaders: Packed, group: Group, start: Packed, purpose: object) -> _Chain:
    plateau = _core.search.listed_plateau(
        job.separation,
        leaders,
        group.tables().ravel(),
        np.searchsorted(leaders, start),
        job.seed_for(purpose),
    )
    return _Chain(
        plateau, lambda rows: _core.search.unpack(group.orbits(leaders[rows]), job.length), group.order
    )


def _coset_words(job: Job, packed: Packed, work: int) -> Packed:
    valid = np.zeros(4**job.length, bool)
    valid[packed] = True
    if (coset := best_coset(job, work, np.packbits(valid, bitorder="little"))) is None:
        return packed[:0]
    words = span(coset.generators) ^ np.uint64(coset.offset)
    return np.sort(words[valid[words]])


def _symmetric_words(job: Job, packed: Packed, work: int) -> Packed:
    """Tries many groups briefly, then gives the better half of them twice as long, again and again."""
    rng = Random(job.seed_for("groups"))
    trials = min(_TRIALS, work // (2000 * len(packed)) + 4)
    chains: list[_Chain] = []
    for group in dict.fromkeys(random_group(job, rng) for _ in range(6 * trials)):
        if group.changes and len(chains) < trials:
            leaders = group.leaders(packed)
            if 2 * len(leaders) * group.order >= len(packed):
                chains.append(_listed_chain(job, leaders, group, leaders[:0], group))
    if not chains:
        return packed[:0]
    rounds = max(1, (len(chains) - 1).bit_length())
    for _ in range(rounds):
        best = _run(job, chains, 2 * work // rounds // len(chains))
        chains = sorted(chains, key=len, reverse=True)[: (len(chains) + 1) // 2]
    return _core.search.pack(best.words())
