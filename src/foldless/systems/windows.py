"""The window of binding energies for each domain: a named one, or else one that like domains share."""

from functools import cache

import numpy as np

from foldless.rules.rule import SequenceRule
from foldless.rules.single.binding_window import BindingEnergy, binding_energies
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Ints
from foldless.sequences.layout import BASE_SETS
from foldless.sequences.system import System
from foldless.sequences.words import Words
from foldless.systems.chance import random_bases, random_ints

_FILLINGS = 128
_LEAST_HALF_WIDTH, _HALF_WIDTH_SHARE = 25, 0.03


def binding_windows(system: System, spec: Spec, rules: list[SequenceRule]) -> Ints:
    """In 0.01 kcal/mol. ``rules`` are the others that hold on a domain."""
    layout, alphabet = system.layout, sum(BASE_SETS[base] for base in spec.constraints.bases)

    @cache
    def usual_energies(template: bytes) -> Ints:
        """Of the fillings that come nearest to the rules, in order and without the extremes."""
        sets = np.frombuffer(template, np.uint8)
        sets = np.where(sets & alphabet, sets & alphabet, sets)
        words = random_bases(sets, random_ints(0, _FILLINGS, len(sets)))
        faults = sum((rule.faults(words) for rule in rules), np.zeros(_FILLINGS, np.int64))
        words = words[faults <= np.sort(faults)[_FILLINGS // 16]]
        energies = np.sort(binding_energies(Words.from_matrix(words), spec.conditions))
        return energies[len(energies) // 10 : len(energies) - len(energies) // 10]

    named = 100 * BindingEnergy(spec).limits(system.domain_names)
    windows = np.nan_to_num([np.ceil(named[:, 0] - 1e-6), np.floor(named[:, 1] + 1e-6)]).T.astype(np.int64)
    for alike in _like_lengths(layout.domains.lengths * np.isnan(named[:, 0])):
        usual = [usual_energies(layout.sets(layout.domains[domain]).tobytes()) for domain in alike]
        is_fixed = [not layout.open[layout.domains[domain] >> 1].any() for domain in alike]
        middles = np.array([energies[len(energies) // 2] for energies in usual])
        shared = np.median(middles[is_fixed] if any(is_fixed) else middles)
        for domain, energies in zip(alike, usual, strict=True):
            nearest = int(energies[abs(energies - shared).argmin()])
            half = max(_LEAST_HALF_WIDTH, round(-_HALF_WIDTH_SHARE * nearest))
            windows[domain] = nearest - half, nearest + half
    return windows


def _like_lengths(lengths: Ints) -> list[Ints]:
    """Groups of rows that are at most a base, or a tenth, longer than the shortest. Length 0 is left out."""
    groups, done = [], 0
    for shortest in np.unique(lengths).tolist():
        if shortest > done:
            done = shortest + max(1, shortest // 10)
            groups.append(np.flatnonzero((lengths >= shortest) & (lengths <= done)))
    return groups
