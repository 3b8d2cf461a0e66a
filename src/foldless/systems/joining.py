"""Changes sequences until any may follow any other: a system whose strands are all the ordered pairs."""

from dataclasses import dataclass, replace

import numpy as np

from foldless.execution import Executor, Progress
from foldless.rules.dimers import energy_limit
from foldless.rules.joined import Joined
from foldless.rules.judging import Judging
from foldless.rules.rule import SequenceRule, violations
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Bytes, Flags
from foldless.sequences.chains import Chains
from foldless.sequences.layout import BASE_SETS, Layout, Rows
from foldless.sequences.library import Library
from foldless.sequences.words import Words
from foldless.systems.annealing import anneal
from foldless.systems.problem import Problem, Side

_NO_LIMIT = -(1 << 30)
_KMERS = (4, 6, 8)
_WORK_A_SEQUENCE, _MOST_WORK = 2 * 10**9, 10**11


@dataclass
class Joining:
    """Holds the present ``library``, which keeps the other rules once it has them."""

    library: Library
    spec: Spec
    executor: Executor
    interrupted: bool = False

    def change(self, changeable: Flags, effort: float, seed: int, progress: Progress, afresh: bool) -> None:
        """``changeable`` has a flag for each base. Unless ``afresh``, only faults lead to changes."""
        rule, spec = Joined(self.spec), self.spec
        chains = Chains(self.library.words(), rule.linker)
        allowed = np.left_shift(1, chains.bases)
        allowed[np.flatnonzero(changeable)] = sum(BASE_SETS[base] for base in spec.constraints.bases)
        pairs, targets = chains.pairs, chains.complements
        offsets = np.append(pairs.offsets, pairs.offsets[-1] + targets.offsets[1:])
        problem = Problem(
            Layout(allowed, chains.words, Rows(np.append(pairs.labels, targets.labels), offsets)),
            spec.conditions,
            Side(np.arange(len(pairs)), len(pairs) + np.arange(len(targets))),
            rule.pair_rules,
            [one for one in spec.rules if isinstance(one, SequenceRule)],
            limit=_NO_LIMIT if rule.lowest_duplex is None else energy_limit(rule.lowest_duplex),
            allows=self._allows,
            kmers=_KMERS,
        )
        problem = problem if afresh else replace(problem, sweeps=0)
        budget = round(effort * min(_MOST_WORK, _WORK_A_SEQUENCE * chains.count))
        outcome = anneal(problem, chains.bases, budget, seed, self.executor, progress)
        self.library, self.interrupted = self._spelled(outcome.bases), outcome.interrupted

    def agreeing(self, droppable: Flags) -> Flags:
        """The sequences that keep every rule, once enough of the others are dropped."""
        judging = Judging(self.library, self.spec.constraints, self.executor, new=droppable)
        left = np.ones(len(droppable), bool)
        for violation in violations(
            self.spec.without(Joined(self.spec)).without_pooling_rules().rules, judging
        ):
            left &= ~(violation.words & droppable)
        return Joined(self.spec).junctions(judging).agreeing(left, droppable)

    def _spelled(self, bases: Bytes) -> Library:
        offsets = self.library.sequences.offsets
        return self.library.with_sequences(Words(bases[: offsets[-1]], offsets).letters())

    def _allows(self, before: Bytes, after: Bytes, row: int) -> bool:
        return not self._clashes(after, row) or self._clashes(before, row)

    def _clashes(self, bases: Bytes, row: int) -> bool:
        """Whether this sequence breaks a rule between plain sequences."""
        rules = [rule for rule in self.spec.rules if not isinstance(rule, SequenceRule | Joined)]
        is_new = np.arange(len(self.library)) == row
        judging = Judging(self._spelled(bases), self.spec.constraints, self.executor, new=is_new)
        return any(one.words[row] or not one.words.any() for one in violations(rules, judging))
