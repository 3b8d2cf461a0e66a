"""Duplex energies of many strands at once. Inside the package they are integers, in 0.01 kcal/mol."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product, tee
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless.errors import InputError
from foldless.execution import Executor, Threads
from foldless.sequences.arrays import Floats, Ints
from foldless.sequences.words import Sequences, Words, to_codes
from foldless.thermo.conditions import STANDARD, Conditions, require_conditions
from foldless.thermo.duplex_tables import LONGEST_BOUNDED, Order, doubled_lines, duplex_bound, duplex_model

Labels: TypeAlias = tuple[NDArray[np.int32], NDArray[np.int32]] | None
"""For both sides, a number for each base. A base is held unpaired if its label is negative, or if the other
strand has ``label ^ 1``."""

_CELLS_A_TASK = 1 << 26
_MOST_COLUMNS = 2048
_LANES = 64
_LONGEST_IN_LANES = 500  # past this most energies leave 16 bits
_ESTIMATED_LENGTH = 8  # lines that lie under the smaller loops, which are the common ones
_MOST_ENTRIES = 1 << 30


@dataclass(frozen=True)
class Duplex:
    """Two strands, each from 5' to 3', and how they pair."""

    first: str
    second: str
    energy: float
    """In kcal/mol."""
    pairs: tuple[tuple[int, int], ...]
    """Places in the first strand and in the second, from 0, in the order of the first."""
    loop: int = 0
    """In a hairpin, the bases that lead from the end of the first arm to the start of the second."""

    @classmethod
    def of_hairpin(cls, strand: str, energy: float, pairs: list[tuple[int, int]], before: int) -> "Duplex":
        """From the pairs of one strand, outermost first. It shows so many bases ``before`` the stem."""
        start, (last, first) = max(0, pairs[0][0] - before), pairs[-1]
        in_arms = tuple((i - start, j - first) for i, j in pairs)
        return cls(strand[start : last + 1], strand[first:], energy, in_arms, first - last - 1)

    def lines(self) -> tuple[str, str, str]:
        """The first strand, the bonds (``:`` for G·T), and the second strand from its 3' end, in columns."""
        under = self.second[::-1]
        pairs = [(i, len(under) - 1 - j) for i, j in self.pairs]
        top, bonds, bottom = "5'-", "", "3'-"
        done_top = done_bottom = 0
        for i, j in pairs:
            top, bottom = top + self.first[done_top:i], bottom + under[done_bottom:j]
            width = max(len(top), len(bottom))
            top, bottom = (s.ljust(width, "-") if bonds else s.rjust(width) for s in (top, bottom))
            bonds = bonds.ljust(width) + (":" if self.first[i] + under[j] in ("GT", "TG") else "|")
            top, bottom, done_top, done_bottom = top + self.first[i], bottom + under[j], i + 1, j + 1
        if self.loop:
            return top, f"{bonds}) loop of {self.loop}", bottom
        return f"{top}{self.first[done_top:]}-3'", bonds, f"{bottom}{under[done_bottom:]}-5'"


