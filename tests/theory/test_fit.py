import itertools

import numpy as np
import pytest
from oracle import random_words, vienna_mfe

from foldless import InputError, theory

WORDS = random_words(300, 20)


def squared_error(model, energies):
    return ((theory.shift_energy(WORDS, model) - energies) ** 2).sum()


def best_ordered_error(energies, depth):
    """Tries every way in which neighbouring weights can tie."""
    units = [theory.ShiftModel(0, unit, ordered=False) for unit in np.eye(depth)]
    sums = np.array([theory.shift_energy(WORDS, unit) for unit in units])
    errors = []
    for cuts in itertools.product([False, True], repeat=depth - 1):
        pooled = np.add.reduceat(sums, np.flatnonzero([True, *cuts]))
        terms = np.column_stack([np.ones(len(WORDS)), list(map(theory.gc_content, WORDS)), pooled.T])
        weights, (error,), *_ = np.linalg.lstsq(terms, energies)
        if (np.diff(weights[2:]) <= 0).all():
            errors.append(error)
    return min(errors)


@pytest.mark.parametrize(("gammas", "ordered"), [([2], True), ([3, 1, 1, -0.5], True), ([0, 2, 1], False)])
def test_a_known_model_is_recovered(gammas, ordered):
    words = random_words(5000, 20) + random_words(5000, 9)
    energies = theory.shift_energy(words, theory.ShiftModel(0.7, gammas, -0.2, ordered))
    fitted = theory.fit_shift_model(words, energies, len(gammas), ordered=ordered)
    assert (fitted.kappa, fitted.kappa_per_gc, *fitted.gammas) == pytest.approx(
        (0.7, -0.2, *gammas), abs=1e-8
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_ordered_fit_is_the_best_there_is(seed):
    rng = np.random.default_rng(seed)
    truth = theory.ShiftModel(0, np.linspace(2, 0, 6) + rng.normal(size=6), ordered=False)
    energies = theory.shift_energy(WORDS, truth) + rng.normal(size=len(WORDS))
    fitted = theory.fit_shift_model(WORDS, energies, 6)
    assert squared_error(fitted, energies) == pytest.approx(best_ordered_error(energies, 6))


def test_real_folding_does_not_keep_the_papers_order():
    energies = vienna_mfe(WORDS)
    ordered, free = (theory.fit_shift_model(WORDS, energies, 12, ordered=flag) for flag in (True, False))
    assert squared_error(free, energies) < squared_error(ordered, energies)
    assert free.gammas[0] < max(free.gammas[3:])


def test_terms_that_never_vary_get_no_weight():
    words = theory.WordSpace(20, shift=2, gc=10).sample_words(200)
    fitted = theory.fit_shift_model(words, [-3] * 200, 4)
    assert (fitted.kappa, fitted.kappa_per_gc, *fitted.gammas) == pytest.approx((-3, 0, 0, 0, 0, 0), abs=1e-8)


@pytest.mark.parametrize(
    ("count", "energies", "depth", "message"),
    [
        (9, [0] * 8, 2, "one energy for each"),
        (9, ["x"] * 9, 2, "must be numbers"),
        (9, [0] * 8 + [np.nan], 2, "energy 9 is nan"),
        (3, [0] * 3, 2, "at least 4 sequences"),
        (30, [0] * 30, 20, "below the length"),
        (9, [0] * 9, 0, "the depth must"),
    ],
)
def test_bad_arguments_are_refused(count, energies, depth, message):
    with pytest.raises(InputError, match=message):
        theory.fit_shift_model(WORDS[:count], energies, depth)
