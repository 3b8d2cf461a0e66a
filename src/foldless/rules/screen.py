"""Filters candidates by every rule on one sequence, and counts what each rule rejects."""

from collections import Counter

import numpy as np

from foldless.rules.rule import RuleSet, SequenceRule
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.parts import Flanks


class Screen:
    def __init__(self, spec: RuleSet) -> None:
        self.rules = [rule for rule in spec.rules if isinstance(rule, SequenceRule)]

    def __call__(self, matrix: Matrix) -> tuple[Ints, Counter[str]]:
        """The rows that pass, and how many each rule rejected. A row counts against its first rule."""
        rows = np.arange(len(matrix))
        rejected: Counter[str] = Counter()
        for rule in self.rules:
            if not len(rows):
                break
            passing = np.flatnonzero(rule.passes(matrix))
            if len(passing) < len(rows):
                rejected[rule.name] = len(rows) - len(passing)
                rows, matrix = rows[passing], matrix.take(passing, axis=0)
        return rows, rejected


def in_strand(spec: RuleSet, flanks: Flanks) -> RuleSet:
    """The rules that see a whole strand, for a sequence between these flanks."""
    return spec.keeping(lambda rule: rule.on_strand).updated({"left": flanks.left, "right": flanks.right})
