"""Designing a set, from request to rechecked result."""

import warnings
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import count as count_from
from itertools import islice
from typing import Literal, Unpack, overload

import numpy as np

from foldless.arguments import checked
from foldless.distance.query import MEASURE_SECONDS, Budget
from foldless.errors import InputError
from foldless.execution import Progress, no_progress
from foldless.formats.oligos.reader import File, Oligos, as_library, as_path
from foldless.rules.joined import Joined
from foldless.rules.judging import Judging
from foldless.rules.manifest import SpecSource
from foldless.rules.spec import RuleArguments
from foldless.search.algebraic.stream import Stream
from foldless.search.bounds import impossibility, most_in_a_group
from foldless.search.joined import joined_words
from foldless.search.kit import LEAST_DISTANCE, widest_kit
from foldless.search.methods import find
from foldless.search.panels.choose import Choice
from foldless.search.panels.job import Settings
from foldless.search.panels.result import Panel
from foldless.search.plan import BUDGETS, UNLIMITED, ChosenWords, Effort, SearchPlan
from foldless.search.recheck import recheck, with_kept
from foldless.search.request import Inheritance, Request, make_request
from foldless.search.result import Design, IndexKit
from foldless.search.shortfall import reaches
from foldless.search.summary import DesignSummary
from foldless.search.system import SystemDesign, design_system, read_system
from foldless.sequences.library import Library, concatenated, default_names
from foldless.sequences.system import System
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words

_MOST_BASES_IN_MEMORY = 2 * 10**9


@overload
def design(  # type: ignore[overload-overlap]
    length: int | None = None,
    count: int | Literal["max"] = "max",
    *,
    preset: str | None = None,
    spec: SpecSource = None,
    seed: int = 0,
    effort: Effort = "normal",
    extend: Oligos | None = None,
    candidates: Oligos | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **rules: Unpack[RuleArguments],
) -> Design: ...
@overload
def design(
    *,
    system: System | File,
    spec: SpecSource = None,
    seed: int = 0,
    effort: Effort = "normal",
    threads: int | None = None,
    progress: Progress | None = None,
    **rules: Unpack[RuleArguments],
) -> SystemDesign: ...
@overload
def design(
    *,
    candidates: Oligos,
    one_per: str | None = None,
    together: str | None = None,
    count: int | Literal["max"] = "max",
    preset: str | None = None,
    spec: SpecSource = None,
    seed: int = 0,
    effort: Effort = "normal",
    extend: Oligos | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **rules: Unpack[RuleArguments],
) -> Panel: ...
@checked
def design(
    length: int | None = None,
    count: int | Literal["max"] = "max",
    *,
    preset: str | None = None,
    spec: SpecSource = None,
    seed: int = 0,
    effort: Effort = "normal",
    extend: Oligos | None = None,
    candidates: Oligos | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    one_per: str | None = None,
    together: str | None = None,
    system: System | File | None = None,
    **rules: Unpack[RuleArguments],
) -> Design | SystemDesign | Panel:
    """Design a set of sequences that obey the rules. The same arguments give the same set on any machine.

    Unless told otherwise they have 40 to 60 % GC and runs of at most 3, are fold-free, and lie as far apart
    as the count allows.

    Args:
        length: 4 to 200 bases. By default that of ``extend``, ``candidates``, the preset or the manifest.
        count: The size of the whole set, or ``"max"`` for as many as can be found.
        preset: ``"illumina"``, ``"nanopore"``, ``"pcr"``, ``"probes"`` or ``"amplicons"``: the usual rules
            for that job.
        spec: Rules to start from in place of the defaults: a ``Spec``, or the path of a manifest.
        seed: Another seed gives another set.
        effort: ``"quick"``, ``"normal"`` or ``"high"``; each is ten times the work of the one before.
        extend: Sequences to keep, or their path. They count toward ``count``. Without ``spec``, a designed
            set gives its rules, from itself or from the manifest beside its file.
        candidates: The only sequences that may be added, or their path.
        one_per: A column of ``candidates``; one is chosen for each of its values, by the rules of ``check``.
        together: The column whose equal values make several rows one candidate.
        threads, progress: As for ``check``.
        system: A ``System`` or a PIL file whose templates to fill in, in place of a length and a count. It
            gives a ``SystemDesign``, and has no GC rule unless one is named.
        **rules: Fields of ``Spec`` or ``Conditions``, which override ``preset`` and ``spec``.

    Returns:
        The set, which is an ``IndexKit`` under ``unique_dual``. If the count is not reached, it holds what
        was found, its ``ok`` is false, and a warning says why. A choice by ``one_per`` or ``together``,
        or among the indexes of samples, is a ``Panel``.

    Raises:
        InputError: An argument is invalid, or the rules contradict each other.
    """
    named = {**rules, "preset": preset, "spec": spec}
    if system is not None:
        given = {"--length": length, "--extend": extend, "--from": candidates, "--one-per": one_per}
        source = read_system(system, given | {"--count": None if count == "max" else count})
        made = design_system(source, named, seed, effort, threads, progress or no_progress)
        for message in [*map(str, made.audit.violations), *(["interrupted"] if made.interrupted else [])]:
            warnings.warn(message, stacklevel=3)
        return made
    kept, pool = (None if words is None else as_library(words) for words in (extend, candidates))
    if (choice := Choice(pool, kept, one_per, together, preset, spec, rules)).applies:
        return choice.make(length, count, Settings(seed, effort, threads, progress or no_progress))
    inheritance = Inheritance.beside(as_path(extend))
    if isinstance(extend, Design):
        inheritance = Inheritance(extend.spec, None, extend._summary.request.free_distance)
    settings = seed, effort, kept, pool, threads, progress or no_progress
    request = make_request(length, count, named, *settings, inheritance)
    result = finish(*search(request))
    for message in (*request.notes, *result._summary.warnings):
        warnings.warn(message, stacklevel=3)
    if not result.ok:
        warnings.warn(
            f"found {len(result):,} sequences; the count asked for is {result.shortfall}", stacklevel=3
        )
    return result


