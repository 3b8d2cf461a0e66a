"""Masks and spellings of the i5 that do not suit the direction in which the instrument reads it."""

import re

from foldless.rules.index_reads import reading_directions
from foldless.rules.instruments import Instrument
from foldless.sequences.cycles import mask_text
from foldless.sequences.samples import I5, Samples
from foldless.wording import counted, first_of


def i5_faults(samples: Samples, instrument: Instrument | None) -> tuple[list[str], list[str]]:
    """Failures and warnings. A read starts at its index, so the cycles that it has to spare come last."""
    if not samples.dual:
        return [], []
    failures, warnings = list[str](), list[str]()
    for_basespace = bool(instrument and instrument.needs_reversed_i5 and samples.run.i5_forward)
    if for_basespace:
        warnings.append(
            "the i5s are spelled forward, as BaseSpace takes them; "
            "for this instrument, standalone BCL Convert needs their reverse complements"
        )
    for reverse, condition in reading_directions(samples.run, instrument).items():
        rows = [
            row for row, mask in enumerate(samples.as_read(I5, reverse).masks) if re.fullmatch("N+I+", mask)
        ]
        if rows:
            mask, first = samples.masks[rows[0], I5], first_of(len(rows), f"{samples.names[rows[0]]:.40}")
            (warnings if condition or for_basespace else failures).append(
                f"the i5 mask {mask_text(mask)} of {counted(len(rows), 'sample')} ({first}) skips the first "
                f"cycles that are read{condition}, where the index lies; it should be {mask_text(mask[::-1])}"
            )
    return failures, warnings
