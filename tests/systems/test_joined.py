"""Sequences that may be joined, judged by ViennaRNA."""

import itertools
import json
import re

import pytest
import RNA
from oracle import dna_model, random_words, revcomp, vienna_mfe

import foldless


def pairs_of(words, linker=""):
    return [first + linker + second for first, second in itertools.product(words, repeat=2)]


def worst_junction(words, linker=""):
    dna_model()
    triples = itertools.product(words, repeat=3)
    return round(
        min(RNA.duplexfold(a + linker + b, revcomp(c)).energy for a, b, c in triples if c not in (a, b)), 2
    )


def test_check_measures_pairs_chains_and_junctions():
    words = random_words(5, 12, seed=4, alphabet="AACCTTG")
    audit = foldless.check(words, joined=True, linker="TT", max_run=3, min_dimer_energy=-3)
    found, pairs = audit.to_dict()["joined"], pairs_of(words, "TT")
    chains = ["TT".join(chain) for chain in itertools.product(words, repeat=3)]
    assert found["pairs"]["folding"] == sum(energy < 0 for energy in vienna_mfe(pairs)) > 0
    assert found["chains"][0]["folding"] == sum(energy < 0 for energy in vienna_mfe(chains))
    assert found["strongest_wrong"] == worst_junction(words, "TT")
    counts = {violation.rule: violation.pair_count for violation in audit.violations}
    assert counts["joined-max-run"] == sum(bool(re.search(r"(.)\1{3}", pair)) for pair in pairs) > 0
    assert "joined-min-dimer-energy" in counts


def test_the_sequence_to_blame_is_named_and_a_sample_is_called_one():
    words = [*random_words(40, 20, alphabet="ACT"), "TGGTGAGGTTGGAGTGGTAG"]
    audit = foldless.check(words, joined=True)
    assert audit.to_dict()["joined"]["most_to_blame"][0]["name"] == "w41"
    assert re.search(r"of all 68,921 chains of three.* of a sample of [\d,]+ chains of four", str(audit))


def test_a_design_holds_for_every_pair(run, tmp_path):
    rules = "--joined", "--linker", "T", "--min-dimer-energy", -8, "--avoid", "CTC"
    assert run("design", "--length", 16, "--count", 6, *rules, "-o", "set.txt").returncode == 0
    words = (tmp_path / "set.txt").read_text().split()
    assert len(words) == 6 and worst_junction(words, "T") >= -8 and not any(vienna_mfe(pairs_of(words, "T")))
    assert not re.search(r"(\w)\1{3}|CTC|GAG", " ".join(pairs_of(words, "T")))
    assert json.loads((tmp_path / "set.json").read_text())["rules"]["joined"]


def test_the_rules_between_plain_sequences_still_hold():
    made = foldless.design(12, 10, joined=True, distance=5, effort="quick")
    assert made.ok and foldless.check(made, distance=5).ok and not any(vienna_mfe(pairs_of(made)))


def test_a_limit_out_of_reach_gives_fewer_that_keep_it():
    with pytest.warns(UserWarning, match="--joined binds"):
        made = foldless.design(9, 10, joined=True, min_dimer_energy=-4, effort="quick")
    assert 1 < len(made) < 10 and worst_junction(list(made)) >= -4


def test_repair_changes_only_what_is_to_blame():
    words = ["ACTCATCACTTCACCATACA", "TCCATTACTCACACTTACCA", "CATTCCACTACTCAACATCT", "TGGTGAAGTGATTTACAACT"]
    repaired = foldless.repair(words, joined=True, distance=5)
    assert repaired.ok and [change.name for change in repaired.changes] == ["w4"]
    assert any(vienna_mfe(pairs_of(words))) and not any(vienna_mfe(pairs_of(repaired.sequences)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: foldless.design(20, 257, joined=True), "up to 256 sequences"),
        (lambda: foldless.design(20, "max", joined=True, distance=5), "is a number"),
        (lambda: foldless.check(["ACTN"], joined=True), "degenerate"),
        (lambda: foldless.check(["ACTA"], linker="TT"), "add `joined`"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(foldless.InputError, match=message):
        call()
