"""What check and repair say of ensembles, duplexes, UMIs, marks and buffers, against ViennaRNA."""

import json
import math
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest
import RNA
from click.testing import CliRunner
from oracle import dna_model, random_words, revcomp, vienna_mfe

import foldless
from foldless import Conditions, InputError
from foldless.cli.main import cli


def unfolded(word, left="", right=""):
    model = dna_model()
    model.pf_smooth = 0
    free, held = (RNA.fold_compound(left + word + right, model) for _ in range(2))
    held.hc_add_from_db("." * len(left) + "x" * len(word) + "." * len(right))
    return math.exp((free.pf()[1] - held.pf()[1]) / (RNA.GASCONST * 0.31015))


def breaking(audit, rule):
    return next((list(v.words) for v in audit.violations if v.rule == rule), [False] * audit.count)


def command(*arguments):
    done = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    return done.stdout, done.stderr


@pytest.mark.parametrize(("left", "right"), [("", ""), ("ACCTCA", "TTCAC")])
@pytest.mark.parametrize("both", [False, True])
def test_min_unfolded(left, right, both):
    words = random_words(40, 12, seed=3)
    own = np.array([unfolded(word, left, right) for word in words])
    other = np.array([unfolded(revcomp(word), revcomp(right), revcomp(left)) for word in words])
    audit = foldless.check(
        words, min_unfolded=0.3, left=left, right=right, both_strands=both, min_energy=None
    )
    expected = (np.minimum(own, other) if both else own) < 0.3
    assert 0 < expected.sum() < 40
    assert breaking(audit, "min-unfolded") == list(expected)
    assert audit.to_dict()["p_unfolded"] == pytest.approx(
        {"lowest": own.min(), "median": np.median(own)}, 0.01
    )
    assert f"{np.median(own):.2g} for the median sequence" in str(audit)


def test_repair_opens_words():
    repaired = foldless.repair(random_words(6, 20), min_unfolded=0.8, distance=3)
    assert repaired.ok
    assert min(map(unfolded, repaired.sequences)) >= 0.799


def test_a_percentage_is_not_a_probability():
    with pytest.raises(InputError, match=r"for 90 % give 0\.9"):
        foldless.Spec(min_unfolded=90)


def test_the_margin():
    words = random_words(12, 20, seed=5)
    dna_model()
    RNA.cvar.temperature, RNA.cvar.salt = 37, 1.021
    wrong = [*combinations_with_replacement(words, 2), *((a, revcomp(b)) for a, b in permutations(words, 2))]
    strongest = min(RNA.duplexfold(*pair).energy for pair in wrong)
    weakest = max(RNA.duplexfold(word, revcomp(word)).energy for word in words)
    for rules in ({}, {"min_dimer_energy": -5}):
        margin = foldless.check(words, **rules).to_dict()["margin"]
        found = (
            margin["weakest_intended"],
            margin["strongest_wrong"],
            margin["gap"],
            margin["worst_pairs"][0]["energy"],
        )
        assert found == pytest.approx((weakest, strongest, strongest - weakest, strongest))


UMIS = ["ACACTCTTTCCNNNNNNNNNNACCATCCA", "GACGCAAAAGCGTCNNNNNNNNNNRAC"]


def test_a_umi_is_folded_with_its_ns_unpaired():
    audit = foldless.check(UMIS, max_run=4, avoid=["AAAAA"], gc=(40, 60))
    worst = [*vienna_mfe(UMIS[:1]), min(vienna_mfe(UMIS[1].replace("R", base) for base in "AG"))]
    assert list(audit.energies) == worst
    assert [violation.rule for violation in audit.violations] == ["fold"]
    assert "Ns were left unpaired" in str(audit)
    table, notes = command("fold", *UMIS, "--structure", "--ensemble")
    assert [float(row.split("\t")[2]) for row in table.splitlines()[1:]] == worst
    assert "Ns left unpaired" in notes


def test_no_count_includes_words_that_were_not_judged():
    audit = foldless.check(["ACACACAC", "R" * 13])
    assert not audit.ok
    assert "1 of 1 that were judged" in str(audit)


def test_a_umi_does_not_pass_a_rule_that_cannot_judge_it():
    assert str(foldless.check(UMIS[:1], min_dimer_energy=-30)).startswith("INCOMPLETE")


def test_repair_keeps_marks(tmp_path):
    oligos = ["/5Phos/aaccaacctctcaa*c*c", "/5Biosg/GACGCAAAAGCGTC*A*A", "AAAAAAAACTCACTA/3ddC/"]
    (tmp_path / "in.csv").write_text("name,sequence\n" + "".join(f"o{i},{o}\n" for i, o in enumerate(oligos)))
    command("repair", tmp_path / "in.csv", "--distance", 3, "--max-run", 4, "-o", tmp_path / "out.csv")
    kept, mended, ended = (row.split(",")[1] for row in (tmp_path / "out.csv").read_text().splitlines()[1:])
    assert kept == oligos[0]
    assert mended != oligos[1]
    assert mended.translate(str.maketrans("ACGT", "NNNN")) == "/5Biosg/NNNNNNNNNNNNNN*N*N"
    assert ended.endswith("/3ddC/")
    assert foldless.check(tmp_path / "out.csv", distance=3, max_run=4).ok


def test_a_buffer_gives_the_energies_of_its_equivalent():
    words = random_words(20, 40)
    buffer, said = command("fold", *words, "--salt", "50mM", "--magnesium", "1.8mM", "--dntp", "0.8mM")
    assert buffer == command("fold", *words, "--salt", "0.17")[0]
    assert "0.17 M sodium" in said


def test_every_output_names_the_model(tmp_path):
    (tmp_path / "w.txt").write_text("GCGAAGC\n")
    for arguments in (["check", tmp_path / "w.txt"], ["fold", "GCGAAGC"], ["draw", "GCGAAGC"]):
        assert "arraymelt" in "".join(command(*arguments, "--model", "arraymelt"))
    record = json.loads(command("check", tmp_path / "w.txt", "--model", "arraymelt", "--json")[0])
    assert "arraymelt" in record["conditions"]["model"]


def test_the_fault_by_which_heat_folds_words_is_named():
    words = foldless.design(20, 30, distance=5)
    assert "--model arraymelt" in foldless.check(words, conditions=Conditions(95)).library.notes[-1]
    assert not foldless.check(words, conditions=Conditions(50)).library.notes


def test_the_dimer_that_broke_artic(shared_data, tmp_path):
    primers = foldless.read(shared_data / "artic_ncov2019_v3.tsv", group_by="pool")
    audit = foldless.check(primers, preset="pcr")
    dimers = audit.to_dict()["primer_dimers"]
    assert len(dimers) >= 20
    pairs = [{dimer[side]["name"] for side in ("first", "second")} for dimer in dimers[:5]]
    assert {"nCoV-2019_18_LEFT", "nCoV-2019_76_RIGHT"} in pairs
    assert sum(breaking(audit, "fold")) <= 10
    audit.report(tmp_path / "page.html")
    assert "Worst primer dimers" in (tmp_path / "page.html").read_text()


def test_results_show_as_tables_with_names_as_text(tmp_path):
    (tmp_path / "w.csv").write_text("name,sequence\n<b>one,GACGCAAAAGCGTCAA\ntwo,AACCAACCTCTCAACC\n")
    for call in (foldless.check, foldless.repair, foldless.read):
        html = call(tmp_path / "w.csv")._repr_html_()
        assert "<td>&lt;b&gt;one</td>" in html
    assert list(foldless.mfe(tmp_path / "w.csv")) == [-5.8, 0]
