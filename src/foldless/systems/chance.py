"""Random choices, from a generator that no upgrade will change."""

import hashlib
import math

import numpy as np

from foldless import _core
from foldless.sequences.arrays import Bytes, Ints

# Each set of bases, repeated to a length that 1, 2, 3 and 4 all divide.
_CODES = np.array([np.resize([code for code in range(4) if bases >> code & 1], 12) for bases in range(16)])


def random_ints(purpose: object, *shape: int) -> Ints:
    """Of 31 bits. Equal purposes give equal numbers."""
    seed = int.from_bytes(hashlib.sha256(repr(purpose).encode()).digest()[:8])
    return (_core.search.random_numbers(seed, math.prod(shape)) >> 33).astype(np.int64).reshape(shape)


def random_bases(sets: Bytes, numbers: Ints) -> Bytes:
    """A code from each set."""
    return np.asarray(_CODES[sets, numbers % 12], np.uint8)
