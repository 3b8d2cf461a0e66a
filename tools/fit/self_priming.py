"""Fits the constants of self-priming to one Taq pool, and scores them on another.

python tools/fit/self_priming.py FOLDER_OF_OUTCOMES
"""

import sys
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
from pools import BUFFER, read_pools
from scipy.optimize import minimize
from scipy.special import expit

from foldless.thermo.melting import stack_energies
from foldless.thermo.self_priming import FITTED, Constants, priming_weights
from foldless.thermo.tables import thermal_energy

THERMAL = thermal_energy(BUFFER)
POOR_SHARE, OTHERS = 0.04, 2000


def arraymelt_weights(constants):
    return priming_weights(BUFFER, constants)


def textbook_weights(constants):
    """With SantaLucia's stacks, and a loop of 3.5 kcal/mol at 37 °C that grows with its logarithm."""
    stacks = constants.stack_share * stack_energies(BUFFER) + constants.stack_offset
    loops = 3.5 * (BUFFER.temperature + 273.15) / 310.15 + 2.44 * THERMAL * np.log(np.arange(200).clip(4) / 4)
    return replace(
        arraymelt_weights(constants), stack=np.exp(-stacks / THERMAL), loop=np.exp(-loops / THERMAL)
    )


def energies(weights, strands):
    return -THERMAL * np.log(weights.summed(strands))


def fit(pool, weights_of):
    """Lowers the share of ordinary strands that rank above each poor one, above all where it is small."""
    order, strands = np.argsort(pool.efficiencies), pool.strands()
    count = int(POOR_SHARE * len(order))
    poor, others = strands[order[:count]], strands[order[count :: len(order) // OTHERS]]

    def loss(values):
        weights = weights_of(Constants(*values))
        low, high = energies(weights, poor), energies(weights, others)
        outranked = expit((low[:, None] - high) / (0.08 * high.std())).mean(axis=1)
        return np.average(np.log(outranked + 0.01) + 2 * outranked, weights=1 + pool.worst[order[:count]])

    found = minimize(loss, astuple(FITTED), method="L-BFGS-B", options={"eps": 1e-3, "ftol": 1e-4})
    return Constants(*found.x.round(2).tolist())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    pools = read_pools(Path(sys.argv[1]))[:2]
    for label, weights_of, constants in (
        ("As shipped", arraymelt_weights, FITTED),
        ("Fitted again", arraymelt_weights, fit(pools[0], arraymelt_weights)),
        ("With textbook stacks and loops", textbook_weights, fit(pools[0], textbook_weights)),
    ):
        aucs = (
            f"{pool.name} {pool.auc(energies(weights_of(constants), pool.strands())):.3f}" for pool in pools
        )
        print(f"{label}: {constants}\n  AUC: {'; '.join(aucs)}")
