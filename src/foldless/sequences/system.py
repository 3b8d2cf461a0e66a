"""A system: strands that are made of domains and their complements."""

import copy
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Self

import numpy as np

from foldless.arguments import checked
from foldless.errors import InputError
from foldless.sequences.arrays import Bytes
from foldless.sequences.layout import BASE_SETS, Layout, Rows, complement_sets
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.sequences.words import IUPAC

MOST_STRANDS, LONGEST_STRAND, MOST_BASES = 2000, 500, 100_000
NAME = r"[\w-]+"
_LETTER_OF_SET = {bases: letter for letter, bases in BASE_SETS.items()}
_COMPLEMENT_OF_SET = complement_sets(np.arange(16, dtype=np.uint8)).tolist()


def starred(reference: str) -> str:
    """The reference to the complement."""
    return reference[:-1] if reference.endswith("*") else f"{reference}*"


class Draft:
    """A system while it is being described. Labels are those of ``Rows``."""

    def __init__(self) -> None:
        self.domains: dict[str, range] = {}
        """The labels of each domain."""
        self.groups: dict[str, list[str]] = {}
        """Named rows of references to domains, which are no strands."""
        self.strands: dict[str, list[str]] = {}
        self._allowed: list[int] = []  # by label
        self._parents: list[int] = []  # labels that must be the same base form a tree
        self._strand_bases = 0

    def add_domain(self, name: str, template: str | int) -> None:
        self._require_new(name, self.domains, self.groups)
        length = len(template) if isinstance(template, str) else template
        if not 0 <= length <= LONGEST_STRAND:
            raise InputError(f"domain {name:.60} must have up to {LONGEST_STRAND} bases")
        letters = template.upper().replace("U", "T") if isinstance(template, str) else "N" * length
        if wrong := [letter for letter in letters if letter not in IUPAC]:
            raise InputError(f"domain {name:.60}: {wrong[0]!r} is not a base or an IUPAC code")
        start = len(self._allowed)
        if start // 2 + length > MOST_BASES or len(self.domains) >= MOST_BASES:
            raise InputError(f"the domains of a system have up to {MOST_BASES:,} bases in all")
        for letter in letters:
            self._allowed += [BASE_SETS[letter], _COMPLEMENT_OF_SET[BASE_SETS[letter]]]
        self._parents += range(start, len(self._allowed))
        self.domains[name] = range(start, len(self._allowed), 2)

    def add_group(self, name: str, references: Iterable[str]) -> None:
        self._require_new(name, self.domains, self.groups)
        self.groups[name] = self.resolved(references)

    def add_strand(self, name: str, references: Iterable[str]) -> None:
        self._require_new(name, self.strands)
        self.strands[name] = self.resolved(references)
        if not self.strands[name]:
            raise InputError(f"strand {name:.60} has no bases")
        self._strand_bases += len(self.labels(self.strands[name]))
        if len(self.strands) > MOST_STRANDS or self._strand_bases > MOST_BASES:
            raise InputError(f"a system has up to {MOST_STRANDS:,} strands, of {MOST_BASES:,} bases in all")

    def resolved(self, references: Iterable[str]) -> list[str]:
        """The domains that these domains, groups and strands consist of, without those that are empty."""
        found: list[str] = []
        length = 0
        for reference in references:
            name = reference.removesuffix("*")
            if name in self.domains:
                parts = [name] if self.domains[name] else []
            elif name in self.groups or name in self.strands:
                parts = self.groups[name] if name in self.groups else self.strands[name]
            else:
                raise InputError(f"domain {name:.60} is not defined")
            found += parts if name == reference else map(starred, reversed(parts))
            length += sum(len(self.domains[part.removesuffix("*")]) for part in parts)
            if length > LONGEST_STRAND:
                raise InputError(f"a strand of a system has up to {LONGEST_STRAND} bases")
        return found

    def labels(self, references: Iterable[str]) -> list[int]:
        found: list[int] = []
        for reference in self.resolved(references):
            own = self.domains[reference.removesuffix("*")]
            found += (label ^ 1 for label in reversed(own)) if reference.endswith("*") else own
        return found

    def tie(self, first: int, second: int, what: str) -> None:
        """Makes two labels the same base."""
        first, second = self._root(first), self._root(second)
        shared = self._allowed[first] & self._allowed[second]
        if first == second ^ 1:
            raise InputError(f"{what} would have to be its own complement")
        if not shared:
            one, other = (_LETTER_OF_SET[self._allowed[label]] for label in (first, second))
            raise InputError(f"{what} would have to be both {one} and {other}")
        self._allowed[first], self._allowed[first ^ 1] = shared, _COMPLEMENT_OF_SET[shared]
        self._parents[second], self._parents[second ^ 1] = first, first ^ 1

    def layout(self) -> Layout:
        if not self.strands:
            raise InputError("the system has no strands")
        domains = Rows.of([self._root(label) for label in labels] for labels in self.domains.values())
        strands = Rows.of([self._root(label) for label in self.labels(row)] for row in self.strands.values())
        return Layout(np.array(self._allowed[::2], np.uint8), domains, strands)

    def _root(self, label: int) -> int:
        while (parent := self._parents[label]) != label:
            self._parents[label] = self._parents[parent]
            label = parent
        return label

    @staticmethod
    def _require_new(name: str, *taken: Mapping[str, object]) -> None:
        if not isinstance(name, str) or not re.fullmatch(NAME, name):
            raise InputError(f"{name!r:.60} is not a name; use letters, digits, _ and -")
        if any(name in names for names in taken):
            raise InputError(f"{name:.60} is defined twice")


