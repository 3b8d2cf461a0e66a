"""Upper bounds on the size of a set. Past them a count is impossible, not merely hard."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace

from foldless.errors import InputError
from foldless.rules.rule import GroupRule, PairRule
from foldless.rules.screen import Screen
from foldless.search.plan import UNLIMITED, SearchPlan

_FEW_ENOUGH_TO_COUNT = 64


def impossibility(plan: SearchPlan) -> str | None:
    """Why ``plan.wanted`` more sequences cannot exist, if that can be shown without a search."""
    wanted = 1 if plan.wanted == UNLIMITED else plan.wanted
    if reason := _obstacle(replace(plan, wanted=wanted), PairRule) or _in_the_group(plan):
        return reason
    with suppress(InputError):
        space = plan.constraints.space(plan.length)
        # Counting long sequences exactly is slow, and only an empty space is likely to be too small.
        if (plan.length <= _FEW_ENOUGH_TO_COUNT or space.is_empty) and space.size < wanted:
            limiting = " and ".join(rule.label for rule in Screen(plan.spec).rules if rule.countable)
            return f"{only(space.size)} sequences of {plan.length} nt obey {limiting or 'the rules'}"
    return None


def only(count: int) -> str:
    return f"only {count:,}" if count else "no"


def most_in_a_group(plan: SearchPlan) -> int:
    """The count, or if a rule on the group makes it impossible, a smaller one that is worth a search."""
    if not _in_the_group(plan):
        return plan.wanted
    return bisect_left(
        range(1, plan.wanted), True, key=lambda n: bool(_in_the_group(replace(plan, wanted=n)))
    )


def _in_the_group(plan: SearchPlan) -> str | None:
    is_group = 0 < plan.wanted < UNLIMITED and plan.wanted + len(plan.kept) > 1
    return _obstacle(plan, GroupRule) if is_group else None


def _obstacle(plan: SearchPlan, kind: type[PairRule] | type[GroupRule]) -> str | None:
    rules = (rule for rule in plan.spec.rules if isinstance(rule, kind))
    return next(filter(None, (rule.obstacle(plan.length, plan.wanted, plan.kept) for rule in rules)), None)
