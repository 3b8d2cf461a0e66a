"""Runs the methods that apply to a plan, cheapest first, and keeps the best set."""

from dataclasses import replace

import numpy as np

from foldless.errors import InputError
from foldless.rules.screen import Screen
from foldless.search.algebraic.cosets import best_coset
from foldless.search.algebraic.stream import Stream
from foldless.search.balance import balanced_subset, supply_size
from foldless.search.greedy import CROWDED, MOST_WORDS, NEARLY, draw_words, take_in_order
from foldless.search.growing import GrowingSet
from foldless.search.kit import find_kit
from foldless.search.local import (
    can_fill_in_time,
    can_list_neighbours,
    can_search_whole_space,
    most_compared,
    search_compared,
    search_listed,
)
from foldless.search.orthogonal import orthogonal_words
from foldless.search.plan import UNLIMITED, ChosenWords, SearchPlan
from foldless.search.sources import uniform
from foldless.search.whole_space import passing_words, scan_is_affordable
from foldless.sequences.arrays import Matrix

_CODES_FROM = 20_000
"""Fewer words than this are drawn at random first, which leaves no structure in them."""
_STREAMED_FROM = 1_000_000
_MOST_WORK_A_WORD = 300_000
_MOST_GAIN = 2.25
"""Local search seldom more than doubles a full random set or a plain coset."""


def find(plan: SearchPlan) -> ChosenWords | Stream:
    """The best set found, or a Stream, yet to be enumerated, where it may be too large for memory."""
    if plan.constraints.pool:
        return find_kit(plan)
    if not plan.wanted:
        return draw_words(plan)
    if plan.constraints.even:
        return _balanced(plan)
    if plan.binding_rules:
        return orthogonal_words(plan)
    if plan.candidates is not None:
        return _from_candidates(plan)
    drawn = None
    if plan.wanted < _CODES_FROM:
        drawn = draw_words(replace(plan, budget=plan.budget // 10))
        if len(drawn) == plan.wanted:
            return drawn
    stream = _stream(plan)
    if stream and not len(plan.kept) and stream.expected_work <= _worthwhile(plan, stream):
        if min(plan.wanted, stream.estimate) >= _STREAMED_FROM:
            return stream
        if stream.estimate >= plan.wanted and len(coded := stream.collect(plan.threads)) == plan.wanted:
            return coded
    if MOST_WORDS < plan.wanted <= min(plan.most_words, UNLIMITED - 1):
        raise InputError(
            f"no code gives {plan.wanted:,} sequences under these rules; a search holds up to {MOST_WORDS:,}"
        )
    if plan.trial and drawn and _is_out_of_reach(plan, drawn, stream):
        return drawn
    found = _thorough(plan, stream)
    return drawn if drawn and len(drawn) > len(found) else found


def _stream(plan: SearchPlan, work: int = 0) -> Stream | None:
    coset = best_coset(plan, work)
    return None if coset is None else Stream(plan, coset)


def _worthwhile(plan: SearchPlan, stream: Stream) -> int:
    """The most work that a code is worth: where few of its words pass, a base-biased source is quicker."""
    a_word = min(_MOST_WORK_A_WORD, 20 * plan.fold_work + 5000)
    return min(plan.wanted, stream.estimate) * a_word + plan.budget // 4


def _is_out_of_reach(plan: SearchPlan, drawn: ChosenWords, stream: Stream | None) -> bool:
    """Whether a thorough search would fall short too, told without the scan of every word that it needs."""
    if not plan.only_distance or len(plan.kept):
        return False
    best = max(len(drawn), stream.estimate if stream else 0)
    if drawn.tally.passed > CROWDED * len(drawn) and plan.wanted > _MOST_GAIN * best + 2:
        return True
    return can_list_neighbours(plan) and scan_is_affordable(plan) and not can_fill_in_time(plan, drawn.tally)


def _thorough(plan: SearchPlan, stream: Stream | None) -> ChosenWords:
    scannable = plan.only_distance and scan_is_affordable(plan)
    if scannable and can_search_whole_space(plan):
        return search_listed(plan)
    start = _coded_start(plan, stream)
    if start and len(start) == plan.wanted:
        return start
    if scannable and plan.most_words > _CODES_FROM:
        ordered = take_in_order(plan, start)
        return replace(ordered, words=plan.in_random_order(ordered.words))
    found = draw_words(replace(plan, budget=plan.budget // 2), start)
    within_reach = len(found) < plan.wanted and (not plan.trial or len(found) > NEARLY * plan.wanted)
    if plan.only_distance and within_reach and 0 < 20 * len(found) < most_compared(plan):
        extra = uniform(plan, most_compared(plan), plan.seed_for("pool"))
        return _improved(plan, found, extra[Screen(plan.spec)(extra)[0]])
    return found


def _coded_start(plan: SearchPlan, stream: Stream | None) -> ChosenWords | None:
    if stream and stream.estimate < plan.wanted:
        stream = _stream(plan, plan.budget // 5)
    if stream is None or not stream.estimate:
        return None
    coded = Stream(replace(plan, wanted=min(plan.wanted + len(plan.kept), MOST_WORDS)), stream.coset).collect(
        plan.threads, plan.budget // 4
    )
    if not len(plan.kept):
        return coded
    return replace(coded, words=coded.words[GrowingSet(plan).fitting(coded.words)][: plan.wanted], code=None)


def _improved(plan: SearchPlan, found: ChosenWords, others: Matrix) -> ChosenWords:
    pool = np.concatenate([found.words, others[GrowingSet(plan).fitting(others)]])
    words = search_compared(plan, pool, len(found))
    if len(words) <= len(found):
        return found
    return replace(found, words=words, method=f"{found.method}, then local search", code=None)


def _from_candidates(plan: SearchPlan) -> ChosenWords:
    found = take_in_order(plan)
    if len(found) in (plan.wanted, found.tally.passed) or not plan.only_distance:
        return found
    few = found.tally.passed <= most_compared(plan)
    if few:
        found = _improved(plan, found, np.concatenate([words for words, _ in passing_words(plan)]))
    # Under an edit distance, lists of neighbours add nothing to comparing pairs.
    if len(found) < plan.wanted and can_search_whole_space(plan) and (plan.metric == "hamming" or not few):
        return max(found, search_listed(plan), key=len)
    return found


def _balanced(plan: SearchPlan) -> ChosenWords:
    """Chooses from a larger set: first one that comes cheaply, then the best there is."""
    unbalanced = replace(plan, spec=plan.spec.without_pooling_rules())
    spare = supply_size(plan.wanted) if plan.wanted < MOST_WORDS // 2 else UNLIMITED
    attempts = []
    for budget in [plan.budget] if plan.wanted == UNLIMITED else [plan.budget // 16, plan.budget]:
        larger = replace(unbalanced, wanted=spare, budget=budget, even=True, trial=False)
        if not plan.binding_rules or plan.candidates is not None:
            pool = find(larger)
        elif budget < plan.budget:  # words chosen to block few others are uneven, so random ones come first
            pool = draw_words(larger)
        else:
            pool = find(replace(larger, wanted=min(spare, 2 * plan.wanted + 60)))
        if isinstance(pool, Stream):
            pool = Stream(replace(pool.plan, wanted=min(spare, MOST_WORDS)), pool.coset).collect(plan.threads)
        attempts.append(replace(pool, words=balanced_subset(plan, pool.words), exhaustive=False))
        if len(attempts[-1]) == plan.wanted:
            break
    return max(attempts, key=len)
