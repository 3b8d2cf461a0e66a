"""A window on the energy of a sequence with its exact complement."""

import re
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from numbers import Real

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.execution import Threads
from foldless.rules.dimers import complements
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import Option, several, two_numbers
from foldless.rules.rule import SequenceRule, first_failing
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.sequences.degenerate import with_even_ns
from foldless.sequences.words import Words
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import pair_energies

_NUMBER = r"\s*(-?(?:\d{1,5}\.?\d*|\.\d+))\s*"
_WINDOW = re.compile(rf"(?:([^=]+)=)?{_NUMBER}:{_NUMBER}")


def binding_energies(words: Words, conditions: Conditions) -> Ints:
    return pair_energies(words, complements(words), conditions, Threads(1))


def _parsed(flag: str, window: object) -> tuple[str, float, float]:
    """The patterns of names, which may be empty, and the two ends."""
    match = _WINDOW.fullmatch(window.replace("−", "-")) if isinstance(window, str) else None
    if not match or not float(match[2]) <= float(match[3]) <= 0:
        raise InputError(f"{flag} is [NAMES=]LOW:HIGH in kcal/mol, like -8.7:-8.2, not {shown(window)}")
    return (match[1] or "").strip(), float(match[2]), float(match[3])


def _windows(flag: str, value: object) -> tuple[str, ...]:
    """As the flag spells them. Python may also give two numbers, or a mapping from names to two numbers."""
    items = several(value)
    if items and all(isinstance(item, Real) for item in items):
        value = {"": items}
    if isinstance(value, Mapping):
        items = ["{}={}:{}".format(names, *two_numbers(flag, ends)) for names, ends in value.items()]
        items = [item.removeprefix("=") for item in items]
    windows = (_parsed(flag, item) for item in items)
    return tuple(f"{names}={low:g}:{high:g}".removeprefix("=") for names, low, high in windows)


class BindingEnergy(SequenceRule):
    name = "binding-energy"
    windows = Option(
        "binding_energy",
        "[NAMES=]LOW:HIGH",
        "Duplex energy with the complement, in kcal/mol; repeatable, with names like 'toe*,t1'.",
        _windows,
        off=(),
    )

    def cost(self, length: float) -> float:
        return 2000 + 15 * length**2

    def limits(self, names: Sequence[str]) -> Floats:
        """The two ends of each one's window, or NaNs. Names beat no names, and a later window an earlier."""
        limits = np.full((len(names), 2), np.nan)
        windows = [_parsed(self.label, window) for window in self.windows]
        for patterns, low, high in sorted(windows, key=lambda window: bool(window[0])):
            for pattern in (patterns or "*").split(","):
                rows = [row for row, name in enumerate(names) if fnmatchcase(name, pattern.strip())]
                if patterns and not rows:
                    raise InputError(f"--binding-energy names {pattern!r:.60}, and no name is like that")
                limits[rows] = low, high
        return limits

    def _window(self) -> tuple[float, float]:
        if any("=" in window for window in self.windows):
            raise InputError("--binding-energy takes names only in check, or for the domains of a system")
        return _parsed(self.label, self.windows[-1])[1:]

    def _energies(self, words: Words) -> Floats:
        return binding_energies(words, self.spec.constraints.conditions) / 100

    def passes(self, matrix: Matrix) -> Flags:
        return np.equal(self.faults(matrix), 0)

    def faults(self, matrix: Matrix) -> Ints:
        energies = self._energies(Words.from_matrix(matrix))
        return np.asarray(np.ceil(100 * abs(energies - energies.clip(*self._window()))), np.int64)

    def explain(self, row: Matrix) -> str:
        return _outside(self._energies(Words.from_matrix(row))[0], *self._window())

    def judge(self, judging: Judging) -> Finding:
        """By name, which ``passes`` cannot see."""
        expansion = judging.expansion
        limits = self.limits(judging.library.names)[expansion.owners]
        energies = self._energies(with_even_ns(expansion.words))
        passing = ~((energies < limits[:, 0]) | (energies > limits[:, 1]))
        failing = first_failing(judging, passing)
        return self._finding(judging, failing, lambda row: _outside(energies[row], *limits[row]))


def _outside(energy: float, low: float, high: float) -> str:
    return f"binds its complement at {energy:.2f} kcal/mol, outside {low:g} to {high:g}"
