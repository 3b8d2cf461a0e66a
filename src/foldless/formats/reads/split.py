"""Writes reads to one file for each word, with few files open at a time."""

import re
from collections.abc import Sequence
from pathlib import Path

from isal import isal_zlib

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Threads
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Ints
from foldless.sequences.texts import Texts

MAX_SPLIT_WORDS = 100_000
LEFTOVERS = ("ambiguous", "unassigned")
_HELD_BYTES = 8 << 20
_HELD_BYTES_A_FILE = 32 << 10
_MOST_HELD_BYTES = 128 << 20
_LEVEL, _GZIP = 1, 31
_LONGEST_STEM = 100
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stems(names: Texts) -> list[str]:
    """A safe stem for each word and then for the leftovers. No two are alike, even where case is ignored.

    A name that is changed or taken gains ``~`` and the word's number; no other stem has that sign.
    """
    if len(names) > MAX_SPLIT_WORDS:
        raise InputError(
            f"--split takes up to {MAX_SPLIT_WORDS:,} barcodes, not {len(names):,}; use assignments.tsv"
        )
    taken = set(LEFTOVERS)
    stems = []
    for number, name in enumerate(names, 1):
        stem = re.sub(r"^[.-]|[^A-Za-z0-9._+-]", "_", name[:_LONGEST_STEM])
        stem = "_" + stem if not stem or _DEVICE.match(stem) else stem
        if stem != name or stem.lower() in taken:
            stem = f"{stem}~{number}"
        taken.add(stem.lower())
        stems.append(stem)
    return [*stems, *LEFTOVERS]


class Splitter:
    """Holds a bounded amount of records, and then appends them file by file."""

    def __init__(self, paths: Sequence[Path], executor: Threads) -> None:
        self._paths, self._executor = list(map(str, paths)), executor
        self._begun: set[int] = set()
        self._limit = min(_HELD_BYTES + _HELD_BYTES_A_FILE * len(paths), _MOST_HELD_BYTES)
        self._bins = _core.reads.bins(len(paths))
        self._held = 0

    def add(self, reads: ReadBatch, files: Ints, kept: Ints | None = None) -> None:
        """Read i goes to ``paths[files[i]]``, cut down to its start and stop in ``kept``."""
        self._held += reads.add_to(self._bins, files, kept)
        if self._held >= self._limit:
            self.flush()

    def flush(self, *, last: bool = False) -> None:
        """At the last flush, a word without reads gets an empty file."""

        def append(numbers: range) -> None:
            for number in numbers:
                if (text := self._bins.take(number)) or (last and number not in self._begun):
                    self._begun.add(number)
                    _append(self._paths[number], text)

        shares = 4 * self._executor.threads
        list(self._executor.map(append, (range(start, len(self._paths), shares) for start in range(shares))))
        self._held = 0


def _append(path: str, text: bytes) -> None:
    """Each addition to a gzip file is a member of its own, so that the file need not stay open."""
    with open(path, "ab") as file:  # noqa: PTH123 (a Path would cost as much as a small file)
        file.write(isal_zlib.compress(text, _LEVEL, _GZIP) if path.endswith(".gz") else text)
