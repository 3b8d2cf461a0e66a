import itertools
import re
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import RNA
from oracle import dna_model, random_words, revcomp, vienna_fold_energy, vienna_mfe
from rapidfuzz import process
from rapidfuzz.distance import Hamming, Levenshtein

import foldless
from foldless import InputError
from foldless.search import design as designing
from foldless.search.algebraic.proof import Unsound
from foldless.search.plan import BUDGETS, CandidateCounts, ChosenWords
from foldless.sequences.words import Words

LEFT, RIGHT = "CAAGCAGAAGACGGCATACGAGAT", "GTGACTGGAGTTCAGACGTGTGCTCTTCCGATCT"


@pytest.fixture(autouse=True)
def small_budgets(monkeypatch):
    monkeypatch.setitem(BUDGETS, "quick", 3 * 10**8)
    monkeypatch.setitem(BUDGETS, "normal", 10**9)


def least(words, others=None, scorer=Hamming.distance):
    distances = process.cdist(list(words), list(others or words), scorer=scorer, dtype=np.uint8)
    if others is None:
        np.fill_diagonal(distances, 255)
    return distances.min()


def falling_short(*arguments, **options):
    with pytest.warns(UserWarning):
        result = foldless.design(*arguments, **options)
    assert not result.ok
    return result


@pytest.mark.parametrize(
    ("length", "distance", "count"), [(4, 2, 10), (20, 5, 1000), (60, 20, 100), (200, 50, 6)]
)
def test_the_defaults_hold(length, distance, count):
    words = foldless.design(length, count, distance=distance)
    assert words.ok and len(words) == count and {len(word) for word in words} == {length}
    assert least(words) >= distance
    assert set(vienna_mfe(words)) == {0}
    assert all(
        0.4 <= len(re.findall("[GC]", w)) / length <= 0.6 and not re.search(r"(.)\1{3}", w) for w in words
    )


def test_words_add_no_structure_to_their_flanks():
    words = foldless.design(10, 96, distance=3, left=LEFT, right=RIGHT)
    assert len(words) == 96 and least(words) >= 3
    assert set(vienna_fold_energy(words, LEFT, RIGHT)) == {0}


