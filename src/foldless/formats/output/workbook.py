"""Writes xlsx, through openpyxl."""

import io
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

from foldless.errors import InputError
from foldless.formats.output.atomic import atomic_path

MAX_ROWS = 1_048_576


def write_workbook(path: Path, sheets: Mapping[str, Mapping[str, Collection[Any]]]) -> None:
    """Each sheet from its columns, by their headings."""
    if any(len(column) >= MAX_ROWS for columns in sheets.values() for column in columns.values()):
        raise _too_long(path)
    write_rows(path, {title: _rows(columns) for title, columns in sheets.items()})


def write_rows(path: Path, sheets: Mapping[str, Iterable[Iterable[Any]]]) -> None:
    with atomic_path(path) as temporary, ExitStack() as stack:
        book = openpyxl.Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            stack.callback(_abandon, sheet)
            for number, row in enumerate(rows):
                if number == MAX_ROWS:
                    raise _too_long(path)
                sheet.append([_written(sheet, value) for value in row])
        content = io.BytesIO()
        book.save(content)
        temporary.write_bytes(content.getbuffer())


def _abandon(sheet: Any) -> None:
    """Ends the streams of a sheet whose write failed, which would print their errors when collected."""
    for stream in (sheet._rows, getattr(sheet._writer, "xf", None)):
        with suppress(Exception):
            stream.close()  # type: ignore[union-attr]


def _too_long(path: Path) -> InputError:
    return InputError(f"{path}: a sheet holds {MAX_ROWS - 1:,} rows below its header; write .csv instead")


def _rows(columns: Mapping[str, Collection[Any]]) -> Iterator[Iterable[Any]]:
    yield columns
    values = (column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values())
    yield from zip(*values, strict=True)


def _written(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return None if isinstance(value, float) and not math.isfinite(value) else value
    text = ILLEGAL_CHARACTERS_RE.sub("?", value).replace("\ufffe", "?").replace("\uffff", "?")
    if not text.startswith(("=", "+", "-", "@", "#")):
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    cell.quotePrefix = True  # stays text even after the cell is edited
    return cell
