"""Which rules hold on the strands of a system, which on its domains, and which between strands."""

from typing import NamedTuple

import numpy as np

from foldless.errors import InputError
from foldless.rules.pairs.cross_hybridisation import CrossHybridisation
from foldless.rules.rule import Rule, SequenceRule
from foldless.rules.single.off_target import OffTarget
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Bytes, Flags
from foldless.sequences.words import NOT_A_BASE
from foldless.thermo.energies import holding


class Roles(NamedTuple):
    strands: list[SequenceRule]
    domains: list[SequenceRule]
    lowest_duplex: float | None

    @classmethod
    def of(cls, spec: Spec, preset: str | None) -> "Roles":
        """Refuses the rules that mean nothing for a system."""
        foreign = [
            rule.label for rule in spec.rules if not isinstance(rule, SequenceRule | CrossHybridisation)
        ]
        foreign += [flag for flag, given in (("--left", spec.left), ("--right", spec.right)) if given]
        if preset or foreign:
            raise InputError(f"{'--for' if preset else foreign[0]} does not apply to a system of strands")
        rules = [rule for rule in spec.rules if isinstance(rule, SequenceRule)]
        strands = [rule for rule in rules if rule.on_strand or isinstance(rule, OffTarget)]
        return cls(strands, [rule for rule in rules if rule not in strands], CrossHybridisation(spec).lowest)


def as_seen(rule: Rule, codes: Bytes, meant: Flags) -> Bytes:
    """A strand for one rule. The bases that are meant to pair in it take no part in a rule on folding."""
    if rule.measure in ("energy", "unfolded"):
        return holding(codes, meant)
    return np.where(meant, np.uint8(NOT_A_BASE), codes) if rule.section == "Folding" else codes
