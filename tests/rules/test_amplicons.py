import csv
import gzip
import io
import json
import os
import random
import re

import numpy as np
import pytest
from Bio.SeqUtils.MeltingTemp import DNA_NN3
from oracle import random_words, revcomp

import foldless
from foldless import Conditions, InputError

LEFT, RIGHT = "ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCT"
FLANKS = {"left": LEFT, "right": RIGHT}
PCR = Conditions(54, "50mM", magnesium="2mM", dntp="0.8mM", model="arraymelt")
INSERTS = random_words(300, 60, 1)
PRIMES, LENGTHENS, SAFE = "ACTACATCATACAGACGTGTGCA", "GCCATACTACTTACAACTACGGC", "AACTACTCATTACAACTACCATC"


def whole(words, left=LEFT, right=RIGHT):
    return [left + word + right for word in words]


def end_stems(words, left=LEFT, right=RIGHT):
    audit = foldless.check(words, preset="amplicons", left=left, right=right)
    return audit.table()["end_stem_energy"].tolist()


def test_the_rule_fails_the_strands_below_its_limit_and_lists_the_worst_first():
    energies = foldless.self_priming_energy(whole(INSERTS), PCR)
    audit = foldless.check(INSERTS, min_self_priming_energy=2.2, min_energy=None, conditions=PCR, **FLANKS)
    [violation] = audit.violations
    assert (violation.words == (energies < 2.2)).all()
    assert [one.row for one in violation.offenders] == np.argsort(energies)[: violation.words.sum()].tolist()


def test_the_table_has_the_column_without_the_rule_too():
    column = foldless.check(INSERTS, conditions=PCR, **FLANKS).table()["self_priming_energy"]
    assert column == pytest.approx(foldless.self_priming_energy(whole(INSERTS), PCR), abs=1e-3)


def test_check_says_which_strands_are_at_risk_and_why(tmp_path):
    audit = foldless.check([PRIMES, LENGTHENS, SAFE], preset="amplicons", **FLANKS)
    assert list(audit.rules_broken) == ["min-self-priming-energy", "min-end-stem-energy", ""]
    assert "the 3' end folds back onto bases 13-22" in str(audit) and "its ends add 3 pairs" in str(audit)
    assert "Worst sequences" not in str(audit) and not audit.spec.folds
    audit.report(tmp_path / "report.html")
    assert re.search("Worst self-priming.*loop of .*Worst end stems", (tmp_path / "report.html").read_text())
    assert json.loads(json.dumps(audit.to_dict()))["self_priming_energy"]["lowest"] < 1


def test_an_end_stem_adds_the_stacks_of_its_pairs():
    def stack(key):
        enthalpy, entropy = DNA_NN3[key]
        return enthalpy - 327.15 * (entropy + 0.368 * np.log(PCR.sodium)) / 1000

    expected = stack("CA/GT") + stack("GC/CG") + stack("GG/CC")  # TGCC
    assert end_stems([LENGTHENS, SAFE]) == pytest.approx([expected, 0], abs=0.006)
    assert end_stems([revcomp(LENGTHENS)], revcomp(RIGHT), revcomp(LEFT)) == end_stems([LENGTHENS])


def test_the_stem_may_end_short_of_the_sequence_or_be_absent():
    assert end_stems([LENGTHENS[2:]], left=LEFT + LENGTHENS[:2])[0] < -1
    assert end_stems([LENGTHENS], left="ACTGACCTAGCTGAATTC", right="GAATTCTTACGGATACCA") == [0]
    assert end_stems(["G", "GC", "GAAC"]) == [0, 0, 0]  # a loop needs three bases


@pytest.mark.parametrize("given", [{}, {"left": LEFT}, FLANKS])
def test_the_flanks_are_found_in_whole_oligos(given):
    inserts = [*INSERTS, PRIMES]
    found = foldless.check(whole(inserts), preset="amplicons", **given)
    told = foldless.check(inserts, preset="amplicons", **FLANKS)
    assert found.spec == told.spec and list(found.rules_broken) == list(told.rules_broken)


def test_a_long_common_end_leaves_the_strand_whole():
    oligos = whole(INSERTS[:20], LEFT + random_words(1, 250, 2)[0])
    column = foldless.check(oligos, preset="amplicons").table()["self_priming_energy"]
    assert column == pytest.approx(foldless.self_priming_energy(oligos, PCR), abs=1e-3)


@pytest.mark.parametrize("words", [INSERTS, whole(INSERTS, right="AGATC"), whole(INSERTS[:1])])
def test_it_is_refused_without_both_flanks(words):
    with pytest.raises(InputError, match="needs both primer sites"):
        foldless.check(words, preset="amplicons")


@pytest.mark.parametrize("limit", ["high", float("nan"), 11, [2]])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match="min_self_priming_energy"):
        foldless.Spec(min_self_priming_energy=limit)


def test_flanks_that_prime_by_themselves_earn_a_warning_and_fail_few_sequences():
    audit = foldless.check(INSERTS, preset="amplicons", left=LEFT, right="ACTACCAGGCTCTTTTGAGCC")
    assert any("the flanks alone prime" in warning for warning in audit.warnings)
    assert np.mean(audit.rules_broken.lengths > 0) < 0.15


