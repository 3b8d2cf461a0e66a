"""Random candidates. A source takes a count and a seed; what it draws is screened afterwards."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.errors import InputError
from foldless.rules.constraints import Constraints
from foldless.search.plan import SearchPlan
from foldless.sequences.arrays import Matrix
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words, to_codes
from foldless.theory.counting import WordSpace

Source: TypeAlias = Callable[[int, int], Matrix]

_TYPICAL = 1000
# A word that is short of one base can form few pairs. Each entry: the bases drawn, and the percentage of
# them that are then complemented, which brings the others back and keeps the GC count. Most even first.
_BIASED = (
    *(("ACT", 20), ("ACT", 10), ("ACT", 4), ("ACT", 0), ("ACG", 0), ("AGT", 0), ("CGT", 0)),
    *(("AG", 10), ("AC", 10), ("AG", 3), ("AC", 3), ("AC", 0), ("AG", 0), ("CT", 0), ("GT", 0)),
)


def noise(count: int, length: int, seed: int) -> NDArray[np.uint16]:
    """A matrix of random 16-bit numbers."""
    numbers = _core.search.random_numbers(seed, -(-count * length // 4)).astype("<u8", copy=False)
    return numbers.view("<u2")[: count * length].reshape(count, length)


def uniform(plan: SearchPlan, count: int, seed: int) -> Matrix:
    numbers = noise(count, plan.length, seed)
    if len(plan.constraints.bases) == 4:
        return numbers.astype(np.uint8) & np.uint8(3)
    return to_codes(plan.constraints.bases)[numbers % len(plan.constraints.bases)]


def offspring(plan: SearchPlan, parents: Matrix, count: int, seed: int) -> Matrix:
    """Changed copies of words that passed, which are far likelier to pass than fresh words."""
    numbers = noise(count, plan.length + 1, seed)
    redrawn = numbers[:, 1:] < min(0xFFFF, 0x10000 * 3 * (plan.distance + 1) // (2 * plan.length))
    return np.where(
        redrawn, uniform(plan, count, seed ^ 1), parents[-0x10000:][numbers[:, 0] % min(len(parents), 0xFFFF)]
    )


def _counted(space: WordSpace, percent: int, count: int, seed: int) -> Matrix:
    words = space.sample(count, seed)
    if percent:
        words ^= noise(count, space.length, seed ^ 1) < 0x10000 * percent // 100
    return words


def _space(constraints: Constraints, length: int) -> WordSpace | None:
    """The sequences to sample from. Where they are too many to count, a stricter or looser space serves."""
    no_pairs = replace(constraints, shifts=(constraints.shifts[0], 0)) if constraints.shifts else constraints
    for simpler in (constraints, no_pairs, replace(no_pairs, motifs=())):
        with suppress(InputError):
            space = simpler.space(length)
            space.sample(1)
            return space
    return None


def typical_words(constraints: Constraints, length: int) -> Texts | None:
    """A fixed sample of the words that obey the rules on their bases, if any do."""
    space = _space(constraints, length)
    return None if space is None else Words.from_matrix(space.sample(_TYPICAL)).letters()


def shaped_sources(plan: SearchPlan) -> Iterator[tuple[str, Source]]:
    """Sources for where uniform words rarely pass: exact sampling, then ever more base-biased mixes."""
    given = plan.constraints
    if space := _space(given, plan.length):
        yield "exact sampling", partial(_counted, space, 0)
    for bases, percent in _BIASED:
        if set(bases) < set(given.bases) and (space := _space(replace(given, bases=bases), plan.length)):
            yield f"sequences {'mostly of' if percent else 'of'} {bases}", partial(_counted, space, percent)
