"""Any sequence may follow any other, so the rules on strands hold for every ordered pair."""

from dataclasses import replace
from functools import partial

from foldless.errors import InputError
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.junctions import Junctions, require_joinable
from foldless.rules.option import Option, bases, switch
from foldless.rules.pairs.cross_hybridisation import CrossHybridisation
from foldless.rules.rule import Rule, SequenceRule
from foldless.rules.settings import MAX_FLANK


class Joined(Rule):
    name = "joined"
    section = "Between sequences"
    wanted = switch("joined", "Any sequence may follow any other; judge every ordered pair.")
    linker = Option(
        "linker",
        "SEQ",
        "What stands between joined sequences.",
        partial(bases, shortest=0, longest=MAX_FLANK),
        off="",
    )

    def validate(self) -> None:
        if self.linker and not self.wanted:
            raise InputError("--linker stands between sequences that are joined; add --joined")

    @property
    def pair_rules(self) -> list[SequenceRule]:
        """Those that hold on each joined pair."""
        return [rule for rule in self.spec.rules if isinstance(rule, SequenceRule) and rule.on_strand]

    @property
    def lowest_duplex(self) -> float | None:
        return CrossHybridisation(self.spec).lowest

    def require_designable(self, length: int, count: int | None) -> None:
        if count is None or self.spec.constraints.pool:
            raise InputError("--joined takes a --count that is a number, and no index kit")
        require_joinable(count, length, self.linker)

    def junctions(self, judging: Judging) -> Junctions:
        return Junctions(judging, self.linker, self.pair_rules, self.lowest_duplex)

    def judge(self, judging: Judging) -> Finding:
        junctions = self.junctions(judging)
        finding = junctions.measures() if judging.for_report else Finding(library=judging.library)
        return replace(finding, violations=junctions.violations())

    def promise(self, count: int) -> dict[str, str]:
        around = f" around {self.linker}" if self.linker else ""
        return {"joined": f"the rules hold for all {count**2:,} ordered pairs{around}"}
