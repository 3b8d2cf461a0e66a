"""The duplexes between strands, with the bases that are meant to pair there held unpaired."""

from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless.execution import Executor, Progress, no_progress
from foldless.sequences.arrays import Bytes
from foldless.sequences.layout import Rows
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import cross_energies

Energies: TypeAlias = NDArray[np.int32]
_CELLS_A_TASK = 1 << 25


def all_duplexes(
    first: Rows,
    second: Rows,
    bases: Bytes,
    conditions: Conditions,
    executor: Executor,
    either_order: bool = False,
    progress: Progress = no_progress,
) -> Energies:
    """Each first strand with each second."""
    step = max(1, _CELLS_A_TASK // (len(second.labels) * int(first.lengths.max())))
    blocks = (first.take(np.arange(at, min(at + step, len(first)))) for at in range(0, len(first), step))
    energies, done = np.empty((len(first), len(second)), np.int32), 0
    for block in executor.map(partial(_block, second, bases, conditions, either_order), blocks):
        energies[done : done + len(block)] = block
        progress("duplexes", done := done + len(block), len(first))
    return energies


def _block(second: Rows, bases: Bytes, conditions: Conditions, either_order: bool, first: Rows) -> Energies:
    labels = first.labels, second.labels
    return cross_energies(first.spelled(bases), second.spelled(bases), conditions, None, either_order, labels)
