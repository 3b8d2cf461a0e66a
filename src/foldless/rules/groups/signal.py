"""What the rules on signal share: the proof that the other rules leave a channel dark."""

from collections.abc import Iterator

import numpy as np

from foldless import _core
from foldless.rules.rule import GroupRule
from foldless.rules.screen import Screen
from foldless.rules.settings import Flanking, Sequencer
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.words import BASES

_WINDOW = 6


class SignalRule(GroupRule):
    @property
    def instrument(self) -> str | None:
        return Sequencer(self.spec).name

    def supplies(self, length: int, total: int, kept: Matrix) -> Iterator[tuple[Ints, str, str]]:
        """For each position near an end: how often each base could stand there, the place, and the cause."""
        size, local = min(length, _WINDOW), self.spec.keeping(lambda rule: rule.local)
        windows = _core.search.unpack(np.arange(4**size, dtype=np.uint64), size)
        for start, far_side in ((0, "right"), (length - size, "left")):
            rules = local.updated({far_side: ""})
            if not len(passing := windows[Screen(rules)(windows)[0]]):
                return
            flags = " ".join(flag for part in (*rules.rules, Flanking(rules)) for flag in part.flags())
            for position, column in enumerate(passing.T, start):
                possible = np.bincount(column, minlength=len(BASES)) > 0
                supply = np.bincount(kept[:, position], minlength=len(BASES)) + total * possible
                yield supply, f"at position {position + 1}", f"under {flags} no sequence has"

    def darkness(self, supply: Ints, place: str, cause: str) -> str:
        absent = " or ".join(BASES[base] for base in np.flatnonzero(supply == 0))
        return f"{self.label} needs signal in both channels {place}, but {cause} {absent} there"
