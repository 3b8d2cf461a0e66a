"""One table from one run. Names of topics as arguments run only those."""

import sys
from importlib import import_module

from harness import FOLDLESS, Row, print_table, run_measured

TOPICS = (
    "folding",
    "self_priming",
    "duplexes",
    "fold_command",
    "theory",
    "designing",
    "auditing",
    "sample_sheets",
    "panels",
    "background",
    "decoding",
    "storage",
    "set_sizes",
    "systems",
    "constant_gc",
)


def rows():
    yield Row("foldless --help", min(run_measured([*FOLDLESS, "--help"])[0] for _ in range(5)), unit="s")
    for topic in sys.argv[1:] or TOPICS:
        yield from import_module(topic).rows()


if __name__ == "__main__":
    print_table(rows())