def search(request: Request) -> tuple[Request, ChosenWords | Stream]:
    """The words found, and the request with the distance filled in if none was given."""
    plan = request.plan
    if Joined(plan.spec).on:
        return joined_words(request, search)
    # The distance that was chosen for a smaller set may leave no room for this one.
    if (
        request.free_distance
        and plan.spec.required_distance
        and plan.wanted < UNLIMITED
        and not reaches(plan)
    ):
        plan = replace(plan, spec=plan.spec.updated({"distance": None}))
        request = replace(request, plan=plan)
    if impossibility(plan):
        return request, find(replace(plan, budget=BUDGETS["quick"], wanted=most_in_a_group(plan)))
    # Indexes must be told apart whatever else is asked of them. Oligos that must not bind need only differ.
    widest = widest_kit if plan.constraints.pool else _widest if plan.only_distance else None
    if widest and plan.spec.required_distance is None and 0 < plan.wanted < UNLIMITED:
        plan, found = widest(plan)
        # The set as a whole lies no further apart than its kept part.
        if request.kept and (kept := _least_distance(request.kept, plan)):
            plan = replace(
                plan,
                spec=plan.spec.at_distance(
                    min(plan.distance, max(kept, LEAST_DISTANCE if plan.constraints.pool else 1))
                ),
            )
        return replace(request, plan=plan), found
    return request, find(plan)


def _least_distance(library: Library, plan: SearchPlan) -> int | None:
    distances = Judging(library, plan.constraints, plan.threads).distances
    return distances.closest(plan.constraints.promised_metric, Budget(MEASURE_SECONDS)).distance


def _size(found: ChosenWords | Stream) -> int:
    # An estimate is not a promise.
    return found.estimate * 19 // 20 if isinstance(found, Stream) else len(found)


def _widest(plan: SearchPlan) -> tuple[SearchPlan, ChosenWords | Stream]:
    """The largest distance that a quick search reaches, and then any beyond it at full effort."""

    def at(distance: int, budget: int = plan.budget) -> SearchPlan:
        return replace(plan, spec=plan.spec.at_distance(distance), budget=budget, trial=distance > 1)

    distances = range(2, plan.length + 1)
    brief = BUDGETS["quick"] // 2
    distance = 1 + bisect_left(distances, True, key=lambda d: not reaches(at(d, brief)))
    best = None
    while distance < plan.length and not impossibility(at(distance + 1)):
        if _size(wider := find(at(distance + 1))) < plan.wanted:
            break
        distance, best = distance + 1, wider
    return at(distance), best or find(at(distance, brief if distance > 1 else plan.budget))


def finish(request: Request, found: ChosenWords | Stream) -> Design:
    """Rechecks and names the words that were found."""
    plan = request.plan
    if isinstance(found, Stream):
        if (size := min(found.estimate, plan.wanted)) * plan.length > _MOST_BASES_IN_MEMORY:
            raise InputError(
                f"about {size:,} sequences will not fit in memory; `foldless design -o FILE` streams them"
            )
        found = found.collect(plan.threads)
    summary = DesignSummary.of(request, found, len(found), recheck(plan, found))
    words, *further = with_kept(plan, found)
    if plan.beside:
        words, *further = map(Words.concatenate, zip(plan.beside, (words, *further), strict=True))
    if not further:
        given = _as_given(request, words)
        return Design(words, given.names if given else default_names(0, len(words)), summary, given)
    kept = request.kept.sample_table().names if request.kept else ()
    names = Texts.of([*kept, *islice(_fresh_names(len(kept), set(kept)), len(found))])
    added = Library.of_indexes(
        names[len(kept) :], [column[len(kept) :].letters() for column in (words, *further)]
    )
    return IndexKit(words, names, summary, _beside_kept(request, added), tuple(further))


def _beside_kept(request: Request, added: Library) -> Library:
    """The new sequences are checked against all kept ones, so the set has no groups."""
    if not request.kept:
        return added
    sheet = replace(request.kept.sheet, lanes=None) if added.sheet and request.kept.sheet else None
    return concatenated([replace(request.kept, groups=None, sheet=sheet), added])


def _fresh_names(start: int, taken: set[str]) -> Iterator[str]:
    return (name for row in count_from(start) if (name := default_names(row, 1)[0]) not in taken)


def _as_given(request: Request, words: Words) -> Library | None:
    """The set with the rows that the user gave, if there are any. No new name repeats a given one."""
    kept, candidates = request.kept, request.candidates
    if kept is None and candidates is None:
        return None
    taken, new = set(kept.names if kept else ()), words[len(kept or ()) :]
    fresh = _fresh_names(len(words) - len(new), taken)
    if candidates is None:
        added = Library(Texts.of(islice(fresh, len(new))), new.letters())
    else:
        first_row = dict(zip(candidates.sequences[::-1], reversed(range(len(candidates))), strict=True))
        added = candidates.take(np.array([first_row[word] for word in new], np.int64))
        clashing = taken.intersection(added.names)
        taken.update(added.names)
        names = Texts.of(next(fresh) if name in clashing else name for name in added.names)
        added = replace(added, names=names, groups=None, sheet=None, notes=(), left_out=(), skipped=0)
    return _beside_kept(request, added)
