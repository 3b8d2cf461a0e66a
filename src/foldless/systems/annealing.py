"""Chooses the bases of a problem by simulated annealing, one domain at a time.

Faults under the rules come first: no move may add to them. Among moves that are equal in that, the sum of an
exponential penalty on each duplex decides, which follows the worst pair. A round tries several domains on
the same state, on threads, and then applies their moves in order, so the threads do not change the result.
"""

import math
from dataclasses import dataclass

import numpy as np

from foldless.execution import Executor, Progress
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.systems.chance import random_ints
from foldless.systems.moves import Move
from foldless.systems.problem import Problem
from foldless.systems.state import State

MOVES_A_ROUND = 8
HEAT = 0.4
"""The first moves may add about this share of a domain's usual penalty, and the last ones nothing."""
FIRST_SCALE, LAST_SCALE = 60, 25
"""The penalty grows steeper, so that at the end little but the worst pair counts."""


@dataclass
class Outcome:
    """The best choice so far."""

    bases: Bytes
    faults: float = math.inf
    """Beyond those among fixed bases."""
    worst: float = -math.inf
    moves: int = 0
    interrupted: bool = False


def anneal(
    problem: Problem, bases: Bytes, budget: int, seed: int, executor: Executor, progress: Progress
) -> Outcome:
    """Starts from these bases. The ``budget`` is work in nanoseconds, counted and not timed."""
    best = Outcome(bases)
    try:
        if problem.open_domains:
            _Annealing(State(problem, bases, executor), best, seed, executor).run(budget, progress)
    except KeyboardInterrupt:
        best.interrupted = True
    return best


class _Annealing:
    """Its arrays have an entry for each open domain."""

    def __init__(self, state: State, best: Outcome, seed: int, executor: Executor) -> None:
        self._state, self._best, self._seed, self._executor = state, best, seed, executor
        self._domains = state.problem.open_domains
        holders = [state.strands_of[domain] for domain in self._domains]
        self._strands = np.concatenate(holders)
        self._owners = np.repeat(np.arange(len(holders)), list(map(len, holders)))
        self._own_faults = np.array([self._own_fault(domain) for domain in self._domains])
        self._work = 0

    def run(self, budget: int, progress: Progress) -> None:
        state, best = self._state, self._best
        while True:
            is_early = best.moves < state.problem.sweeps * len(self._domains) and self._work < budget // 8
            self._work += 0 if is_early else state.measure()
            faults = self._by_domain((state.strand_faults - state.tolerated).clip(0)) + self._own_faults
            worst = -math.inf if is_early else int(state.energies.min())
            if (faults.sum(), -worst) <= (best.faults, -best.worst):
                best.bases, best.faults, best.worst = state.bases, int(faults.sum()), worst
            if self._work >= budget or (not best.faults and best.worst >= (state.problem.limit or 0)):
                return
            progress("designing", 1000 * self._work // budget, 1000)
            left = 1 - self._work / budget
            state.scale = round(LAST_SCALE + (FIRST_SCALE - LAST_SCALE) * left)
            self._round(faults, 0 if is_early else HEAT * left)

    def _own_fault(self, domain: int) -> int:
        return int(self._state.domain_faults(domain, self._state.word(domain)[None])[0])

    def _by_domain(self, of_strands: Ints) -> Ints:
        sums = np.zeros(len(self._domains), np.int64)
        np.add.at(sums, self._owners, of_strands[self._strands])
        return sums

    def _blame(self) -> Ints:
        state, of_strands = self._state, np.zeros(len(self._state.strand_faults), np.int64)
        counting = np.flatnonzero(state.energies.ravel() < 0)
        penalties = state.penalties(state.energies.ravel()[counting])
        for side, rows in zip(
            state.problem.sides, np.divmod(counting, state.energies.shape[1]), strict=False
        ):
            np.add.at(of_strands, side.strands[rows], penalties)
        return self._by_domain(of_strands) + 1

    def _round(self, faults: Ints, heat: float) -> None:
        """Domains are drawn by their penalties and, every other time, by their faults."""
        state, blame, moves = self._state, self._blame(), dict[int, Move]()
        numbers = random_ints((self._seed, self._best.moves), MOVES_A_ROUND, 3).tolist()
        for turn, (pick, chance, seed) in enumerate(numbers):
            weights = (faults if turn % 2 and faults.any() else blame).cumsum()
            row = int(weights.searchsorted(pick * int(weights[-1]) >> 31, "right"))
            slack = round(heat * int(blame.sum()) / len(blame) * -math.log((chance + 1) / 2**31))
            moves.setdefault(row, Move(state, self._domains[row], seed, slack))
        self._best.moves += MOVES_A_ROUND
        changed, overlapped = np.zeros(len(state.strand_faults), bool), set[int]()
        for row, move in zip(moves, list(self._executor.map(Move.run, moves.values())), strict=True):
            if (
                move.word is not None
                and move.domain not in overlapped
                and self._apply(move, move.word, changed)
            ):
                changed[state.strands_of[move.domain]] = True
                overlapped.update(state.domains_of[move.domain].tolist())
            self._work += move.work
            if self._own_faults[row] or faults[row]:
                self._own_faults[row] = self._own_fault(move.domain)

    def _apply(self, move: Move, word: Bytes, changed: Flags) -> bool:
        """Judges the move again, as the earlier moves of its round have ``changed`` some strands."""
        state = self._state
        gain, faults = move.cured(word)
        move.refresh(word, np.flatnonzero(changed))
        if gain < 0 or not (gain or move.is_better()):
            return False
        if allowed := state.problem.allows(state.bases, state.with_word(move.domain, word), move.domain):
            state.change(move.domain, word, faults, move.duplexes)
        return allowed
