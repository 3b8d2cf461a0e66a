"""DNA words as base codes.

The codes are the paper's binary image, A=0, T=1, C=2, G=3: a complement is ``code ^ 1`` and the GC bit is
``code >> 1``.
"""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.arrays import Bytes, Ints, Matrix
from foldless.sequences.texts import Ragged, Texts

BASES = "ATCG"
MAX_LENGTH = 2000
"""The longest sequence that is read, folded or judged as a word."""

IUPAC = {
    **{base: base for base in BASES},
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
    "N": "ACGT",
}
NOT_A_BASE = 4
TO_CODES = bytes(
    BASES.index(letter) if (letter := chr(byte).upper().replace("U", "T")) in tuple(BASES) else NOT_A_BASE
    for byte in range(256)
)
TO_LETTERS = BASES.encode().ljust(256, b"N")
_COMPLEMENTS = str.maketrans("ATCGRYSWKMBDHVN", "TAGCYRSWMKVHDBN")

Sequences: TypeAlias = str | Iterable[Any]
"""One sequence, or many: strings in a list, NumPy array or pandas column, or Biopython records."""


class Words(Ragged):
    """Words of any lengths. It reads as a sequence of strings; ``data`` holds base codes."""

    _TO_UTF8 = TO_LETTERS

    @classmethod
    def of(cls, sequences: Sequences) -> "Words":
        """Validate what a user passed. Lower case and U are accepted."""
        if isinstance(sequences, Words):
            return sequences
        if isinstance(sequences, Texts):
            return cls.from_texts(sequences)
        items = sequence_items(sequences)
        return cls.of_items(items, 0, len(items))

    @classmethod
    def of_items(cls, items: list[Any], start: int, stop: int) -> "Words":
        """``of(items[start:stop])``, without a copy of the list where it holds plain, valid strings."""
        packed = _core.sequences.pack_bases(items, start, stop, MAX_LENGTH)
        return cls(*packed) if packed else cls.from_texts(sequence_texts(items[start:stop]))

    @classmethod
    def from_texts(cls, texts: Texts, names: Texts | None = None) -> "Words":
        return cls(translate_sequences(texts, TO_CODES, NOT_A_BASE, names), texts.offsets)

    def letters(self) -> Texts:
        return Texts(_core.sequences.translate(self.data, TO_LETTERS), self.offsets)

    def by_length(self) -> Iterator[tuple[Ints, Matrix]]:
        """For each length, shortest first: the rows that have it, and their words."""
        lengths = self.lengths
        if len(self) and lengths.min() == lengths.max():
            yield np.arange(len(self)), self.data.reshape(len(self), int(lengths[0]))
            return
        for length in np.unique(lengths):
            rows = np.flatnonzero(lengths == length)
            yield rows, self.take(rows).data.reshape(len(rows), int(length))


def sequence_texts(sequences: Sequences) -> Texts:
    """The text of each sequence, not yet validated."""
    if isinstance(sequences, Texts):
        return sequences
    if isinstance(sequences, Words):
        return sequences.letters()
    items = sequence_items(sequences)
    packed = _core.sequences.pack(items)
    if packed is not None:
        return Texts(*packed)
    return Texts.of(_text_of(item, row) for row, item in enumerate(items))


def sequence_items(sequences: Sequences) -> list[Any]:
    """A list with one item a sequence; a lone string or record counts as one."""
    if isinstance(sequences, list):
        return sequences
    if isinstance(sequences, str | bytes) or _is_record(sequences):
        return [sequences]
    if hasattr(sequences, "columns") or (hasattr(sequences, "keys") and not hasattr(sequences, "tolist")):
        raise InputError("pass the sequences alone: one column of the table, or the values of the mapping")
    if not isinstance(sequences, Iterable):
        raise InputError(f"expected DNA sequences, not {type(sequences).__name__}")
    return list(sequences)


def _is_record(item: object) -> bool:
    """Of Biopython or dnaio."""
    return hasattr(item, "reverse_complement")


def _text_of(item: object, row: int) -> str:
    if isinstance(item, bytes):
        return item.decode("latin-1")
    if isinstance(item, str) or _is_record(item):
        return str(getattr(item, "seq", getattr(item, "sequence", item))).encode(errors="replace").decode()
    raise InputError(f"sequence {row + 1}: expected a DNA string, not {item!r:.40}")


def translate_sequences(texts: Texts, table: bytes, invalid: int, names: Texts | None) -> Bytes:
    """Map every letter through ``table``, whose largest entry ``invalid`` marks the letters to refuse."""

    def place(row: int) -> str:
        return f"sequence {row + 1}" + (f" ({names[row]:.60})" if names else "")

    translated = _core.sequences.translate(texts.data, table)
    if translated.max(initial=0) == invalid:
        first = int(np.argmax(translated))
        row = int(texts.offsets.searchsorted(first, "right")) - 1
        position = first - int(texts.offsets[row])
        letter = texts[row][position]
        cause = "is degenerate; A, C, G or T is needed here" if letter.upper() in IUPAC else "is not a base"
        raise InputError(f"{place(row)}, position {position + 1}: {letter!r} {cause}")
    lengths = texts.lengths
    if lengths.min(initial=1) == 0:
        raise InputError(f"{place(int(np.argmin(lengths)))} is empty")
    if lengths.max(initial=0) > MAX_LENGTH:
        row = int(np.argmax(lengths))
        raise InputError(f"{place(row)} has {lengths[row]:,} bases; the limit is {MAX_LENGTH:,}")
    return translated


def to_codes(sequence: str) -> Bytes:
    """The codes of one valid, possibly empty, sequence."""
    return np.frombuffer(sequence.encode().translate(TO_CODES), np.uint8)


def reverse_complement(sequence: str) -> str:
    """Of upper-case letters, IUPAC codes included."""
    return sequence.translate(_COMPLEMENTS)[::-1]


def reverse_complement_rows(matrix: Matrix) -> Matrix:
    return np.ascontiguousarray(matrix[:, ::-1] ^ np.uint8(1))


def with_flanks(matrix: Matrix, left: str, right: str) -> Matrix:
    """Each row as left + word + right."""
    if not (left or right):
        return matrix
    before, after = (np.broadcast_to(to_codes(flank), (len(matrix), len(flank))) for flank in (left, right))
    return np.ascontiguousarray(np.concatenate([before, matrix, after], axis=1))
