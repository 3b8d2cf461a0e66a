"""Read structures in the notation of fqtk and Picard, such as ``4M8B+T``."""

import re
from dataclasses import dataclass

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut
from foldless.sequences.texts import Texts

TEMPLATE, BARCODE, UMI, CELL = "TBMC"
_SEGMENT = re.compile(r"([1-9][0-9]{0,6}|\+)([TBMCS])")


@dataclass(frozen=True)
class Segment:
    """A stretch of a read. Negative bounds count from the read's end, which is the stop ``None``."""

    kind: str
    start: int = 0
    stop: int | None = None

    @property
    def length(self) -> int | None:
        """``None`` if it depends on the read."""
        stop = self.stop or 0
        return stop - self.start if (self.start < 0) == (stop <= 0) else None

    @property
    def is_whole(self) -> bool:
        return (self.start, self.stop) == (0, None)

    def bounds(self, sequences: Texts) -> Ints:
        """One row a read: the start and stop of as much of the segment as the read has."""
        lengths = sequences.lengths
        start, stop = (
            lengths if bound is None else np.clip(bound + lengths * (bound < 0), 0, lengths)
            for bound in (self.start, self.stop)
        )
        return np.column_stack([start, np.maximum(start, stop)])

    def of(self, sequences: Texts) -> Texts:
        return sequences if self.is_whole else cut(sequences, *self.bounds(sequences).T)


def parse_structure(text: str) -> list[Segment]:
    spelled = text.strip().upper()
    parts = _SEGMENT.findall(spelled)
    if not parts or "".join(map("".join, parts)) != spelled:
        raise InputError(
            f"{text!r:.60} is not a read structure like 4M8B+T: give each segment a length, "
            "or + for the rest, and T (template), B (barcode), M (UMI), C (cell barcode) or S (skip)"
        )
    if spelled.count("+") > 1:
        raise InputError(f"the read structure {text:.60} has more than one + segment")
    segments, start = [], 0
    for number, (length, kind) in enumerate(parts):
        stop = -sum(int(later) for later, _ in parts[number + 1 :]) if length == "+" else start + int(length)
        segments.append(Segment(kind, start, stop or None))
        start = stop
    return segments
