"""Judges a system of strands by what it can do beyond what its design means."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from foldless.audit.findings import unfolded_chances
from foldless.audit.inputs import Input
from foldless.audit.result import Audit
from foldless.errors import InputError
from foldless.execution import Executor, Progress, no_progress
from foldless.graphics.coordinates import base_pairs
from foldless.rules.finding import Finding, Offender, Violation, sequence_label
from foldless.rules.judging import Judging
from foldless.sequences.arrays import Ints
from foldless.sequences.degenerate import Expansion, expand
from foldless.sequences.library import Library
from foldless.sequences.system import System
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.systems.margin import SystemMargin, paired_domains
from foldless.systems.roles import Roles, as_seen
from foldless.thermo.energies import holding, word_structures
from foldless.wording import counted


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SystemAudit(Audit):
    """An audit whose sequences are the strands of ``system``."""

    system: System
    duplexes: SystemMargin
    _held: Words
    """The strands, with the bases that are meant to pair within each held unpaired."""

    dimer_flags = "--min-dimer-energy"

    @property
    def shows_distances(self) -> bool:
        return False

    @property
    def warnings(self) -> list[str]:
        """A toehold is meant to be weak, so a negative margin is no news."""
        return [warning for finding in self.findings for warning in finding.warnings]

    def structures(self, rows: Ints | list[int], progress: Progress = no_progress) -> Texts:
        words = self._held.take(np.array(rows, np.int64))
        return word_structures(words, self.spec.conditions, self._executor, progress=progress)

    def _write_report(self, path: Path, title: str) -> None:
        from foldless.audit.report.page import write_report
        from foldless.audit.report.system import system_figures

        write_report(path, self, title, system_figures(self.duplexes, self))


@dataclass(frozen=True, kw_only=True)
class _Seen(Judging):
    """Strands as one rule sees them."""

    words: Words

    @cached_property
    def expansion(self) -> Expansion:
        return replace(expand(self.library.sequences), words=self.words)


def require_checkable(system: System, given: Input) -> Input:
    """The input with only the rules that take a strand as a plain sequence."""
    if given.library.sequences is not given.given.sequences and not (given.spec.left or given.spec.right):
        raise InputError("--region does not apply to a system of strands")
    plain = [rule.name for rule in Roles.of(given.spec, given.preset).strands if rule.section != "Folding"]
    for name, bases in system.domains.items():
        if bases.strip("ACGT"):
            raise InputError(f"domain {name:.60} is a template, {bases:.40}; design --system fills it in")
    return replace(given, spec=given.spec.keeping(lambda rule: rule.name in plain))


def audit_system(system: System, given: Input, plain: Audit, executor: Executor, progress: Progress) -> Audit:
    """``plain`` is the audit of the input that ``require_checkable`` gives."""
    spec, library, roles = given.spec, plain.library, Roles.of(given.spec, given.preset)
    words, meant = library.words(), system.layout.strands.meant_within()

    def seen(codes: Words) -> Judging:
        return _Seen(library, spec.constraints, executor, progress, words=codes)

    held = seen(Words(holding(words.data, meant), words.offsets))
    findings = list(plain.findings)
    for rule in (rule for rule in roles.strands if rule.section == "Folding"):
        codes = as_seen(rule, words.data, meant)
        is_held = np.array_equal(codes, held.expansion.words.data)
        found = rule.judge(held if is_held else seen(Words(codes, words.offsets)))
        if rule.measure == "energy":
            found = replace(found, violations=[_with_domains(system, held, one) for one in found.violations])
        findings.append(found)
    named = {name: bases for name, bases in system.domains.items() if bases}
    domains = Library(Texts.of(named), Texts.of(named.values()))
    for rule in roles.domains:
        found = rule.judge(Judging(domains, spec.constraints, executor, progress))
        blamed = [_on_strands(system, domains, one) for one in found.violations]
        findings.append(Finding(library=library, violations=blamed))
    margin = SystemMargin.measured(system, domains, spec.conditions, executor, progress)
    if roles.lowest_duplex is not None:
        margin = replace(margin, violations=margin.below(roles.lowest_duplex))
    measures = {field.name: getattr(plain, field.name) for field in fields(plain)}
    measures |= {"spec": spec, "findings": [*findings, margin], "common_flanks": ("", "")}
    measures |= {"energies": held.energies / 100, "unfolded": unfolded_chances(held)}
    return SystemAudit(**measures, system=system, duplexes=margin, _held=held.expansion.words)


def _with_domains(system: System, held: Judging, violation: Violation) -> Violation:
    """Each hairpin with the domains that it forms between."""
    rows = np.array([offender.row for offender in violation.offenders], np.int64)
    structures = word_structures(held.expansion.words.take(rows), held.constraints.conditions, held.executor)
    offenders = []
    for row, offender, structure in zip(rows.tolist(), violation.offenders, structures, strict=True):
        along = system.domains_along(row)
        where = paired_domains(along, along, base_pairs(structure))
        offenders.append(Offender(row, f"{offender.reason}, {where}"))
    summary = violation.summary.replace("sequence", "strand")
    return replace(violation, summary=summary, offenders=offenders, itemised=True)


def _on_strands(system: System, domains: Library, violation: Violation) -> Violation:
    """A rule that domains break, as a fault of the strands that hold them."""
    names = set(domains.names.take(np.flatnonzero(violation.words)))
    holders = [any(part.removesuffix("*") in names for part in row) for row in system.parts.values()]
    offenders = [
        Offender(None, f"{sequence_label(domains, one.row or 0)}: {one.reason}")
        for one in violation.offenders
    ]
    return Violation(violation.rule, counted(len(names), "domain"), np.array(holders), offenders)
