"""Why few reads were assigned: the usual causes are tried on reads from the start and the end of the run."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from foldless.demux.assignments import AMBIGUOUS
from foldless.demux.places import Places
from foldless.demux.radius import MAX_COMPARED
from foldless.demux.samples import SampleDecoder
from foldless.errors import InputError
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.headers import NO_LANE
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, first_equal, joined, repeated
from foldless.sequences.words import MAX_LENGTH
from foldless.wording import counted

_READS = 1000
_FURTHEST_SHIFT = 40
_WINDOW = 150
_MOST_SEARCHED = 2000
_LEAST_GAIN, _LEAST_RESCUED = 0.05, 0.02
_MOST_WRONG = 0.002
_RISKY = 0.05
"""No limit is advised at which a larger share of foreign reads would pass."""
_WRONG_A_TIE = 0.1
"""Where reads tie between two samples, about so many for each are nearer to the wrong one."""
# A remedy that is further down the list changes more, so it has to do clearly better.
_CLEARLY = 1.2

Trial = Callable[[], tuple[Ints, float]]
"""Gives the sample of each read, and the share of them that chance would assign."""


def diagnose(
    decoder: SampleDecoder, totals: Mapping[str, Any], last: Sequence[ReadBatch], explained: bool
) -> str | None:
    """The likely cause of lost reads and its remedy. Some may be ``explained`` already, sample by sample."""
    native = totals["reads"] - (totals["truth"]["foreign"] if totals["truth"] else 0)
    if totals["assigned"] >= (1 - _LEAST_RESCUED) * native:
        return None
    reads = decoder.first
    if totals["reads"] > len(reads[0]):
        reads = [
            ReadBatch.concatenate([early, late[: len(early)]])
            for early, late in zip(reads, last, strict=True)
        ]
    reads = [batch[:: 1 + (len(batch) - 1) // _READS] for batch in reads]
    if 2 * totals["assigned"] >= native:
        return _higher_limit(decoder, reads)
    if totals["ambiguous"] > totals["unassigned"]:
        return "most reads are ambiguous: they fit several samples equally well, or hold the barcodes of two"
    if lanes := [lane for lane in decoder.first_lanes if lane not in (*decoder.lanes, NO_LANE)]:
        return f"reads come from lane {lanes[0]}, which the sheet's Lane column does not list"
    advice = _better_flags(decoder, reads) or _higher_limit(decoder, reads)
    if advice or explained:
        return advice
    return (
        "most reads are unassigned, and none of the usual causes explains it; check that these are the run's "
        "barcodes, and see --offset, --window, --left, --indels and --max-errors"
    )


def _higher_limit(decoder: SampleDecoder, reads: Sequence[ReadBatch]) -> str | None:
    """The highest limit that wins reads, while chance would misplace under 2 in 1,000 of the run."""
    if len(decoder.table) > MAX_COMPARED:
        return None
    lost = np.flatnonzero(decoder.decode(reads).sample < 0)
    advice, rescued, total = None, 0, len(reads[0])
    reads = [batch.take(lost) for batch in reads]
    kinds = first_equal(joined(*decoder.barcodes.of(reads)))
    with suppress(InputError):  # the limit has reached the length of a barcode
        for errors in range(decoder.max_errors + 1, MAX_LENGTH):
            if (trial := decoder.changed(max_errors=errors)).chance > _RISKY:
                break
            calls = trial.decode(reads)
            won, ties = kinds[calls.sample >= 0], np.sum(calls.status == AMBIGUOUS)
            by_chance = (len(lost) - len(won)) * trial.chance + ties * _WRONG_A_TIE
            # Errors scatter. Many reads that are alike hold a barcode that the table lacks.
            scattered = 3 * np.bincount(won).max(initial=0) <= len(won)
            if len(won) - rescued < _LEAST_RESCUED * total or by_chance > _MOST_WRONG * total:
                break
            rescued = len(won)
            if scattered:
                outcome = _share(total - len(lost) + rescued, total)
                advice = f"a higher limit is safe for these reads: with --max-errors {errors}, {outcome}"
    return advice


def _better_flags(decoder: SampleDecoder, reads: Sequence[ReadBatch]) -> str:
    before = np.mean(decoder.decode(reads).sample >= 0)
    advice, most = "", 0.0
    for cause, remedy, trial in _trials(decoder, reads):
        with suppress(InputError):
            samples, chance = trial()
            counts = np.unique(samples[samples >= 0], return_counts=True)[1]
            share = counts.sum() / len(samples)
            # A primer that resembles a barcode gives all reads to one sample.
            merit = share - chance - counts.max(initial=0) / len(samples) / 2
            if counts.sum() > 1 and share > 1.5 * before + _LEAST_GAIN + chance and merit > _CLEARLY * most:
                advice, most = f"{cause}: with {remedy}, {_share(counts.sum(), len(samples))}", merit
    return advice


def _share(assigned: int, tried: int) -> str:
    return f"{100 * assigned / tried:.0f} % of {counted(tried, 'read')} tried are assigned"


def _trials(decoder: SampleDecoder, reads: Sequence[ReadBatch]) -> Iterator[tuple[str, str, Trial]]:
    """Each cause, its remedy, and a trial of that."""
    settings, places, dual = decoder.settings, decoder.places, decoder.dual
    fixed = settings.window is None and not (settings.left or settings.right)

    def changed(new_places: Places = places, **changes: Any) -> Trial:
        def trial() -> tuple[Ints, float]:
            directions = {False, dual} if "reverse_index2" not in changes else {changes["reverse_index2"]}
            others = [
                decoder.changed(new_places, **changes | {"reverse_index2": reverse})
                for reverse in sorted(directions)
            ]
            return max(
                ((other.decode(reads).sample, other.chance) for other in others),
                key=lambda t: np.sum(t[0] >= 0),
            )

        return trial

    def shifted(count: int) -> tuple[Ints, float]:
        rest = (cut(batch.sequences, max(0, count), batch.sequences.lengths) for batch in reads)
        moved = [joined(repeated("N" * -count, len(texts)), texts) for texts in rest]
        batches = [ReadBatch(batch.headers, texts, None) for batch, texts in zip(reads, moved, strict=True)]
        return decoder.decode(batches).sample, decoder.chance

    if fixed and all(place.header_index is None for place in places.barcodes):
        start = (settings.offset or 0) + min((place.segment.start for place in places.barcodes), default=0)
        for count in sorted(range(max(-_FURTHEST_SHIFT, min(0, -start)), _FURTHEST_SHIFT + 1), key=abs)[1:]:
            shift = f"{counted(abs(count), 'base')} {'later' if count > 0 else 'sooner'}"
            remedy = f"--offset {start + count}"
            if any(not place.segment.is_whole for place in places.barcodes):
                remedy = f"the B of --read-structure {shift}"
            yield f"the barcodes start {shift}", remedy, partial(shifted, count)
    if len(decoder.table) > MAX_COMPARED:
        return
    if places.inline and len(places.templates) == 2 and not dual:
        swapped = replace(places, templates=places.templates[::-1])
        yield "the barcodes are in the mates", "the two files in the other order", changed(swapped)
    if places.inline and not settings.both_orientations:
        yield "reads lie in the other direction", "--both-orientations", changed(both_orientations=True)
    if not settings.reverse_index1:
        yield (
            "the first index is read as its reverse complement",
            "--reverse-index1",
            changed(reverse_index1=True),
        )
    if dual:
        reverse = not settings.reverse_index2
        flag = "--reverse-index2" if reverse else "--no-reverse-index2"
        yield "the second index is read in the other direction", flag, changed(reverse_index2=reverse)
    if (dual or decoder.barcodes.unused) and not settings.swap_indexes:
        if len(places.barcodes) == len(places.files) - len(places.templates) == 2:
            exchanged = changed(replace(places, barcodes=places.barcodes[::-1]))
            yield "the two index files are swapped", "--index1 and --index2 exchanged", exchanged
        yield "the two indexes are swapped", "--swap-indexes", changed(swap_indexes=True)
        both = changed(swap_indexes=True, reverse_index1=True)
        yield "the two indexes are swapped and reversed", "--swap-indexes --reverse-index1", both
    if all(place.header_index is None for place in places.barcodes):
        anywhere = {"offset": None, "window": None, "left": "", "right": "", "both_ends": False}
        yield "the barcodes are in the headers", "--index-in-header", changed(places.in_header(), **anywhere)
    if not places.inline and not settings.both_orientations:
        yield "the barcodes lie in either order", "--both-orientations", changed(both_orientations=True)
    if len(decoder.table) > _MOST_SEARCHED:
        return
    if not settings.indels:
        yield "the barcodes have insertions or deletions", "--indels", changed(indels=True)
    if places.inline and (settings.window or 0) < _WINDOW:
        for indels in sorted({bool(settings.indels), True}):
            flags = f"--window {_WINDOW}{' --indels' if indels else ''} --both-orientations"
            search = changed(offset=None, window=_WINDOW, indels=indels, both_orientations=True)
            yield "the barcodes lie near the ends of the reads", flags, search
