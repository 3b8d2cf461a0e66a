"""Sequencing reads, streamed in batches from FASTQ or FASTA.

xopen decompresses. Plain records are split into columns by the core, because dnaio's object for each read
would cost more than decoding it. dnaio says what is wrong with any other FASTQ record.
"""

import codecs
import gzip
import io
import lzma
import shlex
import sys
import zlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from xopen import xopen

from foldless import _core
from foldless.errors import InputError
from foldless.formats.output.atomic import atomic_path
from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.packing import packed
from foldless.sequences.texts import Texts

MAX_RECORD_BYTES = 256 << 20
_BLOCK_BYTES = 2 << 20
_RECOUNT_BYTES = 64 << 20
_COMPRESSIONS = (".gz", ".bz2", ".xz", ".zst")
_ALIGNMENT_FORMATS = {b"BAM\x01": "BAM", b"CRAM": "CRAM", b"@HD\tVN:": "SAM"}
_NOT_ASCII = "it holds a character that is not ASCII"


class _Malformed(Exception):
    """What is wrong with the next record."""


def read_batches(path: Path, *, threads: int = 1) -> Generator[ReadBatch, None, None]:
    """Batches of a few megabytes, never empty. The file may be compressed, and ``-`` is stdin.

    With more than one thread, a second one decompresses.
    """
    count, last = 0, ""
    try:
        with _open_reads(path, threads) as file:
            for batch in filter(len, _parse(path, file)):
                count, last = count + len(batch), f" (after {batch[-1:].ids()[0]:.60})"
                yield batch
    except EOFError as error:
        if (whole := _whole_records(path)) is not None:
            raise InputError(f"{path}, record {whole + 1:,}: the compressed file is truncated") from error
        cause = "the compressed file is truncated, here or soon after"
        raise InputError(f"{_shown(path)}, record {count + 1:,}{last}: {cause}") from error
    except Exception as error:
        if not (cause := _cause(error)):
            raise
        raise InputError(f"{_shown(path)}, record {count + 1:,}{last}: {cause}") from error


