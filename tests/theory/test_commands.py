import gzip
import subprocess
import sys

import openpyxl
import pytest
from oracle import vienna_mfe

from foldless import theory


@pytest.mark.parametrize(
    ("flags", "rules"),
    [
        ("--shift 3 --gc-count 10", {"shift": 3, "gc": 10}),
        (
            "--gc 30-50 --max-run 2 --alphabet ACT --avoid AGT --left AA --right CT --shift 2:1",
            {"gc": (6, 10), "max_run": 2, "alphabet": "ACT", "avoid": "AGT", "left": "AA", "right": "CT"}
            | {"shift": (2, 1)},
        ),
    ],
)
def test_count_prints_the_integer_alone(run, flags, rules):
    done = run("count", "--length", 20, *flags.split())
    assert (done.returncode, done.stdout, done.stderr) == (0, f"{theory.WordSpace(20, **rules).size}\n", "")


def test_count_applies_no_rule_that_is_not_named(run):
    assert run("count", "--length", 500).stdout == f"{4**500}\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("count --length 20 --gc-count 21", "more than the 20 bases"),
        ("count --length 20 --gc 41-42", "no whole number"),
        ("simplex 12 -o code.xlsx", "M up to 7"),
    ],
)
def test_refusals(run, arguments, message):
    done = run(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_simplex_lists_its_words_and_says_how_many_fold(run):
    done = run("simplex", 4, "--temperature", 25)
    words = done.stdout.splitlines()
    assert done.returncode == 0 and words == list(theory.SimplexCode(4))
    assert f"{vienna_mfe(words, 25).count(0)} of 225 codewords are fold-free" in done.stderr
    assert "25 °C" in done.stderr and "distance 8" in done.stderr


def test_simplex_writes_files(run, tmp_path):
    rows = [(f"simplex{number}", word) for number, word in enumerate(theory.SimplexCode(3), 1)]
    for name in ("code.csv.gz", "code.fasta", "code.xlsx"):
        assert run("simplex", 3, "-o", name).stdout == ""
    table = gzip.decompress((tmp_path / "code.csv.gz").read_bytes()).decode()
    assert table.split() == ["name,sequence", *map(",".join, rows)]
    assert (tmp_path / "code.fasta").read_text() == "".join(f">{name}\n{word}\n" for name, word in rows)
    assert list(openpyxl.load_workbook(tmp_path / "code.xlsx").active.values)[1:] == rows


def test_the_largest_code_streams_and_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "foldless", "simplex", "12"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == theory.SimplexCode(12)[0] + "\n"
        process.stdout.close()
        assert process.stderr.read() == ""
