"""What each cycle of a read holds. A mask has a letter for each: I index, U UMI, Y template or N nothing."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

READS = ("R1", "I1", "I2", "R2")
_SEGMENT = re.compile(r"(?:([RI][12]):)?((?:[YINU][0-9]{1,3}){1,20})")


class PlacedIndex(NamedTuple):
    """An index among the cycles of its read. The fields are those of ``Samples``."""

    barcode: str
    before: int
    after: int
    masks: str
    from_end: str


def place_index(index: str, mask: str | None) -> PlacedIndex:
    """The bases of an index that its mask lets count. Ns at its end stand for a UMI."""
    if mask is None:
        mask = "I" * len(index)
    start, count = max(0, mask.find("I")), mask.count("I")
    after, spare = len(mask) - start - count, max(0, len(index) - count)
    # An index may be spelled with its masked cycles. Beyond those, a read loses the end that it reaches last.
    read, from_end = (index[skip : skip + count] for skip in (min(start, spare), spare - min(after, spare)))
    barcode = read.rstrip("N")
    umi = len(read) - len(barcode)
    mask = mask[: start + len(barcode)] + "U" * umi + mask[start + len(read) :]
    return PlacedIndex(barcode, start, after + umi, mask, from_end if from_end != read and not umi else "")


def override_masks(override: str, order: Sequence[str]) -> dict[str, str] | None:
    """The mask of each read in an OverrideCycles, or ``None`` if it is malformed.

    ``order`` names the reads of the run, as far as the sheet tells.
    """
    segments = [_SEGMENT.fullmatch(part.strip()) for part in override.upper().rstrip("; ").split(";")]
    parts = [
        (match[1], "".join(letter * int(count) for letter, count in re.findall(r"(\D)(\d+)", match[2])))
        for match in segments
        if match
    ]
    if len(parts) != len(segments) or len(parts) > 4 or any(re.search("I[^I]+I", mask) for _, mask in parts):
        return None
    if len(order) != len(parts) or "R1" not in order:
        order = list(READS[: len(parts)])
        if len(parts) in (2, 3) and "Y" in parts[-1][1]:
            order[-1] = "R2"
    return {label or read: mask for read, (label, mask) in zip(order, parts, strict=True)}


def mask_text(mask: str) -> str:
    """As OverrideCycles spells it, such as N2I8."""
    return "".join(f"{letter}{len(list(cycles))}" for letter, cycles in groupby(mask))
