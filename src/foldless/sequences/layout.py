"""Strands as rows of references to bases, so that one choice of a base spells it wherever it occurs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.words import BASES, IUPAC, Words

BASE_SETS = {letter: sum(1 << BASES.index(base) for base in bases) for letter, bases in IUPAC.items()}
"""Each IUPAC letter as a set of bases, with one bit for each base code."""


def complement_sets(sets: Bytes) -> Bytes:
    return np.asarray((sets & 0b0101) << 1 | (sets & 0b1010) >> 1, np.uint8)


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The places from each start on, one run after another."""
    return np.asarray(np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum()))


@dataclass(frozen=True)
class Rows:
    """Label ``2 * b`` stands for base b, and ``2 * b + 1`` for its complement. The two are meant to pair."""

    labels: NDArray[np.int32]
    offsets: Ints

    @classmethod
    def of(cls, rows: Iterable[Sequence[int]]) -> "Rows":
        rows = list(rows)
        labels = np.array([label for row in rows for label in row], np.int32)
        return cls(labels, np.cumsum([0, *map(len, rows)]))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int) -> NDArray[np.int32]:
        return self.labels[self.offsets[row] : self.offsets[row + 1]]

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    @cached_property
    def owners(self) -> Ints:
        """The row of each label."""
        return np.repeat(np.arange(len(self)), self.lengths)

    def take(self, rows: Ints) -> "Rows":
        lengths = self.lengths[rows]
        return Rows(self.labels[spans(self.offsets[rows], lengths)], np.append(0, lengths.cumsum()))

    def spelled(self, bases: Bytes) -> Words:
        return Words(bases[self.labels >> 1] ^ (self.labels & 1).astype(np.uint8), self.offsets)

    def meant_within(self) -> Flags:
        """For each label, whether its own row holds the base that it is meant to pair with."""
        keys = self.owners << 32 | self.labels
        return np.isin(keys ^ 1, keys)


@dataclass(frozen=True)
class Layout:
    """The bases that there are to choose, and the domains and strands that are spelled from them."""

    allowed: Bytes
    """For each base, the set that it may be."""
    domains: Rows
    strands: Rows

    @cached_property
    def open(self) -> Flags:
        """The bases that are not fixed."""
        return np.bitwise_count(self.allowed) > 1

    @cached_property
    def first_choice(self) -> Bytes:
        """The lowest code that each base may have."""
        return np.asarray(np.bitwise_count((self.allowed - 1) & ~self.allowed), np.uint8)

    def sets(self, labels: NDArray[np.int32]) -> Bytes:
        sets = self.allowed[labels >> 1]
        return np.where(labels & 1, complement_sets(sets), sets)
