"""The sections of an Illumina sample sheet, v1 or v2: its table of samples, and the settings for them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA
from foldless.formats.oligos.grid import Grid
from foldless.formats.oligos.tables import Table, header_of
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import first_bytes
from foldless.sequences.sheet_faults import SECTIONS, Fault, Setting, setting_faults

INDEX_HEADINGS = {
    **dict.fromkeys(("index", "index1", "i7", "indexi7", "index1i7"), 0),
    **dict.fromkeys(("index2", "i5", "indexi5", "index2i5"), 1),
}
SAMPLE_HEADINGS = ("sampleid", "samplename", "sample")

_TITLE = re.compile(r"\[ ?([\w ]+)\]")
_DATA_SECTIONS = ("bclconvertdata", "data", "samples")


@dataclass(frozen=True)
class Sheet:
    data: Table
    version: int | None
    """``None`` for the run manifest of an Element instrument, which has the same form."""
    settings: dict[str, str]
    """Of the header, the reads and the conversion, by ``headings.key``."""
    lane_settings: list[tuple[str, str, str]]
    """The key, the value and the lanes of each that a run manifest gives for some lanes."""
    faults: list[Fault]
    switched_off: Ints
    """The first cell of each row of the data that starts with #."""


def sample_sheet(grid: Grid, label: str) -> Sheet | None:
    """The sample sheet that a grid holds, if it has the sections of one."""
    sections, repeated = _sections(grid)
    titles = [title for title in _DATA_SECTIONS if title in sections]
    tries = [(title, False) for title in [*titles, *(title for title in sections if title.endswith("data"))]]
    for title, bare in tries + [(title, True) for title in titles if len(sections) > 1]:
        if data := _table(grid, sections[title], bare):
            return _sheet(data, title, sections, repeated)
    if {"header", "reads"} <= sections.keys():
        raise no_indexes(label)
    return None


def index_columns(table: Table) -> list[int]:
    return [column for column, heading in table.header.items() if headings.key(heading) in INDEX_HEADINGS]


def no_indexes(label: str) -> InputError:
    return InputError(f"{label} is a sample sheet without any index")


def _sections(grid: Grid) -> tuple[dict[str, range], dict[str, str]]:
    """The cells below each title, and the titles that come again. Of those, the first counts."""
    starts = np.flatnonzero((first_bytes(grid.cells.texts) == ord("[")) & (grid.columns == 0))
    titles = {cell: match[1] for cell in starts.tolist() if (match := _TITLE.fullmatch(grid.text(cell)))}
    sections, repeated = dict[str, range](), {}
    for (start, title), end in zip(titles.items(), [*titles, len(grid)][1:], strict=True):
        cells = range(grid.span(grid.lines[start]).stop, end)
        if sections.setdefault(headings.key(title), cells) != cells and cells:
            repeated[headings.key(title)] = f"{grid.line_place(grid.lines[start])}: [{title}]"
    return sections, repeated


def _comments(grid: Grid, section: range) -> Ints:
    cells = np.arange(section.start, section.stop)
    marked = cells[(first_bytes(grid.cells.texts)[cells] == ord("#")) & (grid.columns[cells] == 0)]
    return np.array(
        [c for c in marked.tolist() if not headings.SPREADSHEET_ERROR.fullmatch(grid.text(c))], np.int64
    )


def _table(grid: Grid, section: range, bare: bool) -> Table | None:
    """If ``bare``, the table must hold no sequence, and gets an empty column of indexes."""
    cells = np.arange(section.start, section.stop)
    cells = cells[~grid.in_rows(_comments(grid, section))[cells]]
    wanted = SAMPLE_HEADINGS if bare else INDEX_HEADINGS
    lines = (int(grid.lines[c]) for c in cells.tolist() if headings.key(grid.text(c)) in wanted)
    if (line := next(lines, None)) is None or line == grid.lines[cells[-1]]:
        return None
    if bare and (grid.cells.kinds[cells] == DNA).any():
        return None
    header = header_of(grid.row(line)) | ({int(grid.columns.max()) + 1: "Index"} if bare else {})
    return Table(grid, grid.cells.kinds, header, line, cells[grid.lines[cells] > line])


def _sheet(data: Table, title: str, sections: dict[str, range], repeated: dict[str, str]) -> Sheet:
    wanted = dict.fromkeys((*SECTIONS, title.removesuffix("data") + "settings"))
    rows = [row for key in wanted for row in _settings(data.grid, key, sections.get(key, range(0)))]
    second = title == "bclconvertdata" or any((r.key, r.values) == ("fileformatversion", ["2"]) for r in rows)
    version = None if title == "samples" else 1 + second
    faults = [Fault(f"{repeated[key]} is given twice", 1) for key in (*wanted, title) if key in repeated]
    faults += setting_faults(rows, version) if version else ()
    if second and title == "data":
        faults.append(Fault("a v2 sheet lists its samples in [BCLConvert_Data], not in [Data]"))
    # A misplaced setting must not clear a collision, but demux has a use for the others.
    rows = [row for row in rows if not (second and row.is_misplaced and "mismatch" in row.key)]
    # After its value comes a manifest's lane, or else more of a value that a spreadsheet has spread out.
    by_lane = [(r.key, r.values[0], ",".join(r.values[1:])) for r in rows if not version and r.values[1:]]
    settings = {row.key: ";".join(row.values) for row in rows if version or not row.values[1:]}
    return Sheet(data, version, settings, sorted(by_lane), faults, _comments(data.grid, sections[title]))


def _settings(grid: Grid, title: str, section: range) -> Iterator[Setting]:
    for line in np.unique(grid.lines[section.start : section.stop]).tolist():
        name, *values = grid.row(line).values()
        if values and not name.startswith("#"):
            yield Setting(title, headings.key(name), name, values)
