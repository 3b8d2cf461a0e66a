"""A set that takes candidates one by one, if they conflict with nothing that it holds."""

from dataclasses import replace

import numpy as np

from foldless import _core
from foldless.rules.binding import clashing
from foldless.search.plan import SLICE, SearchPlan
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.words import Words, to_codes

_TAKEN_AT_ONCE = 64
_SELF_PAIRS = 64  # a word with itself has the vector to itself


class GrowingSet:
    """``others`` share the tube, and so the rules on binding and k-mers, but need keep no distance."""

    def __init__(self, plan: SearchPlan, others: Matrix | None = None) -> None:
        self._plan = plan
        self._others = None
        if others is not None and not plan.only_distance:
            spec = plan.spec.keeping(lambda rule: rule.measure != "distance")
            self._others = GrowingSet(replace(plan, spec=spec, kept=others))
        self._held = plan.kept if others is None else np.concatenate([plan.kept, others])
        expected = min(plan.wanted + len(plan.kept), plan.most_words)
        self._packer = _core.search.Packer(plan.separation, plan.constraints.longest_shared or 0, expected)
        self._parts = [plan.no_words()]
        self._pairs = 0
        self.pair_work = int(sum(rule.cost(plan.length) for rule in plan.binding_rules))
        """What the rules on binding cost for two sequences; 0 without them."""
        self.count = 0
        self._hold(plan.kept)

    @property
    def work(self) -> int:
        return self._packer.work() + self._pairs * self.pair_work

    def words(self) -> Matrix:
        """The new words, in the order in which they were taken."""
        self._parts = [np.concatenate(self._parts)]
        return self._parts[0]

    def adopt(self, words: Matrix) -> None:
        """Take words that are known to fit."""
        self._hold(words)
        self._record(words)

    def offer(self, words: Matrix, work_limit: int) -> None:
        """Take those that fit, until the set is complete or its work reaches the limit."""
        while len(words) and self.count < self._plan.wanted and self.work < work_limit:
            missing = self._plan.wanted - self.count
            if self._plan.binding_rules:
                seen = max(1, 8 * SLICE // self.pair_work // (self.count + len(self._plan.kept) + 1000))
                seen = min(seen, 4 * missing + _TAKEN_AT_ONCE)
                self._take_unbound(words[:seen])
            else:
                rows, seen = self._packer.fitting(words, missing, True, SLICE)
                self._record(words[rows])
            words = words[seen:]

    def fitting(self, words: Matrix) -> Ints:
        """The rows that could each be taken, dimers aside."""
        found, start = [np.empty(0, np.int64)], 0
        while start < len(words):
            rows, seen = self._packer.fitting(words[start:], len(words), False, SLICE)
            found.append(rows + start)
            start += seen
        rows = np.concatenate(found)
        return rows[self._others.fitting(words[rows])] if self._others else rows

    def steered(self, words: Matrix) -> Matrix:
        """The words, changed to avoid the k-mers in use. Nearly all are taken late in a search."""
        return self._packer.steered(
            words, sum(1 << code for code in to_codes(self._plan.constraints.bases).tolist())
        )

    def _record(self, words: Matrix) -> None:
        self._parts.append(words)
        self.count += len(words)

    def _hold(self, words: Matrix) -> None:
        while len(words):
            words = words[self._packer.add(words, SLICE) :]

    def _take_unbound(self, words: Matrix) -> None:
        rules = self._plan.binding_rules
        words = self._clear_of(np.concatenate([self._held, self.words()]), words[self.fitting(words)])
        while len(words) and self.count < self._plan.wanted:
            some, words = words[:_TAKEN_AT_ONCE], words[_TAKEN_AT_ONCE:]
            self._pairs += len(some) * (len(some) + _SELF_PAIRS)
            strands, taken = Words.from_matrix(some), np.zeros(len(some), bool)
            among = np.any([rule.clashes(strands, strands) for rule in rules], axis=0)
            for row in np.flatnonzero(~np.any([rule.binds_itself(strands) for rule in rules], axis=0)):
                word = some[row : row + 1]
                if self.count < self._plan.wanted and not among[row][taken].any() and len(self.fitting(word)):
                    self.adopt(word)
                    taken[row] = True
            words = self._clear_of(some[taken], words)

    def _clear_of(self, held: Matrix, words: Matrix) -> Matrix:
        plan = self._plan
        found, tried = clashing(
            plan.binding_rules, Words.from_matrix(words), Words.from_matrix(held), plan.threads
        )
        self._pairs += tried
        return words[~found]
