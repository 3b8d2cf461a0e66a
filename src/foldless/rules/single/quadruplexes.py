"""G-quadruplex motifs, on either strand."""

from foldless import _core
from foldless.rules.option import switch
from foldless.rules.single.pattern import Hits, Pattern
from foldless.sequences.arrays import Matrix


class Quadruplexes(Pattern):
    name = "no-quadruplex"
    warns_when_off = True
    forbidden = switch(
        "no_quadruplex", "No four runs of GGG with loops of 1 to 7 bases.", "--allow-quadruplex"
    )

    def find(self, strands: Matrix, begin: int, end: int) -> Hits:
        return _core.rules.quadruplexes(strands, begin, end)

    def describe(self, hit: str) -> str:
        return "quadruplex motif" if hit[0] == "G" else "quadruplex motif on the other strand"
