"""Small codes of constant GC count ⌊n/2⌋ against the best known sizes, each checked here by brute force.

The sizes are second-hand. "Published" is from Gaborit and King's table or Aboluion's thesis, and "2026" from
the unreviewed owhs/DNA_GC_codes_2026. Arguments: an effort, then cells such as ``12,8`` or ``12,8,rc``.
"""

import sys
import time
import warnings

import numpy as np
from harness import Row, print_table

import foldless

# Length, distance and --rc: the published size, and that of 2026.
BEST_KNOWN = {
    "8,4": (256, 272),
    "10,6": (144, 152),
    "10,7": (34, 44),
    "12,7": (183, 236),
    "12,8": (118, None),
    "8,4,rc": (128, 136),
    "10,6,rc": (54, 64),
    "11,7,rc": (37, 40),
    "12,8,rc": (29, 62),
    "13,8,rc": (62, 67),
}


def require_code(words, distance, gc_count, rc):
    """Compares every pair of words, letter by letter, with none of foldless's code."""
    others = [word[::-1].translate(str.maketrans("ACGT", "TGCA")) for word in words] if rc else []
    letters = np.array([list(word.encode()) for word in words + others])
    for row, word in enumerate(words):
        if word.count("G") + word.count("C") != gc_count:
            raise RuntimeError(f"{word} has the wrong GC count")
        if ((letters != letters[row]).sum(axis=1) < distance).sum() > 1:
            raise RuntimeError(f"{word} is too close to another word")


def rows(effort="normal", cells=()):
    """At high effort the search stops at the best known size; otherwise it finds all that it can."""
    for cell in cells or BEST_KNOWN:
        published, newest = BEST_KNOWN[cell]
        n, d = map(int, cell.split(",")[:2])
        rules = {
            "distance": d,
            "gc_count": n // 2,
            "max_run": n,
            "rc": cell.endswith("rc"),
            "min_energy": None,
        }
        count = (newest or published) if effort == "high" else "max"
        start = time.process_time()
        with warnings.catch_warnings(action="ignore"):
            words = list(foldless.design(n, count, effort=effort, **rules))
        note = f"2026: {newest or 'none'}; {time.process_time() - start:.0f} s of CPU"
        require_code(words, d, n // 2, rules["rc"])
        name = f"Set size, constant GC n={n} d={d}{', --rc' if rules['rc'] else ''}, {effort} effort"
        yield Row(name, len(words), "published", published, "words", note)


if __name__ == "__main__":
    print_table(rows(*sys.argv[1:2], cells=sys.argv[2:]))
