"""``foldless check``."""

import json
import re
from pathlib import Path
from typing import Any

import click

from foldless.cli.inputs import load, reader_options
from foldless.cli.options import (
    PATH,
    Command,
    job_options,
    named_rules,
    option,
    rule_options,
    running_options,
    value,
)
from foldless.cli.terminal import printable, progress_bar, say


def _region(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–:]|\.\.)\s*(\d{1,9})\s*", text)):
        raise ValueError(f"{text!r} is not FIRST-LAST, like 45-68")
    return int(match[1]), int(match[2])


_REGION = value("FIRST-LAST", _region, "Judge these bases, counted from 1, with the rest as flanks.")
region_option = option("--region", section="Input", **_REGION)


def judging_arguments(flags: dict[str, Any]) -> dict[str, Any]:
    return {name: flags[name] for name in ("spec", "preset", "region", "read_as", "threads")} | named_rules(
        flags
    )


def judged_files(file: Path, flags: dict[str, Any]) -> list[Path | None]:
    return [file, flags["spec"], *map(Path, flags["background"])]


@click.command(
    "check",
    cls=Command,
    usual="--for --distance --group-by --temperature --salt --report --json",
    short_help="Measure a set of sequences and judge it by your rules.",
)
@click.argument("file", type=PATH)
@option("--json", "as_json", is_flag=True, section="Output", help="Print JSON instead of the summary.")
@option("--table", type=PATH, section="Output", metavar="FILE", help="One row a sequence: TSV, CSV or xlsx.")
@option(
    "--ensemble",
    is_flag=True,
    section="Output",
    help="Measure the probability of being unfolded, however large the set.",
)
@option("--report", type=PATH, section="Output", metavar="FILE", help="One self-contained HTML page.")
@region_option
@reader_options
@job_options
@rule_options()
@running_options("threads", "scheduler")
def command(
    file: Path, as_json: bool, table: Path | None, ensemble: bool, report: Path | None, **flags: Any
) -> bool:
    """Measure the sequences in FILE (- for stdin), and enforce fold-freeness and the rules that are named.

    \b
    Examples:
      foldless check SampleSheet.csv
      foldless check primers.xlsx --for pcr --group-by pool --report primers.html
      foldless check words.fasta --distance 5 --json
    """
    from foldless.audit.check import check
    from foldless.formats.output.atomic import require_outputs, require_page
    from foldless.formats.output.tables import write_table

    require_outputs([table, report], judged_files(file, flags))
    if report:
        require_page(report)
    library = load(file, flags)
    with progress_bar() as progress:
        audit = check(
            library,
            ensemble=ensemble,
            scheduler=flags["scheduler"],
            progress=progress,
            **judging_arguments(flags),
        )
        if table:
            write_table(table, audit.table(ensemble, progress))
        if report:
            progress("drawing the report", 0, None)
            audit.report(report, file.name.strip("-"))
    for note in audit.library.notes[len(library.notes) :]:
        say(f"note: {note}")
    if table and not audit.neighbours.measured:
        say("note: too many pairs to find every nearest neighbour; the table leaves the others empty")
    click.echo(json.dumps(audit.to_dict(), indent=2) if as_json else printable(str(audit)))
    return not audit.ok
