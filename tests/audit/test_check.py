import json
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
import RNA
from distance.textbook import DISTANCES, balls_meet, relatives
from oracle import REAL_FILES, dna_model, hamming, random_words, revcomp, vienna_fold_energy, vienna_mfe

from foldless import InputError, Spec
from foldless.audit.check import check
from foldless.audit.labels import stems
from foldless.formats.oligos.reader import read
from foldless.rules.manifest import write_manifest
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts

HAIRPIN = "GCGCGCAAAAGCGCGC"
LEFT, RIGHT = "CAAGCAGAAGACGGCATACGAGAT", "GTGACTGGAGTTCAGACGTGTGC"


def test_claims_agree_with_viennarna_and_brute_force():
    words = random_words(60, 20)
    audit = check(words, distance=11, max_run=3)
    energies = vienna_mfe(words)
    distances = [hamming(a, b) for a, b in combinations(words, 2)]
    assert audit.energies.tolist() == energies
    assert (audit.count, audit.fold_free, audit.min_distance) == (60, energies.count(0), min(distances))
    by_rule = {violation.rule: violation for violation in audit.violations}
    assert by_rule["distance"].pair_count == sum(distance < 11 for distance in distances)
    assert by_rule["max-run"].words.tolist() == [any(4 * base in word for base in "ACGT") for word in words]
    assert by_rule["fold"].offenders[0].row == np.argmin(energies)
    assert not audit.ok
    assert len(str(audit).splitlines()) <= 40


def test_only_folding_and_named_rules_are_enforced():
    assert check(["AAAAAAAA", "AAAAAAAA"]).ok
    assert not check([HAIRPIN]).ok
    assert check([HAIRPIN], min_energy=-9).ok
    audit = check([HAIRPIN], min_energy=None)
    assert (audit.ok, audit.fold_free, audit.min_distance) == (True, 0, None)


def test_table():
    words = [HAIRPIN, *random_words(9, 16, seed=2)]
    table = pd.DataFrame(check(words, gc=(40, 60)).table(ensemble=True))
    model = dna_model()
    assert table.structure.tolist() == [RNA.fold_compound(word, model).mfe()[0] for word in words]
    assert table.gc.tolist() == [round(100 * sum(map(word.count, "GC")) / 16, 1) for word in words]
    assert table.nearest_distance.tolist() == [min(hamming(a, b) for b in words if b != a) for a in words]
    assert table.mu1.tolist() == [sum(revcomp(a) == b for a, b in pairwise(w)) for w in words]
    assert table.rules_broken[0] == "fold gc"
    assert table.p_unfolded[0] < 1e-4 < table.p_unfolded.max() <= 1


def test_a_degenerate_word_is_judged_by_its_worst_expansion():
    audit = check(["GCGCNCAAAAGCGCGC", "AAAACCCCAAAACCCC"], max_run=4)
    assert audit.energies[0] == vienna_mfe([HAIRPIN])[0]
    assert audit.table()["worst_expansion"][0] == HAIRPIN
    assert check(["CAANAAC"], max_run=4).violations[0].offenders[0].reason.endswith("as CAAAAAC")


def test_a_word_with_too_many_expansions_is_listed_and_not_passed():
    audit = check(["ACBBBBBBBBAC", "CAAAACCCCACA"])
    assert (audit.ok, audit.violations, audit.fold_free, audit.min_distance) == (False, [], 1, 8)
    assert audit.to_dict()["not_judged_words"][0]["name"] == "w1"
    assert str(audit).startswith("INCOMPLETE")
    assert list(audit.table()["rules_broken"]) == ["not-judged", ""]
    assert json.dumps(check(["N" * 9], max_shared=4, min_dimer_energy=-5).to_dict(), allow_nan=False)


def test_common_flanks_and_region():
    words = random_words(20, 10, seed=3)
    strands = [LEFT + word + RIGHT for word in words]
    whole = check(strands)
    assert whole.common_flanks == (LEFT, RIGHT)
    assert "--region 25-34" in str(whole)
    expected = vienna_fold_energy(words, LEFT, RIGHT)
    for audit in (check(strands, region=(25, 34)), check(strands, left=LEFT, right=RIGHT)):
        assert (audit.sequences, audit.energies.tolist()) == (words, expected)
    assert check(words, left=LEFT, right=RIGHT).energies.tolist() == expected
    assert check(words).common_flanks == ("", "")


def test_region_between_flanks_that_differ():
    audit = check(["ACTTGAAACCGG", "CATTGCCCCCGT"], region=(6, 8))
    assert (audit.spec.left, audit.spec.right) == ("TTG", "CCG")
    assert "its own neighbours" in audit.library.notes[0]