def read_in_step(
    paths: Sequence[Path], *, threads: int = 1, interleaved: bool = False
) -> Generator[list[ReadBatch], None, None]:
    """For each stretch of a run, one batch from each of its files. The names of the reads must agree.

    With ``interleaved``, reads and their mates take turns in the first file, which gives two batches.
    """
    done, nothing, steps = 0, ReadBatch.empty(), [1 + interleaved, *[1] * (len(paths) - 1)]
    held = [nothing] * len(paths)
    with ExitStack() as stack:
        files = [stack.enter_context(closing(read_batches(path, threads=threads))) for path in paths]
        while True:
            for number, (file, step) in enumerate(zip(files, steps, strict=True)):
                while len(held[number]) < step and (more := next(file, None)):
                    held[number] = ReadBatch.concatenate([held[number], more]) if held[number] else more
            counts = [len(batch) // step for batch, step in zip(held, steps, strict=True)]
            if not (count := min(counts)):
                break
            batches = [batch[: count * step] for batch, step in zip(held, steps, strict=True)]
            if interleaved:
                batches[:1] = batches[0][::2], batches[0][1::2]
            _require_mates(batches, [paths[0], *paths] if interleaved else paths, done)
            yield batches
            held, done = (
                [batch[count * step :] for batch, step in zip(held, steps, strict=True)],
                done + count,
            )
    if any(counts):
        long, short = paths[counts.index(max(counts))], paths[counts.index(0)]
        raise InputError(f"record {done + 1:,} of {long} has no mate: {short} ends before it")
    if held[0]:
        raise InputError(f"record {2 * done + 1:,} of {_shown(paths[0])} is its last, and has no mate")


def _require_mates(batches: Sequence[ReadBatch], paths: Sequence[Path], done: int) -> None:
    reads = batches[0]
    for path, mates in zip(paths[1:], batches[1:], strict=True):
        if (row := _core.reads.count_mates(packed(reads.headers), packed(mates.headers))) < len(reads):
            number, name, other = done + row + 1, reads.ids()[row][:60], mates.ids()[row][:60]
            if path == paths[0]:
                records = f"records {2 * number - 1:,} and {2 * number:,}"
                raise InputError(f"{_shown(path)}: {records}, {name} and {other}, are not mates")
            raise InputError(
                f"record {number:,} is {name} in {paths[0]} but {other} in {path}: "
                "the paired files are out of step"
            )


def write_reads(path: Path, batches: Iterable[tuple[Texts, Texts]], quality: str) -> None:
    """Write headers and sequences as FASTA if the name says so, or else as FASTQ of one quality."""
    with ExitStack() as stack:
        file: BinaryIO = sys.stdout.buffer
        if str(path) != "-":
            file = stack.enter_context(stack.enter_context(atomic_path(path)).open("wb"))
        if path.suffix in _COMPRESSIONS:
            compressor = xopen(file, "wb", compresslevel=1, threads=0, format=path.suffix[1:])
            file, path = stack.enter_context(compressor), path.with_suffix("")
        fasta = path.suffix.lower() in (".fasta", ".fa", ".fna", ".fas")
        for headers, sequences in batches:
            qualities = None if fasta else np.full_like(sequences.data, ord(quality))
            file.write(ReadBatch(headers, sequences, qualities).formatted())


def _parse(path: Path, file: BinaryIO) -> Iterator[ReadBatch]:
    blocks = _text_blocks(file)
    start = next(filter(None, map(bytes.lstrip, blocks)), b"")
    if kind := next((name for mark, name in _ALIGNMENT_FORMATS.items() if start.startswith(mark)), None):
        name = shlex.quote(str(path))
        raise InputError(
            f"{_shown(path)} is {kind}, not FASTQ or FASTA. Give - for the reads, and put "
            f"`samtools fastq -T BC,RX,MM,ML,MN {name} |` before the command; for pairs, add --interleaved"
        )
    if start[:1] not in b"@>#":
        letters = start[:4].decode("latin-1")
        raise InputError(f"{_shown(path)} is not FASTQ or FASTA: it starts with {letters!r}, not with @ or >")
    take = _take_fastq if start.startswith(b"@") else _take_fasta
    held: list[bytes] = []
    size = needed = 0
    for block in chain([start], blocks):
        held.append(block)
        # A long record is tried again only once it has doubled, so that the work stays linear.
        if (size := size + len(block)) >= min(needed, MAX_RECORD_BYTES):
            held = [(yield from take(b"".join(held), False))]
            size, needed = len(held[0]), 2 * len(held[0])
        if size > MAX_RECORD_BYTES:
            raise _Malformed(f"it is longer than {MAX_RECORD_BYTES >> 20} MB")
    yield from take(b"".join(held), True)


def _text_blocks(file: BinaryIO) -> Iterator[bytes]:
    """The text with LF line ends and without a byte-order mark, whether it was saved as UTF-8 or UTF-16."""
    start = file.read(max(_BLOCK_BYTES, 3))
    blocks: Iterator[bytes] = chain(
        [start.removeprefix(codecs.BOM_UTF8)], iter(lambda: file.read(_BLOCK_BYTES), b"")
    )
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        blocks = map(str.encode, codecs.iterdecode(blocks, "utf-16"))
    elif start[:2].count(0) == 1:
        blocks = map(str.encode, codecs.iterdecode(blocks, "utf-16-le" if start[0] else "utf-16-be"))
    after_cr = False
    for block in blocks:
        block, after_cr = block.removeprefix(b"\n") if after_cr else block, block.endswith(b"\r")
        yield block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def _take_fastq(text: bytes, last: bool) -> Generator[ReadBatch, None, bytes]:
    """Yields the whole records, and returns the rest of the text."""
    headers, sequences, qualities, used, irregular = _core.reads.split_fastq(text + b"\n" if last else text)
    yield ReadBatch(Texts(*headers), Texts(*sequences), qualities)
    if irregular or (last and text[used:].strip()):
        raise _Malformed(_fault_of(text[used : used + irregular] if irregular else text[used:]))
    return text[used:]


def _fault_of(record: bytes) -> str:
    import dnaio

    try:
        list(dnaio.FastqReader(io.BytesIO(record)))
    except dnaio.FileFormatError as error:
        text = " ".join(error.message.split()).rstrip(".")[:160]
        return (
            "the file is truncated in this record"
            if text.startswith("Premature end")
            else text[:1].lower() + text[1:]
        )
    except ValueError:
        return _NOT_ASCII
    return "without trailing spaces, its sequence and qualities differ in length"


def _take_fasta(text: bytes, last: bool) -> Generator[ReadBatch, None, bytes]:
    whole = text + b"\n" if last else text[: text.rfind(b"\n>") + 1]
    headers, sequences, _, used, irregular = _core.reads.split_fasta(whole)
    yield ReadBatch(Texts(*headers), Texts(*sequences), None)
    if irregular:
        raise _Malformed(
            "it does not start with '>'" if text[used : used + irregular].isascii() else _NOT_ASCII
        )
    return text[used:]


def _whole_records(path: Path) -> int | None:
    """Before the break in a gzip file. The fast decompressor drops its last buffer, the standard one not."""
    if not path.is_file() or path.stat().st_size > _RECOUNT_BYTES:
        return None
    marks, mark = 0, b""
    with suppress(OSError, zlib.error), gzip.open(path) as file:
        try:
            while block := file.read1():
                mark = mark or (b">" if block.startswith(b">") else b"\n")
                marks += block.count(mark)
        except EOFError:
            return marks - 1 if mark == b">" else marks // 4
    return None


@contextmanager
def _open_reads(path: Path, threads: int) -> Iterator[Any]:
    with ExitStack() as stack:
        try:
            raw = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        # A second handle has no name, so xopen goes by the content and not by the extension.
        unnamed = stack.enter_context(io.BufferedReader(io.FileIO(raw.fileno(), closefd=False)))
        # A thread that waits on a pipe could not be stopped, and other formats would start a program.
        background = threads > 1 and path.is_file() and unnamed.peek(2).startswith(b"\x1f\x8b")
        yield stack.enter_context(xopen(unnamed, "rb", threads=int(background)))


def _shown(path: Path) -> str:
    return "stdin" if str(path) == "-" else str(path)


def _cause(error: Exception) -> str:
    """What is wrong with the input, or nothing if the error is of another kind."""
    if isinstance(error, InputError):
        return ""
    if isinstance(error, _Malformed):
        return str(error)
    if isinstance(error, UnicodeError):
        return "the UTF-16 text is broken, here or soon after"
    return f"the compressed file is corrupt, here or later ({error})" if _is_corruption(error) else ""


def _is_corruption(error: Exception) -> bool:
    """Each decompressor that xopen may pick has an error class of its own."""
    if isinstance(error, OSError):
        return error.errno is None
    return isinstance(error, lzma.LZMAError) or type(error).__name__ in ("error", "IsalError", "ZstdError")
