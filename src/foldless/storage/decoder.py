"""Recovers a stored file: the run from reads to the file."""

import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from foldless.arguments import checked
from foldless.errors import FoldlessError, InputError
from foldless.execution import Progress, Threads, no_progress
from foldless.formats.oligos.reader import File, Oligos
from foldless.formats.output.atomic import atomic_path, require_distinct, require_writable
from foldless.sequences.words import Words
from foldless.storage.advice import advice
from foldless.storage.clusters import ClusterSettings
from foldless.storage.collector import PacketCollector
from foldless.storage.concatemers import split
from foldless.storage.correction import CHEAP_SEARCHES, SEARCHES, correct, correct_labels
from foldless.storage.flanks import Flanks
from foldless.storage.fountain import require_raptorq
from foldless.storage.fragments import assemble
from foldless.storage.layout import Layout
from foldless.storage.packets import Packets
from foldless.storage.primers import require_address
from foldless.storage.reads import Reads, batches_of, named_files
from foldless.storage.unresolved import ReadTally, UnresolvedReads

_SETTINGS = (
    ClusterSettings(trim=True, window=128, percent_edits=26, rarity=5, rank=0),
    ClusterSettings(trim=True, window=128, percent_edits=29, rarity=0, rank=1),
    ClusterSettings(trim=True, window=72, percent_edits=18, rarity=3, rank=2),
    ClusterSettings(trim=False, window=128, percent_edits=14, rarity=5, rank=0),
)
# A pool whose label is this many times rarer than another's gets no error correction.
_TRACE = 4
# A trial takes one cluster in so many.
_TRIAL = 8


@dataclass(frozen=True)
class Recovery:
    """A recovered file, and an account of what the reads gave."""

    data: bytes
    layout: Layout
    strands: int
    tally: ReadTally
    other_pools: list[str]

    def __str__(self) -> str:
        lines = [
            f"pool {self.layout.name}: {self.layout.size:,} bytes, SHA-256 verified",
            f"{self.tally.reads:,} reads gave {self.strands:,} strands; {self.layout.needed:,} are needed",
        ]
        if self.tally.joined_pairs:
            lines.append(f"{self.tally.joined_pairs:,} pairs of mates overlapped")
        if self.tally.cuts:
            lines.append(f"{self.tally.cuts:,} cuts were made in reads of joined strands")
        if self.tally.unusable:
            lines.append(f"{self.tally.unusable:,} reads were too short to use")
        return "\n".join(lines + [f"also seen: pool {other}" for other in self.other_pools])


