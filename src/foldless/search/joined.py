"""Designs sequences that may be joined: an ordinary set first, which annealing then changes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from foldless.errors import InputError
from foldless.rules.joined import Joined
from foldless.rules.pairs.cross_hybridisation import CrossHybridisation
from foldless.rules.rule import SequenceRule
from foldless.search.algebraic.stream import Stream
from foldless.search.plan import BUDGETS, ChosenWords, SearchPlan
from foldless.search.recheck import with_kept
from foldless.search.request import Request
from foldless.sequences.library import Library, default_names
from foldless.sequences.words import BASES
from foldless.systems.ends import with_shared_ends
from foldless.systems.joining import Joining


def joined_words(
    request: Request, search: Callable[[Request], tuple[Request, ChosenWords | Stream]]
) -> tuple[Request, ChosenWords]:
    """``search`` finds a set under the other rules."""
    plan, rule = request.plan, Joined(request.plan.spec)
    if plan.candidates is not None:
        raise InputError("--joined changes its sequences until they fit, so it cannot choose with --from")
    start, distance = _start(request, search)
    if distance and distance != plan.spec.required_distance:  # the widest would leave no room to change them
        plan = replace(plan, spec=plan.spec.at_distance(max(1, 3 * distance // 4)))
    if not len(start):
        return request, start
    has_only_dimers = all(
        isinstance(one, SequenceRule | Joined | CrossHybridisation) for one in plan.spec.rules
    )
    if rule.lowest_duplex is not None and has_only_dimers:
        plan.progress("choosing the ends", 0, None)
        start = replace(start, words=with_shared_ends(start.words, plan.spec, plan.seed, plan.threads))
    whole = with_kept(plan, start)[0]
    is_new = np.arange(len(whole)) >= len(plan.kept)
    joining = Joining(Library(default_names(0, len(whole)), whole.letters()), plan.spec, plan.threads)
    effort = plan.budget / BUDGETS["normal"]
    joining.change(is_new.repeat(plan.length), effort, plan.seed, plan.progress, afresh=True)
    matrix = joining.library.words().data.reshape(-1, plan.length)
    words = matrix[joining.agreeing(is_new) & is_new]
    shares = ", ".join(f"{100 * np.mean(matrix == code):.0f} % {base}" for code, base in enumerate(BASES))
    cause = (
        "the search was interrupted"
        if joining.interrupted
        else "try milder limits, longer sequences or more --effort"
    )
    advice = f"not found, though it may exist; --joined binds: {cause}" if len(start) == plan.wanted else ""
    found = ChosenWords(words, f"simulated annealing ({shares})", start.tally, advice=advice)
    return replace(request, plan=plan), found


def _start(
    request: Request, search: Callable[[Request], tuple[Request, ChosenWords | Stream]]
) -> tuple[ChosenWords, int | None]:
    """A set and its distance. Without G hardly a pair folds, and annealing then adds as much G as fits."""
    plan: SearchPlan = request.plan
    plain = plan.spec.without(Joined(plan.spec))
    specs = [plain]
    if plain.folds and plain.constraints.bases == "ACGT":
        specs.insert(0, plain.updated({"alphabet": "ACT"}))
    for spec in specs:
        made, found = search(replace(request, plan=replace(plan, spec=spec)))
        found = found.collect(plan.threads) if isinstance(found, Stream) else found
        if len(found) == plan.wanted:
            break
    assert isinstance(found, ChosenWords)
    return found, made.plan.spec.required_distance
