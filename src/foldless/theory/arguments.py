"""Checks of the arguments that users pass."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from foldless.arrays import Bytes
from foldless.errors import InputError
from foldless.words import BASES, MAX_LENGTH, Words


def whole(name: str, value: object, lowest: int, highest: int = MAX_LENGTH) -> int:
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest:,}, not {shown(value)}")
    return int(value)


def finite(name: str, value: object) -> float:
    if not isinstance(value, Real) or not -math.inf < float(value) < math.inf:
        raise InputError(f"{name} must be a finite number, not {shown(value)}")
    return float(value)


def shown(value: object) -> str:
    # Python refuses to print an integer of thousands of digits.
    return "so large a number" if isinstance(value, int) and value.bit_length() > 128 else f"{value!r:.40}"


def letters(name: str, value: object, allowed: Iterable[str] = BASES) -> str:
    """A string of bases, possibly empty, in upper case and with T for U."""
    if not isinstance(value, str) or len(value) > MAX_LENGTH:
        raise InputError(f"{name} must be a string of at most {MAX_LENGTH:,} bases, not {shown(value)}")
    text = value.upper().replace("U", "T")
    if strangers := set(text) - set(allowed):
        position = min(map(text.index, strangers))
        raise InputError(f"{name}, position {position + 1}: {text[position]!r} is not a base")
    return text


def one_word(sequence: str) -> Bytes:
    """The base codes of one sequence."""
    return Words.of([sequence]).data
