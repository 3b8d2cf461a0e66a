"""An audit as plain data, for JSON."""

from typing import Any

import numpy as np

from foldless.audit.coverage import coverage
from foldless.audit.findings import Findings, Protection
from foldless.distance.query import LISTED
from foldless.rules.finding import Offender, Violation, pair_record, sequence_record
from foldless.sequences.arrays import Floats
from foldless.version import __version__

SCHEMA_VERSION = 1


def record(audit: Findings) -> dict[str, Any]:
    spec, closest, lengths = audit.spec, audit.closest, audit.sequences.lengths
    not_judged = np.flatnonzero(~audit.judged | audit.escaped)
    return {
        "schema_version": SCHEMA_VERSION,
        "ok": audit.ok,
        "coverage": coverage(audit),
        "count": audit.count,
        "fold_free": audit.fold_free,
        "p_unfolded": _unfolded(audit),
        **dict.fromkeys(("margin", "primer_dimers", "run")),  # these keys are always there
        **{key: value for finding in audit.measured for key, value in finding.record().items()},
        "min_distance": audit.min_distance,
        "metric": spec.constraints.measured_by,
        "min_distance_bounds": None if closest.measured else [closest.at_least, closest.at_most],
        "protection": _protection(audit.protection),
        "length": [int(lengths.min()), int(lengths.max())] if len(lengths) else None,
        "energy": _range(audit.energies),
        "gc": _range(audit.gc),
        "longest_run": _range(audit.longest_runs, int),
        "tm": _range(audit.melting_temperatures),
        "common_flanks": dict(zip(("left", "right"), audit.common_flanks, strict=True)),
        "skipped": audit.library.skipped,
        "ns_held_unpaired": int(audit.kept_ns.sum()),
        "not_judged": len(not_judged),
        "not_judged_words": [sequence_record(audit.library, row) for row in not_judged[:LISTED].tolist()],
        "closest_pairs": [
            {**pair_record(audit.library, pair.first, pair.second, pair.reverse), "distance": pair.distance}
            for pair in closest.pairs
        ],
        "violations": [_violation(audit, violation) for violation in audit.violations],
        "warnings": audit.warnings,
        "conditions": {
            "model": spec.conditions.model_name,
            **{name: getattr(spec.conditions, name) for name in ("magnesium", "dntp", "sodium", "oligo")},
            "temperature": spec.conditions.temperature,
            "salt": spec.conditions.salt,
        },
        "rules": spec.to_dict(),
        "notes": list(audit.library.notes),
        "version": __version__,
    }


def _range(values: Floats, kind: type = float) -> list[float] | None:
    known = values[~np.isnan(values)]
    return [kind(round(end, 2)) for end in (known.min(), known.max())] if len(known) else None


def _unfolded(audit: Findings) -> dict[str, float] | None:
    if audit.unfolded is None or not audit.judged.any():
        return None
    measures = {"lowest": np.nanmin(audit.unfolded), "median": np.nanmedian(audit.unfolded)}
    return {name: float(f"{value:.6g}") for name, value in measures.items()}


def _protection(protection: Protection | None) -> dict[str, Any] | None:
    if protection is None:
        return None
    radii = {
        "detects_substitutions": protection.detects,
        "corrects_substitutions": protection.substitutions,
        "corrects_edits": protection.edits,
        "corrects_in_each_index": protection.each_index,
    }
    return {
        "distinct": protection.distinct,
        **{name: radius.errors for name, radius in radii.items() if radius},
        "lower_bounds": [name for name, radius in radii.items() if radius and not radius.exact],
    }


def _violation(audit: Findings, violation: Violation) -> dict[str, Any]:
    return {
        "rule": violation.rule,
        "summary": violation.summary,
        "word_count": int(violation.words.sum()),
        "pair_count": violation.pair_count,
        "offenders": [_offender(audit, offender) for offender in violation.offenders],
    }


def _offender(audit: Findings, offender: Offender) -> dict[str, Any]:
    if offender.row is not None and offender.other is not None:
        return {
            **pair_record(audit.library, offender.row, offender.other, offender.reverse),
            "reason": offender.reason,
        }
    return {
        "words": [] if offender.row is None else [sequence_record(audit.library, offender.row)],
        "reason": offender.reason,
    }
