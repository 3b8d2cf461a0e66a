"""The account of how a set was made, for the terminal and for the manifest."""

import platform
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from foldless.distance.query import METRIC_NAMES
from foldless.execution import no_progress
from foldless.rules.rule import GroupRule, PairRule
from foldless.rules.spec import Spec
from foldless.search.plan import ChosenWords
from foldless.search.request import Request
from foldless.search.shortfall import explain
from foldless.thermo import vienna
from foldless.version import __version__
from foldless.wording import counted


@dataclass(frozen=True)
class DesignSummary:
    """How a set was made: what the command prints and the manifest records."""

    request: Request
    found: ChosenWords
    count: int
    min_distance: int | None
    shortfall: str | None
    faults: dict[str, str]
    """Of the kept sequences, by the name of the rule."""

    @classmethod
    def of(cls, request: Request, found: ChosenWords, new_words: int, distance: int | None = None) -> Self:
        plan, count = request.plan, len(request.plan.kept) + new_words
        short = new_words < plan.wanted if request.count else not count
        shortfall = (found.advice or explain(plan, found.tally, found.exhaustive)) if short else None
        # A result keeps neither the caller's callback nor a second copy of the words.
        request = replace(request, plan=replace(plan, progress=no_progress))
        found = replace(found, words=plan.no_words(), barcodes=())
        return cls(request, found, count, distance, shortfall, request.faults())

    @property
    def spec(self) -> Spec:
        return self.request.plan.spec

    @property
    def warnings(self) -> list[str]:
        return [f"the kept sequences break a rule ({rule}: {fault})" for rule, fault in self.faults.items()]

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def _lines(self) -> Iterator[str]:
        plan, tally, is_dual = self.request.plan, self.found.tally, self.spec.constraints.barcodes > 1
        yield from (f"warning: {warning}" for warning in self.warnings)
        kept = f" ({len(plan.kept):,} kept)" if len(plan.kept) else ""
        noun, indexes = ("sample", " with unique dual indexes") if is_dual else ("sequence", "")
        yield f"{counted(self.count, noun)}{indexes} of {plan.length} nt{kept}, by {self.found.method}"
        for label, text in {
            "preset": self.request.preset,
            **(self._promises() if self.count else {}),
        }.items():
            if text:
                yield f"  {label:<8}  {text}"
        shares = [f"{rule} {100 * n / tally.examined:.3g} %" for rule, n in tally.rejected.most_common()]
        yield f"  rejected  {', '.join(shares) or 'none'} of {counted(tally.examined, 'candidate')}"
        if self.shortfall:
            asked = counted(self.request.count, noun) if self.request.count else "any sequence"
            apart = f" at distance {plan.distance}" if plan.distance > 1 else ""
            yield f"{asked}{apart}: {self.shortfall}"

    def _promises(self) -> dict[str, str]:
        claims: dict[str, list[str]] = {"distance": [self._distance()], "folding": []}
        if self.count == len(self.request.plan.kept):
            return {"distance": self._distance()}
        for rule in self.spec.rules:
            if rule.name in self.faults and isinstance(rule, GroupRule):
                continue
            limited = (
                ", unless both are kept" if rule.name in self.faults and isinstance(rule, PairRule) else ""
            )
            for label, claim in rule.promise(self.count).items():
                claims.setdefault(label, []).append(claim + limited)
        promises = {label: " and ".join(texts) for label, texts in claims.items()}
        if beside := self.request.plan.beside:
            promises["beside"] = (
                f"{counted(len(beside[0]), 'kept sample')}, which come first; each new index is at least "
                f"{self.request.plan.distance} from theirs in the cycles that both have"
            )
        return promises | {"folding": self._folding(promises["folding"])}

    def _distance(self) -> str:
        given = self.spec.constraints
        if self.count < 2 and not given.complements:
            return "none, with one sequence"
        # Kept sequences may break the rule, and then nothing but a measurement counts.
        promised = 0 if self.warnings else given.apart or 1
        if not promised and self.min_distance is None:
            return "not measured"
        least = promised if self.min_distance is None else self.min_distance
        how = METRIC_NAMES[given.promised_metric]
        if given.complements:
            how += ", reverse complements too"
        if given.barcodes > 1:
            how += ", among the i7s and among the i5s"
        text = f"at least {least} ({how})" if self.min_distance is None else f"{least} ({how})"
        if given.edits and promised:
            return f"{text}; corrects {counted(promised // 2, 'edit')} of any kind"
        return f"{text}; corrects {counted(max(0, least - 1) // 2, 'substitution')}"

    def _folding(self, claims: str) -> str:
        """The rules' claims, with where and under which conditions they hold."""
        given = self.spec.constraints
        if not claims:
            return "not checked"
        if given.primers:
            claims += f" in the {given.primer_name} primers"
        elif given.left or given.right:
            claims += " in the flanks"
        if given.folds_both:
            claims += ", both strands"
        return f"{'new sequences ' if self.request.kept else ''}{claims}: {given.conditions}"

    def record(self) -> dict[str, Any]:
        """The manifest's account of the run. Nothing in it depends on the threads or the vector path."""
        plan, found = self.request.plan, self.found
        return {
            "model": plan.spec.conditions.model_name,
            "length": plan.length,
            "count": self.count,
            "requested": self.request.count or "max",
            "kept": len(plan.kept),
            "free_distance": self.request.free_distance,
            "seed": plan.seed,
            "effort": self.request.effort,
            "method": found.method,
            "min_distance": self.min_distance,
            "code": found.code,
            "candidates": found.tally.examined,
            "rejected": dict(sorted(found.tally.rejected.items())),
            "shortfall": self.shortfall,
            "warnings": list(self.warnings),
            "versions": versions(),
        }


def versions() -> dict[str, str]:
    return {
        "foldless": __version__,
        "ViennaRNA": vienna.VERSION,
        "NumPy": np.__version__,
        "Python": platform.python_version(),
    }
