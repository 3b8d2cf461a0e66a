"""How a rule declares a field of ``Spec``: its flag, its help and its validation."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Generic, TypeVar

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.sequences.words import BASES, MAX_LENGTH
from foldless.theory.arguments import letters, whole
from foldless.wording import flag

Value = TypeVar("Value")
MAX_MOTIF = 64


@dataclass(frozen=True)
class Option(Generic[Value]):
    """An attribute of a rule that gives the value of one field of its ``Spec``."""

    field: str
    metavar: str
    """What stands for the value in the help; empty for a switch."""
    help: str
    validate: Callable[[str, Any], Value]
    """Takes the flag and a value. Gives the value in its normal form, or raises ``InputError``."""
    parse: Callable[[str], Any] = str
    """Reads the value from the command line."""
    off: Any = None
    """The value that asks for nothing. A flag is repeatable if this is the empty tuple."""
    off_flag: str = ""
    """The flag that switches it off, if that is not ``--no-`` and its own."""
    separator: str = "-"
    """What stands between the two numbers of a pair."""

    def __get__(self, rule: Any, owner: type) -> Value:
        value: Value = getattr(rule.spec, self.field)
        return value

    @property
    def negated(self) -> str:
        return self.off_flag or flag(f"no_{self.field}")

    def typed(self, value: Any) -> list[str]:
        """The flags that give this value."""
        name = flag(self.field)
        if value == self.off:
            return [self.off_flag] if value is None and self.off_flag else []
        if self.off == ():
            return [f"{name} {item}" for item in value]
        if isinstance(value, tuple):
            return [f"{name} {value[0]:g}{self.separator}{value[1]:g}"]
        if isinstance(value, float):
            return [f"{name} {value:g}"]
        return [name if value is True else f"{name} {value}"]


def switch(field: str, help: str, off_flag: str = "") -> Option[bool]:
    def validate(name: str, value: Any) -> bool:
        if not isinstance(value, Real | np.bool_) or value not in (True, False):
            raise InputError(f"{name} is true or false, not {shown(value)}")
        return bool(value)

    return Option(field, "", help, validate, off=False, off_flag=off_flag)


def whole_number(field: str, metavar: str, help: str, lowest: int, highest: int = MAX_LENGTH) -> Option[int]:
    return Option(field, metavar, help, lambda name, value: whole(name, value, lowest, highest), int)


def energy(field: str, help: str, off_flag: str = "") -> Option[float]:
    def validate(name: str, value: Any) -> float:
        if not isinstance(value, Real) or not -1e6 < float(value) <= 0:
            raise InputError(f"{name} must be 0 or negative, as binding energies are, not {shown(value)}")
        return float(value)

    return Option(field, "E", help, validate, float, off_flag=off_flag)


def choice(field: str, choices: tuple[Value, ...], help: str, off: Value | None = None) -> Option[Value]:
    def validate(name: str, value: Any) -> Value:
        if not isinstance(value, str) or value not in choices:
            raise InputError(f"{name} is one of {', '.join(map(str, choices))}, not {shown(value)}")
        return choices[choices.index(value)]

    return Option(field, f"[{'|'.join(map(str, choices))}]", help, validate, off=off)


def number_range(field: str, help: str, highest: int) -> Option[tuple[float, float]]:
    def validate(name: str, value: Any) -> tuple[float, float]:
        low, high = two_numbers(name, value)
        if not 0 <= low <= high <= highest:
            raise InputError(f"{name} is a range within 0-{highest}, not {low}-{high}")
        return float(low), float(high)

    def parse(text: str) -> tuple[float, float]:
        if not (match := re.fullmatch(r"\s*(\d+\.?\d*)\s*(?:[-–]\s*(\d+\.?\d*))?\s*%?", text)):
            raise ValueError(f"{text!r} is not a range like 40-60")
        return float(match[1]), float(match[2] or match[1])

    return Option(field, "LOW-HIGH", help, validate, parse)


def two_numbers(name: str, value: object) -> tuple[float, float]:
    numbers = several(value)
    if len(numbers) != 2 or not all(isinstance(number, Real) for number in numbers):
        raise InputError(f"{name} takes two numbers, not {shown(value)}")
    return numbers[0], numbers[1]


def several(value: object) -> list[Any]:
    """The items of a collection, or a lone value as the only item."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def bases(name: str, value: object, shortest: int, longest: int, allowed: Iterable[str] = BASES) -> str:
    if isinstance(value, str) and not shortest <= len(value) <= longest:
        raise InputError(f"{name} takes {shortest} to {longest} bases, not {len(value)}")
    return letters(name, value, allowed)
