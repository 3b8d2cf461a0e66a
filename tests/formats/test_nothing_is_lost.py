"""A run replaces only what it was told to write, and what is written again keeps all that it had."""

import csv
import json
import resource
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from oracle import random_words

import foldless
from foldless.formats.output.staging import staging_folder

CASES = Path(__file__).parents[1] / "audit" / "cases"
PANEL = (
    "Gene,Forward,Size,Reverse,Note\n"
    "a,GACGCAAAAGCGTCAA,120,AACCAACCTCTCAACC,'=1+1\n"
    'b,ctc tct tca cac ttc a,-98.5,/5Phos/ACATCCAACTTACCAT,"x, y"\n'
)


def rows(path):
    return list(csv.reader(path.read_text().splitlines()))


@pytest.mark.parametrize("name", ["freezer.csv", "primer.bed", "headerless_dup.tsv", "pool_case.csv"])
def test_a_table_is_written_as_it_was_read(tmp_path, name):
    foldless.write(foldless.read(CASES / name), tmp_path / name)
    assert (tmp_path / name).read_text() == (CASES / name).read_text()


def test_a_large_table_keeps_its_columns(tmp_path):
    text = "name,sequence,box\n" + "".join(
        f"p{n},{w},B{n % 7}\n" for n, w in enumerate(random_words(9000, 20, 1))
    )
    (tmp_path / "in.csv").write_text(text)
    foldless.write(foldless.read(tmp_path / "in.csv"), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == text


def test_repair_changes_only_the_cells_that_it_must(run, tmp_path):
    (tmp_path / "in.csv").write_text(PANEL)
    for output in ("out.csv", "out.xlsx"):
        assert run("repair", "in.csv", "--distance", 3, "-o", output).returncode == 0
    before, after = rows(tmp_path / "in.csv"), rows(tmp_path / "out.csv")
    assert foldless.mfe([after[1][1]])[0] == 0
    after[1][1] = before[1][1]
    assert after == before
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [sheet["C3"].value, sheet["E2"].value, sheet["E2"].data_type] == [-98.5, "=1+1", "s"]


def test_the_sheets_of_a_workbook_are_written_as_one_table(parse, workbook, tmp_path):
    first, second = "AACCAACCTCTCAACC", "ACATCCAACTTACCAT"
    book = workbook(
        a=[["Name", "Seq", "Box"], ["p", first, 1]], b=[["Oligo", "Box", "ID", "Tm"], [second, 2, "q", 60]]
    )
    foldless.write(parse(book), tmp_path / "out.csv")
    assert rows(tmp_path / "out.csv") == [
        ["Name", "Seq", "Box", "Tm"],
        ["p", first, "1", ""],
        ["q", second, "2", "60"],
    ]


def test_an_extended_table_keeps_its_columns(run, tmp_path):
    (tmp_path / "in.csv").write_text("Box,ID,Oligo\n7,old,AACCAACCTC\n")
    assert run("design", "--extend", "in.csv", "--count", 2, "-o", "out.csv").returncode == 0
    header, old, new = rows(tmp_path / "out.csv")
    assert [header, old] == rows(tmp_path / "in.csv") and new[:2] == ["", "w2"] and len(new[2]) == 10


def test_a_design_that_finds_nothing_writes_nothing(run, tmp_path):
    run("design", "--length", 10, "--count", 8, "-o", "w.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run("design", "--length", 10, "--count", 8, "--tm", "95-99", "-o", "w.csv").returncode == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_manifest_of_another_file_stays(run, tmp_path):
    def design(length, name):
        said = run("design", "--length", length, "--distance", 3, "--count", 4, "-o", name).stderr
        return said, {path.name: json.loads(path.read_text())["length"] for path in tmp_path.glob("*.json")}

    design(8, "kit.csv")
    assert design(8, "kit.fasta")[1] == {"kit.json": 8}
    said, lengths = design(9, "kit.xlsx")
    assert "kit.xlsx.json" in said and lengths == {"kit.json": 8, "kit.xlsx.json": 9}
    (tmp_path / "kit.fasta").unlink()
    assert design(10, "kit.csv")[1] == {"kit.json": 10, "kit.xlsx.json": 9}
    assert "kit.xlsx.json" in run("design", "--extend", "kit.xlsx", "--count", 5).stderr


@pytest.mark.parametrize("name", ["mine.csv", "notes"])
def test_a_report_does_not_replace_a_table(run, tmp_path, name):
    (tmp_path / name).write_text(PANEL)
    assert run("check", CASES / "freezer.csv", "--report", name).returncode == 2
    with pytest.raises(foldless.InputError, match=r"\.html"):
        foldless.check(["ACCA"]).report(tmp_path / name)
    assert (tmp_path / name).read_text() == PANEL


def test_a_rerun_clears_what_a_killed_run_left_and_spares_a_living_one(tmp_path):
    (retired := tmp_path / ".partial-0123abcd" / ".earlier").mkdir(parents=True)
    (retired / "counts.tsv").write_text("earlier")
    with staging_folder(tmp_path) as living:
        (living / "part").write_text("x")
        foldless.write(["ACCA"], tmp_path / "w.txt")
        assert {path.name for path in tmp_path.iterdir()} == {"counts.tsv", "w.txt", living.name}


@pytest.mark.parametrize(
    "command",
    [
        "design --length 20 --distance 5 --count 900 -o out.xlsx",
        "design --length 20 --distance 5 --count 9 --plate 96 -o out.xlsx",
        "fold set.fasta -o out.tsv",
        "check set.fasta --report out.html",
        "simulate set.fasta --reads 900 -o out.fastq.gz",
        "demux set.fasta reads.fastq --split -o out",
        "encode set.fasta -o out.fasta",
    ],
)
def test_a_full_disk_gives_one_message(tmp_path, command):
    foldless.write(words := random_words(90, 20, 0), tmp_path / "set.fasta")
    (tmp_path / "reads.fastq").write_text(f"@r\n{words[0]}\n+\n{'I' * 20}\n" * 50)
    done = subprocess.run(
        [sys.executable, "-B", "-m", "foldless", *command.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr and "Exception" not in done.stderr
    assert done.stderr.splitlines()[-1].startswith("error: out") and "free some space" in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["reads.fastq", "set.fasta"]


def test_demux_leaves_the_files_that_it_does_not_write_again(run, tmp_path):
    (tmp_path / "set.fasta").write_text(">a\nAACCAACC\n>b\nTTCTTCTC\n")
    (tmp_path / "reads.fastq").write_text("@r\nAACCAACCGG\n+\nIIIIIIIIII\n")
    demux = "demux", "set.fasta", "reads.fastq", "-o", "out"
    run(*demux, "--split")
    before = {path: path.read_bytes() for path in (tmp_path / "out").glob("*.fastq*")}
    for _ in range(2):
        assert "from an earlier run" in run(*demux).stderr
    assert before and all(path.read_bytes() == content for path, content in before.items())
    again = run(*demux, "--split")
    assert again.returncode == 0 and "earlier run" not in again.stderr


def test_a_sample_sheet_is_written_again_with_its_settings(tmp_path):
    sheet = Path(__file__).parents[1] / "rules" / "sheets" / "x_mixed.csv"
    foldless.write(foldless.read(sheet), tmp_path / "copy.csv")
    assert rows(tmp_path / "copy.csv") == [row for row in rows(sheet) if row]
