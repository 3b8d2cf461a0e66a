"""The temperature, the buffer and the energy model under which strands are judged."""

import math
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields
from numbers import Real
from typing import TYPE_CHECKING, TypedDict

from foldless.errors import InputError

MODELS = {"vienna": "ViennaRNA DNA (Mathews 2004)", "arraymelt": "arraymelt (fitted to measured melts)"}
ZERO_CELSIUS = 273.15

_POWERS = {"M": 0, "mM": -3, "µM": -6, "nM": -9, "pM": -12}
_CONCENTRATION = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+))(?:e([-+]?\d{1,3}))?\s*(?:([mµnp]?)(?:m|mol/l))?")
# The least and the most in mol/L, and the units that a bare number beyond them probably has.
_RANGES = {
    "salt": (0.0, 2.0, ["mM"]),
    "magnesium": (0.0, 0.1, ["mM", "µM"]),
    "dntp": (0.0, 0.02, ["mM", "µM"]),
    "oligo": (1e-12, 0.005, ["µM", "nM"]),
}
_LEAST_SODIUM, _MOST_SODIUM = 0.01, 2.0
_USUAL_OLIGO = 5e-6  # a bare number above 5 means nM, not µM


class ConditionArguments(TypedDict, total=False):
    """The fields of ``Conditions``, as keywords that each change one of them."""

    temperature: float
    salt: float | str
    model: str
    magnesium: float | str
    dntp: float | str
    oligo: float | str


@dataclass(frozen=True)
class Conditions:
    """The temperature, the buffer and the energy model. A concentration is in mol/L, or like ``"50mM"``.

    Args:
        temperature: In °C, from 0 to 100.
        salt: All monovalent cations.
        model: ``"vienna"`` or ``"arraymelt"``.
        magnesium: Magnesium ions.
        dntp: All four nucleotides together.
        oligo: Each strand, for Tm alone.

    Raises:
        InputError: A value has the wrong type, or lies outside what the models cover.
    """

    temperature: float = 37.0
    salt: float = 1.021
    _: KW_ONLY
    model: str = "vienna"
    magnesium: float = 0.0
    dntp: float = 0.0
    oligo: float = 25e-9

    if TYPE_CHECKING:  # the fields hold numbers, but the constructor takes text too

        def __init__(
            self,
            temperature: float = ...,
            salt: float | str = ...,
            *,
            model: str = ...,
            magnesium: float | str = ...,
            dntp: float | str = ...,
            oligo: float | str = ...,
        ) -> None: ...

    def __post_init__(self) -> None:
        if not isinstance(self.model, str) or self.model not in MODELS:
            raise InputError(f"model must be {' or '.join(MODELS)}, not {self.model!r:.40}")
        object.__setattr__(self, "temperature", _celsius(self.temperature))
        for name in _RANGES:
            object.__setattr__(self, name, _molar(name, getattr(self, name)))
        if not _LEAST_SODIUM <= self.sodium <= _MOST_SODIUM:
            raise InputError(
                f"the models need the equivalent of {_LEAST_SODIUM:g} to {_MOST_SODIUM:g} M sodium, "
                f"not {self.buffer}"
            )

    @property
    def sodium(self) -> float:
        """The sodium in mol/L that stands for the whole buffer (von Ahsen et al., 2001)."""
        free = self.magnesium - self.dntp  # each nucleotide binds one ion
        # Rounded, so that a buffer and its written equivalent are the same number.
        return round(self.salt + 0.12 * math.sqrt(1000 * free), 9) if free > 0 else self.salt

    @property
    def model_name(self) -> str:
        """The model as outputs name it."""
        return MODELS[self.model]

    @property
    def buffer(self) -> str:
        """The buffer in words, with its equivalent if it holds more than salt."""
        extras = {"magnesium": self.magnesium, "dNTP": self.dntp}
        more = "".join(f", {1000 * molar:g} mM {name}" for name, molar in extras.items() if molar)
        return f"{self.salt:g} M salt" + (
            f"{more} (equivalent to {self.sodium:.4g} M sodium)" if more else ""
        )

    def __str__(self) -> str:
        oligo = f", {with_unit(self.oligo)} oligo" if self.oligo != Conditions.oligo else ""
        return f"{self.model_name}, {self.temperature:g} °C, {self.buffer}{oligo}"

    @classmethod
    def from_dict(cls, stored: object) -> "Conditions":
        """From what ``dataclasses.asdict`` gave. Manifests that name no model mean ``vienna``."""
        names = [field.name for field in fields(cls)]
        if not isinstance(stored, Mapping) or set(stored) - set(names):
            raise InputError(f"conditions hold only these: {', '.join(names)}")
        return cls(**stored)


def require_conditions(conditions: object) -> None:
    if not isinstance(conditions, Conditions):
        raise InputError(
            f"conditions must be like Conditions(temperature=37, salt=0.05), not {conditions!r:.40}"
        )


def with_unit(molar: float) -> str:
    """A concentration in its handiest unit, like ``1.8 mM``."""
    unit = next((unit for unit, power in _POWERS.items() if molar >= 10.0**power), "M")
    return f"{molar / 10.0 ** _POWERS[unit]:g} {unit}"


def _celsius(value: object) -> float:
    if not isinstance(value, Real):
        raise InputError(f"temperature must be a number, not {value!r:.40}")
    celsius = float(value)
    if not 0 <= celsius <= 100:
        hint = (
            f"; for {celsius:g} K give {celsius - ZERO_CELSIUS:g}"
            if 0 <= celsius - ZERO_CELSIUS <= 100
            else ""
        )
        raise InputError(f"temperature is in °C, from 0 to 100, not {celsius:g}{hint}")
    return celsius


def _molar(name: str, value: object) -> float:
    least, most, likely_units = _RANGES[name]
    text = value.strip().lower().replace("u", "µ").replace("μ", "µ") if isinstance(value, str) else ""
    if isinstance(value, Real):
        molar, prefix = float(value), None
    elif match := _CONCENTRATION.fullmatch(text):
        digits, power, prefix = match.groups()
        molar = float(f"{digits}e{int(power or 0) + _POWERS[(prefix or '') + 'M']}")
    else:
        raise InputError(
            f"{name} must be a number in mol/L or have a unit (M, mM, uM, nM or pM), not {value!r:.40}"
        )
    if least <= molar <= most:
        return molar + 0.0  # never -0.0
    problem = f"{name} must be from {with_unit(least)} to {with_unit(most)}, not {molar:g} mol/L (M)"
    for unit in likely_units if prefix is None else ():
        meant = molar * 10.0 ** _POWERS[unit]
        if least <= meant <= (_USUAL_OLIGO if name == "oligo" else most):
            problem += f"; for {molar:g} {unit} give {meant:g} or {molar:g}{unit.replace('µ', 'u')}"
            break
    raise InputError(problem)


STANDARD = Conditions()
