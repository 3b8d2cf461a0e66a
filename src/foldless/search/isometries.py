"""Random groups of changes that keep Hamming distances: moves of positions, and new labels for bases."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import eq
from random import Random
from typing import TypeAlias

import numpy as np

from foldless.sequences.arrays import Bytes

Change: TypeAlias = bytes
"""Entry 4p + b is 4q + c if base b at position p becomes base c at position q."""

_LARGEST = 1024
_LARGEST_STEP = 13
_KEEPING_GC = ((0, 1, 2, 3), (1, 0, 2, 3), (0, 1, 3, 2), (1, 0, 3, 2))
_TRADING_GC = tuple(tuple(base ^ 2 for base in labels) for labels in _KEEPING_GC)


def _after(second: Change, first: Change) -> Change:
    return first.translate(second.ljust(256))


def uniform_change(length: int, labels: Sequence[int], reverse: bool) -> Change:
    """The same new labels at every position, and perhaps the positions in reverse."""
    return bytes(4 * place + base for place in range(length)[:: -1 if reverse else 1] for base in labels)


@dataclass(frozen=True)
class Isometries:
    """The group that some changes generate."""

    length: int
    generators: tuple[Change, ...] = ()

    @cached_property
    def members(self) -> list[Change]:
        """The identity first, and what the first generators make before what the later ones add."""
        members = [bytes(range(4 * self.length))]
        known, tables = set(members), []
        for generator in self.generators:
            tables.append(generator.ljust(256))
            for member in members:
                for table in tables:
                    if (made := member.translate(table)) not in known:
                        known.add(made)
                        members.append(made)
        return members

    def __len__(self) -> int:
        return len(self.members)

    def entries(self) -> Bytes:
        """The members, one after another, as ``core/search/clique.hpp`` takes them."""
        return np.frombuffer(b"".join(self.members), np.uint8)

    def including(self, change: Change) -> "Isometries":
        return self if change in self.members else Isometries(self.length, (*self.generators, change))

    def subgroup(self, base: "Isometries", rng: Random) -> "Isometries":
        """A random group between ``base`` and this one, which is smaller if it can be."""
        size = len(self) / rng.choice((2, 2, 4, 8, 16))
        for member in rng.choices(self.members, k=12):
            if len(base) < size and len(larger := base.including(member)) < len(self):
                base = larger
        return base

    def extended(self, distance: int, rng: Random) -> "Isometries | None":
        """A random group in which this one is normal. Every solvable group can be built in such steps."""
        # The new change commutes with most generators, and turns the others into members like them.
        images = list(self.generators)
        for _ in range(rng.randrange(3) if images else 0):
            index = rng.randrange(len(images))
            fixed = _fixed(images[index])
            alike = (member for member in rng.choices(self.members, k=20) if _fixed(member) == fixed)
            images[index] = next(alike, images[index])
        if not (change := _conjugator(self.length, self.generators, images, rng)):
            return None
        # A power of it makes the group only a few times larger.
        powers, known = [change], set(self.members)
        while powers[-1] not in known:
            powers.append(_after(change, powers[-1]))
        steps = range(2, min(_LARGEST_STEP, _LARGEST // len(self)) + 1)
        options = [powers[len(powers) // step - 1] for step in steps if len(powers) % step == 0]
        # A change that leaves too many positions alone would take each word too close to itself.
        options = [power for power in options if _unchanged_positions(power) <= self.length - distance]
        return self.including(rng.choice(options)) if options else None

    def holding(self, wanted: Change, rng: Random) -> "Isometries | None":
        """The group with its positions and bases renamed so that one of its members becomes ``wanted``."""
        identity = self.members[0]
        for member in rng.sample(self.members, len(self)):
            alike = _after(member, member) == identity and _fixed(member) == _fixed(wanted)
            if alike and (renaming := _conjugator(self.length, [member], [wanted], rng)):
                undoing = bytes(map(renaming.index, identity))
                return Isometries(
                    self.length, tuple(_after(renaming, _after(g, undoing)) for g in self.generators)
                )
        return None


def uniform_changes(length: int, reversible: bool, rng: Random) -> list[Change]:
    """One to three random changes that keep edit distances and runs too."""
    return [
        uniform_change(length, rng.choice(_KEEPING_GC + _TRADING_GC), reversible and rng.random() < 0.3)
        for _ in range(rng.randrange(1, 4))
    ]


def _fixed(change: Change) -> int:
    """How many entries a change keeps. Renaming positions and bases does not alter this."""
    return sum(map(eq, change, range(len(change))))


def _unchanged_positions(change: Change) -> int:
    return sum(change[at : at + 3] == bytes(range(at, at + 3)) for at in range(0, len(change), 4))


def _conjugator(
    length: int, sources: Sequence[Change], images: Sequence[Change], rng: Random
) -> Change | None:
    """A random change g with g∘source = image∘g for each pair, if there is one."""
    labellings = _TRADING_GC if length % 2 == 0 and rng.random() < 0.25 else _KEEPING_GC
    # Changes that move no position, or that relabel all alike, are useful and would be rare by chance.
    in_place, alike, order = rng.random() < 0.25, rng.random() < 0.5, rng.sample(labellings, 4)
    found: dict[int, int] = {}
    for place in range(0, 4 * length, 4):
        if place in found:
            continue
        free = sorted(set(range(0, 4 * length, 4)).difference(found.values()))
        rng.shuffle(free)
        if in_place and place in free:
            free.insert(0, place)
        for to, labels in product(free, order if alike else rng.sample(labellings, 4)):
            if forced := _forced([(place + base, to + labels[base]) for base in range(4)], sources, images):
                found |= forced
                break
        else:
            return None
    change = bytes(found[entry] for entry in range(4 * length))
    return change if len(set(change)) == len(change) else None


def _forced(
    pairs: list[tuple[int, int]], sources: Sequence[Change], images: Sequence[Change]
) -> dict[int, int] | None:
    """All entries of such a change that follow from a few, unless they contradict each other."""
    forced = dict(pairs)
    for entry, to in pairs:
        for source, image in zip(sources, images, strict=True):
            if source[entry] not in forced:
                forced[source[entry]] = image[to]
                pairs.append((source[entry], image[to]))
            elif forced[source[entry]] != image[to]:
                return None
    return forced if len(set(forced.values())) == len(forced) else None
