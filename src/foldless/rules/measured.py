"""A finding that also gives one figure for each sequence."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from foldless.rules.finding import Finding
from foldless.sequences.arrays import Floats
from foldless.thermo.duplex import Duplex


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Measured(Finding):
    key: str
    """Of its column and in the JSON."""
    heading: str
    sentence: str
    """For the summary, with ``{median}`` and ``{lowest}`` to fill in."""
    values: Floats
    """Lower is worse; NaN where a sequence was not judged."""
    drawn: dict[str, list[tuple[str, Duplex]]] = field(default_factory=dict)

    def _figures(self) -> dict[str, float]:
        known = self.values[~np.isnan(self.values)]
        return {"lowest": float(known.min()), "median": float(np.median(known))} if len(known) else {}

    def facts(self) -> dict[str, str]:
        return {self.heading: self.sentence.format(**figures)} if (figures := self._figures()) else {}

    def record(self) -> dict[str, Any]:
        return {self.key: {name: float(f"{value:.6g}") for name, value in self._figures().items()} or None}

    def columns(self) -> dict[str, Floats]:
        return {self.key: self.values}

    def drawings(self) -> dict[str, list[tuple[str, Duplex]]]:
        return self.drawn
