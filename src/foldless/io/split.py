"""Writes reads to one file for each word, with one file open at a time."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from xopen import xopen

from foldless.arrays import Ints
from foldless.errors import InputError
from foldless.texts import Texts

MAX_SPLIT_WORDS = 100_000
LEFTOVERS = ("ambiguous", "unassigned")
_HELD_BYTES = 8 << 20
_HELD_BYTES_A_FILE = 8 << 10
_MOST_HELD_BYTES = 128 << 20
_LONGEST_STEM = 100
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def file_stems(names: Texts) -> list[str]:
    """A safe stem for each word and then for the leftovers. No two are alike, even where case is ignored.

    A name that is changed or taken gains ``~`` and the word's number; no other stem has that sign.
    """
    if len(names) > MAX_SPLIT_WORDS:
        raise InputError(
            f"--split takes up to {MAX_SPLIT_WORDS:,} words, not {len(names):,}; use assignments.tsv"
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

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths
        self._limit = min(_HELD_BYTES + _HELD_BYTES_A_FILE * len(paths), _MOST_HELD_BYTES)
        self._held: list[tuple[Texts, Ints]] = []
        self._written = np.zeros(len(paths), bool)

    def add(self, records: Texts, files: Ints) -> None:
        """Record i goes to ``paths[files[i]]``."""
        self._held.append((records, files))
        if sum(len(held.data) for held, _ in self._held) >= self._limit:
            self._flush()

    def finish(self) -> None:
        """A word without reads gets an empty file."""
        self._flush()
        for file in np.flatnonzero(~self._written).tolist():
            self._append(file, memoryview(b""))

    def _flush(self) -> None:
        if not self._held:
            return
        records = Texts.concatenate([held for held, _ in self._held])
        files = np.concatenate([held for _, held in self._held])
        self._held.clear()
        # The narrowest type lets NumPy sort by radix.
        order = np.argsort(files.astype(np.min_scalar_type(len(self._paths))), kind="stable")
        records = records.take(order)
        bounds = records.offsets[np.searchsorted(files[order], np.arange(len(self._paths) + 1))]
        for file, (start, stop) in enumerate(pairwise(bounds.tolist())):
            if stop > start:
                self._append(file, records.data[start:stop].data)

    def _append(self, file: int, data: memoryview) -> None:
        path = self._paths[file]
        with (
            xopen(path, "ab", compresslevel=1, threads=0) if path.suffix == ".gz" else path.open("ab") as out
        ):
            out.write(data)
        self._written[file] = True
