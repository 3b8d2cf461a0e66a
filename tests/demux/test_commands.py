"""``foldless demux`` and ``foldless simulate``, as a user runs them."""

import csv
import gzip
import json
import resource
import subprocess
import sys

import dnaio
import pytest

from foldless import Spec
from foldless.rules.manifest import CHECKSUM_FIELD, checksum, write_manifest
from foldless.sequences.words import Words

WORDS = {"a": "AAAAAAAA", "b": "AAACCCGG", "c": "TTGGTTCC"}


def write_fasta(path, words):
    path.write_text("".join(f">{name}\n{word}\n" for name, word in words))


def fastq(reads, comment=""):
    return "".join(f"@r{i}{comment}\n{read}\n+\n{'I' * len(read)}\n" for i, read in enumerate(reads, 1))


def records(path):
    with dnaio.open(path, fileformat="fastq") as file:
        return [(record.id, record.sequence) for record in file]


def table(path):
    return list(csv.reader(path.read_text().splitlines(), delimiter="\t"))


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture
def here(tmp_path):
    write_fasta(tmp_path / "words.fasta", WORDS.items())
    reads = ["AAAAAAAAGT", "TTGGTNCCAC", "AAACAAGCTT", "GCGCGCGCGC", "AAAAAAATCC"]
    (tmp_path / "r1.fastq").write_text(fastq(reads, " 1:N"))
    return tmp_path


def test_every_read_is_accounted_for(run, here):
    done = run("demux", "words.fasta", "r1.fastq", "-o", "new/out", "--max-errors", 3)
    assert done.returncode == 0
    assert "safe radius: 2 substitutions (worked out from the set)" in done.stderr
    assert table(here / "new/out/assignments.tsv") == [
        ["read", "word", "errors", "status"],
        ["r1", "a", "0", "assigned"],
        ["r2", "c", "1", "assigned"],
        ["r3", "", "3", "ambiguous"],
        ["r4", "", "", "unassigned"],
        ["r5", "a", "1", "assigned"],
    ]
    assert table(here / "new/out/counts.tsv") == [
        ["word", "reads", "sequence"],
        ["a", "2", WORDS["a"]],
        ["b", "0", WORDS["b"]],
        ["c", "1", WORDS["c"]],
    ]
    totals = summary(here / "new/out")
    assert [totals[key] for key in ("reads", "assigned", "ambiguous", "unassigned", "radius")] == [
        5,
        3,
        1,
        1,
        2,
    ]


def test_pairs_are_split_in_step_and_trimmed(run, here):
    (here / "r2.fastq.gz").write_bytes(
        gzip.compress(fastq(["A", "CC", "GGG", "TTTT", "ACGTA"], " 2:N").encode())
    )
    assert (
        run("demux", "words.fasta", "r1.fastq", "r2.fastq.gz", "-o", "out", "--split", "--trim").returncode
        == 0
    )
    assert records(here / "out/a_R1.fastq") == [("r1", "GT"), ("r5", "CC")]
    assert records(here / "out/a_R2.fastq.gz") == [("r1", "A"), ("r5", "ACGTA")]
    assert records(here / "out/b_R2.fastq.gz") == []
    assert records(here / "out/unassigned_R1.fastq") == [("r3", "AAACAAGCTT"), ("r4", "GCGCGCGCGC")]
    assert names(here / "out") == sorted(summary(here / "out")["files"])


def test_names_stay_inside_the_folder_and_apart(run, tmp_path):
    awkward = [
        "../up",
        "/abs",
        "a/b",
        "a_b",
        "A_B",
        "unassigned",
        "..",
        "x" * 400,
        "x" * 401,
        "é",
        "-rf",
        "NUL",
    ]
    words = [first + second for first in "ACGT" for second in ("AA", "CC", "GG")]
    write_fasta(tmp_path / "words.fasta", zip(awkward, words, strict=True))
    assert run("demux", "words.fasta", "-", "-o", "out", "--split", stdin=fastq(words)).returncode == 0
    assert names(tmp_path) == ["out", "words.fasta"]
    files = summary(tmp_path / "out")["files"][: len(words)]
    assert len({name.lower() for name in files}) == len(words)
    assert [records(tmp_path / "out" / name)[0][1] for name in files] == words
    assert records(tmp_path / "out/unassigned.fastq") == []


def test_ten_thousand_files_under_a_limit_of_open_files(tmp_path):
    words = ["".join("ACGT"[number >> 2 * i & 3] for i in range(7)) for number in range(10_000)]
    write_fasta(tmp_path / "words.fasta", enumerate(words))
    (tmp_path / "reads.fastq").write_text(fastq(words * 2))
    subprocess.run(
        [sys.executable, "-m", "foldless", "demux", "words.fasta", "reads.fastq", "-o", "out", "--split"],
        cwd=tmp_path,
        check=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (64, 64)),
    )
    assert len(names(tmp_path / "out")) == 10_006
    assert records(tmp_path / "out/9999.fastq") == [("r10000", words[-1]), ("r20000", words[-1])]


def test_a_second_run_replaces_only_its_own_files(run, here):
    run("demux", "words.fasta", "r1.fastq", "-o", "out", "--split")
    (here / "out/notes.txt").write_text("mine")
    refused = run("demux", "words.fasta", "out/unassigned.fastq", "-o", "out", "--split")
    assert (refused.returncode, "would replace the input" in refused.stderr) == (2, True)
    assert run("demux", "words.fasta", "r1.fastq", "-o", "out").returncode == 0
    assert (here / "out/notes.txt").read_text() == "mine"
    (here / "out/a.fastq").unlink()
    run("demux", "words.fasta", "r1.fastq", "-o", "out")
    (here / "out/a.fastq").write_text("mine")
    assert run("demux", "words.fasta", "r1.fastq", "-o", "out", "--split").returncode == 2
    assert (here / "out/a.fastq").read_text() == "mine"


