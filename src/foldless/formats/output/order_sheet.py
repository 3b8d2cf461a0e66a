"""Plate layouts to send to an oligo vendor."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from string import ascii_uppercase

import numpy as np

from foldless.errors import InputError
from foldless.formats.output.tables import Column, extension, write_table
from foldless.sequences.arrays import Ints
from foldless.sequences.texts import Texts

MAX_PLATES = 1000
_SHAPES = {96: (8, 12), 384: (16, 24)}


def require_order_sheet(path: Path, count: int, plate: int) -> None:
    """Refuse what cannot be written, before the words are made."""
    if plate not in _SHAPES:
        raise InputError(f"a plate has 96 or 384 wells, not {plate}")
    if extension(path) not in ("xlsx", "csv", "tsv"):
        raise InputError(f"an order sheet is .xlsx, .csv or .tsv, not {path}")
    if count > MAX_PLATES * plate:
        raise InputError(
            f"an order sheet holds up to {MAX_PLATES:,} plates, {MAX_PLATES * plate:,} sequences"
        )


def write_order_sheet(
    path: Path, names: Sequence[str], sequences: Sequence[str], plate: int = 96, places: Ints | None = None
) -> None:
    """Wells fill row by row. Further plates get a sheet each in xlsx, and a ``Plate`` column in CSV.

    ``places`` numbers the wells to use, rising from 0 across the plates.
    """
    count = len(sequences)
    require_order_sheet(path, count, plate)
    height, width = _SHAPES[plate]
    wells = Texts.of(f"{row}{column + 1}" for row in ascii_uppercase[:height] for column in range(width))
    plates, places = np.divmod(np.arange(count) if places is None else places, plate)
    columns: dict[str, Column] = {"Well Position": wells.take(places), "Name": names, "Sequence": sequences}
    if extension(path) != "xlsx":
        # The apostrophe that keeps such a cell from being a formula would reach the vendor.
        if locked := next((oligo for oligo in sequences if oligo.startswith(("+", "-"))), None):
            raise InputError(
                f"a spreadsheet would take {locked:.40} for a formula; write this order as .xlsx"
            )
        write_table(path, {**columns, "Plate": plates + 1} if plates.any() else columns)
        return
    from foldless.formats.output.workbook import write_workbook

    bounds = plates.searchsorted(np.arange(plates.max(initial=0) + 2))
    sheets = {
        f"Plate {number}": {name: cells[start:stop] for name, cells in columns.items()}
        for number, (start, stop) in enumerate(pairwise(bounds.tolist()), 1)
    }
    write_workbook(path, sheets)
