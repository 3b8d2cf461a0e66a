"""What choosing and splitting share: the search from a first placement, the recheck and the summary."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from foldless.audit.inputs import Input
from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.rules.catalogue import UNASKED
from foldless.rules.judging import Judging
from foldless.rules.rule import Rule, judge_all, violations
from foldless.search.panels.conflicts import Conflicts
from foldless.search.panels.placement import OUT, Problem, in_one_pool
from foldless.search.panels.result import Panel
from foldless.search.panels.signal import lit_channels
from foldless.search.panels.units import regrouped
from foldless.search.plan import BUDGETS, Effort
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library
from foldless.sequences.system import Strands
from foldless.sequences.texts import Texts

_FULL_EFFORT_UNITS = 400  # fewer get that share of the work
_SHOWN = 10


class Settings(NamedTuple):
    seed: int
    effort: Effort
    threads: int | None
    progress: Progress


@dataclass(frozen=True)
class Job:
    prepared: Input
    units: Ints
    """The unit of each sequence."""
    settings: Settings

    def __post_init__(self) -> None:
        if isinstance(self.prepared.given, Strands):
            raise InputError("the strands of a system are meant to meet, so they are not chosen or split")
        if self.settings.seed < 0:
            raise InputError(f"--seed must be a whole number from 0 up, not {self.settings.seed!r}")

    def conflicts(self, options: float, overlaps: Iterable[tuple[int, int]] = ()) -> Conflicts:
        return Conflicts(self._judging(self.prepared.library), self._rules, self.units, options, overlaps)

    def problem(self, conflicts: Conflicts, sites: Ints, start: Ints) -> Problem:
        """Without the conflicts that nothing would make milder. A unit's size is its rows in the table."""
        edges = conflicts.edges[conflicts.edges[:, 2] > conflicts.unavoidable(sites, start)]
        rows = np.unique(self.prepared.given.rows().lines, return_index=True)[1]
        pooled = int((start != OUT).sum()) // (int(start.max()) + 1)
        lights = lit_channels(self.prepared.library, self.prepared.spec, self.units, pooled)
        return Problem(edges, conflicts.overlaps, sites, np.bincount(self.units[rows]), lights)

    def solved(self, problem: Problem, start: Ints, effort: Effort | None = None) -> Ints:
        budget = (
            BUDGETS[effort or self.settings.effort]
            * min(len(start), _FULL_EFFORT_UNITS)
            // _FULL_EFFORT_UNITS
        )
        return problem.solve(start, budget, self.settings.seed % 2**64, self.settings.progress)

    def panel(self, conflicts: Conflicts, sites: Ints, before: Ints, after: Ints, title: str) -> Panel:
        """The result, with a verdict from each rule's ``judge`` and not from the search."""
        library = self._placed(self.prepared.library, after)
        findings = judge_all(self._rules, self._judging(library)).values()
        broken = [violation for finding in findings for violation in finding.violations]
        excess, remaining = conflicts.edges[:, 2], in_one_pool(conflicts.edges, after)
        breaks, is_fixed = excess > 0, conflicts.unavoidable(sites, after) >= np.minimum(excess, 1)
        incurable = conflicts.described(after, is_fixed & breaks)
        ok = not broken and not (breaks & remaining).any()
        # An unavoidable conflict that breaks no rule is worth a line only if it is the worst of all.
        mild = conflicts.described(after, is_fixed, 1) if is_fixed[remaining][:1].any() else []
        facts = {
            "preset": [self.prepared.preset] if self.prepared.preset else [],
            "before": self._worst(conflicts, before, ~is_fixed),
            "after": conflicts.described(after, ~is_fixed & breaks)
            or self._worst(conflicts, after, ~is_fixed),
            "incurable": incurable or [f"{text}, which is allowed" for text in mild],
            "warning": [warning for finding in findings for warning in finding.warnings],
            "broken": list(map(str, broken)),
            "cause": [one.reason for violation in broken for one in violation.offenders if one.row is None],
        }
        summary = "\n".join([f"{'PASS' if ok else 'FAIL'}: {title}", *_lines(facts)])
        given = replace(self._placed(self.prepared.given, after), notes=library.notes)
        return Panel(given, self.prepared.spec, ok, broken, incurable, summary)

    def _worst(self, conflicts: Conflicts, placement: Ints, among: Flags) -> list[str]:
        """The worst of these conflicts, or else a fault of a whole pool, such as a dark cycle."""
        if described := conflicts.described(placement, among, 1):
            return described
        broken = violations(self._rules, self._judging(self._placed(self.prepared.library, placement)))
        return [one.summary for one in broken if not one.words.any()][:1] or ["no conflict"]

    def _placed(self, library: Library, placement: Ints) -> Library:
        """The sequences that are chosen, each with its pool if there are several."""
        pools = placement[self.units]
        library = library.take(np.flatnonzero(pools != OUT))
        return regrouped(library, Texts.of(map(str, pools + 1)) if pools.max() else library.groups)

    @property
    def _rules(self) -> list[Rule]:
        return [*(rule(self.prepared.spec) for rule in UNASKED), *self.prepared.spec.rules]

    def _judging(self, library: Library) -> Judging:
        *_, threads, progress = self.settings
        return Judging(library, self.prepared.spec.constraints, Threads(threads), progress)


def _lines(facts: dict[str, list[str]]) -> Iterator[str]:
    for heading, texts in facts.items():
        more = [f"and {len(texts) - _SHOWN:,} more"] if len(texts) > _SHOWN else []
        for number, text in enumerate(texts[:_SHOWN] + more):
            yield f"  {'' if number else heading:<9}  {text}"
