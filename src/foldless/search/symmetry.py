"""The small groups that keep edit distances. See ``core/search/orbits.hpp`` for their use."""

from dataclasses import dataclass
from random import Random

import numpy as np

from foldless import _core
from foldless.search.isometries import Isometries, uniform_changes
from foldless.search.plan import SearchPlan
from foldless.sequences.arrays import Packed

_LARGEST = 16


@dataclass(frozen=True)
class Group:
    length: int
    changes: tuple[tuple[int, ...], ...] = ()
    """All but the identity, with the entries of an ``isometries.Change``."""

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
    """Edit distances allow only one relabelling throughout, and reversal."""
    reversible = plan.metric == "levenshtein" and not plan.constraints.complements
    members = Isometries(plan.length, tuple(uniform_changes(plan.length, reversible, rng))).members
    return Group(plan.length, tuple(sorted(map(tuple, members[1:]))) if len(members) <= _LARGEST else ())
