"""Motifs to avoid, such as restriction sites."""

import numpy as np

from foldless import _core
from foldless.rules.constraints import Constraints
from foldless.rules.option import MAX_MOTIF, Option, bases, several
from foldless.rules.single.pattern import Hits, Pattern
from foldless.sequences.arrays import Matrix
from foldless.sequences.words import BASES, IUPAC, reverse_complement


def _motifs(flag: str, value: object) -> tuple[str, ...]:
    return tuple(bases(flag, motif, 1, MAX_MOTIF, IUPAC) for motif in several(value))


class Motifs(Pattern):
    name = "avoid"
    local = True
    motifs = Option("avoid", "MOTIF", "IUPAC motif to avoid on both strands; repeatable.", _motifs, off=())

    def constrain(self, constraints: Constraints) -> None:
        constraints.motifs = self.motifs

    def find(self, strands: Matrix, begin: int, end: int) -> Hits:
        hits = np.zeros((len(strands), 3), np.int16)
        for motif in sorted({*self.motifs, *map(reverse_complement, self.motifs)}):
            allowed = [
                sum(1 << i for i, letter in enumerate(motif) if base in IUPAC[letter]) for base in BASES
            ]
            found = _core.rules.motifs(strands, begin, end, allowed, len(motif))
            np.copyto(hits, found, where=found[:, :1] > 0)
        return hits

    def describe(self, hit: str) -> str:
        return f"motif {hit}"
