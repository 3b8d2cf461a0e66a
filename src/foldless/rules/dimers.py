"""Cross-hybridisation: a sequence with another, with itself, or with another's complement."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from foldless.distance.query import RULE_SECONDS, TooCostly
from foldless.rules.blocks import Blocks, Values, WorstPairs
from foldless.rules.finding import Finding, Violation, pair_label, pair_record, sequence_record
from foldless.rules.judging import Judging
from foldless.sequences.arrays import Flags, Floats, Ints
from foldless.sequences.degenerate import expand
from foldless.sequences.layout import spans
from foldless.sequences.words import Words, reverse_complement
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import Duplex, best_duplex, cross_energies, duplex_seconds, pair_energies

DRAWN = 20
"""The cross-hybridisations that a margin holds with their base pairs."""
_BLOCK_SECONDS = 0.5
_SAMPLE = 48


class CrossHybrid(NamedTuple):
    row: int
    other: int
    reverse: bool
    """Whether it is the other sequence's complement that binds."""
    duplex: Duplex


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Margin(Finding):
    """How far the cross-hybridisations stay from the intended ones, in kcal/mol.

    A degenerate sequence counts with its worst expansion, and has NaN if it has too many.
    """

    intended: Floats
    """Each sequence with its own complement."""
    wrong: Floats
    """The strongest cross-hybridisation that each sequence or its complement takes part in."""
    worst: list[CrossHybrid]
    """Strongest first; empty if nothing binds."""

    @property
    def weakest_row(self) -> int:
        return int(np.nanargmax(self.intended))

    @property
    def weakest_intended(self) -> float:
        return float(np.nanmax(self.intended))

    @property
    def strongest_wrong(self) -> float:
        return float(np.nanmin(self.wrong))

    @property
    def gap(self) -> float:
        """Negative if some cross-hybridisation is stronger than some intended one."""
        return round(self.strongest_wrong - self.weakest_intended, 2)

    def histograms(self, most_bins: int = 60) -> tuple[Floats, Ints, Ints]:
        """The edges of the bins, and the number of sequences in each by ``intended`` and by ``wrong``."""
        both = np.stack([self.intended, self.wrong])[:, ~np.isnan(self.wrong)]
        width = max(1, math.ceil(2 * np.ptp(both) / most_bins)) / 2
        edges = np.arange(math.floor(both.min() / width), math.floor(both.max() / width) + 2) * width
        return edges, np.histogram(both[0], edges)[0], np.histogram(both[1], edges)[0]

    def _label(self, one: CrossHybrid) -> str:
        return pair_label(self.library, one.row, one.other, one.reverse)

    def facts(self) -> dict[str, str]:
        pair = f" ({self._label(self.worst[0])})" if self.worst else ""
        return {
            "Margin": f"{self.gap:.2f} kcal/mol between the weakest intended duplex, "
            f"{self.weakest_intended:.2f}, and the strongest cross-hybridisation, "
            f"{self.strongest_wrong:.2f}{pair}"
        }

    def weakest_record(self) -> dict[str, Any]:
        return sequence_record(self.library, self.weakest_row)

    def record(self) -> dict[str, Any]:
        pairs = [
            {**pair_record(self.library, one.row, one.other, one.reverse), "energy": one.duplex.energy}
            for one in self.worst
        ]
        margin = {
            "weakest_intended": self.weakest_intended,
            "weakest_word": self.weakest_record(),
            "strongest_wrong": self.strongest_wrong,
            "gap": self.gap,
            "worst_pairs": pairs,
        }
        return {"margin": margin}

    def drawings(self) -> dict[str, list[tuple[str, Duplex]]]:
        drawn = [(f"{self._label(one)}: {one.duplex.energy:.2f} kcal/mol", one.duplex) for one in self.worst]
        return {"Worst duplexes": drawn}


class _Side(NamedTuple):
    rows: Ints
    counts: Ints
    words: Words
    """The expansions of each row in turn."""


def energy_limit(lowest: float) -> int:
    """The weakest energy, in 0.01 kcal/mol, such that only those below it break the limit."""
    near = round(100 * max(lowest, -1e6))
    return near if near / 100 >= lowest else near + 1


def most_dimer_words(length: float) -> int:
    """The largest set of sequences of this length whose duplexes are all judged."""
    return int((RULE_SECONDS / duplex_seconds(length) / 1.6) ** 0.5)  # 1.5 a pair, and blocks overlap


