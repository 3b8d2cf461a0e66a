"""What a rule says of a set, in the words of the summary, the JSON and the report."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from foldless.sequences.arrays import Flags, Floats
from foldless.sequences.library import Library
from foldless.thermo.duplex import Duplex
from foldless.wording import clipped

_WIDEST_NAME = 32


@dataclass(frozen=True)
class Offender:
    row: int | None
    """``None`` where the fault lies with the whole set."""
    reason: str
    other: int | None = None
    """The second sequence of a pair."""
    reverse: bool = False
    """Whether it is the second sequence's reverse complement that offends."""


@dataclass(frozen=True, repr=False, eq=False)
class Violation:
    rule: str
    """The flag without its dashes; the fold rule is "fold"."""
    summary: str
    words: Flags
    """Every sequence that takes part."""
    offenders: list[Offender]
    """The worst, or else the first, up to a limit."""
    pair_count: int | None = None
    """The exact number of offending pairs, for the rules that count them."""
    itemised: bool = True
    """Whether the summary lists the offenders. It need not if it shows them among the worst or closest."""

    def __repr__(self) -> str:
        return f"{self.rule}: {self.summary}"


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Finding:
    """The verdict of one rule. A rule that measures something too says it through a subclass."""

    library: Library
    violations: list[Violation] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, library: Library, rule: str, summary: str, offenders: list[Offender], listed: int
    ) -> "Finding":
        """From every offender; the rule holds if there is none."""
        rows = [row for one in offenders for row in (one.row, one.other) if row is not None]
        violation = Violation(rule, summary, np.isin(np.arange(len(library)), rows), offenders[:listed])
        return cls(library=library, violations=[violation] if offenders else [])

    def facts(self) -> dict[str, str]:
        """Lines of the summary and the report, by their headings."""
        return {}

    def record(self) -> dict[str, Any]:
        """Keys of the JSON."""
        return {}

    def columns(self) -> dict[str, Floats]:
        """Columns of the table, with one value a sequence."""
        return {}

    def drawings(self) -> dict[str, list[tuple[str, Duplex]]]:
        """Duplexes and hairpins to draw, worst first and each with its label, by their headings."""
        return {}


def sequence_label(library: Library, row: int, reverse: bool = False) -> str:
    name = clipped(" ".join(library.names[row].split()), _WIDEST_NAME)
    return f"{name} (reverse complement)" if reverse else name


def pair_label(library: Library, row: int, other: int, reverse: bool = False) -> str:
    partner = "itself" if row == other and not reverse else sequence_label(library, other, reverse)
    return f"{sequence_label(library, row)} with {partner}"


def sequence_record(library: Library, row: int) -> dict[str, Any]:
    return {"index": row, "name": library.names[row], "sequence": library.sequences[row]}


def pair_record(library: Library, row: int, other: int, reverse: bool) -> dict[str, Any]:
    return {"words": [sequence_record(library, one) for one in (row, other)], "reverse_complement": reverse}
