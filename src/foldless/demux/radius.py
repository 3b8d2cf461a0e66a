"""How many errors a set is sure to correct, and how many a read may have by default."""

from foldless.demux.layout import Layout, chance_of_match
from foldless.execution import Executor
from foldless.pairs.radius import safe_radius
from foldless.rules.spec import Spec
from foldless.words import Words, reverse_complement_rows

_NEGLIGIBLE = 1e-3


def designed_radius(spec: Spec | None, layout: Layout) -> int | None:
    """What the rules prove, if anything. For indels a distance is not enough: only disjoint balls are."""
    if spec is None or spec.required_distance is None:
        return None
    if layout.indels and (not spec.indels or _is_backward(layout)):
        return None
    if is_stranded(layout) and not spec.rc:
        return None
    return (spec.required_distance - 1) // 2


def set_radius(words: Words, layout: Layout, executor: Executor) -> int:
    """A lone word has no rival, so only chance limits it."""
    if len(words) == 1:
        return sparse_limit(words, layout)
    oriented = _reverse_complements(words) if _is_backward(layout) else words
    return safe_radius(oriented, layout.indels, is_stranded(layout), executor)


def sparse_limit(words: Words, layout: Layout) -> int:
    """The most errors at which random bases still almost never pass for a word."""
    length, errors = int(words.lengths.min()), 0
    tries = len(words) * layout.places
    while errors < length // 4 and tries * chance_of_match(length, errors + 1, layout.indels) <= _NEGLIGIBLE:
        errors += 1
    return errors


def _is_backward(layout: Layout) -> bool:
    """Words that only a right flank holds in place are read from their last base."""
    return bool(layout.right) and not layout.left


def is_stranded(layout: Layout) -> bool:
    """No flank tells a word from another's reverse complement."""
    return layout.both_orientations and not layout.flanked


def _reverse_complements(words: Words) -> Words:
    return Words.concatenate([Words.from_matrix(reverse_complement_rows(m)) for _, m in words.by_length()])
