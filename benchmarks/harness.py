"""What the benchmarks share: rows of results, timing, peak memory and the peers' environment."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
FOLDLESS = [sys.executable, "-m", "foldless"]


@dataclass
class Row:
    """One line of the table. Its ratio is ours / peer; ``peer_name`` and ``peer`` may be left out."""

    task: str
    ours: float
    peer_name: str = ""
    peer: float | None = None
    unit: str = ""
    note: str = ""


def _number(value):
    return "" if value is None else f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.3g}"


def _two_digits(ratio):
    """A further digit would only be the noise of one run."""
    rounded = float(f"{ratio:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def print_table(rows):
    print("| Task | foldless | Against | Theirs | Unit | Ratio | Note |\n|---|--:|---|--:|---|--:|---|")
    for row in rows:
        ratio = f"{_two_digits(row.ours / row.peer)}×" if row.peer else ""
        cells = [row.task, _number(row.ours), row.peer_name, _number(row.peer), row.unit, ratio, row.note]
        print("| " + " | ".join(cells) + " |", flush=True)


def peer_python():
    """The interpreter of the environment that holds the peers; ``make bench`` creates it."""
    return os.environ.get("FOLDLESS_PEER_PYTHON", str(ROOT / ".venv-peers" / "bin" / "python"))


def shared_data():
    """The folder of real oligo files, or None. They are not part of the project."""
    folder = Path(os.environ.get("FOLDLESS_DATA", ROOT.parent / "shared" / "data"))
    return folder if folder.is_dir() else None


def best_seconds(action, repeats=3):
    """The shortest wall time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def rates_in_turn(*contenders, rounds=9, clock=time.process_time):
    """Results a second of each call, which returns one result for each item that it was given.

    The calls take turns, so that a busy moment slows all alike, and each gets the median of its rounds. The
    clock is CPU time, which other programs disturb least; work on several cores needs ``time.perf_counter``.
    """
    rates = [[] for _ in contenders]
    for _ in range(1 + rounds):
        for call, found in zip(contenders, rates, strict=True):
            start = clock()
            count = len(call())
            found.append(count / (clock() - start))
    return [statistics.median(found[1:]) for found in rates]  # the first round fills caches and tables


# A child's peak memory starts from its parent's, so a small process in between does the measuring.
_MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


def run_measured(command, cwd=None, allowed_exits=(0,)):
    """Runs a command; returns its wall time in seconds and its peak memory in MB."""
    done = subprocess.run(
        [sys.executable, "-S", "-c", _MEASURE, *map(str, command)], cwd=cwd, capture_output=True, text=True
    )
    if done.returncode or int(done.stdout.split()[2]) not in allowed_exits:
        raise RuntimeError(f"{command} failed:\n{done.stderr}")
    seconds, peak, _ = done.stdout.split()
    return float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def scratch_folder():
    return tempfile.TemporaryDirectory(prefix="foldless-bench-")


def random_words(count, length, seed=0):
    letters = np.frombuffer(b"ACGT", np.uint8)[np.random.default_rng(seed).integers(4, size=(count, length))]
    return letters.view(f"S{length}").ravel().astype(str).tolist()


def vienna_loop(words):
    """Energies by the plain loop that a ViennaRNA user writes, with the model made once."""
    import RNA

    if RNA.last_parameter_file() is None:
        RNA.params_load_DNA_Mathews2004()
    model = RNA.md()
    return [round(RNA.fold_compound(word, model).mfe()[1], 2) for word in words]
