"""Draws what paper_figure.py sends on stdin. It runs in the peers' environment, which has Matplotlib."""

import json
import sys

import matplotlib.pyplot as plt
import numpy as np

BLUE, GREY = "#2166ac", "#a6a6a6"
STYLE = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titlesize": 10,
    "svg.hashsalt": "foldless",  # the same figures give the same file
}


def draw_correlations(axes, correlations):
    axes.bar(list(correlations), correlations.values(), color=BLUE)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set_xticks(range(0, len(correlations), 2))
    axes.set(title="A  Each μᵢ alone says little", xlabel="shift i", ylabel="correlation of μᵢ with −MFE")


def draw_models(axes, explained):
    labels = [name.replace(", ", ",\n", 1) for name in explained]
    axes.bar_label(axes.barh(labels, explained.values(), color=BLUE), fmt="%.1f", padding=2)
    axes.invert_yaxis()
    axes.set(title="B  No stand-in predicts the MFE well", xlabel="variance explained (r², %)", xlim=(0, 100))


def draw_shift_rule(axes, folding):
    bars = axes.bar(list(folding), folding.values(), color=[GREY] + [BLUE] * (len(folding) - 1))
    axes.bar_label(bars, fmt="%.1f")
    axes.set(title="C  Deep shift rules do help", ylabel="words that fold (%)", ylim=(0, 108))
    axes.set_xlabel("s, for words with μ₁ = … = μₛ = 0")


def draw_simplex(axes, simplex, random):
    places = np.arange(len(simplex))
    sets = (-0.22, simplex, BLUE, "simplex code"), (0.22, random, GREY, "random, same GC")
    for offset, folding, colour, label in sets:
        bars = axes.bar(places + offset, folding.values(), 0.44, color=colour, label=label)
        axes.bar_label(bars, fmt="%.1f", fontsize=7.5)
    axes.set_xticks(places, list(simplex))
    axes.set(title="D  Long simplex codes fold", xlabel="bases", ylabel="words that fold (%)", ylim=(0, 108))
    axes.legend(frameon=False, loc="upper left", handlelength=1, borderaxespad=0.2)


if __name__ == "__main__":
    figures = json.load(sys.stdin.buffer)
    plt.rcParams.update(STYLE)
    figure, panels = plt.subplots(2, 2, figsize=(9.5, 6.2), layout="constrained")
    draw_correlations(panels[0, 0], figures["correlation"])
    draw_models(panels[0, 1], figures["explained"])
    draw_shift_rule(panels[1, 0], figures["shift_free"])
    draw_simplex(panels[1, 1], figures["simplex"], figures["random"])
    figure.supxlabel(figures["title"], fontsize=8.5, color="#444444")
    figure.savefig(sys.argv[1], metadata={"Date": None})
