"""Decides whether a table lists samples, and which of its columns hold their indexes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA
from foldless.formats.oligos.sample_sheet import INDEX_HEADINGS, SAMPLE_HEADINGS
from foldless.formats.oligos.tables import Table
from foldless.sequences.words import MAX_LENGTH, reverse_complement

_CHOICES = r"([A-Za-z]{4,}(?:\|[A-Za-z]{4,}){0,15})"
_JOINED = re.compile(rf"{_CHOICES}(?: ?[-+:] ?{_CHOICES}(?: ?[-+:] ?[A-Za-z]{{4,}})*)?")
_LONGEST = 24
_LONGEST_USUAL = 12
_LOOKED_AT = 200
_INDEX = {"index", "indexes", "indices", "idx", "barcode", "barcodes", "bc", "tag", "tags", "mid"}
_OLIGO = {"primer", "primers", "probe", "probes", "oligo", "adapter", "adaptor", "lna"}
_COMPLEMENT = {"rc", "revcomp", "revcom", "complement", "comp", "rcomp"}
_ILLUMINA_READS = {"i7": 0, "p7": 0, "i5": 1, "p5": 1}
_READS = {
    **dict.fromkeys(("1", "i1", "r1", "f", "fw", "fwd", "for", "forward", "first", "left", "front"), 0),
    **dict.fromkeys(("2", "i2", "r2", "r", "rv", "rev", "reverse", "second", "right", "rear"), 1),
}


class _IndexColumn(NamedTuple):
    """Of several for one read, the least is taken."""

    is_complement: bool
    """It seems to spell the index otherwise than a sample sheet does."""
    unnumbered: bool
    column: int
    read: int


def split_indexes(text: str) -> list[list[str]]:
    """The indexes in a cell, each with its alternatives: AAAA+CCCC, or AAAA|TTTT:CCCC."""
    return [part.split("|") for part in re.split(" ?[-+:] ?", text)] if _JOINED.fullmatch(text) else [[text]]


def named_column(table: Table, *keys: str) -> int | None:
    """The column that has the first of these headings, and something below it."""
    found = {headings.key(heading): column for column, heading in table.header.items()}
    return next((found[key] for key in keys if found.get(key) in table.by_column), None)


def sample_columns(table: Table, columns: Sequence[int], chosen: bool) -> list[int]:
    """Of the ``columns`` that hold sequences: the first and second index, or the one that holds all.

    There are none if the sequences are not bare indexes. Beside whole oligos, indexes are taken only from
    a table that has a column of samples.
    """
    has_samples = named_column(table, *SAMPLE_HEADINGS) is not None
    if not chosen and is_whitelist(table):
        return [0]
    if joined := [column for column in (columns if chosen else table.by_column) if _is_joined(table, column)]:
        alone = set(columns) <= set(joined) or (not chosen and (has_samples or not table.header))
        return joined if len(joined) == 1 and alone else []
    pair = _headed_indexes(table, columns if chosen else sorted({*columns, *dna_columns(table)}))
    if len(pair) != 2 or (chosen and len(columns) != 2):
        alone = len(columns) == 1 and has_samples and _key(table, columns[0]) in INDEX_HEADINGS
        return list(columns) if alone else []
    others = [
        c for c in columns if not _index_column(table, c) and not any(_alike(table, c, i) for i in pair)
    ]
    return [] if others and (not has_samples or _carry(table, others, pair)) else pair


def dna_columns(table: Table) -> list[int]:
    kinds = table.grid.cells.kinds
    return [column for column, cells in table.by_column.items() if (kinds[cells] == DNA).mean() > 0.5]


def barcode_columns(table: Table, columns: Sequence[int]) -> list[int]:
    """Of a table that is read as oligos: the columns, if any, that tell its samples apart."""
    has_samples = named_column(table, *SAMPLE_HEADINGS) is not None
    found = _headed_indexes(table, columns, MAX_LENGTH)
    if len(found) == 2 or (found and has_samples):
        return found
    short = all(len(text) <= _LONGEST_USUAL for column in columns for text in _texts(table, column))
    is_pair = len(columns) == 2 and short and (has_samples if table.header else len(table.by_column) == 3)
    are_rounds = len(columns) > 2 and len({re.sub(r"\d", "", _key(table, c)) for c in columns}) == 1
    return list(columns) if is_pair or (are_rounds and _words(table, columns[0]) & {"round", *_INDEX}) else []


def _headed_indexes(table: Table, columns: Sequence[int], longest: int = _LONGEST) -> list[int]:
    """The column for each index that the headings name, if they leave no doubt."""
    found = sorted(filter(None, (_index_column(table, column, longest) for column in columns)))
    reads = [same for read in (0, 1) if (same := [index for index in found if index.read == read])]
    best = [same[0].column for same in reads]
    rivals = any(
        rival[:2] == same[0][:2] and not _alike(table, rival.column, same[0].column)
        for same in reads
        for rival in same[1:]
    )
    third = any("3" in _words(table, column) for column in columns if _index_column(table, column))
    mirrored = len(best) == 2 and not is_illumina(table, best) and _alike(table, best[0], best[1], False)
    return [] if rivals or third or mirrored else best


def _alike(table: Table, first: int, second: int, same_strand: bool = True) -> bool:
    """Whether one column spells the sequences of the other again."""
    ours, theirs = ([text.upper() for text in _texts(table, column)] for column in (first, second))
    return list(map(reverse_complement, ours)) == theirs or (same_strand and ours == theirs)


def _carry(table: Table, oligos: list[int], indexes: list[int]) -> bool:
    """Whether the oligos have the indexes in them, as the primers on an order do."""
    whole = " ".join(text.upper() for column in oligos for text in _texts(table, column))
    firsts = [_texts(table, column)[0].upper() for column in indexes]
    return any(index in whole or reverse_complement(index) in whole for index in firsts)


def is_whitelist(table: Table) -> bool:
    """Whether it is UMI-tools' list: a barcode, misread forms of it, and the counts of both."""
    if table.header or list(table.by_column) != [0, 1, 2, 3]:
        return False
    row = table.grid.row(table.grid.lines[table.by_column[1][0]])
    barcode, misread = row.get(0, ""), row[1].split(",")[0]
    alike = len(barcode) == len(misread) > 3 * sum(map(str.__ne__, barcode, misread))
    return alike and row.get(2, "").isdigit()


