"""Settles what the flags leave open, from the set's manifest and from the first reads of the run."""

from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from foldless import _core
from foldless.demux.barcodes import SHEET_MISMATCHES
from foldless.demux.layout import Pairing
from foldless.demux.radius import MAX_COMPARED
from foldless.demux.samples import SampleDecoder
from foldless.demux.settings import Settings
from foldless.errors import InputError
from foldless.rules.index_reads import reading_directions
from foldless.rules.instruments import known_instrument
from foldless.rules.manifest import describes
from foldless.rules.spec import Spec
from foldless.sequences.library import Library
from foldless.sequences.packing import cut

_NEARLY_AS_MANY, _A_FEW, _STRAY = 0.8, 0.1, 0.02


def apply_manifest(
    library: Library, settings: Settings, spec: Spec, manifest: Path
) -> tuple[Library, Settings]:
    """The words that the manifest speaks of. Its rules are trusted if it was written for exactly these."""
    if settings.indels is None:
        settings = replace(settings, indels=spec.constraints.promised_metric != "hamming")
    for words in (library, _without_flanks(library, spec.left, spec.right)):
        if (
            manifest.is_file()
            and _core.formats.is_plain(words.sequences.data)
            and describes(manifest, words.words())
        ):
            return words, replace(settings, designed=spec)
    note = f"{manifest} was not written for exactly these barcodes, so the radius is worked out anew"
    return replace(words, notes=(*words.notes, note)), settings


def calibrated(decoder: SampleDecoder, spec: Spec | None) -> SampleDecoder:
    table, settings = decoder.table, decoder.settings
    silent = table.run.version and settings.max_errors is None and table.mismatches.max() < 0
    if silent and not settings.indels and decoder.max_errors > SHEET_MISMATCHES:
        decoder = decoder.changed(max_errors=SHEET_MISMATCHES)
    decoder = _as_the_indexes_are_read(decoder)
    if decoder.barcodes.unused and len(decoder.barcodes.sequences) == 1 and len(table) <= MAX_COMPARED:
        _refuse_unpaired(decoder)
    if spec and decoder.places.inline and settings.offset is None and not (settings.left or settings.right):
        return _with_flanks_if_shown(decoder, spec.left, spec.right)
    return decoder


def _as_the_indexes_are_read(decoder: SampleDecoder) -> SampleDecoder:
    """Instruments read the i5 in either direction, and converters may leave out the masked cycles."""
    table, settings, pairing = decoder.table, decoder.settings, decoder.barcodes.pairing
    directions = [settings.reverse_index2]
    if settings.reverse_index2 is None and decoder.dual:
        # The instrument's own direction comes first, so that it wins a tie.
        expected = reading_directions(table.run, known_instrument(table.run.instrument))
        directions = list(dict.fromkeys([*expected, False, True]))
    masked = (table.before + table.after).any() and not decoder.places.inline
    paddings = list(product([True, False], repeat=2)) if masked else [settings.padded]
    choices: list[dict[str, Any]] = [
        {"reverse_index2": reverse, "padded": padded} for reverse in directions for padded in paddings
    ]
    if len(choices) == 1:
        return decoder
    # One end alone says nothing about the direction of the other.
    strict = pairing is Pairing.EITHER
    tried = [decoder.changed(both_ends=strict or settings.both_ends, **choice) for choice in choices]
    best = int(np.argmax([np.count_nonzero(trial.first_calls.sample >= 0) for trial in tried]))
    for trial in tried:
        if trial.settings.reverse_index2 != tried[best].settings.reverse_index2:
            _refuse_tie(tried[best], trial)
    return decoder.changed(**choices[best]) if strict else tried[best]


def _refuse_tie(best: SampleDecoder, other: SampleDecoder) -> None:
    """Only the reads that one direction of the i5 assigns and the other does not can tell which holds."""
    ours, theirs = best.first_calls.sample, other.first_calls.sample
    disputed = np.flatnonzero((ours >= 0) & (theirs >= 0) & (ours != theirs))
    won, lost = np.sum((ours >= 0) & (theirs < 0)), np.sum((ours < 0) & (theirs >= 0))
    if len(disputed) and won <= 2 * lost + _STRAY * len(disputed):
        one, two = best.names_of(np.array([ours[disputed[0]], theirs[disputed[0]]]))
        spelled, reverse = (two, one) if best.settings.reverse_index2 else (one, two)
        raise InputError(
            "the reads fit the second index (i5) in both directions: those of "
            f"{spelled:.60} with --no-reverse-index2 are those of {reverse:.60} with --reverse-index2. "
            "Give the flag that suits the instrument"
        )


def _refuse_unpaired(decoder: SampleDecoder) -> None:
    """First and second barcodes that are listed as so many samples would each pass for a sample."""
    first = decoder.first_calls.sample
    for reverse in (False, True):
        second = decoder.changed(
            swap_indexes=not decoder.settings.swap_indexes, reverse_index1=reverse
        ).first_calls.sample
        paired = (first >= 0) & (second >= 0) & ~np.isin(second, first)
        if 2 * paired.sum() > max(1, np.sum(first >= 0)):
            one, two = (decoder.names[samples[paired.argmax()]] for samples in (first, second))
            raise InputError(
                f"the reads of {one:.60} have {two:.60} in {decoder.barcodes.unused[0]}, so the set "
                "seems to list first and second barcodes apart. Give each sample a row, and name both "
                "columns with --column"
            )


def _with_flanks_if_shown(plain: SampleDecoder, left: str, right: str) -> SampleDecoder:
    if not (left or right):
        return plain
    flanked = plain.changed(left=left, right=right)
    found, without = flanked.first_calls.sample, plain.first_calls.sample
    if plain.settings.window is not None:
        return flanked if np.sum(found >= 0) > _NEARLY_AS_MANY * np.sum(without >= 0) else plain
    # A read that begins with the word needs no search.
    return flanked if np.sum((found >= 0) & (found != without)) > _A_FEW * np.sum(found >= 0) else plain


def _without_flanks(library: Library, left: str, right: str) -> Library:
    """The bare words if every sequence has these flanks, as on an order sheet; otherwise the same library."""
    texts = library.sequences
    if not (left or right) or texts.lengths.min() <= len(left + right):
        return library
    if not all(text.startswith(left) and text.endswith(right) for text in texts):
        return library
    return replace(library, sequences=cut(texts, len(left), texts.lengths - len(right)), sheet=None)
