"""Corrects strands whose reads share an error, by trying edits against the strand's tag.

Every edit tried is a chance of a false packet; ``packets`` measures how many each search lets in.
"""

import math
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.words import Words
from foldless.storage.clusters import Clusters, ClusterSettings, cluster
from foldless.storage.collector import FoundPackets, PacketCollector
from foldless.storage.layout import Layout, label_code
from foldless.storage.packets import Origin, Packets

_SETTINGS = ClusterSettings(trim=False, window=128, percent_edits=20, rarity=5, rank=0)
_MOST_LOST_BASES = 16
_ANY_START = _core.storage.LONGEST_READ
_EDITS_PER_TASK = 500_000
_USUAL_STARTS = 16
_CHEAP = 8000
_FIRST_REVIEW = 32
_TRIAL_CLUSTERS = 96
# A trial may have solved so many fewer by bad luck.
_TRIAL_LUCK = 3
# The slow searches, for several edits, find at most about so many times as much as those for one.
_SLOW_GAIN = 2
_LABEL_READS = 256
_MOST_LABEL_BASES = 10_000_000
_ENOUGH_LABELS = 8


@dataclass(frozen=True)
class EditSearch:
    """Tries every way to make exactly these edits."""

    substitutions: int = 0
    insertions: int = 0
    deletions: int = 0
    adjacent: bool = False
    """Whether the inserted bases stand together, as synthesis often skips several at once."""
    variants: int = 1
    """How many mixes of a cluster's molecules are edited."""
    last_start: int | None = None
    """The strand starts at most this far into the read. ``None`` means that both its ends are known."""

    @property
    def errors(self) -> int:
        return self.substitutions + self.insertions + self.deletions

    def edits(self, length: int) -> int:
        """About how many texts that gives for one variant and start."""
        places = math.comb(length, min(self.insertions, 1) if self.adjacent else self.insertions)
        places *= math.comb(length, self.substitutions) * math.comb(length, self.deletions)
        return int(places * 3 ** (self.substitutions + self.insertions))

    def run(self, code: _core.storage.StrandCode, texts: Words) -> tuple[Ints, Ints, Ints, Bytes, Ints]:
        edits = self.substitutions, self.insertions, self.deletions, self.adjacent
        return code.search(texts.data, texts.offsets, *edits, self.last_start or 0)


SINGLE_EDITS = EditSearch(insertions=1), EditSearch(substitutions=1), EditSearch(deletions=1)
# In the order of what they gain for their cost.
CHEAP_SEARCHES = (
    EditSearch(variants=256),
    *(replace(search, variants=4) for search in SINGLE_EDITS),
    EditSearch(variants=64, last_start=_ANY_START),
    *(replace(search, last_start=0) for search in SINGLE_EDITS),
)
SEARCHES = (
    *CHEAP_SEARCHES,
    *(replace(search, last_start=_ANY_START) for search in SINGLE_EDITS),
    EditSearch(insertions=2, adjacent=True, variants=4),
    EditSearch(insertions=3, adjacent=True, variants=2),
    EditSearch(insertions=2),
    EditSearch(insertions=4, adjacent=True),
    EditSearch(substitutions=1, insertions=1),
    EditSearch(substitutions=1, deletions=1),
    EditSearch(deletions=2),
    EditSearch(insertions=1, deletions=1),
    EditSearch(substitutions=2),
)


def correct_labels(collector: PacketCollector, reads: Words) -> None:
    """Looks for labels with one error. Their tag has 20 bits and their fields must fit, so none is false."""
    code, found = label_code(), 0
    reads = reads[: int(np.searchsorted(reads.offsets, _MOST_LABEL_BASES))]
    for first in range(0, len(reads), _LABEL_READS):
        collector.progress("correcting labels", first, len(reads))
        part = reads[first : first + _LABEL_READS]
        for search in SINGLE_EDITS:
            rows, _, _, labels, starts = replace(search, last_start=_ANY_START).run(code, part)
            valid = np.array([Layout.from_label(bytes(label)) is not None for label in labels], bool)
            collector.add_labels(labels[valid], part, rows[valid], starts[valid])
            found += len(set(rows[valid]))
        if found >= _ENOUGH_LABELS:
            break
    collector.open_pools()


