"""Storage: the cost of a megabyte each way, and reads from a simulator that is not ours (dt4dds).

python benchmarks/storage.py            the timed rows
python benchmarks/storage.py density    bits a base against --min-energy and --length
python benchmarks/storage.py frontier   the errors and coverage at which decoding succeeds
python benchmarks/storage.py joined     the coverage that joined reads need, beside single ones
python benchmarks/storage.py failing    the time of a failing decode, and whether its advice is right
python benchmarks/storage.py breaks     the breaks that ten copies survive
python benchmarks/storage.py false      the false strands that mending lets in
python benchmarks/storage.py copies     the copies that dt4dds' two scenarios need; more arguments are the
                                        command of another foldless, which decodes the same reads
"""

import io
import os
import random
import re
import subprocess
import sys
import time
from itertools import pairwise, product
from pathlib import Path

import numpy as np
from harness import FOLDLESS, ROOT, Row, peer_python, print_table, run_measured, scratch_folder

import foldless
from foldless.execution import no_progress
from foldless.rules.presets import DESIGN_DEFAULTS
from foldless.sequences.words import Words
from foldless.simulation.chance import Chance
from foldless.simulation.run import simulate
from foldless.storage.correction import SINGLE_EDITS
from foldless.storage.decoder import recover
from foldless.storage.encoding import Encoding

MEGABYTE = random.Random(0).randbytes(10**6)
COVERAGES = (3, 5, 7, 10, 15, 20, 30)
LAB_COPIES = {"best": ["1.3", "1.4", "1.5", "1.75"], "worst": ["3.5", "4", "5", "8", "10", "12"]}


def density(length=150, min_energy=0.0, primers=False, no_quadruplex=True):
    """The number of strands is fixed by the plan, so none needs to be spelled."""
    spec = DESIGN_DEFAULTS.updated({"min_energy": min_energy, "no_quadruplex": no_quadruplex})
    encoding = Encoding(io.BytesIO(MEGABYTE), length, 0.1, spec, primers)
    return 8 * len(MEGABYTE) / (encoding.strands * length)


def print_density():
    energies = (0, -1, -2, -3, -5, -8, -12, None)
    print("| Strands |", " | ".join("`--no-fold`" if e is None else str(e) for e in energies), "|")
    for length, primers in (100, False), (150, False), (150, True), (200, False), (250, False):
        cells = (f"{density(length, energy, primers):.3f}" for energy in energies)
        print(f"| {length} nt{', `--primers`' * primers} |", " | ".join(cells), "|", flush=True)
        allowed = density(length, 0, primers, no_quadruplex=False)
        print(f"  fold-free with --allow-quadruplex: {allowed:.3f}", flush=True)


def recovered(reads, data):
    """The decoder's account, or None if it gave up."""
    try:
        recovery = recover(reads, None, None, None, None, no_progress)
    except foldless.FoldlessError:
        return None
    assert recovery.data == data
    return recovery


def print_frontier(seeds=(1, 2, 3)):
    """More errors never need less coverage, so each column starts where the last one ended."""
    data = MEGABYTE[:50_000]
    pool = list(foldless.encode(data))

    def decodes(errors, coverage, loss, seed):
        rates = dict.fromkeys(("substitution", "insertion", "deletion"), errors / 300)
        reads = simulate(pool, coverage=coverage, seed=seed, both_orientations=True, loss=loss, **rates)
        return recovered(reads, data)

    for loss in 0, 0.05:
        coverages = list(COVERAGES)
        for errors in 0, 1, 3, 5, 10, 15, 20:
            while coverages and not all(decodes(errors, coverages[0], loss, seed) for seed in seeds):
                coverages.pop(0)
            least = f"{coverages[0]}×" if coverages else f"more than {COVERAGES[-1]}×"
            print(f"{loss:.0%} lost, {errors} % errors: {least}", flush=True)


