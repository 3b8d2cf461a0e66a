"""Primer dimers that a polymerase can extend.

What spoils a PCR is not a strong duplex but a paired 3' end with bases left to copy. The product amplifies
best if the other primer's 3' end is paired too. So a dimer scores its pairs, less a cost for the unpaired
bases at each 3' end. Dimers also form while the block is cool, so the score ignores the conditions.
"""

import math
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.distance.query import RULE_SECONDS, TooCostly
from foldless.rules.blocks import Blocks, WorstPairs
from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, pair_label, sequence_record
from foldless.rules.judging import Judging
from foldless.sequences.arrays import Ints
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Texts
from foldless.sequences.words import IUPAC, MAX_LENGTH, reverse_complement
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import Duplex, structure_energy

SHOWN = 50
"""The dimers that are listed with their base pairs."""
_SECONDS_A_CELL = 3e-11

# In tenths. An average pair scores 1, which stands for a factor of two in the share of molecules.
_WEAK_PAIR, _STRONG_PAIR, _MISMATCH = 8, 12, -24
_MOST_TRIMMED = 2  # unpaired 3' bases that a proofreading polymerase is taken to remove
_REACH = 40  # bases from the 3' end; any dimer that long is hopeless already
_Block: TypeAlias = tuple[Ints, Ints, Texts, Texts]  # two lists of rows, and their primers


def _pair_score(one: str, other: str) -> int:
    """Degenerate bases lose a point for each halving of the share of molecules that pair."""
    pairing = set(IUPAC[one]) & set(IUPAC[reverse_complement(other)])
    if not pairing:
        return _MISMATCH
    share = len(pairing) / len(IUPAC[one]) / len(IUPAC[other])
    return (_STRONG_PAIR if pairing & set("GC") else _WEAK_PAIR) + round(10 * math.log2(share))


def _overhang_cost(bases: int) -> int:
    return round(10 * math.log2(1 + bases))


_LETTERS = np.zeros(256, np.uint8)
_LETTERS[list(map(ord, IUPAC))] = range(len(IUPAC))
_SCORES = np.array([[_pair_score(one, other) for other in IUPAC] for one in IUPAC], np.int16)
_OVERHANG_COSTS = np.array([_overhang_cost(bases) for bases in range(2 * MAX_LENGTH)], np.int16)


