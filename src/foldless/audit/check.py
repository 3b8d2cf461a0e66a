"""Measures a set and judges it by its rules."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack

import numpy as np

from foldless.arguments import checked
from foldless.audit.findings import Protection, unfolded_chances
from foldless.audit.flanks import common_flanks
from foldless.audit.inputs import Input, JudgingArguments, prepare
from foldless.audit.result import Audit
from foldless.audit.system import audit_system, require_checkable
from foldless.distance.distances import Closest, Distances
from foldless.distance.query import MEASURE_SECONDS, Budget
from foldless.distance.radius import Radius, edit_radius, substitution_radius
from foldless.distance.samples import SamplePairs
from foldless.execution import Executor, Progress, Threads, no_progress, open_executor
from foldless.formats.oligos.reader import Oligos
from foldless.rules.catalogue import RULES, UNASKED
from foldless.rules.finding import Finding, sequence_label
from foldless.rules.judging import Judging
from foldless.rules.manifest import SpecSource
from foldless.rules.rule import judge_all
from foldless.rules.spec import Spec
from foldless.sequences.packing import replaced
from foldless.sequences.system import system_of
from foldless.thermo.heat import heat_notice
from foldless.wording import first_of

_UNASKED_ENSEMBLE_WORK = 2e10
_UNASKED_ENSEMBLE_LENGTH = 500
_HEAT_SAMPLE = 20_000
_ASIDE_SECONDS = 3
"""For figures that nobody asked for by name."""


@checked
def check(
    words: Oligos,
    spec: SpecSource = None,
    *,
    preset: str | None = None,
    region: tuple[int, int] | None = None,
    ensemble: bool = False,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **rules: Unpack[JudgingArguments],
) -> Audit:
    """Measure a set of sequences, and judge it by the fold rule and the rules that are named.

    Args:
        words: A path, a result of ``read`` or ``design``, strings in a list, NumPy array or pandas column,
            or Biopython records. IUPAC codes may occur. A ``System`` or a PIL file is judged as a system.
        spec: Rules to start from: a ``Spec``, or the path of a manifest.
        preset: ``"illumina"``, ``"nanopore"``, ``"pcr"``, ``"probes"`` or ``"amplicons"``. It overrides
            ``spec``.
        region: The first and last base to judge, counted from 1. The rest are their flanks.
        ensemble: Measure the probability of being unfolded, however large the set.
        threads: By default, every core.
        scheduler: The address of a Dask cluster to run on.
        progress: Called with the name of a stage, the work done in it, and its total or ``None``.
        **rules: Fields of ``Spec`` or ``Conditions``, which override the rest. With a path, also the
            keywords of ``read``: ``column``, ``sheet``, ``group_by`` and ``skip_invalid``. With any
            input, ``read_as``.

    Returns:
        The verdict and the measures. A broken rule makes its ``ok`` false, and raises nothing.

    Raises:
        InputError: A sequence or argument is invalid, or an exact answer would take too long.
    """
    progress = progress or no_progress
    given = prepare(words, spec, preset, rules, region, progress)
    with open_executor(threads, scheduler) as executor:
        if system := system_of(given.given):
            plain = audit_set(require_checkable(system, given), executor, progress, False)
            return audit_system(system, given, plain, executor, progress)
        return audit_set(
            given, executor, progress, True if ensemble or given.spec.rule_on("unfolded") else None
        )


def audit_set(given: Input, executor: Executor, progress: Progress, ensemble: bool | None) -> Audit:
    """With ``ensemble=None``, the probability of being unfolded is measured if that is quick."""
    library, spec = given.library, given.spec
    judging = Judging(library, spec.constraints, executor, progress, for_report=True)
    fold_first = sorted(spec.rules, key=lambda rule: rule.measure != "energy")
    findings = judge_all([*(rule(spec) for rule in UNASKED), *fold_first], judging)
    expansion, worst_expansions = judging.expansion, library.sequences
    if (expansion.counts != 1).any():
        worst = expansion.words.take(expansion.lowest(judging.energies)).letters()
        worst_expansions = replaced(library.sequences, np.flatnonzero(expansion.judged), worst)
    escaped = np.zeros(len(library), bool)
    for rule in spec.rules:
        escaped |= rule.escaped(expansion)
    closest = judging.distances.closest(spec.constraints.measured_by, Budget(MEASURE_SECONDS))
    is_apart = not any(found.violations for rule, found in findings.items() if rule.measure == "distance")
    return Audit(
        library=replace(library, notes=(*library.notes, *_heat_notes(judging))),
        spec=spec,
        preset=given.preset,
        findings=[*findings.values(), *_advice(spec, judging)],
        judged=expansion.judged,
        kept_ns=expansion.kept_ns,
        escaped=escaped,
        energies=expansion.lowest_values(judging.energies / 100),
        unfolded=unfolded_chances(judging) if ensemble or (ensemble is None and _is_quick(judging)) else None,
        worst_expansions=worst_expansions,
        closest=closest,
        protection=_protection(judging, closest, is_apart),
        common_flanks=common_flanks(library.sequences),
        _executor=executor if isinstance(executor, Threads) else Threads(),
    )


def _advice(spec: Spec, judging: Judging) -> Iterator[Finding]:
    """A warning from each rule that is off, but whose faults a user would want to know of."""
    for rule in (kind(spec) for kind in RULES if kind.warns_when_off):
        for fault in () if rule.on else rule.judge(judging).violations:
            first = fault.offenders[0]
            example = first_of(
                int(fault.words.sum()), f"{sequence_label(judging.library, first.row or 0)}, {first.reason}"
            )
            yield Finding(
                library=judging.library, warnings=[f"{rule.label} would fail {fault.summary} ({example})"]
            )


def _is_quick(judging: Judging) -> bool:
    lengths = judging.expansion.words.lengths + judging.constraints.strand_length(0)
    work = (lengths**2 * np.maximum(lengths, 60)).sum()
    return bool(work <= _UNASKED_ENSEMBLE_WORK and lengths.max(initial=0) <= _UNASKED_ENSEMBLE_LENGTH)


def _heat_notes(judging: Judging) -> list[str]:
    rows, given = judging.expansion.lowest(judging.energies), judging.constraints
    rows = rows[judging.energies[rows] < 0]
    rows = rows[:: 1 + len(rows) // _HEAT_SAMPLE]
    sample, hot = judging.expansion.words.take(rows), judging.energies[rows]
    notice = heat_notice(sample, given.conditions, judging.executor, given.left, given.right, hot)
    return [notice] if notice else []


def _protection(judging: Judging, closest: Closest, is_apart: bool) -> Protection | None:
    """``is_apart`` says that the set keeps the distance rule, which saves proving that much again."""
    library, given, distances, hamming = judging.library, judging.constraints, judging.distances, closest
    if given.measured_by != "hamming":
        hamming = distances.closest("hamming", Budget(MEASURE_SECONDS))
    if hamming.measured and hamming.distance is None:
        return None
    substitutions = substitution_radius(hamming)
    proved = (given.apart or 0) // 2 if given.edits and is_apart else 0
    edits = edit_radius(distances, substitutions, Budget(_ASIDE_SECONDS), proved)
    each_index = None
    if library.has_dual_indexes:
        by_index = Distances(SamplePairs(library, given.complements, no_progress, np.maximum))
        each_index = substitution_radius(by_index.closest("hamming", Budget(MEASURE_SECONDS)))
    detects = Radius(max(0, hamming.at_least - 1), hamming.measured)
    return Protection(hamming.at_most != 0, detects, substitutions, edits, each_index)
