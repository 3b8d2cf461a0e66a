import math
import random
from itertools import product

import numpy as np
from Bio.Data.IUPACData import ambiguous_dna_values

from foldless.sequences import degenerate
from foldless.sequences.degenerate import expand, expansion_counts
from foldless.sequences.texts import Texts


def test_expansions_agree_with_a_plain_product():
    rng = random.Random(1)
    sequences = ["".join(rng.choices("ACGT" * 3 + "RYSWKMBDHVN", k=rng.randint(1, 12))) for _ in range(300)]
    expected = []
    for sequence in sequences:
        options = [ambiguous_dna_values[letter] for letter in sequence]
        expected.append(sorted(map("".join, product(*options))) if math.prod(map(len, options)) <= 72 else [])
    expansion = expand(Texts.of(sequences), 72)
    found = [[] for _ in sequences]
    for owner, word in zip(expansion.owners, expansion.words, strict=True):
        found[owner].append(word)
    assert list(map(sorted, found)) == expected
    assert expansion_counts(Texts.of(sequences), 72).tolist() == list(map(len, expected))
    gc = np.array([word.count("G") + word.count("C") for word in expansion.words])
    assert gc[expansion.lowest(gc)].tolist() == [
        min(word.count("G") + word.count("C") for word in words) for words in expected if words
    ]


def test_limits(monkeypatch):
    assert expand(Texts.of(["N" * 6, "N" * 6 + "R", "N" * 2000])).counts.tolist() == [4096, 0, 0]
    monkeypatch.setattr(degenerate, "MAX_ADDED_BASES", 20)
    assert expand(Texts.of(["ANNA", "ACGT", "ANAA", "ARAA"])).counts.tolist() == [0, 1, 4, 2]


def test_ns_are_held_only_past_the_limit():
    sequences = Texts.of(["ANA", "ANNRC", "NNN", "ACGT", "NBBB", "BBB"])
    expansion = expand(sequences, 8, keep_ns=True)
    assert list(expansion.words) == ["AAA", "ACA", "AGA", "ATA", "ANNAC", "ANNGC", "NNN", "ACGT"]
    assert expansion.kept_ns.tolist() == [False, True, True, False, False, False]
    assert (
        expansion.counts.tolist()
        == expansion_counts(sequences, 8, keep_ns=True).tolist()
        == [4, 2, 1, 1, 0, 0]
    )
