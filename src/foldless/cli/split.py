"""``foldless split``."""

from pathlib import Path
from typing import Any

import click

from foldless.cli.check import judged_files
from foldless.cli.inputs import load, ungrouped_reader_options
from foldless.cli.options import (
    PATH,
    Command,
    job_options,
    named_rules,
    option,
    rule_options,
    running_options,
    search_options,
)
from foldless.cli.terminal import progress_bar, say
from foldless.errors import InputError


@click.command(
    "split",
    cls=Command,
    usual="--pools --together --for -o",
    short_help="Share primers among pools, or samples among lanes.",
)
@click.argument("file", type=PATH)
@option("--pools", metavar="N", type=int, required=True, help="The number of pools or lanes.")
@option("--together", metavar="COLUMN", help="Rows with one value here stay in one pool.")
@search_options
@option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    section="Output",
    metavar="FILE",
    help="The rows with their pool: .csv, .tsv, .xlsx or, from a BED, .bed.",
)
@ungrouped_reader_options
@job_options
@rule_options()
@running_options("threads")
def command(file: Path, pools: int, output: Path, **flags: Any) -> bool:
    """Share the rows of FILE among pools of nearly equal size, with the mildest conflicts in each.

    Without --together, primers stay together if their names differ only from an ending like _LEFT or _R on.
    Amplicons that overlap in a primer BED go to different pools.

    \b
    Examples:
      foldless split panel.csv --for pcr --pools 4 --together amplicon -o pools.csv
      foldless split samples.csv --for illumina --instrument novaseq-x --pools 2 -o lanes.csv
    """
    from foldless.formats.output.atomic import require_outputs
    from foldless.formats.output.library import write_library
    from foldless.formats.output.words import word_format
    from foldless.search.panels.split import split

    require_outputs([output], judged_files(file, flags))
    if word_format(output) in ("fasta", "txt"):
        raise InputError(f"{output} could not hold the pools; end its name in .csv, .tsv, .xlsx or .bed")
    library = load(file, flags)
    settings = {name: flags[name] for name in ("together", "preset", "spec", "seed", "effort", "threads")}
    with progress_bar() as progress:
        panel = split(library, pools, progress=progress, **settings, **named_rules(flags))
    for note in panel.library.notes[len(library.notes) :]:
        say(f"note: {note}")
    write_library(output, panel.library)
    say(str(panel))
    return not panel.ok
