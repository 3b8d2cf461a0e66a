"""The fields of ``Spec`` that several rules read, and that are no rule themselves."""

from functools import partial

from foldless.rules.instruments import find_instrument
from foldless.rules.option import Option, bases
from foldless.rules.rule import Settings

MAX_FLANK = 200
_flank = partial(bases, shortest=0, longest=MAX_FLANK)


class Flanking(Settings):
    section = "Flanks"
    left = Option("left", "SEQ", "Flank on the 5' side.", _flank, off="")
    right = Option("right", "SEQ", "Flank on the 3' side.", _flank, off="")


def _instrument(flag: str, name: str) -> str:
    find_instrument(name)
    return name


class Sequencer(Settings):
    section = "Whole set"
    name = Option("instrument", "NAME", "The sequencer whose chemistry to serve, such as miseq.", _instrument)
