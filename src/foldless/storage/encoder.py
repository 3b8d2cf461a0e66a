"""Stores a file in a pool: the run from the file to the oligos to order."""

import io
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import BinaryIO, Unpack

from foldless.arguments import checked
from foldless.errors import InputError
from foldless.execution import Executor, Progress, no_progress, open_executor
from foldless.formats.oligos.reader import File
from foldless.formats.output.atomic import require_distinct, require_space, require_writable
from foldless.formats.output.resumable import ResumableFile, resumable_file
from foldless.formats.output.words import format_words, word_format, write_words
from foldless.formats.output.workbook import MAX_ROWS
from foldless.rules.presets import DESIGN_DEFAULTS
from foldless.sequences.words import Words
from foldless.storage.encoding import Encoding
from foldless.storage.fountain import require_raptorq
from foldless.storage.layout import MAX_SIZE
from foldless.storage.pool import Pool, strand_names
from foldless.thermo.conditions import STANDARD, ConditionArguments, Conditions

_NAME_BYTES = 12


@checked
def encode(
    data: bytes | bytearray | memoryview | File,
    output: File | None = None,
    *,
    length: int = 150,
    redundancy: float = 0.1,
    min_energy: float | None = 0.0,
    conditions: Conditions = STANDARD,
    avoid: Iterable[str] = (),
    primers: bool = False,
    address: int | None = None,
    allow_quadruplex: bool = False,
    left: str = "",
    right: str = "",
    threads: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    progress: Progress | None = None,
    **single_conditions: Unpack[ConditionArguments],
) -> Pool:
    """Store bytes in strands that are fold-free, with 40-60 % GC and no run above 3.

    Args:
        data: The bytes, or the path of a file.
        output: A .fasta, .csv, .tsv, .txt or .xlsx file to stream the oligos to.
        length: The bases between the flanks, 100 to 250.
        redundancy: The share of extra strands.
        min_energy, conditions, avoid, left, right: As in ``Spec``.
        primers: Add a designed pair of primer sites; or ``address``, one of 100 that can share a tube.
        allow_quadruplex: Do not screen the two strands for quadruplex motifs.
        threads, scheduler, progress: As for ``check``.
        resume: Go on from where an interrupted run stopped.
        **single_conditions: Such as ``temperature=25``. They change ``conditions``.

    Returns:
        The oligos, flanks included.

    Raises:
        InputError: An argument is invalid, too few strands can pass the rules, or raptorq is not installed.
    """
    require_raptorq()
    rules = {"min_energy": min_energy, "conditions": conditions, "avoid": avoid, "left": left, "right": right}
    spec = DESIGN_DEFAULTS.updated({**rules, **single_conditions, "no_quadruplex": not allow_quadruplex})
    progress = progress or no_progress
    path = None if output is None else Path(output)
    streamed = path is not None and word_format(path) != "xlsx"
    if resume and (not streamed or str(path) == "-"):
        raise InputError("--resume needs -o with a .fasta, .csv, .tsv or .txt file")
    if path and str(path) != "-":
        require_writable(path)
        require_distinct(path, *([Path(data)] if isinstance(data, str | os.PathLike) else []))
    with _seekable(data) as file, open_executor(threads, scheduler) as executor:
        encoding = Encoding(file, length, redundancy, spec, primers, address)
        if path and streamed:
            return encoding.pool(_stream(encoding, path, resume, executor, progress), path.absolute())
        if path and encoding.strands >= MAX_ROWS:
            raise InputError(
                f"{encoding.strands:,} strands do not fit in a sheet; write .csv or .fasta instead"
            )
        oligos, complement_energies = encoding.whole(executor, progress)
    if path:
        write_words(path, strand_names(0, len(oligos)), oligos)
    return encoding.pool(complement_energies, oligos)


@contextmanager
def _seekable(data: bytes | bytearray | memoryview | File) -> Iterator[BinaryIO]:
    """The data as a file that can be read twice, for its hash and its strands; so a pipe is copied first."""
    if isinstance(data, bytes | bytearray | memoryview):
        yield io.BytesIO(data)
        return
    if isinstance(data, str) and data != "-" and not os.path.exists(data):  # noqa: PTH110 (text may be too long)
        raise InputError(f"data must be bytes or a file's path, and there is no file {data!r:.60}")
    path = Path(data)
    with ExitStack() as stack:
        file: BinaryIO = sys.stdin.buffer if str(path) == "-" else stack.enter_context(path.open("rb"))
        if str(path) == "-" or not path.is_file() or not path.stat().st_size:
            copy = stack.enter_context(tempfile.TemporaryFile())
            while copy.tell() <= MAX_SIZE and (part := file.read(1 << 20)):
                copy.write(part)
            file = copy
        yield file


def _stream(
    encoding: Encoding, path: Path, resume: bool, executor: Executor, progress: Progress
) -> list[int]:
    """Write the oligos as they come. Returns the energies of the sampled complements."""
    format, piped = word_format(path), str(path) == "-"
    if not (piped or resume or path.suffix == ".gz"):
        require_space(path, encoding.strands * (encoding.oligo_length + _NAME_BYTES))
    stdout = nullcontext(ResumableFile(sys.stdout.buffer, False, None, "", None)) if piped else None
    with stdout or resumable_file(path, [encoding.identity(), format], resume) as stream:
        chunks, written, energies = stream.state or (0, 0, list[int]())
        if written:
            progress("resuming", written, encoding.strands)
        for chunk in encoding.chunks(executor, chunks):
            oligos = Words.from_matrix(chunk.oligos)
            text = format_words(format, strand_names(written, len(oligos)), oligos, header=not written)
            chunks, written, energies = (
                chunks + 1,
                written + len(oligos),
                energies + chunk.complement_energies,
            )
            stream.write(text, [chunks, written, energies])
            progress("encoding", written, encoding.strands)
    return energies
