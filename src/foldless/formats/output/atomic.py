"""Outputs that appear whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from foldless.errors import InputError
from foldless.formats.output.staging import PREFIX, staging_folder

_DATA_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".fasta", ".fa", ".fastq", ".bed", ".pil", ".json", ".gz")


def require_writable(path: Path) -> None:
    """Fail before the work, not after it."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file name")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not is_stream(path) and not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def require_distinct(output: Path, *inputs: Path) -> None:
    for source in inputs:
        if output.is_file() and source.is_file() and output.samefile(source):
            raise InputError(f"{output} would overwrite an input; choose another name")


def require_outputs(outputs: Iterable[Path | None], inputs: Sequence[Path | None]) -> None:
    """Refuse, before the work, files that cannot be written or that would replace an input or each other."""
    paths = list(filter(None, outputs))
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("two outputs have the same name")
    for path in paths:
        if str(path) == "-":
            raise InputError("stdout takes the summary; give the output a file name")
        require_writable(path)
        require_distinct(path, *filter(None, inputs))


def require_page(path: Path) -> None:
    """Refuse a name for a report that is likelier to be one of the user's own files."""
    is_taken = path.is_file() and path.parent != Path("/dev") and path.stat().st_size and not _is_page(path)
    if path.suffix.lower() not in (".html", ".htm") and (is_taken or path.suffix.lower() in _DATA_ENDINGS):
        raise InputError(f"--report takes a name that ends in .html, not {path}")


def _is_page(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(9) == b"<!DOCTYPE"


def require_space(path: Path, size: int) -> None:
    if not is_stream(path) and size > (free := shutil.disk_usage(path.parent).free):
        raise InputError(f"{path} needs about {format_size(size)}, but its disk has {format_size(free)} free")


def format_size(size: float) -> str:
    for unit in ("B", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.1f} TB"


def is_stream(path: Path) -> bool:
    """A pipe or device, which must be written in place and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def move_into_place(finished: Path, path: Path) -> None:
    with finished.open("rb") as file:
        os.fsync(file.fileno())
    if path.exists():
        shutil.copymode(path, finished)
    finished.replace(path)


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    """A failed write names no file, or a hidden one; give it the name that the user knows."""
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename is None or PREFIX in str(error.filename)):
            error.filename = str(path)
        raise


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """A temporary file with the same suffix, which replaces ``path`` if the block succeeds."""
    require_writable(path)
    with naming_errors(path):
        if is_stream(path):
            yield path
            return
        target = path.resolve()
        with staging_folder(target.parent) as staging:
            yield staging / path.name
            move_into_place(staging / path.name, target)


def write_text(path: Path, text: str) -> None:
    with atomic_path(path) as temporary:
        temporary.write_bytes(text.encode())
