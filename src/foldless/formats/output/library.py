"""Writes a library. What was read from a table is written as that table."""

import re
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from foldless.errors import InputError
from foldless.formats.output.tables import chunks, format_rows, write_chunks
from foldless.formats.output.words import word_format, write_words
from foldless.formats.pil import format_pil
from foldless.sequences.library import Library
from foldless.sequences.system import system_of
from foldless.sequences.texts import Texts

_SEPARATORS = {"csv": ",", "tsv": "\t", "bed": "\t"}
_NUMBER = re.compile(r"-?(?:0|[1-9]\d{0,14})(?:\.\d{0,14}[1-9])?")


def write_library(path: Path, library: Library) -> None:
    """FASTA and plain lists hold the sequences alone."""
    format, source = word_format(path), library.rows()
    if format == "bed" and not source.is_bed:
        raise InputError(f"only a BED can be written as {path}; end its name in .csv, .tsv or .xlsx")
    if format == "pil" and (system := system_of(library)):
        write_chunks(path, [memoryview(format_pil(system).encode())])
        return
    if format in ("fasta", "txt", "pil"):
        write_words(path, library.names, library.as_written)
        return
    table = source.table(library.as_written)
    # Names and sequences alone get our headings. Any other table without them might be misread with them.
    headings = source.headings or (source.usual_headings() if len(table) <= 2 else {})
    header = [[headings.get(column, "") for column in table]] if headings and format != "bed" else []
    above = [*source.above, *header]
    if format == "xlsx":
        from foldless.formats.output.workbook import write_rows

        rows = zip(*(_typed(column) for column in table.values()), strict=True)
        write_rows(path, {"Sheet1": chain(above, rows, source.below)})
        return
    columns, separator = list(table.values()), _SEPARATORS[format]
    body = (format_rows((column[rows] for column in columns), separator) for rows in chunks(len(columns[0])))
    before, after = (
        [format_rows(([cell] for cell in row), separator) for row in rows] for rows in (above, source.below)
    )
    write_chunks(path, chain(before, body, after))


def _typed(column: Texts) -> Sequence[str | float | None]:
    """A column of numbers stays one in a workbook."""
    if all(_NUMBER.fullmatch(cell) for cell in column if cell):
        return [float(cell) if cell else None for cell in column]
    return column
