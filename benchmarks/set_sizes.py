"""The sizes of ``design --count max`` at normal effort, against published sets and other tools' results."""

import json
import sys
from pathlib import Path

from harness import FOLDLESS, Row, print_table, run_measured, scratch_folder

BARCODE_RULES = "--gc 40-60 --max-run 2"
# Metric, length, distance: what DNABarcodes 1.37 gives by default under these rules, with no energy rule.
DNABARCODES = {
    ("hamming", 8, 3): 701,
    ("hamming", 8, 4): 174,
    ("hamming", 10, 3): 9154,
    ("hamming", 10, 4): 1716,
    ("hamming", 10, 5): 363,
    ("hamming", 12, 3): None,
    ("hamming", 12, 4): None,
    ("hamming", 12, 5): 2857,
    ("hamming", 12, 6): 643,
    ("seqlev", 8, 3): 174,
    ("seqlev", 10, 3): 2072,
    ("levenshtein", 8, 3): 547,
}
FREE = {(8, 1): 213, (10, 1): 1903, (12, 1): 17214, (12, 2): 179}
BEST_CONSTANT_GC = {(7, 4, 4): 80, (12, 3, 6): 118_272, (12, 4, 6): 29_568, (12, 6, 6): 1888}
HEADLINE = "--length 20 --distance 5 --gc-count 10 --max-run 20"


def cases():
    for (metric, n, d), theirs in DNABARCODES.items():
        flags = f"--length {n} --distance {d} --metric {metric} {BARCODE_RULES}"
        yield f"{metric} n={n} d={d}", flags, "DNABarcodes" if theirs else "", theirs
    for (n, k), theirs in FREE.items():
        yield (
            f"indels n={n} corrects {k}",
            f"--length {n} --corrects {k} --indels {BARCODE_RULES}",
            "FREE",
            theirs,
        )
    # At 8 nt, 40-60 % leaves only 4 G/C, where FREE allows 3 to 5.
    for rules, flags in (("runs ≤ 3", ""), ("3 to 5 G/C", "--gc 37-63 --max-run 2")):
        yield (
            f"indels n=8 corrects 1, {rules}",
            f"--length 8 --corrects 1 --indels {flags}",
            "FREE",
            FREE[8, 1],
        )
    for (n, d, w), best in BEST_CONSTANT_GC.items():
        flags = f"--length {n} --distance {d} --gc-count {w} --max-run {n} --no-fold"
        yield f"constant GC n={n} d={d} w={w}", flags, "best known", best
        if n == 12:
            yield f"constant GC n={n} d={d} w={w}, --rc", f"{flags} --rc", "half the best known", best // 2
    for temperature in (37, 61):
        flags = f"{HEADLINE} --temperature {temperature}"
        yield f"n=20 d=5 w=10, fold-free at {temperature} °C", flags, "best known, no fold rule", 94_595_072


def rows(only=""):
    for name, flags, peer, theirs in cases():
        if only in name:
            with scratch_folder() as folder:
                command = [*FOLDLESS, "design", *flags.split(), "--count", "max", "-o", "w.txt"]
                seconds, peak = run_measured(command, folder)
                count = json.loads(Path(folder, "w.json").read_text())["count"]
            yield Row(f"Set size, {name}", count, peer, theirs, "words", f"{seconds:.0f} s, {peak:,.0f} MB")


if __name__ == "__main__":
    print_table(row for only in sys.argv[1:] or [""] for row in rows(only))
