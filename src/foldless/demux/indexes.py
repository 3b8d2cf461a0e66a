"""Finds each barcode of a set of samples on its own, and names the sample that has them together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from foldless.demux.decoder import BatchDecoder
from foldless.demux.radius import noisy_limit
from foldless.demux.settings import Settings
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import first_equal, packed
from foldless.sequences.texts import Texts

ABSENT = -1
"""The number of a barcode that a sample lacks, or that a read does not show."""
SEVERAL = -2
"""The sample of a combination of barcodes that more than one has."""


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

    @property
    def noisy_errors(self) -> int:
        return noisy_limit(self._patterns, self.placement)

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
    """The distinct barcodes of one column. ``limits`` gives the errors that each row allows.

    Those are ``firm`` if the user or the sheet has set them. Others may be raised for noisy reads.
    """

    def __init__(self, settings: Settings, column: Texts, limits: Ints | None, firm: bool = True) -> None:
        present = column.lengths > 0
        rows, numbers = np.unique(first_equal(column)[present], return_inverse=True)
        self.of_row = np.full(len(column), ABSENT)
        self.of_row[present] = numbers
        self.decoder, self.max_errors, self.sure_errors = None, 0, 0
        if len(rows):
            limit = settings.max_errors if limits is None else int(limits[present].max())
            options = settings.for_decoder(max_errors=limit, both_orientations=False, designed=None)
            self.decoder = _EndDecoder(library := Library(column.take(rows), column.take(rows)), **options)
            self.sure_errors = self.decoder.sure_errors
            if not firm and (noisy := self.decoder.noisy_errors) > self.decoder.max_errors:
                options["max_errors"] = noisy
                self.decoder, limits = _EndDecoder(library, **options), None
            self.max_errors = self.decoder.max_errors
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
    """Matches, one in each column, that name a sample together."""

    read: Ints
    sample: Ints
    score: Ints
    """The errors of all. A barcode that the read fails to show counts as one more than its limit."""
    noisy: Flags
    """Whether a barcode has so many errors that the sample must lead by two."""
    matches: Ints
    """The row of the match in each column."""


class SampleTable:
    """Joins the matches column by column, and keeps only those with which some sample begins."""

    def __init__(self, indexes: Sequence[Index], samples: Ints, one_is_enough: bool) -> None:
        self._indexes = indexes
        rows, numbers = np.arange(len(samples)), np.column_stack([index.of_row for index in indexes])
        entries = [(numbers, rows, np.zeros_like(rows))]
        whole = rows[(numbers != ABSENT).all(axis=1)]
        for lost, index in enumerate(indexes if one_is_enough else ()):
            shown = np.where(np.arange(len(indexes)) == lost, ABSENT, numbers[whole])
            entries.append((shown, whole, np.full_like(whole, index.max_errors + 1)))
        numbers, rows, penalties = map(np.concatenate, zip(*entries, strict=True))
        self._keys, entry = [], numbers[:, 0]
        for column in numbers.T[1:]:
            keys, leaders, entry = np.unique(pair_keys(entry, column), return_index=True, return_inverse=True)
            self._keys.append(keys)
        self._samples, self._penalties = samples[rows[leaders]], penalties[leaders]
        self._samples[entry[self._samples[entry] != samples[rows]]] = SEVERAL
        self._limits = [index.limits[rows[leaders]] for index in indexes]

    def candidates(self, found: Sequence[Matches], count: int, lengths: Ints | None) -> Candidates:
        """Of ``count`` reads. With ``lengths``, the matches lie in one read and must not cross."""
        read, entry, chosen = found[0].read, found[0].barcode, [np.arange(len(found[0].read))]
        for matches, known in zip(found[1:], self._keys, strict=True):
            sizes = np.bincount(matches.read, minlength=count)
            partners = sizes[read]
            one = np.repeat(np.arange(len(partners)), partners)
            two = np.arange(len(one)) + np.repeat(sizes.cumsum()[read] - partners.cumsum(), partners)
            keys = pair_keys(entry[one], matches.barcode[two])
            entry = np.searchsorted(known, keys).clip(max=len(known) - 1)
            listed = known[entry] == keys
            one, two, entry = one[listed], two[listed], entry[listed]
            read, chosen = read[one], [*(rows[one] for rows in chosen), two]
        score, fits, noisy = self._penalties[entry], np.ones(len(read), bool), np.zeros(len(read), bool)
        for matches, rows, index, limits in zip(found, chosen, self._indexes, self._limits, strict=True):
            score += (errors := matches.errors[rows])
            fits &= errors <= limits[entry]
            noisy |= errors > index.sure_errors
        if lengths is not None:
            fits &= found[0].stop[chosen[0]] + found[1].stop[chosen[1]] <= lengths[read]
        every = Candidates(read, self._samples[entry], score, noisy, np.column_stack(chosen))
        return Candidates._make(np.compress(fits, column, axis=0) for column in every)


def pair_keys(first: Ints | int, second: Ints | int) -> Ints:
    return np.asarray((first << 32) + second)
