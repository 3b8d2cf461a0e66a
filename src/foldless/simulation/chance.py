"""Seeded draws. Each depends on the seed, its purpose and its read's number, and not on the batch."""

from dataclasses import dataclass
from enum import IntEnum

from foldless import _core
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words

_SCALE = 1 << 53


class Stream(IntEnum):
    """What numbers are drawn for. The random bases of foreign reads take the streams from 3 up,
    and the rounds of a split-pool run those from ROUND up."""

    LOSS, WORD, FOREIGN, FOREIGN_BASES = range(4)
    MOLECULE, SYNTHESIS, BREAK, MATE, HOP, HOP_SAMPLE, I7, I5, STRUCTURE = range(1 << 60, (1 << 60) + 9)
    ROUND = 1 << 61


@dataclass(frozen=True)
class Chance:
    seed: int
    first: int = 0
    """The number of the first read that is drawn for."""

    def below(self, bound: int, count: int, stream: int) -> Ints:
        return _core.simulation.draw(count, bound, self.seed, stream, self.first)

    def luck(self, count: int, stream: int) -> Ints:
        return self.below(_SCALE, count, stream)

    def happens(self, share: float, count: int, stream: int) -> Flags:
        return self.luck(count, stream) < share * _SCALE

    def fork(self, stream: int) -> "Chance":
        """An unrelated seed for the same reads."""
        return Chance(int(Chance(self.seed).luck(1, stream)[0]), self.first)

    def copied(
        self,
        strands: Words,
        error_rates: tuple[float, float, float],
        lead: tuple[int, int] = (0, 0),
        length: tuple[int, int] = (0, 0),
        both_orientations: bool = False,
    ) -> tuple[Texts, Flags]:
        """Each strand among random bases and with errors, and whether it was reverse-complemented."""
        letters, offsets, reverse = _core.simulation.sequence(
            strands.data, strands.offsets, error_rates, lead, length, both_orientations, self.seed, self.first
        )
        return Texts(letters, offsets), reverse.astype(bool)
