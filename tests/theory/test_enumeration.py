import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from foldless import InputError, theory


@cache
def every_word(n):
    return np.array(list("ACGT"))[np.indices([4] * n).reshape(n, -1).T]


def every_mu(n, shift):
    pairs = np.char.add(every_word(n)[:, :-shift], every_word(n)[:, shift:])
    return np.isin(pairs, ["AT", "TA", "CG", "GC"]).sum(axis=1)


@pytest.mark.parametrize("n", range(1, 8))
def test_every_count_agrees_with_brute_force(n):
    clean = np.ones(4**n, bool)
    for s in range(1, n + 2):
        mu = every_mu(n, s)
        assert theory.mu_distribution(n, s) == np.bincount(mu).tolist()
        clean &= mu == 0
        assert theory.g(s, n) == clean.sum()
    mu = every_mu(n, 1)
    assert [theory.mu1_count(n, m) for m in range(n + 1)] == np.bincount(mu, minlength=n + 1).tolist()
    gc = np.isin(every_word(n), ["G", "C"]).sum(axis=1)
    assert theory.phi_coefficients(n) == np.bincount(gc[mu == 0]).tolist()


@pytest.mark.parametrize("s", [1, 2, 3, 7, 16])
def test_the_counter_agrees_with_the_recurrence(s):
    for n in (s, s + 1, 61, 500):
        assert theory.WordSpace(n, shift=s).size == theory.g(s, n)


def test_the_counter_agrees_with_phi_and_the_distribution_of_mu():
    for w in (0, 1, 37, 100):
        assert theory.WordSpace(100, shift=1, gc=w).size == theory.phi_coefficients(100)[w]
    assert theory.WordSpace(100, shift=(1, 9)).size == sum(theory.mu_distribution(100)[:10])


def test_phi_as_printed_is_the_sum_of_its_series():
    x, y = 0.1, 0.7
    series = sum(c * x**n * y**w for n in range(40) for w, c in enumerate(theory.phi_coefficients(n)))
    assert series == pytest.approx(1 / (1 - 2 * x / (1 + x) - 2 * x * y / (1 + x * y)), rel=1e-12)


@pytest.mark.parametrize("s", range(1, 17))
def test_the_generating_function_its_roots_and_the_growth(s):
    numerator, psi = theory.generating_function(s)
    series = sum(theory.g(s, n) / 5**n for n in range(1, 80))
    assert np.polyval(numerator, 5.0) / np.polyval(psi, 5.0) == pytest.approx(series, rel=1e-12)
    *others, largest = sorted(abs(np.roots(psi)))
    assert len(others) == s - 1 and all(root < 1 for root in others)
    assert theory.rho(s) == pytest.approx(largest, rel=1e-12)
    assert theory.g(s, 400) / theory.rho(s) ** 400 == pytest.approx(theory.beta(s), rel=1e-10)
    assert theory.rate(s) == pytest.approx(math.log2(theory.g(s, 401) / theory.g(s, 400)))


def test_rho_falls_from_three_to_two():
    roots = [theory.rho(s) for s in range(1, 40)]
    assert roots[0] == 3
    assert all(a > b > 2 for a, b in pairwise(roots))
    assert (theory.rho(2000), theory.beta(2000)) == pytest.approx((2, 4))


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (theory.g, (0, 5)),
        (theory.g, (2, 10**9)),
        (theory.rho, (1.5,)),
        (theory.beta, ("2",)),
        (theory.generating_function, (10**9,)),
        (theory.mu_distribution, (5, 0)),
        (theory.mu1_count, (5, -1)),
        (theory.phi_coefficients, (2001,)),
    ],
)
def test_bad_or_oversized_arguments_are_refused(function, arguments):
    with pytest.raises(InputError, match="whole number from"):
        function(*arguments)
