"""The state machine that reads a word base by base and accepts it if it obeys the rules."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from foldless.errors import InputError
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.words import BASES, IUPAC, to_codes

MAX_STATES = 30_000
DEAD, START = 0, 1


class Tracker(Protocol):
    """What one rule must remember of a prefix."""

    @property
    def start(self) -> Hashable: ...

    def step(self, memory: Any, base: int) -> Hashable | None:
        """The memory after one more base, or None if that base breaks the rule."""


class NoShiftPairs:
    """μ₁ = … = μ_depth = 0. Remembers for how many more positions each base is barred."""

    start = (0, 0, 0, 0)

    def __init__(self, depth: int) -> None:
        self._depth = depth

    def step(self, memory: tuple[int, ...], base: int) -> Hashable | None:
        if memory[base]:
            return None
        barred = [max(0, wait - 1) for wait in memory]
        barred[base ^ 1] = self._depth
        return tuple(barred)


class FewShiftPairs:
    """μ₁…μ_depth ≤ allowed. Remembers the latest bases, newest first, and the counts so far."""

    def __init__(self, depth: int, allowed: int) -> None:
        self._allowed = allowed
        self.start = ((), (0,) * depth)

    def step(self, memory: tuple[tuple[int, ...], tuple[int, ...]], base: int) -> Hashable | None:
        latest, counts = memory[0], list(memory[1])
        for shift, earlier in enumerate(latest):
            counts[shift] += earlier == base ^ 1
        if max(counts) > self._allowed:
            return None
        return (base, *latest)[: len(counts)], tuple(counts)


class Motifs:
    """No IUPAC motif overlaps the word. Remembers every partial match, one bit for each letter of a motif."""

    def __init__(self, motifs: Sequence[str], left: str, right: str) -> None:
        self._firsts = self._lasts = 0
        self._fits = [0, 0, 0, 0]
        bit = 1
        for motif in motifs:
            self._firsts |= bit
            for letter in motif:
                for base in IUPAC[letter]:
                    self._fits[BASES.index(base)] |= bit
                bit <<= 1
            self._lasts |= bit >> 1
        self._right = to_codes(right).tolist()
        self.start = 0
        for code in to_codes(left).tolist():
            # A match that ends in the left flank does not touch the word.
            self.start = self._extended(self.start, code, self._firsts) & ~self._lasts

    def _extended(self, matches: int, base: int, fresh: int) -> int:
        return (matches << 1 | fresh) & self._fits[base]

    def step(self, memory: int, base: int) -> Hashable | None:
        matches = self._extended(memory, base, self._firsts)
        return None if matches & self._lasts else matches

    def may_end(self, matches: int) -> bool:
        """Whether the right flank completes none of these matches."""
        for base in self._right:
            matches = self._extended(matches, base, 0)
            if not matches or matches & self._lasts:
                break
        return not matches & self._lasts


@dataclass(frozen=True)
class Machine:
    """``moves[state, base]`` is the next state. A word leads from START to an accepting state or to DEAD."""

    moves: Ints
    accepting: Flags

    def kinds(self) -> Ints:
        """Numbers the states; two with one number have equally many endings of each length and GC count.

        Swapping A with T or C with G keeps the GC count, so this merges more than minimisation would.
        """
        kinds, count = self.accepting.astype(np.int64), 0
        while count < (count := len(np.unique(kinds))):
            successors = np.sort(kinds[self.moves].reshape(-1, 2, 2)).reshape(-1, 4)
            signatures = np.ravel_multi_index((self.accepting, *successors.T), (2, *[MAX_STATES + 1] * 4))
            kinds = np.unique(signatures, return_inverse=True)[1]
        return kinds


def build_machine(alphabet: str, shifts: Tracker, motifs: Motifs) -> Machine:
    """The states that some prefix reaches."""
    codes = sorted(set(to_codes(alphabet).tolist()))
    memories: list[tuple[Any, Any]] = [(shifts.start, motifs.start)]
    states = {memories[0]: START}
    moves = [[DEAD] * 4]
    for of_shifts, of_motifs in memories:
        moves.append([DEAD] * 4)
        for base in codes:
            after = shifts.step(of_shifts, base), motifs.step(of_motifs, base)
            if None in after:
                continue
            if after not in states:
                memories.append(after)
                states[after] = len(memories)
            moves[-1][base] = states[after]
        if len(memories) > MAX_STATES:
            raise InputError(
                f"counting under these rules takes more than {MAX_STATES:,} states; "
                "use fewer or less degenerate motifs, or a smaller --shift"
            )
    accepting = [False, *(motifs.may_end(matches) for _, matches in memories)]
    return Machine(np.array(moves, np.int64), np.array(accepting))