@pytest.mark.parametrize("region", [(0, 3), (4, 2), (1, 9), "1-3", (1.5, 2)])
def test_bad_region(region):
    with pytest.raises(InputError, match="`region`"):
        check(["ACGTACGT"], region=region)


def test_stems():
    assert stems("..(((....))).", 0, 13) == "stem 3-5 with 10-12"
    assert stems("((...))(((....)))", 12, 5) == "stem 3-5 with the left flank"


def sample_sheet(pairs, lanes=None):
    library = Library.of([index for pair in pairs for index in pair])
    groups = lanes and Texts.of(lane for lane in lanes for _ in range(2))
    return replace(library, samples=np.arange(len(library)).reshape(-1, 2), groups=groups)


@pytest.mark.parametrize("metric", DISTANCES)
def test_dual_indexes_are_judged_as_pairs(metric):
    pairs = list(zip(relatives(14, [6, 8], seed=1), relatives(14, [8], seed=2), strict=True))
    lanes = ["12"[row % 2] for row in range(14)]
    together = [(a, b) for a, b in combinations(range(14), 2) if lanes[a] == lanes[b]]
    distances = [sum(map(DISTANCES[metric], pairs[a], pairs[b])) for a, b in together]
    audit = check(sample_sheet(pairs, lanes), metric=metric, distance=8, min_energy=None)
    assert audit.min_distance == min(distances) == audit.neighbours.distances.min()
    assert audit.violations[0].pair_count == sum(distance < 8 for distance in distances)


def test_dual_indexes_may_share_one_index():
    pairs = [(a, b) for a in ("AACCAACC", "CTCTCTTC") for b in ("ACACACAC", "TTCCTTCA")]
    audit = check(sample_sheet(pairs), distance=3)
    assert (audit.ok, audit.min_distance, audit.protection.each_index.errors) == (True, 6, 2)
    assert check(sample_sheet([*pairs, pairs[0]])).min_distance == 0
    meeting = sum(
        all(balls_meet(x, y, 2) for x, y in zip(*both, strict=True)) for both in combinations(pairs, 2)
    )
    found = check(sample_sheet(pairs), corrects=2, indels=True).violations
    assert sum(violation.pair_count for violation in found) == meeting


@pytest.mark.parametrize(("name", "count", "fold_free"), REAL_FILES)
def test_real_files(shared_data, name, count, fold_free):
    audit = check(read(shared_data / name))
    assert (audit.count, audit.fold_free) == (count, fold_free)


def test_command(run, tmp_path):
    (tmp_path / "w.csv").write_text("name,sequence,pool\na,AACCAACC,1\nb,AACCAACA,2\nc\x1b,CTCTCTTC,1\n")
    write_manifest(tmp_path / "w.json", Spec(distance=3, max_run=1), {})
    done = run("check", "w.csv", "--spec", "w.json", "--max-run", "2", "--json", "--table", "t.tsv")
    found = json.loads(done.stdout)
    assert done.returncode == 1
    keys = ("schema_version", "ok", "count", "fold_free", "min_distance")
    assert [found[key] for key in keys] == [1, False, 3, 3, 1]
    [violation] = found["violations"]
    assert [word["name"] for word in violation["offenders"][0]["words"]] == ["a", "b"]
    assert pd.read_csv(tmp_path / "t.tsv", sep="\t").nearest.tolist()[:2] == ["b", "a"]

    done = run("check", "w.csv", "--distance", "3", "--group-by", "pool")
    assert (done.returncode, done.stdout[:4]) == (0, "PASS")
    assert "37 °C" in done.stdout
    assert "\x1b" not in done.stdout


@pytest.mark.parametrize(
    "flags", [["--table", "w.txt"], ["--min-unfolded", "90"], ["--region", "x"]], ids=str
)
def test_bad_usage(run, tmp_path, flags):
    (tmp_path / "w.txt").write_text("AACCAACC\n")
    assert run("check", "w.txt", *flags).returncode == 2
    assert (tmp_path / "w.txt").read_text() == "AACCAACC\n"


def test_a_cluster_gives_the_same_audit(run, tmp_path, scheduler):
    (tmp_path / "w.txt").write_text("\n".join(random_words(30_000, 14)))
    threads, cluster = (
        run("check", "w.txt", "--distance", 3, "--json", *flags) for flags in ([], ["--scheduler", scheduler])
    )
    assert json.loads(cluster.stdout)["count"] == 30_000
    assert (cluster.returncode, cluster.stdout) == (1, threads.stdout)
