"""Small operations on many strings at once."""

from collections.abc import Iterable, Sequence

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words

_COMPLEMENTS = bytes.maketrans(b"ATUCGRYKMBDHVatucgrykmbdhv", b"TAAGCYRMKVHDBtaagcyrmkvhdb")


def as_texts(strings: Iterable[str]) -> Texts:
    return strings.letters() if isinstance(strings, Words) else Texts.of(strings)


def packed(texts: Texts) -> tuple[Bytes, Ints]:
    """The form in which the core takes a column."""
    return texts.data, texts.offsets


def replaced(texts: Texts, rows: Ints, new: Texts) -> Texts:
    """``texts`` with ``new`` in the given rows."""
    if not len(rows):
        return texts
    order = np.arange(len(texts))
    order[rows] = len(texts) + np.arange(len(rows))
    return Texts.concatenate([texts, new]).take(order)


def repeated(text: str, count: int) -> Texts:
    return Texts.of([text]).take(np.zeros(count, np.int64))


def joined(*parts: Texts) -> Texts:
    """Row by row, the strings of the parts end to end."""
    order = np.arange(len(parts) * len(parts[0])).reshape(len(parts), -1).T.reshape(-1)
    woven = Texts.concatenate(parts).take(order)
    return Texts(woven.data, woven.offsets[:: len(parts)].copy())


def joined_by(sign: str, parts: Sequence[Texts]) -> Texts:
    """Row by row, the parts that are not empty, with the sign between them."""
    whole, signs = parts[0], Texts.of(["", sign])
    for part in parts[1:]:
        whole = joined(whole, signs.take(np.minimum(whole.lengths, part.lengths).clip(max=1)), part)
    return whole


def first_bytes(texts: Texts) -> Bytes:
    """The first byte of each string, or 0."""
    if not len(texts.data):
        return np.zeros(len(texts), np.uint8)
    firsts: Bytes = texts.data.take(texts.offsets[:-1], mode="clip") * (
        texts.offsets[:-1] != texts.offsets[1:]
    )
    return firsts


def cut(texts: Texts, starts: Ints | int, stops: Ints | int) -> Texts:
    """Of each text, as much as it has between its start and its stop."""
    bounds = (np.ascontiguousarray(np.broadcast_to(bound, len(texts)), np.int64) for bound in (starts, stops))
    return Texts(*_core.reads.cut_rows(packed(texts), *bounds))


def reverse_complements(texts: Texts, chosen: Flags | None = None) -> Texts:
    """Of all the texts, or of the chosen ones. Case and other signs are kept."""
    chosen = np.ones(len(texts), bool) if chosen is None else chosen
    return Texts(_core.reads.reverse_rows(packed(texts), chosen, _COMPLEMENTS), texts.offsets)


def first_equal(texts: Texts) -> Ints:
    """For each row, the first that holds the same text."""
    return _core.reads.first_equal(packed(texts))
