"""Watson-Crick stems, whatever their energy."""

from foldless import _core
from foldless.rules.option import whole_number
from foldless.rules.single.pattern import Hits, Pattern
from foldless.sequences.arrays import Matrix


class Stems(Pattern):
    name = "max-stem"
    section = "Folding"
    limit = whole_number("max_stem", "M", "Longest Watson-Crick stem.", lowest=0)

    def cost(self, length: float) -> float:
        return self.spec.constraints.strand_length(length) ** 2

    def find(self, strands: Matrix, begin: int, end: int) -> Hits:
        return _core.rules.longest_stems(strands, begin, end)

    def longest_allowed(self) -> int:
        return self.limit

    def describe(self, hit: str) -> str:
        return f"stem of {len(hit)} pairs"
