import itertools
import math
import os
import pickle
import random
import re
from collections import Counter

import numpy as np
import pytest
from oracle import revcomp

from foldless import InputError
from foldless.theory import endings
from foldless.theory.counting import WordSpace

CLASSES = {"R": "[AG]", "Y": "[CT]", "S": "[CG]", "W": "[AT]", "B": "[CGT]", "N": "."}
ROUNDS = int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 60))


def obeys(word, shift=(0, 0), gc=(0, 500), max_run=None, avoid=(), left="", right="", alphabet="ACGT"):
    partners = revcomp(word)[::-1]
    if set(word) - set(alphabet) or not gc[0] <= word.count("G") + word.count("C") <= gc[1]:
        return False
    if any(sum(map(str.__eq__, word, partners[i:])) > shift[1] for i in range(1, shift[0] + 1)):
        return False
    motifs = [*avoid, *(base * (max_run + 1) for base in "ACGT" if max_run)]
    for strand, start in (left + word + right, len(left)), (revcomp(left + word + right), len(right)):
        for motif in motifs:
            near = strand[max(0, start - len(motif) + 1) : start + len(word) + len(motif) - 1]
            if re.search("".join(CLASSES.get(letter, letter) for letter in motif), near):
                return False
    return True


def brute_force(length, **rules):
    return [word for word in map("".join, itertools.product("ACGT", repeat=length)) if obeys(word, **rules)]


def random_rules(rng, length):
    def text(letters, longest):
        return "".join(rng.choices(letters, k=rng.randint(1, longest)))

    low = rng.randint(0, length)
    choices = {
        "shift": rng.choice([(rng.randint(1, 7), 0), (rng.randint(1, 3), rng.randint(1, 2))]),
        "gc": (low, low + rng.randint(0, 3)),
        "max_run": rng.randint(1, 3),
        "alphabet": "".join(rng.sample("ACGT", rng.randint(1, 4))),
        "avoid": [text("ACGT", 2) + text("ACGTRYSWBN", 4) for _ in range(rng.randint(1, 3))],
        "left": text("AACGT", 6),
        "right": text("AACGT", 6),
    }
    return {name: value for name, value in choices.items() if rng.random() < 0.55}


def test_any_mix_of_rules_agrees_with_brute_force():
    rng = random.Random(1)
    for _ in range(ROUNDS):
        length = rng.randint(1, 6)
        rules = random_rules(rng, length)
        words, space = brute_force(length, **rules), WordSpace(length, **rules)
        assert space.size == len(words), (length, rules)
        for index in rng.sample(range(len(words)), min(len(words), 20)):
            assert space.unrank(index) == words[index]
            assert space.rank(words[index]) == index
        if words:
            assert set(space.sample_words(30 * len(words), seed=2)) == set(words)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"max_run": 2, "left": "AAAA", "right": "CCCC"}, ["G", "T"]),
        ({"max_run": 2, "left": "A", "right": "A"}, ["C", "G", "T"]),
        ({"avoid": ["GAATTC"], "left": "GAATTC", "right": "GAATTC"}, ["A", "C", "G", "T"]),
        ({"avoid": ["GGTCTC"], "left": "GAG", "right": "CC"}, ["C", "G", "T"]),
        ({"shift": 3, "left": "ACGT", "right": "ACGT"}, ["A", "C", "G", "T"]),
    ],
)
def test_only_runs_and_motifs_that_touch_the_word_count(rules, words):
    space = WordSpace(1, **rules)
    assert [space.unrank(index) for index in range(space.size)] == words


@pytest.mark.parametrize("gc", [(5, 4), (9, 9)])
def test_an_empty_gc_range_has_no_words(gc):
    space = WordSpace(8, gc=gc)
    assert space.size == 0
    for action in (lambda: space.sample(1), lambda: space.unrank(0)):
        with pytest.raises(InputError, match="no word of 8 bases"):
            action()


def test_the_longest_words_are_counted_exactly():
    assert WordSpace(500).size == 4**500
    assert WordSpace(500, gc=250).size == math.comb(500, 250) * 2**500
    assert len(set(WordSpace(500).sample_words(50))) == 50


