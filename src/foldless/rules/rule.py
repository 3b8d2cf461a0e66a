"""The interfaces through which design, check and repair use a rule: on one sequence, two, or a group."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Any, ClassVar, Protocol

import numpy as np

from foldless.execution import Progress
from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, Offender, Violation
from foldless.rules.judging import Judging
from foldless.rules.option import Option
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.degenerate import Expansion, with_even_ns
from foldless.thermo.energies import length_chunks
from foldless.wording import counted


class RuleSet(Protocol):
    """What a rule sees of its ``Spec``, besides its own options."""

    @property
    def rules(self) -> tuple["Rule", ...]: ...
    @property
    def constraints(self) -> Constraints: ...
    def keeping(self, wanted: Callable[["Rule"], bool]) -> "RuleSet": ...
    def updated(self, rules: Mapping[str, Any]) -> "RuleSet": ...


class Settings:
    """Fields of ``Spec``. A subclass declares each as an ``Option``, and reads it as that attribute."""

    section: ClassVar[str]
    """The heading of its flags in the help."""

    def __init__(self, spec: RuleSet) -> None:
        self.spec = spec

    @classmethod
    @cache
    def options(cls) -> list[Option[Any]]:
        return [option for option in vars(cls).values() if isinstance(option, Option)]

    def flags(self) -> list[str]:
        """Its options as they would be typed."""
        return [text for option in self.options() for text in option.typed(getattr(self.spec, option.field))]

    def validate(self) -> None:
        """Refuses values that are valid each by itself, but not together."""


class Rule(Settings, ABC):
    name: str
    """In findings and manifests: the flag without its dashes."""
    measure: ClassVar[str] = ""
    """What it limits, if the audit measures that anyway: gc, tm, energy, unfolded or distance."""
    on_strand: ClassVar[bool] = False
    """Whether it sees the whole strand, with its flanks or primer, and not just the sequence."""
    local: ClassVar[bool] = False
    """Whether a sequence breaks it if a few of its bases in a row do."""
    folds: ClassVar[bool] = False
    """Whether it folds the strand."""
    warns_when_off: ClassVar[bool] = False
    """Whether an audit warns of its faults even if it was not asked for."""
    repair_note: ClassVar[str] = ""
    """What to tell a user whose sequences are changed under this rule."""

    @property
    def on(self) -> bool:
        return any(getattr(self.spec, option.field) != option.off for option in self.options())

    @property
    def needs_flanks(self) -> bool:
        """Whether it judges a template of PCR, and means nothing without the two primer sites."""
        return False

    @property
    def label(self) -> str:
        """How advice names it."""
        return f"--{self.name}"

    @abstractmethod
    def judge(self, judging: Judging) -> Finding: ...

    def conflicts(self, judging: Judging) -> Ints:
        """For choosing and splitting: the two rows of each conflict, which may be one row, and its excess.

        An excess above 0 breaks the rule, and 10 is about one base pair. The worst ``listed`` are enough.
        """
        offenders = (one for broken in self.judge(judging).violations for one in broken.offenders)
        return unscored(
            (one.row, one.row if one.other is None else one.other) for one in offenders if one.row is not None
        )

    def conflict_text(self, excess: int) -> str:
        """What a conflict of this excess is, for a summary."""
        return f"breaks the {self.name} rule"

    def cost(self, length: float) -> float:
        """The nanoseconds that a search should count for each sequence or pair; 0 if they hardly matter."""
        return 0

    def constrain(self, constraints: Constraints) -> None:
        """Tells the search what it can use to find candidates that pass."""

    def escaped(self, expansion: Expansion) -> Flags | bool:
        """The sequences that are too degenerate for it."""
        return False

    def settle(self, length: int, progress: Progress, designing: bool) -> tuple[dict[str, Any], list[str]]:
        """The fields that it chooses once it knows the longest sequence, and notes for the user."""
        return {}, []

    def require_designable(self, length: int, count: int | None) -> None:
        """Refuses a design that makes no sense under it."""

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        """Why so many more sequences cannot exist, if that can be shown without a search."""
        return None

    def milder(self) -> list[dict[str, Any]]:
        """Ever milder values of its fields, to advise on when a design falls short."""
        return []

    def confirms(self, matrix: Matrix) -> bool:
        """Whether a sample of a finished design also passes by a method that the search does not use."""
        return True

    def promise(self, count: int) -> dict[str, str]:
        """What the summary of a design says that it guarantees, by heading."""
        return {}


class SequenceRule(Rule):
    """A rule on one sequence. A degenerate one breaks it if any of its expansions does."""

    section = "Sequence"
    takes_n: ClassVar[bool] = False
    """Whether ``passes`` takes ``NOT_A_BASE`` for an N, which then matches and pairs with nothing."""

    @property
    def countable(self) -> bool:
        """Whether ``Constraints.space`` holds only sequences that pass."""
        return not self.folds and type(self).constrain is not Rule.constrain

    @abstractmethod
    def passes(self, matrix: Matrix) -> Flags: ...

    @abstractmethod
    def explain(self, row: Matrix) -> str:
        """Where and why the one sequence in this matrix fails."""

    def faults(self, matrix: Matrix) -> Ints:
        """For repair: 0 for a sequence that passes, and otherwise about 100 for each base to change."""
        return 100 * ~self.passes(matrix)

    def escaped(self, expansion: Expansion) -> Flags:
        return ~expansion.judged

    def judge(self, judging: Judging) -> Finding:
        expansion, flanks = judging.expansion, judging.constraints.left + judging.constraints.right
        words = expansion.words if self.takes_n else with_even_ns(expansion.words)
        passing, done = np.empty(len(words), bool), 0
        for rows, passed in judging.executor.map(partial(_judged, self), length_chunks(words, len(flanks))):
            passing[rows] = passed
            judging.progress(self.name, done := done + len(rows), len(words))
        failing = first_failing(judging, passing)
        return self._finding(judging, failing, lambda row: self.explain(words[row : row + 1].data[None]))

    def _finding(
        self, judging: Judging, failing: Ints, explain: Callable[[int], str], fault: str = ""
    ) -> Finding:
        """From one expansion of each sequence that fails. With a ``fault``, the summary names no offender."""
        if not len(failing):
            return Finding(library=judging.library)
        expansion = judging.expansion
        owners, offenders = expansion.owners[failing], []
        for owner, row in zip(owners[: judging.listed].tolist(), failing, strict=False):
            spelled = f", as {expansion.words[row]}" if expansion.counts[owner] > 1 else ""
            offenders.append(Offender(owner, explain(row) + spelled))
        flags = np.zeros(len(judging.library), bool)
        flags[owners] = True
        summary = counted(len(failing), "sequence") + fault
        violation = Violation(self.name, summary, flags, offenders, itemised=not fault)
        return Finding(library=judging.library, violations=[violation])


def first_failing(judging: Judging, passing: Flags) -> Ints:
    """Given which expansions pass, one that does not for each sequence that has any."""
    worst = judging.expansion.lowest(passing)
    return worst[~passing[worst]]


def _judged(rule: SequenceRule, chunk: tuple[Ints, Matrix]) -> tuple[Ints, Flags]:
    return chunk[0], rule.passes(chunk[1])


class PairRule(Rule):
    """A rule between two sequences of one group, or between a sequence and itself."""

    section = "Between sequences"

    @abstractmethod
    def conflicting(self, judging: Judging, offered: Flags) -> Flags:
        """For repair: the ``offered`` sequences that conflict with one that is not new. It may miss some."""


class GroupRule(Rule):
    """A rule on a whole pool or lane. Repair does not aim at it, as changing one sequence may not help."""

    section = "Whole set"
    needs_whole_set: ClassVar[bool] = False
    """Whether adding sequences can cure a set that breaks it."""


def unscored(pairs: Iterable[tuple[int, int]]) -> Ints:
    """The conflicts of a rule that has no score. Each counts as two base pairs too many."""
    return np.array([(row, other, 20) for row, other in pairs], np.int64).reshape(-1, 3)


def judge_all(rules: Iterable[Rule], judging: Judging) -> dict[Rule, Finding]:
    """The finding of each rule. Costly rules between pairs run first, as they are likeliest to be refused."""
    rules = list(rules)
    pairs = sorted((rule for rule in rules if isinstance(rule, PairRule)), key=lambda rule: -rule.cost(20))
    early = {rule: rule.judge(judging) for rule in pairs}
    return {rule: early[rule] if isinstance(rule, PairRule) else rule.judge(judging) for rule in rules}


def violations(rules: Iterable[Rule], judging: Judging) -> list[Violation]:
    findings = judge_all(rules, judging).values() if len(judging.library) else ()
    return [violation for finding in findings for violation in finding.violations]
