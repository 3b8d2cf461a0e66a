"""Draws candidates and keeps those that fit. It serves every length and rule."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from foldless.rules.screen import Screen
from foldless.search.growing import GrowingSet
from foldless.search.plan import BUDGETS, SLICE, UNLIMITED, CandidateCounts, ChosenWords, SearchPlan
from foldless.search.sources import Source, offspring, shaped_sources, uniform
from foldless.search.whole_space import passing_words
from foldless.sequences.arrays import Matrix

MOST_WORDS = 10_000_000
"""The most words that a search holds in memory."""
CROWDED = 100
"""A set is nearly full once it has turned away this many passing words for each that it holds."""
NEARLY = 0.8
"""From this share of the count on, local search may find the rest."""
_MOST_UNASKED = 2_000_000
_FIRST_ROUND = 1024
_TASKS_A_ROUND = 8
_RARELY = 10


@dataclass
class _RatedSource:
    """A source, and how well it has done lately."""

    name: str
    draw: Source | None
    """``None`` for the offspring of the set, which change with it."""
    tally: CandidateCounts = field(default_factory=CandidateCounts)
    taken: int = 0
    recent_words: float = 0
    recent_work: float = 0

    @property
    def work_a_word(self) -> float:
        return self.recent_work / (self.recent_words + 0.2)


class _GreedySearch:
    def __init__(self, plan: SearchPlan, start: ChosenWords | None) -> None:
        self.plan = plan
        self.set = GrowingSet(plan)
        if start:
            self.set.adopt(start.words)
        self.sources = [_RatedSource("random sequences", partial(uniform, plan))]
        self._unopened = self._biased_sources()
        self._screen = Screen(plan.spec)
        self._draw_work = 25 * plan.length
        self._screen_work = -self.set.work  # what it costs to hold the given words is not the search's
        self._rounds = 0

    def _biased_sources(self) -> Iterator[_RatedSource]:
        yield from (_RatedSource(name, draw) for name, draw in shaped_sources(self.plan))
        yield _RatedSource("changed copies", None)

    @property
    def work(self) -> int:
        return self._screen_work + self.set.work

    @property
    def limit(self) -> int:
        """The work allowed. A given count earns more with each word, so that large counts are reached."""
        plan, taken = self.plan, sum(source.taken for source in self.sources)
        if plan.wanted == UNLIMITED:
            return plan.budget
        pairs = 2 * (taken + len(plan.kept)) * self.set.pair_work
        return plan.budget + taken * (10 * (plan.fold_work + self._draw_work) + pairs)

    def run(self) -> None:
        last_gain = 0
        most = _MOST_UNASKED if self.plan.wanted == UNLIMITED else min(self.plan.wanted, MOST_WORDS)
        while self.set.count < most and self.work < min(self.limit, 2 * last_gain + self.plan.budget // 8):
            if self._draw_round(self._next_source()):
                last_gain = self.work
            self.plan.report("drawing", self.set.count)
            if self.plan.trial and self._is_hopeless():
                return

    def _is_hopeless(self) -> bool:
        """Whether the count is out of reach at the present rate, which only falls as the set grows."""
        plan, count = self.plan, self.set.count
        if self.work <= plan.budget // 32:
            return False
        needed = min(source.work_a_word for source in self.sources if source.recent_work) * (
            plan.wanted - count
        )
        offers = sum(source.tally.passed for source in self.sources) / max(1, count)
        if offers > CROWDED:
            # Each word takes a share of the room left, so the offers for one grow at least exponentially.
            growth = NEARLY * (plan.wanted + len(plan.kept)) / max(1, count + len(plan.kept))
            needed *= offers ** min(max(growth - 1, 0), 10)
        return needed > 10 * self.limit

    def _next_source(self) -> _RatedSource:
        """The most even source that will finish soon enough, or else the most productive."""
        missing = self.plan.wanted - self.set.count
        patience = self.limit if self.plan.even else min(self.limit, BUDGETS["quick"])
        sources = [source for source in self.sources if source.draw or self.set.count]
        for source in sources:
            has_no_yield = not source.taken and source.recent_work > self.plan.budget // 200
            if source.work_a_word * missing <= patience and not has_no_yield:
                return source
        first = self.sources[0].tally
        if first.passed * _RARELY < first.examined and (opened := next(self._unopened, None)):
            self.sources.append(opened)
            return self._next_source()
        return min(sources, key=lambda source: source.work_a_word)

    def _draw_round(self, source: _RatedSource) -> int:
        """One round. Its tasks do not depend on the number of threads."""
        count, work, is_pilot = self.set.count, self.work, not source.tally.examined
        largest = max(32, SLICE // 4 // (self.plan.fold_work + self._draw_work))
        size = min(max(_FIRST_ROUND, source.tally.examined), largest * _TASKS_A_ROUND)
        if is_pilot:
            size = min(size, largest)
        draw = source.draw or partial(offspring, self.plan, self.set.words())
        self._rounds += 1
        tasks = [
            (min(size, largest), self.plan.seed_for(self._rounds, i)) for i in range(max(1, size // largest))
        ]
        if self.plan.constraints.longest_shared is None:
            batches = self.plan.threads.map(lambda task: self._screened(draw(*task)), tasks)
        else:
            batches = (
                self._screened(self.set.steered(draw(min(n, _FIRST_ROUND), seed))) for n, seed in tasks
            )
        for words, tally in batches:
            source.tally += tally
            self._screen_work += tally.examined * self._draw_work + self.plan.costly_work(tally)
            self.set.offer(words, self.limit - self._screen_work)
        gained = self.set.count - count
        source.taken += gained
        # Forget only as fast as new evidence comes.
        memory = 0.5 if gained else 1.0
        source.recent_words = source.recent_words * memory + gained
        source.recent_work = source.recent_work * memory + self.work - work
        if is_pilot:  # free, so that even a small budget gets to try every source
            self._screen_work -= self.work - work
        return gained

    def _screened(self, words: Matrix) -> tuple[Matrix, CandidateCounts]:
        rows, rejected = self._screen(words)
        return words.take(rows, axis=0), CandidateCounts(len(words), rejected)


def draw_words(plan: SearchPlan, start: ChosenWords | None = None) -> ChosenWords:
    """Adds random words to ``start``."""
    search = _GreedySearch(plan, start)
    search.run()
    if start and search.set.count == len(start):
        return start
    best = sorted(search.sources, key=lambda source: -source.taken)[:2]
    used = " and ".join(dict.fromkeys(source.name for source in best if source.taken)) or "random sequences"
    tally = sum((source.tally for source in search.sources), CandidateCounts())
    return ChosenWords(search.set.words(), _after(start, f"greedy choice from {used}"), tally)


def take_in_order(plan: SearchPlan, start: ChosenWords | None = None) -> ChosenWords:
    """Offers every word in turn. Neighbours in that order pack more tightly than random words."""
    growing, tally = GrowingSet(plan), CandidateCounts()
    if start:
        growing.adopt(start.words)
    for words, part in passing_words(plan):
        growing.offer(words, UNLIMITED if plan.candidates is not None else 4 * plan.budget)
        tally += part
        plan.report("scanning", growing.count)
    return ChosenWords(growing.words(), _after(start, "greedy choice in order"), tally, exhaustive=True)


def _after(start: ChosenWords | None, method: str) -> str:
    return f"{start.method}, then {method}" if start else method
