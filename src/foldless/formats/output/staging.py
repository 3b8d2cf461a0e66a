"""The hidden folder in which an output is made. A later run clears the one that a killed run has left."""

import fcntl
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

PREFIX = ".partial-"
RETIRED = ".earlier"
"""Inside it: the files that the output is about to replace."""
_SECONDS_TO_LOCK = 0.2


@contextmanager
def staging_folder(home: Path) -> Iterator[Path]:
    """A new folder in ``home``, locked for as long as this process uses it."""
    clear_abandoned(home)
    staging = home / f"{PREFIX}{secrets.token_hex(4)}"
    try:
        staging.mkdir()
        with _locked(staging):
            yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def clear_abandoned(home: Path) -> None:
    """Removes the folders that no living run holds, and puts back any files that they had retired."""
    for folder in home.glob(PREFIX + 8 * "[0-9a-f]"):
        with suppress(OSError):
            # A folder that is new and still empty may be about to get its lock.
            is_new = not any(folder.iterdir()) and time.time() - folder.stat().st_mtime < _SECONDS_TO_LOCK
            if not (is_new or folder.is_symlink()):
                _clear(folder)


def _clear(folder: Path) -> None:
    with _locked(folder) as is_abandoned:
        if is_abandoned:
            for file in (folder / RETIRED).glob("*"):
                if not os.path.lexists(folder.parent / file.name):
                    file.rename(folder.parent / file.name)
            shutil.rmtree(folder)


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Whether the lock was had. It is not if another run holds it, or if the file system has no locks."""
    with ExitStack() as stack:
        is_held = False
        with suppress(OSError):
            stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY | os.O_DIRECTORY))
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_held = True
        yield is_held
