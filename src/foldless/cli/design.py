"""``foldless design``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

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

if TYPE_CHECKING:
    from foldless.search.files import Outputs


def _count(text: str) -> int | Literal["max"]:
    if text.lower() == "max":
        return "max"
    if not (digits := text.replace(",", "").replace("_", "")).isdecimal():
        raise ValueError(f"{text!r} is neither a whole number nor max")
    return int(digits)


@click.command("design", cls=Command, usual="--for --length --count --distance -o --plate")
@option("--length", metavar="N", type=int, help="Bases in a sequence, 4 to 200.")
@option("--count", metavar="N|max", type=_count, help="Sequences in the set, or as many as can be found.")
@search_options
@option(
    "--extend",
    metavar="FILE",
    type=PATH,
    help="Keep these sequences and their rules, and add up to --count in all.",
)
@option("--from", "candidates", metavar="FILE", type=PATH, help="Choose only among these sequences.")
@option("--one-per", metavar="COLUMN", help="Choose one candidate for each value of this column.")
@option("--together", metavar="COLUMN", help="Rows with one value here are taken or left as one candidate.")
@option("--system", metavar="FILE", type=PATH, help="Fill in the templates of this PIL system of strands.")
@option(
    "-o",
    "--output",
    metavar="FILE",
    type=PATH,
    default="-",
    section="Output",
    help=".fasta, .csv, .tsv, .txt, .xlsx or .pil, with a .json manifest.  [default: FASTA on stdout]",
)
@option(
    "--plate",
    type=click.Choice(["96", "384"]),
    section="Output",
    help="Write an order sheet, flanks or adapters included.",
)
@option(
    "--sample-sheet", metavar="FILE", type=PATH, section="Output", help="Also write a kit's v2 sample sheet."
)
@option("--forward-i5", is_flag=True, section="Output", help="Spell the sheet's i5s for BaseSpace.")
@option("--report", metavar="FILE.html", type=PATH, section="Output", help="Also write a report page.")
@job_options
@rule_options()
@ungrouped_reader_options
@running_options()
def command(length: int | None, count: int | Literal["max"] | None, **flags: Any) -> bool:
    """Design a set of sequences.

    Unless told otherwise they have 40-60 % GC and runs of at most 3, are fold-free, and lie as far apart as
    the count allows.

    \b
    Examples:
      foldless design --for illumina --count 96 -o kit.csv --sample-sheet sheet.csv
      foldless design --length 20 --distance 5 --count 1000 -o words.fasta
      foldless design --length 12 --corrects 1 --indels --count 384 --plate 384 -o order.xlsx
      foldless design --system circuit.pil --max-run 4 -o done.pil
      foldless design --for pcr --from candidates.csv --one-per site -o panel.csv
    """
    from foldless.search.files import Outputs, design_to_files, write_panel
    from foldless.search.panels.choose import Choice
    from foldless.search.panels.job import Settings
    from foldless.search.request import Inheritance, make_request

    if count is None and flags["candidates"] is None and not flags["system"]:
        raise InputError("give --count: a number of sequences, or max")
    inputs = flags["extend"], flags["candidates"]
    plate = int(flags["plate"]) if flags["plate"] else None
    sheet = flags["sample_sheet"], flags["forward_i5"]
    outputs = Outputs(flags["output"], plate, flags["report"], flags["resume"], *sheet)
    rules = {"preset": flags["preset"], "spec": flags["spec"], **named_rules(flags)}
    if flags["system"]:
        return _design_system({"--length": length, "--count": count}, outputs, rules, flags)
    kept, candidates = (load(path, flags) if path else None for path in inputs)
    columns = flags["one_per"], flags["together"]
    choice = Choice(candidates, kept, *columns, flags["preset"], flags["spec"], named_rules(flags))
    if choice.applies:
        if flags["sample_sheet"]:
            raise InputError("--sample-sheet is for a new kit, not for a choice with --from")
        outputs.require_possible(0, [*inputs, *map(Path, flags["background"])])
        with progress_bar() as progress:
            running = Settings(flags["seed"], flags["effort"], flags["threads"], progress)
            panel = choice.make(length, "max" if count is None else count, running)
        write_panel(panel, outputs, flags["spec"], say)
        say("\n".join([*(f"note: {note}" for note in panel.library.notes), str(panel)]))
        return not panel.ok
    with progress_bar() as progress:
        settings = flags["seed"], flags["effort"], kept, candidates, flags["threads"], progress
        request = make_request(
            length, "max" if count is None else count, rules, *settings, Inheritance.beside(flags["extend"])
        )
        summary = design_to_files(request, outputs, inputs, flags["scheduler"], say)
    say(str(summary))
    return summary.shortfall is not None


def _design_system(
    sizes: dict[str, Any], outputs: "Outputs", rules: dict[str, Any], flags: dict[str, Any]
) -> bool:
    from foldless.search.files import write_system
    from foldless.search.system import design_system, read_system

    unwanted = {"--extend": flags["extend"], "--from": flags["candidates"], "--scheduler": flags["scheduler"]}
    unwanted |= {"--sample-sheet": outputs.sample_sheet, "--resume": outputs.resume or None}
    unwanted |= {"--one-per": flags["one_per"], "--together": flags["together"]}
    system = read_system(flags["system"], sizes | unwanted)
    outputs.require_possible(len(system), [flags["system"], *map(Path, flags["background"])])
    with progress_bar() as progress:
        design = design_system(system, rules, flags["seed"], flags["effort"], flags["threads"], progress)
    write_system(design, outputs, say)
    say(str(design))
    if design.interrupted:
        raise KeyboardInterrupt
    return not design.ok
