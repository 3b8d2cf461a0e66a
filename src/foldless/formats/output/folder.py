"""An output folder that appears whole or not at all, and that leaves other people's files alone."""

import os
from collections.abc import Iterator, Sequence, Set
from contextlib import contextmanager
from pathlib import Path

from foldless.errors import InputError
from foldless.formats.output.atomic import naming_errors
from foldless.formats.output.staging import RETIRED, clear_abandoned, staging_folder


@contextmanager
def atomic_folder(
    path: Path, files: Sequence[str], earlier: Set[str], inputs: Sequence[Path]
) -> Iterator[Path]:
    """A hidden folder in which to write ``files``, which move to ``path`` if the block succeeds.

    They may replace only the files ``earlier`` of a previous run. The last of them marks a run as complete.
    """
    target, replaced = path.resolve(), [name for name in files if name in earlier]
    clear_abandoned(target.parent)
    _require_usable(path, files, replaced, inputs)
    home = next(folder for folder in (target, *target.parents) if folder.exists())
    if not home.is_dir() or not os.access(home, os.W_OK):
        raise InputError(
            f"cannot write {path}: " + ("permission denied" if home.is_dir() else f"{home} is a file")
        )
    with naming_errors(path), staging_folder(home) as staging:
        yield staging
        if target.exists():
            _require_usable(path, files, replaced, inputs)
            _exchange(target, staging, files, replaced)
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            staging.rename(target)


def _require_usable(path: Path, files: Sequence[str], earlier: Sequence[str], inputs: Sequence[Path]) -> None:
    if not path.is_dir():
        return
    ours = set(earlier)
    for name in files:
        if name not in ours and os.path.lexists(path / name):
            raise InputError(f"{path / name} is not from an earlier run; move it or choose another folder")
    for source in inputs:
        if source.resolve().parent == path.resolve() and source.resolve().name in ours:
            raise InputError(f"writing to {path} would replace the input {source}; choose another folder")


def _exchange(target: Path, staging: Path, files: Sequence[str], earlier: Sequence[str]) -> None:
    """The old mark goes first and the new one comes last; a failure puts everything back."""
    retired = staging / RETIRED
    retired.mkdir()
    moves = [(target / name, retired / name) for name in reversed(earlier)]
    moves += [(staging / name, target / name) for name in files]
    done = []
    try:
        for source, destination in moves:
            done.append((source, destination))
            source.rename(destination)
    except BaseException:
        for source, destination in reversed(done):
            if not os.path.lexists(source) and os.path.lexists(destination):
                destination.rename(source)
        raise
