"""The one reader of words."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias, TypedDict, Unpack

from foldless import _core
from foldless.arguments import checked
from foldless.errors import InputError
from foldless.formats.oligos import fastx, primer3
from foldless.formats.oligos.cells import Cells
from foldless.formats.oligos.collector import Collector, Records
from foldless.formats.oligos.notes import Notes
from foldless.formats.oligos.sample_sheet import no_indexes
from foldless.formats.oligos.unpacking import read_bytes, tidy, to_utf8
from foldless.formats.pil import is_pil, parse_pil
from foldless.sequences.library import Library, LibraryResult, ReadAs
from foldless.sequences.system import System
from foldless.sequences.texts import Texts
from foldless.sequences.words import Sequences
from foldless.wording import flag

Oligos: TypeAlias = Library | LibraryResult | Sequences | os.PathLike[str]
File: TypeAlias = str | os.PathLike[str]
Columns: TypeAlias = str | int | Iterable[str | int] | None

# A dash, an extension, a leading folder that is no modification like /5Phos/, or an underscore.
_FILE_NAME = re.compile(r"^-$|\.[A-Za-z]\w*$|^\.*/[^35i]|_[^/]*$")


class ReaderArguments(TypedDict, total=False):
    """The keywords of ``read``, for the calls that take a path in place of sequences."""

    column: Columns
    sheet: str | int | None
    group_by: str | int | None
    skip_invalid: bool
    read_as: ReadAs | None


@checked
def read(
    path: File,
    *,
    column: Columns = None,
    sheet: str | int | None = None,
    group_by: str | int | None = None,
    skip_invalid: bool = False,
    read_as: ReadAs | None = None,
) -> Library:
    """Read named sequences from FASTA, FASTQ, a table, a workbook, an Illumina sample sheet or PIL.

    Args:
        path: The file, whose content decides the format; ``"-"`` is stdin.
        column: One or several columns, by heading or by number from 1. By default, all that hold DNA.
        sheet: One sheet of a workbook, by name or by number from 1. By default, all that hold DNA.
        group_by: The column of pools or lanes. Different groups are not compared.
        skip_invalid: Leave out and count the records that are not sequences.
        read_as: ``"oligos"``, or ``"samples"`` whose barcodes stand in one row. By default the headings tell.

    Returns:
        The sequences. Their ``notes`` say what was chosen.

    Raises:
        InputError: The file holds no DNA, or a record is invalid.
        OSError: The file cannot be read.
    """
    label = "stdin" if str(path) == "-" else os.fspath(path)
    columns = [column] if isinstance(column, str | int) else column
    sheet, group_by = (None if value is None else str(value) for value in (sheet, group_by))
    notes = Notes()
    collector = Collector(label, notes, skip_invalid)
    wanted = [] if columns is None else list(map(str, columns))
    found = _records(Path(path), label, wanted, sheet, group_by, read_as == "oligos", notes)
    if isinstance(found, System):
        return found.library.read_as(read_as)
    for records in found:
        collector.add(records)
    return collector.library().read_as(read_as)


def as_path(value: object) -> Path | None:
    """The file that an argument names, or ``None`` if it holds sequences. Every call and command asks here.

    A string names a file if it is ``-``, if that file exists, or if it is spelled like a file's name. One
    of nothing but A, C, G and T never does.
    """
    if isinstance(value, str) and value.strip("ACGT"):
        is_file = os.path.exists(value) and not os.path.isdir(value)  # noqa: PTH110, PTH112 (of any length)
        return Path(value) if is_file or _FILE_NAME.search(value) else None
    return Path(value) if isinstance(value, os.PathLike) else None


def as_library(words: Oligos, may_lack_indexes: bool = False, **reading: Unpack[ReaderArguments]) -> Library:
    """What a user passed as sequences."""
    if path := as_path(words):
        words, reading = read(path, **reading), {}
    if isinstance(words, Library) and words.sheet and not len(words) and not may_lack_indexes:
        raise no_indexes(str(path or "this"))
    if chosen := [
        name for name, value in reading.items() if value and name not in ("skip_invalid", "read_as")
    ]:
        raise InputError(f"{flag(chosen[0])} needs a file")
    assert not isinstance(words, os.PathLike)
    if isinstance(words, LibraryResult):
        words = words.library
    library = getattr(words, "library", None)  # of another result, such as a Design
    return (library if isinstance(library, Library) else Library.of(words)).read_as(reading.get("read_as"))


def read_arguments(sequences: Sequence[str], skip_invalid: bool = False) -> Library:
    """Sequences as typed on a command line, with the spellings that a file may have."""
    collector = Collector("the command line", Notes(), skip_invalid)
    texts = Texts.of(tidy(text.encode(errors="replace").decode()) for text in sequences)
    collector.add(Records(Cells.of(texts), lambda row, _: f"sequence {row + 1}", wrapped=True))
    return collector.library()


def _records(
    path: Path,
    label: str,
    columns: list[str],
    sheet: str | None,
    group_by: str | None,
    as_oligos: bool,
    notes: Notes,
) -> list[Records] | System:
    """The records of a file. The code for tables loads only when needed, so that commands start sooner."""
    content = read_bytes(path, label)
    if content.startswith(b"PK\x03\x04"):
        from foldless.formats.oligos.workbook import sheet_grids

        grids = sheet_grids(content, label, sheet)
    elif sheet is not None:
        raise InputError(f"--sheet is for xlsx workbooks, and {label} is not one")
    else:
        content = fastx.linked_as_table(to_utf8(content, label, notes), notes)
        choosing = bool(columns) or group_by is not None
        if not choosing and (is_pil(content) or path.suffix == ".pil"):
            return parse_pil(content.decode(), label)
        if not choosing and primer3.is_primer3(content):
            return [primer3.primer3_records(content.decode(), label, notes)]
        if records := _fastx(content, label, choosing, notes) or (None if choosing else _bare_list(content)):
            return [records]
        from foldless.formats.oligos.delimited import plain_table, text_grid

        if not choosing and (records := plain_table(content, label, notes)):
            return [records]
        grids = [text_grid(content, label)]
    del content
    from foldless.formats.oligos.table_reader import TableReader

    return TableReader(label, columns, group_by, notes, as_oligos).records(grids)


def _fastx(text: bytes, label: str, choosing: bool, notes: Notes) -> Records | None:
    fastq = fastx.is_fastq(text)
    if not (fastq or fastx.is_fasta(text)):
        return None
    if choosing:
        raise InputError(f"{label} is {'FASTQ' if fastq else 'FASTA'}, which has no columns to choose")
    return fastx.fastq_records(text, label) if fastq else fastx.fasta_records(text, label, notes)


def _bare_list(text: bytes) -> Records | None:
    """One word a line and nothing else, so that there is no table to find."""
    if not re.match(rb"[ACGT]{4,}\n", text):
        return None
    (letters, offsets), lines, _ = _core.formats.split_cells(text, "\n")
    if not _core.formats.is_plain(letters):
        return None
    return Records(Cells.of(Texts(letters, offsets)), lambda row, _: f"line {lines[row]}")
