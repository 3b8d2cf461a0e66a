"""Noticing the fault of the vienna model by which heat makes words fold."""

from dataclasses import replace

import numpy as np

from foldless.execution import Executor
from foldless.sequences.arrays import Ints
from foldless.sequences.words import Words
from foldless.thermo.conditions import STANDARD, Conditions
from foldless.thermo.energies import word_energies

_COOLING = 10.0  # °C; enough for a true hairpin's gain to outweigh the rounding of the tables


def heat_notice(
    words: Words,
    conditions: Conditions,
    executor: Executor,
    left: str = "",
    right: str = "",
    hot: Ints | None = None,
) -> str | None:
    """A sentence for the user if one of ``words`` folds more tightly than it would when cooler.

    Words that do not fold never do, so callers save time by leaving them out. ``hot`` gives their
    energies, if those are known.
    """
    if conditions.model != "vienna" or conditions.temperature <= STANDARD.temperature or not len(words):
        return None
    cooler = replace(conditions, temperature=max(STANDARD.temperature, conditions.temperature - _COOLING))
    if hot is None:
        hot = word_energies(words, conditions, executor, left, right)
    if not np.any(hot < word_energies(words, cooler, executor, left, right)):
        return None
    return (
        f"heat makes some sequences fold: they are more stable at {conditions.temperature:g} °C than at "
        f"{cooler.temperature:g} °C. That is a known fault of the vienna model; --model arraymelt avoids it"
    )
