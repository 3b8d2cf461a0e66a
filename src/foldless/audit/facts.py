"""The verdict and the measures of an audit, as the sentences that the terminal and the report share."""

import numpy as np

from foldless.audit.coverage import caveats, coverage_lines
from foldless.audit.findings import Findings
from foldless.audit.labels import SHOWN
from foldless.distance.query import METRIC_NAMES
from foldless.distance.radius import Radius
from foldless.rules.finding import sequence_label
from foldless.sequences.arrays import Flags, Floats
from foldless.sequences.degenerate import MAX_EXPANSIONS
from foldless.wording import counted


def verdict(audit: Findings) -> str:
    if audit.ok:
        apart = ", and the samples can be told apart" if audit.run else ""
        return "; ".join([f"PASS: no rule is broken{apart}", *caveats(audit)])
    if audit.violations:
        rules = ", ".join(violation.rule for violation in audit.violations)
        if audit.run and audit.run.violations:
            return f"FAIL: the run will not demultiplex as it stands ({rules})"
        return f"FAIL: the set breaks {rules}"
    missed = counted(int(audit.escaped.sum()), "sequence")
    return f"INCOMPLETE: no rule is broken, but {missed} could not be judged"


def facts(audit: Findings) -> dict[str, str]:
    """What was measured, by heading."""
    found = coverage_lines(audit) | {"Sequences": _sequences(audit)}
    if audit.shows_folding:
        found |= {"Fold-free": _folding(audit), "Unfolded": _unfolded(audit)}
    if audit.shows_distances:
        found |= {"Distance": _distance(audit), "Errors": _errors(audit)}
    for finding in audit.measured:
        found |= finding.facts()
    has_energies = audit.shows_folding or audit.margin or audit.primer_dimers or audit.spec.needs_flanks
    uses_conditions = has_energies or audit.spec.rule_on("tm")
    found |= {
        "Bases": _composition(audit),
        "Flanks": _flanks(audit),
        "Unpaired Ns": _named(audit, audit.kept_ns, "too many expansions, so the Ns were left unpaired"),
        "Not judged": _named(
            audit, ~audit.judged | audit.escaped, f"more than {MAX_EXPANSIONS:,} expansions"
        ),
        "Conditions": str(audit.spec.conditions) if uses_conditions else "",
        "Preset": audit.preset,
    }
    return {heading: text for heading, text in found.items() if text}


def _sequences(audit: Findings) -> str:
    library = audit.library
    if not len(library):
        return "none: each sample has a lane to itself, and needs no index"
    text = f"{audit.count:,} of {_span(audit.sequences.lengths.astype(float), '.0f')} nt"
    if library.groups is not None and (groups := len(set(library.groups))) > 1:
        text += f", in {groups:,} groups that are not compared"
    return text + (f"; {library.skipped:,} invalid left out" if library.skipped else "")


def _folding(audit: Findings) -> str:
    judged = int(audit.judged.sum())
    if not judged:
        return ""
    text = f"{audit.fold_free:,} of {judged:,}" + (" that were judged" if judged < audit.count else "")
    if audit.library.neighbours:
        text += ", each between its own neighbours"
    elif audit.spec.left or audit.spec.right:
        text += f" between flanks of {len(audit.spec.left)} and {len(audit.spec.right)} nt"
    return text + "".join(f"; lowest energy {audit.energies[row]:.2f} kcal/mol" for row in audit.worst(1))


def _unfolded(audit: Findings) -> str:
    if audit.unfolded is None:
        return "not measured in a set this large; --ensemble does it"
    if not audit.judged.any():
        return ""
    lowest, median = np.nanmin(audit.unfolded), np.nanmedian(audit.unfolded)
    return f"probability {median:.2g} for the median sequence, and {lowest:.2g} for the lowest"


def _distance(audit: Findings) -> str:
    closest, lengths = audit.closest, audit.sequences.lengths
    if closest.measured and closest.distance is None:
        return "no two sequences to compare"
    given = audit.spec.constraints
    how = [METRIC_NAMES[given.measured_by]]
    if given.measured_by == "hamming" and np.ptp(lengths):
        how.append("on the bases both sequences have")
    if audit.library.has_dual_indexes:
        how.append("within each index" if given.barcodes > 1 else "both indexes together")
    if given.complements:
        how.append("reverse complements included")
    if closest.measured:
        return f"{closest.distance} ({', '.join(how)})"
    upper = "" if closest.at_most is None else f" and at most {closest.at_most}"
    return f"not measured, too many pairs; at least {closest.at_least}{upper} ({', '.join(how)})"


def _errors(audit: Findings) -> str:
    def amount(radius: Radius, noun: str) -> str:
        return ("" if radius.exact else "at least ") + counted(radius.errors, noun)

    if (protection := audit.protection) is None:
        return ""
    if not protection.distinct:
        return "corrects and detects none: some sequences cannot be told apart"
    if protection.detects == (0, True):
        return "corrects and detects none: one substitution can turn a sequence into another"
    text = f"corrects {amount(protection.substitutions, 'substitution')}"
    if protection.each_index:
        text += f" ({protection.each_index.errors} in each index)"
    text += f" or detects {'' if protection.detects.exact else 'at least '}{protection.detects.errors}"
    if protection.edits == (0, False):
        return text + "; indels not measured"
    return text + f"; with indels, corrects {amount(protection.edits, 'edit')}"


def _span(values: Floats, style: str) -> str:
    low, high = (format(end, style) for end in (np.nanmin(values), np.nanmax(values)))
    return low if low == high else f"{low} to {high}"


def _composition(audit: Findings) -> str:
    if not audit.judged.any():
        return ""
    text = f"GC {_span(audit.gc, '.0f')} %, runs up to {np.nanmax(audit.longest_runs):.0f}"
    return text + (f", Tm {_span(audit.melting_temperatures, '.0f')} °C" if audit.shows_folding else "")


def _flanks(audit: Findings) -> str:
    left, right = audit.common_flanks
    if not (left or right):
        return ""
    ends = [f"{side} {len(flank)} nt" for side, flank in (("first", left), ("last", right)) if flank]
    text, lengths = f"all sequences share the {' and '.join(ends)}", audit.sequences.lengths
    if np.ptp(lengths) or audit.spec.left or audit.spec.right:
        return text
    return f"{text}; --region {len(left) + 1}-{lengths[0] - len(right)} judges the rest inside them"


def _named(audit: Findings, words: Flags, remark: str) -> str:
    rows = np.flatnonzero(words)
    if not len(rows):
        return ""
    names = ", ".join(sequence_label(audit.library, row) for row in rows[:SHOWN].tolist())
    more = f" and {len(rows) - SHOWN:,} more" if len(rows) > SHOWN else ""
    return f"{names}{more}: {remark}"
