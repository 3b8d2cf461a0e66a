"""Reads xlsx, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import column_index_from_string

from foldless.errors import InputError
from foldless.formats.oligos.grid import Grid, Row
from foldless.formats.oligos.unpacking import tidy
from foldless.formats.output.atomic import format_size
from foldless.formats.output.workbook import MAX_ROWS
from foldless.sequences.arrays import Ints

MAX_UNPACKED_BYTES = 200_000_000

_FOOTNOTE = re.compile(r" ?[a-z](?:, ?[a-z])* ?")
_PASTED_ROW = re.compile(
    r" *(?![ACGTNacgtn]+\s|[35/])(\S+)(?:\t|  )\s*+([ACGTN]{8}[A-Z]*) *"
)  # a name and its oligo
_MERGED = re.compile(rb"mergeCell +ref=.([A-Z]+)(\d+):[A-Z]+(\d+)")
_UNCALCULATED = re.compile(rb"(?:</f>|<f [^>]*/>)(?:<v ?/>|<v></v>)?</c>")


def sheet_grids(content: bytes, label: str, wanted: str | None) -> list[Grid]:
    """Every worksheet, or the one with that name or number."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no words
            # A formula that no spreadsheet has calculated has no value, and would look like an empty cell.
            uncalculated, raised = _survey(content, label)
            books = [
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=mode, rich_text=raised)
                for mode in ((True, False) if uncalculated else (True,))
            ]
            titles = _chosen_titles([sheet.title for sheet in books[0].worksheets], wanted, label)
            grids = (Grid.of_rows(_rows([book[t] for book in books], label), label, t) for t in titles)
            return [replace(grid, merged=_merged(books[0][t])) for t, grid in zip(titles, grids, strict=True)]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        cause = " ".join(str(error).split())
        raise InputError(f"{label} is not a readable xlsx workbook: {cause:.200}") from error


def _survey(content: bytes, label: str) -> tuple[bool, bool]:
    """Whether it has uncalculated formulas, and superscripts. Refuses what is too large or no workbook."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        if not any(part.filename.startswith("xl/") for part in parts):
            raise InputError(f"{label} is a zip archive but no xlsx workbook; unpack it, or save it as .xlsx")
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            limit = format_size(MAX_UNPACKED_BYTES)
            raise InputError(f"{label} holds more than {limit} unpacked, the limit for xlsx; save it as CSV")
        sheets = [archive.read(p) for p in parts if re.search("worksheets/|sharedStrings", p.filename)]
        return any(map(_UNCALCULATED.search, sheets)), any(b'"superscript"' in sheet for sheet in sheets)


def _merged(view: Any) -> dict[int, Ints]:
    """As ``Grid`` has them. openpyxl passes over them when it streams a sheet."""
    spans: dict[int, list[tuple[int, int]]] = {}
    with view._get_source() as xml:
        for letters, first, last in _MERGED.findall(xml.read()):
            spans.setdefault(column_index_from_string(letters.decode()) - 1, []).append(
                (int(first), int(last))
            )
    return {column: np.array(sorted(own)) for column, own in spans.items()}


def _chosen_titles(titles: list[str], wanted: str | None, label: str) -> list[str]:
    if wanted is None:
        return titles
    numbered = {str(number): title for number, title in enumerate(titles, 1)}
    known = numbered | {title.strip().casefold(): title for title in titles}
    if (title := known.get(wanted.strip().casefold())) is None:
        raise InputError(
            f"{label} has no sheet {wanted!r}; its sheets are {', '.join(map(repr, titles[:30]))}"
        )
    return [title]


def _rows(views: list[Any], label: str) -> Iterator[Row]:
    """The rows of a sheet; an empty cell of the first view is filled from the last."""
    for view in views:
        view.reset_dimensions()  # some programs declare them wrongly
    rows = zip(*(view.iter_rows(values_only=True) for view in views), strict=True)
    for number, row in enumerate(rows, 1):
        if number > MAX_ROWS:
            raise InputError(f"{label} has a sheet of more than {MAX_ROWS:,} rows, which xlsx does not allow")
        texts = [_text(b if a is None else a) for a, b in zip(row[0], row[-1], strict=True)]
        pasted = _PASTED_ROW.fullmatch(texts[0]) if texts and not any(texts[1:]) else None
        yield number, pasted.groups() if pasted else texts


def _text(value: object) -> str:
    if isinstance(value, CellRichText):  # a raised letter at the end points to a footnote, and is no base
        last = value[-1] if value else ""
        raised = not isinstance(last, str) and last.font.vertAlign == "superscript"
        value = "".join(map(str, value[:-1] if raised and _FOOTNOTE.fullmatch(str(last)) else value))
    if isinstance(value, str):
        return tidy(value.replace("_x000D_", "")).replace("\0", "")
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
