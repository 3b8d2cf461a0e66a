"""The words around one word, nearest first."""

import math

import numpy as np

from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Bytes, Matrix
from foldless.sequences.words import MAX_LENGTH

_CELLS_A_STEP = 80_000_000  # variants times squared length: about what folding them costs
_HASH_WEIGHTS = np.random.default_rng(0).integers(1 << 48, size=MAX_LENGTH)
_NARROWING = 32
_PATIENCE = 6  # steps that come no closer to passing


class Variants:
    """The words around one word. Each step changes one more base, though never a ``pinned`` one.

    While their number allows, a step holds every word at that distance. After that it holds the changes to
    the words of the last step that came closest to passing.
    """

    def __init__(self, word: Bytes, spec: Spec, seed: int, pinned: list[int]) -> None:
        self._free = ~np.isin(np.arange(len(word)), pinned)
        self._word = word
        self._rules = Screen(spec).rules
        self._seed = seed
        self._parents = word[None]
        strand = len(word) + len(spec.left + spec.right)
        self._most_parents = max(8, _CELLS_A_STEP // (strand**2 * 3 * len(word)))
        self._complete = True
        self._least_fault = math.inf
        self._stalled = 0
        self.changes = 0
        self.examined = 0
        """How many words the last step held."""

    def step(self) -> Matrix | None:
        """The next words that pass the single-word rules, or ``None`` at the end of the search."""
        if self.changes == self._free.sum() or self._stalled >= _PATIENCE:
            return None
        self.changes += 1
        variants = self._children()
        # Shuffled, so that copies of one word, and words that are alike, do not all try the same change.
        variants = variants[np.random.default_rng([self._seed, self.changes]).permutation(len(variants))]
        self.examined = len(variants)
        faults = sum((rule.faults(variants) for rule in self._rules), np.zeros(len(variants), np.int64))
        least = int(faults.min())
        self._stalled = self._stalled + 1 if least and least >= self._least_fault else 0
        self._least_fault = min(self._least_fault, least)
        self._complete &= len(variants) <= self._most_parents
        kept = self._most_parents if self._complete else max(2, self._most_parents // _NARROWING)
        self._parents = variants[np.argsort(faults, kind="stable")[:kept]]
        return variants.compress(faults == 0, axis=0)

    def _children(self) -> Matrix:
        open_places = self._parents == self._word
        if self._complete:  # changing only past the last change makes each word once
            open_places = np.logical_and.accumulate(open_places[:, ::-1], axis=1)[:, ::-1]
        parents, places = (np.repeat(axis, 3) for axis in np.nonzero(open_places & self._free))
        children = self._parents.take(parents, axis=0)
        children[np.arange(len(children)), places] ^= np.tile(
            np.array([1, 2, 3], np.uint8), len(parents) // 3
        )
        if self._complete:
            return children
        distinct = np.unique(children @ _HASH_WEIGHTS[: len(self._word)], return_index=True)[1]
        return children.take(distinct, axis=0)
