"""Holds the arguments of a public call to its annotations, so that a wrong type gets one clear message."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from functools import cache, wraps
from numbers import Integral, Real
from types import UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, Unpack, get_args, get_origin, get_type_hints

from foldless.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# What serves as well as the annotated type. A switch may also be 0, 1 or None.
_STAND_INS: dict[Any, Any] = {int: Integral, float: Real, bool: Integral | None, tuple: Iterable}
_NAMES = {"int": "a whole number", "float": "a number", "bool": "true or false", "str": "a string"}
_NAMES |= {"PathLike": "a path", "Callable": "a function", "NoneType": "None", "bytes": "bytes"}
_NAMES |= {"LibraryResult": "a result that holds one"}
_NAMES |= dict.fromkeys(("Iterable", "Sequence", "tuple"), "a list")
_PAIRS: dict[Any, str] = {tuple[int, int]: "two whole numbers", tuple[float, float]: "two numbers"}


def checked(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Gives NumPy scalars to the function as plain ones, and raises ``InputError`` for a wrong type."""
    parameters = inspect.signature(function).parameters

    @wraps(function)
    def call(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        args = tuple(map(_plain, args))  # type: ignore[assignment]
        keywords.update({name: _plain(value) for name, value in keywords.items()})
        hints = _hints(function)
        for name, value in [*zip(parameters, args, strict=False), *keywords.items()]:
            if name not in hints and name != "self":
                raise InputError(
                    f"{function.__qualname__} has no argument {name!r}{_suggestion(name, hints)}"
                )
            is_left_empty = value is None and name in parameters and parameters[name].default in ("", ())
            if not (is_left_empty or _fits(value, hints.get(name, Any))):
                raise InputError(f"`{name}` takes {_described(hints[name])}, not {shown(value)}")
        return function(*args, **keywords)

    return call


def _suggestion(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, known, 1) or [other for other in known if other.startswith(name)]
    return f"; is {close[0]!r} meant?" if close else ""


def shown(value: object) -> str:
    # Python refuses to print an integer of thousands of digits.
    return "so large a number" if isinstance(value, int) and value.bit_length() > 128 else f"{value!r:.40}"


@cache
def _hints(function: Callable[..., Any]) -> dict[str, Any]:
    """The type of each parameter, and of each keyword that ``**name: Unpack[...]`` stands for."""
    hints: dict[str, Any] = {}
    for name, hint in get_type_hints(function).items():
        hints |= get_type_hints(*get_args(hint)) if get_origin(hint) is Unpack else {name: hint}
    return hints


def _plain(value: Any) -> Any:
    return value.item() if type(value).__module__ == "numpy" and getattr(value, "ndim", 1) == 0 else value


def _alternatives(hint: Any) -> tuple[Any, ...]:
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def _fits(value: Any, hint: Any) -> bool:
    return any(_is_of(value, one) for one in _alternatives(hint))


def _is_of(value: Any, hint: Any) -> bool:
    kind, inner = get_origin(hint) or hint, get_args(hint)
    if kind is Literal:
        return isinstance(value, str) and value in inner
    if kind is not Any and not isinstance(value, _STAND_INS.get(kind, kind)):
        return False
    is_typed_list = isinstance(value, list | tuple) and inner and inner[0] is not Any
    return not is_typed_list or all(_fits(_plain(item), inner[0]) for item in value)


def _described(hint: Any) -> str:
    names: list[str] = []
    for one in _alternatives(hint):
        name = (get_origin(one) or one).__name__
        name = _PAIRS.get(one) or _NAMES.get(name, f"a {name}")
        names += map(repr, get_args(one)) if get_origin(one) is Literal else [name]
    return " or ".join(dict.fromkeys(names))


def document(call: Callable[..., Any], parameters: Mapping[str, str], raises: str) -> None:
    """Completes a docstring with the parameters and the errors that a family of calls shares."""
    summary, heading, returns = inspect.cleandoc(call.__doc__ or "").partition("\n\nReturns:")
    listed = "".join(f"\n    {name}: {parameters[name]}" for name in inspect.signature(call).parameters)
    call.__doc__ = f"{summary}\n\nArgs:{listed}{heading}{returns}\n\nRaises:\n    InputError: {raises}"
