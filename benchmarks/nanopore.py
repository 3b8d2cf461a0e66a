"""How well nanopore barcodes are told apart in simulated reads of 1-2 kb with 8 % errors.

Give it a FASTA file of barcodes inside their adapter; the default is the shared file of the 96 native ones.
"""

import json
import sys
from pathlib import Path

from harness import FOLDLESS, Row, print_table, random_words, run_measured, scratch_folder, shared_data

from foldless import read

READS = 50_000
MOLECULES = ["--lead", "0-50", "--read-length", "1000-2000", "--both-orientations"]
ERRORS = ["--sub", 0.03, "--ins", 0.02, "--del", 0.03]
SEARCH = ["--window", 150, "--indels", "--both-orientations"]


def decoded(barcodes, source, *settings):
    """Decode reads that were simulated from the sequences of ``source``."""
    with scratch_folder() as folder:
        simulation = [source, "--reads", READS, *MOLECULES, *ERRORS, *settings, "-o", "reads.fastq"]
        run_measured([*FOLDLESS, "simulate", *simulation], cwd=folder)
        run_measured([*FOLDLESS, "demux", barcodes, "reads.fastq", *SEARCH, "-o", "out"], cwd=folder)
        return json.loads(Path(folder, "out", "summary.json").read_text())


def rows(barcodes=None):
    if barcodes is None and not shared_data():
        return
    barcodes = (barcodes or shared_data() / "ont_native96_flanked.fasta").resolve()

    def row(task, count):
        return Row(f"nanopore: {task}", count, unit="reads", note=f"{100 * count / READS:.3f} % of {READS:,}")

    summary = decoded(barcodes, barcodes)
    for outcome in ("right", "wrong", "lost"):
        yield row(outcome, summary["truth"][outcome])
    yield row("assigned with no adapter or barcode", decoded(barcodes, barcodes, "--foreign", 1)["assigned"])
    with scratch_folder() as folder:
        strangers = Path(folder, "strangers.txt")
        left, right = summary["layout"]["left"], summary["layout"]["right"]
        length = len(read(barcodes).sequences[0]) - len(left + right)
        strangers.write_text("".join(f"{left}{word}{right}\n" for word in random_words(READS, length)))
        yield row("assigned with random bases inside the adapter", decoded(barcodes, strangers)["assigned"])


if __name__ == "__main__":
    print_table(rows(*map(Path, sys.argv[1:])))
