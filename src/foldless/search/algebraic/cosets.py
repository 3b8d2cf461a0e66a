"""Picks the coset of a code in which the most words pass the rules.

Reordering positions and relabelling the bases at a position keep every distance but change the yield.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from random import Random

import numpy as np

from foldless import _core
from foldless.search.algebraic.codes import Code, best_codes, every_base, mirrored
from foldless.search.algebraic.linear import echelon, orthogonal, parities, random_member, reduce, solve
from foldless.search.plan import SearchPlan
from foldless.sequences.arrays import Bytes

_COUNTED_BITS = 18
_NO_BITMAP = np.empty(0, np.uint8)
_RELABELLINGS = ((0, 1, 3, 2), (0, 2, 1, 3), (0, 3, 2, 1), (0, 2, 3, 1), (0, 3, 1, 2))
_MOST_STEPS = 4000


@dataclass(frozen=True)
class Coset:
    length: int
    distance: int
    offset: int
    generators: tuple[int, ...]

    @property
    def size(self) -> int:
        return 1 << len(self.generators)

    def code(self) -> Code:
        return Code(self.length, self.distance, tuple(echelon(orthogonal(self.generators, 2 * self.length))))

    def mapped(self, linear_map: Callable[[int], int]) -> "Coset":
        return replace(
            self, offset=linear_map(self.offset), generators=tuple(map(linear_map, self.generators))
        )


def best_coset(plan: SearchPlan, work: int = 0, valid: Bytes = _NO_BITMAP) -> Coset | None:
    """Climbs for ``work``, scoring by the bitmap ``valid`` or else by GC content and runs."""
    if plan.metric != "hamming" or not plan.only_distance:
        return None
    rng = Random(plan.seed_for("coset"))

    def score(coset: Coset) -> int:
        counted = coset.generators[:_COUNTED_BITS]
        passing = _core.search.count_coset(
            plan.length, coset.offset, counted, plan.sieve, valid, plan.constraints.complements
        )
        return passing * coset.size >> len(counted)

    codes = best_codes(plan.length, plan.distance, plan.constraints.complements)
    results = []
    for code in codes:
        generators = _random_basis(orthogonal(code.checks, 2 * plan.length), rng)
        whole = Coset(plan.length, code.distance, 0, generators)
        if starts := [
            start for _ in range(12) if (start := _moved(whole, plan.constraints.complements, rng))
        ]:
            # Cosets too large to count whole differ too little for climbing to pay.
            steps = (
                work // len(codes) // (3 * whole.size + 200_000) if len(generators) <= _COUNTED_BITS else 0
            )
            neighbour = partial(_neighbour, rc=plan.constraints.complements, rng=rng)
            results.append(_climb(max(starts, key=score), score, neighbour, steps))
    return max(results, key=score, default=None)


def _climb(
    start: Coset, score: Callable[[Coset], int], neighbour: Callable[[Coset], Coset], steps: int
) -> Coset:
    """Accepts small losses at first, and starts over where there is work to spare."""
    best, highest = start, score(start)
    for first in range(0, steps, _MOST_STEPS):
        run = min(_MOST_STEPS, steps - first)
        coset, value = start, score(start)
        for step in range(run):
            other = neighbour(coset)
            allowed_loss = int(highest**0.5) * (run - step) // (2 * run)
            if (other_value := score(other)) >= value - allowed_loss:
                coset, value = other, other_value
            if value > highest:
                best, highest = coset, value
    return best


def _random_basis(basis: list[int], rng: Random) -> tuple[int, ...]:
    """Another basis of the same code, so that the first words of the coset already look random."""
    rows: list[int] = []
    spanned: list[int] = []
    while len(rows) < len(basis):
        if rest := reduce(spanned, row := random_member(basis, rng)):
            rows.append(row)
            spanned.append(rest)
    return tuple(rows)


def _moved(coset: Coset, rc: bool, rng: Random) -> Coset | None:
    """A random coset of the same code; with ``rc``, one that holds its own reverse complements."""
    length = coset.length
    if not rc:
        return replace(coset, offset=rng.getrandbits(2 * length))
    checks = orthogonal(coset.generators, 2 * length)
    masks = [check ^ mirrored(check, length) for check in checks]
    if (offset := solve(masks, parities(checks, every_base(length)))) is None:
        return None
    return replace(coset, offset=offset ^ random_member(orthogonal(masks, 2 * length), rng))


def _neighbour(coset: Coset, rc: bool, rng: Random) -> Coset:
    """The coset after one random change, which under ``rc`` is made at the mirrored place too."""
    last = 2 * (coset.length - 1)
    first, second = (2 * rng.randrange(coset.length) for _ in range(2))
    move, changed = rng.randrange(3), coset
    if move == 0 and not (rc and last in (2 * first, 2 * second)):
        changed = changed.mapped(partial(_swapped, first=first, second=second))
        if rc and first + second != last:  # or the mirrored swap would undo this one
            changed = changed.mapped(partial(_swapped, first=last - first, second=last - second))
    elif move == 1:
        labels = rng.choice(_RELABELLINGS)
        for place in {first, last - first} if rc else {first}:
            changed = changed.mapped(partial(_relabelled, place=place, labels=labels))
    elif not rc:
        changed = replace(
            coset, offset=coset.offset ^ rng.randrange(1, 4) << first ^ rng.randrange(4) << second
        )
    return (_moved(changed, rc, rng) or coset) if rc else changed


def _swapped(word: int, first: int, second: int) -> int:
    difference = (word >> first ^ word >> second) & 3
    return word ^ difference << first ^ difference << second


def _relabelled(word: int, place: int, labels: tuple[int, ...]) -> int:
    return word & ~(3 << place) | labels[word >> place & 3] << place
