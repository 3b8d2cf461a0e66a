"""Draws the index reads of a run of samples."""

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.samples import Samples
from foldless.sequences.texts import Texts
from foldless.sequences.words import NOT_A_BASE, Words, reverse_complement_rows, to_codes
from foldless.simulation.chance import Chance, Stream
from foldless.simulation.channel import Channel
from foldless.simulation.reads import NO_WORD


class IndexReader:
    """Gives the i7 read, and the i5 read if the samples have one, for reads whose samples are known."""

    def __init__(self, samples: Samples, channel: Channel, reverse_i5: bool) -> None:
        if len(samples.barcodes) > 2:
            raise InputError("index reads hold up to two barcodes a sample; give more a --read-structure")
        self._cycles = [_cycles(samples, index) for index in range(1 + samples.dual)]
        self._channel, self._reverse_i5 = channel, reverse_i5
        self._samples = samples
        if channel.hops and len(samples) < 2:
            raise InputError("--hops needs two samples or more")

    def read(self, rows: Ints, chance: Chance) -> tuple[list[Texts], Ints]:
        """The index reads, and the true sample of each read: none if it hopped to a pair not its own."""
        count, samples = len(rows), len(self._samples)
        hopped = chance.happens(self._channel.hops, count, Stream.HOP) & (rows != NO_WORD)
        others = (rows + 1 + chance.below(max(samples - 1, 1), count, Stream.HOP_SAMPLE)) % samples
        donors, reads = np.where(hopped, others, rows), []
        for cycles, sources, stream in zip(
            self._cycles, (rows, donors), (Stream.I7, Stream.I5), strict=False
        ):
            bases, own, width = cycles[sources], chance.fork(stream), cycles.shape[1]
            if (free := bases == NOT_A_BASE).any():
                bases[free] = Chance(own.seed, own.first * width).below(4, bases.size, stream)[
                    free.reshape(-1)
                ]
            if stream == Stream.I5 and self._reverse_i5:
                bases = reverse_complement_rows(bases)
            reads.append(own.copied(Words.from_matrix(bases), self._channel.error_rates)[0])
        changed = (self._cycles[-1][rows] != self._cycles[-1][donors]).any(axis=1)
        return reads, np.where(changed, NO_WORD, rows)


def _cycles(samples: Samples, index: int) -> Matrix:
    """Each sample's index read, with NOT_A_BASE where any base may be. The last row is for foreign reads."""
    barcodes, before = samples.barcodes[index], samples.before[:, index]
    width = int((before + barcodes.lengths + samples.after[:, index]).max())
    cycles = np.full((len(samples) + 1, width), NOT_A_BASE, np.uint8)
    for row, barcode in enumerate(barcodes):
        cycles[row, before[row] : before[row] + len(barcode)] = to_codes(barcode)
    return cycles
