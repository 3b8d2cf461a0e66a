"""``foldless demux``"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from foldless.cli.inputs import ungrouped_reader_options
from foldless.cli.options import PATH, Command, Function, option, running_options
from foldless.cli.terminal import progress_bar, say

_PLACE, _MATCHING, _OUTPUT = "Where the barcodes are", "Matching", "Output"


def _switch(name: str, section: str, text: str) -> Callable[[Function], Function]:
    return option(name, section=section, is_flag=True, default=None if "/" in name else False, help=text)


def _value(
    name: str, metavar: str, section: str, text: str, **settings: Any
) -> Callable[[Function], Function]:
    kind = {"FILE": PATH, "N": int}.get(metavar, str)
    return option(name, section=section, metavar=metavar, type=kind, help=text, **settings)


@click.command(cls=Command, usual="-o --split --index1 --index2 --index-in-header --window --indels")
@click.argument("words", type=PATH, metavar="SAMPLES")
@click.argument("reads", type=PATH, nargs=-1, metavar="[READS [MATES]]")
@option(
    "-o", "--output", section=_OUTPUT, type=PATH, metavar="FOLDER", required=True, help="Folder to write."
)
@_switch("--split", _OUTPUT, "Write the reads of each sample to files of its own.")
@_switch("--trim", _OUTPUT, "With --split: cut the barcodes and their flanks off.")
@_switch("--reorient", _OUTPUT, "With --split: reverse-complement the reads that lie in reverse.")
@_switch("--umi-tools", _OUTPUT, "With --split: end each read's name with _BARCODE_UMI.")
@_value("--report", "FILE", _OUTPUT, "HTML page that plots the reads of each sample.")
@_value("--index1", "FILE", _PLACE, "In these index reads (i7). READS may then be left out.", multiple=True)
@_value("--index2", "FILE", _PLACE, "The second index reads (i5).", multiple=True)
@_switch("--index-in-header", _PLACE, "In the last field of each read's header.")
@_value("--read-structure", "TEXT", _PLACE, "Such as 4M8B+T; once for each file.", multiple=True)
@_value("--offset", "N", _PLACE, "After N bases.  [default: 0]")
@_value("--window", "N", _PLACE, "Within N bases of either end.")
@_value("--left", "SEQ", _PLACE, "After this flank.", default="")
@_value("--right", "SEQ", _PLACE, "Before this flank.", default="")
@_switch("--both-orientations", _PLACE, "Try each read's reverse complement too.")
@_switch("--both-ends", _PLACE, "Demand a barcode at both ends of a read.")
@_switch("--combinatorial", _MATCHING, "Split-pool: match each B on its own, and count the combinations.")
@_switch("--swap-indexes", _MATCHING, "The table's second barcode comes first in the reads.")
@_switch("--reverse-index1", _MATCHING, "The first barcode is read as its reverse complement.")
@_switch("--reverse-index2/--no-reverse-index2", _MATCHING, "So is the second.  [default: as the reads show]")
@_switch("--indels/--no-indels", _MATCHING, "Allow insertions and deletions.  [default: as designed]")
@_value("--max-errors", "N", _MATCHING, "In each barcode.  [default: the sheet's setting, or what is safe]")
@_switch("--interleaved", "Input", "Reads and their mates take turns in READS.")
@_value("--spec", "FILE", "Input", "Manifest of the set.  [default: the one beside it]")
@ungrouped_reader_options
@running_options("threads")
def command(words: Path, reads: tuple[Path, ...], output: Path, **flags: Any) -> None:
    """Assign sequencing reads to their samples.

    SAMPLES is a sample sheet, a table of barcodes or any set of sequences. READS is FASTQ or FASTA,
    compressed or not, or - for stdin. MATES is the other file of a pair. The files of
    several lanes may follow, if their names differ only in L001, L002 and so on.

    \b
    Examples:
      foldless demux words.fasta reads.fq.gz -o out/ --split
      foldless demux SampleSheet.csv R1.fq.gz R2.fq.gz --index1 I1.fq.gz --index2 I2.fq.gz -o out/ --split
      foldless demux barcodes.fasta nanopore.fq.gz -o out/ --window 150 --indels --both-orientations
    """
    from foldless.demux.run import demultiplex

    with progress_bar() as progress:
        result = demultiplex(words, reads, output, progress=progress, **flags)
    say(str(result))
