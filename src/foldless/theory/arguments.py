"""Checks of the arguments that users pass."""

from collections.abc import Iterable
from numbers import Integral, Real

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.sequences.arrays import Bytes
from foldless.sequences.words import BASES, MAX_LENGTH, Words

_LARGEST = 1e12


def whole(name: str, value: object, lowest: int, highest: int = MAX_LENGTH) -> int:
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise InputError(f"{name} must be a whole number from {lowest} to {highest:,}, not {shown(value)}")
    return int(value)


def finite(name: str, value: object) -> float:
    if isinstance(value, Real) and not value <= -_LARGEST and value < _LARGEST:
        return float(value)
    raise InputError(f"{name} must be a number within ±{_LARGEST:g}, not {shown(value)}")


def require_model(model: object, kind: type) -> None:
    if not isinstance(model, kind):
        raise InputError(f"the model must be a {kind.__name__}, not {shown(model)}")


def letters(name: str, value: object, allowed: Iterable[str] = BASES) -> str:
    """A string of bases, possibly empty, in upper case and with T for U."""
    if not isinstance(value, str) or len(value) > MAX_LENGTH:
        raise InputError(f"{name} must be a string of at most {MAX_LENGTH:,} bases, not {shown(value)}")
    text = value.upper().replace("U", "T")
    if foreign := set(text) - set(allowed):
        position = min(map(text.index, foreign))
        raise InputError(f"{name}, position {position + 1}: {text[position]!r} is not a base")
    return text


def bits(name: str, value: object) -> Bytes:
    if not isinstance(value, str) or set(value) - set("01") or not value:
        raise InputError(f"{name} must be a string of 0 and 1, not {shown(value)}")
    return np.frombuffer(value.encode(), np.uint8) & np.uint8(1)


def one_word(sequence: str) -> Bytes:
    """The base codes of one sequence."""
    return Words.of([sequence]).data
