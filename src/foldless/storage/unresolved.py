"""Holds the reads that no strand explains yet."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Ints
from foldless.sequences.words import NOT_A_BASE, TO_CODES, Words
from foldless.storage.fragments import MOST_BASES
from foldless.storage.reads import Reads

# Reads are dropped once their strand is known, so deep coverage costs time but not memory.
_HELD_BASES = 700_000_000
# An N is one more error to the consensus, whichever base stands in for it.
_TO_BASES = bytes(code % NOT_A_BASE for code in TO_CODES)
_SHORTEST, _LONGEST = _core.storage.SHORTEST_READ, _core.storage.LONGEST_READ


@dataclass
class ReadTally:
    reads: int = 0
    joined_pairs: int = 0
    cuts: int = 0
    lengths: Ints = field(default_factory=lambda: np.zeros(_LONGEST + 1, np.int64))
    """How many sequences had each length, once mates were joined and concatemers were split."""

    @property
    def doubled(self) -> float:
        """The share of the molecules read that gave two sequences, as their mates disagreed."""
        return min(int(self.lengths.sum() - self.cuts) / (self.reads - self.joined_pairs) - 1, 1)

    @property
    def unusable(self) -> int:
        return int(self.lengths[: _core.storage.SHORTEST_PIECE].sum())


class UnresolvedReads:
    """Whenever the reads are many, it calls ``work``, which returns those that it could not explain.

    New reads first go through ``split``, all at once, as it cuts each read where others end.
    """

    def __init__(self, split: Callable[[Words], Words], work: Callable[[Words], Words]) -> None:
        self.tally = ReadTally()
        self._split, self._work = split, work
        self._new: list[Words] = []
        self._held: list[Words] = []
        self._pieces: list[Words] = []
        self._room, self._room_for_pieces = _HELD_BASES, MOST_BASES

    def add(self, batch: Reads) -> None:
        self.tally.reads += batch.count
        self.tally.joined_pairs += batch.joined_pairs
        self._new.append(
            Words(_core.sequences.translate(batch.sequences.data, _TO_BASES), batch.sequences.offsets)
        )
        self._room -= len(batch.sequences.data)
        if self._room < 0:
            self._room = max(_HELD_BASES, len(self.work_off(self._work).data))

    def _sort_new_reads(self) -> None:
        self.tally.cuts -= sum(map(len, self._new))
        self._new = [Words.concatenate(self._new)]
        reads = self._split(self._new.pop())
        lengths = reads.lengths
        self.tally.cuts += len(reads)
        self.tally.lengths += np.bincount(lengths, minlength=_LONGEST + 1)
        if self._room_for_pieces > 0:
            short = (lengths >= _core.storage.SHORTEST_PIECE) & (lengths < _SHORTEST)
            self._pieces.append(reads.take(np.flatnonzero(short)))
            self._room_for_pieces -= len(self._pieces[-1].data)
        rows = np.flatnonzero(lengths >= _SHORTEST)
        self._held.append(reads if len(rows) == len(reads) else reads.take(rows))

    def work_off(self, work: Callable[[Words], Words]) -> Words:
        self._sort_new_reads()
        self._held = [Words.concatenate(self._held)]
        self._held = [work(self._held.pop())]
        return self._held[0]

    def reads(self) -> Words:
        return self.work_off(lambda reads: reads)

    def pieces(self) -> Words:
        """The reads that are too short to cluster."""
        return Words.concatenate(self._pieces)