@checked
def decode(
    reads: Oligos,
    output: File | None = None,
    *,
    pool: str | None = None,
    address: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> bytes:
    """Recover the file that ``encode`` stored, from reads of its strands or from the strands themselves.

    Args:
        reads: One path or several, or strings or Biopython records, in any order and orientation.
            A read may hold many strands, joined end to end.
        output: A file to write the result to as well.
        pool, address: If the reads hold several pools, the id or the address of the one to decode.
        threads, progress: As for ``check``.

    Returns:
        The bytes. They have the SHA-256 that the pool records.

    Raises:
        FoldlessError: The reads do not suffice. The message says what is missing.
        InputError: A file or an argument is invalid, or raptorq is not installed.
    """
    return recover(reads, output, pool, address, threads, progress or no_progress).data


def recover(
    reads: Oligos,
    output: File | None,
    pool: str | None,
    address: int | None,
    threads: int | None,
    progress: Progress,
) -> Recovery:
    """``decode``, with an account of what the reads gave."""
    require_raptorq()
    if pool is not None and not re.fullmatch("[0-9a-fA-F]{6}", pool):
        raise InputError(f"--pool takes the six hexadecimal digits that encode printed, not {pool!r}")

    if address is not None:
        require_address(address)

    def wanted(layout: Layout, flanks: Flanks) -> bool:
        named = pool is None or pool.lower() == layout.name
        return named and (address is None or address in flanks.addresses())

    executor = Threads(threads)
    target = None if output is None or str(output) == "-" else Path(output)
    if target:
        require_writable(target)
        require_distinct(target, *named_files(reads))
    named = {"pool": pool, "address": address}
    choice = " at ".join(f"{kind} {value}" for kind, value in named.items() if value is not None)
    collector = PacketCollector(wanted, executor, progress)
    recovery = _recover(batches_of(reads, executor.threads), collector, choice)
    if target:
        with atomic_path(target) as temporary:
            temporary.write_bytes(recovery.data)
    elif output is not None:
        sys.stdout.buffer.write(recovery.data)
    return recovery


def _recover(batches: Iterable[Reads], collector: PacketCollector, choice: str) -> Recovery:
    unresolved = UnresolvedReads(
        partial(split, threads=collector.threads, progress=collector.progress),
        partial(collector.read, settings=_SETTINGS[0]),
    )
    for batch in batches:
        unresolved.add(batch)
        collector.progress("reading", unresolved.tally.reads, None)
    tried = set()
    for thorough in _efforts(collector, unresolved):
        packets = _chosen_pool(collector)
        if packets is None or packets.missing() or (state := (packets, packets.found, thorough)) in tried:
            continue
        tried.add(state)
        if (data := packets.recover(collector.progress, thorough)) is not None:
            others = [collector.describe(x) for x in collector.layouts() if x != packets.layout]
            return Recovery(data, packets.layout, int(packets.counts().sum()), unresolved.tally, others)
    raise FoldlessError(advice(collector, _chosen_pool(collector), unresolved, choice))


def _efforts(collector: PacketCollector, unresolved: UnresolvedReads) -> Iterator[bool]:
    """Finds packets in ever more costly ways. After each, it yields whether to look for false ones too."""
    unresolved.work_off(partial(collector.read, settings=_SETTINGS[0]))
    yield from (False, True)
    # Clustering again is slow. If a trial shows that it will fill little of the gap, it is left to the end.
    postponed: dict[ClusterSettings, int] = {}
    for settings in _SETTINGS[1:]:
        if gap := _gap(collector):
            unresolved.work_off(partial(collector.read, settings=settings, one_in=_TRIAL))
            if 4 * (gain := _TRIAL * (gap - _gap(collector) + 1)) < gap:
                postponed[settings] = gain
                continue
        unresolved.work_off(partial(collector.read, settings=settings))
        yield False
    yield True
    reads = unresolved.reads()
    pieces = Words.concatenate([reads, unresolved.pieces()])
    contigs = collector.read(assemble(pieces, collector.progress), _SETTINGS[0])
    yield True
    if not collector.pools:
        correct_labels(collector, Words.concatenate([contigs, reads]))
        reads, contigs = (collector.read(x, _SETTINGS[0]) if collector.pools else x for x in (reads, contigs))
        yield True
    seen = {layout: collector.labels[layout.label()] for layout in collector.pools}
    for layout in sorted(seen, key=seen.__getitem__, reverse=True):
        if _TRACE * seen[layout] >= max(seen.values()):
            for texts, searches in ((contigs, CHEAP_SEARCHES), (reads, SEARCHES)):
                yield from (True for _ in correct(collector, collector.pools[layout], texts, searches))
    for settings in postponed:
        if _gap(collector) <= 2 * sum(postponed.values()):
            unresolved.work_off(partial(collector.read, settings=settings))
            yield True


def _gap(collector: PacketCollector) -> int:
    """The strands that are still missing, or 0 if no pool is known yet."""
    packets = _chosen_pool(collector)
    return packets.missing() if packets else 0


def _chosen_pool(collector: PacketCollector) -> Packets | None:
    """The pool with the most strands. Traces of others are ignored, but a real choice is the user's."""
    pools = sorted(collector.pools.values(), key=lambda packets: -packets.counts().sum())
    rivals = [packets for packets in pools[1:] if 2 * packets.counts().sum() > packets.layout.needed]
    if any(rival.layout.name != pools[0].layout.name for rival in rivals):
        raise collector.several_pools([packets.layout for packets in pools])
    return pools[0] if pools else None
