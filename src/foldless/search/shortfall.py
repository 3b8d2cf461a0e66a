"""Says why a count was not reached, by trying what would have helped."""

from bisect import bisect_left
from dataclasses import replace

from foldless.errors import InputError
from foldless.rules.rule import GroupRule, PairRule, Rule
from foldless.rules.screen import Screen
from foldless.search.algebraic.stream import Stream
from foldless.search.bounds import impossibility, only
from foldless.search.kit import IN_PRIMER, TOO_CLOSE
from foldless.search.methods import find
from foldless.search.plan import BUDGETS, UNLIMITED, CandidateCounts, SearchPlan

_MOST_SUSPECTS = 3


def reaches(plan: SearchPlan) -> bool:
    """Whether a quick search gives the count."""
    if impossibility(plan):
        return False
    try:
        found = find(replace(plan, budget=min(plan.budget, BUDGETS["quick"]), trial=True))
    except InputError:
        return False
    return (found.estimate if isinstance(found, Stream) else len(found)) >= plan.wanted


def explain(plan: SearchPlan, tally: CandidateCounts, exhaustive: bool) -> str:
    """One sentence that starts with "impossible" or "not found"."""
    plan = replace(plan, wanted=1) if plan.wanted == UNLIMITED else plan
    if reason := impossibility(plan):
        return f"impossible: {reason}"
    if exhaustive and tally.passed < plan.wanted:
        among = f"sequences of {plan.length} nt" if plan.candidates is None else "candidates"
        verdict = f"impossible: {only(tally.passed)} {among} pass the rules"
    else:
        verdict = "not found, though it may exist"
    return f"{verdict}; {_advice(plan, tally)}"


def _advice(plan: SearchPlan, tally: CandidateCounts) -> str:
    """Names the rule that stands in the way, as far as quick searches without it can tell."""
    distance = plan.spec.rule_on("distance")
    between = [rule for rule in plan.spec.rules if isinstance(rule, PairRule) and rule is not distance]
    # A search by pools meets the rules on the group as it goes.
    on_group = [rule for rule in plan.spec.rules if isinstance(rule, GroupRule) and not plan.constraints.pool]
    suspects = [
        *on_group,
        *sorted(between, key=lambda rule: -rule.cost(plan.length)),
        *_harsh_rules(plan, tally),
    ]
    for rule in suspects[:_MOST_SUSPECTS]:
        if reaches(replace(plan, spec=plan.spec.without(rule))):
            return f"{rule.label} binds: {_mildest(plan, rule) or 'without it the count is reached'}"
    if distance and distance.milder() and (tally.passed or tally.rejected[TOO_CLOSE]):
        if milder := _mildest(plan, distance):
            return f"{distance.label} binds: {milder}; or try longer sequences"
        suspects.append(distance)
    if not suspects:
        given = plan.candidates is not None
        return "there are too few candidates" if given else "try more --effort or longer sequences"
    labels, verb = " and ".join(rule.label for rule in suspects), "bind" if suspects[1:] else "binds"
    return f"{labels} {verb}: relax the rules, or ask for fewer or longer sequences"


def _mildest(plan: SearchPlan, rule: Rule) -> str:
    """The smallest change to the rule that gives the count, if any does."""
    specs = [plan.spec.updated(changes) for changes in rule.milder()]
    first = bisect_left(specs, True, key=lambda spec: reaches(replace(plan, spec=spec)))
    return f"{type(rule)(specs[first]).flags()[0]} would do" if first < len(specs) else ""


def _harsh_rules(plan: SearchPlan, tally: CandidateCounts) -> list[Rule]:
    """The rules that turn away most of what reaches them, harshest first."""
    shares: dict[Rule, float] = {}
    reaching = tally.examined
    for rule in Screen(plan.spec).rules:
        shares[rule] = tally.rejected[rule.name] / max(1, reaching)
        reaching -= tally.rejected[rule.name]
    # What fails in a primer is laid to the fold rule, or else to the costliest that reaches there.
    if plan.constraints.primers and (on_strand := [rule for rule in shares if rule.on_strand]):
        blamed = plan.spec.rule_on("energy") or on_strand[-1]
        in_primer = tally.rejected[IN_PRIMER] / max(1, tally.rejected[IN_PRIMER] + tally.passed)
        shares[blamed] = max(shares[blamed], in_primer)
    harsh = 0 if plan.candidates is not None else 0.6
    return sorted((rule for rule, share in shares.items() if share > harsh), key=lambda rule: -shares[rule])
