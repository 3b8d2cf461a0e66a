"""Which sequences are taken, left or moved as one, and which amplicons overlap."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from foldless.distance.word_pairs import group_numbers, rows_by_number
from foldless.errors import InputError
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library
from foldless.sequences.parts import UNSET
from foldless.sequences.texts import Texts

_PRIMER_NAME = re.compile(
    r"(.+)[_ .-](?:left|f|fwd?|forward|right|r|rv|rev|reverse|probe|internal)(?![a-z]).*", re.IGNORECASE
)


def labels(library: Library, heading: str | None, optional: bool = False) -> list[str]:
    """Each sequence's cell in this column, whatever its case and spacing. Blank if there is no column."""
    if heading is None or (optional and (not library or library.rows().find(heading) is None)):
        return [""] * len(library)
    return [" ".join(cell.split()).casefold() for cell in library.rows().column(heading)]


def joined_units(library: Library, *labellings: Sequence[str]) -> Ints:
    """Numbers the units in order. A row, a sample, and whatever shares a label that is not blank, is one."""
    if library.samples is not None and library.sheet:
        names = np.full(len(library), "", object)
        for name, rows in zip(library.sheet.names, library.sheet.references, strict=True):
            if (rows == UNSET).all():
                raise InputError(f"{name:.60} has no index, so it cannot share a lane; take its row out")
            names[rows[rows >= 0]] = name
        labellings = (*labellings, names.tolist())
    numberings = [np.unique(library.rows().lines, return_inverse=True)[1]]
    for texts in labellings:
        filled = Texts.of(text or f"\n{row}" for row, text in enumerate(texts))
        numberings.append(group_numbers(filled, len(library)))
    # Each sequence takes the lowest row that it is joined to, until nothing changes.
    firsts, before = np.arange(len(library)), np.empty(0, np.int64)
    while not np.array_equal(firsts, before):
        before = firsts
        for numbers in numberings:
            lowest = np.full(len(library), len(library))
            np.minimum.at(lowest, numbers, firsts)
            firsts = firsts[lowest[numbers]]
    return np.unique(firsts, return_inverse=True)[1]


def regrouped(library: Library, pools: Texts | None) -> Library:
    """With a pool for each sequence, or with all in one. Samples that have lost an index are dropped."""
    if (sheet := library.sheet) is not None:
        sheet = sheet.whole()
        sheet = replace(sheet, lanes=pools.take(sheet.references.max(axis=1)) if pools else None)
    return replace(library, groups=pools, sheet=sheet)


def amplicon_labels(library: Library) -> list[str]:
    """Equal for the primers whose names differ only from a word like LEFT, RIGHT, F or R on."""
    matches, chroms = map(_PRIMER_NAME.fullmatch, library.names), labels(library, "chrom", optional=True)
    stems = [match[1] if match else "" for match in matches]
    if has_coordinates(library):
        # In a scheme the number names the amplicon, and the prefixes of its primers may differ.
        # Where each gene counts from 1 again, forward and reverse primers of one number alternate.
        numbers = [stem.rpartition("_")[2] for stem in stems]
        starts, strands = _positions(library, "start"), np.array(labels(library, "strand", optional=True))
        keys = Texts.of(map(" ".join, zip(chroms, numbers, strict=True)))
        for rows in rows_by_number(group_numbers(keys, len(keys))):
            if len(list(groupby(strands[rows[np.argsort(starts[rows])]]))) == 2:
                for row in rows:
                    stems[row] = numbers[row]
    return [f"{chrom} {stem}" if stem else "" for chrom, stem in zip(chroms, stems, strict=True)]


def has_coordinates(library: Library) -> bool:
    """Whether the table has the columns of a BED."""
    return all(library.rows().find(heading) is not None for heading in ("chrom", "start", "end"))


def overlapping(library: Library, amplicons: Ints) -> Iterator[tuple[int, int]]:
    """A primer of each two amplicons that overlap, along each reference. ``amplicons`` has each primer's."""
    starts, ends = (_positions(library, heading) for heading in ("start", "end"))
    chroms = group_numbers(library.rows().column("chrom"), len(library))
    strands, spans = np.array(labels(library, "strand", optional=True)), []
    for rows in rows_by_number(amplicons * len(library) + chroms):
        row, forward, reverse = int(rows[0]), rows[strands[rows] == "+"], rows[strands[rows] == "-"]
        if len(forward) and len(reverse) and (first := starts[forward].min()) > (last := ends[reverse].max()):
            # It spans the origin of a circular genome.
            spans += [(chroms[row], first, np.inf, row), (chroms[row], 0, last, row)]
        else:
            spans.append((chroms[row], starts[rows].min(), ends[rows].max(), row))
    spans.sort()
    for number, (chrom, _, end, row) in enumerate(spans):
        yield from ((row, other) for *_, other in spans[number + 1 : bisect_left(spans, (chrom, end))])


def _positions(library: Library, heading: str) -> Ints:
    cells = library.rows().column(heading)
    for name, cell in zip(library.names, cells, strict=True):
        if not re.fullmatch("[0-9]{1,15}", cell):
            raise InputError(f"{name:.60}: its {heading} is {cell!r:.40}, not a position")
    return np.array(list(map(int, cells)))
