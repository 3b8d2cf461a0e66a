"""Finds the k-mers of sequences in a genome or another background, on either strand."""

import threading
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Progress, no_progress
from foldless.formats.genome import Block, genome_blocks
from foldless.sequences.arrays import Flags, Ints, Matrix, Packed
from foldless.sequences.words import Words, to_codes

MAX_BASES = 4_000_000_000
_MOST_CELLS = 1 << 29  # 4 GiB
_CELLS_A_KMER = 2
_NONE = np.iinfo(np.uint64).max
_building = threading.Lock()

Files = tuple[tuple[str, int, int], ...]
"""The name, size and time of each file, so that nothing is remembered of one that has changed."""
_sizes: dict[Files, int] = {}


class Matches:
    """Which sequences have a k-mer in the background, exactly, and where it first occurs."""

    def __init__(self, words: Words, size: int, files: Files, progress: Progress) -> None:
        numbers = _core.rules.kmer_numbers(words.data, size)
        numbers[np.arange(len(numbers)) - np.repeat(words.offsets[:-1], words.lengths) < size - 1] = _NONE
        self._size = size
        self._sought = np.unique(np.append(numbers, np.uint64(_NONE)))
        self._firsts = np.full(len(self._sought), -1)  # the block's number << 32 | the place in it
        self._blocks: list[tuple[str, Block]] = []
        table, wasted = self._unfound(), 0
        for name, block in _blocks(files, size - 1, "searching the background", progress):
            kmers = _core.rules.kmer_numbers(block.bases, size)
            ends = np.flatnonzero(_core.rules.find_kmers(table, size, kmers).view(bool))
            rows = self._sought.searchsorted(kmers[ends])
            new = (self._sought[rows] == kmers[ends]) & (self._firsts[rows] < 0)
            if new.any():
                rows, first = np.unique(rows[new], return_index=True)
                self._firsts[rows] = len(self._blocks) << 32 | ends[new][first]
                self._blocks.append((name, block._replace(bases=np.empty(0, np.uint8))))
            # Short k-mers turn up again and again, so those that were found leave the table.
            if (wasted := wasted + len(ends)) > len(self._sought):
                table, wasted = self._unfound(), 0
        self.matching = np.zeros(len(words), bool)
        self.matching[words.offsets.searchsorted(np.flatnonzero(self._of(numbers) >= 0), "right") - 1] = True

    def _unfound(self) -> Packed:
        table = _empty_table(len(self._sought), self._size)
        _core.rules.add_kmers(table, self._size, self._sought[self._firsts < 0])
        return table

    def _of(self, numbers: Packed) -> Ints:
        return self._firsts[self._sought.searchsorted(numbers)]

    def describe(self, word: str) -> str:
        """The first match of one word that has any."""
        firsts = self._of(_core.rules.kmer_numbers(to_codes(word), self._size))
        end = int(np.argmax(firsts >= 0)) + 1
        name, block = self._blocks[firsts[end - 1] >> 32]
        record, last = block.place(int(firsts[end - 1] & 0xFFFFFFFF))
        start = end - self._size
        return (
            f"bases {start + 1}-{end} ({word[start:end]}) match "
            f"{record}:{last - self._size + 1}-{last} in {Path(name).name}"
        )


def stamped(names: tuple[str, ...]) -> Files:
    for name in names:
        if not Path(name).is_file():
            cause = "it must be a plain file, as it is read twice" if Path(name).exists() else "no such file"
            raise InputError(f"cannot read the background {name}: {cause}")
    return tuple((name, (s := Path(name).stat()).st_size, s.st_mtime_ns) for name in names)


def _blocks(files: Files, overlap: int, stage: str, progress: Progress) -> Iterator[tuple[str, Block]]:
    done = 0
    for name, _, _ in files:
        for block in genome_blocks(name, overlap):
            if (done := done + max(0, len(block.bases) - overlap)) > MAX_BASES:
                raise InputError(f"the background has more than {MAX_BASES:,} bases, the limit")
            progress(stage, done, _sizes.get(files))
            yield name, block


def base_count(files: Files, progress: Progress = no_progress) -> int:
    """The bases that are not N, and at least 1."""
    if files not in _sizes:
        blocks = _blocks(files, 0, "measuring the background", progress)
        _sizes[files] = max(1, sum(int(np.count_nonzero(block.bases < 4)) for _, block in blocks))
    return _sizes[files]


def _empty_table(count: int, size: int) -> Packed:
    cells = 1 << (_CELLS_A_KMER * count + 1024).bit_length()
    return np.zeros(min(cells, 1 << 2 * size - 6, _MOST_CELLS), np.uint64)


@lru_cache(maxsize=1)
def _kept_table(files: Files, size: int) -> list[Packed]:
    """Holds the last table once it is whole."""
    return []


def kmer_table(
    files: Files, size: int, progress: Progress = no_progress, trial: Matrix | None = None
) -> Packed:
    """The k-mers of the background. It is left unfinished as soon as no row of the ``trial`` is absent."""
    with _building:
        if not (kept := _kept_table(files, size)):
            table = _empty_table(base_count(files, progress), size)
            for number, (_, block) in enumerate(
                _blocks(files, size - 1, "indexing the background", progress)
            ):
                _core.rules.add_kmers(table, size, _core.rules.kmer_numbers(block.bases, size))
                if trial is not None and number % 16 == 15 and not absent(trial, size, table).any():
                    return table
            kept.append(table)
        return kept[0]


def absent(matrix: Matrix, size: int, table: Packed) -> Flags:
    """It never passes a row that matches, but past an exact table it may fail a few more."""
    found = _core.rules.find_kmers(table, size, _core.rules.kmer_numbers(matrix.ravel(), size))
    return np.asarray(~found.reshape(matrix.shape)[:, size - 1 :].any(axis=1))
