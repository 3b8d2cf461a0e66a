"""The search: places units in pools, or leaves them out, so that the worst conflict is as mild as it can be.

It cures the conflicts level by level, from the worst down. Those that it fails to cure stay, so that one
hopeless pair does not keep the rest from improving.
"""

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from foldless import _core
from foldless.execution import Progress
from foldless.search.plan import SLICE
from foldless.sequences.arrays import Flags, Ints

OUT = -1
"""In place of a pool: the unit is not chosen."""
_DARK = 1  # a dark channel ranks as the mildest conflict that breaks a rule
_HEAVY = 1000  # the weight of a conflict that is never worth taking on
_NOISES = (0.1, 0.2, 0.05, 0.4)  # chances of taking on one more conflict; which is best depends on the task


@dataclass(frozen=True)
class Problem:
    """A unit is what is taken, left or moved as one: a primer, an amplicon's primers or a sample."""

    conflicts: Ints
    """Two units, which may be the same, and the excess of ``Rule.conflicts``."""
    overlaps: Ints
    """Pairs of units that are moved together, each to the other's pool."""
    sites: Ints
    """A unit changes places only with another of its site."""
    sizes: Ints
    lights: Ints
    """As ``lit_channels`` gives them. A pool needs signal in each channel of each cycle."""
    slack: int = 0
    """How far a pool may grow or shrink beyond the largest and smallest at the start."""

    def solve(self, start: Ints, budget: int, seed: int, progress: Progress) -> Ints:
        """The pool of each unit. ``budget`` is in about nanoseconds of work."""
        placement, excess, least = start, self.conflicts[:, 2], budget // 300
        sizes = np.bincount(start[start != OUT], self.sizes[start != OUT])
        limits = len(sizes), max(1, int(sizes.min()) - self.slack), int(sizes.max()) + self.slack

        def attempt(edges: Ints, level: int, worse_weight: int, work: int) -> tuple[Ints, int, int]:
            """The best placement that was found, the weight of its conflicts, and the work done."""
            weighted = np.column_stack([edges[:, :2], np.where(edges[:, 2] > level, worse_weight, 1)])
            lights = self.lights if level <= _DARK else self.lights[:, :0]
            units = self.overlaps, self.sites, self.sizes, lights, worse_weight if level < _DARK else 1
            placer = _core.panels.Placer(weighted, *units, *limits, placement, seed)
            done, noises = 0, cycle(_NOISES)
            while placer.best_cost() and done < work:
                done += max(1, placer.run(min(SLICE, 1 + work // 12), next(noises)))
            return placer.best(), placer.best_cost(), done

        levels, left = np.union1d(excess, [_DARK])[::-1].tolist(), np.zeros(len(excess), bool)
        for number, level in enumerate(levels):
            progress("curing conflicts", number, len(levels))
            edges = self.conflicts[~left & (excess >= level)]
            found, cost, done = attempt(edges, level, 1, max(least, budget // 3))
            budget -= done
            if cost:
                # Cure as many of this level as will go without bringing back a worse one.
                found = attempt(edges, level, _HEAVY, least)[0]
                left |= (excess == level) & in_one_pool(self.conflicts, found)
                if level <= 0:  # the verdict and the worst conflict are settled now
                    budget = 0
            placement = found
            if level <= 0 and left.sum() > len(start):
                break
        return placement


def in_one_pool(conflicts: Ints, placement: Ints) -> Flags:
    """Which of the conflicts a placement has."""
    first, second = placement[conflicts[:, 0]], placement[conflicts[:, 1]]
    return np.asarray((first == second) & (first != OUT))
