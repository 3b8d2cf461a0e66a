"""How many errors a set is sure to correct, and how many chance allows."""

import numpy as np

from foldless.demux.patterns import Patterns
from foldless.demux.placement import Placement, chance_of_match
from foldless.distance.index_pairs import SampleBarcodes
from foldless.distance.radius import safe_radius
from foldless.execution import Executor
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, reverse_complements

MAX_COMPARED = 20_000
"""Up to this many samples are compared each with each."""
_NEGLIGIBLE = 1e-3


def designed_radius(spec: Spec | None, placement: Placement) -> int | None:
    """What the rules prove, if anything. For indels a distance is not enough: only disjoint balls are."""
    if spec is None or (given := spec.constraints).apart is None:
        return None
    if placement.indels and (not given.edits or is_backward(placement)):
        return None
    if is_stranded(placement) and not given.complements:
        return None
    return (given.apart - 1) // 2


def set_radius(patterns: Patterns, samples: Ints, placement: Placement, executor: Executor) -> int:
    """The radius of words that belong to these samples. A lone sample has no rival, so chance limits it."""
    if not samples.any():
        return max(0, sparse_limit(patterns, placement.places, placement.indels))
    words, stranded = patterns.words.letters(), is_stranded(placement)
    if patterns.has_wildcards:
        before, after = (
            min(len(word) - len(strip(word, "N")) for word in words) for strip in (str.lstrip, str.rstrip)
        )
        words = cut(words, before, words.lengths - after)
    words = reverse_complements(words) if is_backward(placement) else words
    wild, pooled = ord("N") in words.data, (samples[patterns.rows] != np.arange(len(words))).any()
    if (wild or pooled) and not (placement.indels or stranded) and len(words) <= MAX_COMPARED:
        return SampleBarcodes([words]).safe_mismatches(samples[patterns.rows])
    return 0 if wild else safe_radius(words, placement.indels, stranded, executor)


def cautious_limit(patterns: Patterns, indels: bool) -> int:
    """The most errors at which random bases almost never pass for one given word, but at least one."""
    length, errors = patterns.shortest, 1
    while chance_of_match(length, errors + 1, indels) <= _NEGLIGIBLE:
        errors += 1
    return errors


def sparse_limit(patterns: Patterns, places: float, indels: bool, share: float = _NEGLIGIBLE) -> int:
    """The most errors at which random bases, tried in so many places, pass for a word in that share of reads.

    It is at most a quarter of a word, and -1 if even perfect words turn up by chance.
    """
    length, errors, tries = patterns.shortest, -1, len(patterns) * places
    while errors < length // 4 and tries * chance_of_match(length, errors + 1, indels) <= share:
        errors += 1
    return errors


def noisy_limit(patterns: Patterns, placement: Placement) -> int:
    """The most edits, up to a third of a word, at which foreign bases pass in under 1 read of 1,000."""
    length, errors = patterns.telling_length if placement.indels else 0, 0
    while errors < length // 3 and len(patterns) * placement.chance(length, errors + 1) <= _NEGLIGIBLE:
        errors += 1
    return errors


def is_backward(placement: Placement) -> bool:
    """Words that only a right flank holds in place are read from their last base."""
    return bool(placement.right) and not placement.left


def is_stranded(placement: Placement) -> bool:
    """No flank tells a word from another's reverse complement."""
    return placement.both_orientations and not placement.flanked
