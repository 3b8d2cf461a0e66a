"""The present choice of bases, with every fault and every unmeant duplex that follows from it."""

import math
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np

from foldless.execution import Executor
from foldless.rules.single.binding_window import binding_energies
from foldless.sequences.arrays import Bytes, Ints, Matrix
from foldless.sequences.layout import Rows
from foldless.sequences.words import NOT_A_BASE, Words
from foldless.systems.crowding import Crowding
from foldless.systems.problem import Problem, Site, as_words, row_faults
from foldless.thermo.duplex import Labels, cross_energies
from foldless.thermo.unmeant import Energies, all_duplexes

SPAN = 200
"""A duplex that is this much weaker than the worst costs nothing."""
_LEVEL_STEP = 50
_FLANKING = 150  # what the neighbours of a fault among fixed bases may add to it


@cache
def _penalty_table(scale: int) -> Ints:
    """By how far a duplex is below those that cost nothing. It grows e times for each ``scale``."""
    return np.array([round(100 * math.expm1(min(depth / scale, 20))) + depth for depth in range(4000)])


def _spelling(word: Bytes) -> bytes:
    """The same for a domain and its complement."""
    return min(word.tobytes(), (word[::-1] ^ 1).tobytes())


class Sites(NamedTuple):
    """Where one domain occurs."""

    in_domains: Site
    in_sides: list[Site]


