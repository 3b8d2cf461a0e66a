"""The one reader of words."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from foldless import _core
from foldless.library import Library
from foldless.texts import Texts


def read(
    path: str | os.PathLike[str],
    *,
    column: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    group_by: str | int | None = None,
    skip_invalid: bool = False,
) -> Library:
    """Read FASTA or one word a line."""
    text = sys.stdin.buffer.read() if str(path) == "-" else Path(path).read_bytes()
    if not text.startswith(b">"):
        return Library.of(text.decode().split())
    names, bodies, _, _ = _core.io.split_fasta(text, False)
    return Library(Texts(*names), Library.of(Texts(*_core.io.scan_cells(bodies)[0])).sequences)
