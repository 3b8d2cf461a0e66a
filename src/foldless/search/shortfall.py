"""Says why a count was not reached, by trying what would have helped."""

from bisect import bisect_left
from dataclasses import replace
from typing import Any

from foldless.errors import InputError
from foldless.rules.word_rules import word_rules
from foldless.search.bounds import impossibility
from foldless.search.job import BUDGETS, UNLIMITED, Job, Tally
from foldless.search.methods import find
from foldless.search.stream import Stream

_THRESHOLDS = (-0.5, -1, -1.5, -2, -3, -4, -6, -8, -12, -16, -24, -32, -48, -64)
_WITHOUT: dict[str, dict[str, Any]] = {
    "gc": {"gc": None, "gc_count": None},
    "alphabet": {"alphabet": "ACGT"},
    "avoid": {"avoid": ()},
    "fold": {"min_energy": None, "both_strands": False},
    **{name: {name.replace("-", "_"): False} for name in ("no-quadruplex", "both-strands", "balance")},
}
_MOST_SUSPECTS = 3


def reaches(job: Job) -> bool:
    """Whether a quick search gives the count."""
    if impossibility(job):
        return False
    try:
        found = find(replace(job, budget=min(job.budget, BUDGETS["quick"]), trial=True))
    except InputError:
        return False
    return (found.estimate if isinstance(found, Stream) else len(found)) >= job.wanted


def explain(job: Job, tally: Tally, exhaustive: bool) -> str:
    """One sentence that starts with "impossible" or "not found"."""
    job = replace(job, wanted=1) if job.wanted == UNLIMITED else job
    if reason := impossibility(job):
        return f"impossible: {reason}"
    if exhaustive and tally.passed < job.wanted:
        among = f"words of {job.length} nt" if job.candidates is None else "of the candidates"
        verdict = f"impossible: only {tally.passed:,} {among} pass the rules"
    else:
        verdict = "not found, though it may exist"
    return f"{verdict}; {_binding_rule(job, tally)}"


def _relaxed(job: Job, **rules: Any) -> Job:
    return replace(job, spec=replace(job.spec, **rules))


def _binding_rule(job: Job, tally: Tally) -> str:
    spec = job.spec
    between = {
        "balance": spec.balance or None,
        "min-dimer-energy": spec.min_dimer_energy,
        "max-shared": spec.max_shared,
    }
    suspects = [name for name, value in between.items() if value is not None] + _harsh_rules(job, tally)
    for name in suspects[:_MOST_SUSPECTS]:
        if reaches(_relaxed(job, **_WITHOUT.get(name, {name.replace("-", "_"): None}))):
            return (
                _fold_advice(job)
                if name == "fold"
                else f"{_flag(job, name)} binds: without it the count is reached"
            )
    if job.distance > 1 and tally.passed:
        flag, value = ("distance", job.distance) if spec.corrects is None else ("corrects", spec.corrects)
        if reaches(_relaxed(job, **{flag: value - 1})):
            return f"--{flag} {value} binds: --{flag} {value - 1} would do; or try longer words"
        suspects.append(flag)
    if not suspects:
        return (
            "there are too few candidates"
            if job.candidates is not None
            else "try more --effort or longer words"
        )
    flags = " and ".join(_flag(job, name) for name in suspects)
    return f"{flags} bind{'s' * (len(suspects) == 1)}: relax the rules, or ask for fewer or longer words"


def _harsh_rules(job: Job, tally: Tally) -> list[str]:
    """The rules that turn away most of what reaches them, harshest first."""
    shares, reaching = {}, tally.examined
    for rule in word_rules(job.spec):
        shares[rule.name] = tally.rejected[rule.name] / max(1, reaching)
        reaching -= tally.rejected[rule.name]
    harsh = 0 if job.candidates is not None else 0.6
    return sorted((name for name, share in shares.items() if share > harsh), key=lambda name: -shares[name])


def _flag(job: Job, name: str) -> str:
    if name == "tm":
        return f"--tm (at {job.spec.conditions.salt:g} M salt; see --salt)"
    return {"fold": "the fold rule", "gc": "--gc" if job.spec.gc else "--gc-count"}.get(name, f"--{name}")


def _fold_advice(job: Job) -> str:
    lower = [energy for energy in _THRESHOLDS if energy < (job.spec.min_energy or 0)]
    first = bisect_left(lower, True, key=lambda energy: reaches(_relaxed(job, min_energy=energy)))
    advice = f"--min-energy {lower[first]:g}" if first < len(lower) else "--no-fold"
    return f"the fold rule binds: {advice} would do"
