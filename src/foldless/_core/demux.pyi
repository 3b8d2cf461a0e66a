from collections.abc import Sequence
from typing import TypeAlias

from foldless.sequences.arrays import Bytes, Ints, Matrix

_Packed: TypeAlias = tuple[Bytes, Ints]

class Placement: ...
class Seeds: ...

class Kernel:
    def add(self, words: Matrix, rows: Ints) -> None: ...
    def decode(self, reads: _Packed, with_inserts: bool) -> tuple[Ints, Ints, Bytes, Bytes, Ints]: ...
    def matches(self, reads: _Packed) -> Ints: ...
    def fused(
        self, reads: _Packed, own: Ints, seeds: Seeds, middles: Sequence[Placement], flank_errors: int
    ) -> Bytes: ...

def placement(
    max_errors: int,
    sure_errors: int,
    credible_errors: int,
    indels: bool,
    both_orientations: bool,
    offset: int,
    window: int,
    start_only: bool,
    left: bytes,
    right: bytes,
    lengths: tuple[int, int],
    tolerances: tuple[int, int, int],
) -> Placement: ...
def seeds(letters: bytes, length: int) -> Seeds: ...
def kernel(placement: Placement, bare: Placement | None, samples: Ints) -> Kernel: ...
