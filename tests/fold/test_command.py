import gzip
import io
import sys
from itertools import product

import pytest
import RNA
from Bio.Data.IUPACData import ambiguous_dna_values
from oracle import REAL_FILES, dna_model, random_words, vienna_fold_energy, vienna_mfe

from foldless import InputError
from foldless.cli.fold import command
from foldless.fold import table as energy_table
from foldless.formats.oligos.reader import read
from foldless.formats.output import resumable


@pytest.fixture
def fold(tmp_path, monkeypatch, capsys):
    """Runs the command in this process; gives the rows of stdout, and stderr."""
    monkeypatch.chdir(tmp_path)

    def run_fold(*arguments):
        command.main(list(map(str, arguments)), standalone_mode=False)
        out, err = capsys.readouterr()
        return [line.split("\t") for line in out.splitlines()], err

    return run_fold


def energies(rows):
    return [float(row[2]) for row in rows[1:]]


def test_stdin_through_the_real_command(run):
    done = run("fold", "-", stdin=">a\nGCGCGCAAAAGCGCGC\n>b\nAAAA\n")
    assert done.stdout == "name\tsequence\tenergy\na\tGCGCGCAAAAGCGCGC\t-8.60\nb\tAAAA\t0.00\n"
    assert "Mathews 2004), 37 °C, 1.021 M" in done.stderr
    bad = run("fold", "ACGT", "ACXT")
    assert (bad.returncode, bad.stdout) == (2, "")
    assert "sequence 2, position 3" in bad.stderr


def test_compressed_stdin(fold, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"n,s\np,ACGT\n"))))
    assert fold("-")[0][1] == ["p", "ACGT", "0.00"]


def test_mixed_lengths_and_conditions(fold):
    words = [word[: 5 + row] for row, word in enumerate(random_words(50, 60))]
    rows, said = fold(*words, "--temperature", 25, "--salt", 0.05, "--structure")
    assert [row[1] for row in rows[1:]] == words
    assert energies(rows) == vienna_mfe(words, 25, 0.05)
    model = dna_model(25, 0.05)
    assert [row[3] for row in rows[1:]] == [RNA.fold_compound(word, model).mfe()[0] for word in words]
    assert "25 °C, 0.05 M" in said


def test_flanks(fold):
    words, left, right = random_words(20, 10), "CAAGCAGAAGACGGCATACGAGAT", "GTGACTGGAGTTCAGACG"
    rows, _ = fold(*words, "--left", left, "--right", right.lower(), "--structure")
    assert energies(rows) == vienna_fold_energy(words, left, right)
    assert {len(row[3]) for row in rows[1:]} == {len(left + right) + 10}


def test_degenerate_words(fold):
    word = "GCGNRCAAAAGYGCGC"
    rows, said = fold("B" * 8, word, "--structure")
    plain = list(map("".join, product(*(ambiguous_dna_values[letter] for letter in word))))
    assert rows[1:] == [
        ["w1", "B" * 8, "", ""],
        ["w2", word, f"{min(vienna_mfe(plain)):.2f}", "((((((....))))))"],
    ]
    assert "1 degenerate sequence not judged" in said
    assert fold("N" * 7, "--structure", "--model", "nussinov")[0][1][2:] == ["", ""]


def test_the_papers_table(fold):
    rows, _ = fold("GCGCCCCGC", "--model", "nussinov", "--table")
    assert rows[1] == ["w1", "GCGCCCCGC", "-6"]
    assert [" ".join(row) for row in rows[3:7]] == [
        "w1 G C G C C C C G C",
        "G 0 -2 -2 -4 -4 -4 -4 -6 -6",
        "C 0 0 -2 -2 -2 -2 -2 -4 -4",
        "G * 0 0 -2 -2 -2 -2 -4 -4",
    ]


