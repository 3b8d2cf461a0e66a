"""MFE and ensemble speed against ViennaRNA, seqfold and primer3, from a list of strings."""

import json
import os
import subprocess
import sys
import time
from functools import partial
from multiprocessing import Pool

import numpy as np
from harness import Row, peer_python, print_table, random_words, rates_in_turn, vienna_loop

import foldless
from foldless import _core

# Length: words for foldless, words for ViennaRNA.
SIZES = {20: (200_000, 400), 60: (6400, 20), 150: (640, 3)}
# The other peers live in an environment of their own. It folds the words once for each name that it is sent.
PEERS = """
import json, sys, time, primer3, seqfold
words = json.loads(input())
for name in sys.stdin:
    fold = {"seqfold": seqfold.dg, "primer3": primer3.calc_hairpin}[name.strip()]
    start = time.process_time()
    for word in words:
        fold(word)
    print(time.process_time() - start, flush=True)
"""


def vienna_ensembles(words):
    """The plain loop over ``pf()``, without pair probabilities."""
    import RNA

    model = RNA.md(pf_smooth=0, compute_bpp=0)
    return [RNA.fold_compound(word, model).pf()[1] for word in words]


def against_vienna(length):
    """For each measure: the rates under the vienna model, under arraymelt, and of ViennaRNA."""
    many, few = (random_words(count, length) for count in SIZES[length])
    assert foldless.mfe(few).tolist() == vienna_loop(few)  # this also loads the DNA parameters
    assert np.allclose(foldless.ensemble_energy(few), vienna_ensembles(few), rtol=0, atol=0.01)
    models = foldless.Conditions(), foldless.Conditions(model="arraymelt")
    return {
        name: rates_in_turn(*(partial(call, words, c, threads=1) for c in models), partial(theirs, few))
        for name, call, theirs, words in [
            ("MFE", foldless.mfe, vienna_loop, many),
            ("Ensemble", foldless.ensemble_energy, vienna_ensembles, many[: len(many) // 2]),
        ]
    }


def two_threads(length):
    """Two processes that share nothing show what the machine's second core is worth."""
    words = random_words(5 * SIZES[length][0], length)
    with Pool(2, _keep, [words[: len(words) // 2]]) as pool:

        def in_halves():
            pool.map(_fold_kept, range(2), 1)
            return words

        on_threads = (partial(foldless.mfe, words, threads=threads) for threads in (1, 2))
        one, two, apart = rates_in_turn(*on_threads, in_halves, clock=time.perf_counter)
    note = f"two separate processes: {apart / one:.2f}×"
    return Row(f"MFE, {length} nt, two threads", two, "one thread", one, "words/s", note)


_kept = []


def _keep(words):
    _kept[:] = words


def _fold_kept(_):
    foldless.mfe(_kept, threads=1)


def against_other_peers(many):
    """The clock also counts the CPU time that the peers' process reports."""
    few, spent = many[:200], []
    command = [peer_python(), "-c", PEERS]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peers:
        print(json.dumps(few), file=peers.stdin)

        def theirs(name):
            print(name, file=peers.stdin, flush=True)
            spent.append(float(peers.stdout.readline()))
            return few

        for name in ("seqfold", "primer3"):
            contenders = partial(foldless.mfe, many, threads=1), partial(theirs, name)
            fast, slow = rates_in_turn(*contenders, clock=lambda: time.process_time() + sum(spent))
            yield Row("MFE, 20 nt", fast, name, slow, "words/s", "one thread; another energy model")


def on_path(path):
    """The path is chosen at load, so each needs its own process."""
    command, env = [sys.executable, __file__, "--child"], {**os.environ, "FOLDLESS_SIMD": path}
    return json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout)


def rows():
    for path in _core.available_paths():
        for length, measures in on_path(path).items():
            for name, (fast, arraymelt, slow) in measures.items():
                note = f"one thread; arraymelt at {arraymelt / fast:.2f} of this speed"
                yield Row(f"{name}, {length} nt, {path}", fast, "ViennaRNA", slow, "words/s", note)
    words = random_words(SIZES[20][0], 20)
    plain, traced = rates_in_turn(
        *(partial(call, words, threads=1) for call in (foldless.mfe, foldless.structure))
    )
    yield Row("Structures, 20 nt", traced, "MFE alone", plain, "words/s", "one thread")
    for length in (20, 150):
        yield two_threads(length)
    yield from against_other_peers(words)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps({length: against_vienna(length) for length in SIZES}))
    else:
        print_table(rows())