def is_illumina(table: Table, columns: Sequence[int]) -> bool:
    """Whether the headings, or the sign that joins a pair, are those of Illumina index reads."""
    if any(_key(table, c) in INDEX_HEADINGS or _words(table, c) & _ILLUMINA_READS.keys() for c in columns):
        return True
    return len(columns) == 1 and any(re.search("[-+]", text) for text in _texts(table, columns[0]))


def _key(table: Table, column: int) -> str:
    return headings.key(table.header.get(column, ""))


def _words(table: Table, column: int) -> set[str]:
    heading = re.sub(
        "(?<=[a-z])(?=[A-Z])|(?<=[FR])(?=[A-Z][a-z]|BC)", " ", table.header.get(column, "")[:200]
    )
    unprimed = re.sub("[35]['’′]", " ", heading).casefold()
    return set(re.findall("(?<![a-z])[ipr][1257](?![0-9])|[a-z]+|[0-9]+", unprimed))


def _texts(table: Table, column: int) -> list[str]:
    cells = table.by_column.get(column, table.body[:0])[:_LOOKED_AT]
    return [text for text in table.grid.cells.texts.take(cells) if not headings.NO_VALUE.fullmatch(text)]


def _index_column(table: Table, column: int, longest: int = _LONGEST) -> _IndexColumn | None:
    words = _words(table, column)
    longest = _LONGEST_USUAL if words & _OLIGO else longest
    sizes = [len(text.rstrip("Nn")) for text in _texts(table, column)]
    if not sizes or np.median(sizes) > longest or not words & (_INDEX | _ILLUMINA_READS.keys()):
        return None
    is_complement = bool(words & (_COMPLEMENT | _OLIGO)) or {"workflow", "b"} <= words
    if reads := {_ILLUMINA_READS[word] for word in words & _ILLUMINA_READS.keys()}:
        is_complement |= bool(words & {"reverse", "rev", "r"})
    else:
        named = words - {"reverse", "rev"} if words & _COMPLEMENT else words
        reads = {_READS[word] for word in named & _READS.keys()}
    if len(reads) > 1 or (not reads and is_complement):
        return None
    return _IndexColumn(is_complement, not reads, column, min(reads, default=0))


def _is_joined(table: Table, column: int) -> bool:
    """Whether a column holds pairs. Elsewhere a hyphen sets off a tail, and a plus marks a locked base."""
    words, texts = _words(table, column), _texts(table, column)
    spelled = [text for text in texts if re.fullmatch("[ACGTN]+(?: ?[-+:|] ?[ACGTN]+)+", text.upper())]
    pairs = [parts for text in spelled if (parts := split_indexes(text)) != [[text]]]
    if not pairs or words & _OLIGO or headings.is_name(table.header.get(column, "")):
        return False
    if words & _INDEX or max(map(len, pairs)) > 2:
        return bool(words & _INDEX)
    if len(pairs) == 1 and table.header and named_column(table, *SAMPLE_HEADINGS) is None:
        return False
    shapes = {tuple(len(choices[0]) for choices in parts) for parts in pairs}
    even = all(min(shape) == max(shape) <= _LONGEST for shape in shapes)
    short = max(map(max, shapes)) <= _LONGEST_USUAL
    regular = "+" not in spelled[0] or len(shapes) == 1 < len(pairs)
    return (2 * len(pairs) >= len(texts) or "|" in spelled[0]) and (even or (short and regular))
