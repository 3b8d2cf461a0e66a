import numpy as np
from numpy.typing import NDArray

from foldless.sequences.arrays import Bytes, Ints, Matrix

SHORTEST_READ: int
LONGEST_READ: int
SHORTEST_PIECE: int
SHORTEST_JOINED: int
PASSES: int
BINS: int

def cut_flanks(
    data: Bytes, offsets: Ints, left: Bytes, right: Bytes, strand_length: int
) -> tuple[Bytes, Ints]: ...
def join_pairs(
    data: Bytes, offsets: Ints, qualities: Bytes, mate_data: Bytes, mate_offsets: Ints, mate_qualities: Bytes
) -> tuple[Bytes, Ints, int]: ...
def hairpin_scores(strands: Matrix) -> Ints: ...

class StrandCode:
    def __init__(
        self,
        weights: NDArray[np.uint16],
        key: int,
        payload_bytes: int,
        index_bits: int,
        tag_bits: int,
        attempt_bits: int,
        carrying: int,
    ) -> None: ...
    def candidates(
        self,
        payloads: Bytes,
        indices: Ints,
        attempts: Ints,
        each: int,
        length: int,
        left: Bytes,
        right: Bytes,
        least_gc: int,
        most_gc: int,
        most_hairpin_score: int,
    ) -> tuple[Matrix, Ints, Ints]: ...
    def scan(self, data: Bytes, offsets: Ints) -> tuple[Ints, Ints, Ints, Bytes, Ints]: ...
    def search(
        self,
        data: Bytes,
        offsets: Ints,
        substitutions: int,
        insertions: int,
        deletions: int,
        adjacent: bool,
        last_start: int,
    ) -> tuple[Ints, Ints, Ints, Bytes, Ints]: ...

class Assembly:
    def __init__(self, data: Bytes, offsets: Ints) -> None: ...
    def contigs(self, seeds: Ints) -> tuple[Bytes, Ints]: ...

class Splitter:
    def __init__(self, data: Bytes, offsets: Ints) -> None: ...
    def shortest_split(self) -> int: ...
    def split(self, rows: Ints) -> tuple[Bytes, Ints]: ...

class ReadSet:
    def __init__(self, data: Bytes, offsets: Ints, window: int, percent_edits: int) -> None: ...
    def trim(self, first: int, end: int) -> None: ...
    def typical(self, members: Ints, bounds: Ints, rank: int) -> tuple[Bytes, Ints]: ...
    def polish(
        self, members: Ints, bounds: Ints, data: Bytes, offsets: Ints, first_round: int, end_round: int
    ) -> tuple[Bytes, Ints]: ...
    def runners_up(
        self, members: Ints, bounds: Ints, data: Bytes, offsets: Ints, count: int
    ) -> tuple[Bytes, Ints, Ints]: ...
    def variants(
        self, members: Ints, bounds: Ints, data: Bytes, offsets: Ints, length: int, count: int
    ) -> tuple[Bytes, Ints, Ints]: ...
    def cores(self) -> Ints: ...
    def outliers(self, members: Ints, bounds: Ints, data: Bytes, offsets: Ints) -> Ints: ...

class Clustering:
    def __init__(self, reads: ReadSet, k: int) -> None: ...
    def collect(self, part: int, first: int, end: int) -> None: ...
    def link(self, bin: int) -> int: ...
    def leaders(self) -> Ints: ...