@dataclass(frozen=True)
class PrimerDimer:
    first: int
    """The row of the primer that is extended."""
    second: int
    """The row of the primer that is copied; the same for a self-dimer."""
    score: float
    overlap: int
    """The length of the paired stretch, with any mismatches in it."""
    mutual: bool
    """Whether the second primer can be extended too."""
    duplex: Duplex
    """The stretch and its energy, which may be positive at the annealing temperature."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PrimerDimers(Finding):
    worst: list[PrimerDimer]
    """Worst first, one for each pair of primers."""

    def record(self) -> dict[str, Any]:
        dimers = [
            {
                "first": sequence_record(self.library, one.first),
                "second": sequence_record(self.library, one.second),
                "score": one.score,
                "overlap": one.overlap,
                "energy": one.duplex.energy,
                "both_extend": one.mutual,
                "alignment": list(one.duplex.lines()),
            }
            for one in self.worst
        ]
        return {"primer_dimers": dimers}

    def drawings(self) -> dict[str, list[tuple[str, Duplex]]]:
        return {"Worst primer dimers": [(self._label(one), one.duplex) for one in self.worst]}

    def _label(self, one: PrimerDimer) -> str:
        return (
            f"{pair_label(self.library, one.first, one.second)}: score {one.score:.1f}, "
            f"{one.overlap} bases overlap, {one.duplex.energy:.2f} kcal/mol, "
            f"{'both' if one.mutual else 'the first'} can be extended"
        )


def primer_dimers(judging: Judging, most: float) -> PrimerDimers:
    """The worst dimers within each group, and those that score above ``most``."""
    primers, blocks = _blocks(judging)
    kept = max(judging.listed, SHOWN)
    tasks = ((a, b, primers.take(a), primers.take(b)) for a, b in blocks)
    pairs, done = WorstPairs(), 0
    found = judging.executor.map(partial(_judge_block, limit=-score_limit(most), listed=kept), tasks)
    for (a, b), more in zip(blocks, found, strict=True):
        pairs = pairs.joined(more, kept)
        judging.progress("primer dimers", done := done + len(a) * len(b), blocks.size)
    violations = pairs.violations(
        "max-primer-dimer",
        f"with a 3' dimer that scores above {most:g}",
        lambda score: f"the first is extended on the second, score {-score / 10:.1f}",
        judging,
    )
    worst = [
        _traced(primers, a, b, judging.constraints.conditions) for _, a, b, _ in pairs.lowest[:SHOWN].tolist()
    ]
    return PrimerDimers(library=judging.library, violations=violations, worst=worst)


def highest_scores(judging: Judging) -> Ints:
    """The two rows and the score of the worst ``listed`` pairs or more."""
    primers, blocks = _blocks(judging)
    scored = judging.executor.map(_either_way, ((a, b, primers.take(a), primers.take(b)) for a, b in blocks))
    found, least, held, done = [], 1, 0, 0
    for (a, b), scores in zip(blocks, scored, strict=True):
        i, j = np.divmod(np.flatnonzero(scores >= least), len(b))
        found.append(np.column_stack([a[i], b[j], scores[i, j]]))
        if (held := held + len(i)) > 2 * judging.listed:
            pairs = np.concatenate(found)
            least = int(np.partition(pairs[:, 2], -judging.listed)[-judging.listed])
            # A tail that all primers share can give nearly every pair one score.
            if np.count_nonzero(pairs[:, 2] >= least) > 1.5 * judging.listed:
                least += 1
            found = [pairs[pairs[:, 2] >= least]]
            held = len(found[0])
        judging.progress("primer dimers", done := done + scores.size, blocks.size)
    return np.concatenate(found)


def score_limit(most: float) -> int:
    """The highest score, in tenths, that keeps the limit."""
    return math.floor(min(most, 1000) * 10 + 1e-9)


def extension_scores(first: Texts, second: Texts) -> NDArray[np.int16]:
    """In tenths and at least 0: each first primer extended on each second."""
    oligos = _LETTERS[first.data], first.offsets, _LETTERS[second.data], second.offsets
    return _core.panels.extension_scores(*oligos, _SCORES, _OVERHANG_COSTS, _MISMATCH, _MOST_TRIMMED, _REACH)


def with_tails(primers: Texts, constraints: Constraints) -> Texts:
    """The oligos that are ordered: each primer between its flanks."""
    return Flanks(constraints.left, constraints.right).around(primers, primers).strands()


def _blocks(judging: Judging) -> tuple[Texts, Blocks]:
    """The oligos that are ordered, and the pairs of them to score. Refuses too many."""
    primers, count = with_tails(judging.library.sequences, judging.constraints), len(judging.library)
    length = float(primers.lengths.mean())
    blocks = Blocks(judging.groups, judging.active, np.ones(count, np.int64), min(512, int(100_000 / length)))
    if blocks.size * pair_seconds(length) > RULE_SECONDS:
        raise TooCostly(
            f"the dimers of {count:,} primers would take too long; name their pools with --group-by"
        )
    return primers, blocks


def pair_seconds(length: float) -> float:
    """An estimate of the work for two primers, each extended on the other."""
    return 2 * length * min(length, _REACH) * _SECONDS_A_CELL


def _both_ways(block: _Block) -> tuple[NDArray[np.int16], NDArray[np.int16]]:
    rows, others, first, second = block
    there = extension_scores(first, second)
    return there, (there if rows[0] == others[0] else extension_scores(second, first)).T


def _either_way(block: _Block) -> NDArray[np.int16]:
    return np.maximum(*_both_ways(block))


def _judge_block(block: _Block, limit: float, listed: int) -> WorstPairs:
    there, back = _both_ways(block)
    return WorstPairs.of(-there, -back, block[0], block[1], limit, listed)


def _traced(primers: Texts, row: int, other: int, conditions: Conditions) -> PrimerDimer:
    first, second = primers[row], primers[other]
    template = _LETTERS[list(second.encode())]
    scores = {i: _SCORES[_LETTERS[ord(first[i])], template].tolist() for i in range(len(first))[-_REACH:]}
    stretches = []
    for trimmed, j in product(range(min(_MOST_TRIMMED + 1, len(first))), range(1, len(second))):
        i, total = len(first) - 1 - trimmed, -_overhang_cost(trimmed)
        if scores[i][j] > _MISMATCH:
            for k in range(min(i + 1, len(second) - j, _REACH - trimmed)):
                total += scores[i - k][j + k]
                stretches.append((total - _overhang_cost(len(second) - 1 - j - k), i, -k, j))
    score, i, fewest, j = max(stretches)
    overlap = 1 - fewest
    pairs = [(i - k, j + k) for k in reversed(range(overlap)) if scores[i - k][j + k] > _MISMATCH]
    # Of degenerate primers, show the molecules that pair best.
    top, bottom = ([IUPAC[letter][0] for letter in primer] for primer in (first, second))
    for a, b in pairs:
        top[a] = next(x for x in "GCAT" if x in IUPAC[first[a]] and x in IUPAC[reverse_complement(second[b])])
        bottom[b] = reverse_complement(top[a])
    strands = "".join(top), "".join(bottom)
    duplex = Duplex(*strands, structure_energy(*strands, pairs, conditions) / 100, tuple(pairs))
    mutual = len(second) - 1 - pairs[0][1] <= _MOST_TRIMMED and pairs[0][0] > 0
    return PrimerDimer(row, other, score / 10, overlap, mutual, duplex)
