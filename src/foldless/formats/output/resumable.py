"""An output that is written chunk by chunk and survives a kill."""

import fcntl
import gzip
import hashlib
import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from foldless.errors import ClusterError, InputError
from foldless.formats.output.atomic import (
    is_stream,
    move_into_place,
    naming_errors,
    require_writable,
    write_text,
)

_CHECKPOINT_SECONDS = 1.0


class ResumableFile:
    """``state`` is what was passed with the last chunk, or None at the start."""

    def __init__(
        self, file: BinaryIO, compress: bool, journal: Path | None, identity: str, state: Any
    ) -> None:
        self.state = state
        self._file = file
        self._compress = compress
        self._journal = journal
        self._identity = identity
        self._saved_at = time.monotonic()

    def write(self, chunk: bytes | memoryview, state: Any) -> None:
        """Append a chunk. ``state`` is JSON that tells a resumed run where to go on after it."""
        # One gzip member a chunk, so that the file can be cut at any checkpoint.
        self._file.write(gzip.compress(chunk, 1, mtime=0) if self._compress else chunk)
        self.state = state
        if time.monotonic() - self._saved_at >= _CHECKPOINT_SECONDS:
            self.checkpoint()

    def checkpoint(self) -> None:
        if self._journal and self.state is not None:
            self._file.flush()
            os.fsync(self._file.fileno())
            saved = {"job": self._identity, "size": self._file.tell(), "state": self.state}
            write_text(self._journal, json.dumps(saved))
            self._saved_at = time.monotonic()


@contextmanager
def resumable_file(path: Path, identity: object, resume: bool) -> Iterator[ResumableFile]:
    """Write to ``path.partial`` and move it into place on success; a ``.gz`` name is compressed.

    ``job`` is JSON that holds everything the bytes depend on. A run that stops after a checkpoint leaves
    the partial file and its journal, from which ``resume`` goes on if the job is the same.
    """
    require_writable(path)
    compress = path.suffix == ".gz"
    if is_stream(path):
        with naming_errors(path), path.open("wb") as stream:
            yield ResumableFile(stream, compress, None, "", None)
        return
    target = path.resolve()
    partial, journal = (target.with_name(target.name + ending) for ending in (".partial", ".resume"))
    digest = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()
    with naming_errors(path), partial.open("ab") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"another run is writing {path}") from None
        except OSError:
            pass  # some network file systems have no locks
        try:
            size, state = _checkpoint(journal, digest, file.tell()) if resume else (0, None)
            if state is None:
                journal.unlink(missing_ok=True)
            file.truncate(size)
            file.seek(size)
            yield (output := ResumableFile(file, compress, journal, digest, state))
            file.flush()
            move_into_place(partial, target)
            journal.unlink(missing_ok=True)
        except ClusterError as error:
            output.checkpoint()
            raise ClusterError(
                f"{error.with_flags}; the same command with --resume goes on from here"
            ) from error
        finally:
            if not journal.exists():
                partial.unlink(missing_ok=True)


def _checkpoint(journal: Path, identity: str, written: int) -> tuple[int, Any]:
    try:
        saved = json.loads(journal.read_bytes())
        if saved["job"] != identity:
            raise InputError(
                f"{journal} is from a run with other input or options; leave out --resume to restart"
            )
        if not 0 <= saved["size"] <= written:
            raise InputError(f"the partial file beside {journal} is cut short; leave out --resume to restart")
        return int(saved["size"]), saved["state"]
    except FileNotFoundError:
        return 0, None
    except (json.JSONDecodeError, UnicodeDecodeError, KeyError, TypeError) as error:
        raise InputError(f"{journal} is damaged; leave out --resume to restart") from error
