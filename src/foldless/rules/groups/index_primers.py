"""Every rule on a strand, for each index inside its whole primer."""

from typing import get_args

import numpy as np

from foldless.errors import InputError
from foldless.rules.constraints import USUAL_POOL, Constraints
from foldless.rules.finding import Finding, Offender
from foldless.rules.index_kit import PRIMERS, Adapters
from foldless.rules.index_reads import with_forward_i5s
from foldless.rules.judging import Judging
from foldless.rules.option import choice
from foldless.rules.rule import GroupRule
from foldless.rules.screen import Screen, in_strand
from foldless.sequences.arrays import Ints
from foldless.sequences.degenerate import expand
from foldless.sequences.parts import Flanks
from foldless.wording import counted

_ROWS_A_TASK = 4096


class IndexPrimers(GroupRule):
    name = "adapters"
    kind = choice("adapters", get_args(Adapters), "Judge each index inside its whole primer.")

    def constrain(self, constraints: Constraints) -> None:
        constraints.primers, constraints.primer_name = PRIMERS[self.kind], self.kind
        constraints.pool = constraints.pool or USUAL_POOL

    def require_designable(self, length: int, count: int | None) -> None:
        if self.spec.constraints.left or self.spec.constraints.right:
            raise InputError("an index kit takes --adapters, or --left and --right, but not both")

    def judge(self, judging: Judging) -> Finding:
        columns, offenders = judging.library.index_columns(), []
        for read, primer in enumerate(PRIMERS[self.kind]):
            reasons = self._reasons(judging, np.flatnonzero((columns == read) & judging.active), primer)
            offenders += [
                Offender(row, f"in its primer: {reason}") for row, reason in sorted(reasons.items())
            ]
        summary = f"{counted(len(offenders), f'{self.kind} primer')} in which the index breaks a rule"
        return Finding.of(judging.library, self.name, summary, offenders, judging.listed)

    def _reasons(self, judging: Judging, rows: Ints, primer: Flanks) -> dict[int, str]:
        """For each of these indexes that fails, the last rule that it breaks."""
        expansion, reasons = expand(with_forward_i5s(judging.library).sequences.take(rows)), dict[int, str]()
        for places, indexes in expansion.words.by_length():
            inside, owners = primer.inside(indexes), rows[expansion.owners[places]].tolist()
            for rule in Screen(in_strand(self.spec, primer)).rules:
                parts = np.array_split(inside, 1 + len(inside) // _ROWS_A_TASK)
                for at in np.flatnonzero(~np.concatenate(list(judging.executor.map(rule.passes, parts)))):
                    is_listed = len(reasons) < judging.listed
                    reasons[owners[at]] = rule.explain(inside[at : at + 1]) if is_listed else rule.name
        return reasons
