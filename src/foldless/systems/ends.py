"""Chooses ends that all joined sequences share, so that every junction reads alike.

A duplex that crosses a junction must then pay for a mismatch, if no sequence has those bases inside it. That
gains several kcal/mol, and moves of one sequence at a time would hardly find it.
"""

from functools import partial
from itertools import product

import numpy as np

from foldless.execution import Executor
from foldless.rules.joined import Joined
from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Matrix
from foldless.sequences.chains import Chains
from foldless.sequences.words import Words, to_codes
from foldless.systems.chance import random_bases, random_ints
from foldless.thermo.duplex import cross_energies

_DRAWN, _SHORTEST = 2048, 10
_TRIAL_CELLS = 28**3 * 20**2
_FAILING_PAIR = 500  # what it counts as, in 0.01 kcal/mol


def with_shared_ends(start: Matrix, spec: Spec, seed: int, executor: Executor) -> Matrix:
    """Random sequences of the same bases as these, with the best ends of two bases, or else just these."""
    count, length = start.shape
    if length < _SHORTEST:
        return start
    used = np.bitwise_or.reduce(np.left_shift(1, start), axis=None)
    drawn = random_bases(used, random_ints((seed, "ends"), _DRAWN, length))
    ends = list(product(to_codes(spec.constraints.bases).tolist(), repeat=4))
    scores = list(executor.map(partial(_trial, drawn, count, spec), ends))
    if max(scores) <= _score(start, spec):
        return start
    return _passing(drawn, spec, ends[int(np.argmax(scores))])[:count]


def _passing(drawn: Matrix, spec: Spec, ends: tuple[int, ...]) -> Matrix:
    words = drawn.copy()
    words[:, [0, 1, -2, -1]] = ends
    words = words[np.sort(np.unique(words @ random_ints("hash", words.shape[1]), return_index=True)[1])]
    return words[Screen(spec)(words)[0]]


def _trial(drawn: Matrix, count: int, spec: Spec, ends: tuple[int, ...]) -> float:
    words = _passing(drawn, spec, ends)
    return _score(words[:count], spec) if len(words) >= count else -np.inf


def _score(words: Matrix, spec: Spec) -> float:
    """The mean of the strongest hundredth of the duplexes, less something for the pairs that break a rule."""
    rule, length = Joined(spec), words.shape[1]
    chains = Chains(Words.from_matrix(words[: round((_TRIAL_CELLS / length**2) ** (1 / 3))]), rule.linker)
    targets, pairs = chains.complements.spelled(chains.bases), chains.pairs.spelled(chains.bases)
    labels = chains.complements.labels, chains.pairs.labels
    energies = np.sort(
        cross_energies(targets, pairs, spec.conditions, labels=labels, estimate=True), axis=None
    )
    failing = sum(int((~one.passes(pairs.data.reshape(len(pairs), -1))).sum()) for one in rule.pair_rules)
    strongest = energies[: 1 + len(energies) // 100]
    return int(strongest.sum()) / len(strongest) - _FAILING_PAIR * failing / len(pairs)
