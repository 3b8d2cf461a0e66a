"""The flags of every command that reads sequences, and the call that honours them."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from foldless.cli.options import options
from foldless.cli.terminal import say

if TYPE_CHECKING:
    from foldless.sequences.library import Library

_FLAGS: dict[str, dict[str, Any]] = {
    "column": {
        "metavar": "NAME",
        "multiple": True,
        "help": "Sequence column, by header or number; repeatable.  [default: all that hold DNA]",
    },
    "sheet": {"metavar": "NAME", "help": "Sheet of a workbook, by name or number.  [default: all]"},
    "group_by": {"metavar": "NAME", "help": "Column of pools or lanes; different groups are not compared."},
    "skip_invalid": {"is_flag": True, "help": "Leave out and count the cells that are not sequences."},
    "read_as": {
        "spelled": "--as",
        "type": click.Choice(["oligos", "samples"]),
        "help": "Separate molecules, or the barcodes of one sample a row.  [default: by the headings]",
    },
}


reader_options = options("Input", _FLAGS)
ungrouped_reader_options = options("Input", _FLAGS, ("column", "sheet", "skip_invalid"))


def reader_arguments(flags: Mapping[str, Any]) -> dict[str, Any]:
    return {name: flags[name] for name in _FLAGS if flags.get(name)}


def load(path: Path, flags: Mapping[str, Any]) -> Library:
    """Read a file, or ``-`` for stdin, and tell the user what the reader chose."""
    from foldless.formats.oligos.reader import read

    library = read(path, **reader_arguments(flags))
    for note in library.notes:
        say(f"note: {note}")
    return library
