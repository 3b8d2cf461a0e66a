"""Cuts reads of joined strands into their strands."""

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.sequences.words import Words

_BASES_PER_TASK = 500_000
_SAMPLED_READS = 3000
_MOST_BASES = 2_000_000_000


def split(reads: Words, threads: Threads, progress: Progress) -> Words:
    """A part for each strand of a long read, and the other reads as they are."""
    if not _any_joined(reads):
        return reads
    if len(reads.data) + len(reads) > _MOST_BASES:
        raise InputError(f"over {_MOST_BASES:,} bases of reads are in memory at once; pass them as a file")
    splitter, parts = _core.storage.Splitter(reads.data, reads.offsets), list[Words]()
    tasks = np.array_split(np.arange(len(reads)), len(reads.data) // _BASES_PER_TASK + 1)
    for data, offsets in threads.map(splitter.split, tasks):
        progress("splitting reads", len(parts), len(tasks))
        parts.append(Words(data, offsets))
    return Words.concatenate(parts)


def _any_joined(reads: Words) -> bool:
    """Judged by a part of the reads, which spares most runs the cost of indexing them all."""
    longest = int(reads.lengths.max(initial=0))
    if not _core.storage.SHORTEST_JOINED <= longest <= _core.storage.LONGEST_READ:
        return longest > _core.storage.LONGEST_READ
    rows = np.random.RandomState(0).permutation(len(reads))
    sample = reads.take(rows[: max(_SAMPLED_READS, len(reads) // 16)])
    return longest >= _core.storage.Splitter(sample.data, sample.offsets).shortest_split()
