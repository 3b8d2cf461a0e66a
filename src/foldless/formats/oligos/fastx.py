"""FASTA and FASTQ files of words."""

import io
import re

from foldless import _core
from foldless.errors import InputError
from foldless.formats.oligos.cells import FLAWED, Cells
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.notes import Notes, quoted
from foldless.sequences.texts import Texts

_HEAD_BYTES = 1 << 14
_FIRST_RECORD = re.compile(rb"^[ \t]*>.*(?:\n|\Z)", re.MULTILINE)
_LINKED = re.compile(rb">([^\t\n]*)\n[\^X]?([A-Za-z]+)(?:;[^.\n]*)?\.\.\.([A-Za-z]+?)X?\b\$?(?:;.*)?\s*")
_FASTQ = re.compile(rb"\s*@.*\n[^\n,;\t]*\n\+")
_DELIMITED = re.compile(rb"[,;\t|] *[\"`]?[ACGTUacgt]{4,}+[ACGTURYSWKMBDHVN]*+[\"`]? *(?:[,;\t|]|$)")


def is_fasta(text: bytes) -> bool:
    """It has a header near the top, and is no table whose names or footnotes start with '>'."""
    if not (first := _FIRST_RECORD.search(text, 0, _HEAD_BYTES)):
        return False
    if any(_DELIMITED.search(line) for line in text[: first.start()].split(b"\n") if line[:1] not in b"#;"):
        return False
    following = text[first.end() : first.end() + _HEAD_BYTES].lstrip().partition(b"\n")[0]
    return not (_DELIMITED.search(first[0]) and (not following or _DELIMITED.search(following)))


def linked_as_table(text: bytes, notes: Notes) -> bytes:
    """cutadapt's linked adapters, A...B, as a table of samples on the same lines. Other text stays."""
    if not _LINKED.match(text) or _LINKED.sub(b"", text).strip():
        return text
    notes.add("read each A...B as the two barcodes of a sample; B is as the read's 3' end shows it")
    return b"sample\tbarcode_1\tbarcode_2" + _LINKED.sub(rb"\n\1\t\2\t\3\n", text)


def is_fastq(text: bytes) -> bool:
    return bool(_FASTQ.match(text))


def fasta_records(text: bytes, label: str, notes: Notes) -> Records:
    _check_preamble(text, label, notes)
    names, bodies, lines, comments = _core.formats.split_fasta(text, _needs_whole_headers(text))
    if comments:
        notes.add(f"left out the comment lines, {comments:,} in all")

    def place(row: int, breaks: int) -> str:
        return f"line {lines[row] + breaks + (bodies[1][row + 1] > bodies[1][row])}"

    return Records(Cells.of(Texts(*bodies)), place, Texts(*names), wrapped=True)


def _check_preamble(text: bytes, label: str, notes: Notes) -> None:
    first = _FIRST_RECORD.search(text)
    texts, numbers, _ = _core.formats.split_cells(text[: first.start() if first else 0], "\n")
    cells = Cells.of(Texts(*texts))
    for line, number, kind in zip(cells.texts, numbers, cells.kinds, strict=True):
        if line.strip()[:1] in "#;":
            continue
        if kind >= FLAWED:
            raise InputError(f"{label}, line {number}: a sequence before the first '>' header")
        notes.tally("left out {} above the first header", "line", 1, f"line {number}, {quoted(line)}")


def _needs_whole_headers(text: bytes) -> bool:
    """The name is a header's first word, unless that would name 'primer 1' and 'primer 2' alike."""
    head = text[: text.rfind(b"\n", 0, _HEAD_BYTES) + 1]
    if b" " not in head and b"\t" not in head:
        return False
    first_words, headers = (set(Texts(*_core.formats.split_fasta(head, whole)[0])) for whole in (False, True))
    return len(first_words) < len(headers)


def fastq_records(text: bytes, label: str) -> Records:
    import dnaio

    skipped = text.count(b"\n", 0, text.index(b"@"))
    lines = (line.strip() for line in io.BytesIO(text.strip()))
    # dnaio takes ASCII alone, so other characters pass through it as escapes.
    escaped = b"\n".join(lines).replace(b"\\", b"\\\\").decode().encode("ascii", "backslashreplace")
    names, sequences = [], []
    try:
        with dnaio.FastqReader(io.BytesIO(escaped + b"\n")) as reader:
            for record in reader:
                names.append(record.id)
                sequences.append(record.sequence)
    except dnaio.FileFormatError as error:
        line = f", line {error.line + skipped + 1}" if error.line is not None else ""
        raise InputError(f"{label}{line}: not valid FASTQ: {' '.join(error.message.split()):.200}") from error
    unescaped = (name.encode().decode("unicode_escape") if "\\" in name else name for name in names)
    return Records(
        Cells.of(Texts.of(sequences)), lambda row, _: f"line {skipped + 4 * row + 2}", Texts.of(unescaped)
    )
