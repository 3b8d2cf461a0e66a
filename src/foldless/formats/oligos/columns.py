"""Decides which columns of a table hold the sequences and which their names."""

import re
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA, FLAWED, LETTERS
from foldless.formats.oligos.notes import Notes
from foldless.formats.oligos.tables import Table
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.words import MAX_LENGTH, reverse_complement

_SAMPLE_SIZE = 500
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:e[-+]?\d+)? ?%?", re.IGNORECASE)
_NAME_WITH_BASES = re.compile(r"(?=.*[\d_])[\w.-]+")  # BC1_ACGTAC
_NAME = re.compile(r"(?!.*[ACGTacgt]{6})(?=.*[\d_])[\w.-]+")
_WORDS = re.compile(r"(?<!\S)(?=[a-z]*[eiolp][a-z])[a-z]++(?![^ ,.])")
_RUN = re.compile(r"(?:[ACGTUN] ?){12}", re.IGNORECASE)
_MODIFICATION = re.compile(r"/[35i]\S+/|\[(?!\d+[FRfr]\d*])\S+]")  # [515F] is a primer's name
_MOTIF = re.compile(r"(?:\([ACGT]{2,6}\)\d++)++")
_LONGEST_OLIGO = 200
_LONGEST_INDEX = 12
_MOST_COMPARED = 40
_ROWS_TRIED = 50


def find_columns(table: Table, wanted: str) -> list[int]:
    """The columns that a user means by a heading, a number from 1 or a spreadsheet's letter."""
    for spelling in (str.strip, headings.key):
        found = [c for c, heading in table.header.items() if spelling(heading) == spelling(wanted) != ""]
        if found:
            return found
    if re.fullmatch("[0-9]{1,5}|[A-Z]", wanted):
        column = int(wanted) - 1 if wanted.isdigit() else ord(wanted) - ord("A")
        return [column] if column in table.by_column else []
    return []


