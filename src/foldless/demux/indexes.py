"""The first and the second barcodes of a set of samples: finding them, and naming the sample of a pair."""

from typing import NamedTuple

import numpy as np

from foldless.demux.decoder import BatchDecoder
from foldless.demux.settings import Settings
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import first_equal, packed
from foldless.sequences.texts import Texts

ABSENT = -1
"""The number of a barcode that a sample lacks, or that a read does not show."""
SEVERAL = -2
"""The sample of a pair of barcodes that more than one has."""


class Matches(NamedTuple):
    """The barcodes found at one end of the reads, in the order of the reads."""

    read: Ints
    barcode: Ints
    errors: Ints
    start: Ints
    stop: Ints
    flank_stop: Ints

    @classmethod
    def absent(cls, count: int) -> "Matches":
        """One for each read."""
        return cls(np.arange(count), np.full(count, ABSENT), *np.zeros((4, count), np.int64))

    def take(self, rows: Ints | Flags) -> "Matches":
        return Matches(*(column[rows] for column in self))


class _EndDecoder(BatchDecoder):
    _START_ONLY = True

    @property
    def credible_errors(self) -> int:
        return self.max_errors if self.placement.fixed else self._credible(self.placement)

    def matches(self, reads: Texts) -> Ints:
        """Every word within the limit, as rows with the fields of ``Matches``."""
        done, tables = 0, []
        for count, table in self._in_chunks(
            lambda part: (len(part), self._kernel.matches(packed(part))), reads
        ):
            table[:, 0] += done
            tables.append(table)
            done += count
        return np.concatenate(tables)

    def chimeras(self, reads: Texts) -> Flags:
        assert self._chimeras
        return np.concatenate(list(self._in_chunks(self._chimeras.find, reads)))


class Index:
    """The distinct barcodes of one column. ``limits`` gives the errors that each row allows."""

    def __init__(self, column: Texts, settings: Settings, limits: Ints | None) -> None:
        present = column.lengths > 0
        rows, numbers = np.unique(first_equal(column)[present], return_inverse=True)
        self.of_row = np.full(len(column), ABSENT)
        self.of_row[present] = numbers
        self.decoder = None
        if len(rows):
            limit = settings.max_errors if limits is None else int(limits[present].max())
            options = settings.for_decoder(max_errors=limit, both_orientations=False, designed=None)
            self.decoder = _EndDecoder(Library(column.take(rows), column.take(rows)), **options)
        self.max_errors = self.decoder.max_errors if self.decoder else 0
        self.limits = np.full(len(column), self.max_errors) if limits is None else limits.clip(0)

    def matches(self, reads: Texts, optional: bool) -> Matches:
        """If the barcode is ``optional``, each read also matches its absence."""
        if not self.decoder:
            return Matches.absent(len(reads))
        found = Matches(*self.decoder.matches(reads).T)
        if not (optional or self.of_row.min() == ABSENT):
            return found
        both = Matches(*map(np.concatenate, zip(found, Matches.absent(len(reads)), strict=True)))
        return both.take(np.argsort(both.read, kind="stable"))


class Candidates(NamedTuple):
    """Pairs of matches that name a sample."""

    read: Ints
    sample: Ints
    score: Ints
    """The errors of both. A barcode that the read fails to show counts as one more than its limit."""
    first: Ints
    second: Ints
    """The rows of the two matches."""


class PairTable:
    def __init__(self, first: Index, second: Index, samples: Ints, one_is_enough: bool) -> None:
        rows = np.arange(len(samples))
        entries = [(pair_keys(first.of_row, second.of_row), rows, np.zeros_like(rows))]
        if one_is_enough:
            dual = rows[(first.of_row != ABSENT) & (second.of_row != ABSENT)]
            entries.append(
                (pair_keys(first.of_row[dual], ABSENT), dual, np.full_like(dual, second.max_errors + 1))
            )
            entries.append(
                (pair_keys(ABSENT, second.of_row[dual]), dual, np.full_like(dual, first.max_errors + 1))
            )
        keys, rows, penalties = map(np.concatenate, zip(*entries, strict=True))
        self._keys, leaders, entry = np.unique(keys, return_index=True, return_inverse=True)
        self._samples, self._penalties = samples[rows[leaders]], penalties[leaders]
        self._samples[entry[self._samples[entry] != samples[rows]]] = SEVERAL
        self._limits = first.limits[rows[leaders]], second.limits[rows[leaders]]

    def candidates(self, first: Matches, second: Matches, count: int, lengths: Ints | None) -> Candidates:
        """Of ``count`` reads. With ``lengths``, the two matches lie in one read and must not cross."""
        sizes = np.bincount(second.read, minlength=count)
        partners = sizes[first.read]
        one = np.repeat(np.arange(len(partners)), partners)
        two = np.arange(len(one)) + np.repeat(sizes.cumsum()[first.read] - partners.cumsum(), partners)
        read, keys = first.read[one], pair_keys(first.barcode[one], second.barcode[two])
        entry = np.searchsorted(self._keys, keys).clip(max=len(self._keys) - 1)
        errors = first.errors[one], second.errors[two]
        fits = (
            (self._keys[entry] == keys)
            & (errors[0] <= self._limits[0][entry])
            & (errors[1] <= self._limits[1][entry])
        )
        if lengths is not None:
            fits &= first.stop[one] + second.stop[two] <= lengths[read]
        score = errors[0] + errors[1] + self._penalties[entry]
        return Candidates(*(column[fits] for column in (read, self._samples[entry], score, one, two)))


def pair_keys(first: Ints | int, second: Ints | int) -> Ints:
    return np.asarray((first << 32) + second)
