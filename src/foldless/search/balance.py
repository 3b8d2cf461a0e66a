"""Picks words from a pool so that every position uses the bases evenly."""

from functools import cache

import numpy as np

from foldless import _core
from foldless.rules.groups.even_bases import balance_bounds
from foldless.rules.index_reads import has_signal
from foldless.search.plan import SearchPlan
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.words import BASES, to_codes

_STEPS = 1500
_BITS = 1 << np.arange(len(BASES))
_DARK = BASES.index("G")


def supply_size(wanted: int) -> int:
    """How many words to choose among. Large sets are nearly balanced by chance, and need little choice."""
    return wanted + min(15 * wanted + 1000, max(20_000, wanted // 2))


def balanced_subset(plan: SearchPlan, pool: Matrix) -> Matrix:
    """A balanced subset: as many as are wanted if possible, else the most found, in order."""
    size = min(plan.wanted, len(pool))
    supply = _counts(plan.kept) + _counts(pool)
    while size:
        fewest = balance_bounds(size + len(plan.kept), plan.constraints.bases)[0]
        if (
            supply[:, to_codes(plan.constraints.bases)].min() >= fewest
            and (chosen := _select(plan, pool, size)) is not None
        ):
            return pool[chosen]
        size -= max(1, size // 12)
    return pool[:0]


def _counts(words: Matrix) -> Ints:
    return np.stack([(words == base).sum(axis=0) for base in range(len(BASES))], axis=1)


@cache
def _wanted_for_signal(instrument: str | None) -> Flags:
    """By the bases present at a position, as bits: the absent ones that would help, if a channel is dark."""
    present = np.arange(16)[:, None] & _BITS
    lights = has_signal(present[:, None] + np.eye(4), instrument) | (np.arange(4) != _DARK)
    return np.asarray(~has_signal(present, instrument)[:, None] & (present == 0) & lights)


def _pressure(plan: SearchPlan, counts: Ints, total: int) -> Ints | None:
    """How much each base at each position is in excess; ``None`` if the counts are in balance."""
    low, high = balance_bounds(total, plan.constraints.bases)
    outside = (counts - np.clip(counts, low, high)) * np.isin(np.arange(4), to_codes(plan.constraints.bases))
    unlit = _wanted_for_signal(plan.spec.instrument)[(counts > 0) @ _BITS] & (total > 1)
    if not outside.any() and not unlit.any():
        return None
    return np.asarray(len(plan.constraints.bases) * counts - total + 16 * (outside - unlit))


def _select(plan: SearchPlan, pool: Matrix, size: int) -> Flags | None:
    """Swaps the words that add most to the excess for those that relieve it most."""
    chosen = np.arange(len(pool)) < size
    counts = _counts(plan.kept) + _counts(pool[chosen])
    places = (pool + 4 * np.arange(plan.length)).astype(np.uint16)
    batch = min(max(1, size // 200), len(pool) - size)
    for step in range(min(_STEPS, plan.budget // (200 * pool.size) + 20)):
        if (pressure := _pressure(plan, counts, size + len(plan.kept))) is None:
            return chosen
        if not batch:
            break
        # Noise keeps it from swapping the same two words for ever.
        noise = (_core.search.random_numbers(plan.seed_for("balance", step), len(pool)) % 24).astype(np.int64)
        order = np.argsort(pressure.ravel()[places].sum(axis=1) + noise, kind="stable")
        leaving, joining = order[chosen[order]][-batch:], order[~chosen[order]][:batch]
        chosen[leaving], chosen[joining] = False, True
        counts += _counts(pool[joining]) - _counts(pool[leaving])
    return None
