"""The three models of ``foldless fold`` behind one interface."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from foldless.errors import InputError
from foldless.execution import Executor
from foldless.formats.output.tables import fixed, format_rows, needed_decimals
from foldless.sequences.arrays import Floats
from foldless.sequences.degenerate import Expansion
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.theory.nussinov import NussinovModel, nussinov_energy, nussinov_structure, nussinov_table
from foldless.theory.shifts import ShiftModel, shift_energy
from foldless.thermo import vienna
from foldless.thermo.conditions import Conditions
from foldless.thermo.energies import (
    measure_words,
    probabilities_from,
    word_energies,
    word_ensemble_energies,
    word_structures,
    words_per_task,
)
from foldless.thermo.hairpin_melting import hairpin_temperatures
from foldless.thermo.self_priming import self_priming_energies

Numbers: TypeAlias = dict[str, tuple[Floats, int]]
"""Columns by heading, each with its decimals."""

_MOST_TABLE_CELLS = 4_000_000


@dataclass(frozen=True)
class NearestNeighbour:
    conditions: Conditions
    left: str = ""
    right: str = ""
    decimals = 2

    def __str__(self) -> str:
        flanked = "; what each sequence adds to its flanks" if self.left or self.right else ""
        return f"kcal/mol, {self.conditions}{flanked}"

    @property
    def identity(self) -> str:
        return f"{self!r} {vienna.VERSION}"

    def energies(self, words: Words, executor: Executor) -> Floats:
        return word_energies(words, self.conditions, executor, self.left, self.right) / 100

    def structures(self, words: Words, executor: Executor) -> Texts:
        return word_structures(words, self.conditions, executor, self.left, self.right)

    def further_columns(self, name: str, expansion: Expansion, executor: Executor) -> Numbers:
        """What the flag of this name adds to the table, for the worst expansion of each sequence."""
        strands = (expansion.words, self.conditions, executor, self.left, self.right)
        if name == "hairpin_tm":
            return {name: (-expansion.lowest_values(-hairpin_temperatures(*strands)), 1)}
        if name == "self_priming":
            energies = measure_words(self_priming_energies, *strands)
            return {"self_priming_energy": (expansion.lowest_values(energies), 3)}
        lowest = expansion.lowest_values(word_ensemble_energies(*strands))
        return {
            "ensemble_energy": (lowest, 3),
            "p_unfolded": (probabilities_from(lowest, self.conditions), 6),
        }


@dataclass(frozen=True)
class Nussinov:
    model: NussinovModel

    def __str__(self) -> str:
        return f"scores, {self.model}"

    @property
    def decimals(self) -> int:
        return needed_decimals(np.array(list(self.model.pairs.values())))

    @property
    def identity(self) -> str:
        return repr((self.model.pairs, self.model.min_loop))

    def energies(self, words: Words, executor: Executor) -> Floats:
        return _spread(partial(nussinov_energy, model=self.model, threads=1), words, executor)

    def structures(self, words: Words, executor: Executor) -> Texts:
        step = max(1, words_per_task(int(words.lengths.max(initial=1))) // 64)
        parts = (words[start : start + step] for start in range(0, len(words), step))
        return Texts.concatenate(list(executor.map(self._structures, parts)))

    def _structures(self, words: Words) -> Texts:
        return Texts.of(nussinov_structure(word, self.model) for word in words)

    def tables(self, library: Library) -> list[memoryview]:
        if (library.sequences.lengths**2).sum() > _MOST_TABLE_CELLS:
            raise InputError(
                f"--table prints up to {_MOST_TABLE_CELLS:,} cells; give fewer or shorter sequences"
            )
        return list(map(self._table, library.names, library.words()))

    def _table(self, name: str, word: str) -> memoryview:
        """As the paper prints it, with tabs; the name stands in the corner."""
        columns = (fixed(column, self.decimals) for column in nussinov_table(word, self.model).T)
        starred = (
            [base, *(cell or "*" for cell in cells)] for base, cells in zip(word, columns, strict=True)
        )
        return format_rows([[name, *word], *starred], "\t")


@dataclass(frozen=True)
class Shift:
    model: ShiftModel

    def __str__(self) -> str:
        return f"scores, {self.model}"

    @property
    def decimals(self) -> int:
        return needed_decimals(np.array([self.model.kappa, *self.model.gammas], float))

    @property
    def identity(self) -> str:
        return repr(self.model)

    def energies(self, words: Words, executor: Executor) -> Floats:
        return _spread(partial(shift_energy, model=self.model), words, executor)


EnergyModel: TypeAlias = NearestNeighbour | Nussinov | Shift
"""Its ``str`` names it for the user, and ``identity`` holds all that its results depend on."""


def _spread(score: Callable[[Words], Floats], words: Words, executor: Executor) -> Floats:
    step = words_per_task(int(words.lengths.max(initial=1)))
    parts = executor.map(score, (words[start : start + step] for start in range(0, len(words), step)))
    return np.concatenate([np.empty(0), *parts])
