"""Folds the sequences of files or of the command line into one table."""

import re
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from foldless.errors import InputError
from foldless.execution import Progress, open_executor
from foldless.fold.models import EnergyModel, Nussinov
from foldless.fold.table import EnergyTable
from foldless.formats.oligos.modifications import parse
from foldless.formats.oligos.reader import as_library, as_path, read, read_arguments
from foldless.formats.output.atomic import require_outputs
from foldless.formats.output.tables import extension
from foldless.sequences.library import Library, concatenated


def fold_files(
    inputs: Sequence[str], output: Path | None, model: EnergyModel, reading: Mapping[str, Any],
    say: Callable[[str], None], progress: Progress, *,
    structure: bool, further: tuple[str, ...], table: bool, resume: bool,
    threads: int | None, scheduler: str | None,
) -> None:  # fmt: skip
    """Writes the energy of each sequence to ``output``, or else to stdout."""
    _require_output(output, resume, table)
    require_outputs([output], list(map(as_path, inputs)))
    with open_executor(threads, scheduler) as executor:
        parts = _libraries(inputs, reading)
        library = concatenated(parts)
        tables = model.tables(library) if table and isinstance(model, Nussinov) else []
        energies = EnergyTable(library, model, structure, further, executor, threads, progress)
        for note in (*(note for part in parts for note in part.notes), *energies.notes()):
            say(f"note: {note}")
        say(f"energies: {model}")
        if not output:
            sys.stdout.buffer.writelines(chunk for chunk, _ in energies.chunks())
        elif extension(output) == "xlsx":
            energies.write_workbook(output)
        elif kept := energies.write_text(output, resume):
            say(f"resumed after {kept:,} sequences")
    for text in tables:
        sys.stdout.buffer.writelines([b"\n", text])


def _require_output(output: Path | None, resume: bool, table: bool) -> None:
    if resume and (not output or extension(output) == "xlsx"):
        raise InputError("--resume needs -o with a .tsv or .csv file")
    if output and table:
        raise InputError("--table prints to stdout; leave out -o")
    if output and extension(output) in ("fasta", "fa", "fna", "fas", "fastq", "fq", "json", "html", "xls"):
        raise InputError(f"fold writes a table; end {output} in .tsv, .csv or .xlsx")


def _libraries(inputs: Sequence[str], reading: Mapping[str, Any]) -> list[Library]:
    if any(map(as_path, inputs)):
        return [as_library(read(name, **reading)) for name in inputs]
    if not re.search("[ACGTU]{2}|[acgtu]{4}", inputs[0]) and parse(inputs[0]).problem:
        raise InputError(f"{inputs[0]!r:.60} is no file and no DNA sequence")
    if "column" in reading or "sheet" in reading:
        raise InputError("--column and --sheet need a file")
    return [read_arguments(inputs, **reading)]
