"""``foldless simulate``"""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from foldless.cli.inputs import load, ungrouped_reader_options
from foldless.cli.options import PATH, Command, Function, option
from foldless.cli.terminal import progress_bar, say

_FEW, _RUNS = "Few molecules", "Paired and indexed runs"


def _lengths(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"(\d+)(?:-(\d+))?", text)):
        raise ValueError(f"{text!r} is not a length like 150 or a range like 1000-2000")
    return int(match[1]), int(match[2] or match[1])


def _share(flag: str, name: str, section: str, text: str) -> Callable[[Function], Function]:
    return option(flag, name, section=section, metavar="P", type=float, default=0.0, help=text)


def _range(flag: str, name: str, text: str) -> Callable[[Function], Function]:
    return option(flag, name, section="Molecule", metavar="N[-M]", type=_lengths, default="0", help=text)


def _file(flag: str, section: str, text: str) -> Callable[[Function], Function]:
    return option(flag, section=section, metavar="FILE", type=PATH, help=text)


@click.command(cls=Command, usual="-o --coverage --sub --ins --del")
@click.argument("words", type=PATH, metavar="SEQUENCES")
@option("-o", "--output", type=PATH, default="-", help="FASTQ, or FASTA by extension.  [default: stdout]")
@option("--reads", metavar="N", type=int, help="Number of reads.")
@option(
    "--coverage", metavar="X", type=float, help="Mean reads of each sequence not lost; instead of --reads."
)
@option("--seed", metavar="N", type=int, default=0, help="The same seed gives the same reads.  [default: 0]")
@_share("--sub", "substitution", "Errors", "Chance that a base is substituted.  [default: 0]")
@_share("--ins", "insertion", "Errors", "Chance of an insertion before a base.  [default: 0]")
@_share("--del", "deletion", "Errors", "Chance that a base is deleted.  [default: 0]")
@_share("--loss", "loss", "Errors", "Share of the sequences that are never read.")
@_share("--foreign", "foreign", "Errors", "Share of the reads with random bases for the sequence and flanks.")
@option(
    "--copies",
    section=_FEW,
    metavar="X",
    type=float,
    help="Mean molecules of a sequence.  [default: no limit]",
)
@_share("--synthesis-sub", "synthesis_sub", _FEW, "Like --sub, but shared by all the reads of a molecule.")
@_share("--synthesis-ins", "synthesis_ins", _FEW, "The same for insertions.")
@_share("--synthesis-del", "synthesis_del", _FEW, "The same for deletions.")
@option(
    "--breaks", section=_FEW, metavar="X", default=0.0, help="Mean breaks in a molecule; pieces are read."
)
@_file("--mates", _RUNS, "Read each molecule from its other end too, into this file.")
@option(
    "--cycles",
    section=_RUNS,
    metavar="N",
    type=int,
    help="Cut reads to N bases.  [default: 150 with --mates]",
)
@_file("--index1", _RUNS, "Take SEQUENCES as samples, and write their i7 reads here.")
@_file("--index2", _RUNS, "The same for the i5 reads.")
@option("--index-in-header", section=_RUNS, is_flag=True, help="The same with no files of index reads.")
@option("--reverse-i5", section=_RUNS, is_flag=True, help="Read the i5 as its reverse complement.")
@option("--read-structure", section=_RUNS, metavar="TEXT", multiple=True, help="As in demux; one a file.")
@option("--combinatorial", section=_RUNS, is_flag=True, help="Split-pool: draw a well for each B.")
@_share("--hops", "hops", _RUNS, "Share of the reads with the i5 of another sample.")
@option("--left", section="Molecule", metavar="SEQ", default="", help="Flank on the 5' side.")
@option("--right", section="Molecule", metavar="SEQ", default="", help="Flank on the 3' side.")
@_range("--lead", "lead", "Random bases before the sequence.")
@_range("--read-length", "read_length", "Add random bases after the sequence, up to this length.")
@option("--both-orientations", section="Molecule", is_flag=True, help="Reverse-complement half of the reads.")
@option(
    "--join", section="Molecule", metavar="N", default=1, help="Join N molecules end to end in each read."
)
@ungrouped_reader_options
def command(words: Path, output: Path, **flags: Any) -> None:
    """Write reads of a set's sequences, with errors.

    Each header names the true sequence, so that demux can count the reads that it loses or gets wrong.

    \b
    Example:
      foldless simulate words.fasta --reads 100000 --sub 0.01 --ins 0.002 --del 0.005 -o reads.fastq.gz
    """
    from foldless.formats.output.atomic import require_distinct
    from foldless.simulation.run import simulate

    for path in filter(None, (output, flags["mates"], flags["index1"], flags["index2"])):
        require_distinct(path, words)
    library = load(words, {name: flags.pop(name) for name in ("column", "sheet", "skip_invalid")})
    with progress_bar() as progress:
        simulation = simulate(library, output, **flags, progress=progress)
    say(f"{simulation}" + ("" if str(output) == "-" else f" written to {output}"))
