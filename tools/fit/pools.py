"""The oligo pools whose PCR efficiencies Gimpel et al. (2025) measured or collected."""

import csv
import gzip
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.stats import mannwhitneyu

from foldless import Conditions
from foldless.sequences.words import Words, with_flanks

# The buffer is assumed, as is the index of the full adapter.
BUFFER = Conditions(54, "50mM", magnesium="2mM", dntp="0.8mM", model="arraymelt")
SHORT_ADAPTERS = ("ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCT")
FULL_ADAPTERS = (
    "AATGATACGGCGACCACCGAGATCTACACTCTTTCCCTACACGACGCTCTTCCGATCT",
    "AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTG",
)
WORST_SHARE = 0.02


@dataclass(frozen=True)
class Pool:
    name: str
    inserts: list[str]
    efficiencies: np.ndarray
    flanks: tuple[str, str]

    @property
    def worst(self):
        return self.efficiencies <= np.quantile(self.efficiencies, WORST_SHARE)

    def strands(self):
        [(_, matrix)] = Words.of(self.inserts).by_length()
        return with_flanks(matrix, *self.flanks)

    def auc(self, energies):
        """The chance that one of the worst strands has a lower energy than one of the others."""
        worst = self.worst
        return mannwhitneyu(energies[~worst], energies[worst]).statistic / worst.sum() / (~worst).sum()


def read_columns(path: Path) -> dict[str, list[str]]:
    if not path.exists():
        raise SystemExit(f"{path} is missing; tools/fit/evidence.py says what it holds")
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as lines:
        return {column[0]: list(column[1:]) for column in zip(*csv.reader(lines), strict=True)}


def read_pools(folder: Path) -> list[Pool]:
    """The first is the pool that self-priming is fitted to."""
    pools = []
    for name, file, column, flanks in (
        ("Taq, fitted", "pcr_taq", "efficiency", SHORT_ADAPTERS),
        ("Taq, held out", "pcr_taq_and_q5", "taq", SHORT_ADAPTERS),
        ("Q5", "pcr_taq_and_q5", "q5", SHORT_ADAPTERS),
        ("KAPA HiFi", "pcr_hifi", "efficiency", FULL_ADAPTERS),
    ):
        table = read_columns(folder / f"{file}.csv.gz")
        pools.append(Pool(name, table["sequence"], np.array(table[column], float), flanks))
    return pools
