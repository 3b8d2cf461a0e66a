"""Short names for the array types in use."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Bytes: TypeAlias = NDArray[np.uint8]
Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Matrix: TypeAlias = NDArray[np.uint8]
"""Words of one length as base codes, one word a row, C-contiguous."""
Packed: TypeAlias = NDArray[np.uint64]
"""Words of up to 32 bases, two bits a base, the first base highest."""
ShortPacked: TypeAlias = NDArray[np.uint32]
"""The same for words of up to 16 bases."""
