"""Writes v2 sample sheets for BCL Convert."""

from collections.abc import Sequence

from foldless.errors import InputError
from foldless.sequences.sheet_faults import is_sample_id
from foldless.sequences.words import reverse_complement

_SOFTWARE_VERSION = "4.2.7"
"""Instruments demand the setting, and that it names a version of DRAGEN that they have."""


def sample_sheet_text(
    names: Sequence[str],
    i7s: Sequence[str],
    i5s: Sequence[str],
    *,
    instrument: str | None = None,
    kit: str | None = None,
    reverse_i5: bool = False,
    mismatches: int = 1,
    read_cycles: int = 151,
) -> str:
    """A paired-end run of these samples in every lane. The i5s are given forward, as their primers have them.

    ``kit`` names reagents that change the direction in which the instrument reads the i5.
    """
    for name in names:
        if not is_sample_id(name) or not name[0].isalnum():
            raise InputError(f"BCL Convert takes no sample named {name!r:.60}; use letters, digits, - and _")
    if len({len(index) for index in (*i7s, *i5s)}) > 1:
        raise InputError("--sample-sheet takes indexes of one length; others need masks for each sample")
    lines = [
        "[Header]",
        "FileFormatVersion,2",
        *([f"InstrumentPlatform,{instrument}"] if instrument else []),
        *([f"InstrumentType,{kit}"] if kit else []),
        *([] if reverse_i5 else ["IndexOrientation,Forward"]),
        "",
        "[Reads]",
        *(f"Read{read}Cycles,{read_cycles}" for read in (1, 2)),
        *(f"Index{read}Cycles,{max(map(len, indexes))}" for read, indexes in enumerate((i7s, i5s), 1)),
        "",
        "[BCLConvert_Settings]",
        f"SoftwareVersion,{_SOFTWARE_VERSION}",
        *(f"BarcodeMismatchesIndex{read},{min(mismatches, 2)}" for read in (1, 2)),
        "",
        "[BCLConvert_Data]",
        "Sample_ID,Index,Index2",
        *map(",".join, zip(names, i7s, map(reverse_complement, i5s) if reverse_i5 else i5s, strict=True)),
    ]
    return "\n".join(lines) + "\n"
