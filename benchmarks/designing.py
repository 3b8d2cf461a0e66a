"""Design speed against oligopool and seqwalk, and the time and memory of the presets.

With the argument ``presets``, only the rows that need no peer.
"""

import json
import subprocess
import sys

from harness import FOLDLESS, Row, best_seconds, peer_python, print_table, run_measured, scratch_folder

import foldless

OLIGOPOOL = """
import json, time, oligopool, pandas
count = 50_000
table = pandas.DataFrame({"ID": map(str, range(count)), "left": "ACACTCTTTCCC"})
start = time.perf_counter()
made, _ = oligopool.barcode(table, 100, 20, 5, 12, "barcode", left_context_column="left", verbose=False)
print(json.dumps([time.perf_counter() - start, list(made["barcode"])]))
"""
SEQWALK = """
import json, time, seqwalk.design
start = time.perf_counter()
words = seqwalk.design.max_size(20, 9, alphabet="ACGT", RCfree=True, GClims=(8, 12), verbose=False)
print(json.dumps([time.perf_counter() - start, words]))
"""


# The usual jobs, and some at ten times their size.
JOBS = (
    *(f"--for {preset} --count {count}" for preset in ("illumina", "pcr", "probes") for count in (96, 960)),
    "--for nanopore --count 96",
    "--length 20 --gc 45-55 --count 48 --joined --min-dimer-energy -12.5",
    "--length 20 --gc 45-55 --count 96 --joined --min-dimer-energy -14.5",
)


def measured(flags):
    with scratch_folder() as folder:
        return run_measured([*FOLDLESS, "design", *flags.split(), "-o", "w.csv"], folder)


def own_rows():
    for job in JOBS:
        seconds, peak = measured(job)
        yield Row(f"design {job}", seconds, unit="s", note=f"{peak:.0f} MB")


def peer(source):
    with scratch_folder() as folder:
        done = subprocess.run(
            [peer_python(), "-c", source], cwd=folder, capture_output=True, text=True, check=True
        )
    return json.loads(done.stdout.splitlines()[-1])


def folding(ours, theirs):
    shares = (100 * (foldless.mfe(words) < 0).mean() for words in (ours, theirs))
    return "words that fold: {:.0f} % against {:.0f} %".format(*shares)


def rows():
    yield from own_rows()
    command = [*FOLDLESS, "design", "--length", 20, "--distance", 5, "-o", "w.fasta", "--count"]
    with scratch_folder() as folder:
        _, large_peak = run_measured([*command, 10_000_000], folder)
        seconds, peak = min(run_measured([*command, 1_000_000], folder) for _ in range(3))
        ours = foldless.read(f"{folder}/w.fasta").sequences
    their_seconds, theirs = peer(OLIGOPOOL)
    note = f"whole command, a million words, against {len(theirs):,}; {folding(ours, theirs)}"
    yield Row(
        "Design 20 nt, distance 5",
        len(ours) / seconds,
        "oligopool",
        len(theirs) / their_seconds,
        "words/s",
        note,
    )
    yield Row("Design, peak memory at 10 million words", large_peak, "1 million", peak, "MB")

    their_seconds, theirs = peer(SEQWALK)
    made = []
    seconds = best_seconds(lambda: made.append(foldless.design(20, len(theirs), max_shared=8)), repeats=1)
    note = f"{len(made[0]):,} against {len(theirs):,} words; {folding(made[0], theirs)}"
    rates = len(made[0]) / seconds, len(theirs) / their_seconds
    yield Row("Design 20 nt, no shared 9-mer", rates[0], "seqwalk", rates[1], "words/s", note)


if __name__ == "__main__":
    print_table(own_rows() if sys.argv[1:] == ["presets"] else rows())
