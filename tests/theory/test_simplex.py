import itertools

import numpy as np
import pytest
from oracle import hamming, revcomp, vienna_mfe

from foldless import InputError, theory
from foldless.theory import SimplexCode


@pytest.mark.parametrize(("m", "generator"), [(2, None), (3, None), (3, "0010111"), (4, None), (5, None)])
def test_the_parameters_agree_with_brute_force(m, generator):
    code = SimplexCode(m, generator)
    words = list(code)
    rotations = [code.generator[k:] + code.generator[:k] for k in range(code.length)]
    assert sorted(words) == sorted(
        theory.from_parts(*parts) for parts in itertools.product(rotations, repeat=2)
    )
    letters = np.array([list(word.encode()) for word in words], np.uint8)
    distances = ((letters[row + 1 :] != letters[row]).sum(axis=1).min() for row in range(len(words) - 1))
    assert code.size == len(set(words))
    assert code.min_distance == min(distances)
    assert {code.gc_content} == {word.count("G") + word.count("C") for word in words}
    assert code.max_mu == max(max(theory.shift_profile(word)) for word in words)
    assert code[:] == words and code[-1] == words[-1]


@pytest.mark.parametrize("m", range(2, 13))
def test_every_dimension_meets_the_theorem(m):
    code = SimplexCode(m)
    assert len(code) == (2**m - 1) ** 2
    assert (code.min_distance, code.gc_content, code.max_mu) == (2 ** (m - 1), 2 ** (m - 1), 2 ** (m - 2))
    first, second = itertools.islice(code.blocks(), 2)
    assert second[2] == code[code.length + 2] and second[2] in code
    assert hamming(first[0], second[0]) == code.min_distance


def test_the_papers_example():
    code = SimplexCode(3)
    assert code.generator == "1110100"
    listed = {
        "TGGCTCA": 1,
        "TCCGTGA": 1,
        "TAGCCTG": 2,
        "CATGGCT": 2,
        "GATCCGT": 2,
        "GGGAGAA": 0,
        "GGAGAAG": 0,
    }
    assert all(word in code and theory.mu(word, 1) == mu for word, mu in listed.items())
    assert theory.shift_profile("GGGAGAA") == theory.shift_profile("GGAGAAG") == [0] * 6
    assert vienna_mfe(code) == [0] * 49


def test_the_slips_in_the_papers_example():
    code = SimplexCode(3)
    assert "CACGGTC" not in code
    assert [word for word in code if hamming(word, "CACGGTC") == 1] == ["TACGGTC"]
    assert min(hamming(a, revcomp(b)) for a in code for b in code) == 2
    assert np.count_nonzero(code.nussinov_energies()) == 42
    assert code.nussinov_energies().min() == -5


@pytest.mark.parametrize("min_loop", [0, 3])
def test_shared_tables_give_each_words_energy(min_loop):
    code, model = SimplexCode(5), theory.NussinovModel(min_loop=min_loop)
    assert code.nussinov_energies(model).tolist() == theory.nussinov_energy(code, model).tolist()


def test_only_words_of_the_two_simplex_codes_of_length_7_are_generators():
    accepted = set()
    for generator in map("".join, itertools.product("01", repeat=7)):
        try:
            accepted.add(SimplexCode(3, generator).generator)
        except InputError as error:
            assert "cyclic simplex code" in str(error)
    assert accepted == {word[k:] + word[:k] for word in ("1110100", "0010111") for k in range(7)}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SimplexCode(1), "from 2 to 12"),
        (lambda: SimplexCode(13), "from 2 to 12"),
        (lambda: SimplexCode(3, "110"), "has 7 digits"),
        (lambda: SimplexCode(3, "111_100"), "0 and 1"),
        (lambda: SimplexCode(11).nussinov_energies(), "limit for folding"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
