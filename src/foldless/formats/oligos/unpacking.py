"""From a path to clean UTF-8: unpacking, size limits, encodings and line ends."""

import codecs
import io
import re
import sys
import unicodedata
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from foldless.errors import InputError
from foldless.formats.oligos.notes import Notes
from foldless.formats.output.atomic import format_size
from foldless.sequences.words import MAX_LENGTH

MAX_BYTES = 1_000_000_000
MAX_LINES = 100_000_000
MAX_LINE_BYTES = 1_000_000

_COMPRESSED = re.compile(rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ")
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as .xlsx or CSV",
    b"%PDF-": "a PDF; copy its table into a CSV file",
    b"{\\rtf": "rich text; save it as plain text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
}
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_CODE_PAGES = {
    "cp1251": rb"(?:[\x00-\x7f\x96\xab\xb0\xb9\xbb]"
    rb"|(?:[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]++|[\xc0-\xdf]++)(?![\xc0-\xff]))*+",
    # Korean has spaces between its words, and only the first half of the lead bytes of Chinese.
    "cp949": rb"(?=(?s:.)*[\xa1-\xfe] [\xb0-\xc8])(?:[\x00-\x7f]|[\xa1\xb0-\xc8][\xa1-\xfe])*+",
    "gb18030": rb"(?:[\x00-\x7f]|[\xa1-\xf7][\xa1-\xfe])*+",
    "cp932": rb"(?:[\x00-\x7f]|[\x81-\x9f\xe0-\xfc][\x40-\xfc])*+",
}
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
# What copying leaves behind: colour codes, padding, the DOS end of file, and the fence of a code block.
_DEBRIS = {b"\x1b": rb"\x1b\[[0-9;]*[mK]", b"\0": rb"\0+", b"\x1a": rb"\x1a", b"`": rb"(?m)^```\w*$"}


def read_bytes(path: Path, label: str) -> bytes:
    """The content of a file or of stdin (``-``), unpacked if it is gzip, bzip2 or xz."""
    try:
        if str(path) == "-":
            content = _within_limits(sys.stdin.buffer, label)
        else:
            if path.stat().st_size > MAX_BYTES:
                raise _too_large(label)
            with path.open("rb") as file:
                content = _within_limits(file, label, path.stat().st_size)
    except OSError as error:
        raise InputError(f"cannot read {label}: {error.strerror or error}") from error
    if _COMPRESSED.match(content):
        content = _unpacked(content, label)
    for magic, what in _OTHER_FORMATS.items():
        if content.startswith(magic):
            raise InputError(f"{label} is {what}")
    return content


def _too_large(label: str) -> InputError:
    return InputError(f"{label} holds more than {format_size(MAX_BYTES)} unpacked, the limit; split it")


def _unpacked(content: bytes, label: str) -> bytes:
    from xopen import xopen

    try:
        with xopen(io.BytesIO(content), "rb", threads=0) as file:
            return _within_limits(file, label)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each decompressor has errors of its own
        raise InputError(f"{label} is damaged or cut short: {error}") from error


def _within_limits(file: BinaryIO, label: str, expected: int = 0) -> bytes:
    """The content, read only up to the first excess, so that an endless or explosive input costs little."""
    parts: list[bytes] = []
    size = lines = 0
    while part := file.read(max(expected, 8 * MAX_LINE_BYTES)):
        parts.append(part)
        size += len(part)
        if not expected or size > MAX_LINES:
            lines += part.count(b"\n")
        if size > MAX_BYTES:
            raise _too_large(label)
        if lines > MAX_LINES:
            raise InputError(f"{label} has more than {MAX_LINES:,} lines, the limit; split it")
        if len(part) > 4 * MAX_LINE_BYTES and b"\n" not in part and b"\r" not in part:
            break  # to_utf8 refuses it, with the number of the line
    return b"".join(parts)


def to_utf8(content: bytes, label: str, notes: Notes) -> bytes:
    """Text with line feeds alone, whatever system saved it."""
    wide = _wide_encoding(content)
    if not wide:
        _require_text(content, label)
    if wide or not content.isascii():
        content = tidy(_decoded(content, wide, label, notes)).encode()
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    _require_short_lines(content, label)
    for sign, debris in _DEBRIS.items():
        if sign in content:
            content = re.sub(debris, b"", content)
    if not content or content.isspace():
        raise InputError(f"{label} is empty")
    return content


def tidy(text: str) -> str:
    """Without the characters that a user cannot see or tell from others."""
    return (
        text
        if text.isascii()
        else unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text)))
    )


def _wide_encoding(content: bytes) -> str | None:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(marks):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) * 2 > len(odd) and even.count(0) * 10 < len(even):
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and odd.count(0) * 10 < len(odd):
        return "utf-16-be"
    return None


def _require_text(content: bytes, label: str) -> None:
    head = content[:4096]
    if len(re.findall(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]", head)) > 2 + len(head) // 25:
        raise InputError(
            f"{label} is not text; give FASTA, FASTQ, a table as text or xlsx, or one sequence a line"
        )


def _decoded(content: bytes, wide: str | None, label: str, notes: Notes) -> str:
    if wide:
        try:
            return content.decode(wide)
        except UnicodeDecodeError as error:
            raise InputError(f"{label} is not valid {wide.upper()} at byte {error.start + 1}") from error
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    page = _eastern_code_page(content)
    fallback = "mac_roman" if b"\r" in content and b"\n" not in content else "cp1252"
    notes.add(f"line {line} is not UTF-8; read as {page or fallback} (if names look wrong, save it as UTF-8)")
    escaped = content.decode(errors="surrogateescape")
    mostly_utf8 = len(content) - len(escaped) >= len(content) - len(escaped.encode(errors="ignore"))
    if page or not mostly_utf8:
        return content.decode(page or fallback, errors="replace")
    return escaped.translate({0xDC00 + b: bytes([b]).decode(fallback, "replace") for b in range(128, 256)})


def _eastern_code_page(content: bytes) -> str | None:
    """A guess from the shape of the bytes, since a few names are too little text for a statistical one."""
    odd_lines = (line for line in io.BytesIO(content.replace(b"\r", b"\n")) if not line.isascii())
    sample = b"".join(islice(odd_lines, 200))
    # Western text has its accents among ASCII letters; other scripts come in runs.
    if not re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x83][\x40-\xfc]){3}", sample):
        return None
    return next((page for page, shape in _CODE_PAGES.items() if re.fullmatch(shape, sample)), None)


def _require_short_lines(content: bytes, label: str) -> None:
    start = 0
    while len(content) - start > MAX_LINE_BYTES:
        end = content.rfind(b"\n", start, start + MAX_LINE_BYTES + 1)
        if end < 0:
            line = content.count(b"\n", 0, start) + 1
            raise InputError(
                f"{label}, line {line} is longer than {format_size(MAX_LINE_BYTES)}, the limit"
                f" (a sequence has up to {MAX_LENGTH:,} bases)"
            )
        start = end + 1
