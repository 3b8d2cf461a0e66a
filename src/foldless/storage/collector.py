"""From reads to the packets of each pool among them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.words import Words
from foldless.storage.clusters import Clusters, ClusterSettings, cluster
from foldless.storage.flanks import Flanks
from foldless.storage.layout import FORMAT, Layout, label_code
from foldless.storage.packets import Origin, Packets

Result = TypeVar("Result")

MAX_POOLS = 32
_CLUSTERS_PER_TASK = 256
# Drafts are checked after each of these, so that only the hard ones get every round.
_POLISHING = (range(1), range(1, 2), range(2, 4), range(4, 10))
# By origin: a cluster needs no more work once it gives a packet with an attempt in this share of the range.
_CONVINCING = np.array([7, 3, 2, 7]) / 48


@dataclass(frozen=True)
class FoundPackets:
    """The packets of one pool that some sequences gave."""

    layout: Layout
    sequences: Words
    rows: Ints
    indices: Ints
    attempts: Ints
    symbols: Bytes
    starts: Ints

    @classmethod
    def of(
        cls, layout: Layout, sequences: Words, found: tuple[Ints, Ints, Ints, Bytes, Ints]
    ) -> "FoundPackets":
        """From what the core's ``scan`` or ``search`` returns."""
        rows, indices, attempts, symbols, starts = found
        ok = indices < layout.index_limit
        return cls(layout, sequences, rows[ok], indices[ok], attempts[ok], symbols[ok], starts[ok])

    def convincing(self, origins: Ints | Origin) -> Flags:
        convincing: Flags = self.attempts < _CONVINCING[origins] * 2**self.layout.attempt_bits
        return convincing


class PacketCollector:
    """Collects packets over any number of calls, for the pools that are ``wanted``."""

    def __init__(
        self, wanted: Callable[[Layout, Flanks], bool], threads: Threads, progress: Progress
    ) -> None:
        self.pools: dict[Layout, Packets] = {}
        self.labels: Counter[bytes] = Counter()
        self.flanks: defaultdict[bytes, Flanks] = defaultdict(Flanks)
        """By the pool's label."""
        self.threads, self.progress = threads, progress
        self._wanted = wanted

    def layouts(self) -> list[Layout]:
        """Of every pool whose label was seen, the most seen first."""
        return [layout for label, _ in self.labels.most_common() if (layout := Layout.from_label(label))]

    def newer_format(self) -> int | None:
        return next((label[0] for label, seen in self.labels.items() if seen > 1 and label[0] > FORMAT), None)

    def read(self, reads: Words, settings: ClusterSettings, one_in: int = 1) -> Words:
        """Returns the reads that are still unexplained. A trial works on only ``one_in`` so many clusters."""
        if not len(reads):
            return reads
        unexplained: list[Ints] = []

        def unsolved(clusters: Clusters, solved: Flags) -> Clusters:
            unexplained.extend(self.map("sorting reads", Clusters.outliers, clusters.where(solved)))
            return clusters.where(~solved)

        clusters = cluster(reads, settings, self.progress)
        taken = np.arange(len(clusters)) % one_in == 0
        unexplained.append(clusters.where(~taken).members)
        clusters = clusters.where(taken)
        # At low error rates the most typical read of a cluster is usually the strand itself.
        clusters = unsolved(clusters, self._verify(clusters))
        lone, clusters = clusters.where(clusters.sizes == 1), clusters.where(clusters.sizes > 1)
        known = len(self.pools)
        for rounds in _POLISHING:
            drafts = self.map("taking consensus", partial(Clusters.polished, rounds=rounds), clusters)
            clusters = replace(clusters, drafts=Words.concatenate(list(drafts)))
            clusters = unsolved(clusters, self._verify(clusters))
        if len(self.pools) > known:
            lone = unsolved(lone, self._verify(lone))
        clusters = unsolved(clusters, self._collect("guessing", Clusters.runners_up, clusters))
        return reads.take(np.sort(np.concatenate([lone.members, clusters.members, *unexplained])))

    def map(self, stage: str, work: Callable[[Clusters], Result], clusters: Clusters) -> Iterator[Result]:
        for part, result in enumerate(self.threads.map(work, clusters.parts(_CLUSTERS_PER_TASK))):
            self.progress(stage, part * _CLUSTERS_PER_TASK, len(clusters))
            yield result

    def _verify(self, clusters: Clusters) -> Flags:
        """Which drafts are strands. Labels are read first, as they say how to read the rest."""
        labelled, code = np.zeros(len(clusters), bool), label_code()
        scans = self.map("finding labels", lambda x: code.scan(x.drafts.data, x.drafts.offsets), clusters)
        for part, (rows, _, _, labels, starts) in enumerate(scans):
            labelled[part * _CLUSTERS_PER_TASK + rows] = True
            self.add_labels(labels, clusters.drafts, part * _CLUSTERS_PER_TASK + rows, starts)
        self.open_pools()
        return labelled | self._collect("checking strands", None, clusters)

    def add_labels(self, labels: Bytes, sequences: Words, rows: Ints, starts: Ints) -> None:
        for label, row, start in zip(map(bytes, labels), rows.tolist(), starts.tolist(), strict=True):
            self.labels[label] += 1
            self.flanks[label].add_label(sequences[row], start)

    def open_pools(self) -> None:
        layouts = [x for x in self.layouts() if self._wanted(x, self.flanks[x.label()])]
        if len(layouts) > MAX_POOLS:
            raise self.several_pools(layouts)
        for layout in layouts:
            self.pools.setdefault(layout, Packets(layout))

    def _collect(
        self, stage: str, guess: Callable[[Clusters], tuple[Words, Ints]] | None, clusters: Clusters
    ) -> Flags:
        """Keeps the packets of the drafts, or of guesses. Returns the clusters that need no more work."""

        def scan(part: Clusters) -> tuple[list[FoundPackets], Ints]:
            texts, owners = guess(part) if guess else (part.drafts, np.arange(len(part)))
            scans = ((layout, layout.code().scan(texts.data, texts.offsets)) for layout in self.pools)
            return [FoundPackets.of(layout, texts, found) for layout, found in scans], owners

        solved, sizes = np.zeros(len(clusters), bool), clusters.sizes
        origins = np.where(sizes == 1, Origin.LONE_READ, Origin.GUESS if guess else Origin.CONSENSUS)
        for part, (pools, owners) in enumerate(self.map(stage, scan, clusters) if self.pools else ()):
            for found in pools:
                rows = part * _CLUSTERS_PER_TASK + owners[found.rows]
                packets = self.pools[found.layout]
                packets.add(found.indices, found.symbols, found.attempts, origins[rows], sizes[rows])
                sure = found.convincing(origins[rows])
                solved[rows[sure]] = True
                flanks = self.flanks[found.layout.label()]
                flanks.add_strands(found.sequences, found.rows[sure], found.starts[sure], found.layout.length)
        return solved

    def describe(self, layout: Layout) -> str:
        addresses = "".join(f", address {number}" for number in self.flanks[layout.label()].addresses())
        return f"{layout.name} ({layout.size:,} bytes{addresses})"

    def several_pools(self, layouts: list[Layout]) -> InputError:
        listed = ", ".join(map(self.describe, layouts[:MAX_POOLS])) + (
            ", …" if len(layouts) > MAX_POOLS else ""
        )
        choice = "--pool ID" + (" or --address N" if "address" in listed else "")
        return InputError(f"the reads hold {len(layouts):,} pools: {listed}; choose one with {choice}")
