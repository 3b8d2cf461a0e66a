import csv
import json
import os
import resource
import signal
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path

import pytest
from oracle import vienna_mfe

import foldless
from foldless import _core

SMALL = ["design", "--length", 12, "--distance", 4, "--count", 20]
STREAMED = ["design", "--length", 20, "--distance", 5, "--count", 1_200_000, "--no-fold"]
LEFT, RIGHT = "ACACTCTTTCCC", "TTCACCATCC"


def start(arguments, folder, **options):
    command = [sys.executable, "-m", "foldless", *map(str, arguments)]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True, **options)


def wait_for(condition, process):
    deadline = time.monotonic() + 100
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline, process.stderr.read()
        time.sleep(0.01)


@pytest.mark.parametrize("name", ["w.fasta", "w.csv", "w.tsv", "w.txt", "w.xlsx", "w.fasta.gz"])
def test_every_format_passes_its_own_manifest(run, tmp_path, name):
    made = run(*SMALL, "--salt", 0.05, "-o", name)
    assert (made.returncode, made.stdout) == (0, "")
    assert "0.05 M salt" in made.stderr and "rejected" in made.stderr
    manifest = json.loads((tmp_path / "w.json").read_text())
    assert (manifest["schema_version"], manifest["seed"], manifest["rules"]["distance"]) == (1, 0, 4)
    audit = json.loads(run("check", name, "--spec", "w.json", "--json").stdout)
    assert (audit["ok"], audit["count"], audit["min_distance"]) == (True, 20, manifest["min_distance"])


def test_a_seed_gives_the_same_set_on_every_path(run):
    command = ["design", "--length", 40, "--distance", 9, "--count", 200, "--seed", 7]
    outputs = {run(*command, env={"FOLDLESS_SIMD": path}).stdout for path in _core.available_paths()}
    assert len(outputs) == 1
    assert vienna_mfe(outputs.pop().split()[1::2]) == [0] * 200


def test_an_order_sheet_holds_the_flanks_and_reads_back(run, tmp_path):
    assert run(*SMALL, "--left", LEFT, "--right", RIGHT, "--plate", 96, "-o", "order.csv").returncode == 0
    rows = list(csv.DictReader((tmp_path / "order.csv").read_text().splitlines()))
    assert [row["Well Position"] for row in rows[11:13]] == ["A12", "B1"]
    assert all(row["Sequence"][:12] + row["Sequence"][24:] == LEFT + RIGHT for row in rows)
    audit = json.loads(run("check", "order.csv", "--spec", "order.json", "--json").stdout)
    assert (audit["ok"], audit["count"]) == (True, 20)


def test_a_missed_count_keeps_what_was_found(run, tmp_path):
    made = run("design", "--length", 5, "--distance", 4, "--count", 100, "-o", "w.txt")
    assert made.returncode == 1 and "impossible" in made.stderr
    assert 4 < len((tmp_path / "w.txt").read_text().split()) <= 16


def test_extend_keeps_names(run, tmp_path):
    (tmp_path / "old.fa").write_text(">w2\nAAAAAAAACC\n>mine\nACCATCGACT\n")
    made = run("design", "--extend", "old.fa", "--distance", 3, "--count", 4)
    assert made.returncode == 0 and "warning: the kept sequences break" in made.stderr
    assert made.stdout.split()[::2] == [">w2", ">mine", ">w3", ">w4"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--salt", 50], "50 mM"),
        (["-o", "w.doc"], "format"),
        (["-o", "absent/w.txt"], "no folder"),
        (["-o", "notes.txt"], "overwrite"),
        (["--plate", 96, "-o", "w.fasta"], "order sheet"),
        (["--for", "illumina", "--sample-sheet", "s.xlsx"], "a .csv file"),
        (["--sample-sheet", "s.csv"], "--for illumina"),
        (["--gc", "high"], "40-60"),
        (["--length", 30, "--count", "max", "-o", "w.txt"], "free"),
    ],
)
def test_bad_usage_is_refused_and_nothing_is_written(run, tmp_path, arguments, message):
    (tmp_path / "notes.json").write_text("{}")
    made = run(*SMALL, *arguments)
    assert made.returncode == 2 and message in made.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["notes.json"]


