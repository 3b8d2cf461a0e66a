"""How well barcodes are told apart in noisy simulated reads: nanopore reads of 1-2 kb, and random 34-mers.

Give it a FASTA file of barcodes inside their adapter; the default is the shared file of the 96 native ones.
"""

import sys
from pathlib import Path

from harness import FOLDLESS, Row, print_table, random_words, run_measured, scratch_folder, shared_data

import foldless
from foldless.formats.reads.fastq import read_batches
from foldless.sequences.packing import joined

READS = 50_000
MOLECULES = ["--lead", "0-50", "--read-length", "1000-2000", "--both-orientations"]
ERRORS = {
    8: ["--sub", 0.03, "--ins", 0.02, "--del", 0.03],
    15: ["--sub", 0.05, "--ins", 0.05, "--del", 0.05],
    20: ["--sub", 0.0667, "--ins", 0.0667, "--del", 0.0667],
}
SEARCH = {"window": 150, "indels": True, "both_orientations": True}


def simulated(folder, source, *settings, percent=8):
    simulation = [
        source,
        "--reads",
        READS,
        *MOLECULES,
        *ERRORS[percent],
        *settings,
        "-o",
        folder / "reads.fastq",
    ]
    run_measured([*FOLDLESS, "simulate", *simulation])
    return folder / "reads.fastq"


def fused(folder, reads):
    """Reads of two molecules each, end to end."""
    with (folder / "fused.fasta").open("w") as file:
        for batch in read_batches(reads):
            pairs = joined(batch.sequences[:-1:2], batch.sequences[1::2])
            file.writelines(f">fused\n{sequence}\n" for sequence in pairs)
    return folder / "fused.fasta"


def measure(folder, barcodes):
    placement, library = foldless.Decoder(barcodes, **SEARCH).placement, foldless.read(barcodes)
    left, right = placement.left, placement.right
    words = [sequence.removeprefix(left).removesuffix(right) for sequence in library.sequences]
    bare, strangers = folder / "bare.fasta", folder / "strangers.txt"
    bare.write_text("".join(f">{name}\n{word}\n" for name, word in zip(library.names, words, strict=True)))
    strangers.write_text("".join(f"{left}{word}{right}\n" for word in random_words(READS, len(words[0]))))

    def outcomes(task, reads, *truths):
        for form, given in ("in their adapter", barcodes), ("bare", bare):
            summary = foldless.demultiplex(given, reads, folder / "out", **SEARCH).summary
            for outcome in truths or ["assigned"]:
                count, total = (summary["truth"] if truths else summary)[outcome], summary["reads"]
                note = f"{100 * count / total:.3f} % of {total:,}"
                yield Row(f"nanopore, barcodes {form}: {outcome}{task}", count, unit="reads", note=note)

    yield from outcomes("", reads := simulated(folder, barcodes), "right", "wrong", "lost")
    yield from outcomes(" though two molecules are fused", fused(folder, reads))
    yield from outcomes(" at 15 % errors", simulated(folder, barcodes, percent=15), "right", "wrong", "lost")
    yield from outcomes(" with no adapter or barcode", simulated(folder, barcodes, "--foreign", 1))
    yield from outcomes(" with random bases inside the adapter", simulated(folder, strangers))


def random_barcodes(folder, reads=20_000):
    """10,000 random 34-mers at the start of reads with 20 % errors."""
    barcodes, fastq = folder / "random.txt", folder / "random.fastq"
    barcodes.write_text("\n".join(random_words(10_000, 34)))
    for foreign, outcomes in (0, ["right", "wrong", "lost"]), (1, ["foreign_assigned"]):
        run = ["--reads", reads, "--read-length", 100, "--foreign", foreign, *ERRORS[20]]
        run_measured([*FOLDLESS, "simulate", barcodes, *run, "-o", fastq])
        truth = foldless.demultiplex(barcodes, fastq, folder / "out", indels=True).summary["truth"]
        for outcome in outcomes:
            note = f"{100 * truth[outcome] / reads:.3f} % of {reads:,}"
            yield Row(
                f"10,000 random 34-mers at 20 % errors: {outcome}", truth[outcome], unit="reads", note=note
            )


def rows(barcodes=None):
    with scratch_folder() as folder:
        yield from random_barcodes(Path(folder))
        if barcodes or shared_data():
            yield from measure(Path(folder), barcodes or shared_data() / "ont_native96_flanked.fasta")


if __name__ == "__main__":
    print_table(rows(*map(Path, sys.argv[1:])))
