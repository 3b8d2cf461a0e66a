"""What a check finds between the strands of a system, in words that name their domains."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from foldless.errors import FoldlessError
from foldless.execution import Executor, Progress
from foldless.rules.dimers import DRAWN, CrossHybrid, Margin, energy_limit
from foldless.rules.finding import Offender, Violation, pair_label, sequence_record
from foldless.rules.single.binding_window import binding_energies
from foldless.sequences.arrays import Floats
from foldless.sequences.library import Library
from foldless.sequences.system import System
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import best_duplex
from foldless.thermo.unmeant import Energies, all_duplexes
from foldless.wording import counted


def paired_domains(first: list[str], second: list[str], pairs: Iterable[tuple[int, int]]) -> str:
    """Names the domains that most of these pairs lie between. The lists give the domain of each base."""
    counts = Counter(f"{first[i]:.32} with {second[j]:.32}" for i, j in pairs)
    return ", ".join(names for names, _ in counts.most_common(2))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SystemMargin(Margin):
    """Its ``intended`` duplexes are those of the ``domains``, and its ``wrong`` ones those of the strands."""

    system: System
    domains: Library
    energies: Floats
    """Of each strand with each. Of two strands, the earlier is taken as the first."""

    @classmethod
    def measured(
        cls, system: System, domains: Library, conditions: Conditions, executor: Executor, progress: Progress
    ) -> "SystemMargin":
        library, strands, bases = system.library, system.layout.strands, system.layout.first_choice
        upper = np.triu(all_duplexes(strands, strands, bases, conditions, executor, False, progress))
        worst = []
        for row, other in _strongest(upper, 0)[:DRAWN].tolist():
            labels = strands[row], strands[other]
            duplex = best_duplex(library.sequences[row], library.sequences[other], conditions, labels)
            if duplex.energy != upper[row, other] / 100:
                raise FoldlessError("two methods disagree on the energy of a duplex; please report this")
            worst.append(CrossHybrid(row, other, False, duplex))
        energies, intended = np.minimum(upper, upper.T) / 100, binding_energies(domains.words(), conditions)
        return cls(
            library=library,
            intended=intended / 100,
            wrong=energies.min(axis=1),
            worst=worst,
            system=system,
            domains=domains,
            energies=energies,
        )

    def below(self, lowest: float) -> list[Violation]:
        pairs = _strongest(np.triu(np.rint(100 * self.energies)), energy_limit(lowest))
        offenders = [
            Offender(one.row, f"duplex of {one.duplex.energy:.2f} kcal/mol, {self._where(one)}", one.other)
            for one in self.worst[: len(pairs)]
        ]
        summary = f"{counted(len(pairs), 'pair')} with an unmeant duplex below {lowest:g} kcal/mol"
        flags = np.isin(np.arange(len(self.library)), pairs)
        return [Violation("min-dimer-energy", summary, flags, offenders, len(pairs))] if offenders else []

    def _where(self, one: CrossHybrid) -> str:
        along = self.system.domains_along
        return paired_domains(along(one.row), along(one.other), one.duplex.pairs)

    def _label(self, one: CrossHybrid) -> str:
        return f"{pair_label(self.library, one.row, one.other)} ({self._where(one)})"

    def facts(self) -> dict[str, str]:
        worst = (
            f"down to {self.strongest_wrong:.2f} kcal/mol, in {self._label(self.worst[0])}"
            if self.worst
            else ""
        )
        return {
            "Domains": f"{len(self.domains):,}, which bind their complements at {self.intended.min():.2f} to "
            f"{self.intended.max():.2f} kcal/mol",
            "Unmeant": f"duplexes {worst}" if worst else "no two strands bind but as they are meant to",
        }

    def weakest_record(self) -> dict[str, Any]:
        return sequence_record(self.domains, self.weakest_row)

    def record(self) -> dict[str, Any]:
        record = super().record()
        for pair, one in zip(record["margin"]["worst_pairs"], self.worst, strict=True):
            pair["domains"] = self._where(one)
        domains = [
            {**sequence_record(self.domains, row), "binding_energy": energy}
            for row, energy in enumerate(self.intended.tolist())
        ]
        return record | {"domains": domains}


def _strongest(energies: Energies, below: int) -> NDArray[np.intp]:
    """The row and column of each entry below a limit, lowest first."""
    return np.argwhere(energies < below)[np.argsort(energies[energies < below], kind="stable")]
