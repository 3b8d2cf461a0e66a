import csv
import math
import random
from itertools import product

import numpy as np
import pytest
from judge import judging
from oracle import random_words, revcomp

import foldless
from foldless.rules.primer_dimers import extension_scores, primer_dimers
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.thermo.duplex import duplex_energy

QUIET = "AACAACAACAACAA"
# The primers that Itokawa et al. (2020) replaced in ARTIC's first panel to cure its dimers.
REPLACED = {f"{n}_LEFT" for n in (21, 36, 66, 89)} | {f"{n}_RIGHT" for n in (1, 9, 13, 15, 32, 38, 76, 89)}


def dimers(words, most=100, groups=None, **options):
    library = Library(Texts.of(words), Texts.of(words), groups and Texts.of(groups))
    return primer_dimers(judging(library, options=options), most)


def by_definition(first, second):
    best = 0
    for i, j in product(range(max(0, len(first) - 3), len(first)), range(1, len(second))):
        if first[i] == revcomp(second[j]):
            for size in range(1, min(i + 1, len(second) - j) + 1):
                stretch = zip(first[i - size + 1 : i + 1], revcomp(second[j : j + size]), strict=True)
                pairs = sum(-24 if a != b else 12 if a in "GC" else 8 for a, b in stretch)
                overhangs = len(first) - i, len(second) - j - size + 1
                best = max(best, pairs - sum(round(10 * math.log2(n)) for n in overhangs))
    return best


def test_scores_follow_the_definition():
    words = [w for length in (1, 2, 5, 12, 23) for w in random_words(5, length, length, "ACGTGC")]
    random.Random(0).shuffle(words)
    expected = np.array([[by_definition(a, b) for b in words] for a in words])
    assert (extension_scores(Texts.of(words), Texts.of(words)) == expected).all()
    found = dimers(words, 3)
    worst = np.maximum(expected, expected.T)[np.triu_indices(len(words))]
    assert [round(10 * one.score) for one in found.worst] == sorted(worst, reverse=True)[:50]
    assert found.violations[0].pair_count == (worst > 30).sum() > 0


def test_it_is_the_three_prime_end_that_counts():
    stretch, long = "GATCAGTCC", "GGCTCGTGCCTGGC"
    words = [QUIET + stretch, QUIET + revcomp(stretch), long + QUIET, revcomp(long) + QUIET]
    found = dimers(words, 6.5)
    top = found.worst[0]
    assert (top.first, top.second, top.overlap, top.score, top.mutual) == (0, 1, 9, 9.2, True)
    assert top.duplex.energy == duplex_energy(words[:1], words[1:2])[0]
    assert top.duplex.lines()[1].strip() == "|" * 9
    assert found.violations[0].words.tolist() == [True, True, False, False]
    assert dimers(words, 9.2).violations == []
    assert dimers(words, 6.5, ["a", "b", "a", "b"]).violations == []
    assert dimers(words, 6.5, new=np.arange(4) > 1).violations == []


def test_self_dimers_and_degenerate_primers():
    top = dimers([QUIET + "GGRATTCC"]).worst[0]
    assert (top.first, top.second, top.overlap, top.duplex.first[-8:]) == (0, 0, 8, "GGAATTCC")
    assert top.score == pytest.approx(8 - 2)
    assert dimers(["N" * 14 + "ACA", QUIET + "GCGGCCTG"], 4).violations == []


def test_a_dimer_that_was_sequenced_in_artic_v4():
    found = dimers(["GCCTATTTTGGAATTGCAATGTCGA", "TAGCATGACACCCCTCGACAT"], 6.5)
    assert found.violations[0].pair_count == 1 and found.worst[0].overlap == 7


def test_the_worst_of_artic_are_those_that_the_bench_found(shared_data):
    with (shared_data / "artic_ncov2019_v3.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if "alt" not in row["name"]]
    found = dimers([row["seq"] for row in rows], groups=[row["pool"] for row in rows]).worst
    pairs = [{rows[r]["name"].removeprefix("nCoV-2019_") for r in (one.first, one.second)} for one in found]
    assert pairs[0] == {"18_LEFT", "76_RIGHT"}
    assert all(pair & REPLACED for pair in pairs[:4])
    assert len(set().union(*pairs[:20]) & REPLACED) >= 10


def test_design_check_and_repair_score_the_oligo_with_its_tails():
    rules = {"left": "ACTTCA", "right": "TGACTCAGGTC", "max_primer_dimer": 5}

    def worst(words):
        oligos = [rules["left"] + word + rules["right"] for word in words]
        return max(by_definition(a, b) for a in oligos for b in oligos)

    assert worst(foldless.design(count=12, preset="pcr", **rules)) <= 50
    words = [QUIET + "GACCTGAG", "CATTCATCCTTACTTCACTACA"]
    audit = foldless.check(words, min_energy=None, **rules)
    assert audit.primer_dimers[0].score == worst(words) / 10 > 5
    assert worst(foldless.repair(words, min_energy=None, **rules).sequences) <= 50


def test_a_tail_that_is_a_dimer_itself_is_named():
    with pytest.warns(UserWarning, match="alone gives a dimer that scores 8.8"):
        assert not foldless.design(count=4, preset="pcr", right="AGGCATGCC")
