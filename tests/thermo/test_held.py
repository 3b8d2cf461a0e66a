"""Bases that are held unpaired, in duplexes and in folds."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
import RNA
from oracle import dna_model

from foldless import _core
from foldless.sequences.words import Words
from foldless.thermo.conditions import STANDARD
from foldless.thermo.duplex import best_duplex, cross_energies, structure_energy
from foldless.thermo.energies import fold_energies, holding


def labelled(rng, lengths, kinds):
    words = Words.of(["".join(rng.choice(list("ACGGCT"), length)) for length in lengths])
    labels = rng.integers(-1, kinds, len(words.data)).astype(np.int32)
    return words, labels, np.split(labels, words.offsets[1:-1])


def by_brute_force(first, second, own, other):
    free = [
        [place for place, label in enumerate(labels) if label >= 0 and label ^ 1 not in facing]
        for labels, facing in ((own, other), (other, own))
    ]
    best = 0
    for size in range(1, 7):
        for left, right in itertools.product(*(itertools.combinations(places, size) for places in free)):
            pairs = list(zip(left, right[::-1], strict=True))
            if all(first[i] + second[j] in ("AT", "TA", "CG", "GC", "GT", "TG") for i, j in pairs):
                best = min(best, structure_energy(first, second, pairs, STANDARD))
    return best


def test_short_duplexes_equal_the_best_of_all_that_avoid_the_held_bases():
    words, labels, rows = labelled(np.random.default_rng(1), [6] * 14, 60)
    found = cross_energies(words, words, STANDARD, labels=(labels, labels))
    assert (found != cross_energies(words, words, STANDARD)).any()
    for i, j in np.ndindex(found.shape):
        assert found[i, j] == by_brute_force(words[i], words[j], rows[i], rows[j])


@pytest.mark.parametrize(("longest", "below"), [(30, None), (30, -600), (100, None)])
def test_the_vector_kernels_agree_with_the_plain_one(longest, below):
    rng = np.random.default_rng(2)
    (first, own, firsts), (second, other, seconds) = (
        labelled(rng, rng.integers(1, longest, count), 20 * longest) for count in (3, 70)
    )
    found = cross_energies(first, second, STANDARD, below, labels=(own, other))
    for i, j in np.ndindex(found.shape):
        exact = round(100 * best_duplex(first[i], second[j], STANDARD, (firsts[i], seconds[j])).energy)
        assert found[i, j] == exact or (found[i, j] == 0 and exact >= below)


def test_folds_equal_vienna_with_hard_constraints():
    rng = np.random.default_rng(3)
    matrix, held = rng.integers(4, size=(40, 45)).astype(np.uint8), rng.random((40, 45)) < 0.2
    expected = []
    for word, flags in zip(Words.from_matrix(matrix), held, strict=True):
        compound = RNA.fold_compound(word, dna_model())
        compound.hc_add_from_db("".join("x" if flag else "." for flag in flags))
        expected.append(round(100 * compound.mfe()[1]))
    assert fold_energies(holding(matrix, held), STANDARD).tolist() == expected


@pytest.mark.parametrize("path", [path for path in _core.available_paths() if path != _core.simd_path()])
def test_every_vector_path(path, monkeypatch):
    monkeypatch.setenv("FOLDLESS_SIMD", path)
    command = [sys.executable, "-m", "pytest", "-q", __file__, "-k", "vector_kernels or folds"]
    assert subprocess.run(command, capture_output=True).returncode == 0
