"""Demultiplexing against cutadapt and axe on gzipped files, a dual-indexed run, a large set, and memory.

All compress at level 1; axe is Debian's axe-demultiplexer, and is left out if it is not installed.
 Qualities take four values, since one would pack too easily.
"""

import json
import resource
import shutil
from dataclasses import replace
from itertools import islice
from operator import attrgetter
from pathlib import Path

import dnaio
import numpy as np
from harness import FOLDLESS, Row, best_seconds, peer_python, print_table, run_measured, scratch_folder
from xopen import xopen

import foldless
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.fastq import read_batches, read_in_step
from foldless.sequences.packing import joined
from foldless.sequences.texts import Texts

SUBSTITUTIONS = ["--sub", "0.01"]
EDITS = [*SUBSTITUTIONS, "--ins", "0.002", "--del", "0.005"]
QUALITIES = np.frombuffer(b"F" * 45 + b":::,#", np.uint8)
SAMPLES = 384


def command(*arguments):
    return run_measured([*FOLDLESS, *arguments])


def cutadapt(folder, threads, *arguments):
    folder.mkdir()
    options = ["-e", 1, "-j", threads, "--compression-level", 1, "--quiet"]
    return run_measured([peer_python(), "-m", "cutadapt", *options, *arguments], cwd=folder)[0]


def design(folder, count, length, corrects, indels=False):
    words = folder / f"words-{count}-{length}-{indels}.fasta"
    rules = ["--length", length, "--corrects", corrects, *["--indels"] * indels, "--no-fold"]
    command("design", *rules, "--count", count, "--seed", 1, "-o", words)
    return words


def simulate(words, count, errors):
    reads = words.with_suffix(f".{count}.fastq")
    command("simulate", words, "--reads", count, "--read-length", 100, *errors, "-o", reads)
    return reads


def gzipped(path, batches, copies=1):
    """Writes the reads with varied qualities. Copies lie too far apart for gzip to notice."""
    rng = np.random.default_rng(0)
    with xopen(path, "wb", compresslevel=1, threads=0) as file:
        for batch in batches:
            qualities = QUALITIES[
                rng.integers(len(QUALITIES), size=len(batch.sequences.data), dtype=np.uint8)
            ]
            file.write(replace(batch, qualities=qualities).formatted())
    path.write_bytes(path.read_bytes() * copies)
    return path


def right_and_wrong(folder, ending):
    """Counted in the same way for both tools: from the headers in the file of each word."""
    right = total = 0
    for path in folder.glob(f"w*{ending}"):
        with xopen(path, "rb", threads=0) as file:
            content = file.read()
        total += content.count(b" word=")
        right += content.count(f" word={path.name.removesuffix(ending)} ".encode())
    return right, total - right


def accuracy(task, ours, theirs, ending, peer="cutadapt"):
    counts = (right_and_wrong(folder, ending) for folder in (ours, theirs))
    for outcome, our_count, their_count in zip(("right", "wrong"), *counts, strict=True):
        yield Row(f"{task}: {outcome}", our_count, peer, their_count, "reads")


def single_barcode(folder, indels, reads, thread_counts):
    words = design(folder, 96, 12, 1, indels)
    simulated = simulate(words, reads // 5, EDITS if indels else SUBSTITUTIONS)
    fastq = gzipped(folder / "reads.fastq.gz", read_batches(simulated), 5)
    task = f"demux --split --trim, 96 words, {'edits' if indels else 'substitutions'}"
    for threads in thread_counts:
        ours, theirs = (folder / f"{tool}-{threads}" for tool in ("ours", "theirs"))
        our_time, _ = command("demux", words, fastq, "-o", ours, "--split", "--trim", "--threads", threads)
        adapters = [*["--no-indels"] * (not indels), "-g", f"^file:{words}"]
        their_time = cutadapt(theirs, threads, *adapters, "-o", "{name}.fastq.gz", fastq)
        note = f"{reads:,} reads of 100 nt, gzip in and out; whole commands"
        yield Row(
            f"{task}, --threads {threads}", reads / our_time, "cutadapt", reads / their_time, "reads/s", note
        )
    yield from accuracy(task, ours, theirs, ".fastq.gz")


def cpu_seconds(arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run_measured(arguments)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])


