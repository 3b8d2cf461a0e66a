"""Time of ``foldless check`` on one thread for sample sheets of two sizes, each in a single lane."""

from itertools import product
from math import isqrt
from pathlib import Path

from auditing import linear_code
from harness import FOLDLESS, Row, print_table, run_measured, scratch_folder

_HEAD = "[Header]\nFileFormatVersion,2\n[BCLConvert_Data]\nSample_ID,Index,Index2\n"


def _pairs(count):
    words, side = linear_code(2 * count, 12, 3), isqrt(count) + 1
    yield "unique dual", zip(words[:count], words[count:], strict=True)
    yield "combinatorial", list(product(words[:side], words[side : 2 * side]))[:count]


def rows():
    with scratch_folder() as folder:
        path = Path(folder) / "sheet.csv"
        for count in (3840, 38_400):
            for kind, pairs in _pairs(count):
                path.write_text(_HEAD + "".join(f"s{n},{i7},{i5}\n" for n, (i7, i5) in enumerate(pairs)))
                seconds, peak = run_measured([*FOLDLESS, "check", path, "--threads", "1"])
                name = f"check a sheet of {count:,} samples, {kind} indexes"
                yield Row(name, seconds, unit="s", note=f"peak memory {peak:.0f} MB")


if __name__ == "__main__":
    print_table(rows())
