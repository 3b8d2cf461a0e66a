"""What a read's header holds besides its name: lane, indexes and UMI."""

import re

from foldless import _core
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import cut, joined, packed, repeated
from foldless.sequences.texts import Texts

NO_LANE = 0


def lanes(headers: Texts) -> Ints:
    return _core.reads.header_lanes(packed(headers))


def index(headers: Texts, number: int) -> Texts:
    """The first (0) or second (1) index of each read; empty where the header has none."""
    return Texts(*_core.reads.header_index(packed(headers), bool(number)))


def with_umis(reads: ReadBatch, umis: Texts, sign: str = ":") -> ReadBatch:
    """Each UMI as a last field of the read's name, after the sign. A ``/1`` or ``/2`` stays last."""
    headers, ends = reads.headers, reads.ids().lengths
    if len(headers.data):
        numbered = headers.data.take(headers.offsets[:-1] + ends - 2, mode="clip") == ord("/")
        ends = ends - 2 * (numbered & (ends > 2))
    signs = cut(repeated(sign, len(reads)), 0, umis.lengths)
    parts = cut(headers, 0, ends), signs, umis, cut(headers, ends, headers.lengths)
    return ReadBatch(joined(*parts), reads.sequences, reads.qualities)


def have_umis(reads: ReadBatch) -> bool:
    """Whether any of these reads has an Illumina name that ends in a UMI."""
    return any(re.fullmatch(r"([^:]*:){7}[rACGTN+]+", name) for name in reads.ids())


def look_interleaved(reads: ReadBatch) -> bool:
    """Whether the first reads come in twos that have one name."""
    names = [
        name.removesuffix("/1").removesuffix("/2") for name in reads[: min(len(reads) // 2, 50) * 2].ids()
    ]
    return bool(names) and names[::2] == names[1::2] and 2 * len(set(names)) == len(names)
