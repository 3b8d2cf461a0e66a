"""The distance between two sequences, named outright or by the errors to correct."""

from dataclasses import replace
from typing import Any, get_args

import numpy as np

from foldless.distance.query import RULE_SECONDS, Budget, Metric, PairQuery, TooCostly
from foldless.distance.radius import MAX_EDITS
from foldless.distance.word_pairs import WordPairs
from foldless.errors import InputError
from foldless.execution import no_progress
from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, Offender, Violation
from foldless.rules.judging import Judging
from foldless.rules.option import Option, choice, switch, whole_number
from foldless.rules.rule import PairRule, RuleSet
from foldless.sequences.arrays import Flags, Matrix
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.wording import counted


class Distance(PairRule):
    name = "distance"
    section = "Distance"
    measure = "distance"
    least = whole_number("distance", "D", "Least distance between two sequences.", lowest=1)
    metric: Option[Metric] = choice(
        "metric", get_args(Metric), "How distance is measured.  [default: hamming]", off="hamming"
    )
    errors = whole_number("corrects", "K", "Correct K substitutions; instead of --distance.", lowest=0)
    indels = switch("indels", "With --corrects: K edits of any kind.")
    complements = switch("rc", "Keep the distance to every reverse complement too.")

    def __init__(self, spec: RuleSet) -> None:
        super().__init__(spec)
        self.name = "distance" if self.errors is None else "corrects"
        self._named = self.least if self.errors is None else self.errors
        self._required = self.least if self.errors is None else 2 * self.errors + 1

    @property
    def on(self) -> bool:
        return self._required is not None

    @property
    def label(self) -> str:
        return f"--{self.name} {self._named}"

    def validate(self) -> None:
        if self.errors is not None and (self.least is not None or self.metric != "hamming"):
            raise InputError("--corrects sets the distance and the metric: leave out --distance and --metric")
        if self.indels and self.errors is None:
            raise InputError("--indels goes with --corrects K")

    def constrain(self, constraints: Constraints) -> None:
        constraints.apart, constraints.measured_by = self._required, self.metric
        constraints.edits, constraints.complements = self.indels, self.complements

    def require_designable(self, length: int, count: int | None) -> None:
        if self._required > length:
            needs = f"sequences of at least {self._required} nt"
            raise InputError(f"impossible: {self.label} needs {needs}, not {length}")
        self._edits()

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        most = self.spec.constraints.most_apart(length)
        flags = f"{self.label} with --rc" if self.complements else self.label
        return f"{flags} allows at most {most:,} sequences of {length} nt" if wanted > most else None

    def milder(self) -> list[dict[str, Any]]:
        return [{self.name: self._named - 1}] if self._required > 1 else []

    def _edits(self) -> int:
        """The edits within which no read may fit two sequences; 0 if only the distance counts."""
        if self.indels and self.errors > MAX_EDITS:
            raise InputError(f"with --indels, --corrects goes up to {MAX_EDITS}, not {self.errors}")
        return self.errors if self.indels else 0

    def _query(self, active: Flags, listed: int) -> PairQuery:
        edits = self._edits()
        return PairQuery("seqlev" if edits else self.metric, self._required - 1, active, edits, listed=listed)

    def judge(self, judging: Judging) -> Finding:
        # An old sequence may be close to a new one's reverse complement, which only a full search sees.
        query = self._query(judging.active | self.complements, judging.listed)
        try:
            close = judging.distances.find(query, Budget(RULE_SECONDS))
        except TooCostly:
            raise TooCostly(
                f"{self.label} would take too long to judge exactly on these {len(judging.library):,} "
                "sequences; ask for less, or check fewer"
            ) from None
        fault = f"closer than {self._required} ({query.metric})"
        if query.edits:
            fault = f"can give the same read after {counted(query.edits, 'edit')}"
        offenders = [
            Offender(pair.first, f"{query.metric} distance {pair.distance}", pair.second, pair.reverse)
            for pair in close.pairs
        ]
        summary = f"{counted(close.total, 'pair')} {fault}"
        violation = Violation(self.name, summary, close.involved, offenders, close.total, self.indels)
        return Finding(library=judging.library, violations=[violation] if close.involved.any() else [])

    def conflicting(self, judging: Judging, offered: Flags) -> Flags:
        query, budget = self._query(judging.active, listed=1), Budget(RULE_SECONDS)
        found = WordPairs(judging.library, self.complements, judging.executor, no_progress).across(
            query, budget
        )
        if self.complements:
            # In a group of its own, a sequence is compared only with its reverse complement.
            new = judging.library.sequences.take(np.flatnonzero(offered))
            alone = WordPairs(
                Library(new, new, Texts.numbered("", 0, len(new))), True, judging.executor, no_progress
            )
            found[offered] |= alone.close(replace(query, active=np.ones(len(new), bool)), budget).involved
        return found
