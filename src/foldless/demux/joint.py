"""Assigns reads to samples that have several barcodes, each at an end of the molecule or in its own place."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property, partial
from math import prod
from typing import TypeAlias

import numpy as np

from foldless.demux.assignments import AMBIGUOUS, ASSIGNED, UNASSIGNED, Calls
from foldless.demux.barcodes import Barcodes
from foldless.demux.indexes import ABSENT, SEVERAL, Candidates, Index, Matches, SampleTable, pair_keys
from foldless.demux.layout import Pairing
from foldless.demux.patterns import Patterns
from foldless.demux.radius import cautious_limit
from foldless.demux.settings import Settings
from foldless.distance.index_pairs import SampleBarcodes
from foldless.distance.query import TooCostly
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import reverse_complements
from foldless.sequences.texts import Texts

_Found: TypeAlias = list[list[Matches]]
"""By strand and index. On the reverse strand each index lies at the other's end."""

_MOST_COMPARED = 3000
_PAIRS_AT_A_TIME = 1_000_000


class JointDecoder:
    """The sample with the fewest errors in all wins, among those whose barcodes are each within the limit."""

    def __init__(self, barcodes: Barcodes, samples: Ints, settings: Settings, inline: bool) -> None:
        self._columns, self._samples, self._settings = barcodes.sequences, samples, settings
        self._either = barcodes.pairing is Pairing.EITHER
        # In an index read another sample's barcode is a hop. At an end of a molecule it casts doubt.
        self._at_ends = inline or self._either
        firm = (barcodes.mismatches.max(axis=0) >= 0) | (settings.max_errors is not None)
        limits = map(self._row_limits, self._columns, barcodes.mismatches.T)
        self._indexes = list(map(partial(Index, settings), self._columns, limits, firm))
        self._table = SampleTable(self._indexes, samples, self._either)
        self.decoders = [index.decoder for index in self._indexes if index.decoder]
        self.limits = [index.max_errors for index in self._indexes]

    @cached_property
    def radius(self) -> int:
        """The errors in each barcode with which a read cannot pass for another sample."""
        if not (self._settings.indels or self._at_ends or len(self._samples) > _MOST_COMPARED):
            return SampleBarcodes(self._columns).safe_mismatches(self._samples)
        alone = (Index(self._settings, column, np.zeros_like(self._samples)) for column in self._columns)
        radius = min((index.decoder.radius for index in alone if index.decoder), default=0)
        if radius or self._settings.indels or self._at_ends:
            return radius
        # Indexes together may allow the usual one mismatch, although none does alone.
        rows, columns = np.arange(len(self._samples)), range(len(self._columns))
        ones = np.ones((len(rows), len(columns)), np.int64)
        with suppress(TooCostly):
            return int(not len(SampleBarcodes(self._columns).colliding(rows, columns, ones, 0).rows))
        return 0

    def decode(self, texts: Sequence[Texts]) -> Calls:
        """``texts`` holds the places of the barcodes, or else whole reads with one at each end."""
        count = len(texts[0])
        step = 1 + int(_PAIRS_AT_A_TIME / prod(2 + decoder.chance_matches for decoder in self.decoders))
        if count <= step:
            return self._decode(texts, count)
        calls = Calls.unassigned(count)
        for rows in np.array_split(np.arange(count), -(-count // step)):
            calls.put(rows, self._decode([text.take(rows) for text in texts], len(rows)))
        return calls

    def _decode(self, texts: Sequence[Texts], count: int) -> Calls:
        one_read = len(texts) == 1
        ends = [texts[0], reverse_complements(texts[0])] if one_read else texts
        found = [
            [index.matches(ends[side ^ strand], self._either) for side, index in enumerate(self._indexes)]
            for strand in range(1 + self._settings.both_orientations)
        ]
        lengths = texts[0].lengths if one_read else None
        strands = [self._table.candidates(matches, count, lengths) for matches in found]
        candidates = Candidates(*map(np.concatenate, zip(*strands, strict=True)))
        best, doubtful = _best(candidates, count)
        calls, reads = Calls.unassigned(count), candidates.read[best]
        calls.sample[reads], calls.reverse[reads] = candidates.sample[best], best >= len(strands[0].read)
        winners = _winners(found, candidates, best, calls.reverse)
        calls.errors[reads] = np.add.reduce([winner.errors[reads] for winner in winners])
        doubtful |= calls.sample == SEVERAL
        if self._at_ends:
            doubtful[np.concatenate(list(self._contradicted(found, winners, calls.sample)))] = True
            calls.cuts[:] = np.column_stack([end.flank_stop for end in winners])
        for decoder in self.decoders if one_read else ():
            doubtful |= decoder.chimeras(texts[0])
        calls.status[reads] = np.where(doubtful[reads], AMBIGUOUS, ASSIGNED)
        calls.hopped[:] = (calls.status == UNASSIGNED) & _show_all(found, count)
        calls.status[calls.hopped] = AMBIGUOUS if self._at_ends else UNASSIGNED
        return calls.settled()

    def _row_limits(self, column: Texts, from_sheet: Ints) -> Ints | None:
        """The errors that each row allows in this barcode; ``None`` leaves them to its decoder."""
        settings, barcodes = self._settings, column.take(np.flatnonzero(column.lengths))
        if settings.max_errors is None and from_sheet.max() >= 0:
            return from_sheet
        if settings.max_errors is not None or self._at_ends or not barcodes:
            return None
        patterns = Patterns.of(barcodes, barcodes)
        promised = settings.designed.required_distance or 0 if settings.designed else 0
        most = max(cautious_limit(patterns, bool(settings.indels)), (promised - 1) // 2)
        return np.full(len(column), min(self.radius, most, patterns.shortest - 1))

    def _contradicted(self, found: _Found, winners: list[Matches], sample: Ints) -> Iterator[Ints]:
        """The reads with a credible barcode that their sample lacks, unless its own fits there as well."""
        for strand, columns in enumerate(found):
            for side, (index, matches) in enumerate(zip(self._indexes, columns, strict=True)):
                credible = index.decoder.credible_errors if index.decoder else -1
                own = np.isin(
                    pair_keys(sample[matches.read], matches.barcode), pair_keys(self._samples, index.of_row)
                )
                rivals = matches.take((matches.barcode != ABSENT) & (matches.errors <= credible) & ~own)
                winner = winners[side ^ strand].take(rivals.read)
                overlap = np.minimum(rivals.stop, winner.stop) - np.maximum(rivals.start, winner.start)
                yield rivals.read[
                    (2 * overlap <= rivals.stop - rivals.start) | (rivals.errors < winner.errors)
                ]


def _best(candidates: Candidates, count: int) -> tuple[Ints, Flags]:
    """The first candidate of the lowest score of each read that has one; and where its lead is too small."""
    read, sample, score = candidates.read, candidates.sample, candidates.score
    lowest, best = np.full(count, score.max(initial=0)), np.full(count, len(read))
    np.minimum.at(lowest, read, score)
    leading = np.flatnonzero(score == lowest[read])
    np.minimum.at(best, read[leading], leading)
    winner, tied = best[read], np.zeros(count, bool)
    tied[read[(score <= lowest[read] + candidates.noisy[winner]) & (sample != sample[winner])]] = True
    return best[best < len(read)], tied


def _winners(found: _Found, candidates: Candidates, best: Ints, reverse: Flags) -> list[Matches]:
    """For each place of each read, the match that speaks for its sample."""
    ends = [Matches.absent(len(reverse)) for _ in found[0]]
    for strand, columns in enumerate(found):
        own = best[reverse[candidates.read[best]] == strand]
        for side, rows in enumerate(candidates.matches[own].T):
            chosen = columns[side].take(rows)
            for column, values in zip(ends[side ^ strand][2:], chosen[2:], strict=True):
                column[chosen.read] = values
    return ends


def _show_all(found: _Found, count: int) -> Flags:
    flags = np.zeros((len(found), len(found[0]), count), bool)
    for strand, columns in enumerate(found):
        for side, matches in enumerate(columns):
            flags[strand, side, matches.read[matches.barcode != ABSENT]] = True
    return np.asarray(flags.all(axis=1).any(axis=0))
