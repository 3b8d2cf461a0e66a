"""What the rules let a search or a kernel know in advance, so that it need not find it out by trial."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from math import comb

from foldless.distance.query import Metric
from foldless.sequences.parts import Flanks
from foldless.theory.counting import WordSpace
from foldless.thermo.conditions import Conditions

USUAL_POOL = 4
SIEVED = ("gc", "max-run")
"""The rules whose constraints the kernels apply themselves, in the order in which they count them."""


@dataclass
class Constraints:
    """Each rule fills in its share. The rules still judge the result, so a new rule may fill in nothing."""

    conditions: Conditions
    left: str
    right: str

    # Of each sequence.
    bases: str = "ACGT"
    gc_range: Callable[[int], tuple[int, int]] = lambda length: (0, length)
    """For a length, the fewest and the most G and C."""
    longest_run: int | None = None
    motifs: tuple[str, ...] = ()
    shifts: tuple[int, int] | None = None
    folds_both: bool = False
    """Whether the reverse complement must not fold either."""

    # Between two.
    apart: int | None = None
    """The least distance."""
    measured_by: Metric = "hamming"
    edits: bool = False
    """Whether the reads within ``apart // 2`` edits of two sequences must differ, which asks for more."""
    complements: bool = False
    """Whether the distance holds to reverse complements too."""
    longest_shared: int | None = None
    weak_kmers_help: bool = False
    """Whether sequences of weak and rare k-mers leave room for more."""

    # Of the whole set.
    even: bool = False
    """Whether each position must use the bases evenly."""
    pool: int | None = None
    """For the indexes of samples: how many in a row are chosen together, so that they give signal."""
    all_chemistries: bool = False
    """Whether each of those pools must give signal on every chemistry."""
    barcodes: int = 1
    """For each sample. Each of them must tell the samples apart on its own."""
    primers: tuple[Flanks, ...] = ()
    """For each barcode of a sample, the rest of the oligo that holds it."""
    primer_name: str = ""

    @property
    def promised_metric(self) -> Metric:
        """The metric in which ``apart`` holds."""
        return "seqlev" if self.edits else self.measured_by

    def flanks(self, barcode: int) -> Flanks:
        """What surrounds a sample's barcode in the oligo that is ordered."""
        return self.primers[barcode] if self.primers else Flanks(self.left, self.right)

    def strand_length(self, length: float) -> float:
        return len(self.left) + length + len(self.right)

    def space(self, length: int) -> WordSpace:
        """All the sequences that obey the rules that can be counted exactly."""
        return WordSpace(
            length,
            shift=self.shifts or 0,
            gc=self.gc_range(length),
            max_run=self.longest_run,
            alphabet=self.bases,
            avoid=self.motifs,
            left=self.left,
            right=self.right,
        )

    def most_apart(self, length: int) -> int:
        """An upper bound on a set by distance alone. Edit distances never exceed the Hamming."""
        most = _code_bound(len(self.bases), length, self.apart or 1)
        return min(most, _code_bound(4, length, self.apart or 1) // 2) if self.complements else most


@lru_cache(maxsize=256)
def _code_bound(letters: int, length: int, distance: int) -> int:
    """The least of the sphere-packing and Plotkin bounds, the latter after shortening as needed."""
    if distance > length or letters == 1:
        return 1
    # Deleting a position of a code with even distance keeps its balls disjoint.
    kept, radius = length - (distance + 1) % 2, (distance - 1) // 2
    bounds = [letters**kept // sum(comb(kept, i) * (letters - 1) ** i for i in range(radius + 1))]
    for short in range(distance, length + 1):
        if (margin := letters * distance - (letters - 1) * short) > 0:
            bounds.append(letters ** (length - short) * (letters * distance // margin))
    return int(min(bounds))
