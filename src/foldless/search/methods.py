"""Runs the methods that apply to a job, cheapest first, and keeps the best set."""

from dataclasses import replace

import numpy as np

from foldless.arrays import Matrix
from foldless.errors import InputError
from foldless.rules.screen import Screen
from foldless.search.balance import balanced_subset, pool_size
from foldless.search.bounds import most_words
from foldless.search.cosets import best_coset
from foldless.search.greedy import MOST_WORDS, draw_words, take_in_order
from foldless.search.growing import GrowingSet
from foldless.search.job import UNLIMITED, Found, Job, shuffled
from foldless.search.local import can_list_neighbours, most_compared, search_compared, search_listed
from foldless.search.sources import uniform
from foldless.search.stream import Stream
from foldless.search.whole_space import passing_words, scan_is_affordable

_CODES_FROM = 20_000
"""Fewer words than this are drawn at random first, which leaves no structure in them."""
_STREAMED_FROM = 1_000_000
_MOST_WORK_A_WORD = 300_000


def find(job: Job) -> Found | Stream:
    """A Stream stands for a set that may be too large for memory, and has yet to be enumerated."""
    if not job.wanted:
        return draw_words(job)
    if job.spec.balance:
        return _balanced(job)
    if job.candidates is not None:
        return _from_candidates(job)
    drawn = None
    if job.wanted < _CODES_FROM:
        drawn = draw_words(replace(job, budget=job.budget // 10))
        if len(drawn) == job.wanted:
            return drawn
    stream = _stream(job)
    if stream and not len(job.kept) and stream.expected_work <= _worthwhile(job, stream):
        if min(job.wanted, stream.estimate) >= _STREAMED_FROM:
            return stream
        if stream.estimate >= job.wanted and len(coded := stream.collect(job.threads)) == job.wanted:
            return coded
    if MOST_WORDS < job.wanted <= min(most_words(job), UNLIMITED - 1):
        raise InputError(
            f"no code gives {job.wanted:,} words under these rules; a search holds up to {MOST_WORDS:,}"
        )
    found = _thorough(job, stream)
    return drawn if drawn and len(drawn) > len(found) else found


def _stream(job: Job, work: int = 0) -> Stream | None:
    coset = best_coset(job, work)
    return None if coset is None else Stream(job, coset)


def _worthwhile(job: Job, stream: Stream) -> int:
    """Where few words of the code pass, drawing from a better source is quicker."""
    return (
        min(job.wanted, stream.estimate) * min(_MOST_WORK_A_WORD, 20 * job.fold_work + 5000) + job.budget // 4
    )


def _thorough(job: Job, stream: Stream | None) -> Found:
    scannable = job.only_distance and scan_is_affordable(job)
    if scannable and can_list_neighbours(job):
        return search_listed(job)
    start = _coded_start(job, stream)
    if start and len(start) == job.wanted:
        return start
    if scannable and most_words(job) > _CODES_FROM:
        ordered = take_in_order(job, start)
        return replace(ordered, words=ordered.words[shuffled(len(ordered), job.seed_for("order"))])
    found = draw_words(replace(job, budget=job.budget // 2), start)
    within_reach = len(found) < job.wanted and (not job.trial or len(found) > 0.8 * job.wanted)
    if job.only_distance and within_reach and 0 < 20 * len(found) < most_compared(job):
        extra = uniform(job, most_compared(job), job.seed_for("pool"))
        return _improved(job, found, extra[Screen(job.spec)(extra)[0]])
    return found


def _coded_start(job: Job, stream: Stream | None) -> Found | None:
    if stream and stream.estimate < job.wanted:
        stream = _stream(job, job.budget // 5)
    if stream is None or not stream.estimate:
        return None
    coded = Stream(replace(job, wanted=min(job.wanted + len(job.kept), MOST_WORDS)), stream.coset).collect(
        job.threads, job.budget // 4
    )
    if not len(job.kept):
        return coded
    return replace(coded, words=coded.words[GrowingSet(job).fitting(coded.words)][: job.wanted], code=None)


def _improved(job: Job, found: Found, others: Matrix) -> Found:
    pool = np.concatenate([found.words, others[GrowingSet(job).fitting(others)]])
    words = search_compared(job, pool, len(found))
    if len(words) <= len(found):
        return found
    return replace(found, words=words, method=f"{found.method}, then local search", code=None)


def _from_candidates(job: Job) -> Found:
    found = take_in_order(job)
    if len(found) in (job.wanted, found.tally.passed) or not job.only_distance:
        return found
    if found.tally.passed <= most_compared(job):
        return _improved(job, found, np.concatenate([words for words, _ in passing_words(job)]))
    return max(found, search_listed(job), key=len) if can_list_neighbours(job) else found


def _balanced(job: Job) -> Found:
    """Chooses from a larger set: first one that comes cheaply, then the best there is."""
    unbalanced = replace(job, spec=replace(job.spec, balance=False))
    spare = pool_size(job.wanted) if job.wanted < MOST_WORDS // 2 else UNLIMITED
    if job.spec.min_dimer_energy is not None:
        spare = min(spare, 2 * job.wanted + 20)
    attempts = []
    for budget in (job.budget // 16, job.budget)[job.wanted == UNLIMITED :]:
        pool = find(replace(unbalanced, wanted=spare, budget=budget, even=True, trial=False))
        if isinstance(pool, Stream):
            pool = Stream(replace(pool.job, wanted=min(spare, MOST_WORDS)), pool.coset).collect(job.threads)
        attempts.append(replace(pool, words=balanced_subset(job, pool.words), exhaustive=False))
        if len(attempts[-1]) == job.wanted:
            break
    return max(attempts, key=len)
