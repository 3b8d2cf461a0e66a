"""``foldless repair``."""

from pathlib import Path
from typing import Any

import click

from foldless.cli.check import judged_files, judging_arguments, region_option
from foldless.cli.inputs import load, reader_options
from foldless.cli.options import PATH, Command, job_options, option, rule_options, running_options
from foldless.cli.terminal import printable, progress_bar, say


@click.command(
    "repair",
    cls=Command,
    usual="-o --for --distance",
    short_help="Replace the sequences that break a rule by the nearest good ones.",
)
@click.argument("file", type=PATH)
@option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    section="Output",
    metavar="FILE",
    help="The repaired set: .fasta, .csv, .tsv, .txt or .xlsx.",
)
@region_option
@reader_options
@job_options
@rule_options()
@running_options("threads")
def command(file: Path, output: Path, **flags: Any) -> bool:
    """Keep the good sequences of FILE, and replace each bad one by the nearest sequence that keeps the rules.

    The changes go to stdout as TSV. Without --distance or --corrects, the set keeps the distance that it has.

    \b
    Example:
      foldless repair barcodes.fasta --max-run 3 -o repaired.fasta
    """
    from foldless.audit.repair import repair
    from foldless.formats.output.atomic import require_outputs
    from foldless.formats.output.library import write_library
    from foldless.formats.output.tables import format_table
    from foldless.formats.output.words import word_format

    require_outputs([output], judged_files(file, flags))
    word_format(output)
    library = load(file, flags)
    with progress_bar() as progress:
        result = repair(library, progress=progress, **judging_arguments(flags))
    for note in result.notes[len(library.notes) :]:
        say(f"note: {note}")
    if result.names:
        write_library(output, result.library)
    click.echo(printable(str(format_table(result.table()), "utf-8")), nl=False)
    say(f"{result} ({result.spec.conditions})")
    if not result.ok:
        say(f"{output} " + ("lacks the sequences with no replacement" if result.names else "was not written"))
    return not result.ok
