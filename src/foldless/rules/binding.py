"""What the rules share that must score every pair, because no index finds the pairs that bind."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import partial

import numpy as np

from foldless.execution import Executor
from foldless.rules.judging import Judging
from foldless.rules.rule import PairRule
from foldless.sequences.arrays import Flags
from foldless.sequences.degenerate import expand
from foldless.sequences.words import Words

_TASK_WORK = 1e8
_CHOSEN_A_STEP = 384  # a candidate drops out at its first clash


class BindingRule(PairRule):
    @abstractmethod
    def clashes(self, first: Words, second: Words) -> Flags:
        """Whether each first sequence breaks the rule with each second, in whichever order a set has them."""

    @abstractmethod
    def binds_itself(self, words: Words) -> Flags: ...

    def most_judged(self, length: float) -> float:
        """The largest set that a design may give, if the recheck is to follow."""
        return np.inf

    def conflicting(self, judging: Judging, offered: Flags) -> Flags:
        found, sequences = np.zeros(len(offered), bool), judging.library.sequences
        for group in np.unique(judging.groups[offered]):
            rows = np.flatnonzero(offered & (judging.groups == group))
            new = expand(sequences.take(rows))
            old = expand(sequences.take(np.flatnonzero(~judging.active & (judging.groups == group))))
            bound = clashing([self], new.words, old.words, judging.executor)[0]
            bound[~bound] = self.binds_itself(new.words.take(np.flatnonzero(~bound)))
            found[rows[new.owners[bound]]] = True
        return found


def clashing(
    rules: Sequence[BindingRule], candidates: Words, chosen: Words, executor: Executor
) -> tuple[Flags, int]:
    """The candidates that break a rule with any of the chosen sequences, and the number of pairs tried."""
    if not (rules and len(candidates) and len(chosen)):
        return np.zeros(len(candidates), bool), 0
    pairs = _TASK_WORK / sum(rule.cost(float(candidates.lengths.mean())) for rule in rules)
    step = int(np.clip(pairs // len(chosen), 8, 2048))
    tasks = (candidates[start : start + step] for start in range(0, len(candidates), step))
    found, tried = zip(*executor.map(partial(_clashing, rules, chosen), tasks), strict=True)
    return np.concatenate(found), sum(tried)


def _clashing(rules: Sequence[BindingRule], chosen: Words, candidates: Words) -> tuple[Flags, int]:
    found, tried = np.zeros(len(candidates), bool), 0
    for start in range(0, len(chosen), _CHOSEN_A_STEP):
        if not len(free := np.flatnonzero(~found)):
            break
        some, others = candidates.take(free), chosen[start : start + _CHOSEN_A_STEP]
        found[free] = np.any([rule.clashes(some, others).any(axis=1) for rule in rules], axis=0)
        tried += len(some) * len(others)
    return found, tried
