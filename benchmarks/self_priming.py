"""``self_priming_energy`` against ``mfe`` on the same strands, on each vector path."""

import json
import os
import subprocess
import sys
import time
import timeit

from harness import Row, print_table, random_words

import foldless
from foldless import _core

COUNT, LENGTH = 10_000, 150
PCR = foldless.Conditions(54, "50mM", magnesium="2mM", dntp="0.8mM", model="arraymelt")


def rate(measure, strands):
    """Strands a second of CPU time."""
    times = timeit.repeat(
        lambda: measure(strands, PCR, threads=1), timer=time.process_time, repeat=3, number=1
    )
    return len(strands) / min(times)


def rows():
    for path in _core.available_paths():
        # The path is chosen at load, so each needs its own process.
        rates = subprocess.check_output(
            [sys.executable, __file__, "--child"], env={**os.environ, "FOLDLESS_SIMD": path}
        )
        priming, folding = json.loads(rates)
        yield Row(
            f"Self-priming, {LENGTH} nt, {path}", priming, "our MFE", folding, "strands/s", "one thread"
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["--child"]:
        words = random_words(COUNT, LENGTH)
        print([rate(measure, words) for measure in (foldless.self_priming_energy, foldless.mfe)])
    else:
        print_table(rows())
