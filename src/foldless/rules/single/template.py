"""What the rules share that judge a sequence between its flanks as a template of PCR."""

from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from foldless.rules.finding import Finding, sequence_label
from foldless.rules.judging import Judging
from foldless.rules.measured import Measured
from foldless.rules.option import Option
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.sequences.words import Words
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import Duplex
from foldless.thermo.energies import measure_words

_MOST_DRAWN = 6


class TemplateRule(SequenceRule):
    """A lower limit on an energy, in kcal/mol. Its finding names and draws the worst sequences first."""

    section = "Amplification"
    on_strand = True
    takes_n = True
    lowest: ClassVar[Option[float]]
    kernel: ClassVar[Callable[[Matrix, Conditions, str, str], Floats]]
    heading: ClassVar[str]
    """Of its line in the summary."""
    drawing_heading: ClassVar[str]

    @abstractmethod
    def cause(self, sequence: str) -> tuple[str, Duplex | None]:
        """Which bases pair, in words and as a drawing."""

    @abstractmethod
    def of_flanks(self, length: int) -> tuple[str, list[str]]:
        """What the flanks do by themselves: a remark for the summary, and any warnings."""

    @property
    def setting(self) -> tuple[Conditions, str, str]:
        given = self.spec.constraints
        return given.conditions, given.left, given.right

    def energies(self, matrix: Matrix) -> Floats:
        return type(self).kernel(matrix, *self.setting)

    def passes(self, matrix: Matrix) -> Flags:
        return self.energies(matrix) >= self.lowest

    def faults(self, matrix: Matrix) -> Ints:
        return np.asarray(np.ceil(100 * (self.lowest - self.energies(matrix)).clip(0)), np.int64)

    def explain(self, row: Matrix) -> str:
        return self._reason(self.energies(row)[0], Words.from_matrix(row)[0])

    def _reason(self, energy: float, sequence: str) -> str:
        return f"{energy:.2f} kcal/mol; {self.cause(sequence)[0]}"

    def judge(self, judging: Judging) -> Finding:
        expansion, library = judging.expansion, judging.library
        energies = measure_words(type(self).kernel, *judging.strands)
        worst = expansion.lowest(energies)
        worst = worst[np.argsort(energies[worst], kind="stable")]
        failing = worst[energies[worst] < self.lowest]

        def explain(row: int) -> str:
            return self._reason(energies[row], expansion.words[row])

        shown = (failing if len(failing) else worst)[:_MOST_DRAWN]
        drawn = [
            (f"{sequence_label(library, owner)}: {explain(row)}", drawing)
            for row, owner in zip(shown, expansion.owners[shown].tolist(), strict=True)
            if (drawing := self.cause(expansion.words[row])[1])
        ]
        remark, warnings = self.of_flanks(int(library.sequences.lengths.max()))
        return Measured(
            library=library,
            violations=self._finding(
                judging, failing, explain, f" below {self.lowest:g} kcal/mol"
            ).violations,
            warnings=warnings,
            key=self.options()[0].field.removeprefix("min_"),
            heading=self.heading,
            sentence="{median:.2f} kcal/mol for the median sequence, and {lowest:.2f} for the lowest"
            + remark,
            values=expansion.lowest_values(energies).round(3),
            drawn={self.drawing_heading: drawn},
        )

    def promise(self, count: int) -> dict[str, str]:
        return {"PCR": f"{self.heading.lower()} at least {self.lowest:g} kcal/mol"}