def correct(
    collector: PacketCollector, packets: Packets, reads: Words, searches: Sequence[EditSearch]
) -> Iterator[None]:
    """Adds packets, the cheapest first, and pauses often so that the caller can stop once it has the file."""
    layout = packets.layout
    cores = collector.flanks[layout.label()].cut(reads, layout.length)
    cores = cores.take(np.flatnonzero(cores.lengths >= layout.length - _MOST_LOST_BASES))
    if not len(cores):
        return
    clusters = cluster(cores, _SETTINGS, collector.progress)
    # A trial of the quick searches on a few clusters shows whether the gap can be closed at all.
    if (one_in := len(clusters) // _TRIAL_CLUSTERS) > 1:
        gap, quick = packets.missing(), takewhile(lambda search: search.errors < 2, searches)
        solved = yield from _correct(
            collector, packets, clusters.where(np.arange(len(clusters)) % one_in == 0), quick
        )
        if (1 + _SLOW_GAIN) * (solved + _TRIAL_LUCK) * one_in < gap:
            return
    yield from _correct(collector, packets, clusters, searches)


def _correct(
    collector: PacketCollector, packets: Packets, clusters: Clusters, searches: Iterable[EditSearch]
) -> Generator[None, None, int]:
    """Returns how many clusters it solved."""
    for rounds in (range(2), range(3, 8)):  # round 2 would extend the drafts past their flanks
        drafts = collector.map("taking consensus", partial(Clusters.polished, rounds=rounds), clusters)
        clusters = replace(clusters, drafts=Words.concatenate(list(drafts)))
    layout, total, one_edit_away = packets.layout, len(clusters), 0
    for origin, search in enumerate(searches, Origin.CORRECTED):
        # With more edits, false packets would drown the true. And a slow search cannot close a wide gap.
        closable = min(len(clusters), _SLOW_GAIN * one_edit_away + _FIRST_REVIEW)
        drowned = search.edits(layout.length) >> layout.check_bits > 8
        if drowned or (search.errors > 1 and packets.missing() > closable):
            continue
        solved = np.zeros(len(clusters), bool)
        yield from _search(collector, packets, clusters, search, origin, solved)
        if search.errors == 1:
            one_edit_away += int(solved.sum())
        clusters = clusters.where(~solved)
    return total - len(clusters)


def _search(
    collector: PacketCollector,
    packets: Packets,
    clusters: Clusters,
    search: EditSearch,
    origin: int,
    solved: Flags,
) -> Iterator[None]:
    """Marks the clusters that it solves. It gives up once it is clear that it will fill little of the gap."""
    layout = packets.layout
    length = layout.length - search.insertions + search.deletions if search.last_start is None else 0
    cost = search.edits(layout.length) * search.variants * (_USUAL_STARTS if search.last_start else 1)
    size = min(max(_EDITS_PER_TASK // cost, 1), 256)

    def work(part: Clusters) -> tuple[FoundPackets, Ints]:
        texts, owners = part.variants(length, search.variants)
        return FoundPackets.of(layout, texts, search.run(layout.code(), texts)), owners

    tried, review, depths = 0, max(_FIRST_REVIEW, 4 * size), clusters.sizes
    for part, (found, owners) in enumerate(collector.threads.map(work, clusters.parts(size))):
        collector.progress("correcting strands", part * size, len(clusters))
        rows = part * size + owners[found.rows]
        packets.add(found.indices, found.symbols, found.attempts, np.full(len(rows), origin), depths[rows])
        solved[rows[found.convincing(Origin.CORRECTED)]] = True
        if (tried := tried + len(np.unique(owners))) >= review:
            yield
            review += max(_FIRST_REVIEW, review // 2)
            expected = (packets.distinct.true_and_false(origin)[0] + 1) * len(clusters) / ((part + 1) * size)
            if expected * (8 if cost < _CHEAP else 3) < packets.missing():
                return
    yield
