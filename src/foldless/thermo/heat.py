"""Noticing the fault of the vienna model by which heat makes words fold."""

from dataclasses import replace

import numpy as np

from foldless.execution import Executor
from foldless.sequences.words import Words
from foldless.thermo.conditions import STANDARD, Conditions
from foldless.thermo.energies import word_energies

_COOLING = 10.0  # °C; enough for a true hairpin's gain to outweigh the rounding of the tables


def heat_notice(
    words: Words, conditions: Conditions, executor: Executor, left: str = "", right: str = ""
) -> str | None:
    """A sentence for the user if one of ``words`` folds more tightly than it would when cooler.

    Words that do not fold never do, so callers save time by leaving them out.
    """
    if conditions.model != "vienna" or conditions.temperature <= STANDARD.temperature or not len(words):
        return None
    cooler = replace(conditions, temperature=max(STANDARD.temperature, conditions.temperature - _COOLING))
    hot, cool = (word_energies(words, at, executor, left, right) for at in (conditions, cooler))
    if not np.any(hot < cool):
        return None
    return (
        f"heat makes some sequences fold: they are more stable at {conditions.temperature:g} °C than at "
        f"{cooler.temperature:g} °C. That is a known fault of the vienna model; --model arraymelt avoids it"
    )
