"""The packets read from one pool, and the file that they hold."""

import hashlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import islice, pairwise, product

import numpy as np
from numpy.typing import NDArray

from foldless.execution import Progress
from foldless.sequences.arrays import Bytes, Ints
from foldless.storage import fountain
from foldless.storage.layout import DIGEST_BYTES, Layout
from foldless.storage.outliers import first_of_each, plausible_sources

_MOST_COMBINATIONS = 256
# A true packet's attempt is the first that passed the rules, on average within 1/36 of the range, and a false
# one's is anywhere. So a packet's doubt, the log2 of its odds of being false, rises with its attempt.
_DOUBT_OF_FIRST_ATTEMPT, _DOUBT_OF_RANGE = -5, 48
_DOUBT_OF_STRAY_INDEX = 10
_MOST_DOUBT = 2


class Origin(IntEnum):
    """How a packet was found. The searches of error correction take the numbers from ``CORRECTED`` up."""

    CONSENSUS, LONE_READ, GUESS, CORRECTED = range(4)


@dataclass(frozen=True)
class _Distinct:
    """Each packet once, with its first origin."""

    indices: Ints
    symbols: Bytes
    lateness: NDArray[np.float64]
    """Its attempt, as a share of the range."""
    origins: Ints

    def true_and_false(self, origin: int) -> tuple[float, float]:
        """About how many of each kind an origin gave. All that are past a quarter of the range are false."""
        lateness = self.lateness[self.origins == origin]
        false = int((lateness >= 0.25).sum()) * 4 / 3
        return max(len(lateness) - false, 0), false


class Packets:
    """A packet's tag is short, so some are false. Each gets a doubt, and the least doubted are used."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        none = np.empty(0, np.int64)
        self._parts = [(none, np.empty((0, layout.symbol_bytes), np.uint8), none, none)]
        self._depths = [(none, none)]

    def add(self, indices: Ints, symbols: Bytes, attempts: Ints, origins: Ints, depths: Ints) -> None:
        """``depths`` are the numbers of reads that gave the packets."""
        if len(indices):
            self._depths.append((indices, depths))
            self._parts.append((indices, symbols, attempts, origins))
            for stale in ("distinct", "_ranked"):
                vars(self).pop(stale, None)

    @property
    def found(self) -> int:
        return len(self.distinct.indices)

    @cached_property
    def distinct(self) -> _Distinct:
        indices, symbols, attempts, origins = map(np.concatenate, zip(*self._parts, strict=True))
        packets = np.hstack([indices[:, None].view(np.uint8), symbols])
        rows = first_of_each(packets.view(f"V{packets.shape[1]}").reshape(-1))
        self._parts = [(indices[rows], symbols[rows], attempts[rows], origins[rows])]
        return _Distinct(
            indices[rows], symbols[rows], attempts[rows] / 2**self.layout.attempt_bits, origins[rows]
        )

    @cached_property
    def _ranked(self) -> Ints:
        """The rows of the packets that are worth using, least doubted first."""
        packets = self.distinct
        doubts = _DOUBT_OF_FIRST_ATTEMPT + _DOUBT_OF_RANGE * packets.lateness
        for origin in np.unique(packets.origins).tolist():
            true, false = packets.true_and_false(origin)
            doubts[packets.origins == origin] += math.log2((false + 0.5) / (true + 0.5))
        # The indices in use run from 0 to twice their median, but a false one may be any.
        if len(trusted := packets.indices[doubts < 0]):
            end = 2 * (np.median(trusted) + 1) * (1 + 4 / math.sqrt(len(trusted)))
            doubts[packets.indices > end] += _DOUBT_OF_STRAY_INDEX
        rows = np.flatnonzero((doubts <= _MOST_DOUBT) | (packets.origins < Origin.CORRECTED))
        # Of the packets that claim one index, one at most is true.
        odds, claims = np.exp2(-doubts[rows]), np.unique(packets.indices[rows], return_inverse=True)[1]
        rivals = np.bincount(claims, odds)[claims] - odds
        # Source symbols win ties: a block that has them all needs no solving.
        return rows[np.lexsort((packets.indices[rows], np.floor(doubts[rows] + np.log2(1 + rivals))))]

    def counts(self) -> Ints:
        """How many different strands each block has."""
        indices = np.unique(self.distinct.indices[self._ranked])
        return np.bincount(indices % self.layout.blocks, minlength=self.layout.blocks)

    def depths(self) -> tuple[Ints, Ints]:
        """The index of each strand, and the reads in the largest cluster that gave it."""
        indices, depths = map(np.concatenate, zip(*self._depths, strict=True))
        deepest = np.argsort(-depths)
        used, _, rows = np.intersect1d(
            self.distinct.indices[self._ranked], indices[deepest], return_indices=True
        )
        return used, depths[deepest[rows]]

    def missing(self) -> int:
        """The fewest further strands with which every block would have enough."""
        return int((self.layout.block_symbols - self.counts()).clip(min=0).sum())

    def recover(self, progress: Progress, thorough: bool) -> bytes | None:
        """The file, if its SHA-256 is right. ``thorough`` also looks for false packets."""
        if self.missing():
            return None
        count, sources = self.layout.block_symbols, []
        for block, (ids, symbols) in enumerate(self._blocks()):
            progress("repairing", block, self.layout.blocks)
            if thorough:
                sources.append(plausible_sources(count, ids, symbols))
            else:
                rows = first_of_each(ids)
                solved = fountain.solve(count, ids[rows], symbols[rows])
                sources.append([solved[0]] if solved else [])
        files = map(self._file, islice(product(*sources), _MOST_COMBINATIONS))
        return next((file for file in files if file is not None), None)

    def _blocks(self) -> Iterator[tuple[Ints, Bytes]]:
        """The ids and symbols of each block, least doubted first."""
        ids, blocks = np.divmod(self.distinct.indices, self.layout.blocks)
        order = self._ranked[np.argsort(blocks[self._ranked], kind="stable")]
        for begin, end in pairwise(np.searchsorted(blocks[order], np.arange(self.layout.blocks + 1))):
            yield ids[order[begin:end]], self.distinct.symbols[order[begin:end]]

    def _file(self, sources: Iterable[Bytes]) -> bytes | None:
        content = memoryview(b"".join(source.data for source in sources))
        file, digest = content[: self.layout.size], content[self.layout.size :][:DIGEST_BYTES]
        return bytes(file) if hashlib.sha256(file).digest() == digest else None
