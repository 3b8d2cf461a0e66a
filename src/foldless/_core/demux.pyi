from typing import TypeAlias

from foldless.arrays import Bytes, Ints, Matrix

_Packed: TypeAlias = tuple[Bytes, Ints]

def sequence(
    strands: Bytes,
    offsets: Ints,
    rates: tuple[float, float, float],
    lead: tuple[int, int],
    length: tuple[int, int],
    both_orientations: bool,
    seed: int,
    first: int,
) -> tuple[Bytes, Ints, Bytes]: ...
def draw(count: int, bound: int, seed: int, stream: int, first: int) -> Ints: ...

class Kernel:
    def add(self, words: Matrix, rows: Ints) -> None: ...
    def decode(
        self, letters: Bytes, offsets: Ints, with_inserts: bool
    ) -> tuple[Ints, Ints, Bytes, Bytes, Ints]: ...

def kernel(
    max_errors: int,
    indels: bool,
    both_orientations: bool,
    offset: int,
    window: int,
    left: Bytes,
    right: Bytes,
    lengths: tuple[int, int],
    tolerances: tuple[int, int, int],
) -> Kernel: ...
def hash_sum(words: Bytes, offsets: Ints) -> int: ...
def split_fastq(text: bytes) -> tuple[_Packed, _Packed, Bytes, int, int]: ...
def read_ids(headers: _Packed) -> _Packed: ...
def count_mates(headers: _Packed, others: _Packed) -> int: ...
def has_label(headers: _Packed, mark: bytes, names: _Packed) -> Bytes: ...

class Bins:
    def add(
        self, headers: _Packed, sequences: _Packed, qualities: Bytes | None, bins: Ints, kept: Ints | None
    ) -> int: ...
    def take(self, bin: int) -> bytes: ...

def bins(count: int) -> Bins: ...
