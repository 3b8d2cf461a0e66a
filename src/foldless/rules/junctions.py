"""What happens across the junctions of sequences that are joined: folds, broken rules and duplexes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.rules.dimers import energy_limit
from foldless.rules.finding import Finding, Offender, Violation, sequence_label, sequence_record
from foldless.rules.judging import Judging
from foldless.rules.rule import SequenceRule
from foldless.rules.single.binding_window import binding_energies
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.chains import Chains
from foldless.thermo.duplex import Duplex, best_duplex
from foldless.thermo.energies import length_chunks, word_energies
from foldless.thermo.unmeant import Energies, all_duplexes
from foldless.wording import counted

MOST_JOINED, LONGEST_PAIR = 256, 500
_MOST_CELLS = MOST_JOINED**3 * 40 * 20
_ALL_CHAINS_WORK, _SAMPLE_WORK = 6e9, 1e9
_BLAMED = 5


def require_joinable(count: int, length: int, linker: str) -> None:
    pair = 2 * length + len(linker)
    most = min(MOST_JOINED, int((_MOST_CELLS / pair / length) ** (1 / 3) + 1e-9))
    if pair > LONGEST_PAIR:
        raise InputError(f"--joined takes pairs of up to {LONGEST_PAIR} nt, not {pair:,}")
    if count > most:
        raise InputError(f"--joined takes up to {most} sequences of {length} nt, not {count:,}")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class JoinedMeasures(Finding):
    measures: dict[str, Any]
    """As the JSON has them."""
    worst: list[tuple[str, Duplex]]

    def facts(self) -> dict[str, str]:
        found = self.measures
        chains = [
            f"{one['folding']:,} of {'a sample of' if one['sampled'] else 'all'} {one['count']:,} "
            f"{('pairs', 'chains of three', 'chains of four')[one['size'] - 2]} fold "
            f"({100 * one['share']:.3g} %, lowest energy {one['lowest_energy']:.2f})"
            for one in (found["pairs"], *found["chains"])
        ]
        margin = (
            f"margin {found['gap']:.2f} kcal/mol; the strongest duplex with a third sequence's complement is "
        )
        return {
            "Joined": chains[0],
            "Chains": "; ".join(chains[1:]),
            "Junctions": f"{margin}{found['strongest_wrong']:.2f}",
            "To blame": ", ".join(
                sequence_label(self.library, one["index"]) for one in found["most_to_blame"]
            ),
        }

    def record(self) -> dict[str, Any]:
        return {"joined": self.measures}

    def drawings(self) -> dict[str, list[tuple[str, Duplex]]]:
        return {"Worst duplex across a junction": self.worst}


class Junctions:
    """Its arrays are by the first sequence of a pair, the second, and then the third that they may bind."""

    def __init__(
        self, judging: Judging, linker: str, rules: list[SequenceRule], lowest: float | None
    ) -> None:
        self._judging, self._rules, self._lowest = judging, rules, lowest
        library = judging.library
        require_joinable(len(library), int(library.sequences.lengths.max()), linker)
        self._chains = Chains(library.words(), linker)
        self._pairs = self._chains.pairs.spelled(self._chains.bases)

    @cached_property
    def _failing(self) -> dict[SequenceRule, Flags]:
        failing = {rule: np.zeros(len(self._pairs), bool) for rule in self._rules}
        for rows, matrix in length_chunks(self._pairs, 0):
            for rule, flags in failing.items():
                flags[rows] = ~rule.passes(matrix)
        return {rule: flags.reshape(self._chains.count, -1) for rule, flags in failing.items()}

    @cached_property
    def _duplexes(self) -> Energies:
        """0 where the third is one of the pair, as it is meant to bind then."""
        chains, judging = self._chains, self._judging
        setting = judging.constraints.conditions, judging.executor, False, judging.progress
        return all_duplexes(chains.pairs, chains.complements, chains.bases, *setting).reshape(
            (chains.count,) * 3
        )

    @cached_property
    def _binding(self) -> Flags:
        if self._lowest is None:
            return np.zeros((self._chains.count,) * 3, bool)
        return self._duplexes < energy_limit(self._lowest)

    def blame(self, among: Flags) -> Ints:
        """For each sequence, the faults that it takes part in with none but these."""
        triples = self._binding & among[:, None, None] & among[:, None] & among
        pairs = triples.sum(axis=2) + sum(self._failing.values()) * np.outer(among, among)
        return np.asarray(pairs.sum(axis=0) + pairs.sum(axis=1) + triples.sum(axis=(0, 1)))

    def agreeing(self, among: Flags, droppable: Flags) -> Flags:
        """The sequences that are left once the most blamed are dropped, one by one, until none is blamed."""
        left = among.copy()
        while (blame := self.blame(left) * droppable).any():
            left[blame.argmax()] = False
        return left

    def violations(self) -> list[Violation]:
        found, listed, count = [], self._judging.listed, self._chains.count
        for rule, failing in self._failing.items():
            offenders = [
                Offender(
                    i, f"joined, {rule.explain(self._pairs.take(np.array([i * count + j])).data[None])}", j
                )
                for i, j in np.argwhere(failing)[:listed].tolist()
            ]
            words, total = np.asarray(failing.any(axis=0) | failing.any(axis=1)), int(failing.sum())
            summary = f"{total:,} of {counted(failing.size, 'ordered pair')}"
            found.append(Violation(f"joined-{rule.name}", summary, words, offenders, total))
        if (binding := self._binding).any():
            offenders = [
                Offender(
                    i,
                    f"joined, bind the complement of {self._name(k)} at {self._duplexes[i, j, k] / 100:.2f}",
                    j,
                )
                for i, j, k in self._strongest(energy_limit(self._lowest or 0), listed)
            ]
            pairs = np.asarray(binding.any(axis=2))
            words = np.asarray(pairs.any(axis=0) | pairs.any(axis=1) | binding.any(axis=(0, 1)))
            total = int(pairs.sum())
            summary = f"{counted(total, 'ordered pair')} with a duplex below {self._lowest:g} kcal/mol"
            found.append(Violation("joined-min-dimer-energy", summary, words, offenders, total))
        return [violation for violation in found if violation.pair_count]

    def measures(self) -> JoinedMeasures:
        library, conditions, chains = (
            self._judging.library,
            self._judging.constraints.conditions,
            self._chains,
        )
        strongest, worst = int(self._duplexes.min()), []
        for i, j, k in self._strongest(0, 1):
            duplex = best_duplex(
                self._pairs[i * chains.count + j], chains.complements.spelled(chains.bases)[k], conditions
            )
            label = f"{self._name(i)} + {self._name(j)} with {self._name(k)} (reverse complement)"
            worst.append((f"{label}: {duplex.energy:.2f} kcal/mol", duplex))
        blame = self.blame(np.ones(len(library), bool))
        measures = {
            "pairs": self._folding(2),
            "chains": [self._folding(3), self._folding(4)],
            "strongest_wrong": strongest / 100,
            "gap": (strongest - int(binding_energies(library.words(), conditions).max())) / 100,
            "most_to_blame": [
                {**sequence_record(library, row), "faults": int(blame[row])}
                for row in np.argsort(-blame, kind="stable")[:_BLAMED].tolist()
                if blame[row]
            ],
        }
        return JoinedMeasures(library=library, measures=measures, worst=worst)

    def _name(self, row: int) -> str:
        return sequence_label(self._judging.library, row)

    def _strongest(self, below: int, most: int) -> list[list[int]]:
        """Pairs whose worst duplex is below a limit, each with the third that it binds."""
        of_pairs = self._duplexes.min(axis=2)
        pairs = np.argwhere(of_pairs < below)[np.argsort(of_pairs[of_pairs < below], kind="stable")[:most]]
        return [[i, j, int(self._duplexes[i, j].argmin())] for i, j in pairs.tolist()]

    def _folding(self, size: int) -> dict[str, Any]:
        """Of all chains of so many sequences if that is quick, and otherwise of a random sample."""
        chains, judging = self._chains, self._judging
        work = judging.constraints.strand_length(size * self._pairs.lengths.max() / 2) ** 3 / 45 + 1000
        if is_sampled := size > 2 and chains.count**size * work > _ALL_CHAINS_WORK:
            numbers = _core.search.random_numbers(size, size * max(32, int(_SAMPLE_WORK / work)))
            members = (numbers % chains.count).astype(np.int64).reshape(-1, size)
        else:
            members = chains.all_of(size)
        parts = np.array_split(members, 1 + len(members) // 50_000)
        energies = np.concatenate(
            [word_energies(chains.rows(part).spelled(chains.bases), *judging.strands[1:]) for part in parts]
        )
        folding = int((energies < 0).sum())
        return {
            "size": size,
            "count": len(energies),
            "sampled": bool(is_sampled),
            "folding": folding,
            "share": folding / len(energies),
            "lowest_energy": int(energies.min()) / 100,
        }
