"""foldless encode"""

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

_OUTPUT_HELP = "The pool: .fasta, .csv, .tsv, .txt (each also .gz) or .xlsx; - is FASTA on stdout."


@click.command(
    cls=Command, usual="-o --primers --redundancy", short_help="Store a file in strands that do not fold."
)
@click.argument("file", type=PATH)
@option("-o", "--output", type=PATH, required=True, metavar="FILE", help=_OUTPUT_HELP)
@option("--length", default=150, metavar="N", help="Bases between the flanks, 100 to 250.  [default: 150]")
@option("--redundancy", default=0.1, metavar="SHARE", help="Extra strands, 0 to 10.  [default: 0.1]")
@option("--primers", is_flag=True, help="Add a designed pair of primer sites; the oligo stays fold-free.")
@option(
    "--address", metavar="N", type=int, help="Add the Nth of 100 pairs, from 0, for files that share a tube."
)
@option("--allow-quadruplex", is_flag=True, help="Do not screen the two strands for G-quadruplex motifs.")
@rule_options("avoid", "min_energy", *CONDITION_FLAGS, "left", "right")
@running_options()
def command(file: Path, output: Path, **flags: Any) -> None:
    """Store FILE in strands that are fold-free, with 40-60 % GC and runs of at most 3.

    The pool describes itself, so 'foldless decode' needs only the reads.

    \b
    Example:
      foldless encode photo.jpg -o pool.fasta --primers
    """
    from foldless.storage.encoder import encode

    names = "length", "redundancy", "primers", "address", "allow_quadruplex", "threads", "scheduler", "resume"
    options = {name: flags[name] for name in names}
    with progress_bar() as bar:

        def progress(stage: str, done: int, total: int | None) -> None:
            if stage == "resuming":
                say(f"resuming after {done:,} of {total:,} strands")
            bar(stage, done, total)

        pool = encode(file, output, **options, **named_rules(flags), progress=progress)
    say(str(pool))
