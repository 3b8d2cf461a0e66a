"""Decodes batches of reads into an output folder."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from foldless import __version__, _core
from foldless.demux.assignments import Assignments
from foldless.demux.decoder import Decoder
from foldless.demux.tally import Tally
from foldless.execution import Progress
from foldless.io.folder import atomic_folder
from foldless.io.reads import ReadBatch
from foldless.io.split import LEFTOVERS, Splitter, file_stems
from foldless.io.tables import format_table, write_table
from foldless.texts import Texts

SCHEMA_VERSION = 1
_KIND = "foldless-demux"
_ASSIGNMENTS, _COUNTS, _SUMMARY = "assignments.tsv", "counts.tsv", "summary.json"
_COLUMNS = ("read", "word", "errors", "status")
_MAX_SUMMARY_BYTES = 256 << 20


@dataclass(frozen=True)
class Output:
    folder: Path
    inputs: Sequence[Path]
    """Files that must survive."""
    endings: Sequence[str] = ()
    """To split: how the names of the files end, for each file of reads."""
    trim: bool = False


def demultiplex(
    decoder: Decoder,
    batches: Iterable[Sequence[ReadBatch]],
    output: Output,
    record: Mapping[str, Any],
    progress: Progress,
) -> dict[str, Any]:
    """Returns the summary, which includes ``record``. Of a batch and its mates, the first holds the words."""
    stems = file_stems(decoder.names) if output.endings else []
    split_files = [[stem + ending for stem in stems] for ending in output.endings]
    files = [*(name for names in split_files for name in names), _ASSIGNMENTS, _COUNTS, _SUMMARY]
    with atomic_folder(output.folder, files, _earlier_files(output.folder), output.inputs) as folder:
        splitters = [Splitter([folder / name for name in names]) for names in split_files]
        tally = _stream(decoder, batches, folder / _ASSIGNMENTS, splitters, output.trim, progress)
        write_table(folder / _COUNTS, {"word": decoder.names, "reads": tally.word_reads})
        summary = {
            "kind": _KIND,
            "schema_version": SCHEMA_VERSION,
            "version": __version__,
            **tally.summary(),
            **record,
            "renamed": {stem: name for stem, name in zip(stems, decoder.names, strict=False) if stem != name},
            "files": files,
        }
        (folder / _SUMMARY).write_text(json.dumps(summary, indent=2) + "\n")
    return summary


def _stream(
    decoder: Decoder,
    batches: Iterable[Sequence[ReadBatch]],
    table: Path,
    splitters: Sequence[Splitter],
    trim: bool,
    progress: Progress,
) -> Tally:
    tally = Tally(decoder.names, decoder.max_errors)
    numbers = Texts.of(["", *map(str, range(decoder.max_errors + 1))])
    with table.open("wb") as file:
        file.write(format_table(dict.fromkeys(_COLUMNS, ())))
        for mates in batches:
            found = decoder.decode(mates[0].sequences, trim=trim)
            headers = mates[0].headers()
            ids = Texts(*_core.demux.read_ids(headers.data, headers.offsets))
            cells = (ids, found.word, numbers.take(found.errors + 1), found.status)
            file.write(format_table(dict(zip(_COLUMNS, cells, strict=True)), header=False))
            tally.add(found, headers)
            _split(splitters, mates, found, len(decoder.names))
            progress("reads", tally.reads, None)
    for splitter in splitters:
        splitter.finish()
    return tally


def _split(splitters: Sequence[Splitter], mates: Sequence[ReadBatch], found: Assignments, words: int) -> None:
    leftover = np.where(found.errors >= 0, LEFTOVERS.index("ambiguous"), LEFTOVERS.index("unassigned"))
    files = np.where(found.index >= 0, found.index, words + leftover)
    for splitter, batch, kept in zip(splitters, mates, (found.inserts, None), strict=False):
        splitter.add(batch.formatted(kept), files)


def _earlier_files(folder: Path) -> list[str]:
    """The files in the folder that a previous summary lists, and last that summary."""
    path = folder / _SUMMARY
    if not path.is_file() or path.stat().st_size > _MAX_SUMMARY_BYTES:
        return []
    try:
        summary = json.loads(path.read_bytes())
        listed = set(summary["files"]) if summary["kind"] == _KIND else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return []
    if listed is None:
        return []
    present = (entry.name for entry in folder.iterdir() if entry.name in listed and not entry.is_dir())
    return [*(name for name in present if name != _SUMMARY), _SUMMARY]
