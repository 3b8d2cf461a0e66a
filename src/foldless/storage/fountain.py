"""One source block of RaptorQ (RFC 6330). The only importer of ``raptorq``.

That package panics on a bad packet and allocates whatever it is told to, so its arguments are checked here.
"""

from importlib import import_module
from types import ModuleType

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Bytes, Ints

WIDE_SYMBOL = 1024
"""With this size, as with any below 64, the package keeps a block whole instead of splitting it."""

_MAX_SYMBOLS = 8192
_MAX_ID = 1 << 17
# Each symbol past the count divides the chance of failure by about 256, and costs a whole new solution.
_MOST_EXTRA = 16
_HEADER_BYTES = 4


def require_raptorq() -> ModuleType:
    """The package. It is installed by default only where it has a wheel, so that foldless needs no Rust."""
    try:
        return import_module("raptorq")
    except ImportError as error:
        raise InputError(
            "storage needs the raptorq package: install a Rust compiler, and then foldless with its "
            "'storage' extra (or run: pip install 'raptorq>=2,<3')"
        ) from error


def _check(count: int, width: int, last_id: int) -> None:
    if not (1 <= count <= _MAX_SYMBOLS and (1 <= width < 64 or width == WIDE_SYMBOL) and last_id < _MAX_ID):
        raise ValueError(f"a block of {count} symbols of {width} bytes, up to id {last_id}, is out of range")


def expand(source: Bytes, ids: Ints) -> Bytes:
    """The encoding symbols with these ids. ``source`` has one symbol a row, and holds the first ids."""
    count, width = source.shape
    last_id = int(ids.max(initial=0))
    _check(count, width, last_id)
    if last_id < count:
        return source[ids]
    encoder = require_raptorq().Encoder.with_defaults(source.tobytes(), width)
    packets = encoder.get_encoded_packets(last_id + 1 - count)
    joined = b"".join(packets[id] for id in ids.tolist())
    return np.frombuffer(joined, np.uint8).reshape(len(ids), -1)[:, _HEADER_BYTES:]


def solve(count: int, ids: Ints, symbols: Bytes) -> tuple[Bytes, int] | None:
    """The ``count`` source symbols, and how many of the given ones, from the first on, that took."""
    width = symbols.shape[1]
    _check(count, width, int(ids.max(initial=0)))
    decoder = require_raptorq().Decoder.with_defaults(count * width, width)
    for row, id in enumerate(ids[: count + _MOST_EXTRA].tolist()):
        if (source := decoder.decode(id.to_bytes(_HEADER_BYTES) + symbols[row].tobytes())) is not None:
            return np.frombuffer(source, np.uint8).reshape(count, width), row + 1
    return None