class State:
    """Lists have an entry for each of ``problem.sides``. The partners of one are the strands of the other."""

    def __init__(self, problem: Problem, bases: Bytes, executor: Executor) -> None:
        self.problem, self.bases, self._executor = problem, bases, executor
        layout = problem.layout
        self.strands_of, self.domains_of = problem.holders(layout.strands), problem.holders(layout.domains)
        self.partners = [layout.strands.take(side.partners) for side in problem.sides]
        self.spelled = [rows.spelled(bases) for rows in self.partners]
        self.crowding = [Crowding(problem.conditions, problem.kmers, words) for words in self.spelled]
        self.place = np.full((len(problem.sides), len(layout.strands)), -1)
        """For each side and strand, its place among the side's strands, or -1."""
        for place, side in zip(self.place, problem.sides, strict=True):
            place[side.strands] = np.arange(len(side.strands))
        self._sites: dict[int, Sites] = {}

        own, codes = self.partners[-1], self.spelled[-1].data[None]
        self.strand_faults, self.tolerated = np.zeros((2, len(layout.strands)), np.int64)
        self.strand_faults[problem.side.strands] = problem.strand_faults(own, codes)[0]
        if not (is_open := layout.open[own.labels >> 1]).all():
            floors = problem.strand_faults(own, np.where(is_open, np.uint8(NOT_A_BASE), codes))[0]
            self.tolerated[problem.side.strands] = np.where(floors > 0, floors + _FLANKING, 0)

        self._spellings = {domain: _spelling(self.word(domain)) for domain in problem.distinct_domains}
        self._uses = Counter(self._spellings.values())
        self._rivals = Counter(map(len, self._spellings.values()))

        self.energies = np.zeros((len(own), len(self.partners[0])), np.int32)
        """Of the first side's strands with its partners."""
        self.below: int | None = None
        """Weaker duplexes read 0. It is ``None`` until they are first measured."""
        self.scale = 100
        self.is_sparse = False
        """Whether so few duplexes count that it pays to rule the others out by their bound."""
        self._allowance: Energies | None = None

    def site(self, domain: int, strands: Ints) -> Site:
        return Site.of(self.problem.layout.strands, strands, self.problem.layout.domains[domain])

    def sites(self, domain: int) -> Sites:
        if domain not in self._sites:
            domains, strands = self.problem.layout.domains, self.strands_of[domain]
            self._sites[domain] = Sites(
                Site.of(domains, self.domains_of[domain], domains[domain]),
                [self.site(domain, strands[place[strands] >= 0]) for place in self.place],
            )
        return self._sites[domain]

    def word(self, domain: int) -> Bytes:
        labels = self.problem.layout.domains[domain]
        return np.asarray(self.bases[labels >> 1] ^ (labels & 1), np.uint8)

    def with_word(self, domain: int, word: Bytes) -> Bytes:
        labels, bases = self.problem.layout.domains[domain], self.bases.copy()
        bases[labels >> 1] = word ^ (labels & 1)
        return bases

    def domain_faults(self, domain: int, candidates: Matrix) -> Ints:
        """Under the rules on domains, their windows, and the wish that they all differ."""
        problem, site = self.problem, self.sites(domain).in_domains
        variants = site.variants(self.bases, candidates)
        faults = row_faults(problem.domain_rules, site.rows, variants).sum(axis=1)
        if problem.windows is not None:
            energies = binding_energies(as_words(site.rows, variants), problem.conditions)
            energies = energies.reshape(len(candidates), -1)
            faults += abs(energies - energies.clip(*problem.windows[site.numbers].T)).sum(axis=1)
        choices = np.bitwise_count(problem.layout.sets(problem.layout.domains[domain]))
        if math.prod(choices.tolist()) >= self._rivals[len(choices)]:
            own = self._spellings[domain]
            faults += [100 * (self._uses[one] - (one == own)) for one in map(_spelling, candidates)]
        return np.asarray(faults)

    def change(self, domain: int, word: Bytes, faults: Ints, duplexes: list[Energies]) -> None:
        """Takes the faults and the duplexes that the domain's strands have with that word."""
        sites, before = self.sites(domain).in_sides, self.bases
        self.bases = self.with_word(domain, word)
        for other in self._spellings.keys() & self.domains_of[domain].tolist():
            self._uses[self._spellings[other]] -= 1
            self._spellings[other] = _spelling(self.word(other))
            self._uses[self._spellings[other]] += 1
        self.strand_faults[sites[0].numbers] = faults
        for side, site in enumerate(reversed(sites)):
            self.crowding[side].add(site.rows.spelled(before), -1)
            self.crowding[side].add(site.rows.spelled(self.bases), 1)
            self.spelled[side] = self.respelled(side, site, word)
        for side, energies in enumerate(duplexes):
            places = self.place[side, sites[side].numbers]
            self.energies_of(side)[places] = energies
            if len(sites) == 1:
                self.energies[:, places] = energies.T

    def respelled(self, side: int, site: Site, word: Bytes) -> Words:
        """The partners of a side, with a new word at this site among them."""
        words = self.spelled[side]
        starts = words.offsets[self.place[-1 - side, site.numbers]] - site.rows.offsets[:-1]
        data = words.data.copy()
        data[starts[site.rows.owners[site.places]] + site.places] = word[site.columns] ^ site.flips
        return Words(data, words.offsets)

    def energies_of(self, side: int) -> Energies:
        return self.energies.T if side else self.energies

    def duplexes(
        self,
        side: int,
        words: tuple[Words, Words],
        labels: Labels,
        at: tuple[Ints, Ints],
        estimate: bool = False,
    ) -> Energies:
        """As ``energies_of`` this side would hold them ``at`` these rows and columns."""
        below = self.below if self.is_sparse else None
        energies = cross_energies(*words, self.problem.conditions, below, True, labels, estimate)
        if self._allowance is not None:
            energies = energies + (self._allowance.T if side else self._allowance)[np.ix_(*at)]
        return np.where(energies < (self.below or 0), energies, 0)

    def penalties(self, energies: Energies) -> Ints:
        return np.asarray(_penalty_table(self.scale).take((self.below or 0) - energies, mode="clip"))

    def measure(self) -> int:
        """Measures all duplexes anew if the worst has come near those that read 0. Returns the work."""
        if self.below is not None and self._level() <= self.below:
            return 0
        self.energies = self._all(self.partners[-1], self.partners[0])
        if self.below is None:
            self._allow_for_fixed_bases()
        if self._allowance is not None:
            self.energies += self._allowance
        self.below = self._level()
        self.energies[self.energies >= self.below] = 0
        self.is_sparse = int(np.count_nonzero(self.energies)) < self.energies.size // 8
        return len(self.partners[0].labels) * len(self.partners[-1].labels)

    def _level(self) -> int:
        worst = int(self.energies.min()) or self.below or 0
        return min(0, worst // _LEVEL_STEP * _LEVEL_STEP + SPAN)

    def _all(self, first: Rows, second: Rows) -> Energies:
        return all_duplexes(first, second, self.bases, self.problem.conditions, self._executor, True)

    def _allow_for_fixed_bases(self) -> None:
        """A duplex that fixed bases make too strong is shifted to where it no longer draws the search."""
        is_open = self.problem.layout.open
        if any(is_open[rows.labels >> 1].all() for rows in self.partners):
            return
        # A negative label is always held. As an index from the end, it still spells the same base.
        shifts = [2 * len(is_open) * is_open[rows.labels >> 1].astype(np.int32) for rows in self.partners]
        fixed = [Rows(rows.labels - by, rows.offsets) for rows, by in zip(self.partners, shifts, strict=True)]
        floors, goal = self._all(fixed[-1], fixed[0]), self.problem.limit
        if goal is None:
            goal = int(np.quantile(self.energies, 0.25, method="lower"))
        self._allowance = np.where(floors < goal, goal - floors + _FLANKING, 0).astype(np.int32)