class System:
    """Strands that are made of domains and their complements, for ``design(system=…)`` and ``check``.

    Args:
        domains: By name, an IUPAC template such as ``"CHHHHW"``, or a length.
        strands: By name, its domains from 5' to 3', such as ``"toe stem loop stem*"`` or a list of them.
            A star is the reverse complement.

    Attributes:
        domains, strands: By name, the sequence of each. A base that is still open has its IUPAC code.

    Raises:
        InputError: A domain is not defined, a template is invalid, or the system is past a limit.
    """

    source = ""
    """The PIL text that it was read from, if any."""

    @checked
    def __init__(self, domains: Mapping[str, str | int], strands: Mapping[str, str | Iterable[str]]) -> None:
        draft = Draft()
        for name, template in domains.items():
            if not isinstance(template, str | int | np.integer):
                raise InputError(f"domain {name!r:.60} takes a template or a length, not {template!r:.40}")
            draft.add_domain(name, template)
        for name, row in strands.items():
            if not isinstance(row, Iterable):
                raise InputError(f"strand {name!r:.60} takes names of domains, not {row!r:.40}")
            draft.add_strand(name, row.split() if isinstance(row, str) else map(str, row))
        self._adopt(draft)

    @classmethod
    def of(cls, draft: Draft, source: str) -> Self:
        system = cls.__new__(cls)
        system._adopt(draft)
        system.source = source
        return system

    def _adopt(self, draft: Draft) -> None:
        self.layout, self.parts, self.domain_names = draft.layout(), draft.strands, list(draft.domains)

    @property
    def domains(self) -> dict[str, str]:
        return dict(zip(self.domain_names, self._letters(self.layout.domains), strict=True))

    @property
    def strands(self) -> dict[str, str]:
        return dict(zip(self.parts, self._letters(self.layout.strands), strict=True))

    @property
    def library(self) -> "Strands":
        strands = Strands(Texts.of(self.parts), self._letters(self.layout.strands))
        vars(strands)["system"] = self
        return strands

    def filled(self, bases: Bytes) -> Self:
        """With these codes for the bases of its layout."""
        system, layout = copy.copy(self), self.layout
        system.layout = Layout(layout.allowed & np.left_shift(1, bases), layout.domains, layout.strands)
        return system

    def domains_along(self, strand: int) -> list[str]:
        """For each base of a strand, the domain that it lies in."""
        row = list(self.parts.values())[strand]
        return [part for part in row for _ in range(self._lengths[part.removesuffix("*")])]

    @cached_property
    def _lengths(self) -> dict[str, int]:
        return dict(zip(self.domain_names, self.layout.domains.lengths.tolist(), strict=True))

    def _letters(self, rows: Rows) -> Texts:
        letters = np.array([ord(_LETTER_OF_SET.get(bases, "?")) for bases in range(16)], np.uint8)
        return Texts(letters[self.layout.sets(rows.labels)], rows.offsets)

    def __len__(self) -> int:
        return len(self.parts)

    def __iter__(self) -> Iterator[str]:
        return iter(self.strands.values())

    def __repr__(self) -> str:
        return f"<System of {len(self.parts):,} strands and {len(self.domain_names):,} domains>"


class Strands(Library):
    """The strands of a system. A copy that is changed in any way is plain sequences again."""

    system: System | None = None


def system_of(library: Library) -> System | None:
    return library.system if isinstance(library, Strands) else None
