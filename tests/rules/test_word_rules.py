import re

import pytest
from Bio.SeqUtils import MeltingTemp
from oracle import random_words, revcomp, vienna_fold_energy

from foldless import Conditions, InputError, Spec
from foldless.rules.screen import Screen
from foldless.sequences.words import Words
from foldless.thermo.melting import melting_temperatures

FLANKS = [("", ""), ("GAATTCAAAAGGG", "CCCCTGAATTC"), ("GGGAGGGTGGGAGGGTT", "")]


def matrix(words):
    return next(Words.of(words).by_length())[1]


def assert_same_verdicts(words, passes, **rules):
    rows, rejected = Screen(Spec(**{"min_energy": None, **rules}))(matrix(words))
    expected = [row for row, word in enumerate(words) if passes(word)]
    assert rows.tolist() == expected
    assert 0 < rejected.total() == len(words) - len(expected) < len(words)


def touching(pattern, left, word, right):
    strand, whole = left + word + right, re.compile(pattern)
    spans = ((a, b) for a in range(len(left + word)) for b in range(max(a, len(left)) + 1, len(strand) + 1))
    return any(whole.fullmatch(strand, a, b) for a, b in spans)


def test_composition_rules():
    words = random_words(400, 10)
    assert_same_verdicts(words, lambda w: 4 <= len(re.findall("[GC]", w)) <= 6, gc=(40, 60))
    assert_same_verdicts(words, lambda w: len(re.findall("[GC]", w)) == 3, gc_count=3)
    assert_same_verdicts(words, lambda w: "G" not in w, alphabet="tca")
    shifted = lambda w, i: sum(a == revcomp(b) for a, b in zip(w, w[i:], strict=False))  # noqa: E731
    assert_same_verdicts(words, lambda w: all(shifted(w, i) <= 1 for i in (1, 2, 3)), shift=(3, 1))


@pytest.mark.parametrize(("left", "right"), FLANKS)
def test_patterns_count_where_they_touch_the_word(left, right):
    words, flanks = random_words(150, 8), {"left": left, "right": right}
    assert_same_verdicts(words, lambda w: not touching(r"(.)\1\1", left, w, right), max_run=2, **flanks)
    motifs = "GAATTC|[AG]G.C|G.C[CT]"
    assert_same_verdicts(
        words, lambda w: not touching(motifs, left, w, right), avoid=["GAATTC", "RGNC"], **flanks
    )
    rich = random_words(80, 22, 1, "GGGGGAT") + random_words(40, 22, 2, "CCCCCAT")
    quadruplex = "G{3,}(.{1,7}G{3,}){3}|C{3,}(.{1,7}C{3,}){3}"
    assert_same_verdicts(
        rich, lambda w: not touching(quadruplex, left, w, right), no_quadruplex=True, **flanks
    )


@pytest.mark.parametrize(("left", "right"), FLANKS)
def test_stems(left, right):
    def passes(word):
        strand, inside = left + word + right, set(range(len(left), len(left + word)))
        return not any(
            strand[a : a + 4] == revcomp(strand[b : b + 4]) and inside & {*range(a, a + 4), *range(b, b + 4)}
            for a in range(len(strand))
            for b in range(a + 7, len(strand) - 3)
        )

    assert_same_verdicts(random_words(200, 18), passes, max_stem=3, left=left, right=right)


def test_both_strands_fold_in_their_own_flanks():
    def passes(word):
        return (
            min(
                vienna_fold_energy([word], "ACCA", "TTG") + vienna_fold_energy([revcomp(word)], "CAA", "TGGT")
            )
            >= -0.5
        )

    assert_same_verdicts(
        random_words(40, 16), passes, min_energy=-0.5, both_strands=True, left="ACCA", right="TTG"
    )


@pytest.mark.parametrize("salt", [0.05, 1.021])
def test_melting_temperature_equals_biopython(salt):
    for words in (random_words(50, 8), random_words(50, 60), ["ACGTTGCAACGT", "ACGTTGCAACGA"]):
        expected = [MeltingTemp.Tm_NN(w, Na=1000 * salt, selfcomp=w == revcomp(w)) for w in words]
        assert melting_temperatures(matrix(words), Conditions(salt=salt)) == pytest.approx(expected, abs=1e-6)
    passes = lambda w: 50 <= MeltingTemp.Tm_NN(w, Na=1000 * salt) <= 64  # noqa: E731
    assert_same_verdicts(random_words(200, 19), passes, tm=(50, 64), conditions=Conditions(salt=salt))


@pytest.mark.parametrize(
    ("rules", "word", "reason"),
    [
        ({"max_run": 3, "left": "CAA"}, "AACG", "run of 4 A at the left flank + 1-2"),
        ({"avoid": "GGTCTC"}, "TTGAGACC", "motif GAGACC at 3-8"),
        ({"max_stem": 2}, "AGCGAAAACGCA", "stem of 3 pairs at 2-4 and 9-11"),
        ({"shift": 2}, "AATT", "μ1 = 1"),
        ({"min_nussinov": -5}, "GCGCCCCGC", "Nussinov energy -6"),
        ({"min_energy": -1}, "GCGCGCAAAAGCGCGC", "folds to -8.60 kcal/mol"),
    ],
)
def test_a_verdict_has_a_place_and_a_reason(rules, word, reason):
    (rule,) = Spec(**{"min_energy": None, **rules}).rules
    assert not rule.passes(matrix([word]))[0]
    assert rule.explain(matrix([word])) == reason


@pytest.mark.parametrize(
    "rules",
    [
        {"gc": (0.4, 0.6)},
        {"gc": (60, 40)},
        {"gc": 50},
        {"gc": (40, 60), "gc_count": 3},
        {"min_energy": 1},
        {"distance": 0},
        {"distance": 2.5},
        {"indels": True},
        {"corrects": 1, "distance": 3},
        {"left": "ACN"},
        {"avoid": ["GA-T"]},
        {"alphabet": ""},
        {"metric": "edit"},
        {"min_energy": float("nan")},
        {"colour": 1},
    ],
)
def test_senseless_rules_are_refused(rules):
    with pytest.raises(InputError):
        Spec().updated(rules)
