"""Prints the table of docs/model.md on what each figure predicts in the lab, and draws its plot.

python tools/fit/evidence.py FOLDER_OF_OUTCOMES FOLDER_OF_MELTS [PLOT.png]

The outcomes are CSV files with these columns:

    pcr_taq.csv.gz, pcr_hifi.csv.gz    sequence (the insert), efficiency
    pcr_taq_and_q5.csv.gz              sequence, taq, q5
    rate_hata2018.csv                  sequence, k_per_M_s
    tm_owczarzy2008_mg.csv             sequence, mg_M, tm
    tm_allawi_mismatches.csv           strand1, strand2, tm
    tm_tanaka2004_bulges.csv           strand1, strand2, tm
"""

import math
import sys
from pathlib import Path

import numpy as np
from melts import ARRAY_SODIUM, Melt, read_melts
from pools import BUFFER, read_columns, read_pools
from report import MODELS, predicted
from scipy.stats import spearmanr

import foldless
from foldless import Conditions
from foldless.sequences.words import reverse_complement

COLOURS = ("#e69f00", "#0072b2", "#009e73", "#999999")


def row(outcome, figure, values, form=".2f"):
    print(f"| {outcome} | {figure} | " + "; ".join(format(value, form) for value in values) + " |")


def amplification(pools):
    """Returns the table of ``check --for amplicons`` for each pool."""
    tables, plain = [], []
    for pool in pools:
        left, right = pool.flanks
        audit = foldless.check(pool.inserts, preset="amplicons", left=left, right=right, conditions=BUFFER)
        tables.append(audit.table() | {"failed": audit.rules_broken.lengths > 0})
        plain.append(pool.auc(foldless.check(pool.inserts, left=left, right=right).energies))
    both = list(zip(pools, tables, strict=True))
    row(
        "; ".join(f"{pool.name} ({len(pool.inserts):,})" for pool in pools),
        "AUC of fold energy, defaults",
        plain,
    )
    for column in ("energy", "self_priming_energy", "end_stem_energy"):
        row("", f"AUC of {column}, PCR buffer", [pool.auc(table[column]) for pool, table in both])
    row("", "Worst 2 % that fail", [table["failed"][pool.worst].mean() for pool, table in both], ".0%")
    row("", "All that fail", [table["failed"].mean() for table in tables], ".1%")
    return tables


def hybridisation(folder):
    """Returns the probability that both strands are open, and the measured rates."""
    table, conditions = read_columns(folder / "rate_hata2018.csv"), Conditions(25, 0.195, model="arraymelt")
    words, rates = table["sequence"], np.array(table["k_per_M_s"], float)
    energies, one = foldless.mfe(words, conditions), foldless.unfolded_probability(words, conditions)
    both = one * foldless.unfolded_probability(list(map(reverse_complement, words)), conditions)
    correlations = [spearmanr(figure, rates).statistic for figure in (energies, one, both)]
    row(f"Hybridisation rate ({len(words)})", "Spearman of MFE; unfolded; both unfolded", correlations)
    free = rates[energies == 0]
    row("", f"Fastest over slowest of the {len(free)} fold-free", [free.max() / free.min()], ".0f")
    return both, rates


def melting(folder, array_melts):
    """Returns the measured and predicted Tm of each kind, the latter under arraymelt."""
    table = read_columns(folder / "tm_owczarzy2008_mg.csv")
    guesses = [
        foldless.melting_temperature(word, Conditions(salt="1mM", magnesium=float(molar), oligo="1uM"))[0]
        for word, molar in zip(table["sequence"], table["mg_M"], strict=True)
    ]
    found = {"duplex in magnesium": (np.array(table["tm"], float), [np.array(guesses)])}
    for kind, file, molar in (
        ("duplex with a mismatch", "tm_allawi_mismatches.csv", 4e-4),
        ("duplex with a bulge", "tm_tanaka2004_bulges.csv", 1e-4),
    ):
        table = read_columns(folder / file)
        melts = [
            Melt(kind, False, (first, second), "", 1.0, molar, float(tm), math.nan, math.nan)
            for first, second, tm in zip(table["strand1"], table["strand2"], table["tm"], strict=True)
        ]
        found[kind] = (
            np.array([melt.tm for melt in melts]),
            [predicted(melts, model, (37, 60)) for model in MODELS],
        )
    hairpins = [melt for melt in array_melts if melt.dataset == "arr" and not melt.training]
    strands = [melt.strands[0] for melt in hairpins]
    # A hairpin that never folds counts as 0 °C.
    guesses = [
        np.nan_to_num(foldless.hairpin_tm(strands, Conditions(37, ARRAY_SODIUM, model=m))) for m in MODELS
    ]
    found["hairpin"] = np.array([melt.tm for melt in hairpins]), guesses
    for kind, (truth, guesses) in found.items():
        figure = "Mean error in °C" + (", vienna; arraymelt" if len(guesses) > 1 else "")
        row(
            f"Tm of a {kind} ({len(truth):,})", figure, [np.abs(one - truth).mean() for one in guesses], ".1f"
        )
    return {kind: (truth, guesses[-1]) for kind, (truth, guesses) in found.items()}


def plot(pools, tables, rates, melts, path):
    from matplotlib import pyplot

    figure, panels = pyplot.subplots(2, 3, figsize=(10.5, 6.4), layout="constrained")
    shown = ((1, "self_priming_energy"), (2, "end_stem_energy"), (1, "energy"), (3, "self_priming_energy"))
    for panel, (index, column) in zip(panels.flat, shown, strict=False):
        pool, table = pools[index], tables[index]
        for failed, colour, label in ((False, COLOURS[1], "passes"), (True, COLOURS[0], "fails")):
            rows = table["failed"] == failed
            panel.scatter(
                table[column][rows], pool.efficiencies[rows], s=4, c=colour, label=label, linewidths=0
            )
        name = column.replace("_", " ").replace("f p", "f-p") if column != "energy" else "fold energy"
        panel.set(title=pool.name, xlabel=f"{name}, kcal/mol", ylabel="relative efficiency a cycle")
    panels[0, 2].legend(title="--for amplicons", loc="lower left", frameon=False, markerscale=3)
    panels[1, 1].loglog(*rates, ".", color=COLOURS[1])
    panels[1, 1].set(
        title="Hybridisation", xlabel="probability that both are unfolded", ylabel="rate, 1/(M s)"
    )
    for order, (kind, points) in enumerate(melts.items()):
        panels[1, 2].scatter(*points, s=6, c=COLOURS[order], label=kind, linewidths=0, zorder=5 - order)
    panels[1, 2].axline((50, 50), slope=1, color="black", linewidth=0.7)
    panels[1, 2].set(title="Tm in °C, arraymelt", xlabel="measured", ylabel="predicted")
    panels[1, 2].legend(frameon=False, markerscale=2, fontsize=7)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        raise SystemExit(__doc__)
    outcomes = Path(sys.argv[1])
    measured = read_pools(outcomes)
    results = (
        amplification(measured),
        hybridisation(outcomes),
        melting(outcomes, read_melts(Path(sys.argv[2]))),
    )
    if sys.argv[3:]:
        plot(measured, *results, sys.argv[3])
