"""Choosing among primers and splitting them into pools, beside PrimerPooler.

FOLDLESS_POOLER is the path of a built `pooler`; without it, that comparison is left out.
"""

import os
import random
import re
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import FOLDLESS, Row, print_table, run_measured, scratch_folder

import foldless
from foldless.rules.primer_dimers import extension_scores
from foldless.sequences.texts import Texts

POOLER = os.environ.get("FOLDLESS_POOLER")
LIMIT = 65  # of --for pcr, in tenths


def write_primers(path, amplicons, shifts=1, seed=0):
    """Primers of 20 to 26 nt. The candidates of a site start at successive bases of one random template."""
    rng, lines = random.Random(seed), ["name,amplicon,site,sequence"]
    for site in (f"a{number}-{side}" for number in range(amplicons) for side in "FR"):
        template = "".join(rng.choices("ACGT", k=26 + shifts))
        for shift in range(shifts):
            primer = template[shift : shift + rng.randint(20, 26)]
            lines.append(f"{site}{shift if shifts > 1 else ''},{site[:-2]},{site},{primer}")
    path.write_text("\n".join(lines) + "\n")


def cpu_seconds(command, folder):
    """And the peak memory in MB."""
    before = os.times()
    peak = run_measured(command, folder, (0, 1))[1]
    return sum(os.times()[2:4]) - sum(before[2:4]), peak


def pools_of(path):
    library, pools = foldless.read(path, group_by="pool"), {}
    for name, primer, pool in zip(library.names, library.sequences, library.groups, strict=True):
        pools.setdefault(pool, {})[name] = primer
    return list(pools.values())


def our_scores(pool):
    """For each two primers of different amplicons."""
    primers, amplicons = Texts.of(pool.values()), np.array([name[:-2] for name in pool])
    scores = extension_scores(primers, primers)
    return np.maximum(scores, scores.T)[np.triu(amplicons[:, None] != amplicons)]


def write_fasta(path, pool):
    path.write_text("".join(f">{name}\n{primer}\n" for name, primer in pool.items()))


def pooler_scores(pools, folder):
    """PrimerPooler's worst score between amplicons, and the number of pairs that have it."""
    counts = {}
    for pool in pools:
        write_fasta(folder / "pool.fa", pool)
        command = [POOLER, "--counts", "--self-omit", folder / "pool.fa"]
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        for score, count in re.findall(r"^(\d+)\s+(\d+)$", printed, re.MULTILINE):
            counts[int(score)] = counts.get(int(score), 0) + int(count)
    return max((score, count) for score, count in counts.items() if count)


def pooler_pools(pools, folder):
    """Its split of the same primers in at most a minute, with pools up to 5 % larger than the mean."""
    primers = {name: primer for pool in pools for name, primer in pool.items()}
    write_fasta(folder / "all.fa", dict(sorted(primers.items())))
    most = round(1.05 * len(primers) / 2 / len(pools))
    prefix = f"pooler{len(primers)}-"
    seconds, _ = cpu_seconds(
        [POOLER, f"--pools={len(pools)},1,{prefix}", f"--max-count={most}", "all.fa"], folder
    )
    found = map(foldless.read, sorted(folder.glob(f"{prefix}*")))
    return [dict(zip(pool.names, pool.sequences, strict=True)) for pool in found], seconds


def _choice(folder, flags):
    write_primers(folder / "candidates.csv", 384, shifts=10)
    command = [*FOLDLESS, "design", "--for", "pcr", *flags, "--from", "candidates.csv", "--one-per", "site"]
    seconds, peak = cpu_seconds([*command, "-o", "panel.csv"], folder)
    primers = foldless.read(folder / "panel.csv").sequences
    scores = extension_scores(primers, primers) / 10
    note = f"worst self-dimer {scores.diagonal().max():.1f}; {seconds:.0f} CPU s, {peak:.0f} MB"
    np.fill_diagonal(scores, 0)
    task = " ".join(["384 amplicons, 10 candidates a primer: worst dimer of two", *flags])
    yield Row(task, scores.max(), unit="score", note=note)


def _split(folder, amplicons, count):
    write_primers(folder / "panel.csv", amplicons)
    command = [*FOLDLESS, "split", "panel.csv", "--for", "pcr", "--pools", count, "--together", "amplicon"]
    seconds, peak = cpu_seconds([*command, "-o", "pools.csv"], folder)
    sides, peer, times = [pools_of(folder / "pools.csv")], "PrimerPooler" if POOLER else "", [seconds]
    if POOLER:
        pools, seconds = pooler_pools(sides[0], folder)
        sides.append(pools)
        times.append(seconds)

    def row(what, values, unit, note=""):
        task = f"{amplicons:,} amplicons into {count} pools: {what}"
        return Row(task, values[0], peer, values[1] if POOLER else None, unit, note)

    scores = [np.concatenate(list(map(our_scores, pools))) for pools in sides]
    yield row("time", times, "CPU s", f"{peak:.0f} MB")
    yield row("our worst score", [each.max() / 10 for each in scores], "score")
    yield row("pairs above our limit", [int((each > LIMIT).sum()) for each in scores], "pairs")
    if POOLER:
        worst, pairs = zip(*(pooler_scores(pools, folder) for pools in sides), strict=True)
        yield row("its worst score", worst, "score", f"in {pairs[0]} and {pairs[1]} pairs")


def rows():
    with scratch_folder() as name:
        folder = Path(name)
        write_primers(folder / "panel.csv", 3000)
        primers, start = foldless.read(folder / "panel.csv").sequences, time.process_time()
        extension_scores(primers, primers)
        yield Row("dimer scores of 6,000 primers", time.process_time() - start, unit="CPU s")
        for flags in ([], ["--no-fold"]):
            yield from _choice(folder, flags)
        for amplicons, count in ((384, 4), (4000, 4), (4000, 40)):
            yield from _split(folder, amplicons, count)


if __name__ == "__main__":
    print_table(rows())
