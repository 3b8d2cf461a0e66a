"""The public calls: their help, their types and their errors."""

import inspect
import pickle
import subprocess
import sys

import numpy as np
import pytest

import foldless
from foldless.formats.oligos.reader import as_path
from foldless.sequences.texts import Texts

PUBLIC = [getattr(module, name) for module in (foldless, foldless.theory) for name in module.__all__]
BUILT_BY_USERS = ("Conditions", "Decoder", "Spec", "NussinovModel", "ShiftModel", "SimplexCode", "WordSpace")
CALLS = [one for one in PUBLIC if inspect.isfunction(one) or one.__name__ in BUILT_BY_USERS]
WORDS = ["ACTCATCCAT", "TTCACTACCA"]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_help_lists_the_parameters_and_the_errors(call):
    listed = inspect.getdoc(call).partition("Args:")[2]
    assert [name for name in inspect.signature(call).parameters if name not in listed] == []
    assert "Raises:" in listed


def test_the_types_accept_what_works_and_catch_a_misspelt_keyword(tmp_path):
    pytest.importorskip("mypy")
    lines = [
        "from pathlib import Path",
        "import foldless",
        "foldless.design(20, 8, temperature=60, salt='50mM')",
        "foldless.mfe(Path('a.fasta'))",
        "foldless.design(count=8, preset='illumina').sample_sheet('sheet.csv')",
        "foldless.check('a.xlsx', column='seq', sheet=2, group_by='pool', progress=None)",
        "foldless.demultiplex('a.csv', 'reads.fq', 'out', max_error=1)",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--no-error-summary", "script.py"]
    found = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    errors = [line for line in found.splitlines() if ": error:" in line]
    assert len(errors) == 1 and errors[0].startswith("script.py:7:") and "max_error" in errors[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: foldless.design(20, 8, max_run=0), "`max_run` must be a whole number"),
        (lambda: foldless.design("20", 8), "`length` takes a whole number"),
        (lambda: foldless.check(WORDS, min_energie=0), "'min_energy' meant"),
        (lambda: foldless.check(WORDS, progress=3), "`progress` takes a function"),
        (lambda: foldless.check(WORDS, column="seq"), "`column` needs a file"),
        (lambda: foldless.mfe(7), "expected DNA sequences"),
        (lambda: foldless.read(None), "`path` takes"),
        (lambda: foldless.encode(7), "`data` takes"),
        (lambda: foldless.Decoder(WORDS, max_errors="1"), "`max_errors` takes a whole number"),
    ],
)
def test_an_error_names_the_keyword(call, message):
    with pytest.raises(foldless.InputError, match=message) as raised:
        call()
    assert "--" not in str(raised.value)


def test_numpy_scalars_are_numbers():
    made = foldless.design(np.int64(10), np.int32(4), seed=np.uint8(1), rc=np.True_, progress=None)
    assert list(made) == list(foldless.design(10, 4, seed=1, rc=True))


def test_a_string_is_a_path_by_one_test(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("oligos", "ACGT"):
        (tmp_path / name).write_text("\n".join(WORDS))
    assert all(map(as_path, ["oligos", "absent.fasta", "-"]))
    assert not any(map(as_path, ["ACGT", "/5Phos/ACGTAC", "NNK"]))
    assert (
        len(foldless.mfe("oligos")) == foldless.check("oligos").count == len(foldless.Decoder("oligos").names)
    )


def test_check_chooses_columns_and_groups(tmp_path):
    (table := tmp_path / "t.csv").write_text(f"name,a,b,tube\nx,{WORDS[0]},GGGG,1\ny,{WORDS[0]},CCCC,2\n")
    assert not foldless.check(table, column="a", distance=1).ok
    assert foldless.check(table, column="a", distance=1, group_by="tube").ok


def test_a_decoder_survives_pickling():
    decoder = pickle.loads(pickle.dumps(foldless.Decoder(WORDS, window=20, indels=True)))
    assert list(decoder.decode(["GG" + WORDS[1] + "GGGG"]).word) == ["w2"]


def test_a_sample_may_have_three_barcodes():
    def check(*last):
        parts = Texts.of(["AAAAAA", "CCCCCC", last[0], "AAAAAA", "CCCCCC", last[1]])
        return foldless.check(foldless.Library(Texts.of("aaabbb"), parts, samples=np.arange(6).reshape(2, 3)))

    assert check("ACACAC", "TTTGGG").ok
    assert [violation.rule for violation in check("ACACAC", "ACACAT").violations] == ["collision"]