def _spread(cells: Ints) -> Ints:
    """A few hundred of the cells, from top to bottom."""
    return cells[:: len(cells) // _SAMPLE_SIZE + 1]


def sequence_columns(table: Table, insist: bool) -> list[int]:
    """Every column in which sequences are the rule. With ``insist``, the likeliest if there is none."""
    columns = [column for column in table.by_column if _holds_sequences(table, column)]
    columns = [c for c in columns if not headings.is_about_something_else(table.header.get(c, ""))] or columns
    longest = {c: table.grid.cells.sizes[_spread(_words(table, c))].max(initial=0) for c in columns}
    if max(longest.values(), default=0) >= 8:
        # Beside real oligos, GATA and ACTA are more likely genes.
        columns = [c for c in columns if longest[c] >= 6 or headings.is_sequence(table.header.get(c, ""))]
    if not insist:  # Beside oligos, genes and plasmids are no cause to refuse the file.
        columns = [
            c for c in columns if np.median(table.grid.cells.sizes[_spread(table.by_column[c])]) <= MAX_LENGTH
        ]
    counts = {c: np.count_nonzero(table.kinds[cells] == DNA) for c, cells in table.by_column.items()}
    if not columns and insist and any(counts.values()):
        return [max(counts, key=counts.__getitem__)]
    return columns


def is_doubtful(table: Table, column: int) -> bool:
    """Genes, peptides, ATCC: such a column is read only if no table of the file has a better one."""
    cells, heading = table.grid.cells, table.header.get(column, "")
    words = _spread(_words(table, column))
    longest = cells.sizes[words].max(initial=0)
    flawed = cells.texts.take(words[cells.kinds[words] == FLAWED])
    others = sum(
        _is_prose(text) or bool(_NAME_WITH_BASES.fullmatch(text) and not _RUN.search(text)) for text in flawed
    )
    if headings.is_feature(heading) or 0 < others == len(words):
        return True
    if headings.is_sequence(heading) or longest >= _LONGEST_INDEX:
        return False
    repeated = len(set(cells.letters.take(words))) < len(words)
    return headings.is_about_something_else(heading) or bool(longest < 6 and repeated)


def _is_prose(text: str) -> bool:
    """Words around a few bases, like 'adds GGATCC'. Beside a long run, one word may be a modification."""
    return len(_WORDS.findall(text)) > bool(_RUN.search(text))


def _holds_sequences(table: Table, column: int) -> bool:
    cells, every = table.grid.cells, table.by_column[column]
    heading = table.header.get(column, "")
    dna = every[table.kinds[every] == DNA]
    if len(dna) == len(every):
        return True
    some = _spread(every)
    flawed = some[table.kinds[some] == FLAWED]
    has_oligo = cells.sizes[dna].max(initial=0) >= 6 or not all(
        map(_NAME_WITH_BASES.fullmatch, cells.texts.take(flawed))
    )
    lists_names = 2 * sum(bool(_NAME.fullmatch(text)) for text in cells.texts.take(some)) > len(some) + 1
    if headings.is_sequence(heading) and has_oligo and not lists_names:
        return True
    votes = []
    for cell, text in zip(some, cells.texts.take(some), strict=True):
        kind, size = table.kinds[cell], cells.sizes[cell]
        if kind == FLAWED:
            unlike = size < 8 and cells.base_counts[1][cell] < 4  # GCC>GGC
            votes.append(
                not _is_prose(text) and bool(len(dna) or not (unlike or _NAME_WITH_BASES.fullmatch(text)))
            )
        elif kind == LETTERS and not headings.NO_VALUE.fullmatch(text):
            plain = cells.base_counts[0][cell] == size and not cells.mixed_case[cell]
            votes.append(
                size >= 3 and (text.isupper() if len(dna) else plain and "seq" in heading.casefold())
            )
        elif kind == DNA or not headings.NO_VALUE.fullmatch(text):
            votes.append(kind == DNA)
    return 2 * sum(votes) >= len(votes) > 0


def name_columns(table: Table, sequences: Sequence[int]) -> list[int | None]:
    """For each sequence column, the one that names its words: its own if each has one, else a shared one."""
    rows = max(len(_spread(table.by_column.get(column, table.body[:1]))) for column in sequences)
    scores = {c: _name_score(table, c, rows) for c in table.by_column.keys() - set(sequences)}
    scores = {column: score for column, score in scores.items() if score[1]}
    if len(sequences) > 1:
        least = (True, 3 if table.header else 2)
        roles = {
            headings.role(table.header[c]): c for c in scores if headings.is_name(table.header.get(c, ""))
        }
        by_heading = [roles.get(headings.role(table.header.get(column, ""))) for column in sequences]
        on_the_left = [
            max((c for c in range(left + 1, right) if scores.get(c, ()) >= least), default=None)
            for left, right in zip([-1, *sequences], sequences, strict=False)
        ]
        alike = len({scores.get(column - 1, ())[:2] for column in sequences} | {(True, 2)}) == 1
        for own in (by_heading, on_the_left, [column - 1 if alike else None for column in sequences]):
            if len(set(own) - {None}) == len(sequences):
                return own
    return [max(scores, key=lambda column: (scores[column], -column), default=None)] * len(sequences)


def _name_score(table: Table, column: int, rows: int) -> tuple[bool, int, int]:
    """Whether its values mostly differ, how fit its heading is (0: not at all), and how many differ."""
    cells = _spread(table.by_column[column])
    texts = list(table.grid.cells.texts.take(cells))
    rank, distinct = headings.name_rank(table.header.get(column, "")), len(set(texts))
    varied = 2 * distinct > rows or (2 * distinct == rows and rank > 2 and distinct > 1)
    varied |= headings.key(table.header.get(column, "")) == "name" and 2 * len(texts) > rows
    # A sample may have several rows.
    varied |= (
        (not table.header or len(table.by_column) == 2) and column == min(table.by_column) and distinct > 1
    )
    numeric = 2 * sum(bool(_NUMBER.fullmatch(text)) for text in texts) > len(texts)
    if rank < 4 and numeric:
        rank = int(column == min(table.by_column) and varied and all(map(str.isdigit, texts)))
    sequences = (table.kinds[cells] == DNA) & (table.grid.cells.sizes[cells] >= 6)
    if 2 * sum(map(bool, map(_MODIFICATION.fullmatch, texts))) > len(texts) or (
        rank < 4 and sequences.mean() > 0.5
    ):
        rank = 0
    if rank >= 3 and not numeric and distinct >= 0.9 * rows:
        rank += 2
    return varied, rank if varied or rank > 2 else 0, distinct


def without_repeats(table: Table, columns: list[int], notes: Notes) -> tuple[Table, list[int]]:
    """The table without the cells that are left out, and the columns that remain to be read."""
    if not 1 < len(columns) <= _MOST_COMPARED:
        return table, columns
    kept: list[int] = []
    dropped = []
    for column in sorted(columns, key=lambda column: _precedence(table, column)):
        if kept and (found := next(_reasons(table, column, kept), None)):
            notes.add(_left_out(table, column, found[0]), omits=True)
            dropped.append(found[1])
        elif kept and _is_constant(table, column) and not _is_constant(table, kept[0]):
            if all(headings.is_primer(table.header.get(c, "")) for c in (column, kept[0])):
                notes.add(f"read column {table.describe(column)} once, as it has one primer in every row")
                kept.append(column)
            else:
                notes.add(_left_out(table, column, "has one sequence in every row"), omits=True)
            dropped.append(_words(table, column)[1 if column in kept else 0 :])
        else:
            kept.append(column)
    if not dropped:
        return table, columns
    return replace(table, body=np.setdiff1d(table.body, np.concatenate(dropped), True)), sorted(kept)


def _left_out(table: Table, column: int, reason: str) -> str:
    """The note for a column of sequences that is not read."""
    heading, sheet = table.header.get(column, ""), table.grid.sheet
    flags = ["--sheet", sheet] if sheet else []
    flags += ["--column", heading if find_columns(table, heading) == [column] else str(column + 1)]
    return f"left out column {table.describe(column)}, which {reason}; {shlex.join(flags)} reads it"


def _words(table: Table, column: int) -> Ints:
    cells = table.by_column[column]
    letters = (table.kinds[cells] == LETTERS) & ~table.grid.cells.mixed_case[cells]
    return cells.compress((table.kinds[cells] >= FLAWED) | (letters & (table.grid.cells.sizes[cells] > 2)))


def _precedence(table: Table, column: int) -> tuple[bool, bool, float, bool, int, int]:
    """Of columns that repeat each other the first stays: the longest, then the most modified."""
    cells, heading = table.grid.cells, table.header.get(column, "")
    words = _spread(_words(table, column))
    size = float(np.median(cells.sizes[words])) if len(words) else 0
    modified = int(np.count_nonzero(cells.modifications[words]))
    is_complement = headings.is_complement(heading)
    return _is_template(table, column), _is_constant(table, column), -size, is_complement, -modified, column


def _is_template(table: Table, column: int) -> bool:
    """By its heading, or because it has only microsatellites, such as (CA)12."""
    heading, texts = table.header.get(column, ""), table.grid.cells.texts.take(_spread(_words(table, column)))
    motifs = not headings.is_sequence(heading) and len(texts) > 0 and all(map(_MOTIF.fullmatch, texts))
    return motifs or headings.is_template(heading)


def _is_constant(table: Table, column: int) -> bool:
    cells, words = table.grid.cells, _words(table, column)
    return len(words) > 2 and all(len(set(cells.letters.take(some))) == 1 for some in (_spread(words), words))


def _reasons(table: Table, column: int, kept: list[int]) -> Iterator[tuple[str, Ints]]:
    """Why a column is left out beside the kept ones, with the cells of which that is true."""
    words = _words(table, column)
    if _is_template(table, column) and not _is_template(table, kept[0]):
        yield "holds something other than oligos", words
    tried = words[:: len(words) // _ROWS_TRIED + 1]
    for other in kept:
        if len(words) and _are_inside(table, tried, other).mean() >= 0.8:
            yield f"only repeats column {table.describe(other)}", words[_are_inside(table, words, other)]


def _are_inside(table: Table, cells: Ints, column: int) -> Flags:
    """Whether each sequence, on either strand or backwards, is part of its row's cell in a column."""
    grid, others = table.grid, table.by_column[column]
    beside = others[np.minimum(grid.lines[others].searchsorted(grid.lines[cells]), len(others) - 1)]
    parts, wholes = grid.cells.letters.take(cells), grid.cells.letters.take(beside)
    inside = [
        any(strand in whole or strand[::-1] == whole for strand in (part, reverse_complement(part)))
        for part, whole in zip(parts, wholes, strict=True)
    ]
    found: Flags = np.array(inside, bool) & (grid.lines[beside] == grid.lines[cells])
    return found & (wholes.lengths <= np.maximum(parts.lengths, _LONGEST_OLIGO))