def against_axe(folder, reads=2_000_000):
    """The least CPU time of three runs each, taken in turns."""
    if not shutil.which("axe-demux"):
        return
    words = design(folder, 96, 12, 1)
    fastq = gzipped(folder / "reads.fastq.gz", read_batches(simulate(words, reads // 10, SUBSTITUTIONS)), 10)
    library, key, ours, theirs = foldless.read(words), folder / "key.tsv", folder / "ours", folder / "theirs"
    key.write_text(
        "".join(f"{w}\t{name}\n" for w, name in zip(library.sequences, library.names, strict=True))
    )
    commands = [
        [*FOLDLESS, "demux", words, fastq, "-o", ours, "--split", "--trim", "--threads", 1],
        ["axe-demux", "-q", "-m", 1, "-z", 1, "-b", key, "-f", fastq, "-F", f"{theirs}/"],
    ]
    times = []
    for _ in range(3):
        for output in ours, theirs:
            shutil.rmtree(output, ignore_errors=True)
            output.mkdir()
        times.append(list(map(cpu_seconds, commands)))
    our_rate, their_rate = reads / np.min(times, axis=0)
    task, note = (
        "demux --split --trim, 96 words, substitutions",
        f"{reads:,} reads of 100 nt, gzip in and out",
    )
    yield Row(f"{task}, CPU time", our_rate, "axe", their_rate, "reads/s", f"{note}; whole commands")
    for path in theirs.iterdir():
        path.rename(theirs / path.name.replace("_R1", ""))
    yield from accuracy(task, ours, theirs, ".fastq.gz", "axe")


def dual_run(folder, pairs):
    """A sheet of unique dual indexes, and the batches of R1, R2, I1 and I2."""
    indexes = list(foldless.read(design(folder, 2 * SAMPLES, 10, 1)).sequences)
    samples = [(f"w{number}", indexes[number], indexes[SAMPLES + number]) for number in range(SAMPLES)]
    sheet = folder / "sheet.csv"
    sheet.write_text("[Data]\nSample_ID,index,index2\n" + "".join(",".join(row) + "\n" for row in samples))
    for side in (1, 2):
        (folder / f"i{side}.fasta").write_text("".join(f">{row[0]}\n{row[side]}\n" for row in samples))
    r1, r2, i1, i2 = files = [folder / f"{name}.fastq" for name in ("R1", "R2", "I1", "I2")]
    outputs = ["-o", r1, "--mates", r2, "--index1", i1, "--index2", i2]
    run = ["--reads", pairs, "--read-length", 300, "--cycles", 150, "--hops", 0.01, *SUBSTITUTIONS]
    command("simulate", sheet, *run, *outputs)
    return sheet, list(zip(*read_in_step(files), strict=True))


def dual_indexes(folder, pairs=50_000, copies=(4, 40)):
    sheet, (r1, r2, i1, i2) = dual_run(folder, pairs)
    task = f"demux --split, {SAMPLES} samples with two barcodes"
    # cutadapt takes no index reads, so for the contest each index starts a mate.
    inline = [
        gzipped(
            folder / f"inline{mate}.fastq.gz",
            (
                ReadBatch(b.headers, joined(i.sequences, b.sequences), None)
                for i, b in zip(*sides, strict=True)
            ),
        )
        for mate, sides in enumerate([(i1, r1), (i2, r2)])
    ]
    ours, theirs = folder / "ours", folder / "theirs"
    our_time, _ = command(
        "demux", sheet, *inline, *["--read-structure", "10B+T"] * 2, "-o", ours, "--split", "--threads", 1
    )
    adapters = ["--no-indels", "--pair-adapters", "-g", "^file:../i1.fasta", "-G", "^file:../i2.fasta"]
    their_time = cutadapt(
        theirs, 1, *adapters, "-o", "{name}_R1.fastq.gz", "-p", "{name}_R2.fastq.gz", *inline
    )
    note = f"{pairs:,} pairs of 2 × 160 nt, gzip in and out; whole commands"
    yield Row(
        f"{task}, inline, --threads 1", pairs / our_time, "cutadapt", pairs / their_time, "pairs/s", note
    )
    yield from accuracy(task, ours, theirs, "_R1.fastq.gz")
    peaks = []
    for times in copies:
        one, two, i7, i5 = (
            gzipped(folder / f"{n}.fastq.gz", b, times) for n, b in enumerate([r1, r2, i1, i2])
        )
        seconds, peak = command(
            "demux", sheet, one, two, "--index1", i7, "--index2", i5, "-o", ours, "--split", "--threads", 2
        )
        peaks.append(peak)
    small, large = (f"{pairs * times:,} pairs" for times in copies)
    count = json.loads((ours / "summary.json").read_text())["reads"]
    note = f"{large} of 2 × 150 nt and their index reads, gzip in and out"
    yield Row(f"{task}, index reads, --threads 2", count / seconds, unit="pairs/s", note=note)
    yield Row(f"{task}: peak memory at {large}", peaks[1], small, peaks[0], "MB")


def rates(folder, count, reads=500_000):
    """Reads a second of the decoder alone, and of the command with its reading and indexing of the set."""
    words = design(folder, count, 20, 2)
    fastq = simulate(words, reads, SUBSTITUTIONS)
    decoder = foldless.Decoder(words, designed=foldless.Spec(corrects=2), threads=1)
    batches = [batch.sequences for batch in read_batches(fastq)]
    alone = best_seconds(lambda: [decoder.decode(batch) for batch in batches])
    whole, _ = command("demux", words, fastq, "-o", folder / "out", "--threads", 1)
    return reads / alone, reads / whole


def large_set(folder):
    pairs = zip(("Decoder.decode", "demux"), rates(folder, 1_000_000), rates(folder, 96), strict=True)
    for task, large, small in pairs:
        note = "500,000 reads; 20 nt, 2 substitutions corrected; 1 thread"
        yield Row(f"{task}, 1,000,000 words", large, "96 words", small, "reads/s", note)


def against_dnaio(folder, reads=200_000):
    """Both give the columns that the decoder takes."""
    fastq = simulate(design(folder, 96, 12, 1), reads, SUBSTITUTIONS)

    def by_dnaio():
        with dnaio.open(fastq) as file:
            while records := list(islice(file, 10_000)):
                for field in ("name", "sequence", "qualities"):
                    Texts.of(map(attrgetter(field), records))

    ours, theirs = (best_seconds(split) for split in (lambda: sum(map(len, read_batches(fastq))), by_dnaio))
    yield Row(
        "splitting FASTQ into columns", reads / ours, "dnaio", reads / theirs, "reads/s", "not compressed"
    )


def rows():
    for measure, *arguments in [
        (single_barcode, False, 1_000_000, (1, 2)),
        (single_barcode, True, 500_000, (1,)),
        (against_axe,),
        (dual_indexes,),
        (large_set,),
        (against_dnaio,),
    ]:
        with scratch_folder() as folder:
            yield from measure(Path(folder), *arguments)


if __name__ == "__main__":
    print_table(rows())
