"""Time and peak memory of ``foldless check`` on one thread, at two sizes of each kind of set."""

from functools import reduce
from pathlib import Path

import numpy as np
from harness import FOLDLESS, Row, print_table, random_words, run_measured, scratch_folder

_TIMES = np.array([[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]], np.uint8)  # in GF(4)


def linear_code(count, length, distance):
    """Words of a linear code over GF(4). No column of its checks is a sum of distance - 2 others."""
    rng = np.random.default_rng(0)
    for checks in range(distance - 1, length):
        sums = np.full(4**checks, distance)  # the fewest columns that add up to each syndrome
        sums[0], columns, syndromes = 0, [], np.arange(4**checks)
        places = 2 * np.arange(checks)
        while len(columns) < length and len(free := np.flatnonzero(sums > distance - 2)):
            column = 4 ** len(columns) if len(columns) < checks else rng.choice(free)
            columns.append(column >> places & 3)
            multiples = (_TIMES[1:, columns[-1]].astype(int) << places).sum(axis=1)
            sums = reduce(np.minimum, (sums[syndromes ^ multiple] + 1 for multiple in multiples), sums)
        if len(columns) == length:
            break
    numbers = rng.choice(4 ** (length - checks), count, replace=False)
    messages = (numbers[:, None] >> 2 * np.arange(length - checks) & 3).astype(np.uint8)
    parities = reduce(
        np.bitwise_xor, (_TIMES[:, c][m] for m, c in zip(messages.T, columns[checks:], strict=True))
    )
    letters = np.frombuffer(b"ATCG", np.uint8)[np.hstack([parities, messages])]
    return letters.view(f"S{length}").ravel().astype(str).tolist()


def _sets():
    yield "random 16-mers", random_words(1_000_000, 16), []
    yield "16-mers of a code, --distance 4", linear_code(1_000_000, 16, 4), ["--distance", "4"]
    yield "20-mers of a code, --distance 6", linear_code(1_000_000, 20, 6), ["--distance", "6"]
    yield "random 12-mers, --corrects 1 --indels", random_words(20_000, 12), ["--corrects", "1", "--indels"]


def rows():
    with scratch_folder() as folder:
        path = Path(folder) / "words.txt"
        for kind, words, flags in _sets():
            for count in (len(words) // 10, len(words)):
                path.write_text("\n".join(words[:count]) + "\n")
                command = [*FOLDLESS, "check", path, "--json", "--threads", "1", *flags]
                seconds, peak = run_measured(command, allowed_exits=(0, 1))
                yield Row(f"check {count:,} {kind}", seconds, unit="s", note=f"peak memory {peak:.0f} MB")


if __name__ == "__main__":
    print_table(rows())
