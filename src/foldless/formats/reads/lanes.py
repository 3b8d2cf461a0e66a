"""Sorts the files of a run into its lanes, and reads one lane after the other."""

import os
import re
from collections.abc import Generator, Sequence
from contextlib import closing
from itertools import chain
from pathlib import Path

from foldless.errors import InputError
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.fastq import read_in_step
from foldless.wording import counted

_LANE = re.compile(r"(?<![a-z0-9])(?:L|lane[_-]?)[0-9]{1,3}(?![a-z0-9])", re.IGNORECASE)


def by_lane(reads: Sequence[Path], indexes: Sequence[Sequence[Path]]) -> list[tuple[Path, ...]]:
    """For each lane, its files of reads and then of index reads.

    Files hold the same read if their names differ only in the lane, or if commas join them. A shell leaves
    all but the first of ``--index1 *_I1_*`` among the ``reads``, so those are taken back.
    """
    index_files = [list(chain(*map(_listed, paths))) for paths in indexes if paths]
    known = {_LANE.sub("", str(files[0])): files for files in index_files}
    read_files: list[list[Path]] = []
    for files in map(_listed, reads):
        same = known.setdefault(_LANE.sub("", str(files[0])), files)
        if same is files or files[0] in same:
            read_files.append(files)
        else:
            same += files
    sources = [*read_files, *index_files]
    for files in sources:
        if len(files) != len(sources[0]):
            raise InputError(
                f"{sources[0][0]} comes in {counted(len(sources[0]), 'lane')} but {files[0]} in "
                f"{len(files)}; give each read's file for every lane"
            )
    seen: dict[tuple[int, int], Path] = {}
    for path in filter(os.path.exists, chain(*sources)):
        if (identity := (path.stat().st_dev, path.stat().st_ino)) in seen:
            raise InputError(
                f"{seen[identity]} and {path} are the same file. Mates and index reads each have their own; "
                "if reads and mates take turns in one file, give it once with --interleaved"
            )
        seen[identity] = path
    return list(zip(*sources, strict=True)) or [()]


def read_lanes(
    lanes: Sequence[Sequence[Path]], threads: int, interleaved: bool
) -> Generator[list[ReadBatch], None, None]:
    """As ``read_in_step``."""
    formats: dict[int, bool] = {}
    for files in lanes:
        with closing(read_in_step(files, threads=threads, interleaved=interleaved)) as run:
            for batches in run:
                for path, (source, batch) in zip(files, enumerate(batches[interleaved:]), strict=True):
                    if formats.setdefault(source, batch.qualities is None) != (batch.qualities is None):
                        raise InputError(f"{path} and the lane before it are not both FASTQ or both FASTA")
                yield batches


def _listed(path: Path) -> list[Path]:
    if "," not in str(path) or os.path.exists(path):  # noqa: PTH110 (a list may be longer than any name)
        return [path]
    return [Path(name) for name in str(path).split(",") if name] or [path]
