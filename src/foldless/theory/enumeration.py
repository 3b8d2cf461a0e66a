"""The paper's counts in closed form or by recurrence, and how they grow."""

import math
from collections import deque

import numpy as np

from foldless.theory.arguments import whole

_LONGEST_RECURRENCE = 100_000


def g(s: int, n: int) -> int:
    """gₛ(n): the number of words of n bases with μ₁ = … = μₛ = 0.

    It is 4(2ⁿ - 1) for n ≤ s, and from there on 2gₛ(n - 1) + gₛ(n - s).
    """
    s, n = whole("s", s, 1), whole("n", n, 1, _LONGEST_RECURRENCE)
    latest = deque((4 * (2**k - 1) for k in range(1, min(s, n) + 1)), maxlen=s)
    for _ in range(n - s):
        latest.append(2 * latest[-1] + latest[0])
    count: int = latest[-1]
    return count


def generating_function(s: int) -> tuple[list[int], list[int]]:
    """The numerator and the denominator ψₛ of Gₛ(z) = Σₙ gₛ(n) z⁻ⁿ, as coefficients, highest power first."""
    s = whole("s", s, 1)
    psi = [1, -2] + [0] * (s - 1)
    psi[-1] -= 1
    return [4] * s, psi


def rho(s: int) -> float:
    """ρₛ, the largest root of ψₛ(z) = zˢ - 2zˢ⁻¹ - 1: 3 for s = 1, then falling towards 2."""
    s = whole("s", s, 1)
    low, high = 2.0, 3.0
    while low < (middle := (low + high) / 2) < high:
        # ψₛ divided by zˢ⁻¹, which cannot overflow.
        low, high = (middle, high) if middle - 2 < middle ** (1 - s) else (low, middle)
    return high


def beta(s: int) -> float:
    """βₛ in gₛ(n) ~ βₛρₛⁿ, from the residue of Gₛ at ρₛ."""
    root = rho(s)
    return 4 * root * (1 - root**-s) / ((root - 1) * (s * (root - 2) + 2))


def rate(s: int) -> float:
    """log₂ ρₛ: the bits a base that long words with μ₁ = … = μₛ = 0 can carry."""
    return math.log2(rho(s))


def mu_distribution(n: int, shift: int = 1) -> list[int]:
    """Item m is the number of words of n bases with μᵢ = m, for i = ``shift``: 4ⁱ C(n - i, m) 3ⁿ⁻ⁱ⁻ᵐ.

    The first i bases are free. Each later one pairs with the base i places back in one way, and fails to in
    three.
    """
    n = whole("n", n, 1)
    free = min(whole("shift", shift, 1), n)
    return [4**free * math.comb(n - free, m) * 3 ** (n - free - m) for m in range(n - free + 1)]


def mu1_count(n: int, m: int) -> int:
    """The number of words of n bases with μ₁ = m: 4 C(n - 1, m) 3ⁿ⁻ᵐ⁻¹."""
    counts, m = mu_distribution(n), whole("m", m, 0)
    return counts[m] if m < len(counts) else 0


def phi_coefficients(n: int) -> list[int]:
    """Item w is the coefficient of xⁿyʷ in Φ(x, y): the number of words with μ₁ = 0 and w G or C."""
    n = whole("n", n, 0)
    # Φ = (1 + x + xy + x²y) / (1 - x - xy - 3x²y). Each row is a polynomial in y.
    numerator = {0: [1], 1: [1, 1], 2: [0, 1]}
    before = last = np.zeros(n + 1, object)
    for power in range(n + 1):
        row = last + np.roll(last + 3 * before, 1)
        for w, term in enumerate(numerator.get(power, [])):
            row[w] += term
        before, last = last, row
    return list(last)