@pytest.mark.parametrize(
    ("length", "count", "rules"),
    [(30, 300, {"distance": 9}), (7, "max", {"distance": 3}), (18, 25_000, {"distance": 4, "rc": True})],
)
def test_a_seed_fixes_the_set_whatever_the_threads(length, count, rules):
    one, three, other = (
        list(foldless.design(length, count, seed=seed, threads=threads, effort="quick", **rules))
        for seed, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert one == three != other


@pytest.mark.parametrize(
    ("length", "distance", "count"), [(8, 3, "max"), (9, 4, "max"), (14, 8, "max"), (30, 12, 200)]
)
def test_reverse_complements_are_kept_apart(length, distance, count):
    words = foldless.design(length, count, distance=distance, rc=True, effort="quick")
    assert len(words) > 30
    assert min(least(words), least(words, list(map(revcomp, words)))) >= distance


def test_a_sample_of_a_code_looks_random_and_is_far_apart():
    words = list(foldless.design(20, 60_000, distance=5, rc=True))
    assert len(set(words) | set(map(revcomp, words))) == 120_000
    assert least(words[::200], words[1::2] + list(map(revcomp, words[::7]))) >= 5
    for column in zip(*words[:2000], strict=True):
        assert all(0.17 < column.count(base) / 2000 < 0.33 for base in "ACGT")


@pytest.mark.parametrize(("distance", "size"), [(4, 29_568), (6, 1848)])
def test_constant_gc_sets_match_the_best_known(distance, size):
    assert len(foldless.design(12, size, distance=distance, gc_count=6, max_run=12, min_energy=None)) == size


def test_local_search_beats_the_peer():
    words = foldless.design(8, distance=3, metric="levenshtein", max_run=2)
    assert len(words) > 580 and least(words, scorer=Levenshtein.distance) >= 3


@pytest.mark.parametrize("rc", [False, True])
def test_one_edit_of_any_kind_is_corrected(rc):
    words = list(foldless.design(7, corrects=1, indels=True, rc=rc, effort="quick"))
    assert len(words) > 20
    owners = {}
    for word in words + list(map(revcomp, words)) * rc:
        for tail, at, new, cut in itertools.product("ACGT", range(8), ("", *"ACGT"), (0, 1)):
            read = ((word + tail)[:at] + new + (word + tail)[at + cut :])[:7]
            assert owners.setdefault(read, word) == word


def test_without_a_distance_the_largest_is_taken():
    words = foldless.design(8, 96)
    assert least(words) == words.spec.distance == 4


def test_tight_rules_draw_from_the_counter():
    words = foldless.design(50, 50, distance=10, shift=4, gc_count=15, min_energy=None)
    assert words.ok and "exact sampling" in str(words)
    assert not any(
        a == revcomp(b) for w in words for i in range(1, 5) for a, b in zip(w, w[i:], strict=False)
    )


def test_long_words_can_be_free_on_both_strands():
    words = foldless.design(80, 10, distance=10, both_strands=True)
    assert len(words) == 10 and set(vienna_mfe([*words, *map(revcomp, words)])) == {0}


def test_no_long_stretch_is_shared():
    words = foldless.design(20, 60, max_shared=5, distance=4)
    stretches = [{w[i : i + 6] for i in range(15)} for w in words]
    counts = Counter(stretch for each in stretches for stretch in each)
    assert len(words) == 60 and max(counts.values()) == 1 and not set(counts) & set(map(revcomp, counts))


def test_dimers_are_weak():
    words = foldless.design(14, 8, distance=4, min_dimer_energy=-5)
    dna_model()
    pairs = [(a, b) for a, b in itertools.combinations_with_replacement(words, 2)]
    pairs += [(a, revcomp(b)) for a, b in itertools.permutations(words, 2)]
    assert len(words) == 8 and min(round(RNA.duplexfold(*pair).energy, 2) for pair in pairs) >= -5


@pytest.mark.parametrize("count", [2, 4, 24, 96])
def test_balance(count):
    words = foldless.design(10, count, distance=4, balance=True)
    assert len(words) == count
    for column in zip(*words, strict=True):
        assert all(abs(column.count(base) - count / 4) < max(1, count / 20) + 1 for base in "ACGT")
        assert len(set(column) - {"G"}) >= 2


@pytest.mark.parametrize(("length", "count"), [(8, 300), (20, 50)])
def test_extend_keeps_even_bad_words_and_stays_clear_of_them(length, count):
    kept = ["A" * length, "A" * (length - 1) + "C", *random_words(5, length)]
    with pytest.warns(UserWarning, match="kept sequences break"):
        words = foldless.design(count=count, distance=3, extend=kept)
    assert words.ok and words[:7] == kept and len(set(words.names)) == count
    assert min(least(words[7:]), least(words[7:], kept)) >= 3


def test_the_largest_subset_of_candidates_beats_taking_them_in_order():
    hub, spokes = "ACACACACAC", ["TGACACACAC", "ACTGACACAC", "ACACTGACAC"]
    chosen = foldless.design(distance=3, candidates=[hub, *spokes, spokes[0], "AAAAAAAAAA"])
    assert sorted(chosen) == sorted(spokes)
    assert sorted(chosen.names) == ["w2", "w3", "w4"]


def test_an_impossible_count_is_told_from_one_not_found():
    impossible = falling_short(6, 5000, distance=3)
    assert impossible.shortfall.startswith("impossible: --distance 3") and len(impossible) > 20
    assert falling_short(6, 150, distance=3).shortfall.startswith("not found")
    assert "--alphabet" in falling_short(10, 5, alphabet="AT").shortfall


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"left": "GGG"}, "G at position 1, but under --max-run 3 --left GGG"),
        ({"right": "ATTC", "avoid": ["GAAT", "CATTC"], "max_run": 8}, "C at position 8"),
        ({"gc": (10, 30)}, "% GC"),
        ({"alphabet": "AC", "instrument": "miseq"}, "signal in both channels"),
        ({"pool_size": 2}, "pool more"),
    ],
)
def test_rules_that_contradict_balance_are_named(rules, reason):
    words = falling_short(8, 24, corrects=1, balance=True, **rules)
    assert words.shortfall.startswith("impossible: --balance") and reason in words.shortfall


