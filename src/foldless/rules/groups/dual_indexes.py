"""Unique dual indexes: each of the two tells its sample alone, even in a lane of one."""

import numpy as np

from foldless.rules.constraints import USUAL_POOL, Constraints
from foldless.rules.finding import Finding, Offender
from foldless.rules.judging import Judging
from foldless.rules.option import switch
from foldless.rules.rule import GroupRule
from foldless.sequences.samples import I5, index_name
from foldless.wording import counted


class DualIndexes(GroupRule):
    name = "unique-dual"
    wanted = switch("unique_dual", "The distance holds among the i7s, and among the i5s.")

    def constrain(self, constraints: Constraints) -> None:
        constraints.barcodes, constraints.pool = 2, constraints.pool or USUAL_POOL

    def judge(self, judging: Judging) -> Finding:
        library, offenders = judging.library, []
        columns = library.index_columns()
        firsts: dict[tuple[int, int, str], int] = {}
        for row in np.argsort(columns, kind="stable").tolist():
            read, index = columns[row], library.sequences[row]
            if (first := firsts.setdefault((read, judging.groups[row], index), row)) != row:
                offenders.append(Offender(first, f"the same {index_name(read)}", row))
            if index.startswith("GG") or (read == I5 and index.endswith("CC")):
                offenders.append(
                    Offender(row, "can be read as GG at first, which is dark on two-colour instruments")
                )
        summary = f"{counted(len(offenders), 'fault')} in reading an index alone"
        return Finding.of(library, self.name, summary, offenders, judging.listed)
