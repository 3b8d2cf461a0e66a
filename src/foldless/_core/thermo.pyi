from foldless.sequences.arrays import Bytes, Floats, Ints, Matrix

LONGEST_STRAND: int
LONGEST_IN_LANES: int
PRIMING_ARM: int

def priming_weights(
    strands: Matrix, stack: Floats, end: Floats, loop: Floats, mismatch: float, wobble: float, bulge: float
) -> Floats: ...

class Folder:
    def __init__(self, energies: Floats, thermal: float) -> None: ...
    def minimum_energies(
        self, strands: Matrix, unpaired_begin: int = 0, unpaired_end: int = 0, in_lanes: bool = True
    ) -> Ints: ...
    def ensemble_energies(
        self, strands: Matrix, unpaired_begin: int = 0, unpaired_end: int = 0, in_lanes: bool = True
    ) -> Floats: ...
    def structures(self, strands: Matrix) -> Bytes: ...
