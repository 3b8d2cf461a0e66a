"""Duplex speed against a duplexfold loop. With "sets": the largest orthogonal sets, which takes minutes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import RNA
from harness import (
    FOLDLESS,
    Row,
    print_table,
    random_words,
    rates_in_turn,
    run_measured,
    scratch_folder,
    shared_data,
)

import foldless
from foldless import _core
from foldless.execution import Threads
from foldless.formats.oligos.reader import as_library
from foldless.rules.dimers import DuplexJudge
from foldless.rules.judging import Judging
from foldless.sequences.words import Words
from foldless.thermo.duplex import cross_energies

LIMIT = -12


def rates(length):
    """Duplexes a second on one thread."""
    RNA.params_load_DNA_Mathews2004()
    conditions, scale = foldless.Conditions(), (20 / length) ** 2
    first, second = random_words(int(64 * scale), length), random_words(2048, length, 1)
    pairs = [random_words(int(32_000 * scale), length, seed) for seed in (2, 3)]
    few = [side[: int(200 * scale)] for side in pairs]
    arraymelt = foldless.Conditions(model="arraymelt")
    packed = Words.of(first * 4), Words.of(second)
    contenders = {
        "duplexfold": lambda: [
            min(0, round(RNA.duplexfold(*pair).energy, 2)) for pair in zip(*few, strict=True)
        ],
        "matrix": lambda: foldless.duplex_matrix(first, second, threads=1).ravel(),
        "matrix under arraymelt": lambda: foldless.duplex_matrix(first, second, arraymelt, 1).ravel(),
        f"below {LIMIT} kcal/mol": lambda: (
            cross_energies(*packed, conditions, 100 * LIMIT) < 100 * LIMIT
        ).ravel(),
        "pair by pair": lambda: foldless.duplex_energy(*pairs, threads=1),
    }
    exact, matrix, _, below, paired = (compute() for compute in contenders.values())
    assert foldless.duplex_matrix(*few).diagonal().tolist() == paired[: len(exact)].tolist() == exact
    assert (below[: len(matrix)] == (matrix < LIMIT)).all()
    return dict(zip(contenders, rates_in_turn(*contenders.values()), strict=True))


def rows():
    widest = _core.simd_path()
    for path, length in [(path, 20) for path in _core.available_paths()] + [(widest, 12), (widest, 40)]:
        # The path is chosen at load, so each needs its own process.
        command, env = [sys.executable, __file__, str(length)], {**os.environ, "FOLDLESS_SIMD": path}
        found = json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout)
        theirs = found.pop("duplexfold")
        for name, ours in list(found.items())[: None if length == 20 else 1]:
            yield Row(f"Duplexes of {length} nt, {name}, {path}", ours, "duplexfold", theirs, "duplexes/s")
    with scratch_folder() as folder:
        Path(folder, "words.txt").write_text("\n".join(random_words(10_000, 20)))
        command = [*FOLDLESS, "check", "words.txt", "--min-dimer-energy", LIMIT]
        seconds, peak = run_measured(command, folder, allowed_exits=(1,))
        yield Row("check --min-dimer-energy, 10,000 words of 20 nt", seconds, unit="s", note=f"{peak:.0f} MB")


def margin(path):
    library = as_library(path)
    found = DuplexJudge(
        Judging(library, foldless.Spec().constraints, Threads(), for_report=True), None
    ).margin()
    return len(library), found.gap, f"intended {found.weakest_intended:g}, wrong {found.strongest_wrong:g}"


def set_rows():
    peer = "", None, ""
    if data := shared_data():
        count, gap, note = margin(data / "kosuri_skpp20_forward.fasta")
        peer = f"Kosuri's {count:,} primers", gap, f"; theirs: {note}"
    for limit in (-10, -12):
        with scratch_folder() as folder:
            flags = f"design --length 20 --gc 45-55 --count max --min-dimer-energy {limit} -o set.fasta"
            seconds, peak = run_measured([*FOLDLESS, *flags.split()], folder)
            count, gap, note = margin(Path(folder, "set.fasta"))
        yield Row(
            f"Largest set at {limit} kcal/mol", count, unit="words", note=f"{seconds:.0f} s, {peak:.0f} MB"
        )
        yield Row("Margin of that set", gap, peer[0], peer[1], "kcal/mol", note + peer[2])


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1].isdigit():
        print(json.dumps(rates(int(sys.argv[1]))))
    else:
        print_table(set_rows() if sys.argv[1:] == ["sets"] else rows())
