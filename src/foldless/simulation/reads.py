"""Draws molecules of words, and reads of the molecules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import cut, reverse_complements
from foldless.sequences.texts import Texts
from foldless.sequences.words import TO_CODES, Sequences, Words
from foldless.simulation.chance import Chance, Stream
from foldless.simulation.channel import MAX_READ_LENGTH, Channel

MAX_READS = 10**10
NO_WORD = -1
_MAX_MOLECULE_BASES = 10**9
_BATCH_BASES = 2 << 20
_BATCH_READS = 16384


@dataclass(frozen=True)
class SimulatedReads:
    sequences: Texts
    words: Ints
    """The row of each read's true word, or ``NO_WORD`` if it is foreign or holds several."""
    reverse: Flags


def draw_reads(
    words: Sequences, reads: int, channel: Channel, seed: int = 0, mates: bool = False
) -> Iterator[SimulatedReads]:
    """Batches of reads, each of a molecule drawn at random; with ``mates``, of their other ends."""
    strands = Words.of(words)
    if not 0 <= reads <= MAX_READS:
        raise InputError(f"the number of reads must be from 0 to {MAX_READS:,}, not {reads:,}")
    if not 0 <= seed < 1 << 64:
        raise InputError(f"--seed must be from 0 to 2^64 - 1, not {seed}")
    molecules, owners = _molecules(strands, channel, Chance(seed))
    longest = max(channel.length[1], channel.lead[1] + int(strands.lengths.max()))
    if channel.join > 1 and channel.join * longest > MAX_READ_LENGTH:
        raise InputError(f"--join {channel.join} gives reads of over {MAX_READ_LENGTH:,} bases")
    step = min(_BATCH_READS, _BATCH_BASES // (channel.join * longest)) * channel.join
    drawn = reads * channel.join
    return (
        _batch(molecules, owners, channel, Chance(seed, first), min(step, drawn - first), mates)
        for first in range(0, drawn, step)
    )


def _molecules(words: Words, channel: Channel, chance: Chance) -> tuple[Words, Ints]:
    """What is in the tube, and the word that each molecule or piece came from."""
    survivors = channel.survivors(len(words))
    owners = np.argsort(chance.luck(len(words), Stream.LOSS), kind="stable")[len(words) - survivors :]
    if not survivors:
        raise InputError("no sequence is left to read" + ("; lower --loss" if len(words) else ""))
    if channel.copies is None:
        return words.take(owners), owners
    if channel.copies * len(words.data) > _MAX_MOLECULE_BASES:
        raise InputError(f"the molecules would hold over {_MAX_MOLECULE_BASES:,} bases; lower --copies")
    owners = owners[chance.below(survivors, round(channel.copies * survivors), Stream.MOLECULE)]
    rates = channel.synthesis_sub, channel.synthesis_ins, channel.synthesis_del
    made = _codes(chance.fork(Stream.SYNTHESIS).copied(words.take(owners), rates)[0])
    if not len(made.data):
        raise InputError("no molecule is left to read; raise --copies")
    share = channel.breaks / max(len(made.data) / len(made) - 1, 1)
    cuts = [
        at + np.flatnonzero(Chance(chance.seed, at).happens(share, _BATCH_BASES, Stream.BREAK))
        for at in range(0, len(made.data) if share else 0, _BATCH_BASES)
    ]
    offsets = np.unique(np.concatenate([made.offsets, *cuts]).clip(max=len(made.data)))
    return Words(made.data, offsets), owners[np.searchsorted(made.offsets, offsets[:-1], side="right") - 1]


def _batch(
    molecules: Words, owners: Ints, channel: Channel, chance: Chance, count: int, mates: bool
) -> SimulatedReads:
    rows = chance.below(len(molecules), count, Stream.WORD)
    strands = molecules.take(rows)
    foreign = chance.happens(channel.foreign, count, Stream.FOREIGN)
    replaced = np.repeat(foreign, strands.lengths)
    stream = Stream.FOREIGN_BASES + chance.first
    strands.data[replaced] = Chance(chance.seed).below(4, int(replaced.sum()), stream)
    # The same chance gives the same molecule, with errors or without.
    rates = (0, 0, 0) if mates else channel.error_rates
    reads, reverse = chance.copied(strands, rates, channel.lead, channel.length, channel.both_orientations)
    words = np.where(foreign | (channel.join > 1), NO_WORD, owners[rows])
    reads = Texts(reads.data, reads.offsets[:: channel.join].copy())
    if mates:
        reads = chance.fork(Stream.MATE).copied(_codes(reverse_complements(reads)), channel.error_rates)[0]
    if channel.cycles:
        reads = cut(reads, 0, channel.cycles)
    return SimulatedReads(reads, words[:: channel.join], reverse[:: channel.join])


def _codes(letters: Texts) -> Words:
    return Words(_core.sequences.translate(letters.data, TO_CODES), letters.offsets)
