"""Designing a system of strands, from its templates to the rechecked result."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from foldless.audit.check import check
from foldless.audit.result import Audit
from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.formats.oligos.reader import File, as_library
from foldless.formats.pil import format_pil, parse_pil
from foldless.rules.dimers import energy_limit
from foldless.rules.manifest import SpecSource, base_spec
from foldless.rules.measures import longest_runs
from foldless.rules.presets import DESIGN_DEFAULTS, yielding_to_runs
from foldless.rules.single.binding_window import BindingEnergy
from foldless.rules.spec import Spec
from foldless.search.algebraic.proof import Unsound
from foldless.search.plan import BUDGETS, Effort
from foldless.search.summary import versions
from foldless.sequences.system import System, system_of
from foldless.systems.annealing import Outcome, anneal
from foldless.systems.chance import random_bases, random_ints
from foldless.systems.problem import Problem, Side
from foldless.systems.roles import Roles
from foldless.systems.windows import binding_windows
from foldless.wording import counted

METHOD = "simulated annealing"
_TYPICAL_STRAND = 42


class SystemDesign(System):
    """A ``System`` with every base filled in. It prints as its summary, and ``write`` adds its manifest.

    Attributes:
        audit: The result of ``check`` under the same rules.
        ok: Whether no rule is broken.
        interrupted: Whether Ctrl-C cut the search short, so that this is only the best so far.
    """

    def __init__(self, system: System, audit: Audit, record: dict[str, Any], rules_from: SpecSource) -> None:
        vars(self).update(vars(system))
        self.audit, self.ok, self.interrupted = audit, audit.ok, bool(record["interrupted"])
        self._record, self._rules_from = record, rules_from

    def __repr__(self) -> str:
        early = ", interrupted" if self.interrupted else ""
        return f"{counted(len(self), 'strand')}, by {METHOD}{early}\n{self.audit}"


def read_system(source: System | File, unwanted: Mapping[str, object]) -> System:
    """``unwanted`` holds the values of the flags that describe a plain set."""
    for name, value in unwanted.items():
        if value is not None:
            raise InputError(f"{name} does not go with --system, whose file gives the strands")
    if system := system_of(as_library(source)):
        return system
    raise InputError(f"--system takes a PIL file with domains and strands, and {source!s:.80} is not one")


def design_system(
    system: System,
    keywords: Mapping[str, Any],
    seed: int,
    effort: Effort,
    threads: int | None,
    progress: Progress,
) -> SystemDesign:
    """``keywords`` are the fields of ``Spec``, single conditions, and perhaps a ``preset`` and a ``spec``."""
    rules = dict(keywords)
    preset, rules_from = rules.pop("preset", None), rules.pop("spec", None)
    spec = base_spec(rules_from, rules, DESIGN_DEFAULTS.updated({"gc": None})).updated(rules)
    Roles.of(spec, preset)
    if seed < 0:
        raise InputError(f"--seed must be a whole number from 0 up, not {seed!r}")
    layout = system.layout
    spec = spec.settled(int(layout.strands.lengths.max()), progress, designing=True)[0]
    roles, strands = Roles.of(spec, None), np.arange(len(layout.strands))
    domain_rules = [rule for rule in roles.domains if not isinstance(rule, BindingEnergy)]
    limit = None if roles.lowest_duplex is None else energy_limit(roles.lowest_duplex)
    windows = binding_windows(system, spec, domain_rules)
    problem = Problem(
        layout, spec.conditions, Side(strands, strands), roles.strands, domain_rules, windows, limit
    )
    start = random_bases(layout.allowed, random_ints((seed, "start"), len(layout.allowed)))
    outcome = anneal(problem, start, _budget(system, effort), seed, Threads(threads), progress)
    filled = system.filled(outcome.bases)
    if rules_from is None:
        runs = (int(longest_runs(matrix).max()) for _, matrix in filled.library.words().by_length())
        spec = yielding_to_runs(spec, rules, max(runs))
    audit = _recheck(filled, spec, threads, progress)
    return SystemDesign(filled, audit, _record(audit, outcome, seed, effort), rules_from)


def _budget(system: System, effort: Effort) -> int:
    """At normal effort, about 100 s of one core for 100 strands, and a little more than in proportion."""
    strands = min(1000, len(system.layout.strands.labels) // _TYPICAL_STRAND + 4)
    return BUDGETS[effort] * round(math.pow(strands, 1.2)) // 50


def _recheck(system: System, spec: Spec, threads: int | None, progress: Progress) -> Audit:
    """Reads the result back from its text and checks that. Each rule also judges by its second method."""
    reread = parse_pil(format_pil(system), "the designed system")
    audit = check(reread, spec, threads=threads, progress=progress)
    strands, broken = reread.layout.strands, {violation.rule for violation in audit.violations}
    without_hairpins = np.setdiff1d(np.arange(len(strands)), strands.owners[strands.meant_within()])
    for _, matrix in audit.library.words().take(without_hairpins).by_length():
        for rule in Roles.of(spec, None).strands:
            if rule.name not in broken and not rule.confirms(matrix):
                raise Unsound(f"a second method finds that it breaks the {rule.name} rule")
    return audit


def _record(audit: Audit, outcome: Outcome, seed: int, effort: Effort) -> dict[str, Any]:
    """The manifest's account of the run."""
    return {
        "model": audit.spec.conditions.model_name,
        "count": audit.count,
        "seed": seed,
        "effort": effort,
        "method": METHOD,
        "moves": outcome.moves,
        "interrupted": outcome.interrupted,
        "strongest_wrong": audit.margin.strongest_wrong if audit.margin else None,
        "warnings": list(map(str, audit.violations)),
        "versions": versions(),
    }
