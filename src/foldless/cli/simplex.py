"""``foldless simplex``."""

from pathlib import Path
from typing import Any

import click

from foldless.cli.options import (
    CONDITION_FLAGS,
    PATH,
    Command,
    named_rules,
    option,
    rule_options,
    running_options,
)
from foldless.cli.terminal import progress_bar, say


@click.command("simplex", cls=Command)
@click.argument("m", type=int)
@option("-o", "--output", type=PATH, help="A .fasta, .csv, .tsv, .txt or .xlsx file.  [default: stdout]")
@option("--generator", metavar="BITS", help="A codeword of the binary simplex code, such as 1110100.")
@rule_options(*CONDITION_FLAGS)
@running_options("threads")
def command(m: int, output: Path | None, generator: str | None, threads: int | None, **flags: Any) -> None:
    """List the paper's cyclic simplex code of dimension M.

    M is 2 to 12, and the code has (2^M - 1)^2 codewords of 2^M - 1 bases. They obey the paper's bound on
    shifts, but most long ones do fold: read the count of fold-free ones on stderr before you order.

    \b
    Example:
      foldless simplex 3
    """
    from foldless.search.simplex import write_simplex

    with progress_bar(shown=bool(output)) as progress:
        summary = write_simplex(m, generator, output or Path("-"), named_rules(flags), threads, progress)
    say(summary)