def test_one_long_sequence_does_not_fail_the_short_ones():
    audit = foldless.check([*INSERTS, *random_words(1, 400, 4)], preset="amplicons", **FLANKS)
    assert np.mean(audit.rules_broken.lengths > 0) < 0.15


def test_a_degenerate_sequence_gets_its_worst_expansion_and_a_umi_pairs_with_nothing():
    audit = foldless.check([PRIMES[:15] + "N" + PRIMES[16:], "N" * 23], preset="amplicons", **FLANKS)
    assert list(audit.rules_broken) == ["min-self-priming-energy", ""]
    worst = foldless.self_priming_energy(whole([PRIMES]), PCR)[0]
    assert audit.table()["self_priming_energy"][0] == pytest.approx(worst, abs=1e-3)


def test_design_and_repair_avoid_both_faults(run, tmp_path):
    flanks = ["--left", LEFT, "--right", RIGHT]
    assert (
        run("design", "--for", "amplicons", "--count", 200, "--distance", 5, *flanks, "-o", "a.fa").returncode
        == 0
    )
    words = list(foldless.read(tmp_path / "a.fa").sequences)
    limit = json.loads((tmp_path / "a.json").read_text())["rules"]["min_self_priming_energy"]
    assert (
        2 < limit <= foldless.self_priming_energy(whole(words), PCR).min() and min(end_stems(words)) >= -0.5
    )
    repaired = foldless.repair(whole([PRIMES, LENGTHENS, SAFE]), preset="amplicons", distance=1)
    assert len(repaired.changes) == 2 and foldless.check(repaired.sequences, preset="amplicons", **FLANKS).ok
    assert all(oligo.startswith(LEFT) and oligo.endswith(RIGHT) for oligo in repaired.sequences)


def test_fold_has_the_columns(run):
    flags = ["--left", LEFT, "--right", RIGHT, "--model", "arraymelt"]
    done = run("fold", PRIMES, SAFE, "--self-priming", *flags)
    column = [
        float(row["self_priming_energy"]) for row in csv.DictReader(io.StringIO(done.stdout), delimiter="\t")
    ]
    assert column == pytest.approx(foldless.self_priming_energy(whole([PRIMES, SAFE])), abs=1e-3)
    rows = run("fold", "GCSCTTTTGCGC", "ACACACAC", "--hairpin-tm", "--model", "arraymelt").stdout.splitlines()
    tm = foldless.hairpin_tm("GCGCTTTTGCGC", Conditions(model="arraymelt"))[0]
    assert [row.split("\t")[3] for row in rows] == ["hairpin_tm", f"{tm:.1f}", ""]


def test_probes_get_the_product_over_both_strands():
    words = random_words(10, 20, 3)
    audit = foldless.check(words, preset="probes")
    one, other = (
        foldless.unfolded_probability(w, audit.spec.conditions) for w in (words, map(revcomp, words))
    )
    assert audit.table()["p_both_unfolded"] == pytest.approx(one * other) and "Both open" in str(audit)


@pytest.mark.parametrize("polymerase", ["taq", "q5"])
def test_the_preset_finds_the_strands_that_a_real_pcr_lost(shared_data, polymerase):
    with gzip.open(shared_data / "outcomes" / "pcr_taq_and_q5.csv.gz", "rt") as lines:
        rows = sorted(csv.DictReader(lines), key=lambda row: float(row[polymerase]))
    audit = foldless.check([row["sequence"] for row in rows], preset="amplicons", **FLANKS)
    failed = audit.rules_broken.lengths > 0
    assert failed.mean() < 0.08 and failed[: len(rows) // 50].mean() > 0.6


@pytest.mark.parametrize("seed", range(int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 10))))
def test_any_flanks_and_sequences_are_judged_and_drawn(seed, tmp_path):
    rng = random.Random(seed)

    def bases(shortest, longest, letters="ACGT"):
        return "".join(rng.choices(letters, k=rng.randint(shortest, longest)))

    stem = bases(0, 14)
    left, right = bases(1, 9) + stem + bases(0, 3), bases(0, 3) + revcomp(stem) + bases(1, 9)
    words = [bases(1, 25, rng.choice(["ACGT", "GC", "AT", "ACGTN"])) for _ in range(6)]
    rules = {"temperature": rng.choice([0, 54, 100]), "min_self_priming_energy": rng.choice(["auto", 2, 10])}
    audit = foldless.check(words, preset="amplicons", left=left, right=right, **rules)
    audit.report(tmp_path / "report.html")
    table, spec = audit.table(), audit.spec
    assert (table["end_stem_energy"] <= 0).all() and json.dumps(audit.to_dict(), allow_nan=False)
    for energy, broken in zip(table["self_priming_energy"], audit.rules_broken, strict=True):
        margin = energy - spec.min_self_priming_energy
        assert abs(margin) < 1e-3 or (margin < 0) == ("self-priming" in broken)
