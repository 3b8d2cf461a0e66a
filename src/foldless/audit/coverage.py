"""What a verdict covers: how the input was read, the rules that were applied, and what was not checked."""

from typing import Any

import numpy as np

from foldless.audit.findings import Findings
from foldless.distance.word_pairs import group_numbers
from foldless.rules.binding import BindingRule
from foldless.sequences.packing import first_equal
from foldless.wording import counted


def coverage(audit: Findings) -> dict[str, Any]:
    """As the JSON has it."""
    library = audit.library
    return {
        "read_as": "oligos" if library.samples is None else "samples",
        "rules": [*(["collision"] if library.sheet else []), *(rule.name for rule in audit.spec.rules)],
        "not_checked": _not_checked(audit),
        "left_out": list(library.left_out),
        "equal_sequences": _equal_sequences(audit),
    }


def coverage_lines(audit: Findings) -> dict[str, str]:
    """The first lines of the summary and the report, by their headings."""
    covered, library = coverage(audit), audit.library
    if library.samples is not None:
        read_as = f"the barcodes of {counted(len(set(library.sample_table().names)), 'sample')}"
    else:
        read_as = counted(len(library), "oligo")
    return {
        "Read as": read_as,
        "Rules": ", ".join(covered["rules"]) or "none",
        "Not checked": "; ".join(covered["not_checked"]),
        "Left out": "; ".join(covered["left_out"]),
    }


def caveats(audit: Findings) -> list[str]:
    """What a PASS must own to in its own line."""
    found = []
    if not audit.spec.folds:
        found.append("folding was not checked")
    if audit.library.left_out:
        found.append("part of the file was not read")
    if _groups(audit) > 1:
        found.append(f"its {_groups(audit):,} groups were not compared")
    if equal := _equal_sequences(audit):
        found.append(f"{equal:,} sequences are equal to another")
    if audit.warnings:
        found.append(f"see {counted(len(audit.warnings), 'warning')}")
    return found


def _not_checked(audit: Findings) -> list[str]:
    """What a reader would expect of such an input, each with the flag that checks it."""
    spec, library, found = audit.spec, audit.library, []
    if not spec.folds:
        hints = [f"one folds to {audit.energies[row]:.2f} kcal/mol" for row in audit.worst(1)]
        hints += [] if library.samples is None else ["--as oligos"]
        found.append(f"folding ({', '.join(hints)})" if hints else "folding")
    if library.samples is None:
        if library.sheet:
            found.append("demultiplexing with a mismatch (--as samples)")
        elif len(library) > 1 and audit.shows_distances and not spec.rule_on("distance"):
            found.append("distance (--distance)")
        if not any(isinstance(rule, BindingRule) for rule in spec.rules):
            found.append(f"dimers ({audit.dimer_flags})")
    if _groups(audit) > 1:
        found.append("pairs from different groups")
    return found


def _groups(audit: Findings) -> int:
    return len(set(audit.library.groups or ()))


def _equal_sequences(audit: Findings) -> int:
    """The oligos that have a twin in their group. Samples may share one of their barcodes."""
    if audit.library.samples is not None or audit.closest.at_least > 0:
        return 0
    keys = first_equal(audit.sequences) + audit.count * group_numbers(audit.library.groups, audit.count)
    counts = np.unique(keys, return_counts=True)[1]
    return int(counts[counts > 1].sum())