def print_joined(seeds=(1, 2)):
    """The least coverage, from 4× in steps of 0.1, that is enough in every run at 5 % errors."""
    data, rates = MEGABYTE[:20_000], dict.fromkeys(("substitution", "insertion", "deletion"), 0.05 / 3)

    def decodes(pool, tenths, join):
        settings = {"coverage": tenths / 10, "join": join, "both_orientations": True, **rates}
        return all(recovered(simulate(pool, seed=seed, **settings), data) for seed in seeds)

    for primers in True, False:
        pool = list(foldless.encode(data, primers=primers, redundancy=0.3))
        for join in 1, 2, 12:
            least = next(tenths for tenths in range(40, 81) if decodes(pool, tenths, join))
            print(f"primers: {primers}; {join} in a read: {least / 10}×", flush=True)


def print_failing():
    """Each pool is read at a third of a coverage that is ample, and then as the message advises."""
    data = MEGABYTE[:100_000]
    pool = Words.of(list(foldless.encode(data, primers=True, redundancy=0.3)))

    def decoded(abundances, errors, count, seed):
        """The CPU seconds, and the message of a failure."""
        rows = np.random.default_rng(seed).choice(len(pool), count, p=abundances / abundances.sum())
        reads = Chance(seed).copied(pool.take(rows), (errors / 3,) * 3, both_orientations=True)[0]
        start, message = time.process_time(), ""
        try:
            foldless.decode(reads, threads=1)
        except foldless.FoldlessError as error:
            message = str(error)
        return time.process_time() - start, message

    for skew, errors, coverage in (0, 0.01, 4), (0, 0.05, 8), (1, 0.01, 6), (1, 0.05, 15), (1.5, 0.01, 12):
        abundances, count = np.random.default_rng(0).lognormal(0, skew, len(pool)), coverage * len(pool)
        good, message = decoded(abundances, errors, count, 1)
        assert not message
        failing, message = decoded(abundances, errors, count // 3, 2)
        more = int(re.search(r"add about ([\d,]+)", message)[1].replace(",", ""))
        enough = [not decoded(abundances, errors, count // 3 + extra, 3)[1] for extra in (more, more // 2)]
        print(
            f"skew {skew}, {errors:.0%} errors, {coverage}×: {good:.2f} s; a third fails in {failing:.2f} s; "
            f"{more:,} more reads advised; enough: {enough[0]}; half of them: {enough[1]}",
            flush=True,
        )


def print_breaks():
    """Each of ten copies is cut at so many random places, and every piece is read once, either way round."""
    data = MEGABYTE[:20_000]
    pool = list(foldless.encode(data, primers=True))
    for errors, breaks in product((0, 0.01), (1, 4, 6, 8, 10, 12)):
        rng, pieces = random.Random(1), []
        for oligo in pool * 10:
            cuts = [0, *sorted(rng.sample(range(1, len(oligo)), breaks)), None]
            pieces += (oligo[start:end] for start, end in pairwise(cuts))
        reads = Chance(1).copied(Words.of(pieces), (errors / 3,) * 3, both_orientations=True)[0]
        outcome = "decoded" if recovered(reads, data) else "not decoded"
        print(f"{errors:.0%} errors, {breaks} breaks: {outcome}", flush=True)


def print_false(files=((19_000, 0.404), (10**6, 0.1))):
    """Every strand has one edit. A packet is false if the pool does not hold it."""
    for size, redundancy in files:
        pool, rng = foldless.encode(MEGABYTE[:size], redundancy=redundancy), random.Random(0)
        molecules = []
        for strand in pool:
            at, (removed, added) = rng.randrange(150), rng.choice([(1, 1), (0, 1), (1, 0)])
            base = rng.choice([base for base in "ACGT" if base != strand[at]])
            molecules.append(strand[:at] + base * added + strand[at + removed :])
        strands, texts, code = Words.of(pool), Words.of(molecules), pool._layout.code()
        true = set(map(bytes, code.scan(strands.data, strands.offsets)[3]))
        false = set()
        for search, length in zip(SINGLE_EDITS, (149, 150, 151), strict=True):
            false |= set(map(bytes, search.run(code, texts.take(np.flatnonzero(texts.lengths == length)))[3]))
        outcome = "decoded" if recovered(texts, MEGABYTE[:size]) else "not decoded"
        bits = pool._layout.check_bits
        print(
            f"{size:,} bytes, {len(pool):,} strands, {bits} check bits: {len(false - true)} false, {outcome}"
        )


def lab_reads(folder, scenario, seed, copies):
    """Pairs of files of a 19 kB pool at 1.0 bits a base. They are kept in the folder, and made only once."""
    pool, runs = folder / "pool.txt", folder / f"{scenario}{seed}"
    if not pool.exists():
        foldless.encode(
            MEGABYTE[:19_000], pool, redundancy=0.404, allow_quadruplex=True
        )  # as version 0.1 did
    if wanted := [count for count in copies if not (runs / count / "R2.fq.gz").exists()]:
        script = Path(__file__).with_name("storage_lab.py")
        subprocess.run([peer_python(), script, scenario, pool, runs, str(seed), *wanted], check=True)
    return {count: [runs / count / f"R{mate}.fq.gz" for mate in (1, 2)] for count in copies}


def print_copies(*other):
    folder = Path(os.environ.get("FOLDLESS_LAB_READS", ROOT / "build" / "lab-reads"))
    folder.mkdir(parents=True, exist_ok=True)
    for (scenario, copies), seed in product(LAB_COPIES.items(), (1, 2)):
        runs = lab_reads(folder, scenario, seed, copies)
        for name, command in {"ours": FOLDLESS, "other": other}.items():
            decodes = (
                count
                for count, files in runs.items()
                if subprocess.run([*command, "decode", *files, "-o", "-"], capture_output=True).stdout
                == MEGABYTE[:19_000]
            )
            if command:
                print(f"{scenario} case, seed {seed}, {name}: {next(decodes, 'more')} copies", flush=True)


def rows():
    with scratch_folder() as folder:
        Path(folder, "file").write_bytes(MEGABYTE)
        seconds, peak = run_measured([*FOLDLESS, "encode", "file", "-o", "pool.fasta"], folder)
        yield Row("Encode 1 MB", seconds, unit="s", note=f"all cores; {peak:.0f} MB peak")
        strands = len(foldless.read(Path(folder, "pool.fasta")))
        yield Row("Storage density", 8e6 / (150 * strands), unit="bits/base", note="150 nt, 10 % redundancy")
        for errors, coverage, loss in (1, 10, 0.05), (5, 20, 0):
            rates = [part for kind in ("--sub", "--ins", "--del") for part in (kind, errors / 300)]
            channel = [*rates, "--coverage", coverage, "--loss", loss, "--both-orientations", "--seed", 1]
            run_measured([*FOLDLESS, "simulate", "pool.fasta", *channel, "-o", "reads.fastq"], folder)
            seconds, peak = run_measured([*FOLDLESS, "decode", "reads.fastq", "-o", "back"], folder)
            assert Path(folder, "back").read_bytes() == MEGABYTE
            task = f"Decode 1 MB, {coverage}×, {errors} % errors"
            yield Row(task, seconds, unit="s", note=f"{loss:.0%} of strands lost; {peak:.0f} MB peak")
        channel = ["--coverage", 10, "--sub", 0.003, "--cycles", 100, "--mates", "mates.fastq"]
        run_measured([*FOLDLESS, "simulate", "pool.fasta", *channel, "-o", "reads.fastq"], folder)
        seconds, peak = run_measured(
            [*FOLDLESS, "decode", "reads.fastq", "mates.fastq", "-o", "back"], folder
        )
        yield Row("Decode 1 MB, 10×, 2 × 100 mates", seconds, unit="s", note=f"{peak:.0f} MB peak")


if __name__ == "__main__":
    tables = {
        "density": print_density,
        "frontier": print_frontier,
        "joined": print_joined,
        "failing": print_failing,
        "breaks": print_breaks,
        "false": print_false,
        "copies": print_copies,
    }
    tables[sys.argv[1]](*sys.argv[2:]) if sys.argv[1:] else print_table(rows())
