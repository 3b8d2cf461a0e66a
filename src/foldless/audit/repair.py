"""Replaces the sequences of a set that break its rules."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Unpack

import numpy as np

from foldless.arguments import checked
from foldless.audit.check import audit_set
from foldless.audit.inputs import Input, JudgingArguments, prepare
from foldless.audit.replacement import ReplacementSearch
from foldless.audit.result import Audit
from foldless.errors import FoldlessError, InputError
from foldless.execution import Progress, Threads, no_progress
from foldless.formats.oligos.modifications import pinned_bases, with_bases
from foldless.formats.oligos.reader import Oligos
from foldless.rules.judging import Judging
from foldless.rules.manifest import SpecSource
from foldless.rules.rule import violations
from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Flags
from foldless.sequences.library import Library, LibraryResult
from foldless.sequences.packing import replaced
from foldless.sequences.system import system_of
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES
from foldless.wording import counted, html_table

_LEAST_BETWEEN_SAMPLES = 3  # for the one mismatch that demultiplexers allow


class Change(NamedTuple):
    name: str
    old: str
    new: str
    """Empty if no replacement was found."""
    changes: str
    """Such as ``A3C G11T``: old base, position from 1, new base."""
    reason: str


@dataclass(frozen=True, repr=False)
class Repair(LibraryResult):
    """What ``repair`` returns. ``write`` saves it.

    Attributes:
        library: The set, without any sequence that found no replacement. A kept oligo is as it was given,
            and a replacement has the modifications of the old one.
        names, sequences, groups, notes: Those of ``library``.
        changes: For each bad sequence its ``name``, ``old``, ``new``, ``changes`` and ``reason``.
        spec: The rules that the set keeps, with the distance that it had if none was named.
        ok: Whether every bad sequence was replaced.
    """

    library: Library
    changes: list[Change]
    spec: Spec

    @property
    def notes(self) -> tuple[str, ...]:
        return self.library.notes

    @property
    def ok(self) -> bool:
        return all(change.new for change in self.changes)

    def table(self) -> dict[str, Any]:
        """One row for each sequence that was replaced or left out, as columns for ``pandas.DataFrame``."""
        return {field: [getattr(change, field) for change in self.changes] for field in Change._fields}

    def _repr_html_(self) -> str:
        return html_table(str(self), self.table(), len(self.changes))

    def __repr__(self) -> str:
        replaced = sum(bool(change.new) for change in self.changes)
        text = f"kept {counted(len(self.names) - replaced, 'sequence')} and replaced {replaced:,}"
        return text if self.ok else f"{text}; found no replacement for {len(self.changes) - replaced:,}"


@checked
def repair(
    words: Oligos,
    spec: SpecSource = None,
    *,
    preset: str | None = None,
    region: tuple[int, int] | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    **rules: Unpack[JudgingArguments],
) -> Repair:
    """Keep the good sequences, and replace each bad one by the nearest that keeps the rules.

    Args:
        words, spec, preset, region, threads, progress, **rules: As for ``check``. If no distance is named,
            the set keeps the one that it has.

    Returns:
        The repaired set and its changes. Its ``ok`` is false if some sequence found no replacement.

    Raises:
        InputError: A sequence or argument is invalid, or the set holds pairs of indexes.
    """
    progress, executor = progress or no_progress, Threads(threads)
    prepared = prepare(words, spec, preset, rules, region, progress)
    given, notes = prepared.given, [prepared.preset] if prepared.preset else []
    if not len(given):
        raise InputError("a sample sheet without any index has nothing to repair")
    if system_of(given):
        raise InputError("repair would break the pairing of a system's strands; use design --system")
    if given.has_dual_indexes:
        raise InputError("repair takes single sequences, not index pairs; give one index with --column")
    in_force = prepared.spec.without_pooling_rules()
    if dropped := [flag for flag in prepared.spec.as_flags() if flag not in in_force.as_flags()]:
        notes.append(f"repair does not aim at {' or '.join(dropped)}; check the result for it")
    before = audit_set(replace(prepared, spec=in_force), executor, progress, ensemble=False)
    least = max(before.closest.at_least, _LEAST_BETWEEN_SAMPLES if before.run else 0)
    if in_force.required_distance is None and least:
        in_force = in_force.at_distance(least)
        whose, metric = (
            "the set's" if least == before.closest.at_least else "a",
            in_force.constraints.measured_by,
        )
        notes.append(f"keeping {whose} {metric} distance of {least}; --distance sets another")
    if not before.ok:
        notes += filter(None, (rule.repair_note for rule in in_force.rules))

    search = ReplacementSearch(before.library, in_force, executor, progress)
    search.keep(_passes_alone(before))
    bad = np.flatnonzero(~search.settled).tolist()
    search.replace({row: _pinned(prepared, row) for row in bad if set(before.sequences[row]) <= set(BASES)})
    bad = sorted({*bad, *search.join(partial(_pinned, prepared))})
    kept = np.flatnonzero(search.settled)
    result = replace(before.library, sequences=search.sequences).take(kept)
    if broken := violations(in_force.rules, Judging(result, in_force.constraints, executor, progress)):
        raise FoldlessError(f"the repaired set fails its recheck ({broken[0]}); please report this")

    whole = _in_place(given.sequences, search.sequences, prepared.start)
    changes = [
        _change(before, row, given.sequences[row], whole[row] if search.settled[row] else "") for row in bad
    ]
    written, changed = given.written, np.array([row for row in bad if search.settled[row]], np.int64)
    if written:
        written = replaced(
            written, changed, Texts.of(map(with_bases, written.take(changed), whole.take(changed)))
        )
    if len(changed) and given.source and len(given.source.columns) > 2:
        notes.append("the table's other columns are as they were; update any that follows from a sequence")
    repaired = replace(given, sequences=whole, written=written, notes=(*before.library.notes, *notes))
    return Repair(replace(repaired, sheet=None).take(kept), changes, in_force)


def _pinned(prepared: Input, row: int) -> list[int]:
    """The places whose bases are modifications themselves, such as a final ddC, and so must stay."""
    written, length = prepared.given.written, len(prepared.library.sequences[row])
    places = (place - prepared.start for place in pinned_bases(written[row])) if written else ()
    return [place for place in places if 0 <= place < length]


def _passes_alone(audit: Audit) -> Flags:
    names = {rule.name for rule in Screen(audit.spec).rules}
    passing = audit.judged & ~audit.escaped
    for violation in audit.violations:
        if violation.rule in names:
            passing &= ~violation.words
    return passing


def _in_place(sequences: Texts, words: Texts, start: int) -> Texts:
    """The sequences with these sequences written over them from ``start`` on."""
    data = sequences.data.copy()
    shifts = np.repeat(sequences.offsets[:-1] + start - words.offsets[:-1], words.lengths)
    data[np.arange(len(words.data)) + shifts] = words.data
    return Texts(data, sequences.offsets)


def _change(before: Audit, row: int, old: str, new: str) -> Change:
    changes = (f"{a}{place}{b}" for place, (a, b) in enumerate(zip(old, new, strict=False), 1) if a != b)
    return Change(before.names[row], old, new, " ".join(changes), before.rules_broken[row])
