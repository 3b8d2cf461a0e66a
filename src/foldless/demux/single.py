"""Assigns reads by barcodes that are each matched on their own: a sample's only one, or one in each round."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from foldless.demux.assignments import UNASSIGNED, Calls
from foldless.demux.barcodes import Barcodes
from foldless.demux.decoder import BatchDecoder
from foldless.demux.settings import Settings
from foldless.errors import InputError
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts


class SingleDecoder:
    """For samples with one barcode."""

    def __init__(
        self, barcodes: Barcodes, names: Texts, samples: Ints, settings: Settings, trim: bool
    ) -> None:
        self._samples, self._trim = np.append(samples, -1), trim
        own = barcodes.mismatches[:, 0]
        self._own_limits = own if settings.max_errors is None and own.min() >= 0 else None
        limit = settings.max_errors if self._own_limits is None else int(own.max())
        designed = None if settings.reverse_index1 else settings.designed
        library = Library(names, barcodes.sequences[0])
        self._decoder = BatchDecoder(library, **settings.for_decoder(max_errors=limit, designed=designed))
        self.decoders, self.limits = [self._decoder], [self._decoder.max_errors]

    @property
    def radius(self) -> int:
        return self._decoder.radius

    def decode(self, texts: Sequence[Texts]) -> Calls:
        found = self._decoder.decode(texts[0], trim=self._trim)
        cuts = np.zeros((len(found), 2), np.int64) if found.inserts is None else found.inserts
        if found.inserts is not None:
            cuts[:, 1] = texts[0].lengths - cuts[:, 1]
        calls = Calls(
            self._samples[found.index],
            found.errors,
            found.codes,
            found.reverse,
            np.zeros(len(found), bool),
            cuts,
        )
        if self._own_limits is None:
            return calls
        calls.status[(found.index >= 0) & (found.errors > self._own_limits[found.index])] = UNASSIGNED
        return calls.settled()


class RoundsDecoder:
    """For split and pool. The sample of a read is a number that has a digit for each round: its well."""

    def __init__(self, barcodes: Barcodes, names: Texts, wells: Ints, count: int, settings: Settings) -> None:
        """``wells`` holds the number of each row's well, which is below ``count``."""
        if count ** len(barcodes.sequences) >> 63:
            raise InputError(
                f"{len(barcodes.sequences)} rounds of {count:,} wells have too many combinations"
            )
        self._count, self.rounds = count, []
        for number, column in enumerate(barcodes.sequences):
            rows = np.flatnonzero(column.lengths)
            own = replace(
                barcodes, sequences=[column.take(rows)], mismatches=barcodes.mismatches[rows, number:]
            )
            self.rounds.append(SingleDecoder(own, names.take(rows), wells[rows], settings, False))
        self.decoders = [one.decoders[0] for one in self.rounds]
        self.limits = [decoder.max_errors for decoder in self.decoders]

    @property
    def radius(self) -> int:
        return min(one.radius for one in self.rounds)

    def decode(self, texts: Sequence[Texts]) -> Calls:
        calls, *later = (one.decode([text]) for one, text in zip(self.rounds, texts, strict=True))
        for other in later:
            calls.sample[:] = calls.sample * self._count + other.sample
            calls.errors[:] += other.errors
            calls.status[:] = np.maximum(calls.status, other.status)
        return calls.settled()
