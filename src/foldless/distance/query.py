"""What is asked of a search for close pairs, what it may cost, and what it answers."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Flags, Ints

Metric: TypeAlias = Literal["hamming", "levenshtein", "seqlev"]
METRIC_NAMES = {"hamming": "Hamming", "levenshtein": "Levenshtein", "seqlev": "Sequence-Levenshtein"}
METRICS = tuple(METRIC_NAMES)
NEAREST = -1
"""As a radius: only the nearest strand to each active word, however far it is."""
NO_NEIGHBOUR = np.iinfo(np.int64).max
LISTED = 1000
"""The most offenders that are listed for one rule."""

RULE_SECONDS = 900
MEASURE_SECONDS = 60


class TooCostly(InputError):
    """The exact answer would take more work than is allowed."""


class Budget:
    """Work, in estimated seconds of one core. It is counted, not timed, so results are reproducible."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def require(self, seconds: float) -> None:
        if seconds > self.seconds:
            raise TooCostly("too much work")


class Pair(NamedTuple):
    first: int
    second: int
    reverse: bool
    """Whether the second word is taken as its reverse complement."""
    distance: int

    @classmethod
    def of(cls, distance: int, first_strand: int, second_strand: int) -> "Pair":
        """A strand is twice its word's row, plus one for the reverse complement."""
        return cls(first_strand >> 1, second_strand >> 1, bool(second_strand & 1), distance)

    def closeness(self) -> tuple[int, int, int, bool]:
        return self.distance, self.first, self.second, self.reverse


@dataclass(frozen=True)
class PairQuery:
    metric: Metric
    radius: int
    active: Flags
    """Only pairs with an active word are wanted."""
    edits: int = 0
    """If positive, only the pairs whose decoding balls meet."""
    across: bool = False
    """Only pairs of an active word and an inactive one."""
    listed: int = LISTED
    """With 0, the first pair ends the search."""


@dataclass(frozen=True)
class ClosePairs:
    nearest: Ints
    """For each word, ``distance << 32 | strand`` of the nearest strand that was found."""
    involved: Flags
    pairs: list[Pair]
    """The closest ones."""
    total: int
    """Exact if every word was active."""

    @classmethod
    def empty(cls, count: int) -> "ClosePairs":
        return cls(np.full(count, NO_NEIGHBOUR), np.zeros(count, bool), [], 0)

    def merged(self, other: "ClosePairs", listed: int) -> "ClosePairs":
        return ClosePairs(
            np.minimum(self.nearest, other.nearest),
            self.involved | other.involved,
            sorted(self.pairs + other.pairs, key=Pair.closeness)[:listed],
            self.total + other.total,
        )
