"""Finds how a text file separates its cells, and splits it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.formats.oligos import headings
from foldless.formats.oligos.cells import DNA, FLAWED, Cells
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.grid import Grid, Row
from foldless.formats.oligos.modifications import parse
from foldless.formats.oligos.notes import Notes
from foldless.formats.oligos.table_reader import TableReader
from foldless.sequences.arrays import Ints
from foldless.sequences.texts import Texts

_SEPARATORS = "\t,;|"
_SAMPLE_BYTES = 1 << 13
_LARGE_BYTES = 1 << 17
_DECLARATION = re.compile(rb'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)
_LETTER = "[ACGTURYSWKMBDHVNacgturyswkmbdhvn]"
# A sequence in triplets or blocks of ten is one cell, and so is one with its 5' and 3'.
_TOKEN = re.compile(
    rf"(?!{_LETTER}+[:|]|[35])[^\s:=(/]{{2,}}[:=](?={_LETTER}{{6}})|(?:[35]['’′] *+-? *+)?"
    rf"(?:(?:/\S{{1,30}}/ ?)?{_LETTER}{{3}}(?: {_LETTER}{{3}}){{3,}}(?: {_LETTER}{{1,2}})?(?!\w)\S*+"
    rf"|(?:{_LETTER}{{10}} )+{_LETTER}{{1,9}}(?!\S)|(?:{_LETTER}{{10}} ){{2,}}{_LETTER}{{10}}(?!\S)|\S++)"
    r"(?: *+-? *+[35]['’′](?!\S))?"
)
_SEQUENCE = re.compile(r"(?=.*[ACGTUN]{4})[ACGTURYSWKMBDHVN?]{6,}|[ACGTN]{4,}[-+:][ACGTN]{4,}", re.IGNORECASE)
_SPACES_FOR_A_TAB = re.compile(rb"^(?![ACGTUNacgtun]+ |[#/35])(\S+) +(?=[ACGTN]{6}[A-Z]* *$)", re.MULTILINE)
_MARKDOWN_ROW = re.compile(rb"^ *\|[^|\n]*\|.*\| *\n *\|[^|\n]*\|.*\| *$", re.MULTILINE)
_MARKUP = re.compile(rb"^[ |:+=-]+$|(?<![35])`|\*\*|</?(?:[biu]|em|strong|sub)>", re.MULTILINE)
_BASES = re.compile(r"[ACGTUN]*", re.IGNORECASE)


def text_grid(text: bytes, label: str) -> Grid:
    if declared := _DECLARATION.match(text):
        return _split(text[declared.end() - 1 :], declared[1].decode(), label)
    if _MARKDOWN_ROW.search(text, 0, _SAMPLE_BYTES):
        return Grid.of_unquoted(_MARKUP.sub(b"", text.replace(b"<br>", b" ")), "|", label)
    present = [separator for separator in _SEPARATORS if separator.encode() in text]
    sample = _sample(text) if present or re.search(b"[ :=]", text[:_SAMPLE_BYTES]) else []
    headed = [separator for separator in present if _splits_a_header(sample, separator)]
    scores = {separator: _score(sample, separator) for separator in headed or present}
    best = max(scores, key=scores.__getitem__, default="," if b'"' in text else "\n")
    if sample and all("\t" in line.strip() for line in sample):
        best = "\t"
    elif not headed and _is_spaced_table(sample, scores[best][0] if scores else 0):
        return Grid.of_rows(enumerate(_spaced_rows(text, sample), 1), label)
    if best == "|":
        text = _MARKUP.sub(b"", text)
    if best == "\t" and b" " in text:
        text = _SPACES_FOR_A_TAB.sub(b"\\1\t", text)
    return _split(text, best, label)


def _split(text: bytes, separator: str, label: str) -> Grid:
    if b'"' in text:
        return Grid.of_rows(_csv_rows(text, separator, label), label)
    return Grid.of_unquoted(text, separator, label)


def _lines(text: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="\n")


def _sample(text: bytes) -> list[str]:
    """Lines from the top and the bottom, without comments."""
    head, tail = (
        text.find(b"\n", end) + 1 or len(text) for end in (_SAMPLE_BYTES, len(text) - _SAMPLE_BYTES)
    )
    lines = [line for line in _lines(text[:head] + text[max(head, tail) :]) if line.strip()]
    return [line for line in lines if not line.startswith("#")] or lines


def _splits_a_header(sample: list[str], separator: str) -> bool:
    """Whether it is in most lines, and sets a heading such as 'Sequence' apart near the top."""
    split = [line.split(separator) for line in sample if separator in line]
    return 2 * len(split) > len(sample) and any(
        map(headings.is_only_sequence, chain.from_iterable(split[:3]))
    )


def _score(sample: list[str], separator: str) -> tuple[int, int]:
    """The right separator frees the most sequences, and then splits the most lines."""
    cells = chain.from_iterable(line.split(separator) for line in sample if separator in line)
    kinds = Cells.of(Texts.of(cell.strip().strip('"') for cell in cells if "\t" not in cell.strip())).kinds
    whole = sum(separator not in line for line in sample)
    return int(np.count_nonzero(kinds == DNA)), int(np.count_nonzero(kinds == FLAWED)) - whole


def _csv_rows(text: bytes, separator: str, label: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    edge = rf"[\n{re.escape(separator)}]"
    swallowed = re.compile(rf"{edge} *[ACGTacgt]{{6,}} *(?:{edge}|$)")
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and any(
                separator in c and "\n" in c and swallowed.search(c) for c in row
            ):
                raise InputError(f'{label}, line {line}: a quote (") is left open and hides later rows')
            if row:
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"a cell is longer than {csv.field_size_limit():,} characters; is a quote left open?"
        raise InputError(f"{label}, line {line}: {cause}") from error


def _plain(token: str) -> str:
    return token if token.isalpha() else parse(token).bases or token


def _first_sequence(tokens: Iterable[str]) -> int | None:
    return next((index for index, token in enumerate(tokens) if _SEQUENCE.fullmatch(_plain(token))), None)


def _is_spaced_table(sample: list[str], found_otherwise: int) -> bool:
    """Spaces separate cells if they set names apart from sequences; otherwise they are part of a sequence."""
    if not any(sign in line for line in sample for sign in " \t:="):
        return False
    rows = [_tokens(line, True) for line in sample]
    filled = [tokens for tokens in rows if _first_sequence(tokens) is not None]
    if 2 * found_otherwise >= len(filled):
        return False
    top = rows[0]
    if (
        len(top) == len(filled[0]) > 1
        and any(map(headings.is_name, top))
        and any(map(headings.is_sequence, top))
    ):
        return True
    named = [
        any(not (_BASES.fullmatch(t) or _SEQUENCE.fullmatch(t)) for t in map(_plain, row)) for row in filled
    ]
    # Long runs of bases that stand in columns are oligos, such as the primers of a pair.
    paired = len(filled) > 1 and all(
        len(row) == len(filled[0]) > 1 and min(map(len, row)) >= 6 for row in filled
    )
    return paired or 2 * sum(named) >= len(filled)


def _spaced_rows(text: bytes, sample: list[str]) -> Iterator[list[str]]:
    """The cells of each line. In a report, most lines have no sequence, and each of those stays whole."""
    places = [_first_sequence(_tokens(line, True)) for line in sample]
    report = 2 * places[1:].count(None) >= len(places) > 3
    regular = not report and len(set(places) - {None}) == 1  # so no name holds a space
    for line in _lines(text):
        tokens = _tokens(line, regular)
        yield [line] if report and not re.search("(?i)[ACGTU]{5}", line) and len(tokens) > 1 else tokens


def _tokens(line: str, regular: bool) -> list[str]:
    tokens = [token.strip('"').removesuffix(":").removesuffix("=") for token in _TOKEN.findall(line)]
    if tokens and tokens[0] == "#":
        tokens[:2] = [" ".join(tokens[:2])]
    if not regular and (first := _first_sequence(tokens)) is not None:
        return [" ".join(tokens[:first]), *tokens[first:]]
    return tokens


def plain_table(text: bytes, label: str, notes: Notes) -> Records | None:
    """A large table in one pass, if every row has a name and bare bases where its first rows do."""
    head, own_notes = text[: text.rfind(b"\n", 0, _SAMPLE_BYTES) + 1], Notes()
    if not head or len(text) < _LARGE_BYTES:
        return None
    try:
        found = TableReader(label, [], None, own_notes).records([text_grid(head, label)])
    except InputError:
        return None
    if (
        len(found) != 1
        or found[0].sheet
        or found[0].groups
        or not (names := found[0].names)
        or len(own_notes.lines()) != 1
    ):
        return None
    words, lines = found[0].cells.texts, head.split(b"\n")[:-1]
    skipped = len(lines) - len(words)
    separator = next((sign for sign in "\t,;" if sign.encode() in lines[-1]), ",")
    row = [cell.strip('"') for cell in lines[-1].decode().split(separator)]
    if skipped not in (0, 1) or row.count(names[-1]) != 1 or row.count(words[-1]) != 1:
        return None
    name, word = row.index(names[-1]), row.index(words[-1])
    if not (columns := _core.formats.split_plain_rows(text, skipped, separator, len(row), name, word)):
        return None
    all_names, all_words = (Texts(*column) for column in columns)
    if all_names[: len(names)] != names or all_words[: len(words)] != words:
        return None
    notes.add(own_notes.lines()[0])
    source = found[0].source
    assert source is not None
    # The other columns are split only if they are asked for.
    others = {column: partial(_column, text, separator, column) for column in source.columns}
    places = np.column_stack([np.arange(len(all_words)) + skipped + 1, np.full(len(all_words), word)])
    source = replace(source, columns=others, places=places)
    return Records(
        Cells.of(all_words),
        lambda row, _: f"line {row + skipped + 1}, column {word + 1}",
        all_names,
        source=source,
    )


def _column(text: bytes, separator: str, column: int, lines: Ints) -> Texts:
    return _split(text, separator, "the table").column(column, lines)