class DuplexJudge:
    """Finds the duplexes below ``lowest`` and, for a report, the margin, in one pass over the pairs."""

    def __init__(self, judging: Judging, lowest: float | None) -> None:
        self._judging, self._lowest = judging, lowest
        self._conditions, self._active = judging.constraints.conditions, judging.active
        self._expansion = expand(judging.library.sequences)
        self._starts = self._expansion.counts.cumsum() - self._expansion.counts
        lengths = self._expansion.words.lengths
        self._length = float(np.sqrt(np.mean(lengths**2.0))) if len(lengths) else 1.0

    @property
    def seconds(self) -> float:
        """An estimate of the work, for one core."""
        return 3 * self._blocks(self._active).size * duplex_seconds(self._length)

    def violations(self) -> list[Violation]:
        fault = f"with a duplex below {self._lowest:g} kcal/mol"
        return self._scanned[0].violations(
            "min-dimer-energy", fault, lambda energy: f"duplex of {energy / 100:.2f} kcal/mol", self._judging
        )

    def pairs(self) -> Ints:
        """The energy and the two rows of each listed duplex that breaks the limit."""
        found = self._scanned[0]
        return found.lowest[: found.count, :3]

    def margin(self) -> Margin | None:
        """``None`` if no sequence can be judged."""
        assert self._judging.for_report
        words, judged = self._expansion.words, self._expansion.judged
        if not len(words):
            return None
        pairs, wrong, below = self._scanned
        if below is not None and (unknown := judged & (wrong >= below)).any():
            wrong = np.minimum(wrong, self._scan(unknown, None)[1])
        own = pair_energies(words, complements(words), self._conditions, self._judging.executor)
        intended = np.full(len(judged), np.nan)
        intended[judged] = np.maximum.reduceat(own, self._starts[judged]) / 100
        worst = [self._traced(a, b, bool(reverse)) for _, a, b, reverse in pairs.lowest[:DRAWN].tolist()]
        strongest = np.where(judged, wrong / 100, np.nan)
        return Margin(library=self._judging.library, intended=intended, wrong=strongest, worst=worst)

    @cached_property
    def _scanned(self) -> tuple[WorstPairs, Ints, int | None]:
        if self.seconds > RULE_SECONDS:
            raise TooCostly(
                f"--min-dimer-energy judges every duplex, and takes up to {most_dimer_words(self._length):,} "
                f"sequences of {self._length:.0f} nt; for these {len(self._expansion.words):,} "
                "use --max-shared"
            )
        below = None if self._lowest is None else energy_limit(self._lowest)
        if self._judging.for_report:
            typical = self._typical_wrong()
            below = typical if below is None or typical is None else max(below, typical)
        return *self._scan(self._active, below), below

    def _typical_wrong(self) -> int | None:
        """An energy that nearly every sequence cross-hybridises below; ``None`` for a small set."""
        rows = np.flatnonzero(self._expansion.judged)
        if len(rows) < 8 * _SAMPLE:
            return None
        sample = np.zeros(len(self._active), bool)
        sample[rows[:: len(rows) // _SAMPLE]] = True
        # Each pair serves two words at most, so at least DRAWN pairs are below it.
        return int(self._scan(sample, None)[1][sample].max()) + 1

    def _scan(self, active: Flags, below: int | None) -> tuple[WorstPairs, Ints]:
        """The worst pairs, and each sequence's strongest one; both are exact below ``below``."""
        blocks, listed = self._blocks(active), max(self._judging.listed, DRAWN)
        limit = -math.inf if self._lowest is None else energy_limit(self._lowest)
        judge = partial(_judge_block, conditions=self._conditions, below=below, limit=limit, listed=listed)
        found = self._judging.executor.map(judge, ((self._side(a), self._side(b)) for a, b in blocks))
        pairs, wrong, done = WorstPairs(), np.zeros(len(active), np.int64), 0
        for (first, second), (more, by_first, by_second) in zip(blocks, found, strict=True):
            pairs = pairs.joined(more, listed)
            wrong[first] = np.minimum(wrong[first], by_first)
            wrong[second] = np.minimum(wrong[second], by_second)
            done += int(self._expansion.counts[first].sum() * self._expansion.counts[second].sum())
            self._judging.progress("duplexes", 3 * done, 3 * blocks.size)
        return pairs, wrong

    def _blocks(self, active: Flags) -> Blocks:
        side = min(1024, math.isqrt(int(_BLOCK_SECONDS / 3 / duplex_seconds(self._length))))
        return Blocks(self._judging.groups, active, self._expansion.counts, max(1, side))

    def _side(self, rows: Ints) -> _Side:
        counts = self._expansion.counts[rows]
        places = spans(self._starts[rows], counts)
        return _Side(rows, counts, self._expansion.words.take(places))

    def _traced(self, row: int, other: int, reverse: bool) -> CrossHybrid:
        first, second = (self._side(np.array([one])).words for one in (row, other))
        energies = cross_energies(first, complements(second) if reverse else second, self._conditions)
        i, j = divmod(int(energies.argmin()), len(second))
        partner = reverse_complement(second[j]) if reverse else second[j]
        return CrossHybrid(row, other, reverse, best_duplex(first[i], partner, self._conditions))


def complements(words: Words) -> Words:
    """The reverse complement of each."""
    backward = Words(words.data[::-1] ^ np.uint8(1), words.offsets[-1] - words.offsets[::-1])
    return backward.take(np.arange(len(words))[::-1])


def _judge_block(
    sides: tuple[_Side, _Side], conditions: Conditions, below: int | None, limit: float, listed: int
) -> tuple[WorstPairs, Ints, Ints]:
    first, second = sides

    def by_rows(one: _Side, other: _Side, reverse: bool) -> Values:
        energies = cross_energies(
            one.words, complements(other.words) if reverse else other.words, conditions, below
        )
        for axis, side in enumerate((one, other)):
            if len(side.rows) < len(side.words):
                energies = np.minimum.reduceat(energies, side.counts.cumsum() - side.counts, axis)
        return energies

    same = first.rows[0] == second.rows[0]
    # Of two words, the earlier is the first strand.
    earlier = first.rows[:, None] <= second.rows
    none: Values = np.zeros(earlier.shape, np.int32)
    there = by_rows(first, second, False) * earlier if earlier.any() else none
    back = none if same or earlier.all() else by_rows(second, first, False).T * ~earlier
    to_second = by_rows(first, second, True)
    if same:
        np.fill_diagonal(to_second, 0)
    to_first = (to_second if same else by_rows(second, first, True)).T
    pairs = WorstPairs.of(there, back, first.rows, second.rows, limit, listed)
    pairs = pairs.joined(
        WorstPairs.of(to_second, to_first, first.rows, second.rows, limit, listed, 1), listed
    )
    strongest = np.minimum(np.minimum(there, back), np.minimum(to_second, to_first))
    return pairs, strongest.min(axis=1), strongest.min(axis=0)
