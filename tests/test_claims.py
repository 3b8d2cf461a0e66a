"""Each claim that a test on real data makes, again on inputs of our own making, so that it always runs."""

import csv
import json
import random

import numpy as np
import pytest
from Bio.SeqUtils.MeltingTemp import DNA_NN4
from oracle import random_words, revcomp, vienna_mfe

import foldless

# The pair that Itokawa et al. (2020) found to spoil ARTIC's first panel.
ARTIC_DIMER = {"18_LEFT": "TGGAAATACCCACAAGTTAATGGTTTAAC", "76_RIGHT": "ACACCTGTGCCTGTTAAACCAT"}


def test_the_dimer_that_broke_artic_stands_out_of_a_panel(tmp_path):
    panel = dict(enumerate(random_words(98, 24, 5))) | ARTIC_DIMER
    (tmp_path / "panel.tsv").write_text("".join(f"p{name}\t{primer}\n" for name, primer in panel.items()))
    audit = foldless.check(tmp_path / "panel.tsv", preset="pcr")
    worst = audit.to_dict()["primer_dimers"][:3]
    scores = {frozenset(one[side]["sequence"] for side in ("first", "second")): one["score"] for one in worst}
    assert scores[frozenset(ARTIC_DIMER.values())] > 6.5 and not audit.ok


@pytest.mark.parametrize(
    "header, row",
    [
        ("", ">skpp-{0}-F  primer {0}\n{1}\n"),
        ("name\tpool\tseq\tlength\t%gc\n", "nCoV_{0}_LEFT\tnCoV_1\t{1}\t22\t50.00\n"),
        ("", "SI-GA-A{0},{1}\n"),
    ],
)
def test_check_and_fold_count_the_fold_free_in_files_as_labs_have_them(run, tmp_path, header, row):
    words = random_words(60, 22, 1)
    (tmp_path / "in").write_text(header + "".join(row.format(*each) for each in enumerate(words)))
    fold_free = list(vienna_mfe(words)).count(0)
    audit = foldless.check(tmp_path / "in")
    assert (audit.count, audit.fold_free) == (60, fold_free) and 0 < fold_free < 60
    rows = csv.DictReader(run("fold", "./in").stdout.splitlines(), delimiter="\t")
    assert [float(row["energy"]) for row in rows].count(0) == fold_free


def test_sets_as_weak_as_those_that_work_at_the_bench_pass():
    indexes = foldless.design(8, 96, distance=3, min_energy=None)
    assert foldless.check(list(indexes), preset="illumina").ok
    barcodes = foldless.design(24, 48, distance=7, metric="levenshtein", rc=True, max_run=4, min_energy=None)
    audit = foldless.check(list(barcodes), preset="nanopore")
    assert audit.ok and audit.fold_free < 30
    readouts = foldless.design(count=69, preset="probes", alphabet="ACT", min_dimer_energy=-14.1, tm=(56, 63))
    audit = foldless.check(list(readouts), preset="probes")
    assert audit.ok and audit.margin.strongest_wrong < -10


def test_nanopore_barcodes_work_inside_their_adapter(run, tmp_path):
    left, right = random_words(1, 40, 2)[0], "CAGCACCT"
    barcodes = foldless.design(count=96, preset="nanopore", distance=9)
    foldless.write([left + barcode + right for barcode in barcodes], tmp_path / "set.fasta")
    errors = (
        "--sub 0.03 --ins 0.02 --del 0.03 --foreign 0.3 --both-orientations --lead 0-50 --read-length 600"
    )
    run("simulate", "set.fasta", "--reads", 1000, *errors.split(), "-o", "r.fq")
    run("demux", "set.fasta", "r.fq", "-o", "out", "--window", 150, "--indels", "--both-orientations")
    truth = json.loads((tmp_path / "out" / "summary.json").read_text())["truth"]
    assert truth["right"] >= 0.95 * (1000 - truth["foreign"])
    assert truth["wrong"] <= 1 and truth["foreign_assigned"] == 0


def test_a_run_gives_the_counts_of_a_plain_demultiplexer(tmp_path):
    rng, barcodes = random.Random(3), list(foldless.design(8, 12, distance=3))
    reads = [
        "".join(rng.choice("ACGTN") if rng.random() < 0.1 else base for base in b) for b in barcodes * 50
    ]
    (tmp_path / "r.fq").write_text("".join(f"@r 1:N:0:{read}\nACGT\n+\nIIII\n" for read in reads))
    done = foldless.demultiplex(
        barcodes, tmp_path / "r.fq", tmp_path / "out", index_in_header=True, max_errors=1
    )
    expected = [sum(sum(map(str.__ne__, read, barcode)) <= 1 for read in reads) for barcode in barcodes]
    assert list(done.table()["reads"][:12]) == expected and sum(expected) < len(reads)


def test_the_fitted_model_binds_duplexes_as_the_textbook_does():
    """SantaLucia and Hicks's table comes from UV melts, and the fit from an array."""

    def energy(key):
        enthalpy, entropy = DNA_NN4[key] if key in DNA_NN4 else DNA_NN4[key[::-1]]
        return enthalpy - 310.15 * entropy / 1000

    def textbook(word):
        steps = (f"{word[i : i + 2]}/{revcomp(word[i : i + 2])[::-1]}" for i in range(len(word) - 1))
        ends = ["init_A/T" for base in (word[0], word[-1]) if base in "AT"]
        return sum(map(energy, ["init", *ends, *steps]))

    words = random_words(200, 12, 4)
    found = foldless.duplex_energy(words, list(map(revcomp, words)), foldless.Conditions(model="arraymelt"))
    assert np.abs(found - list(map(textbook, words))).mean() < 0.7
