"""Gives the decoder its reads, from files or from memory, with mates joined."""

import os
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from pathlib import Path

import numpy as np

from foldless import _core
from foldless.formats.oligos.reader import Oligos, as_path, read
from foldless.formats.output.tables import extension
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.fastq import read_batches
from foldless.sequences.arrays import Bytes, Ints
from foldless.sequences.library import Library, LibraryResult
from foldless.sequences.texts import Texts
from foldless.sequences.words import TO_CODES, Words, sequence_texts

_TABLES = ("csv", "tsv", "txt", "xlsx")
_BATCH_READS = 65536
_LONGEST_INDEX_READ = 30
# Files that only share their read names still overlap now and then, when two reads are of one strand.
_LEAST_OVERLAPPING = 0.1


@dataclass(frozen=True)
class Reads:
    """A batch of reads, of which some pairs may have become one sequence."""

    sequences: Texts
    count: int
    joined_pairs: int = 0


def named_files(reads: Oligos) -> list[Path]:
    """The files that ``reads`` names, if it names nothing else."""
    items = reads if isinstance(reads, list | tuple) else [reads]
    paths = list(takewhile(bool, map(as_path, items)))
    return list(filter(None, paths)) if len(paths) == len(items) else []


def batches_of(reads: Oligos, threads: int) -> Iterator[Reads]:
    if paths := named_files(reads):
        for files in _paired_up(paths):
            yield from _of_file(files[0], threads) if len(files) == 1 else _of_pair(files, threads)
    elif isinstance(reads, Library | LibraryResult):
        yield _single(reads.sequences)
    elif isinstance(reads, Iterator):
        while batch := list(islice(reads, _BATCH_READS)):
            yield _single(sequence_texts(batch))
    elif not isinstance(reads, os.PathLike):
        yield _single(sequence_texts(reads))


def _single(sequences: Texts) -> Reads:
    return Reads(sequences, len(sequences))


def _paired_up(paths: list[Path]) -> list[list[Path]]:
    """Files whose first reads have one name go in twos. So do a shell's <(…), which cannot be read twice."""
    groups: list[list[Path]] = []
    waiting: dict[str | None, list[Path]] = {}
    for path in paths:
        name = _first_name(path) if len(paths) > 1 else None
        if name is not None and name in waiting:
            waiting.pop(name).append(path)
        else:
            groups.append(waiting.setdefault(name, []) if name is not None else [])
            groups[-1].append(path)
    return groups


def _first_name(path: Path) -> str | None:
    """None for a file that cannot hold mates."""
    if _is_table(path):
        return None
    if not path.is_file():
        return "" if path.parent.name == "fd" else None
    with closing(read_batches(path)) as batches:
        batch = next(batches, None)
    return _name(batch, 0) if batch and batch.sequences.lengths.max() > _LONGEST_INDEX_READ else None


def _name(batch: ReadBatch, row: int) -> str:
    """Without the mark of its mate: /1, or the .1 that SRA adds to a read's number."""
    return re.sub(r"/[1-4]$|(?<=\d)(\.\d+)\.[1-4]$", r"\1", batch[row : row + 1].ids()[0])


def _is_table(path: Path) -> bool:
    return extension(path) in _TABLES


def _of_file(path: Path, threads: int) -> Iterator[Reads]:
    if _is_table(path):
        yield _single(read(path, skip_invalid=True).sequences)
        return
    for batch in read_batches(path, threads=threads):
        # In an interleaved file, a batch may start with the second read of a pair.
        starts = [
            row for row in (0, 1) if row + 1 < len(batch) and _name(batch, row) == _name(batch, row + 1)
        ]
        if len(starts) != 1:
            yield _single(batch.sequences)
            continue
        rows = np.arange(starts[0], len(batch) - 1, 2)
        yield _joined(batch.take(rows), batch.take(rows + 1))
        yield _single(batch.sequences.take(np.setdiff1d(np.arange(len(batch)), [rows, rows + 1])))


def _of_pair(paths: list[Path], threads: int) -> Iterator[Reads]:
    """No read is lost if the files turn out not to be mates, or if one is longer."""
    one, two = (read_batches(path, threads=threads) for path in paths)
    reads: ReadBatch | None = None
    mates: ReadBatch | None = None
    with closing(one), closing(two):
        while (reads := reads or next(one, None)) and (mates := mates or next(two, None)):
            count = min(len(reads), len(mates))
            yield _joined(reads[:count], mates[:count])
            reads, mates = reads[count:], mates[count:]
        yield from (_single(batch.sequences) for batch in chain([reads, mates], one, two) if batch)


def _joined(reads: ReadBatch, mates: ReadBatch) -> Reads:
    def columns(batch: ReadBatch) -> tuple[Bytes, Ints, Bytes]:
        qualities = np.empty(0, np.uint8) if batch.qualities is None else batch.qualities
        return _core.sequences.translate(batch.sequences.data, TO_CODES), batch.sequences.offsets, qualities

    data, offsets, overlapping = _core.storage.join_pairs(*columns(reads), *columns(mates))
    if overlapping < _LEAST_OVERLAPPING * len(reads):
        return _single(Texts.concatenate([reads.sequences, mates.sequences]))
    return Reads(Words(data, offsets).letters(), 2 * len(reads), overlapping)
