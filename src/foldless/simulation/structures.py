"""Draws reads that follow read structures, such as those of a split-pool experiment."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from foldless.errors import InputError
from foldless.formats.reads.structure import BARCODE, parse_structure
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, joined_by
from foldless.sequences.samples import Samples
from foldless.sequences.texts import Texts
from foldless.sequences.words import NOT_A_BASE, Words, to_codes
from foldless.simulation.chance import Chance, Stream
from foldless.simulation.channel import MAX_READ_LENGTH, Channel
from foldless.simulation.reads import NO_WORD
from foldless.theory.arguments import whole
from foldless.wording import counted


class StructureReader:
    """Each B segment holds a barcode, and all other bases are random. A + segment fills the read's length."""

    def __init__(
        self, samples: Samples, structures: Sequence[str], combinatorial: bool, channel: Channel
    ) -> None:
        self._names, self._channel, self._combinatorial = samples.names, channel, combinatorial
        self.lengths: list[int] = []
        self._places: list[tuple[int, int, int]] = []
        """The file, start and stop of each B segment."""
        for file, segments in enumerate(map(parse_structure, structures)):
            spare = max(1, channel.length[1] - sum(segment.length or 0 for segment in segments))
            bounds = list(accumulate((segment.length or spare for segment in segments), initial=0))
            self.lengths.append(whole("the length of a read", bounds[-1], 1, MAX_READ_LENGTH))
            own = zip(segments, pairwise(bounds), strict=True)
            self._places += [(file, *span) for segment, span in own if segment.kind == BARCODE]
        sizes = [stop - start for _, start, stop in self._places]
        columns = _columns(samples, sizes, combinatorial)
        self._wells = [np.flatnonzero(column.lengths) for column in columns]
        # The last row is for foreign reads.
        self._codes = [
            to_codes("".join(barcode[:size].ljust(size, "N") for barcode in [*column, ""])).reshape(-1, size)
            for column, size in zip(columns, sizes, strict=True)
        ]

    def read(self, rows: Ints, chance: Chance, file: int) -> tuple[Texts, Texts]:
        """The reads of these samples in one file, and the name of each sample or combination."""
        wells = [rows] * len(self._places)
        for number, listed in enumerate(self._wells if self._combinatorial else ()):
            drawn = listed[chance.below(len(listed), len(rows), Stream.ROUND + number)]
            wells[number] = np.where(rows == NO_WORD, NO_WORD, drawn)
        own, length = chance.fork(Stream.MATE if file else Stream.STRUCTURE), self.lengths[file]
        bases = Chance(own.seed, own.first * length).below(4, len(rows) * length, Stream.STRUCTURE)
        bases = bases.reshape(-1, length)
        for (source, start, stop), codes, chosen in zip(self._places, self._codes, wells, strict=True):
            if source == file:
                np.copyto(bases[:, start:stop], codes[chosen], where=codes[chosen] < NOT_A_BASE)
        reads = own.copied(Words.from_matrix(bases.astype(np.uint8)), self._channel.error_rates)[0]
        names = [self._names.take(chosen.clip(0)) for chosen in (wells if self._combinatorial else [rows])]
        return cut(reads, 0, self._channel.cycles or reads.lengths), joined_by("+", names)


def _columns(samples: Samples, sizes: list[int], combinatorial: bool) -> list[Texts]:
    """The barcodes for each B segment."""
    listed = samples.barcodes if samples.dual else samples.barcodes[:1]
    if len(listed) == len(sizes) and (sizes[1:] or not combinatorial):
        return listed
    if len(listed) == 1 < len(sizes) and combinatorial:
        return listed * len(sizes)
    if len(listed) == 1 < len(sizes) and listed[0].lengths.max() == sum(sizes):
        return [cut(listed[0], *span) for span in pairwise(accumulate(sizes, initial=0))]
    raise InputError(
        f"each row has {counted(len(listed), 'barcode')}, for {counted(len(sizes), 'B segment')}. Give each "
        "a B in --read-structure, or with --combinatorial one list and a B for each of two or more rounds"
    )
