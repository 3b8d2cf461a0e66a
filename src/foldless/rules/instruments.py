"""Illumina's instruments: which bases light which channel, and in which direction the i5 is read."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foldless.errors import InputError
from foldless.sequences.arrays import Flags
from foldless.sequences.words import BASES


@dataclass(frozen=True)
class Chemistry:
    name: str
    channels: tuple[str, str]
    """The bases that light each of the two channels."""

    @property
    def dark_start(self) -> bool:
        """Whether G gives no light, so that an index read fails if it starts with GG in every cluster."""
        return "G" not in "".join(self.channels)

    def has_signal(self, counts: NDArray[Any]) -> Flags:
        """Given counts by base code on the last axis, whether both channels light up."""
        first, second = (counts[..., list(map(BASES.index, bases))].any(axis=-1) for bases in self.channels)
        return np.asarray(first & second)


FOUR_COLOUR = Chemistry("four-colour", ("AC", "GT"))
TWO_COLOUR = Chemistry("two-colour", ("AC", "AT"))
XLEAP = Chemistry("XLEAP", ("AC", "CT"))
ONE_COLOUR = Chemistry("one-colour", ("AT", "CT"))
CHEMISTRIES = (FOUR_COLOUR, TWO_COLOUR, XLEAP)
"""Those that an index kit must serve."""

# How the i5 is read: as its primer has it, in reverse, or in reverse although v2 sheets spell it forward.
FORWARD, REVERSE, REVERSE_SPELLED_FORWARD = "forward", "reverse", "turned"
EITHER = "either"
"""Forward if the indexes are read first, and else like ``REVERSE_SPELLED_FORWARD``."""


@dataclass(frozen=True)
class Instrument:
    name: str
    platform: str | None
    """What a v2 sample sheet calls it."""
    spellings: str
    """A pattern for the start of its name, in lower case and without spaces or punctuation."""
    chemistries: tuple[Chemistry, ...]
    """Several if that depends on the reagents."""
    i5: str

    @property
    def needs_reversed_i5(self) -> bool:
        """Whether standalone BCL Convert wants the i5 as its reverse complement. BaseSpace never does."""
        return self.i5 == REVERSE and self.platform is not None


_I100 = "MiSeqi100Series"
# A name that another begins with comes after it.
INSTRUMENTS = {
    instrument.name: instrument
    for instrument in (
        Instrument("miseq-i100-index-first", _I100, "(miseq)?i100.*index", (XLEAP,), FORWARD),
        Instrument("miseq-i100-read-first", _I100, "(miseq)?i100.*read", (XLEAP,), REVERSE_SPELLED_FORWARD),
        Instrument("miseq-i100", _I100, "(miseq)?i100", (XLEAP,), EITHER),
        Instrument("miseq", "MiSeq", "miseq", (FOUR_COLOUR,), FORWARD),
        Instrument("hiseq4000", "HiSeq4000", "hiseq([34]000|x)", (FOUR_COLOUR,), REVERSE),
        Instrument("hiseq2500", "HiSeq2500", "hiseq", (FOUR_COLOUR,), FORWARD),
        Instrument("iseq", "iSeq100", "iseq", (ONE_COLOUR,), REVERSE),
        Instrument("miniseq-rapid", "MiniSeq", "miniseq.*rapid", (TWO_COLOUR,), FORWARD),
        Instrument("miniseq", "MiniSeq", "miniseq", (TWO_COLOUR,), REVERSE),
        Instrument("nextseq2000-xleap", "NextSeq1k2k", "nextseq.*xleap", (XLEAP,), REVERSE_SPELLED_FORWARD),
        Instrument(
            "nextseq2000-standard",
            "NextSeq1k2k",
            "nextseq[12].*standard",
            (TWO_COLOUR,),
            REVERSE_SPELLED_FORWARD,
        ),
        Instrument("nextseq2000", "NextSeq1k2k", "nextseq[12]", (TWO_COLOUR, XLEAP), REVERSE_SPELLED_FORWARD),
        Instrument("nextseq550", "NextSeq550", "nextseq", (TWO_COLOUR,), REVERSE),
        Instrument("novaseq-x", "NovaSeqXSeries", "novaseqx|novax", (XLEAP,), REVERSE_SPELLED_FORWARD),
        Instrument("novaseq6000", "NovaSeq6000", "novaseq", (TWO_COLOUR,), REVERSE),
        Instrument("four-colour", None, "(four|4)(colou?r|channel)", (FOUR_COLOUR,), FORWARD),
        Instrument("two-colour", None, "(two|2)(colou?r|channel)", (TWO_COLOUR,), REVERSE),
        Instrument("xleap", None, "xleap", (XLEAP,), REVERSE_SPELLED_FORWARD),
    )
}


def known_instrument(name: str | None) -> Instrument | None:
    """The instrument that a sheet or a user means by 'NovaSeqXSeries' or 'NextSeq 550'."""
    key = re.sub("[^a-z0-9]", "", (name or "")[:100].casefold()).removeprefix("illumina")
    return next((found for found in INSTRUMENTS.values() if re.match(found.spellings, key)), None)


def find_instrument(name: str) -> Instrument:
    if not isinstance(name, str) or (instrument := known_instrument(name)) is None:
        raise InputError(
            f"--instrument {name!r:.40} is unknown; choose from {', '.join(sorted(INSTRUMENTS))}"
        )
    return instrument


def spelling_note(name: str | None, forward_i5: bool) -> str:
    """Tells the user where the sample sheet that was written for this instrument will work."""
    instrument = known_instrument(name)
    if not (instrument and instrument.platform):
        return "spells the i5 forward; for standalone BCL Convert and an older instrument, give --instrument"
    if not instrument.needs_reversed_i5:
        return "spells the i5 forward, as both BCL Convert and BaseSpace take it"
    if forward_i5:
        return "spells the i5 forward, for BaseSpace; standalone BCL Convert needs it reversed"
    return "has the i5's reverse complement, for standalone BCL Convert; for BaseSpace, give --forward-i5"
