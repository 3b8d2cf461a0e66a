"""Groups reads by the strand that they came from, and infers that strand."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from foldless import _core
from foldless.execution import Progress
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.words import Words

_READS_PER_CALL = 100_000
_GUESSES = 24


@dataclass(frozen=True)
class ClusterSettings:
    """One way to cluster. What it leaves unread is tried again with another."""

    trim: bool
    """Whether to look for primers and adapters, and leave them out."""
    window: int
    percent_edits: int
    """Two reads are alike if the middle ``window`` bases of one are in the other with so many edits."""
    rarity: int
    """Two reads share a k-mer by chance at about one place in 2 ** rarity."""
    rank: int
    """Which read of a cluster the consensus starts from; 0 is the most typical."""


@dataclass(frozen=True)
class Clusters:
    """Cluster i has the reads ``members[bounds[i]:bounds[i + 1]]``, and ``drafts[i]`` is its likely text."""

    reads: _core.storage.ReadSet
    members: Ints
    bounds: Ints
    drafts: Words

    def __len__(self) -> int:
        return len(self.drafts)

    @property
    def sizes(self) -> Ints:
        return np.diff(self.bounds)

    def where(self, chosen: Flags) -> "Clusters":
        members, bounds = self.members[np.repeat(chosen, self.sizes)], _bounds(self.sizes[chosen])
        return Clusters(self.reads, members, bounds, self.drafts.take(np.flatnonzero(chosen)))

    def parts(self, size: int) -> Iterator["Clusters"]:
        for start in range(0, len(self), size):
            bounds = self.bounds[start : start + size + 1]
            members = self.members[bounds[0] : bounds[-1]]
            yield Clusters(self.reads, members, bounds - bounds[0], self.drafts[start : start + size])

    def polished(self, rounds: range) -> Words:
        return Words(*self.reads.polish(*self._arrays(), rounds.start, rounds.stop))

    def runners_up(self) -> tuple[Words, Ints]:
        """The next likeliest strands, and the cluster of each."""
        data, offsets, clusters = self.reads.runners_up(*self._arrays(), _GUESSES)
        return Words(data, offsets), clusters

    def variants(self, length: int, count: int) -> tuple[Words, Ints]:
        """The likeliest mixes of a cluster's molecules with that length (any, if 0), and their clusters."""
        data, offsets, clusters = self.reads.variants(*self._arrays(), length, count)
        return Words(data, offsets), clusters

    def outliers(self) -> Ints:
        """The reads that are unlike the draft of their cluster."""
        return self.reads.outliers(*self._arrays())

    def _arrays(self) -> tuple[Ints, Ints, Bytes, Ints]:
        return self.members, self.bounds, self.drafts.data, self.drafts.offsets


def cluster(reads: Words, settings: ClusterSettings, progress: Progress) -> Clusters:
    read_set = _core.storage.ReadSet(reads.data, reads.offsets, settings.window, settings.percent_edits)
    spans = [(at, min(at + _READS_PER_CALL, len(reads))) for at in range(0, len(reads), _READS_PER_CALL)]
    for span in spans if settings.trim else ():
        read_set.trim(*span)
    # A base of a strand adds about 1.6 bits to the rarity of a k-mer.
    k = min(max((len(reads.data).bit_length() + settings.rarity) * 5 // 8, 10), 31)
    leaders = _leaders(_core.storage.Clustering(read_set, k), spans, progress)
    members, sizes = np.argsort(leaders, kind="stable"), np.bincount(leaders)
    bounds = _bounds(sizes[sizes > 0])
    step = _READS_PER_CALL // 20
    drafts = [
        Words(*read_set.typical(members, bounds[start : start + step + 1], settings.rank))
        for start in range(0, len(bounds) - 1, step)
    ]
    return Clusters(read_set, members, bounds, Words.concatenate(drafts))


def _leaders(clustering: _core.storage.Clustering, spans: list[tuple[int, int]], progress: Progress) -> Ints:
    joined = 0
    for part in range(_core.storage.PASSES):
        progress("clustering", part, _core.storage.PASSES)
        for span in spans:
            clustering.collect(part, *span)
        joins = sum(clustering.link(bin) for bin in range(_core.storage.BINS))
        joined += joins
        if 200 * joins < joined:
            break
    return clustering.leaders()


def _bounds(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)], dtype=np.int64)
