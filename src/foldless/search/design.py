"""Designing a set, from request to rechecked result."""

import warnings
from bisect import bisect_left
from dataclasses import replace
from itertools import count as count_from
from itertools import islice
from typing import Literal, Unpack

import numpy as np

from foldless.errors import InputError
from foldless.execution import no_progress
from foldless.library import Library, default_names
from foldless.rules.spec import RuleArguments
from foldless.search.bounds import impossibility
from foldless.search.job import BUDGETS, UNLIMITED, Effort, Found, Job
from foldless.search.methods import find
from foldless.search.recheck import recheck
from foldless.search.request import Request, make_request
from foldless.search.result import Design, Summary
from foldless.search.shortfall import explain, reaches
from foldless.search.stream import Stream
from foldless.texts import Texts
from foldless.words import Sequences, Words

_MOST_BASES_IN_MEMORY = 2 * 10**9


def design(
    length: int | None = None,
    count: int | Literal["max"] = "max",
    *,
    seed: int = 0,
    effort: Effort = "normal",
    extend: Sequences | None = None,
    candidates: Sequences | None = None,
    threads: int | None = None,
    **rules: Unpack[RuleArguments],
) -> Design:
    """Design ``count`` words of ``length`` bases (4 to 200) that obey the rules.

    The rules are the fields of ``Spec``. Unless told otherwise the words have 40 to 60 % GC and runs of at
    most 3, are fold-free, and lie as far apart as the count allows. ``extend`` holds words to keep, which
    count toward ``count``; ``candidates`` holds the only words that may be added. The same arguments give
    the same set on any machine. If the count is not reached, the result holds what was found, its ``ok`` is
    false, and a warning says why.
    """
    request = make_request(
        length,
        count,
        rules,
        seed=seed,
        effort=effort,
        kept=None if extend is None else Library.of(extend),
        candidates=None if candidates is None else Library.of(candidates),
        threads=threads,
        progress=no_progress,
    )
    request, found = search(request)
    result = finish(request, found)
    for message in (*request.notes, *result._summary.warnings):
        warnings.warn(message, stacklevel=2)
    if not result.ok:
        warnings.warn(f"found {len(result):,} words; the count asked for is {result.shortfall}", stacklevel=2)
    return result


def search(request: Request) -> tuple[Request, Found | Stream]:
    """Also returns the request, with the distance filled in if none was given."""
    job = request.job
    if job.spec.required_distance is None and 0 < job.wanted < UNLIMITED and job.only_distance:
        job, found = _widest(job)
        return replace(request, job=job), found
    return request, find(replace(job, budget=BUDGETS["quick"]) if impossibility(job) else job)


def _size(found: Found | Stream) -> int:
    # An estimate is not a promise.
    return found.estimate * 19 // 20 if isinstance(found, Stream) else len(found)


def _widest(job: Job) -> tuple[Job, Found | Stream]:
    """The largest distance that a quick search reaches, and then any beyond it at full effort."""

    def at(distance: int, budget: int = job.budget) -> Job:
        return replace(job, spec=replace(job.spec, distance=distance), budget=budget, trial=distance > 1)

    distances = range(2, job.length + 1)
    brief = BUDGETS["quick"] // 2
    distance = 1 + bisect_left(distances, True, key=lambda d: not reaches(at(d, brief)))
    best = None
    while distance < job.length and not impossibility(at(distance + 1)):
        if _size(wider := find(at(distance + 1))) < job.wanted:
            break
        distance, best = distance + 1, wider
    return at(distance), best or find(at(distance, brief if distance > 1 else job.budget))


def finish(request: Request, found: Found | Stream) -> Design:
    job = request.job
    if isinstance(found, Stream):
        if (size := min(found.estimate, job.wanted)) * job.length > _MOST_BASES_IN_MEMORY:
            raise InputError(
                f"about {size:,} words will not fit in memory; `foldless design -o FILE` streams them"
            )
        found = found.collect(job.threads)
    distance = recheck(job, found)
    words = Words.from_matrix(np.concatenate([job.kept, found.words]) if len(job.kept) else found.words)
    return Design(words, _names(request, words), summarise(request, found, len(found), distance))


def summarise(request: Request, found: Found, new_words: int, distance: int | None = None) -> Summary:
    job = request.job
    short = new_words < job.wanted if request.count else new_words + len(job.kept) == 0
    return Summary(
        spec=job.spec,
        length=job.length,
        requested=request.count,
        count=len(job.kept) + new_words,
        kept=len(job.kept),
        seed=job.seed,
        effort=request.effort,
        method=found.method,
        tally=found.tally,
        min_distance=distance,
        code=found.code,
        shortfall=explain(job, found.tally, found.exhaustive) if short else None,
        warnings=request.warnings(),
    )


def _names(request: Request, words: Words) -> Texts:
    """Given words keep their names, and no new name repeats one of theirs."""
    if request.kept is None and request.candidates is None:
        return default_names(0, len(words))
    kept = list(request.kept.names) if request.kept else []
    taken = set(kept)
    fresh = (name for row in count_from(len(kept)) if (name := default_names(row, 1)[0]) not in taken)
    if request.candidates is None:
        return Texts.of([*kept, *islice(fresh, len(words) - len(kept))])
    given = dict(zip(request.candidates.sequences[::-1], request.candidates.names[::-1], strict=True))
    names = [given[word] for word in words[len(kept) :]]
    clashing = taken.intersection(names)
    taken.update(names)
    return Texts.of([*kept, *(next(fresh) if name in clashing else name for name in names)])