def test_a_hopeless_distance_is_given_up_without_a_scan(monkeypatch):
    monkeypatch.undo()
    stages = set()
    words = foldless.design(12, 96, progress=lambda stage, *_: stages.add(stage))
    assert least(words) == 7 and stages == {"drawing"}


def test_open_words_come_from_a_lean_source():
    words = foldless.design(20, 2000, distance=5, min_unfolded=0.9)
    assert words.ok and least(words) >= 5 and "unpaired at least 90 %" in str(words)
    model = dna_model()
    model.pf_smooth = 0
    for word in words[::100]:
        fold = RNA.fold_compound(word, model)
        fold.pf()
        assert fold.pr_structure("." * 20) > 0.899


def test_words_are_absent_from_a_background(tmp_path):
    [genome] = random_words(1, 30_000)
    (path := tmp_path / "genome.fa").write_text(f">chromosome\n{genome}\n")
    words = foldless.design(16, 30, distance=4, background=path, max_background=8)
    stretches = [word[start : start + 9] for word in words for start in range(8)]
    assert words.ok and not any(s in genome or revcomp(s) in genome for s in stretches)
    with pytest.raises(InputError, match="almost no sequences"):
        foldless.design(16, 30, background=path, max_background=4)


def test_a_known_fault_of_the_model_is_pointed_out():
    with pytest.warns(UserWarning, match="heat makes some sequences fold"):
        foldless.design(20, 2, distance=3, temperature=80)
    with warnings.catch_warnings(action="error"):
        assert "arraymelt" in str(foldless.design(20, 2, distance=3, temperature=80, model="arraymelt"))


def test_the_advice_on_the_fold_rule_works():
    rules = {"distance": 3, "left": "GGCATACGAGAT", "right": "GTGACTGGAG"}
    advice = re.search(r"fold rule binds: --min-energy (\S+)", falling_short(7, 200, **rules).shortfall)
    assert foldless.design(7, 200, min_energy=float(advice[1]), **rules).ok


@pytest.mark.parametrize("words", [["ACACACAC", "ACACACAG"], ["ACACACAC", "AAAACCCC"]])
def test_a_faulty_search_is_caught(monkeypatch, words):
    faulty = ChosenWords(next(Words.of(words).by_length())[1], "", CandidateCounts())
    monkeypatch.setattr(designing, "find", lambda plan: faulty)
    with pytest.raises(Unsound):
        foldless.design(8, 2, distance=3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 3, "count": 1}, "4 to 200"),
        ({"length": 10, "count": 0}, "`count`"),
        ({"length": 10}, "needs `distance`"),
        ({"length": 10, "count": 5, "distance": 11}, "impossible"),
        ({"length": 10, "count": 5, "effort": "all"}, "`effort`"),
        ({"length": 100, "count": 10**9, "distance": 5}, "holds up to"),
        ({"length": 30, "distance": 5}, "memory"),
        ({"length": 20, "count": 10**5, "min_dimer_energy": -5}, "`max_shared`"),
        ({"count": 5, "extend": ["ACGT", "ACGTA"]}, "one length"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(InputError, match=message):
        foldless.design(**arguments)


def test_a_result_prints_and_makes_a_table():
    with warnings.catch_warnings(action="error"):
        words = foldless.design(10, 5, corrects=1)
    assert "5 sequences of 10 nt" in str(words)
    assert pd.DataFrame(words.table())["sequence"].tolist() == list(words)
    assert foldless.check(words, words.spec).ok
