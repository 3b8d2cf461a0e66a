"""The duplex kernels against ViennaRNA's duplexfold, and the bound against the exact kernel."""

import json
import os
import subprocess
import sys
from functools import cache
from itertools import product

import numpy as np
import pytest
import RNA
from oracle import dna_model, random_words, revcomp

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.words import Words
from foldless.thermo.conditions import MODELS, Conditions
from foldless.thermo.duplex import (
    best_duplex,
    cross_energies,
    duplex_energy,
    duplex_matrix,
    structure_energy,
)

BUFFERS = [(37, 1.021), (0, 0.01), (12.5, 2), (60, 0.05), (100, 0.3)]
LEFT, RIGHT = "GCGGCCGTGCCG", "CCGCGGAGGCGC"


def duplexfold(pairs, temperature=37, salt=1.021):
    dna_model()
    RNA.cvar.temperature, RNA.cvar.salt = temperature, salt
    try:
        return [min(0, round(RNA.duplexfold(*pair).energy, 2)) for pair in pairs]
    finally:
        RNA.cvar.temperature, RNA.cvar.salt = 37, 1.021


def looped():
    """Two strong helices around loops of every shape, on both sides of the largest that is allowed."""
    return (
        [LEFT + "A" * size + RIGHT for size in (0, 1, 2, 3, 5, 15, 28, 29, 30, 31)],
        [revcomp(RIGHT) + "A" * size + revcomp(LEFT) for size in (0, 1, 2, 3, 7, 15, 16, 28, 29, 30, 31)],
    )


@cache
def cases():
    first = random_words(3, 20) + [random_words(1, n, n)[0] for n in (1, 2, 3, 5, 6)]
    second = random_words(35, 14, 1) + [random_words(1, n, n + 1)[0] for n in (1, 2, 3, 4, 5, 8, 9, 33)]
    asked = [(buffer, first, second) for buffer in BUFFERS]
    asked += [
        (BUFFERS[0], *looped()),
        (BUFFERS[3], random_words(1, 85), [*random_words(1, 67, 1), *random_words(1, 90, 2), "GCGC"]),
    ]
    asked += [(BUFFERS[3], second, first[:1])]  # a tall matrix is turned round
    return asked, [duplexfold([(a, b) for a in one for b in two], *buffer) for buffer, one, two in asked]


@pytest.mark.parametrize("path", _core.available_paths())
def test_every_path_equals_duplexfold_with_and_without_the_bound(path):
    source = """
import json, sys
from foldless.thermo.duplex import *
found = []
for buffer, first, second in json.load(sys.stdin):
    conditions = Conditions(*buffer)
    exact = duplex_matrix(first, second, conditions, 1)
    bounded = cross_energies(Words.of(first), Words.of(second), conditions, -300) / 100
    assert ((bounded == exact) | ((bounded == 0) & (exact >= -3))).all()
    pairs = [a for a in first for _ in second], second * len(first)
    assert (duplex_energy(*pairs, conditions, 1) == exact.ravel()).all()
    found.append(exact.ravel().tolist())
print(json.dumps(found))
"""
    asked, expected = cases()
    done = subprocess.run(
        [sys.executable, "-c", source],
        input=json.dumps(asked),
        capture_output=True,
        text=True,
        env={**os.environ, "FOLDLESS_SIMD": path},
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == expected


def test_energies_past_sixteen_bits():
    strands = ["GC" * n for n in (20, 22, 41, 56)]
    pairs = [(strand, revcomp(strand)) for strand in strands]
    expected = duplexfold(pairs, 0)
    assert max(expected) > -240 and min(expected) < -330
    assert duplex_energy(*zip(*pairs, strict=True), Conditions(0)).tolist() == expected
    assert duplex_matrix(strands[3:], strands[3:], Conditions(0))[0, 0] == expected[3]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("buffer", [*BUFFERS[:2], BUFFERS[4]])
def test_the_bound_misses_nothing_at_any_limit(model, buffer):
    conditions, rng = Conditions(*buffer, model=model), np.random.default_rng(0)
    first = random_words(6, 24) + random_words(6, 24, 1, "GCGT") + looped()[0][:6]
    second = random_words(100, 24, 2) + random_words(100, 24, 3, "GCGT") + looped()[1][:6] * 40
    for word in first[:12] * 12:  # near complements, with every kind of small loop
        start, cut = rng.integers(2, 18), rng.integers(4)
        middle = random_words(1, rng.integers(4), int(start))[0]
        second.append((revcomp(word[:start] + middle + word[start + cut :]) + "ACG")[:24])
    words = Words.of(first), Words.of(second)
    exact = cross_energies(*words, conditions)
    skipped = 0
    for limit in {int(e) + 1 for e in np.percentile(exact, [0, 1, 5, 20, 60], method="lower")} | {
        0,
        -(10**7),
    }:
        bounded = cross_energies(*words, conditions, limit)
        assert ((bounded == exact) | ((bounded == 0) & (exact >= limit))).all()
        skipped += (bounded != exact).sum()
    assert skipped


@pytest.mark.parametrize("model", MODELS)
def test_the_traced_pairs_have_the_energy(model):
    conditions = Conditions(20, 0.2, model=model)
    first, second = random_words(40, 25), random_words(40, 18, 1)
    for a, b, energy in zip(first, second, duplex_energy(first, second, conditions), strict=True):
        duplex = best_duplex(a, b, conditions)
        assert duplex.energy == energy == structure_energy(a, b, list(duplex.pairs), conditions) / 100


@pytest.mark.parametrize("buffer", BUFFERS)
@pytest.mark.parametrize("longest", [6, 12, 30])
def test_pairs_and_matrices_of_mixed_lengths_equal_the_scalar_kernel(buffer, longest):
    """Under arraymelt, whose many medium loops reach the close bound."""
    conditions, rng = Conditions(*buffer, model="arraymelt"), np.random.default_rng(longest)
    first, second = (
        [word[: rng.integers(1, longest + 1)] for word in random_words(40, longest, seed, "GCGCAT")]
        for seed in (1, 2)
    )
    pairs = list(product(first, second))
    expected = [best_duplex(*pair, conditions).energy for pair in pairs]
    assert duplex_energy(*zip(*pairs, strict=True), conditions).tolist() == expected
    assert duplex_matrix(first, second, conditions).ravel().tolist() == expected


def test_either_order_is_below_both_orders():
    warm, words = Conditions(65), Words.of(random_words(150, 20, alphabet="GCGTA"))
    plain = cross_energies(words, words, warm)
    assert (plain != plain.T).any()
    assert (cross_energies(words, words, warm, either_order=True) <= np.minimum(plain, plain.T)).all()


def test_a_duplex_is_drawn_in_columns():
    assert best_duplex("AAGCGCGTGCCGC", "GCGGCGCGAACGC", Conditions()).lines() == (
        "5'-AAGCG--CGTGCCGC-3'",
        "     |||  ||:|||||",
        "  3'-CGCAAGCGCGGCG-5'",
    )


def test_empty_and_bad_input():
    assert duplex_matrix([], ["ACGT"]).shape == (0, 1) and duplex_energy([], []).shape == (0,)
    assert duplex_energy("AAAA", "aaaa").tolist() == [0]
    with pytest.raises(InputError, match="two lists of one length"):
        duplex_energy(["ACGT"], ["ACGT"] * 2)
    with pytest.raises(InputError, match="degenerate"):
        duplex_matrix(["ACGN"], ["ACGT"])
    with pytest.raises(InputError, match="fewer rows"):
        duplex_matrix(["A"] * 40_000, ["A"] * 40_000)
