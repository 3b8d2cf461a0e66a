"""Nussinov's recursion against the nearest-neighbour kernel, and the exact counter."""

from functools import partial

from harness import Row, best_seconds, print_table, random_words

import foldless
from foldless import theory


def rows():
    for length, count in (20, 200_000), (60, 20_000), (150, 2_000):
        words = random_words(count, length)
        ours, peer = (
            count / best_seconds(partial(fold, words, threads=1))
            for fold in (theory.nussinov_energy, foldless.mfe)
        )
        yield Row(f"Nussinov energy, {length} nt", ours, "foldless.mfe", peer, "words/s", "one thread")
    seconds = best_seconds(lambda: theory.WordSpace(500, shift=16, gc=250).size)
    yield Row("Exact count, 500 nt", seconds, unit="s", note="shift 16, GC count 250")
    space = theory.WordSpace(200, shift=3, gc=(80, 120), max_run=3)
    speed = 100_000 / best_seconds(lambda: space.sample(100_000))
    yield Row(
        "Uniform sampling, 200 nt", speed, unit="words/s", note="shift 3, GC 40-60 %, runs ≤ 3; one thread"
    )


if __name__ == "__main__":
    print_table(rows())
