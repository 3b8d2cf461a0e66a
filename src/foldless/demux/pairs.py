"""Assigns reads to samples that have two barcodes, each at its own end of the molecule or in its own read."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from math import prod
from typing import TypeAlias

import numpy as np

from foldless.demux.assignments import AMBIGUOUS, ASSIGNED, UNASSIGNED, Calls
from foldless.demux.barcodes import Barcodes, Pairing
from foldless.demux.indexes import ABSENT, SEVERAL, Candidates, Index, Matches, PairTable, pair_keys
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


class PairDecoder:
    """The sample with the fewest errors in all wins, among those whose barcodes are each within the limit."""

    def __init__(self, barcodes: Barcodes, samples: Ints, settings: Settings, inline: bool) -> None:
        self._columns, self._samples, self._settings = barcodes.sequences, samples, settings
        self._either = barcodes.pairing is Pairing.EITHER
        # In an index read another sample's barcode is a hop. At an end of a molecule it casts doubt.
        self._at_ends = inline or self._either
        first, second = self._indexes = [
            Index(column, settings, self._row_limits(column, own))
            for column, own in zip(self._columns, barcodes.mismatches.T, strict=True)
        ]
        self._table = PairTable(first, second, samples, self._either)
        self.decoders = [index.decoder for index in self._indexes if index.decoder]
        self.limits = [first.max_errors, second.max_errors]

    @cached_property
    def radius(self) -> int:
        """The errors in each barcode with which a read cannot pass for another sample."""
        if not (self._settings.indels or self._at_ends or len(self._samples) > _MOST_COMPARED):
            return SampleBarcodes(self._columns).safe_mismatches(self._samples)
        alone = (Index(column, self._settings, np.zeros_like(self._samples)) for column in self._columns)
        radius = min((index.decoder.radius for index in alone if index.decoder), default=0)
        if radius or self._settings.indels or self._at_ends:
            return radius
        # Two indexes together may allow the usual one mismatch, although neither does alone.
        rows, ones = np.arange(len(self._samples)), np.ones((len(self._samples), 2), np.int64)
        with suppress(TooCostly):
            return int(not len(SampleBarcodes(self._columns).colliding(rows, [0, 1], ones, 0).rows))
        return 0

    def decode(self, texts: Sequence[Texts]) -> Calls:
        """``texts`` holds the two places of the barcodes, or else whole reads with one at each end."""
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
        strands = [self._table.candidates(first, second, count, lengths) for first, second in found]
        candidates = Candidates(*map(np.concatenate, zip(*strands, strict=True)))
        best, doubtful = _best(candidates, count)
        calls, reads = Calls.unassigned(count), candidates.read[best]
        calls.sample[reads], calls.reverse[reads] = candidates.sample[best], best >= len(strands[0].read)
        winners = _winners(found, candidates, best, calls.reverse)
        calls.errors[reads] = (winners[0].errors + winners[1].errors)[reads]
        doubtful |= calls.sample == SEVERAL
        if self._at_ends:
            doubtful[np.concatenate(list(self._contradicted(found, winners, calls.sample)))] = True
            calls.cuts[:] = np.column_stack([end.flank_stop for end in winners])
        for decoder in self.decoders if one_read else ():
            doubtful |= decoder.chimeras(texts[0])
        calls.status[reads] = np.where(doubtful[reads], AMBIGUOUS, ASSIGNED)
        calls.hopped[:] = (calls.status == UNASSIGNED) & _show_both(found, count)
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
        for strand, both in enumerate(found):
            for side, (index, matches) in enumerate(zip(self._indexes, both, strict=True)):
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
    """The first candidate of the lowest score of each read that has one; and where another sample ties."""
    read, sample, score = candidates.read, candidates.sample, candidates.score
    lowest, best = np.full(count, score.max(initial=0)), np.full(count, len(read))
    np.minimum.at(lowest, read, score)
    leading = np.flatnonzero(score == lowest[read])
    np.minimum.at(best, read[leading], leading)
    tied = np.zeros(count, bool)
    tied[read[leading[sample[leading] != sample[best[read[leading]]]]]] = True
    return best[best < len(read)], tied


def _winners(found: _Found, candidates: Candidates, best: Ints, reverse: Flags) -> list[Matches]:
    """For each end of each read, the match that speaks for its sample."""
    ends = [Matches.absent(len(reverse)) for _ in range(2)]
    for strand, both in enumerate(found):
        own = best[reverse[candidates.read[best]] == strand]
        for side, rows in enumerate((candidates.first[own], candidates.second[own])):
            chosen = both[side].take(rows)
            for column, values in zip(ends[side ^ strand][2:], chosen[2:], strict=True):
                column[chosen.read] = values
    return ends


def _show_both(found: _Found, count: int) -> Flags:
    flags = np.zeros((len(found), 2, count), bool)
    for strand, both in enumerate(found):
        for side, matches in enumerate(both):
            flags[strand, side, matches.read[matches.barcode != ABSENT]] = True
    return np.asarray(flags.all(axis=1).any(axis=0))
