"""Keeps the words that can stay, and finds the nearest that fit in place of the others."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from foldless.audit.variants import Variants
from foldless.execution import Executor, Progress
from foldless.rules.finding import Violation
from foldless.rules.joined import Joined
from foldless.rules.judging import Judging
from foldless.rules.rule import PairRule, violations
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.library import Library
from foldless.sequences.packing import replaced
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Texts
from foldless.sequences.words import TO_LETTERS, Words, to_codes
from foldless.systems.joining import Joining

GIVE_UP_AFTER = 50
"""Words in a row for which nothing is found."""
_LETTERS = np.frombuffer(TO_LETTERS, np.uint8)
_WORDS_A_ROUND = 4000
_CANDIDATES_A_ROUND = 400_000
_CLASHES_A_PASS = 200_000
_FIRST_EFFORT = 0.1
_MOST_OFFERS = 500  # candidates of one word that pass the screen and still clash


@dataclass
class _Attempt:
    row: int
    variants: Variants
    candidates: Matrix
    offers: int = 0


class ReplacementSearch:
    """Finds replacements. ``sequences`` holds each row's current word; the ``settled`` keep every rule."""

    def __init__(self, library: Library, spec: Spec, executor: Executor, progress: Progress) -> None:
        self._library = library
        self._spec = spec
        self._executor = executor
        self._progress = progress
        self._pair_rules = [rule for rule in spec.rules if isinstance(rule, PairRule)]
        self.sequences = Texts(library.sequences.data.copy(), library.sequences.offsets)
        self.settled = np.zeros(len(library), bool)

    def keep(self, passing: Flags) -> None:
        """Settle as many of these words as agree with each other. Of two that clash, the earlier stays."""
        waiting = np.flatnonzero(passing)
        # A word that gave way to one that later gave way itself gets another turn.
        while len(waiting) and (accepted := self._settle(waiting)).any():
            waiting = waiting[~accepted]
            waiting = waiting[self._fit(self.sequences.take(waiting), waiting)]

    def replace(self, rows: dict[int, list[int]]) -> None:
        """Settle a variant in place of each of these plain words, which keeps the places listed for it."""
        waiting, attempts, done, failures = deque(rows), deque[_Attempt](), 0, 0
        while (waiting or attempts) and failures < GIVE_UP_AFTER:
            while waiting and len(attempts) < _WORDS_A_ROUND:
                word = to_codes(self._library.sequences[row := waiting.popleft()])
                own = self._library.flanks(row, Flanks(self._spec.left, self._spec.right))
                spec = (
                    replace(self._spec, left=own.left, right=own.right)
                    if self._library.neighbours
                    else self._spec
                )
                attempts.append(_Attempt(row, Variants(word, spec, row, rows[row]), word[None][:0]))
            current, exhausted = self._next_round(attempts)
            unsettled = self._try(current)
            attempts.extendleft(reversed(unsettled))
            failures = failures + exhausted if len(unsettled) == len(current) else 0
            done += exhausted + len(current) - len(unsettled)
            self._progress("repairing", done, len(rows))

    def join(self, pinned: Callable[[int], list[int]]) -> list[int]:
        """Changes settled words until any may follow any other. Returns the rows that changed or left."""
        rows = np.flatnonzero(self.settled)
        if not (Joined(self._spec).on and len(rows)):
            return []
        before = self._library.with_sequences(self.sequences).take(rows)
        joining, everything = Joining(before, self._spec, self._executor), np.ones(len(rows), bool)
        free = np.ones(len(before.sequences.data), bool)
        for row, start in zip(rows.tolist(), before.sequences.offsets.tolist(), strict=False):
            free[[start + place for place in pinned(row)]] = False
        # First only the most blamed may change. The others can leave them no room, though.
        good = joining.agreeing(everything)
        for changing, effort in (~good, _FIRST_EFFORT), (everything, 1):
            if not good.all():
                joining.change(
                    free & changing.repeat(before.sequences.lengths), effort, 0, self._progress, False
                )
                if joining.interrupted:
                    raise KeyboardInterrupt
                good = joining.agreeing(everything)
        self.sequences, self.settled[rows] = replaced(self.sequences, rows, joining.library.sequences), good
        after = zip(rows.tolist(), good, before.sequences, joining.library.sequences, strict=True)
        return [row for row, stays, old, new in after if old != new or not stays]

    def _next_round(self, attempts: deque[_Attempt]) -> tuple[list[_Attempt], int]:
        """Takes the first attempts, each with candidates; also the number that had none left."""
        current: list[_Attempt] = []
        work = exhausted = 0
        while attempts and work < _CANDIDATES_A_ROUND:
            attempt = attempts.popleft()
            if attempt.offers >= _MOST_OFFERS:
                exhausted += 1
                continue
            if not len(attempt.candidates):
                if (candidates := attempt.variants.step()) is None:
                    exhausted += 1
                    continue
                attempt.candidates = candidates
                work += attempt.variants.examined
            work += len(attempt.candidates)
            current.append(attempt)
        return current, exhausted

    def _try(self, attempts: list[_Attempt]) -> list[_Attempt]:
        """Offers each attempt's first candidate that fits; returns the attempts that remain."""
        self._screen([attempt for attempt in attempts if len(attempt.candidates)])
        offering = [attempt for attempt in attempts if len(attempt.candidates)]
        for attempt in offering:
            start, end = self.sequences.offsets[attempt.row : attempt.row + 2]
            self.sequences.data[start:end] = _LETTERS[attempt.candidates[0]]
        if offering:
            offering.sort(key=lambda attempt: attempt.variants.changes)
            self._settle(np.array([attempt.row for attempt in offering]))
        for attempt in offering:
            attempt.candidates = attempt.candidates[1:]
            attempt.offers += 1
        return [attempt for attempt in attempts if not self.settled[attempt.row]]

    def _screen(self, attempts: list[_Attempt]) -> None:
        if not attempts:
            return
        counts = [len(attempt.candidates) for attempt in attempts]
        words = Words.concatenate([Words.from_matrix(attempt.candidates) for attempt in attempts])
        fitting = self._fit(words.letters(), np.repeat([attempt.row for attempt in attempts], counts))
        for attempt, fits in zip(attempts, np.split(fitting, np.cumsum(counts)[:-1]), strict=True):
            attempt.candidates = attempt.candidates[fits]

    def _beside_settled(self, sequences: Texts, rows: Ints) -> Judging:
        """The settled sequences, and after them these new ones, which stand for these rows."""
        kept = np.flatnonzero(self.settled)
        both = Texts.concatenate([self.sequences.take(kept), sequences])
        groups = self._library.groups.take(np.concatenate([kept, rows])) if self._library.groups else None
        new = np.arange(len(both)) >= len(kept)
        return Judging(
            Library(both, both, groups),
            self._spec.constraints,
            self._executor,
            new=new,
            listed=_CLASHES_A_PASS,
        )

    def _fit(self, sequences: Texts, rows: Ints) -> Flags:
        """False for candidates that clash with a settled sequence. It is quick, and may let some through."""
        trial = self._beside_settled(sequences, rows)
        fitting = trial.active.copy()
        for rule in self._pair_rules:
            fitting &= ~rule.conflicting(trial, fitting)
        return np.asarray(fitting[trial.active])

    def _settle(self, rows: Ints) -> Flags:
        """Settle those of these rows that clash with no settled word and no accepted earlier one."""
        accepted = np.ones(len(rows), bool)
        while accepted.any():
            offered = np.flatnonzero(accepted)
            trial = self._beside_settled(self.sequences.take(rows[offered]), rows[offered])
            broken = violations(self._pair_rules, trial)
            accepted[offered] = _resolve(broken, len(trial.library))[trial.active]
            if all(one.pair_count is not None and len(one.offenders) < _CLASHES_A_PASS for one in broken):
                break  # every clash was listed
        self.settled[rows[accepted]] = True
        return accepted


def _resolve(broken: list[Violation], count: int) -> Flags:
    """Drops the later word of each listed clash, unless the earlier has been dropped already."""
    clashes = sorted(
        (max(one.row, one.other), min(one.row, one.other))
        for violation in broken
        for one in violation.offenders
        if one.row is not None and one.other is not None
    )
    standing = np.ones(count, bool)
    for later, earlier in clashes:
        if standing[earlier]:
            standing[later] = False
    return standing
