"""Whether the samples of a sheet will demultiplex. No flag is needed to ask for it."""

import numpy as np

from foldless.rules.collisions import DEFAULT_MISMATCHES, Collision, Lanes, RunVerdict, explained, lane_label
from foldless.rules.dark_cycles import dark_cycles
from foldless.rules.finding import Finding, Offender, Violation
from foldless.rules.i5_faults import i5_faults
from foldless.rules.index_reads import instrument_of, reading_directions
from foldless.rules.judging import Judging
from foldless.rules.rule import GroupRule, unscored
from foldless.rules.settings import Sequencer
from foldless.sequences.arrays import Ints
from foldless.sequences.parts import UNSET
from foldless.wording import counted


class SampleSheet(GroupRule):
    name = "sheet"

    def judge(self, judging: Judging) -> Finding:
        library = judging.library
        if library.samples is None or not (samples := library.sample_table()):
            return Finding(library=library)
        # Where the sheet is silent, a user who names a distance has said how many errors to expect.
        usual = min(DEFAULT_MISMATCHES, ((judging.constraints.apart or 3) - 1) // 2)
        mismatches = np.where(samples.mismatches == UNSET, usual, samples.mismatches)
        instrument = instrument_of(library, Sequencer(self.spec).name)
        lanes = Lanes(samples, mismatches, reading_directions(samples.run, instrument))
        collisions, complete = lanes.collisions()
        mask_errors, mask_warnings = i5_faults(samples, instrument)
        errors = [*samples.run.errors, *mask_errors]
        dark_starts, dark_warnings = dark_cycles(library, instrument, not judging.constraints.even)
        bare = [
            f"{lane_label(samples, row)}{samples.names[row]} has no index" for row in lanes.without_index()
        ]
        faults = {
            "no-index": (f"{counted(len(bare), 'sample')} without an index in a shared lane", bare),
            "dark-start": (f"{counted(len(dark_starts), 'index read')} without signal", dark_starts),
            "sheet": (f"{counted(len(errors), 'fault')} in the sheet itself", errors),
        }
        violations = [self._collision(judging, collisions, complete)] if collisions else []
        for rule, (summary, reasons) in faults.items():
            offenders = [Offender(None, reason) for reason in reasons]
            violations += Finding.of(library, rule, summary, offenders, judging.listed).violations
        return RunVerdict(
            library=library,
            violations=violations,
            warnings=[
                *lanes.near_misses(collisions),
                *lanes.oddities(),
                *dark_warnings,
                *mask_warnings,
                *samples.run.warnings,
            ],
            samples=samples,
            instrument=instrument,
            mismatches=mismatches,
            collisions=collisions[: judging.listed],
        )

    def conflicts(self, judging: Judging) -> Ints:
        if not isinstance(verdict := self.judge(judging), RunVerdict):
            return unscored([])
        rows = verdict.samples.references.max(axis=1)
        return unscored((rows[found.first], rows[found.second]) for found in verdict.collisions)

    def conflict_text(self, excess: int) -> str:
        return "one read could match both samples"

    def _collision(self, judging: Judging, collisions: list[Collision], complete: bool) -> Violation:
        samples = judging.library.sample_table()
        summary = f"{counted(len(collisions), 'pair')} of samples that one read could match"
        rows = samples.references[[row for found in collisions for row in (found.first, found.second)]]
        return Violation(
            "collision",
            summary if complete else f"at least {summary}",
            np.isin(np.arange(len(judging.library)), rows),
            [Offender(None, explained(samples, found)) for found in collisions[: judging.listed]],
            len(collisions) if complete else None,
        )
