"""Finds a better word for one domain. Each test is dearer than the last, and sees fewer candidates."""

from dataclasses import dataclass, field

import numpy as np

from foldless import _core
from foldless.rules.single.binding_window import binding_energies
from foldless.sequences.arrays import Bytes, Ints, Matrix
from foldless.sequences.words import Words
from foldless.systems.chance import random_bases, random_ints
from foldless.systems.crowding import stacks
from foldless.systems.problem import Site, as_words
from foldless.systems.state import State
from foldless.thermo.unmeant import Energies

PROPOSED, SHORTLISTED, SCREENED, FINALISTS, TRIED = 768, 48, 32, 8, 2
"""The candidates that are drawn, judged by the rules, set against the ``CRITICAL`` partners, estimated
against all partners, and computed exactly."""
CRITICAL = 48
SAMPLED = 12
"""The most strands on which the shortlist is judged."""
CHANGES = (1, 2, 2, 2, 2, 3, 3, 4, 1000)
"""About how many bases the candidates differ in from the present word."""
CROWDING = 3
"""The weight of the k-mers beside the critical duplexes."""
ESTIMATED_CELLS = 30_000_000
_MOVE_WORK, _CALL_WORK = 2_500_000, 80_000


@dataclass
class Move:
    """A step for one domain, which reads the state and does not change it.

    Row 0 of every matrix of candidates is the present word.
    """

    state: State
    domain: int
    seed: int
    slack: int
    """How much the duplexes may get worse, so that the search can leave a local minimum."""
    work: int = _MOVE_WORK
    word: Bytes | None = None
    """The result, if there is one."""
    duplexes: list[Energies] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._sites = self.state.sites(self.domain).in_sides

    def run(self) -> "Move":
        candidates, crowding = self._shortlist()
        faults = self._faults(self._sample(self._sites[0]), candidates).sum(axis=1)
        faults += self.state.domain_faults(self.domain, candidates)
        kept = np.append(0, 1 + np.flatnonzero(faults[1:] == faults.min()))[:SCREENED]
        candidates, scores = candidates[kept], crowding[kept] / max(1, crowding[0])
        if self.state.below is not None and len(kept) > 1:
            scores = self._critical_penalties(candidates) + CROWDING * self._penalty(self._present()) * scores
            if (room := min(FINALISTS, ESTIMATED_CELLS // max(1, self._cells()) - 1)) >= TRIED:
                candidates = candidates[np.append(0, 1 + np.argsort(scores[1:], kind="stable")[:room])]
                scores = self._estimated_penalties(candidates) / 1
        is_cure = faults.min() < faults[0]
        for row in 1 + np.argsort(scores[1:], kind="stable")[:TRIED]:
            if not is_cure and scores[row] >= scores[0] + self.slack:
                break
            is_sampled = len(self._sites[0].numbers) > SAMPLED
            if (gain := self.cured(candidates[row])[0] if is_sampled else int(is_cure)) >= 0:
                self.duplexes = self._exact_duplexes(candidates[row])
                if gain or self.is_better():
                    self.word = candidates[row]
                    break
        return self

    def cured(self, word: Bytes) -> tuple[int, Ints]:
        """By how much the faults would fall, and those of each of the domain's strands."""
        state, site = self.state, self._sites[0]
        before, after = state.domain_faults(self.domain, np.stack([state.word(self.domain), word]))
        faults = self._faults(site, word[None])[0]
        return int(before - after + state.strand_faults[site.numbers].sum() - faults.sum()), faults

    def is_better(self) -> bool:
        return self._penalty(self.duplexes) <= self._penalty(self._present()) + self.slack

    def refresh(self, word: Bytes, changed: Ints) -> None:
        """Computes again the duplexes in which these strands take part, as other moves have changed them."""
        state, bases = self.state, self.state.with_word(self.domain, word)
        for side, (site, energies) in enumerate(zip(self._sites, self.duplexes, strict=False)):
            places, partners = state.place[side, site.numbers], state.partners[side]
            own, stale = np.flatnonzero(np.isin(site.numbers, changed)), state.place[-1 - side, changed]
            for rows, columns in (np.arange(len(places)), stale[stale >= 0]), (own, np.arange(len(partners))):
                if len(rows) and len(columns):
                    first, second = site.rows.take(rows), partners.take(columns)
                    words, at = (first.spelled(bases), second.spelled(bases)), (places[rows], columns)
                    energies[np.ix_(rows, columns)] = state.duplexes(
                        side, words, (first.labels, second.labels), at
                    )

    def _present(self) -> list[Energies]:
        state = self.state
        return [state.energies_of(n)[state.place[n, site.numbers]] for n, site in enumerate(self._sites)]

    def _penalty(self, duplexes: list[Energies]) -> int:
        return sum(int(self.state.penalties(energies).sum()) for energies in duplexes)

    def _cells(self) -> int:
        """The pairs of bases between the domain's strands and all their partners."""
        sides = zip(self._sites, self.state.partners, strict=True)
        return sum(len(site.rows.labels) * len(partners.labels) for site, partners in sides)

    def _proposals(self) -> Matrix:
        layout, word = self.state.problem.layout, self.state.word(self.domain)
        labels = layout.domains[self.domain]
        numbers = random_ints(self.seed, PROPOSED, len(word))
        # Out of 1024, and a third more, since a change draws the same base again one time in four.
        chances = np.resize(CHANGES, PROPOSED)[:, None] * 1365 // np.count_nonzero(layout.open[labels >> 1])
        words = np.where(numbers >> 21 < chances, random_bases(layout.sets(labels), numbers), word)
        _, first, each = np.unique(labels >> 1, return_index=True, return_inverse=True)
        if len(first) < len(labels):  # some bases of the domain are tied to each other
            words = words[:, first[each]] ^ (labels ^ labels[first[each]]).astype(np.uint8)
        rows = np.unique(words @ random_ints("hash", len(word)), return_index=True)[1]
        return np.concatenate([word[None], words[rows[(words[rows] != word).any(axis=1)]]])

    def _shortlist(self) -> tuple[Matrix, Ints]:
        """The least crowded candidates that seem to be in the window, and their crowding."""
        state, words = self.state, self._proposals()
        if (windows := state.problem.windows) is not None:
            guesses = _core.duplex.kmer_sums(words, 2, stacks(state.problem.conditions))
            guesses += binding_energies(Words.from_matrix(words[:1]), state.problem.conditions) - guesses[0]
            misses = abs(guesses - guesses.clip(*windows[self.domain]))
            misses[0] = 0
            words = words[misses <= np.sort(misses)[:SHORTLISTED][-1]]
        crowding, reach = np.zeros(len(words), np.int64), max(state.problem.kmers) - 1
        for side, whole in enumerate(self._sites):
            site = self._sample(whole)
            near = np.zeros(len(site.rows.labels) + 2 * reach, bool)
            near[site.places[:, None] + np.arange(2 * reach + 1)] = True
            pieces = site.variants(state.bases, words).compress(near[reach:-reach], axis=1)
            costs = state.crowding[side].costs(pieces, self._sites[-1 - side].rows.spelled(state.bases))
            crowding += costs * len(whole.numbers) // max(1, len(site.numbers))
            self.work += 4 * pieces.size
        order = np.append(0, 1 + np.argsort(crowding[1:], kind="stable"))
        # The least crowded may all break one rule, so some moves look further down the list.
        if self.seed % 4 == 0 or state.strand_faults[self._sites[0].numbers].any():
            order = order[:: 1 + self.seed // 4 % (1 + len(order) // SHORTLISTED)]
        return words[order[:SHORTLISTED]], crowding[order[:SHORTLISTED]]

    def _sample(self, site: Site) -> Site:
        """Some of its strands, those with faults first."""
        if len(site.numbers) <= SAMPLED:
            return site
        keys = random_ints(self.seed, len(site.numbers)), -self.state.strand_faults[site.numbers]
        return self.state.site(self.domain, site.numbers[np.lexsort(keys)[:SAMPLED]])

    def _faults(self, site: Site, candidates: Matrix) -> Ints:
        self.work += len(candidates) * int((site.rows.lengths**2).sum())
        return self.state.problem.strand_faults(site.rows, site.variants(self.state.bases, candidates))

    def _critical_penalties(self, candidates: Matrix) -> Ints:
        """Estimated, and only for the partners that the domain's strands now bind most strongly."""
        state, present = self.state, self._present()
        counting = np.concatenate([energies[energies < 0] for energies in present])
        weakest = np.sort(counting)[:CRITICAL].max(initial=-(1 << 30))
        penalties = np.zeros(len(candidates), np.int64)
        for side, (site, energies) in enumerate(zip(self._sites, present, strict=True)):
            variants, critical = site.variants(state.bases, candidates), energies <= weakest
            rows = np.flatnonzero(critical.any(axis=1))
            for row in rows[np.argsort(energies[rows].min(axis=1), kind="stable")[:SAMPLED]]:
                columns = np.flatnonzero(critical[row])[:CRITICAL]
                partners = state.partners[side].take(columns)
                own = Words.from_matrix(variants[:, site.rows.offsets[row] : site.rows.offsets[row + 1]])
                labels = np.tile(site.rows[row], len(own)), partners.labels
                at = state.place[side, site.numbers[[row]]], columns
                found = state.duplexes(side, (own, partners.spelled(state.bases)), labels, at, estimate=True)
                penalties += state.penalties(found).sum(axis=1)
                self.work += _CALL_WORK + len(own.data) * len(partners.labels) // 4
        return penalties

    def _estimated_penalties(self, candidates: Matrix) -> Ints:
        state, penalties = self.state, np.zeros(len(candidates), np.int64)
        for side, site in enumerate(self._sites):
            words = as_words(site.rows, site.variants(state.bases, candidates)), state.spelled[side]
            at = np.tile(state.place[side, site.numbers], len(candidates)), np.arange(len(words[1]))
            labels = np.tile(site.rows.labels, len(candidates)), state.partners[side].labels
            found = state.duplexes(side, words, labels, at, estimate=True)
            penalties += state.penalties(found).reshape(len(candidates), -1).sum(axis=1)
        self.work += _CALL_WORK + len(candidates) * self._cells() // 4
        return penalties

    def _exact_duplexes(self, word: Bytes) -> list[Energies]:
        state, found = self.state, list[Energies]()
        if state.below is None:
            return found
        for side, site in enumerate(self._sites):
            own = as_words(site.rows, site.variants(state.bases, word[None]))
            partners = state.respelled(side, self._sites[-1 - side], word)
            at = state.place[side, site.numbers], np.arange(len(partners))
            labels = site.rows.labels, state.partners[side].labels
            found.append(state.duplexes(side, (own, partners), labels, at))
        self.work += _CALL_WORK + self._cells() * (1 if state.is_sparse else 3) // 3
        return found
