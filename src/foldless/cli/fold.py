"""foldless fold"""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from foldless.cli.inputs import reader_arguments, ungrouped_reader_options
from foldless.cli.options import (
    MODELS,
    PATH,
    Command,
    named_rules,
    option,
    rule_options,
    running_options,
)
from foldless.cli.terminal import progress_bar, say
from foldless.errors import InputError
from foldless.wording import flag

if TYPE_CHECKING:
    from foldless.fold.models import EnergyModel

_STRAND_FLAGS = ("temperature", "salt", "magnesium", "dntp", "left", "right")
_FURTHER_COLUMNS = ("ensemble", "hairpin_tm", "self_priming")
_MODEL_FLAGS = {
    **dict.fromkeys(MODELS, ("structure", *_FURTHER_COLUMNS, *_STRAND_FLAGS)),
    "nussinov": ("structure", "table", "min_loop", "pair"),
    "shift": ("kappa", "gamma"),
}
_PAPER = "The paper's models"


def _pair(text: str) -> tuple[str, float]:
    if not (match := re.fullmatch(r"(\w)-?(\w)=(-?\d*\.?\d+)", text)):
        raise ValueError(f"{text!r} is not a pair and its energy, like GT=-0.5")
    return "".join(sorted((match[1] + match[2]).upper())), float(match[3])


def _weights(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise ValueError(f"{text!r} is not a list of numbers, like 1,0.5,0.25") from None


@click.command("fold", cls=Command, usual="--structure --temperature --salt -o")
@click.argument("inputs", nargs=-1, required=True, metavar="FILE|SEQUENCE...")
@option("-o", "--output", type=PATH, metavar="FILE", help="Write .tsv, .csv or .xlsx instead of stdout.")
@option("--structure", is_flag=True, help="Add the dot-bracket structure.")
@option("--ensemble", is_flag=True, help="Add the ensemble energy and the probability of being unfolded.")
@option("--hairpin-tm", is_flag=True, help="Add the temperature at which the best hairpin melts.")
@option("--self-priming", is_flag=True, help="Add the energy of the hairpins that hold a 3' end.")
@option("--model", type=click.Choice(list(_MODEL_FLAGS)), default="vienna", help="[default: vienna]")
@rule_options(*_STRAND_FLAGS)
@option("--table", section=_PAPER, is_flag=True, help="nussinov: also print the table of each sequence.")
@option("--min-loop", section=_PAPER, type=int, metavar="N", help="nussinov: least loop.  [default: 0]")
@option(
    "--pair", section=_PAPER, type=_pair, metavar="XY=E", multiple=True, help="nussinov: a pair's energy."
)
@option("--kappa", section=_PAPER, type=float, metavar="K", help="shift: the constant.  [default: 0]")
@option("--gamma", section=_PAPER, type=_weights, metavar="G,G,…", help="shift: the weights.  [default: 1]")
@ungrouped_reader_options
@running_options()
def command(inputs: tuple[str, ...], output: Path | None, **flags: Any) -> None:
    """Print the folding energy of each sequence.

    Takes files, - for stdin, or sequences, and prints TSV with the columns name, sequence and energy.

    \b
    Examples:
      foldless fold words.fasta --temperature 60 -o energies.tsv
      foldless fold GCGCGCAAAAGCGCGC --structure
      foldless fold GCGCCCCGC --model nussinov --table
    """
    from foldless.fold.run import fold_files

    output = None if str(output) == "-" else output
    settings = {name: flags[name] for name in ("structure", "table", "resume", "threads", "scheduler")}
    settings["further"] = tuple(name for name in _FURTHER_COLUMNS if flags[name])
    # A bar would garble rows that go to the same terminal.
    with progress_bar(shown=bool(output) or not sys.stdout.isatty()) as progress:
        fold_files(inputs, output, _model(flags), reader_arguments(flags), say, progress, **settings)


def _model(flags: dict[str, Any]) -> EnergyModel:
    from foldless.fold.models import NearestNeighbour, Nussinov, Shift
    from foldless.rules.spec import Spec
    from foldless.theory import NussinovModel, ShiftModel
    from foldless.theory.nussinov import PAPER

    known = {name for names in _MODEL_FLAGS.values() for name in names}
    given = {name for name, v in flags.items() if v is not None and v is not False and v != ()}
    for name in sorted(given & known - set(_MODEL_FLAGS[flags["model"]])):
        owners = " or ".join(model for model, names in _MODEL_FLAGS.items() if name in names)
        raise InputError(f"{flag(name)} needs --model {owners}")
    if flags["model"] == "nussinov":
        pairs = {"".join(sorted(pair)): energy for pair, energy in PAPER.pairs.items()} | dict(flags["pair"])
        return Nussinov(NussinovModel(pairs if flags["pair"] else None, flags["min_loop"] or 0))
    if flags["model"] == "shift":
        return Shift(ShiftModel(flags["kappa"] or 0.0, flags["gamma"] or (1.0,)))
    spec = Spec().updated(named_rules(flags))
    return NearestNeighbour(spec.conditions, spec.left, spec.right)