def test_a_truncated_input_leaves_nothing_new(run, here):
    packed = gzip.compress(fastq(["AAAAAAAA"] * 40_000).encode())
    (here / "cut.fastq.gz").write_bytes(packed[:-2000])
    run("demux", "words.fasta", "r1.fastq", "-o", "out")
    before = names(here), names(here / "out"), summary(here / "out")
    for folder in ("out", "other"):
        done = run("demux", "words.fasta", "cut.fastq.gz", "-o", folder, "--split")
        assert (done.returncode, "cut.fastq.gz, record 39," in done.stderr) == (2, True)
    assert (names(here), names(here / "out"), summary(here / "out")) == before


def test_no_reads_give_empty_tables(run, here):
    assert run("demux", "words.fasta", "-", "-o", "out", "--split", stdin="").returncode == 0
    assert len(table(here / "out/assignments.tsv")) == 1
    assert summary(here / "out")["reads"] == 0


def test_a_manifest_holds_only_for_its_own_words(run, tmp_path):
    run("design", "--length", 12, "--corrects", 1, "--indels", "--count", 10, "-o", "words.fasta")
    run("simulate", "words.fasta", "--reads", 100, "-o", "reads.fastq")
    assert "1 edit (from words.json)" in run("demux", "words.fasta", "reads.fastq", "-o", "out").stderr
    lines = (tmp_path / "words.fasta").read_text().splitlines()
    lines[3] = lines[1][:-1] + ("A" if lines[1][-1] != "A" else "C")
    (tmp_path / "words.fasta").write_text("\n".join(lines))
    assert "0 edits (worked out" in run("demux", "words.fasta", "reads.fastq", "-o", "out").stderr


@pytest.mark.parametrize("in_reads", [False, True])
def test_the_manifests_flanks_are_used_if_the_reads_have_them(run, here, in_reads):
    left, right = "AAAAAAATGACGGCATACG", "GTGACTGGAGTTC"
    write_manifest(here / "words.json", Spec(distance=5, left=left, right=right), {})
    flanks = ["--left", left, "--right", right] if in_reads else []
    run("simulate", "words.fasta", "--reads", 200, "--read-length", 80, *flanks, "-o", "reads.fasta")
    run("demux", "words.fasta", "reads.fasta", "-o", "out")
    assert summary(here / "out")["truth"]["right"] == 200
    assert bool(summary(here / "out")["layout"]["left"]) == in_reads


def test_an_order_sheet_stands_for_its_bare_words(run, here):
    write_fasta(here / "sheet.fasta", ((name, f"GATTACA{word}CT") for name, word in WORDS.items()))
    record = {CHECKSUM_FIELD: checksum(Words.of(WORDS.values()))}
    write_manifest(here / "rules.json", Spec(distance=3, left="GATTACA", right="CT"), record)
    done = run("demux", "sheet.fasta", "r1.fastq", "--spec", "rules.json", "-o", "out")
    assert "1 substitution (from rules.json)" in done.stderr
    assert summary(here / "out")["assigned"] == 3


def test_simulated_reads_are_scored_by_their_headers(run, here):
    arguments = ["simulate", "words.fasta", "--reads", 2000, "--sub", 0.25, "--foreign", 0.1]
    run(*arguments, "-o", "reads.fastq.gz")
    assert gzip.decompress((here / "reads.fastq.gz").read_bytes()).decode() == run(*arguments).stdout
    run("demux", "words.fasta", "reads.fastq.gz", "-o", "out")
    with dnaio.open(here / "reads.fastq.gz") as file:
        true = [record.comment.split()[0].removeprefix("word=") for record in file]
    pairs = list(zip(true, (row[1] for row in table(here / "out/assignments.tsv")[1:]), strict=True))
    assert summary(here / "out")["truth"] == {
        "right": sum(word == given for word, given in pairs),
        "wrong": sum(word != "*" and given not in ("", word) for word, given in pairs),
        "lost": sum(word != "*" and not given for word, given in pairs),
        "foreign": true.count("*"),
        "foreign_assigned": sum(word == "*" and bool(given) for word, given in pairs),
    }


def test_the_nanopore_barcodes_work_as_they_are(run, tmp_path, shared_data):
    barcodes = shared_data / "ont_native96_flanked.fasta"
    errors = ["--sub", 0.03, "--ins", 0.02, "--del", 0.03, "--foreign", 0.3, "--both-orientations"]
    run(
        "simulate",
        barcodes,
        "--reads",
        3000,
        "--lead",
        "0-50",
        "--read-length",
        "1000-2000",
        *errors,
        "-o",
        "r.fq",
    )
    run("demux", barcodes, "r.fq", "-o", "out", "--window", 150, "--indels", "--both-orientations")
    truth = summary(tmp_path / "out")["truth"]
    assert truth["right"] >= 0.95 * (3000 - truth["foreign"])
    assert truth["wrong"] <= 2
    assert truth["foreign_assigned"] == 0


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("demux words.fasta r1.fastq -o out --trim", "--split"),
        ("demux words.fasta absent.fastq -o out", "cannot read absent.fastq"),
        ("demux words.fasta r1.fastq -o r1.fastq", "is a file"),
        ("simulate words.fasta", "--reads N or --coverage"),
        ("simulate words.fasta --reads 5 --sub 8", "share from 0 to 1"),
        ("simulate words.fasta --reads 5 -o words.fasta", "overwrite an input"),
    ],
)
def test_bad_usage_gets_one_message(run, here, arguments, message):
    done = run(*arguments.split())
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert names(here) == ["r1.fastq", "words.fasta"]
