"""What the search is asked for: bases to choose, rules on what they spell, and strands to keep apart."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Bytes, Ints, Matrix
from foldless.sequences.layout import Layout, Rows
from foldless.sequences.words import Words
from foldless.systems.roles import as_seen
from foldless.thermo.conditions import Conditions


class Side(NamedTuple):
    """Strands, each of which is set against all the partners."""

    strands: Ints
    partners: Ints


class Site(NamedTuple):
    """The rows that hold any base of one domain."""

    numbers: Ints
    rows: Rows
    places: Ints
    """Where their labels are the domain's."""
    columns: Ints
    """The base of the domain that stands at each of those places."""
    flips: Bytes

    @classmethod
    def of(cls, everything: Rows, numbers: Ints, domain: NDArray[np.int32]) -> "Site":
        rows, order = everything.take(numbers), np.argsort(domain >> 1, kind="stable")
        bases = domain[order] >> 1
        found = bases.searchsorted(rows.labels >> 1).clip(max=len(bases) - 1)
        places = np.flatnonzero(bases[found] == rows.labels >> 1)
        columns = order[found[places]]
        flips = (rows.labels[places] ^ domain[columns]).astype(np.uint8)
        return cls(numbers, rows, places, columns, flips)

    def variants(self, bases: Bytes, candidates: Matrix) -> Matrix:
        """For each candidate of the domain, all the rows one after another."""
        spelled = np.tile(self.rows.spelled(bases).data, (len(candidates), 1))
        spelled[:, self.places] = candidates[:, self.columns] ^ self.flips
        return spelled


@dataclass(frozen=True)
class Problem:
    layout: Layout
    conditions: Conditions
    side: Side
    """Either all the strands on both sides, or two sets that share none."""
    strand_rules: list[SequenceRule]
    """They hold on the strands of ``side``, and not on its partners."""
    domain_rules: list[SequenceRule]
    windows: Ints | None = None
    """For each domain, its lowest and highest binding energy."""
    limit: int | None = None
    """A duplex below it breaks a rule. Without one, the worst is made as weak as the work allows."""
    allows: Callable[[Bytes, Bytes, int], bool] = lambda before, after, domain: True
    """Whether a change of this domain may take the bases from one choice to the other."""
    kmers: tuple[int, ...] = (2, 3, 4)
    """The sizes by which candidates are ranked. Where duplexes are stronger, longer ones tell more."""
    sweeps: int = 6
    """How often each domain is moved by its k-mers alone, before any duplex is computed."""

    @cached_property
    def sides(self) -> list[Side]:
        strands, partners = self.side
        return [self.side] if strands is partners else [self.side, Side(partners, strands)]

    @cached_property
    def distinct_domains(self) -> list[int]:
        """Of several that are the same bases, only the first."""
        domains, first = self.layout.domains, dict[bytes, int]()
        for domain in range(len(domains)):
            first.setdefault(np.sort(domains[domain] >> 1).tobytes(), domain)
        return list(first.values())

    @cached_property
    def open_domains(self) -> list[int]:
        """Those that there is a choice for."""
        return [one for one in self.distinct_domains if self.layout.open[self.layout.domains[one] >> 1].any()]

    def holders(self, rows: Rows) -> dict[int, Ints]:
        """For each open domain, the rows that hold any of its open bases."""
        order = np.argsort(rows.labels >> 1, kind="stable")
        starts = (rows.labels[order] >> 1).searchsorted(np.arange(len(self.layout.allowed) + 1))
        found = {}
        for domain in self.open_domains:
            bases = self.layout.domains[domain] >> 1
            places = [order[starts[base] : starts[base + 1]] for base in bases[self.layout.open[bases]]]
            found[domain] = np.unique(rows.owners[np.concatenate(places)])
        return found

    def strand_faults(self, rows: Rows, variants: Matrix) -> Ints:
        """For each variant and row, how far it is from keeping the rules."""
        return row_faults(self.strand_rules, rows, variants, self._has_hairpins)

    @cached_property
    def _has_hairpins(self) -> bool:
        return bool(self.layout.strands.meant_within().any())


def row_faults(rules: list[SequenceRule], rows: Rows, variants: Matrix, hairpins: bool = False) -> Ints:
    faults = np.zeros((len(variants), len(rows)), np.int64)
    meant = rows.meant_within() if hairpins else None
    for length in set(rows.lengths.tolist()) - {0} if rules else ():
        alike = np.flatnonzero(rows.lengths == length)
        places = (rows.offsets[alike, None] + np.arange(length)).ravel()
        codes = variants.take(places, axis=1)
        for rule in rules:
            seen = codes if meant is None else as_seen(rule, codes, meant[places])
            faults[:, alike] += rule.faults(seen.reshape(-1, length)).reshape(len(variants), -1)
    return faults


def as_words(rows: Rows, variants: Matrix) -> Words:
    """The rows of the first variant, then those of the second, and so on."""
    return Words(variants.ravel(), np.append(0, np.tile(rows.lengths, len(variants)).cumsum()))
