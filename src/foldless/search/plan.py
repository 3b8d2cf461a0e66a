"""What a search method is asked for, and what it gives back."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from foldless import _core
from foldless.execution import Progress, Threads
from foldless.rules.binding import BindingRule
from foldless.rules.constraints import SIEVED, Constraints
from foldless.rules.rule import PairRule
from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Matrix
from foldless.sequences.words import Words

Effort = Literal["quick", "normal", "high"]
BUDGETS: dict[Effort, int] = {"quick": 2 * 10**9, "normal": 2 * 10**10, "high": 2 * 10**11}
"""Work is counted, not timed, so that a seed fixes the result. One unit is about a nanosecond."""
SLICE = 10**8
"""The work between two chances to answer Ctrl-C."""
UNLIMITED = 1 << 62

_METRICS = ("hamming", "levenshtein", "seqlev", "balls")


@dataclass(frozen=True)
class SearchPlan:
    spec: Spec
    length: int
    wanted: int
    """New words; ``UNLIMITED`` for as many as can be found."""
    budget: int
    seed: int
    kept: Matrix
    """Words that the new ones must not conflict with."""
    candidates: Matrix | None
    """The only words that may be used, if the user gave any."""
    threads: Threads
    progress: Progress
    kept_barcodes: tuple[Matrix, ...] = ()
    """For samples with several barcodes, the others of those whose first are ``kept``."""
    beside: tuple[Words, ...] = ()
    """In place of ``kept``: each barcode of the samples of a kit whose indexes have another length."""
    even: bool = False
    """Whether to prefer an even mix of bases to speed."""
    trial: bool = False
    """Whether only the full count is of use, so that a hopeless search may stop early."""

    @property
    def constraints(self) -> Constraints:
        return self.spec.constraints

    @property
    def distance(self) -> int:
        return self.constraints.apart or 1

    @property
    def metric(self) -> str:
        if self.distance == 1:
            return "hamming"
        return "balls" if self.constraints.edits else self.constraints.measured_by

    @property
    def separation(self) -> tuple[int, int, int, int]:
        """As ``core/search/separation.hpp`` takes it."""
        radius = self.distance // 2 if self.metric == "balls" else self.distance - 1
        return self.length, _METRICS.index(self.metric), radius, self.constraints.complements

    @property
    def most_words(self) -> int:
        return min(self.constraints.most_apart(self.length), UNLIMITED)

    @cached_property
    def binding_rules(self) -> list[BindingRule]:
        return [rule for rule in self.spec.rules if isinstance(rule, BindingRule)]

    @property
    def only_distance(self) -> bool:
        """Whether distance is the only rule between two sequences."""
        return all(rule.measure == "distance" for rule in self.spec.rules if isinstance(rule, PairRule))

    @property
    def sieve(self) -> tuple[int, int, int]:
        return *self.constraints.gc_range(self.length), self.constraints.longest_run or self.length

    @cached_property
    def _costs(self) -> dict[str, int]:
        return {rule.name: int(rule.cost(self.length)) for rule in Screen(self.spec).rules}

    @property
    def fold_work(self) -> int:
        """The work of the costly rules, for one candidate that reaches them."""
        return sum(self._costs.values())

    def costly_work(self, tally: "CandidateCounts") -> int:
        """What the costly rules took for these candidates."""
        reached = tally.passed + sum(tally.rejected[name] for name, cost in self._costs.items() if cost)
        return reached * self.fold_work

    def seed_for(self, *purpose: object) -> int:
        return int.from_bytes(hashlib.sha256(repr((self.seed, *purpose)).encode()).digest()[:8])

    def in_random_order(self, words: Matrix) -> Matrix:
        """The words in an order that, unlike NumPy's shuffle, no upgrade will change."""
        numbers = _core.search.random_numbers(self.seed_for("order"), len(words))
        return words[np.argsort(numbers, kind="stable")]

    @property
    def words_a_task(self) -> int:
        """How many words can be screened in one slice of work."""
        return max(32, SLICE // (self.fold_work + 400))

    def no_words(self) -> Matrix:
        return np.empty((0, self.length), np.uint8)

    def report(self, stage: str, found: int) -> None:
        self.progress(stage, found, None if self.wanted == UNLIMITED else self.wanted)


@dataclass
class CandidateCounts:
    """How many candidates met the single-word rules, and how many each rule turned away."""

    examined: int = 0
    rejected: Counter[str] = field(default_factory=Counter)

    def __add__(self, other: "CandidateCounts") -> "CandidateCounts":
        return CandidateCounts(self.examined + other.examined, self.rejected + other.rejected)

    @property
    def passed(self) -> int:
        return self.examined - self.rejected.total()

    @property
    def sieved(self) -> int:
        """Those that a kernel's sieve would let through."""
        return self.examined - sum(self.rejected[rule] for rule in SIEVED)


@dataclass(frozen=True)
class ChosenWords:
    words: Matrix
    method: str
    tally: CandidateCounts
    exhaustive: bool = False
    """Whether the tally covers every word that could be used."""
    code: dict[str, Any] | None = None
    """The parity checks, if they proved the distance."""
    barcodes: tuple[Matrix, ...] = ()
    """For samples with several barcodes, the others of those whose first are ``words``."""
    advice: str = ""
    """Why there are too few, if the method knows."""

    def __len__(self) -> int:
        return len(self.words)
