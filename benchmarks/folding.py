"""Folding speed against ViennaRNA, seqfold and primer3, from a list of strings."""

import json
import os
import subprocess
import sys

from harness import Row, best_seconds, peer_python, print_table, random_words, vienna_loop

import foldless
from foldless import _core

# Length: words for foldless, words for ViennaRNA.
SIZES = {20: (1_000_000, 5000), 60: (50_000, 300), 150: (4800, 40)}
PEERS = """
import json, sys, time, primer3, seqfold
words = json.load(sys.stdin)
for fold in (seqfold.dg, primer3.calc_hairpin):
    start = time.perf_counter()
    for word in words:
        fold(word)
    print(len(words) / (time.perf_counter() - start))
"""


def rate(fold, words):
    return len(words) / best_seconds(lambda: fold(words), repeats=5)


def our_rate(length, threads=1):
    return rate(lambda words: foldless.mfe(words, threads=threads), random_words(SIZES[length][0], length))


def against_vienna(length):
    words = random_words(SIZES[length][1], length)
    assert foldless.mfe(words).tolist() == vienna_loop(words)
    return our_rate(length), rate(vienna_loop, words)


def on_path(path, length):
    """The path is chosen at load, so each needs its own process."""
    command, env = [sys.executable, __file__, str(length)], {**os.environ, "FOLDLESS_SIMD": path}
    return json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout)


def rows():
    for path in _core.available_paths():
        for length in SIZES if path == _core.simd_path() else (20, 150):
            ours, theirs = on_path(path, length)
            yield Row(f"Fold {length} nt, {path}", ours, "ViennaRNA", theirs, "words/s", "one thread")
    for length in (20, 150):
        yield Row(
            f"Fold {length} nt, two threads", our_rate(length, 2), "one thread", our_rate(length), "words/s"
        )
    asked = json.dumps(random_words(2000, 20))
    done = subprocess.run(
        [peer_python(), "-c", PEERS], input=asked, capture_output=True, text=True, check=True
    )
    ours = our_rate(20)
    for name, theirs in zip(("seqfold", "primer3"), done.stdout.split(), strict=True):
        yield Row("Fold 20 nt", ours, name, float(theirs), "words/s", "one thread; another energy model")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(against_vienna(int(sys.argv[1]))))
    else:
        print_table(rows())