def test_a_closed_pipe_is_quiet(tmp_path):
    with start(STREAMED, tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert [line[:18] for line in process.stderr] == ["the output will be"]


def test_a_failed_write_leaves_earlier_output_intact(tmp_path):
    (tmp_path / "w.txt").write_text("earlier")

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    with start([*STREAMED, "-o", "w.txt"], tmp_path, preexec_fn=little_room) as process:
        assert "free some space" in process.stderr.read()
    assert process.returncode == 2 and (tmp_path / "w.txt").read_text() == "earlier"


class TestLongRuns:
    COMMAND = ("design", "--length", 20, "--distance", 5, "--count", 1_200_000)

    @pytest.fixture(scope="class")
    @classmethod
    def expected(cls, tmp_path_factory):
        folder = tmp_path_factory.mktemp("plain")
        with start([*cls.COMMAND, "-o", "w.txt"], folder) as process:
            assert process.wait() == 0
        return cls.outputs(folder)

    @staticmethod
    def outputs(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    def test_the_words_are_distinct_and_obey_the_stored_checks(self, expected):
        words, code = expected["w.txt"].decode().split(), json.loads(expected["w.json"])["code"]
        assert len(set(words)) == 1_200_000 and code["distance"] >= 5
        for word in words[::50_000]:
            bits = int(word.translate(str.maketrans("ATCG", "0123")), 4)
            assert [(bits & int(check, 2)).bit_count() % 2 for check in code["parity_checks"]] == code[
                "syndrome"
            ]
        assert set(vienna_mfe(words[::50_000])) == {0}

    def test_a_killed_run_resumes_to_the_same_bytes(self, run, run_and_kill, tmp_path, expected):
        run_and_kill(*self.COMMAND, "-o", "w.txt")
        assert not (tmp_path / "w.txt").exists()
        assert "other input or options" in run(*self.COMMAND, "-o", "w.txt", "--resume", "--seed", 1).stderr
        resumed = run(*self.COMMAND, "-o", "w.txt", "--resume")
        assert resumed.returncode == 0 and "resuming after" in resumed.stderr
        assert {name: self.outputs(tmp_path)[name] for name in expected} == expected

    def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(self, tmp_path, expected, new_cluster):
        with new_cluster() as cluster, cluster.get_client() as client:
            victim = min(client.run(os.getpid).values())
            partial = tmp_path / "w.txt.partial"
            with start(
                [*self.COMMAND, "-o", "w.txt", "--scheduler", cluster.scheduler_address], tmp_path
            ) as process:
                wait_for(lambda: partial.exists() and partial.stat().st_size, process)
                os.kill(victim, signal.SIGKILL)
                assert partial.stat().st_size < len(expected["w.txt"])
                assert process.wait(200) == 0, process.stderr.read()
        assert self.outputs(tmp_path) == expected


def test_a_version_1_manifest_still_opens(run):
    words, manifest = (Path(__file__).parent / "golden" / name for name in ("v1.fasta", "v1.json"))
    audit = json.loads(run("check", words, "--spec", manifest, "--json").stdout)
    assert (audit["ok"], audit["count"]) == (True, 6)
    assert json.loads(manifest.read_text())["rules"].items() <= audit["rules"].items()
    assert "v1.json)" in run("demux", words, words, "-o", "out").stderr


@pytest.mark.parametrize("name", ["v1_kit.csv", "v1_probes.fasta"])
def test_a_manifest_with_the_later_fields_still_opens(name):
    words = Path(__file__).parent / "golden" / name
    audit, stored = foldless.check(words, words.with_suffix(".json")), words.with_suffix(".json").read_text()
    rules = json.loads(json.dumps(asdict(audit.spec)))
    assert audit.ok and audit.spec.conditions.model == "arraymelt"
    assert all(
        rules[rule] == value for rule, value in json.loads(stored)["rules"].items() if rule != "background"
    )
