"""The temperature at which a sequence's best hairpin melts."""

from dataclasses import replace

import numpy as np

from foldless.execution import Executor, Threads
from foldless.sequences.arrays import Floats, Ints
from foldless.sequences.words import Sequences, Words
from foldless.thermo.conditions import STANDARD, Conditions, require_conditions
from foldless.thermo.energies import word_energies

_STEP, _HOTTEST = 5, 100  # °C


def hairpin_tm(sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None) -> Floats:
    """The temperature at which the best structure of each sequence is as stable as the open strand.

    Choose the arraymelt model: under vienna, heat makes many sequences fold, and they never melt.

    Returns:
        A NumPy array, in °C: NaN where nothing folds even at 0 °C, and 100 where something still does there.
        It depends on the buffer and the model, and not on the temperature in ``conditions``.
    """
    require_conditions(conditions)
    return hairpin_temperatures(Words.of(sequences), conditions, Threads(threads))


def hairpin_temperatures(
    words: Words, conditions: Conditions, executor: Executor, left: str = "", right: str = ""
) -> Floats:
    """Warms the sequences step by step, until each is fold-free."""
    temperatures = np.full(len(words), np.nan)
    folded: Ints = np.arange(len(words))
    cooler: Ints = np.zeros(len(words), np.int64)
    for celsius in range(0, _HOTTEST + 1, _STEP):
        energies = word_energies(
            words.take(folded), replace(conditions, temperature=celsius), executor, left, right
        )
        still = energies < 0
        folded, energies, cooler = folded[still], energies[still], cooler[still]
        # The energy stops at 0, so the line through its last two values says where in the next step it does.
        steps = np.where(energies > cooler, -energies / np.maximum(energies - cooler, 1), 0.5)
        temperatures[folded] = np.minimum(celsius + _STEP * steps.clip(max=1), _HOTTEST)
        cooler = energies
    return temperatures.round(1)
