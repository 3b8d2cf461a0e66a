"""Turns what a user asks of ``design`` into a search plan, or refuses it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from foldless.audit.flanks import inner_words, locate_words
from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.formats.oligos.reader import as_library
from foldless.rules.index_kit import as_indexes
from foldless.rules.index_reads import with_forward_i5s
from foldless.rules.judging import Judging
from foldless.rules.manifest import SpecSource, base_spec, designed_length, manifest_beside, recorded
from foldless.rules.presets import DESIGN_DEFAULTS, apply_preset, preset_length
from foldless.rules.rule import GroupRule, PairRule, Rule, SequenceRule, violations
from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.search.kit import MOST_SAMPLES, other_kit
from foldless.search.plan import BUDGETS, UNLIMITED, Effort, SearchPlan
from foldless.search.sources import typical_words, uniform
from foldless.sequences.arrays import Matrix
from foldless.sequences.library import Library
from foldless.sequences.words import Words
from foldless.theory.arguments import whole
from foldless.thermo.heat import heat_notice
from foldless.wording import counted

SHORTEST, LONGEST = 4, 200
_HEAT_SAMPLE = 2000


@dataclass(frozen=True)
class Request:
    """A design that was asked for and found sensible."""

    plan: SearchPlan
    count: int | None
    """The size of the whole set, kept words included; ``None`` for as many as can be found."""
    effort: Effort
    kept: Library | None
    candidates: Library | None
    notes: tuple[str, ...]
    preset: str
    """The summary's line on what a preset set, or nothing."""
    source: SpecSource = None
    """Where the user said to take the rules from."""
    free_distance: bool = False
    """Whether the user named no distance, so that the search may choose or lower it."""

    def faults(self) -> dict[str, str]:
        """What is wrong with the kept sequences, by the name of the rule."""
        if self.kept is None or self.plan.beside:
            return {}
        spec = self.plan.spec
        rejected = Screen(spec)(_matrix(self.kept, self.plan.length))[1]
        rules = [rule for rule in spec.rules if not (isinstance(rule, SequenceRule) or _is_curable(rule))]
        broken = violations(rules, Judging(self.kept, spec.constraints, self.plan.threads))
        faults = {rule: counted(count, "sequence") for rule, count in rejected.items()}
        return faults | {violation.rule: violation.summary for violation in broken}


class Inheritance(NamedTuple):
    """How the set that is extended was made."""

    rules: SpecSource = None
    length: int | None = None
    free_distance: bool = False

    @classmethod
    def beside(cls, file: Path | None) -> "Inheritance":
        manifest = manifest_beside(file)
        return cls(manifest, designed_length(manifest), bool(recorded(manifest, "free_distance")))


def _is_curable(rule: Rule) -> bool:
    return isinstance(rule, GroupRule) and rule.needs_whole_set


