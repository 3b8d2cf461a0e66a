"""Says why decoding failed, from what the reads show."""

import math

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, packed
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.storage.collector import PacketCollector
from foldless.storage.coverage import Forecast, forecast
from foldless.storage.layout import FORMAT, MAX_LENGTH, MIN_LENGTH
from foldless.storage.packets import Packets
from foldless.storage.unresolved import UnresolvedReads
from foldless.storage.weights import MAX_SHAPE, shape_weights

_SAMPLE = 2000
# Primers are found to within a few bases, and a read may have lost a few more.
_SLACK = 8
_NOISE = 0.15
_POOL_LIKE = 0.6
_FEW = 20
_NOISY_RUNS = 0.1
_UNLIKELY, _LIKELY = 0.1, 0.75


def advice(
    collector: PacketCollector, packets: Packets | None, unresolved: UnresolvedReads, choice: str
) -> str:
    """``choice`` names the pool that the user asked for."""
    if packets:
        return f"{_shortfall(packets)}; {_cause(unresolved, packets)}"
    if layouts := collector.layouts():
        return (
            f"{choice} is not in these reads, which hold {', '.join(map(collector.describe, layouts[:20]))}"
        )
    if newer := collector.newer_format():
        return f"this pool has format {newer}, and this foldless reads format {FORMAT}: upgrade it"
    found = f"found 0 strands in {unresolved.tally.reads:,} reads, and need at least one that labels a pool"
    return f"{found}; {_cause(unresolved, None)}"


def _shortfall(packets: Packets) -> str:
    layout, counts = packets.layout, packets.counts()
    message = (
        f"pool {layout.name} ({layout.size:,} bytes): found {counts.sum():,} strands, need {layout.needed:,}"
    )
    if not packets.missing():
        return message + " and a few more, as these do not give the SHA-256 that the pool records"
    if layout.blocks > 1:
        message += (
            f"; {int((counts < layout.block_symbols).sum()):,} of {layout.blocks:,} blocks are short of the "
            f"{layout.block_symbols:,} that each needs (the worst has {counts.min():,})"
        )
    return message


def _cause(unresolved: UnresolvedReads, packets: Packets | None) -> str:
    lengths, unexplained = (
        unresolved.tally.lengths,
        Words.concatenate([unresolved.reads(), unresolved.pieces()]),
    )
    if not lengths.any():
        return "there are no reads"
    sample = unexplained[:: len(unexplained) // _SAMPLE + 1]
    shapes = [packets.layout.shape] if packets else [MAX_SHAPE // 2, MAX_SHAPE]
    cores = _without_primers(sample)
    # Joined strands that were too noisy to be cut apart may lie either way round, so one stretch is judged.
    judged = _cut(cores, 0, np.where(cores.lengths > 2 * MAX_LENGTH, MIN_LENGTH, cores.lengths))
    alike = np.max([_resemblance(judged, shape) for shape in shapes], axis=0) > 0
    if not packets and len(sample) and alike.mean() < _POOL_LIKE:
        return "the reads are not of a foldless pool: their bases do not follow one another as in its strands"
    # Each read of the sample stands for so many, and those that were explained are whole and clean.
    weight = len(unexplained) / max(len(sample), 1)
    explained = int(lengths[_core.storage.SHORTEST_PIECE :].sum()) - len(unexplained)
    length = packets.layout.length if packets else MIN_LENGTH
    whole = cores.lengths >= length - _SLACK
    short = weight * (alike & ~whole).sum() + lengths[: _core.storage.SHORTEST_PIECE].sum()
    noisy = weight * (alike & whole).sum()
    if short > explained + noisy:
        typical = int(np.median(cores.lengths[~whole])) if (~whole).any() else int(np.argmax(lengths))
        return (
            f"the reads are too short to cover a strand: a typical one holds {typical} of its "
            f"{length}{'' if packets else ' or more'} bases, and they overlap too little to be joined; "
            "sequence with longer reads or from both ends, or take more molecules if the strands are broken"
        )
    if not packets and noisy > _FEW and _share_with_long_runs(cores) > _NOISY_RUNS:
        return "the reads look like a pool but are too noisy; more accurate reads would help, or many more"
    outlook = None
    if packets and packets.counts().sum() >= _FEW:
        outlook = forecast(packets, noisy / max(explained + noisy, 1), unresolved.tally.doubled)
    more = _more_reads(outlook, unresolved.tally.reads)
    if outlook and outlook.chance < _UNLIKELY:
        return (
            "too few molecules were read: few of the strands that were found are rare, so the others are "
            "absent or damaged in every copy; sequence a larger sample of the pool"
        )
    if packets and explained + noisy >= packets.layout.needed and 2 * noisy > explained:
        return (
            f"the reads are too noisy: {noisy / (explained + noisy):.0%} of those that look like strands "
            f"have errors that a consensus does not cure; get more accurate reads, or {more}"
        )
    if outlook and outlook.uneven:
        return f"the reads are too few for such uneven coverage, as many strands are rare: {more}"
    return f"the reads are too few: {more}"


def _more_reads(outlook: Forecast | None, reads: int) -> str:
    if not outlook:
        return "add more reads"
    more = math.ceil(reads * (outlook.growth - 1))
    more = round(more, 2 - len(str(more)))
    doubt = "" if outlook.chance > _LIKELY else "; so few reads cannot show whether it lacks molecules too"
    return (
        f"add about {more:,} more reads of the same sample ({outlook.growth:.1f} times as many in all){doubt}"
    )


def _without_primers(reads: Words) -> Words:
    """Without what many of them have in common."""
    long = reads.lengths >= _core.storage.SHORTEST_READ
    usable = reads.take(np.flatnonzero(long))
    read_set = _core.storage.ReadSet(usable.data, usable.offsets, 1, 0)
    read_set.trim(0, len(usable))
    return Words.concatenate([_cut(usable, *read_set.cores().T), reads.take(np.flatnonzero(~long))])


def _cut(reads: Words, starts: Ints | int, stops: Ints) -> Words:
    return Words(*packed(cut(Texts(reads.data, reads.offsets), starts, stops)))


def _quartets(reads: Words) -> tuple[Ints, Ints]:
    """Every four bases in a row as a number, and the read that they are in."""
    rows = np.repeat(np.arange(len(reads)), reads.lengths)
    starts = np.flatnonzero(rows[:-3] == rows[3:])
    return reads.data[starts[:, None] + np.arange(4)] @ np.array([64, 16, 4, 1]), rows[starts]


def _resemblance(reads: Words, shape: int) -> NDArray[np.float64]:
    """In bits, how much likelier each read is as a noisy strand, either way round, than as random bases."""
    weights = shape_weights(shape) / shape_weights(shape).sum(axis=1, keepdims=True)
    forward = np.log2(4 * (1 - _NOISE) * weights + _NOISE).reshape(4, 4, 4, 4)
    reverse = forward.transpose()[np.ix_(*[[1, 0, 3, 2]] * 4)]
    quartets, rows = _quartets(reads)
    sums = [np.bincount(rows, bits.reshape(-1)[quartets], len(reads)) for bits in (forward, reverse)]
    return np.maximum(*sums)


def _share_with_long_runs(reads: Words) -> float:
    """No strand has four of one base in a row, so these are errors."""
    quartets, rows = _quartets(reads)
    return len(np.unique(rows[quartets % 85 == 0])) / len(reads)
