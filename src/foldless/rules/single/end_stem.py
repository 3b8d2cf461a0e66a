"""Sequences whose two ends lengthen the stem that their flanks form with each other."""

from typing import Any

from foldless.rules.option import energy
from foldless.rules.single.template import TemplateRule
from foldless.sequences.words import to_codes
from foldless.thermo.duplex import Duplex
from foldless.thermo.end_stem import end_stem, end_stem_energies, flank_stem
from foldless.wording import counted


class EndStem(TemplateRule):
    name = "min-end-stem-energy"
    heading = "End stem"
    drawing_heading = "Worst end stems"
    kernel = end_stem_energies
    lowest = energy("min_end_stem_energy", "Lowest energy that it may add to a stem between the two flanks.")

    @property
    def needs_flanks(self) -> bool:
        return True

    @property
    def _flank_pairs(self) -> int:
        return flank_stem(self.spec.constraints.left, self.spec.constraints.right)[2]

    def milder(self) -> list[dict[str, Any]]:
        return [{"min_end_stem_energy": limit} for limit in (-1, -2, -4) if limit < self.lowest]

    def of_flanks(self, length: int) -> tuple[str, list[str]]:
        stem = f"a stem of {self._flank_pairs} pairs" if self._flank_pairs else "no stem"
        return f"; the flanks form {stem}", []

    def cause(self, sequence: str) -> tuple[str, Duplex | None]:
        if self.energies(to_codes(sequence)[None])[0] == 0:
            return "its ends add nothing", None
        drawing = end_stem(sequence, *self.setting)
        added = len(drawing.pairs) - self._flank_pairs
        return f"its ends add {counted(added, 'pair')} to the flanks' stem", drawing