def make_request(
    length: int | None,
    count: int | Literal["max"],
    rules: Mapping[str, Any],
    seed: int,
    effort: Effort,
    kept: Library | None,
    candidates: Library | None,
    threads: int | None,
    progress: Progress,
    inheritance: Inheritance,
) -> Request:
    """``rules`` are the fields of ``Spec``, single conditions, and perhaps a ``preset`` and a ``spec``."""
    rules = dict(rules)
    preset, source = rules.pop("preset", None), rules.pop("spec", None)
    if source is not None:
        inheritance = Inheritance(None, designed_length(source))
    base = base_spec(source or inheritance.rules, rules, DESIGN_DEFAULTS)
    with_preset = partial(
        apply_preset, base, preset, rules, True, count=count, inherited=bool(inheritance.rules)
    )
    spec, preset_line = with_preset()
    if seed < 0:
        raise InputError(f"--seed must be a whole number from 0 up, not {seed!r}")
    if count != "max" and not 1 <= count < UNLIMITED:
        raise InputError(f"--count must be max or a whole number from 1 to 10^18, not {count!r}")
    total = None if count == "max" else int(count)
    kept = None if kept is None else with_forward_i5s(as_indexes(as_library(kept), spec.constraints)) or None
    if kept and (place := locate_words(kept, spec, None, length or inheritance.length)):
        kept = replace(inner_words(kept, spec, *place)[0], written=None, source=None)  # it is an order sheet
    length = _length(length, kept or candidates, preset, source)
    _require_sensible(spec, length, total, candidates is not None)
    if preset:
        words = given.sequences if (given := kept or candidates) else typical_words(spec.constraints, length)
        spec, preset_line = with_preset(words=words)
    spec, notes = spec.settled(length, progress, designing=True)
    if isinstance(inheritance.rules, Path):
        notes.append(f"took the rules from {inheritance.rules}; flags and --spec override them")
    beside = other_kit(kept, spec, length) if kept else ()
    # New pools are even in themselves, so they cannot make up for kept indexes that are not.
    for rule in filter(_is_curable, () if beside else spec.rules):
        if kept and spec.constraints.pool and violations([rule], Judging(kept, spec.constraints, Threads(1))):
            spec = spec.without(rule)
            notes.append(f"the kept indexes are uneven, so {rule.label} holds only for the new ones")

    existing, *further = _kept_barcodes(None if beside else kept, spec, length)
    held = len(beside[0] if beside else existing)
    if total is not None and total < held:
        raise InputError(f"--count is the size of the whole set, and {held:,} sequences are kept already")
    pool = None if candidates is None else _matrix(candidates, length)
    if candidates is not None and pool is not None and len(pool) < len(candidates):
        notes.append(f"left out {counted(len(candidates) - len(pool), 'candidate')} not of {length} nt")
    wanted, budget = UNLIMITED if total is None else total - held, BUDGETS[effort]
    running = Threads(threads), progress
    plan = SearchPlan(
        spec, length, wanted, budget, int(seed), existing, pool, *running, tuple(further), beside
    )
    is_inherited = inheritance.free_distance and not {"distance", "corrects"} & rules.keys()
    is_free = spec.required_distance is None or is_inherited
    notes += _model_notes(plan)
    return Request(plan, total, effort, kept, candidates, tuple(notes), preset_line, source, is_free)


def _length(length: int | None, given: Library | None, preset: str | None, source: SpecSource) -> int:
    if length is None and given:
        shortest, length = int(given.sequences.lengths.min()), int(given.sequences.lengths.max())
        if shortest < length:
            raise InputError(
                f"the sequences have {shortest} to {length} nt; a set has one length: give --length"
                + (", or choose among them with --one-per" if given.source else "")
            )
    elif length is None and preset:
        length = preset_length(preset)
    elif length is None and (length := designed_length(source)) is None:
        raise InputError("give --length, the number of bases in a sequence")
    return whole("--length", length, SHORTEST, LONGEST)


def _matrix(library: Library | None, length: int) -> Matrix:
    none = np.empty((0, length), np.uint8)
    parts = () if library is None else library.words().by_length()
    return next((matrix for _, matrix in parts if matrix.shape[1] == length), none)


def _kept_barcodes(kept: Library | None, spec: Spec, length: int) -> list[Matrix]:
    """The sequences to keep: one matrix for each barcode of a sample."""
    existing, barcodes = _matrix(kept, length), spec.constraints.barcodes
    if kept is not None and len(existing) < len(kept):
        raise InputError(f"--extend takes sequences of one length, and not all of these have {length} nt")
    if barcodes == 1 or kept is None:
        return [existing] * barcodes
    if kept.samples is None or (kept.samples < 0).any():
        raise InputError("--extend takes a kit in which every sample has an i7 and an i5")
    return [existing[rows] for rows in kept.samples.T]


def _require_sensible(spec: Spec, length: int, count: int | None, has_candidates: bool) -> None:
    for rule in spec.rules:
        rule.require_designable(length, count)
    if count is None and not has_candidates and not any(isinstance(rule, PairRule) for rule in spec.rules):
        raise InputError("--count max needs --distance or --corrects")
    if spec.constraints.pool and has_candidates:
        raise InputError("an index kit is made pool by pool, so it cannot be chosen with --from")
    if spec.constraints.pool and (count or 0) > MOST_SAMPLES:
        raise InputError(f"an index kit holds up to {MOST_SAMPLES:,} samples")


def _model_notes(plan: SearchPlan) -> Iterator[str]:
    """A known fault of the energy model that would turn good sequences away."""
    if plan.spec.folds:
        flanks = plan.constraints.flanks(0)
        words = Words.from_matrix(uniform(plan, min(_HEAT_SAMPLE, plan.words_a_task), 0))
        if notice := heat_notice(words, plan.spec.conditions, plan.threads, flanks.left, flanks.right):
            yield notice