def test_long_words_are_encoded_and_sampled():
    rules = {"shift": (16, 0), "gc": (250, 250), "max_run": 3}
    space = WordSpace(500, **rules)
    words = [space.unrank(index) for index in (0, space.size // 3, space.size // 3 + 1, space.size - 1)]
    assert words == sorted(set(words))
    assert space.rank(words[1]) == space.size // 3
    assert all(obeys(word, **rules) for word in [*words, *space.sample_words(10)])


@pytest.mark.parametrize("length", [1, 2, 9, 23])
def test_a_table_too_large_to_hold_gives_the_same_words(length, monkeypatch):
    rules = {"shift": 2, "gc": (length // 3, length // 2 + 1), "avoid": ["ACA"]}
    held = WordSpace(length, **rules)
    expected = {index: held.unrank(index) for index in range(0, held.size, held.size // 7 + 1)}
    monkeypatch.setattr(endings, "_EXACT_CELLS_HELD", 0)
    remade = WordSpace(length, **rules)
    assert {remade.rank(word): remade.unrank(index) for index, word in expected.items()} == expected


def test_samples_are_uniform():
    space = WordSpace(7, shift=2, gc=(2, 3), max_run=2, avoid=["ACA"], left="AA", right="GT")
    seen = Counter(space.sample_words(200 * space.size, seed=3))
    assert len(seen) == space.size
    chi_square = sum((count - 200) ** 2 / 200 for count in seen.values())
    assert abs(chi_square - space.size) < 4 * math.sqrt(2 * space.size)


def test_long_samples_have_the_exact_gc_distribution():
    counts = (WordSpace(200, gc=(60, 80)).sample(20_000, seed=4) >> 1).sum(axis=1)
    odds = np.array([math.comb(200, gc) for gc in range(60, 81)], float)
    assert np.bincount(counts.astype(int) - 60) / 20_000 == pytest.approx(odds / odds.sum(), abs=0.012)


def test_a_seed_fixes_the_words():
    space = WordSpace(200, shift=4, gc=(80, 120), max_run=3)
    many = space.sample(25_000, seed=5)
    assert len(np.unique(many, axis=0)) == len(many)
    assert np.array_equal(pickle.loads(pickle.dumps(space)).sample(10, seed=5), many[:10])
    assert not np.array_equal(space.sample(10, seed=6), many[:10])
    assert WordSpace(20, shift=3, gc=10).sample_words(2, seed=1) == [
        "TTTCCCAAAACCCCACCACA",
        "TCCCTCTTTTTTTTCCCCCC",
    ]


@pytest.mark.parametrize(
    ("length", "rules", "message"),
    [
        (0, {}, "from 1 to 500"),
        (501, {}, "from 1 to 500"),
        (2.5, {}, "whole number"),
        (9, {"shift": -1}, "shift must"),
        (9, {"gc": (0.4, 0.6)}, "gc must"),
        (9, {"gc": "4"}, "one whole number or two"),
        (9, {"max_run": 0}, "max_run must"),
        (9, {"alphabet": ""}, "at least one base"),
        (9, {"alphabet": "ACX"}, "position 3: 'X'"),
        (9, {"avoid": [""]}, "at least one base"),
        (9, {"avoid": 5}, "must be a string"),
        (9, {"left": "AN"}, "left, position 2"),
        (99, {"avoid": ["A" + "N" * 30 + "C"]}, "30,000 states"),
        (500, {"shift": (5, 1), "gc": (200, 300)}, "partial counts"),
    ],
)
def test_bad_or_oversized_rules_are_refused(length, rules, message):
    with pytest.raises(InputError, match=message):
        WordSpace(length, **rules)


def test_strangers_have_no_rank():
    space = WordSpace(4, shift=1, gc=2)
    for word, message in ("ATCC", "first 2 bases"), ("CCCA", "first 3 bases"), ("AC", "has 2 bases"):
        with pytest.raises(InputError, match=message):
            space.rank(word)
    for index in (-1, space.size, 1.0, 10**5000):
        with pytest.raises(InputError, match="the index must"):
            space.unrank(index)
