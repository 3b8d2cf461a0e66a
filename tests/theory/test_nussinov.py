import os
import subprocess
import sys

import numpy as np
import pytest
from oracle import random_words

from foldless import InputError, _core, theory

TABLES = {
    "GCGCCCCGC": """
        0 -2 -2 -4 -4 -4 -4 -6 -6
        0  0 -2 -2 -2 -2 -2 -4 -4
        *  0  0 -2 -2 -2 -2 -4 -4
        *  *  0  0  0  0  0 -2 -2
        *  *  *  0  0  0  0 -2 -2
        *  *  *  *  0  0  0 -2 -2
        *  *  *  *  *  0  0 -2 -2
        *  *  *  *  *  *  0  0 -2
        *  *  *  *  *  *  *  0  0""",
    "GAGGGTTTT": """
        0  0  0  0  0 -1 -1 -1 -1
        0  0  0  0  0 -1 -1 -1 -1
        *  0  0  0  0  0  0  0  0
        *  *  0  0  0  0  0  0  0
        *  *  *  0  0  0  0  0  0
        *  *  *  *  0  0  0  0  0
        *  *  *  *  *  0  0  0  0
        *  *  *  *  *  *  0  0  0
        *  *  *  *  *  *  *  0  0""",
}
MODELS = [
    ({"AT": -1, "GC": -2}, 0),
    ({"AT": -2, "CG": -3, "TG": -0.5}, 3),
    ({"AT": -1.2345, "GC": -99.9999, "AA": -0.1}, 1),  # too fine for 16 bits
    ({}, 0),
    ({"GC": -1}, 500),
]


def alpha(pairs, a, b):
    return pairs.get(a + b, pairs.get(b + a, 0))


def textbook(word, pairs, min_loop):
    """The recursion as the paper prints it."""
    n = len(word)
    table = np.zeros((n, n))
    for span in range(1, n):
        for i, j in zip(range(n), range(span, n), strict=False):
            closed = table[i + 1, j - 1] + (alpha(pairs, word[i], word[j]) if span > min_loop else 0)
            table[i, j] = min(closed, (table[i, i:j] + table[i + 1 : j + 1, j]).min())
    return table


@pytest.mark.parametrize("word", TABLES)
def test_the_papers_tables_cell_for_cell(word):
    printed = np.array(TABLES[word].replace("*", "nan").split(), float).reshape(9, 9)
    np.testing.assert_array_equal(theory.nussinov_table(word), printed)
    assert theory.nussinov_energy(word).tolist() == [printed[0, -1]]


@pytest.mark.parametrize(("pairs", "min_loop"), MODELS)
def test_energies_tables_and_structures_agree_with_the_textbook(pairs, min_loop):
    model = theory.NussinovModel(pairs, min_loop)
    words = [w for n, count in ((1, 3), (2, 9), (5, 33), (12, 35), (40, 3)) for w in random_words(count, n)]
    for word, energy in zip(words, theory.nussinov_energy(words, model), strict=True):
        table = textbook(word, pairs, min_loop)
        assert energy == pytest.approx(table[0, -1])
        np.testing.assert_allclose(np.nan_to_num(theory.nussinov_table(word, model)), table)
        opened, total = [], 0
        for j, (base, mark) in enumerate(zip(word, theory.nussinov_structure(word, model), strict=True)):
            if mark == "(":
                opened.append(j)
            elif mark == ")":
                i = opened.pop()
                assert j - i > min_loop and alpha(pairs, word[i], base) < 0
                total += alpha(pairs, word[i], base)
        assert not opened and total == pytest.approx(energy)


@pytest.mark.parametrize("path", _core.available_paths())
def test_every_vector_path_and_both_kernels(path):
    words = [*random_words(37, 19), *random_words(1, 201)]
    script = "import sys; from foldless import theory; print(*theory.nussinov_energy(sys.argv[1:]))"
    environment = {**os.environ, "FOLDLESS_SIMD": path}
    printed = subprocess.check_output([sys.executable, "-c", script, *words], env=environment)
    assert list(map(float, printed.split())) == [textbook(word, *MODELS[0])[0, -1] for word in words]


@pytest.mark.parametrize(("strength", "half"), [(0.0327, 100), (0.0328, 100), (100, 1000)])
def test_the_strongest_hairpins_do_not_overflow(strength, half):
    model = theory.NussinovModel({"GC": -strength, "AT": -0.0001})
    assert theory.nussinov_energy("G" * half + "C" * half, model)[0] == pytest.approx(-strength * half)


def test_threads_and_chunks_keep_the_order():
    words = random_words(400, 150)
    energies = theory.nussinov_energy(words, threads=2)
    assert energies[::20].tolist() == [theory.nussinov_table(word)[0, -1] for word in words[::20]]
    assert len(theory.nussinov_energy([])) == 0


@pytest.mark.parametrize(("pairs", "min_loop"), MODELS[:3])
def test_one_table_serves_all_rotations(pairs, min_loop):
    model = theory.NussinovModel(pairs, min_loop)
    for word in ["A", "GC", *random_words(4, 31)]:
        rotations = [word[k:] + word[:k] for k in range(len(word))]
        assert (
            theory.rotation_energies(word, model).tolist()
            == theory.nussinov_energy(rotations, model).tolist()
        )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: theory.NussinovModel({"AT": 1}), "from -100 to 0"),
        (lambda: theory.NussinovModel({"AT": "x"}), "must be a number"),
        (lambda: theory.NussinovModel({"ATG": -1}), "two bases"),
        (lambda: theory.NussinovModel({"AX": -1}), "not a base"),
        (lambda: theory.NussinovModel({"AT": -1, "TA": -2}), "two energies"),
        (lambda: theory.NussinovModel([-1, -2]), "a mapping"),
        (lambda: theory.NussinovModel(min_loop=-1), "minimum loop"),
        (lambda: theory.nussinov_table("A" * 2001), "limit is 2,000"),
        (lambda: theory.nussinov_energy(["ACGT", "ACNT"]), "sequence 2, position 3"),
        (lambda: theory.nussinov_energy("ACGT", {"AT": -1}), "must be a NussinovModel"),
        (lambda: theory.nussinov_structure("ACGT", 3), "must be a NussinovModel"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
