"""Sequencing reads, streamed in batches from FASTQ or FASTA."""

import gzip
import io
import lzma
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

import dnaio
import numpy as np
from xopen import xopen

from foldless.arrays import Ints
from foldless.errors import InputError
from foldless.io.atomic import atomic_path
from foldless.texts import Texts

_BATCH_READS = 16384
_BATCH_BASES = 2 << 20
_STEP = 64
_RECOUNT_BYTES = 64 << 20
_COMPRESSIONS = (".gz", ".bz2", ".xz", ".zst")
_UTF8_MARK = b"\xef\xbb\xbf"


@dataclass(frozen=True)
class ReadBatch:
    records: list[dnaio.SequenceRecord]
    sequences: Texts
    """The letters as the file has them: any case, N and other signs included."""

    def __len__(self) -> int:
        return len(self.records)

    @classmethod
    def of(cls, records: list[dnaio.SequenceRecord]) -> "ReadBatch":
        return cls(records, Texts.of([record.sequence for record in records]))

    def headers(self) -> Texts:
        return Texts.of([record.name for record in self.records])

    @property
    def is_fastq(self) -> bool:
        return self.records[0].qualities is not None

    def formatted(self, kept: Ints | None = None) -> Texts:
        """Each record as a file holds it, cut down to the start and stop in its row of ``kept``."""
        records = self.records
        if kept is not None:
            cuts = map(slice, kept[:, 0].tolist(), kept[:, 1].tolist())
            records = list(map(dnaio.SequenceRecord.__getitem__, records, cuts))
        if not self.is_fastq:
            return Texts.of([f">{record.name}\n{record.sequence}\n" for record in records])
        texts = list(map(dnaio.SequenceRecord.fastq_bytes, records))
        offsets = np.fromiter(chain([0], map(len, texts)), np.int64, len(texts) + 1).cumsum()
        return Texts(np.frombuffer(b"".join(texts), np.uint8), offsets)


def read_batches(path: Path, *, threads: int = 1) -> Iterator[ReadBatch]:
    """Batches of a few megabytes. The file may be compressed, and ``-`` is stdin.

    With more than one thread, a second one decompresses.
    """
    with _open_reads(path, threads) as reader:
        while records := reader.batch():
            yield ReadBatch.of(records)


def read_paired_batches(
    first: Path, second: Path, *, threads: int = 1
) -> Iterator[tuple[ReadBatch, ReadBatch]]:
    """Batches of reads and of their mates, whose names must agree."""
    with _open_reads(first, threads) as reader, _open_reads(second, threads) as mate_reader:
        while True:
            done = reader.count
            records = reader.batch()
            mates = mate_reader.take(len(records) or 1)
            if not all(agree := list(map(dnaio.SequenceRecord.is_mate, records, mates))):
                row = agree.index(False)
                raise InputError(
                    f"record {done + row + 1:,} is {records[row].id:.60} in {first} but {mates[row].id:.60} "
                    f"in {second}: the paired files are out of step"
                )
            if len(mates) != len(records):
                short, long = (second, first) if len(mates) < len(records) else (first, second)
                count = min(reader.count, mate_reader.count)
                raise InputError(f"record {count + 1:,} of {long} has no mate: {short} ends before it")
            if not records:
                return
            yield ReadBatch.of(records), ReadBatch.of(mates)


def write_reads(path: Path, batches: Iterable[tuple[list[str], Texts]], quality: str) -> None:
    """Write headers and sequences as FASTA if the name says so, or else as FASTQ of one quality."""
    with ExitStack() as stack:
        file: BinaryIO = sys.stdout.buffer
        if str(path) != "-":
            file = stack.enter_context(stack.enter_context(atomic_path(path)).open("wb"))
        if path.suffix in _COMPRESSIONS:
            packed = xopen(file, "wb", compresslevel=1, threads=0, format=path.suffix[1:])
            file, path = stack.enter_context(packed), path.with_suffix("")
        fasta = path.suffix.lower() in (".fasta", ".fa", ".fna", ".fas")
        for headers, sequences in batches:
            records = [
                dnaio.SequenceRecord(header, bases, None if fasta else quality * len(bases))
                for header, bases in zip(headers, sequences, strict=True)
            ]
            file.write(ReadBatch(records, sequences).formatted().data.data)


