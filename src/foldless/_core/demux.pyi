from foldless.arrays import Bytes, Ints, Matrix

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
def read_ids(headers: Bytes, offsets: Ints) -> tuple[Bytes, Ints]: ...
def has_label(headers: Bytes, offsets: Ints, mark: bytes, names: Bytes, name_offsets: Ints) -> Bytes: ...
def hash_sum(words: Bytes, offsets: Ints) -> int: ...
