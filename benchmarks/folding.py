"""Folding speed against ViennaRNA, seqfold and primer3, from a list of strings."""

import json
import os
import subprocess
import sys
from functools import partial
from multiprocessing import Pool

from harness import Row, best_seconds, peer_python, print_table, random_words, vienna_loop

import foldless
from foldless import _core

# Length: words for foldless, words for ViennaRNA.
SIZES = {20: (1_000_000, 2000), 60: (30_000, 100), 150: (3200, 10)}
PEERS = """
import json, sys, time, primer3, seqfold
words = json.load(sys.stdin)
for fold in (seqfold.dg, primer3.calc_hairpin):
    start = time.perf_counter()
    for word in words:
        fold(word)
    print(len(words) / (time.perf_counter() - start))
"""


def rates(*contenders):
    """Words a second for each (function, words). They take turns, so that a busy moment slows all alike."""
    turns = [[best_seconds(partial(*pair), repeats=1) for pair in contenders] for _ in range(9)]
    return [len(words) / min(turn[i] for turn in turns) for i, (_, words) in enumerate(contenders)]


def ours(length, threads=1):
    return partial(foldless.mfe, threads=threads), random_words(SIZES[length][0], length)


def against_vienna(length):
    words = random_words(SIZES[length][1], length)
    assert foldless.mfe(words).tolist() == vienna_loop(words)
    return rates(ours(length), (vienna_loop, words))


def two_threads(length):
    """Two processes that share nothing show what the machine's second core is worth."""
    (fold, words), (fold_on_two, _) = ours(length), ours(length, threads=2)
    with Pool(2, _keep, [words[: len(words) // 2]]) as pool:
        in_halves = partial(pool.map, _fold_kept, range(2), 1)
        one, two, apart = rates((fold, words), (fold_on_two, words), (lambda _: in_halves(), words))
    note = f"two separate processes: {apart / one:.2f}×"
    return Row(f"Fold {length} nt, two threads", two, "one thread", one, "words/s", note)


_kept = []


def _keep(words):
    _kept[:] = words


def _fold_kept(_):
    foldless.mfe(_kept, threads=1)


def on_path(path, length):
    """The path is chosen at load, so each needs its own process."""
    command, env = [sys.executable, __file__, str(length)], {**os.environ, "FOLDLESS_SIMD": path}
    return json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout)


def rows():
    for path in _core.available_paths():
        for length in SIZES if path == _core.simd_path() else (20, 150):
            fast, slow = on_path(path, length)
            yield Row(f"Fold {length} nt, {path}", fast, "ViennaRNA", slow, "words/s", "one thread")
    for length in (20, 150):
        yield two_threads(length)
    asked = json.dumps(random_words(2000, 20))
    done = subprocess.run(
        [peer_python(), "-c", PEERS], input=asked, capture_output=True, text=True, check=True
    )
    (fast,) = rates(ours(20))
    for name, theirs in zip(("seqfold", "primer3"), done.stdout.split(), strict=True):
        yield Row("Fold 20 nt", fast, name, float(theirs), "words/s", "one thread; another energy model")


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(against_vienna(int(sys.argv[1]))))
    else:
        print_table(rows())
