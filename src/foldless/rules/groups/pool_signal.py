"""Signal in every cycle for each few samples in a row, so that they can be run alone."""

from collections.abc import Iterator

import numpy as np

from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, Offender
from foldless.rules.groups.signal import SignalRule
from foldless.rules.index_reads import base_counts, has_signal, i5_directions, index_reads, instrument_of
from foldless.rules.instruments import CHEMISTRIES, known_instrument
from foldless.rules.judging import Judging
from foldless.rules.option import whole_number
from foldless.sequences.arrays import Matrix
from foldless.sequences.samples import index_name
from foldless.wording import counted


class PoolSignal(SignalRule):
    name = "pool-size"
    size = whole_number(
        "pool_size", "N", "Each N samples in a row give signal on every Illumina chemistry.", 2
    )

    def constrain(self, constraints: Constraints) -> None:
        constraints.pool, constraints.all_chemistries = self.size, True

    def judge(self, judging: Judging) -> Finding:
        offenders = [Offender(None, reason) for reason in self._dark_cycles(judging)]
        summary = f"{counted(len(offenders), 'cycle')} with a dark channel"
        return Finding.of(judging.library, self.name, summary, offenders, judging.listed)

    def _dark_cycles(self, judging: Judging) -> Iterator[str]:
        """Samples that are left over at the end join the pool before them."""
        instrument = instrument_of(judging.library, self.instrument)
        for index in index_reads(judging.library, instrument):
            for start in range(0, max(1, len(index.rows) - self.size + 1), self.size):
                pool, new = (
                    index.sequences[start : start + self.size],
                    judging.active[index.rows[start : start + self.size]],
                )
                # Old samples are not the search's doing, and too few new ones cannot light their pool.
                if not new.all() and not (new.any() and len(pool) == self.size):
                    continue
                if index.condition and index.reverse not in i5_directions(len(pool), instrument):
                    continue
                place, counts = f"{index.place}samples {start + 1}-{start + len(pool)}", base_counts(pool)
                name = "reversed i5" if index.condition and index.reverse else index_name(index.read)
                judged = counts.sum(axis=1).round() > 1
                for chemistry in instrument.chemistries if instrument else CHEMISTRIES:
                    dark = judged & ~chemistry.has_signal(counts)
                    judged &= ~dark
                    for cycle in np.flatnonzero(dark) + 1:
                        yield f"{place}: {name} cycle {cycle}, on {chemistry.name} instruments"

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        for supply, place, cause in self.supplies(length, wanted + len(kept), kept):
            if not (
                has_signal(supply, self.instrument) and all(each.has_signal(supply) for each in CHEMISTRIES)
            ):
                return self.darkness(supply, place, cause)
        return None

    def promise(self, count: int) -> dict[str, str]:
        size = min(self.size, count)
        pools = f"1-{size} and so on" if size < count else f"1-{size}"
        text = f"{pools} give signal in every cycle of every Illumina chemistry"
        directions = i5_directions(size, known_instrument(self.instrument))
        if self.spec.constraints.barcodes > 1 and len(directions) < 2:
            text += f", if the i5 is read {'in reverse' if directions[0] else 'forward'}"
        return {"pools": text} if count > 1 else {}
