"""Forecasts what more reads of the same sample would give, from how often each strand was read.

Strands that were read once or twice show that others were missed by chance. If there are few of those, the
missing strands are not in the sample. The forecast weighs a grid of models by how well they fit the counts.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from foldless.storage.packets import Packets

Floats = NDArray[np.float64]

_STEP = math.log(2) / 12
# A sample that would need over 64 times the reads counts as lacking molecules.
_MOST_STEPS = round(math.log(64) / _STEP)
_LOG_TYPICAL_DEPTHS = np.arange(-60, 120 + _MOST_STEPS) * _STEP
_LOG_DEPTHS = np.arange(-200, 260, 2) * _STEP
_SPREADS = np.array([0.1, 0.3, 0.5, 0.7, 0.9, 1.1, 1.3, 1.6, 2.0])
_UNEVEN_SPREAD = 0.6
# The reads with which a strand has an even chance to be found. It rises with the error rate.
_READS_TO_FIND = np.geomspace(0.4, 16, 16)
_PRESENT_SHARES = np.linspace(0.025, 1, 40)
_READS = np.arange(1, 41)  # the last stands for that many or more
# No model is exact, so a large pool counts as only so much evidence.
_MOST_EVIDENCE = 1000
_CONFIDENCE = 0.7


@dataclass(frozen=True)
class Forecast:
    chance: float
    """That more reads of the same sample are enough."""
    growth: float
    """If so, how many times the reads that will probably take."""
    uneven: bool


def forecast(packets: Packets, unexplained: float, doubled: float) -> Forecast:
    """From at least one strand.

    ``unexplained`` is the share of the pool's reads that gave no strand. ``doubled`` is the share of the
    pairs of mates that became two sequences, and so count twice in a strand's depth.
    """
    indices, depths = packets.depths()
    layout, found = packets.layout, len(indices)
    # Indices run from 0 without a gap, so the high ones show the pool's size. The very highest may be false.
    strands = max(float(np.quantile(indices, 0.98)) / 0.98 + 1, layout.needed, found)
    share = (found + packets.missing()) / strands
    # Blocks get their strands by chance, and the unluckiest must have enough.
    spread = math.sqrt(max(share * (1 - share), 0) * layout.blocks / strands)
    wanted = min(share + spread * (1 + math.sqrt(2 * math.log(layout.blocks))), 1 - 0.3 / strands)

    # The axes are: distribution, spread, typical depth, reads to find a strand, and share that is present.
    read = _chances_of_reads(doubled)
    findable = 1 / (1 + (_READS_TO_FIND / _READS[:, None]) ** 5)
    yields = read @ findable
    counts = np.bincount(depths.clip(max=_READS[-1]), minlength=_READS[-1] + 1)[1:]
    fit = (np.log(read[:, :, :-_MOST_STEPS]) @ counts)[..., None] + counts @ np.log(findable)
    # A model must not put many more reads into strands that were not found than are left over.
    wasted = 1 - (read * _READS) @ findable / (read @ _READS)[..., None]
    fit -= found * (wasted[:, :, :-_MOST_STEPS] > 1.5 * unexplained + 0.03)
    missed = (1 - yields[:, :, :-_MOST_STEPS, :, None] * _PRESENT_SHARES).clip(min=1e-12)
    fit = fit[..., None] + found * np.log(_PRESENT_SHARES) + (strands - found) * np.log(missed)
    weights = np.exp((fit - fit.max()) * min(1, _MOST_EVIDENCE / found))
    weights[..., -1] *= len(_PRESENT_SHARES)  # a whole sample is as likely as all others together

    # More reads move a model up the axis of depth.
    models = np.nonzero(weights > 1e-4)
    kind, width, depth, to_find, present = (axis[:, None] for axis in models)
    later = yields[kind, width, depth + np.arange(_MOST_STEPS + 1), to_find] * _PRESENT_SHARES[present]
    weights = weights[models] / weights[models].sum()
    enough = weights @ (later >= wanted)
    steps = max(int(np.argmax(enough >= _CONFIDENCE * enough[-1])), 1)
    return Forecast(enough[-1], math.exp(steps * _STEP), weights @ _SPREADS[models[1]] > _UNEVEN_SPREAD)


def _chances_of_reads(doubled: float) -> Floats:
    """That a strand gets each number of reads, if strands' abundances are log-normal or gamma distributed."""
    poisson = np.exp(_LOG_DEPTHS[:, None] * _READS - np.exp(_LOG_DEPTHS)[:, None] - np.log(_READS).cumsum())
    counts = _READS.tolist()
    poisson = poisson @ [[_binomial(pairs, reads - pairs, doubled) for reads in counts] for pairs in counts]
    poisson[:, -1] = (-np.expm1(-np.exp(_LOG_DEPTHS)) - poisson[:, :-1].sum(axis=1)).clip(min=0)
    offsets = _LOG_DEPTHS - _LOG_TYPICAL_DEPTHS[:, None]
    shapes = np.stack([-(offsets**2) / 2, offsets - np.expm1(offsets)])
    abundances = np.exp(shapes[:, None] / _SPREADS[:, None, None] ** 2)
    chances: Floats = abundances @ poisson / abundances.sum(axis=-1, keepdims=True)
    return chances.clip(min=1e-12)


def _binomial(tries: int, hits: int, chance: float) -> float:
    if not 0 <= hits <= tries:
        return 0
    return math.comb(tries, hits) * chance**hits * (1 - chance) ** (tries - hits)