@pytest.mark.parametrize(
    ("arguments", "energy"),
    [
        ("GGTT --model nussinov --pair TG=-0.5", -1),
        ("GGCC --model nussinov --pair g-c=-3", -6),
        ("GGCC --model nussinov --min-loop 1", -2),
        ("GCGCCCCGC --model shift", -10),
        ("GCGCCCCGC --model shift --kappa 1 --gamma 1,0.25", -10),
    ],
)
def test_model_flags(fold, arguments, energy):
    assert energies(fold(*arguments.split())[0]) == [energy]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("ACGT --table", "needs `model` nussinov"),
        ("ACGT --model shift --structure", "needs `model` vienna or arraymelt or nussinov"),
        ("ACGT --model nussinov --temperature 0", "needs `model` vienna"),
        ("ACGT --salt 50", "mM"),
        ("ACGT --resume", "needs `output`"),
        ("ACGT -o x.fasta", "writes a table"),
        ("missing.fasta", "cannot read missing.fasta"),
        ("words", "no file"),
        ("in.tsv -o in.tsv", "overwrite an input"),
        ("A" * 2001, "limit is 2,000"),
    ],
    ids=range(10),
)
def test_refusals(fold, tmp_path, arguments, message):
    (tmp_path / "in.tsv").write_text("ACGT\n")
    with pytest.raises(InputError, match=message):
        fold(*arguments.split())


@pytest.mark.parametrize("output", ["e.tsv", "e.csv.gz", "e.xlsx"])
def test_output_of_several_files_reads_back(fold, tmp_path, output):
    (tmp_path / "a.fa").write_text(">=x\nACGTACGT\n")
    (tmp_path / "b").write_text("p,GGGGAAAACCCC\n")
    assert fold("a.fa", "b", "-o", output, "--structure")[0] == []
    library = read(tmp_path / output)
    assert (list(library.names), list(library.sequences)) == (["=x", "p"], ["ACGTACGT", "GGGGAAAACCCC"])


@pytest.fixture
def many_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(energy_table, "_TASKS_PER_BLOCK", 0.05)
    monkeypatch.setattr(resumable, "_CHECKPOINT_SECONDS", 0)
    words = [word[: 15 + row % 10] for row, word in enumerate(random_words(4000, 25))]
    (tmp_path / "in.txt").write_text("\n".join(["ACGTNNACGT", *words]))


def test_threads_and_cluster_give_the_same_bytes(fold, tmp_path, many_blocks, scheduler):
    for model in ("vienna", "nussinov"):
        outputs = set()
        for flags in (["--threads", 1], ["--threads", 3], ["--scheduler", scheduler]):
            fold("in.txt", "-o", "e.tsv.gz", "--model", model, *flags)
            outputs.add((tmp_path / "e.tsv.gz").read_bytes())
        assert len(outputs) == 1


@pytest.mark.parametrize("output", ["e.tsv", "e.tsv.gz"])
def test_resume(fold, tmp_path, many_blocks, monkeypatch, output):
    fold("in.txt", "-o", "whole." + output)
    real, starts = energy_table.EnergyTable._fold, []

    def failing_once(self, start, library):
        starts.append(start)
        if len(starts) == 3:
            raise MemoryError
        return real(self, start, library)

    monkeypatch.setattr(energy_table.EnergyTable, "_fold", failing_once)
    with pytest.raises(MemoryError):
        fold("in.txt", "-o", output)
    assert not (tmp_path / output).exists()
    with pytest.raises(InputError, match="other input or options"):
        fold("in.txt", "-o", output, "--resume", "--salt", 0.1)
    assert "resumed after" in fold("in.txt", "-o", output, "--resume")[1]
    assert starts[3] == starts[2] > 0
    assert (tmp_path / output).read_bytes() == (tmp_path / ("whole." + output)).read_bytes()


@pytest.mark.parametrize(("name", "count", "fold_free"), REAL_FILES)
def test_real_files(fold, shared_data, name, count, fold_free):
    found = energies(fold(shared_data / name)[0])
    assert (len(found), found.count(0)) == (count, fold_free)
