"""Random groups of changes that keep every distance. See ``core/search/orbits.hpp`` for their use."""

from dataclasses import dataclass
from random import Random
from typing import TypeAlias

import numpy as np

from foldless import _core
from foldless.search.plan import SearchPlan
from foldless.sequences.arrays import Packed

Change: TypeAlias = tuple[int, ...]
"""Entry 4p + b is 4q + c if base b at position p becomes base c at position q."""

_LARGEST = 16
_KEEPING_GC = ((0, 1, 2, 3), (1, 0, 2, 3), (0, 1, 3, 2), (1, 0, 3, 2))
_KEEPING_PAIRS = (*_KEEPING_GC, *(tuple(base ^ 2 for base in labels) for labels in _KEEPING_GC))


@dataclass(frozen=True)
class Group:
    length: int
    changes: tuple[Change, ...] = ()
    """All but the identity."""

    @property
    def order(self) -> int:
        return len(self.changes) + 1

    def tables(self) -> Packed:
        changes = np.array(self.changes, np.int64).reshape(-1, 4 * self.length)
        return (changes % 4 << 2 * (self.length - 1 - changes // 4)).astype(np.uint64)

    def orbits(self, words: Packed) -> Packed:
        return np.concatenate([words, *(self._image(table, words) for table in self.tables())])

    def leaders(self, words: Packed) -> Packed:
        """Of sorted words, the first of each orbit that has full size and lies wholly among them."""
        leading = words
        for table in self.tables():
            image = self._image(table, leading)
            present = words[np.searchsorted(words, image) % len(words)] == image
            leading = leading[(image > leading) & present]
        return leading

    def _image(self, table: Packed, words: Packed) -> Packed:
        places = _core.search.unpack(words, self.length) + 4 * np.arange(self.length)
        return np.asarray(table[places].sum(axis=1))


def random_group(plan: SearchPlan, rng: Random) -> Group:
    """A group for the plan's metric. Edit distances allow only one relabelling throughout, and reversal."""
    length = plan.length
    if plan.metric == "hamming" and not plan.constraints.complements and rng.random() < 0.7:
        order = rng.sample(range(length), length) if rng.random() < 0.7 else range(length)
        change = tuple(4 * place + base for place in order for base in rng.choice(_KEEPING_GC))
        cycle = _generated([change], limit=1000)
        sizes = [size for size in range(2, _LARGEST + 1) if len(cycle) % size == 0]
        return Group(length, tuple(cycle[:: len(cycle) // rng.choice(sizes)][1:]) if sizes else ())
    generators = []
    for _ in range(rng.randrange(1, 4)):
        labels = rng.choice(_KEEPING_PAIRS)
        reverse = (
            plan.metric in ("hamming", "levenshtein")
            and not plan.constraints.complements
            and rng.random() < 0.3
        )
        generators.append(
            tuple(4 * place + base for place in range(length)[:: -1 if reverse else 1] for base in labels)
        )
    return Group(length, tuple(sorted(_generated(generators, _LARGEST)[1:])))


def _generated(generators: list[Change], limit: int) -> list[Change]:
    """The identity first and, for one generator, its powers in order. Only the identity if past the limit."""
    members = [tuple(range(len(generators[0])))]
    for member in members:
        for generator in generators:
            if (product := tuple(generator[entry] for entry in member)) not in members:
                members.append(product)
        if len(members) > limit:
            return members[:1]
    return members
