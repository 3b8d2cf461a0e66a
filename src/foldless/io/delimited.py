"""Finds how a text file separates its cells, and splits it."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from foldless.errors import InputError
from foldless.io import headings
from foldless.io.cells import DNA, FLAWED, Cells
from foldless.io.grid import Batch, Grid
from foldless.io.marks import without_marks
from foldless.texts import Texts

_SEPARATORS = "\t,;|"
_SAMPLE_BYTES = 1 << 15
_BATCH_ROWS = 512  # small enough to stay young for the garbage collector
_DECLARATION = re.compile(rb'"?sep=([,;|\t])"?[,;\t]*\n', re.IGNORECASE)
_TOKEN = re.compile(r"(?:[35]['’′] *-? *)?\S+(?: *-? *[35]['’′](?!\S))?")
_SEQUENCE = re.compile(r"(?=.*[ACGTUN]{4})[ACGTURYSWKMBDHVN]{6,}", re.IGNORECASE)
_BASES = re.compile(r"[ACGTUN]*", re.IGNORECASE)


def text_grid(text: bytes, label: str) -> Grid:
    if declared := _DECLARATION.match(text):
        return Grid.of_rows(_csv_batches(text[declared.end() - 1 :], declared[1].decode(), label), label)
    present = [separator for separator in _SEPARATORS if separator.encode() in text]
    if not present and b" " not in text and b'"' not in text:
        return Grid.of_lines(text)
    sample = _sample(text)
    scores = {separator: _score(sample, separator) for separator in present}
    best = max(scores, key=scores.__getitem__, default=",")
    if _is_spaced_table(sample, scores[best][0] if scores else 0):
        return Grid.of_rows(_spaced_batches(text, _is_regular(sample)), label)
    if not present and b'"' not in text:
        return Grid.of_lines(text)
    return Grid.of_rows(_csv_batches(text, best, label), label)


def _lines(text: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(text), "utf-8", newline="\n")


def _sample(text: bytes) -> list[str]:
    """Lines from the top and the bottom, without comments."""
    head, tail = (
        text.find(b"\n", end) + 1 or len(text) for end in (_SAMPLE_BYTES, len(text) - _SAMPLE_BYTES)
    )
    lines = [line for line in _lines(text[:head] + text[max(head, tail) :]) if line.strip()]
    return [line for line in lines if not line.startswith("#")] or lines


def _score(sample: list[str], separator: str) -> tuple[int, int]:
    """The right separator frees the most sequences, and then splits the most lines."""
    cells = chain.from_iterable(line.split(separator) for line in sample if separator in line)
    kinds = Cells.of(Texts.of(cell.strip().strip('"') for cell in cells if "\t" not in cell.strip())).kinds
    whole = sum(separator not in line for line in sample)
    return int(np.count_nonzero(kinds == DNA)), int(np.count_nonzero(kinds == FLAWED)) - whole


def _csv_batches(text: bytes, separator: str, label: str) -> Iterator[Batch]:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
    swallowed_row = re.compile(
        rf"\n(?:.*{re.escape(separator)})?[ACGT]{{8,}}(?:{re.escape(separator)}|$)", re.M
    )
    done = 0
    while True:
        try:
            rows = list(islice(reader, _BATCH_ROWS))
        except csv.Error as error:
            cause = f"a cell is longer than {csv.field_size_limit():,} characters; is a quote left open?"
            raise InputError(f"{label}, line {reader.line_num}: {cause}") from error
        if not rows:
            return
        heights = np.ones(len(rows), np.int64)
        if reader.line_num - done > len(rows):
            heights += [sum(cell.count("\n") for cell in row) for row in rows]
        lines = done + 1 + heights.cumsum() - heights
        for row in np.flatnonzero(heights > 1):
            if any(separator in cell and swallowed_row.search(cell) for cell in rows[row]):
                raise InputError(f'{label}, line {lines[row]}: a quote (") is left open and hides later rows')
        yield rows, lines
        done = reader.line_num


def _plain(token: str) -> str:
    return token if token.isalpha() else without_marks(token)


def _first_sequence(tokens: Iterable[str]) -> int | None:
    return next((index for index, token in enumerate(tokens) if _SEQUENCE.fullmatch(_plain(token))), None)


def _is_spaced_table(sample: list[str], found_otherwise: int) -> bool:
    """Spaces separate cells if they set names apart from sequences; otherwise they are part of a sequence."""
    rows = [_TOKEN.findall(line) for line in sample]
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
    return 2 * sum(named) >= len(filled)


def _is_regular(sample: list[str]) -> bool:
    """Whether every row has its first sequence in the same place, so that no name holds a space."""
    return len({_first_sequence(_TOKEN.findall(line)) for line in sample} - {None}) == 1


def _spaced_batches(text: bytes, regular: bool) -> Iterator[Batch]:
    def split(line: str) -> list[str]:
        tokens = _TOKEN.findall(line.replace('"', " "))
        if tokens and tokens[0] == "#":
            tokens[:2] = [" ".join(tokens[:2])]
        if not regular and (first := _first_sequence(tokens)) is not None:
            return [" ".join(tokens[:first]), *tokens[first:]]
        return tokens

    lines, done = _lines(text), 0
    while rows := [split(line) for line in islice(lines, _BATCH_ROWS)]:
        yield rows, done + 1 + np.arange(len(rows))
        done += len(rows)
