"""Writes named words as FASTA, CSV, TSV, one a line or xlsx."""

from collections.abc import Sequence
from pathlib import Path

from foldless import _core
from foldless.errors import InputError
from foldless.formats.output.atomic import is_stream
from foldless.formats.output.tables import chunks, extension, format_table, write_chunks, write_table
from foldless.sequences.packing import as_texts, packed

ENDINGS = {
    **dict.fromkeys(("fasta", "fa", "fna", "fas"), "fasta"),
    **{name: name for name in ("csv", "tsv", "txt", "xlsx", "bed", "pil")},
}


def word_format(path: Path) -> str:
    """``fasta``, ``csv``, ``tsv``, ``txt``, ``xlsx``, ``bed`` or ``pil``, by extension. A pipe gets FASTA."""
    if (ending := extension(path)) in ENDINGS:
        return ENDINGS[ending]
    if str(path) == "-" or is_stream(path) or path == Path("/dev/stdout"):
        return "fasta"
    raise InputError(f"cannot tell the format of {path}; end its name in .fasta, .csv, .tsv, .txt or .xlsx")


def format_words(format: str, names: Sequence[str], sequences: Sequence[str], header: bool) -> memoryview:
    """One chunk of a file in any format but xlsx. ``header`` is for the first chunk."""
    if format == "fasta":
        return _core.formats.format_fasta(packed(as_texts(names)), packed(as_texts(sequences))).data
    if format == "txt":
        return format_table({"sequence": sequences}, header=False)
    if format in ("bed", "pil"):
        raise InputError(f"only what was read from a {format.upper()} can be written as one")
    return format_table({"name": names, "sequence": sequences}, {"csv": ",", "tsv": "\t"}[format], header)


def write_words(path: Path, names: Sequence[str], sequences: Sequence[str]) -> None:
    if (format := word_format(path)) == "xlsx":
        write_table(path, {"name": names, "sequence": sequences})
        return
    parts = (
        format_words(format, names[rows], sequences[rows], not rows.start) for rows in chunks(len(sequences))
    )
    write_chunks(path, parts)
