"""An audit as one screen of text."""

from collections.abc import Iterator
from functools import partial

from foldless.audit.facts import facts, verdict
from foldless.audit.findings import Findings
from foldless.audit.labels import SHOWN, describe, read_of, stems
from foldless.rules.finding import sequence_label
from foldless.thermo.duplex import Duplex
from foldless.wording import clipped

_SHOWN_OF_A_RUN = 10
_WIDEST_STRAND = 76


def summary(audit: Findings) -> str:
    sections = [
        [verdict(audit)],
        [f"  {heading:<11} {text}" for heading, text in facts(audit).items()],
        list(_broken_rules(audit)),
        [f"warning: {warning}" for warning in audit.warnings],
        list(_worst_sequences(audit) if audit.shows_folding else ()),
        *(
            list(_drawn(*drawing))
            for finding in audit.findings[::-1]
            for drawing in finding.drawings().items()
        ),
        list(_closest_pairs(audit) if audit.shows_distances else ()),
    ]
    return "\n\n".join("\n".join(line.rstrip() for line in lines) for lines in sections if lines)


def _drawn(heading: str, duplexes: list[tuple[str, Duplex]]) -> Iterator[str]:
    if duplexes:
        yield heading
    for label, duplex in duplexes[:SHOWN]:
        yield f"  {label}"
        if max(map(len, lines := duplex.lines())) <= _WIDEST_STRAND + 20:
            yield from (f"    {line}" for line in lines)


def _broken_rules(audit: Findings) -> Iterator[str]:
    if audit.violations:
        yield "Rules broken"
    width = max((len(violation.rule) for violation in audit.violations), default=0)
    shown = max(1, 2 * SHOWN // max(2, len(audit.violations)))
    for violation in audit.violations:
        yield f"  {violation.rule:<{width}}  {violation.summary}"
        if violation.itemised:
            most = _SHOWN_OF_A_RUN if audit.run and violation in audit.run.violations else shown
            yield from (f"  {'':<{width}}    {describe(audit, one)}" for one in violation.offenders[:most])


def _worst_sequences(audit: Findings) -> Iterator[str]:
    if rows := audit.worst(SHOWN):
        yield "Worst sequences"
    for row, structure in zip(rows, audit.structures(rows), strict=True):
        left, word = len(audit.flanks(row).left), audit.worst_expansions[row]
        places = stems(structure, left, len(word))
        yield f"  {sequence_label(audit.library, row)}  {audit.energies[row]:.2f} kcal/mol, {places}"
        if len(word) <= _WIDEST_STRAND:
            yield f"    {word}"
            yield f"    {structure[left : left + len(word)]}"


def _closest_pairs(audit: Findings) -> Iterator[str]:
    pairs = audit.closest.pairs[:SHOWN]
    if pairs:
        yield "Closest pairs" + ("" if audit.closest.measured else " that were seen")
    name = partial(sequence_label, audit.library)
    names = [f"{name(pair.first)} and {name(pair.second, pair.reverse)}" for pair in pairs]
    if audit.run and not audit.spec.constraints.complements:
        names = [clipped(audit.run.pair_name(pair.first, pair.second), _WIDEST_STRAND) for pair in pairs]
    for pair, both in zip(pairs, names, strict=True):
        words = [read_of(audit, row) for row in pair[:2]]
        shown = "  ".join(words) if len(both) + sum(map(len, words)) <= _WIDEST_STRAND + 10 else ""
        yield f"  {pair.distance}  {both:<{max(map(len, names))}}  {shown}"