def duplex_energy(
    first: Sequences, second: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> Floats:
    """The energy of the best duplex of each first strand with the second strand beside it.

    Returns:
        A NumPy array, in kcal/mol; 0 where nothing binds. By default it equals ViennaRNA's ``duplexfold``.
    """
    require_conditions(conditions)
    firsts, seconds = Words.of(first), Words.of(second)
    if len(firsts) != len(seconds):
        raise InputError(
            f"duplex_energy takes two lists of one length, not {len(firsts):,} and {len(seconds):,}; "
            "duplex_matrix sets every first against every second"
        )
    return pair_energies(firsts, seconds, conditions, Threads(threads)) / 100


def duplex_matrix(
    first: Sequences, second: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> Floats:
    """``duplex_energy`` of every first strand with every second strand.

    Returns:
        A NumPy array in kcal/mol, with a row for each first strand and a column for each second.
    """
    require_conditions(conditions)
    firsts, seconds = Words.of(first), Words.of(second)
    if len(firsts) * len(seconds) > _MOST_ENTRIES:
        raise InputError(
            f"a matrix of {len(firsts):,} by {len(seconds):,} takes more than 8 GiB; ask for fewer rows"
        )
    energies = np.empty((len(firsts), len(seconds)))
    plan, queue = tee(_tiles(firsts, seconds))
    tasks = ((firsts.take(rows), seconds.take(columns)) for rows, columns in queue)
    found = Threads(threads).map(lambda task: cross_energies(*task, conditions), tasks)
    for tile, (rows, columns) in zip(found, plan, strict=True):
        energies[np.ix_(rows, columns)] = tile / 100
    return energies


def best_duplex(first: str, second: str, conditions: Conditions, labels: Labels = None) -> Duplex:
    """The pairs of two valid strands; none if nothing binds."""
    energy, pairs = duplex_model(conditions, "given").trace(to_codes(first), to_codes(second), labels)
    return Duplex(first, second, energy / 100, tuple((i, j) for i, j in pairs))


def structure_energy(first: str, second: str, pairs: list[tuple[int, int]], conditions: Conditions) -> int:
    """The energy of the duplex with just these pairs, which are in the order of the first strand."""
    return duplex_model(conditions, "given").evaluate(to_codes(first), to_codes(second), pairs)


def duplex_seconds(length: float) -> float:
    """An estimate of the time to compare one duplex with a limit."""
    if length <= LONGEST_BOUNDED:
        return 1e-8 + 3e-10 * length**2 * max(1, length / 20) ** 2  # the bound loosens as strands grow
    return length**2 * (1e-8 if length < _LONGEST_IN_LANES else 3e-7)


def cross_energies(
    first: Words,
    second: Words,
    conditions: Conditions,
    below: int | None = None,
    either_order: bool = False,
    labels: Labels = None,
    estimate: bool = False,
) -> NDArray[np.int32]:
    """Every first against every second. Given ``below``, an energy that is not below it may read 0.

    With ``either_order`` an energy holds as a lower bound whichever strand is named first. An
    ``estimate`` is several times quicker, and exact unless the duplex has a long loop.
    """
    swap = len(second) < min(len(first), _MOST_COLUMNS)  # the second strands fill the lanes
    order: Order = "either" if either_order else "swapped" if swap else "given"
    first, second = (second, first) if swap else (first, second)
    labels = (labels[1], labels[0]) if labels and swap else labels
    longest, bound = _longest(first, second), None
    if below is not None and longest <= LONGEST_BOUNDED and len(second) > _LANES // 2:
        bound = duplex_bound(conditions, order, below, longest)
    lines = doubled_lines(conditions, _ESTIMATED_LENGTH if estimate else longest)
    energies = duplex_model(conditions, order).matrix(
        (first.data, first.offsets), (second.data, second.offsets), lines, bound, labels, estimate
    )
    return energies.T if swap else energies


def pair_energies(first: Words, second: Words, conditions: Conditions, executor: Executor) -> Ints:
    """Each first with the second beside it."""
    cells = first.lengths * second.lengths
    # A long pair may leave 16 bits, and is then computed alone.
    work = np.cumsum(np.where(cells > LONGEST_BOUNDED**2, 128 * cells, 8 * cells + 1600))
    cuts = [0, *np.flatnonzero(np.diff(work // _CELLS_A_TASK)) + 1, len(first)]
    tasks = ((first[start:stop], second[start:stop]) for start, stop in pairwise(cuts))
    return np.concatenate(list(executor.map(partial(_pairs, conditions=conditions), tasks)), dtype=np.int64)


def _longest(first: Words, second: Words) -> int:
    """The length to draw the bound for. One for LONGEST_BOUNDED holds for a few longer strands too."""
    longest = int(max(words.lengths.max(initial=1) for words in (first, second)))
    mostly_short = all(len(words.data) <= LONGEST_BOUNDED * len(words) for words in (first, second))
    return min(longest, LONGEST_BOUNDED) if mostly_short else longest


def _tiles(first: Words, second: Words) -> Iterator[tuple[Ints, Ints]]:
    """Rows and columns that cover the matrix. A tile's strands have like lengths, and it is soon done."""
    for (rows, tall), (columns, wide) in product(_like_lengths(first), _like_lengths(second)):
        cost = tall * wide + 100 if tall * wide < _LONGEST_IN_LANES**2 else 256 * tall * wide
        room = max(1, _CELLS_A_TASK // cost)
        width = min(len(columns), _MOST_COLUMNS, room)
        height = max(1, room // max(width, _LANES))
        for top, left in product(range(0, len(rows), height), range(0, len(columns), width)):
            yield rows[top : top + height], columns[left : left + width]


def _like_lengths(words: Words) -> list[tuple[Ints, int]]:
    """Rows whose lengths are within a factor of two, and the longest of them."""
    classes = np.frexp(words.lengths / (LONGEST_BOUNDED + 1))[1]
    parts = (np.flatnonzero(classes == one) for one in np.unique(classes))
    return [(rows, int(words.lengths[rows].max())) for rows in parts]


def _pairs(task: tuple[Words, Words], conditions: Conditions) -> NDArray[np.int32]:
    first, second = task
    lines = doubled_lines(conditions, _longest(first, second))
    return duplex_model(conditions, "given").pairs(
        (first.data, first.offsets), (second.data, second.offsets), lines
    )
