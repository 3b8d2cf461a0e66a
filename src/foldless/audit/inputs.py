"""Turns what a user gives to ``check`` or ``repair`` into the words to judge and the rules in force."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from foldless.audit.flanks import inner_words, locate_words
from foldless.errors import InputError
from foldless.execution import Progress
from foldless.formats.oligos.reader import Oligos, ReaderArguments, as_library
from foldless.rules.index_kit import as_indexes
from foldless.rules.index_reads import as_sequenced
from foldless.rules.manifest import SpecSource, base_spec, designed_length
from foldless.rules.presets import apply_preset, needs_fold_rule
from foldless.rules.spec import NO_RULES, RuleArguments, Spec
from foldless.sequences.library import Library


@dataclass(frozen=True)
class Input:
    given: Library
    library: Library
    """The words inside the given sequences, with a note for each choice that was made."""
    start: int
    """The bases before each word."""
    spec: Spec
    preset: str
    """What a preset set, in words."""


class JudgingArguments(RuleArguments, ReaderArguments, total=False):
    """The keywords of ``check`` and ``repair`` that name a rule or say how to read a file."""


def prepare(
    words: Oligos,
    source: SpecSource,
    preset: str | None,
    keywords: Mapping[str, Any],
    region: tuple[int, int] | None,
    progress: Progress,
) -> Input:
    rules = dict(keywords)
    reading = {name: rules.pop(name) for name in ReaderArguments.__annotations__ if name in rules}
    given = as_library(words, may_lack_indexes=True, **reading)
    if not len(given) and given.sheet:  # only the sheet itself is left to judge
        return Input(given, given, 0, replace(NO_RULES, instrument=rules.get("instrument")), "")
    if not len(given):
        raise InputError("there are no sequences to check")
    # A bare index is not a molecule, so it is not folded unless the user asks for more.
    is_bare = given.samples is not None and not needs_fold_rule(rules)
    base = base_spec(source, rules, NO_RULES if is_bare else Spec())
    flanked, _ = apply_preset(base, preset, rules)
    if reading.get("read_as") != "oligos":
        given = as_indexes(given, flanked.constraints)
    place = locate_words(given, flanked, region, designed_length(source))
    library, flanked = inner_words(given, flanked, *place) if place else (given, flanked)
    # Once more, since a preset's Tm range depends on the words.
    spec, said = apply_preset(base, preset, rules, words=library.sequences)
    spec = replace(spec, left=flanked.left, right=flanked.right)
    spec, notes = spec.settled(int(library.sequences.lengths.max()), progress)
    library = replace(as_sequenced(library, spec.instrument), notes=(*library.notes, *notes))
    return Input(given, library, place[0] if place else 0, spec, said)
