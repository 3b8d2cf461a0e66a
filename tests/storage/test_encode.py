import io
import random
import re
import subprocess
import sys
import zlib

import pandas as pd
import pytest
from oracle import revcomp, vienna_fold_energy, vienna_mfe

import foldless
from foldless.execution import Threads
from foldless.rules.presets import DESIGN_DEFAULTS
from foldless.storage import encoding, layout
from foldless.storage.planning import data_strands, plan


def assert_plain_rules(strands, length):
    assert len(set(strands)) == len(strands)
    for strand in strands:
        assert len(strand) == length
        assert 0.4 <= (strand.count("G") + strand.count("C")) / length <= 0.6
        assert not re.search(r"(.)\1{3}", strand)


def test_strands_pass_every_rule(pool):
    assert_plain_rules(pool, 150)
    assert not foldless.mfe(pool).any()
    assert set(vienna_mfe(pool[:: len(pool) // 20])) == {0}


@pytest.mark.parametrize(
    "content", [b"", b"x", bytes(2000), zlib.compress(random.Random(0).randbytes(900))], ids=lambda c: len(c)
)
def test_odd_files_round_trip(content):
    pool = foldless.encode(content, length=100)
    assert_plain_rules(pool, 100)
    assert foldless.decode(pool) == content


def test_the_longest_strands_round_trip():
    pool = foldless.encode(b"long" * 50, length=250, min_energy=-4)
    assert_plain_rules(pool, 250)
    assert -4 <= min(vienna_mfe(pool[:6])) < 0
    assert foldless.decode(pool) == b"long" * 50


def test_a_megabyte_would_reach_the_stated_density():
    planned = plan(10**6, 150, 0.1, DESIGN_DEFAULTS).layout
    strands = data_strands(planned, 0.1)
    assert strands >= 1.1 * planned.needed
    assert 8e6 / (150 * (strands + 200)) >= 1.35


def test_designed_primers_leave_the_whole_oligo_fold_free():
    pool = foldless.encode(b"primed", length=100, primers=True, avoid=["TCTC"])
    assert len(pool.left) == len(pool.right) == 20
    assert all(oligo.startswith(pool.left) and oligo.endswith(pool.right) for oligo in pool)
    assert set(vienna_mfe(pool)) == {0}
    assert not any(re.search(r"TCTC|GAGA|(.)\1{3}", oligo) for oligo in pool)
    assert revcomp(pool.right) in repr(pool)
    assert foldless.decode(pool) == b"primed"


def test_own_flanks_and_conditions_apply():
    left, right = "ACACGACGCTCTTCCGATCT", "CTATCACCTAGCATCTCCAC"
    pool = foldless.encode(b"x", length=100, left=left, right=right, conditions=foldless.Conditions(30, 0.2))
    assert set(vienna_fold_energy([oligo[20:-20] for oligo in pool[:12]], left, right, 30, 0.2)) == {0}


def test_hopeless_flanks_are_refused_with_a_threshold_that_works():
    options = {"length": 100, "left": "GGTGAGGTTGGAGTGGATGG"}
    with pytest.raises(foldless.InputError, match=r"too few strands.*fold rule") as refusal:
        foldless.encode(b"x", **options)
    threshold = float(re.search(r"min_energy=(-\d+)", str(refusal.value))[1])
    assert foldless.decode(foldless.encode(b"x", min_energy=threshold, **options)) == b"x"


def test_the_summary_reports_the_complements_as_they_are():
    pool = foldless.encode(b"both ways" * 20, length=100, redundancy=0)
    energies = vienna_mfe(map(revcomp, pool))
    lowest = float(re.search(r"lowest (\S+) kcal/mol", repr(pool))[1])
    assert lowest < 0
    assert lowest in energies
    assert list(pd.DataFrame(pool.table())["sequence"]) == list(pool)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"data": "text"}, "must be bytes"),
        ({"length": 99}, "from 100 to 250"),
        ({"length": 251}, "from 100 to 250"),
        ({"length": 150.5}, "whole number"),
        ({"redundancy": -0.1}, "share from 0 to 10"),
        ({"redundancy": float("nan")}, "share from 0 to 10"),
        ({"primers": True, "left": "ACT"}, "not both"),
        ({"avoid": ["AC"], "length": 100}, "avoid rule"),
        ({"avoid": ["C"], "primers": True}, "no primer pair"),
        ({"min_energy": 1}, "0 or negative"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(foldless.InputError, match=message):
        foldless.encode(**{"data": b"x", **arguments})


def test_stripes_of_blocks_resume_at_any_chunk(monkeypatch):
    monkeypatch.setattr(layout, "_BLOCK_SYMBOLS", 300)
    monkeypatch.setattr(encoding, "_STRIPE_BLOCKS", 6)
    content = random.Random(2).randbytes(80_000)
    chunker = encoding.Encoding(
        io.BytesIO(content), 100, 0.1, DESIGN_DEFAULTS.updated({"min_energy": None}), False
    )
    chunks = [chunk.oligos.tobytes() for chunk in chunker.chunks(Threads(1))]
    assert chunker.layout.blocks > 12
    for done in range(len(chunks) + 1):
        assert [chunk.oligos.tobytes() for chunk in chunker.chunks(Threads(2), done)] == chunks[done:]
    oligos = chunker.whole(Threads(1), lambda *_: None)[0]
    assert foldless.decode(oligos[100:]) == content


def test_a_file_that_changes_is_noticed():
    file = io.BytesIO(b"before")
    chunker = encoding.Encoding(file, 100, 0.1, DESIGN_DEFAULTS.updated({"min_energy": None}), False)
    file.write(b"and after")
    with pytest.raises(foldless.FoldlessError, match="changed"):
        list(chunker.chunks(Threads(1)))


def test_a_path_is_streamed_to_a_pool_file_that_the_result_reads_back(tmp_path):
    (tmp_path / "file").write_bytes(b"by path")
    stages = set()
    options = {"length": 100, "min_energy": None, "progress": lambda stage, *_: stages.add(stage)}
    pool = foldless.encode(tmp_path / "file", tmp_path / "pool.csv", **options)
    assert list(pool) == list(foldless.encode(b"by path", **options))
    assert list(pool.names) == list(foldless.read(tmp_path / "pool.csv").names)
    assert pool[0][:20] in pool._repr_html_()
    assert stages == {"encoding"}


def test_neither_strand_has_a_quadruplex_motif(pool):
    motif = re.compile(r"(CCC.{1,7}){3}CCC|(GGG.{1,7}){3}GGG")
    assert not any(map(motif.search, pool))
    assert any(map(motif.search, foldless.encode(bytes(3000), allow_quadruplex=True)))


def test_the_model_and_buffer_are_used_and_named():
    conditions = foldless.Conditions(37, 0.05, model="arraymelt", magnesium=0.002, dntp=0.0008)
    pool = foldless.encode(b"x", length=100, primers=True, conditions=conditions)
    assert not foldless.mfe(pool, conditions).any()
    assert str(conditions) in repr(pool)


@pytest.mark.parametrize(
    "flanks",
    [{"primers": True}, {"address": 5}, {"left": "ACTACTCCTCACCTCC", "right": "CCTCCACTCCATCATC"}],
    ids=str,
)
def test_no_strand_holds_the_end_of_a_primer(flanks):
    pool = foldless.encode(random.Random(0).randbytes(60_000), min_energy=None, **flanks)
    for end in (primer[-10:] for primer in pool.primers):
        assert all(oligo.count(end) + revcomp(oligo).count(end) == 1 for oligo in pool)


def test_without_raptorq_only_storage_is_refused(tmp_path):
    script = "import sys; sys.modules['raptorq'] = None; from foldless import *; import foldless.__main__"
    (tmp_path / "file").write_text("ACGT")

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert run("design", "--length", "8", "--count", "2", "-o", "words.fasta").returncode == 0
    for command in ("encode", "decode"):
        refusal = run(command, "file", "-o", "out.fasta")
        assert (refusal.returncode, refusal.stderr.count("\n")) == (2, 1)
        assert "'storage' extra" in refusal.stderr
    assert not (tmp_path / "out.fasta").exists()
