import numpy as np
from numpy.typing import NDArray

from foldless.sequences.arrays import Bytes, Ints

LIT: int

def extension_scores(
    first: Bytes,
    first_offsets: Ints,
    second: Bytes,
    second_offsets: Ints,
    pairs: NDArray[np.int16],
    overhangs: NDArray[np.int16],
    mismatch: int,
    most_trimmed: int,
    reach: int,
) -> NDArray[np.int16]: ...

class Placer:
    def __init__(
        self,
        conflicts: Ints,
        overlaps: Ints,
        sites: Ints,
        sizes: Ints,
        lights: Ints,
        dark_weight: int,
        pools: int,
        smallest: int,
        largest: int,
        start: Ints,
        seed: int,
    ) -> None: ...
    def run(self, work: int, noise: float) -> int: ...
    def best(self) -> Ints: ...
    def best_cost(self) -> int: ...
