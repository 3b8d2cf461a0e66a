from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless.sequences.arrays import Bytes, Ints, Matrix

_Packed: TypeAlias = tuple[Bytes, Ints]
_Labels: TypeAlias = tuple[NDArray[np.int32], NDArray[np.int32]] | None

INFINITY: int
MEDIUM_BULGE: int

class Model:
    def __init__(self, tables: NDArray[np.int16]) -> None: ...
    def matrix(
        self,
        first: _Packed,
        second: _Packed,
        lines: NDArray[np.int16] | None,
        bound: Bytes | None,
        labels: _Labels = None,
        estimate: bool = False,
    ) -> NDArray[np.int32]: ...
    def pairs(
        self, first: _Packed, second: _Packed, lines: NDArray[np.int16] | None
    ) -> NDArray[np.int32]: ...
    def trace(self, first: Bytes, second: Bytes, labels: _Labels = None) -> tuple[int, list[list[int]]]: ...
    def evaluate(self, first: Bytes, second: Bytes, pairs: list[tuple[int, int]]) -> int: ...

def kmer_sums(words: Matrix, size: int, table: Ints) -> Ints: ...