class _AsciiOnly(io.BufferedIOBase):
    """dnaio refuses a whole buffer for one byte that is not ASCII. This lets it parse up to that byte."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._stopped = False

    def readable(self) -> bool:
        return True

    def read(self, size: int | None = -1) -> bytes:
        block = b"" if self._stopped else self._file.read(size or -1)
        if not block.isascii():
            block, self._stopped = block[: int(np.argmax(np.frombuffer(block, np.uint8) > 127))], True
        if self._stopped and not block:
            raise ValueError("not ASCII")
        return block

    read1 = read


class _Reader:
    """Counts records, so that an error can name its place."""

    def __init__(self, path: Path, file: BinaryIO) -> None:
        self._path = path
        self._records = self._parse(file)
        self._last: dnaio.SequenceRecord | None = None
        self._fastq = True
        self.count = 0

    def batch(self) -> list[dnaio.SequenceRecord]:
        records: list[dnaio.SequenceRecord] = []
        bases = 0
        while len(records) < _BATCH_READS and bases < _BATCH_BASES and (more := self.take(_STEP)):
            records += more
            bases += sum(map(len, more))
        return records

    def take(self, count: int) -> list[dnaio.SequenceRecord]:
        records: list[dnaio.SequenceRecord] = []
        try:
            try:
                records.extend(islice(self._records, count))
            finally:
                self.count += len(records)
                self._last = records[-1] if records else self._last
        except dnaio.FileFormatError as error:
            if not _only_blank_lines_left(error):
                raise self._error(_cause(error)) from error
        except InputError:
            raise
        except ValueError as error:
            raise self._error("it holds a character that is not ASCII") from error
        except EOFError as error:
            self._recount()
            raise self._error("the compressed file is truncated") from error
        except Exception as error:
            if not _is_corruption(error):
                raise
            raise self._error(f"the compressed file is corrupt from here or later ({error})") from error
        return records

    def _parse(self, file: Any) -> Iterator[dnaio.SequenceRecord]:
        if file.peek(3).startswith(_UTF8_MARK):
            file.read(3)
        while (start := file.peek(4)[:4])[:1].isspace():
            file.read(1)
        text: Any = _AsciiOnly(file)
        if start[:1] in (b">", b"#"):
            self._fastq = False
            yield from dnaio.FastaReader(text)
        elif start[:1] == b"@":
            yield from dnaio.FastqReader(text)
        elif start:
            raise InputError(f"{_shown(self._path)} is not FASTQ or FASTA: {_what_it_is(start)}")

    def _recount(self) -> None:
        """The fast decompressor drops its last buffer at a break; the standard one gives every byte."""
        if not self._path.is_file() or self._path.stat().st_size > _RECOUNT_BYTES:
            return
        marks = 0
        with suppress(EOFError, OSError, zlib.error), gzip.open(self._path) as file:
            while block := file.read1():
                self._fastq = self._fastq and (marks > 0 or not block.startswith(b">"))
                marks += block.count(b"\n" if self._fastq else b">")
        if (whole := marks // 4 if self._fastq else marks - 1) > self.count:
            self.count, self._last = whole, None

    def _error(self, cause: str) -> InputError:
        after = f" (after {self._last.id:.60})" if self._last is not None else ""
        return InputError(f"{_shown(self._path)}, record {self.count + 1:,}{after}: {cause}")


@contextmanager
def _open_reads(path: Path, threads: int) -> Iterator[_Reader]:
    with ExitStack() as stack:
        try:
            raw = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        # A second handle has no name, so xopen goes by the content and not by the extension.
        unnamed = stack.enter_context(io.BufferedReader(io.FileIO(raw.fileno(), closefd=False)))
        # A thread that waits on a pipe could not be stopped, and other formats would start a program.
        background = threads > 1 and path.is_file() and unnamed.peek(2).startswith(b"\x1f\x8b")
        yield _Reader(path, stack.enter_context(xopen(unnamed, "rb", threads=int(background))))


def _shown(path: Path) -> str:
    return "stdin" if str(path) == "-" else str(path)


def _what_it_is(start: bytes) -> str:
    if start == b"BAM\x01":
        return "it is BAM; convert it with samtools fastq"
    if start[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in start[:2]:
        return "it looks like UTF-16 or binary data; save it as plain text"
    return f"it starts with {start.decode('latin-1')!r}, not with @ or >"


def _only_blank_lines_left(error: dnaio.FileFormatError) -> bool:
    _, found, rest = error.message.partition("The incomplete final record was: ")
    return bool(found) and not rest.replace("\\n", "").replace("\\r", "").strip("' ")


def _cause(error: dnaio.FileFormatError) -> str:
    if error.message.startswith("Premature end"):
        return "the file is truncated in this record"
    text = " ".join(error.message.split()).rstrip(".")[:160]
    return text[:1].lower() + text[1:]


def _is_corruption(error: Exception) -> bool:
    """Each decompressor that xopen may pick has an error class of its own."""
    if isinstance(error, OSError):
        return error.errno is None
    return isinstance(error, lzma.LZMAError) or type(error).__name__ in ("error", "IsalError", "ZstdError")
