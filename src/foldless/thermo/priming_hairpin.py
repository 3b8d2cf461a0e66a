"""The one hairpin that adds most to a strand's self-priming, traced for drawing."""

from dataclasses import dataclass

import numpy as np

from foldless.sequences.arrays import Floats, Ints
from foldless.sequences.words import reverse_complement, to_codes
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import Duplex
from foldless.thermo.self_priming import ARM, Weights, priming_weights
from foldless.thermo.tables import thermal_energy

_SMALLEST_LOOP = 3
_TEMPLATE_SHOWN = 6
# How depth and place change toward the loop: over a pair or a mismatch, or a bulge in either arm.
_INWARD = (None, (1, 1), (1, 2), (2, 1))


@dataclass(frozen=True)
class PrimingHairpin:
    reverse: bool
    """Whether it forms in the reverse complement."""
    added_a: bool
    """Whether it pairs the A that Taq adds to a 3' end."""
    site: range
    """What the 3' end pairs with, as places from 0 in the sequence as given. Flanks lie outside it."""
    drawing: Duplex


def priming_hairpin(sequence: str, conditions: Conditions, left: str, right: str) -> PrimingHairpin | None:
    """The hairpin that gains most from the sequence, so not one that the flanks form by themselves."""
    weights, best, found = priming_weights(conditions), 0.0, None
    for reverse in (False, True):
        strand, blank = (
            (reverse_complement(left + middle + right) if reverse else left + middle + right) + "A"
            for middle in (sequence, "N" * len(sequence))
        )
        strongest, steps = _strongest(strand, weights)
        gains = strongest - _strongest(blank, weights)[0]
        if gains.max() > best:
            best = gains.max()
            depth, place = map(int, np.unravel_index(gains.argmax(), gains.shape))
            energy = -thermal_energy(conditions) * float(np.log(strongest[depth, place]))
            pairs = _traced(strand, steps, depth, place)
            first, last = pairs[0][0], pairs[-1][0]
            if reverse:
                first, last = len(strand) - 2 - last, len(strand) - 2 - first
            site = range(first - len(left), last + 1 - len(left))
            shown = strand[:-1] if depth else strand
            drawing = Duplex.of_hairpin(shown, energy, pairs, _TEMPLATE_SHOWN)
            found = PrimingHairpin(reverse, depth == 0, site, drawing)
    return found


def _strongest(strand: str, weights: Weights) -> tuple[Floats, Ints]:
    """The kernel's recurrence with maxima for sums. By depth from the 3' end and place of the outermost
    pair: the weight of the best hairpin, and its next step in ``_INWARD``."""
    bases = to_codes(strand + "N")
    hairpins, under_pair, capped = np.zeros((3, ARM + 2, len(bases)))
    steps = np.zeros(hairpins.shape, np.int64)
    for depth in reversed(range(min(ARM, len(strand)))):
        end = len(strand) - 1 - depth
        places = np.arange(1, end - _SMALLEST_LOOP)
        paired = bases[places] == bases[end] ^ 1
        wobbles = (bases[places] == bases[end] ^ 2) & (strand[end] in "GT")
        options = np.array([
            paired * weights.loop[end - places - 1],
            np.where(paired, under_pair[depth + 1, places + 1], capped[depth + 1, places + 1]),
            weights.bulge * capped[depth + 1, places + 2],
            weights.bulge * capped[depth + 2, places + 1],
        ])  # fmt: skip
        weight = options.max(axis=0) * np.select([paired, wobbles], [1, weights.wobble], weights.mismatch)
        steps[depth, places], capped[depth, places] = options.argmax(axis=0), weight.clip(max=1)
        stacked = weight * weights.stack[bases[end], bases[end + 1]]
        under_pair[depth, places] = np.where(paired, stacked, capped[depth, places])
        hairpins[depth, places] = paired * weight * weights.end[depth]
    return hairpins, steps


def _traced(strand: str, steps: Ints, depth: int, place: int) -> list[tuple[int, int]]:
    """The pairs from the outermost to the loop."""
    pairs = []
    while True:
        if strand[place] + strand[-1 - depth] in ("AT", "TA", "CG", "GC", "GT", "TG"):
            pairs.append((place, len(strand) - 1 - depth))
        if (step := _INWARD[steps[depth, place]]) is None:
            return pairs
        depth, place = depth + step[0], place + step[1]
