"""Hairpins from which a polymerase can extend the strand's own 3' end."""

import math
from numbers import Real
from typing import Any

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.execution import Progress
from foldless.rules.option import Option
from foldless.rules.single.template import TemplateRule
from foldless.sequences.words import NOT_A_BASE
from foldless.thermo.duplex import Duplex
from foldless.thermo.priming_hairpin import priming_hairpin
from foldless.thermo.self_priming import HIGHEST, self_priming_energies
from foldless.thermo.tables import thermal_energy

_AUTO = "auto"
# Under "auto", a sequence may add to its flanks what one hairpin of this energy would.
_ADDED_IN_CHECK, _ADDED_IN_DESIGN = 2.93, 3.3
# Flanks that are far apart prime less. Their limit would then fail the short sequences of a mixed set.
_LONGEST_FOR_AUTO = 108
_HARMFUL = 1.5


def _limit(flag: str, value: Any) -> Any:
    if isinstance(value, Real) and -1e6 < float(value) <= HIGHEST:
        return float(value)
    if isinstance(value, str) and value == _AUTO:
        return value
    raise InputError(f"{flag} is an energy of at most {HIGHEST:g} kcal/mol, or {_AUTO}, not {shown(value)}")


def _parsed(text: str) -> float | str:
    return text if text == _AUTO else float(text)


class SelfPriming(TemplateRule):
    name = "min-self-priming-energy"
    heading = "Priming"
    drawing_heading = "Worst self-priming"
    kernel = self_priming_energies
    lowest = Option("min_self_priming_energy", "E|auto", "Lowest energy of 3' hairpins.", _limit, _parsed)

    @property
    def needs_flanks(self) -> bool:
        return isinstance(self.lowest, str)  # "auto", until it is settled

    def cost(self, length: float) -> float:
        return 15 * self.spec.constraints.strand_length(length)

    def _flanks_alone(self, length: int) -> float:
        """No sequence between these flanks has a higher energy."""
        return float(self.energies(np.full((1, length), NOT_A_BASE, np.uint8))[0])

    def settle(self, length: int, progress: Progress, designing: bool) -> tuple[dict[str, Any], list[str]]:
        if not self.needs_flanks:
            return {}, []
        thermal = thermal_energy(self.spec.constraints.conditions)
        alone = self._flanks_alone(min(length, _LONGEST_FOR_AUTO))
        energies = (alone, _ADDED_IN_DESIGN if designing else _ADDED_IN_CHECK)
        together = -thermal * math.log(sum(math.exp(-energy / thermal) for energy in energies))
        limit = math.floor(100 * together) / 100
        return {"min_self_priming_energy": limit}, [f"for these flanks, {self.label} is {limit:g}"]

    def milder(self) -> list[dict[str, Any]]:
        return [{"min_self_priming_energy": limit} for limit in (2.5, 2, 1.5, 1, 0) if limit < self.lowest]

    def of_flanks(self, length: int) -> tuple[str, list[str]]:
        if (energy := self._flanks_alone(length)) == HIGHEST:
            return "", []
        warning = f"the flanks alone prime at {energy:.2f} kcal/mol, which may slow every strand"
        return f"; {energy:.2f} for the flanks alone", [warning] if energy < _HARMFUL else []

    def cause(self, sequence: str) -> tuple[str, Duplex | None]:
        if not (hairpin := priming_hairpin(sequence, *self.setting)):
            return "the flanks prime by themselves", None
        first, last = max(hairpin.site.start + 1, 1), min(hairpin.site.stop, len(sequence))
        site = f"bases {first}-{last}" if first < last else f"base {first}" if first == last else "a flank"
        end = "the 3' end of the complement" if hairpin.reverse else "the 3' end"
        added = ", with Taq's added A" if hairpin.added_a else ""
        return f"{end} folds back onto {site}{added}", hairpin.drawing
