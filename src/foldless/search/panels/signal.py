"""The signal that each sample would give to its lane."""

import numpy as np

from foldless import _core
from foldless.rules.index_reads import i5_directions, index_reads, instrument_of
from foldless.rules.instruments import CHEMISTRIES
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library


def lit_channels(library: Library, spec: Spec, units: Ints, pooled: int) -> Ints:
    """For each unit and each channel of each cycle: LIT, 1 if it is dark, or 0 if it has no base there.

    ``pooled`` is the number of units in a lane.
    """
    columns = [np.zeros((units.max() + 1, 0), np.int64)]
    if library.samples is not None or spec.constraints.pool or spec.constraints.even:
        instrument = instrument_of(library, spec.instrument)
        chemistries = instrument.chemistries if instrument else CHEMISTRIES
        for index in index_reads(library, instrument):
            if index.condition and index.reverse not in i5_directions(pooled, instrument):
                continue
            cycles = np.array(list(index.sequences), bytes)[:, None].view("S1")
            for bases in sorted({bases for chemistry in chemistries for bases in chemistry.channels}):
                lights = np.where(np.isin(cycles, np.array([*bases], bytes)), _core.panels.LIT, cycles > b"-")
                columns.append(np.zeros((len(columns[0]), cycles.shape[1]), np.int64))
                np.add.at(columns[-1], units[index.rows], lights)
    return np.hstack(columns)
