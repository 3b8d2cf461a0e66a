"""Even use of the bases at each position, and signal in every cycle of an index read."""

import math
from collections.abc import Iterator
from fractions import Fraction

from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, Offender
from foldless.rules.groups.signal import SignalRule
from foldless.rules.index_reads import base_counts, chemistries_of, has_signal, index_reads, instrument_of
from foldless.rules.instruments import Instrument
from foldless.rules.judging import Judging
from foldless.rules.measures import gc_counts
from foldless.rules.option import switch
from foldless.sequences.arrays import Matrix
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES, to_codes
from foldless.wording import counted


class EvenBases(SignalRule):
    name = "balance"
    needs_whole_set = True
    wanted = switch("balance", "Even base use at each position; signal in every two-colour cycle.")

    def constrain(self, constraints: Constraints) -> None:
        constraints.even = True

    def judge(self, judging: Judging) -> Finding:
        instrument = instrument_of(judging.library, self.instrument)
        offenders, reasons = [], list[str]()
        for index in index_reads(judging.library, instrument):
            place = index.place + (f"index {index.read + 1}, " if judging.library.has_dual_indexes else "")
            # Two i5s serve one direction only. One that fails forward is not judged again in reverse.
            if len(index.rows) < 2 or (
                index.condition and index.reverse and (reasons or len(index.rows) == 2)
            ):
                continue
            reasons = list(imbalances(index.sequences, self.spec.constraints.bases, instrument))
            condition = index.condition if index.reverse else ""
            offenders += [Offender(None, place + reason + condition) for reason in reasons]
        summary = f"{counted(len(offenders), 'position')} out of balance"
        return Finding.of(judging.library, self.name, summary, offenders, judging.listed)

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        given, total = self.spec.constraints, wanted + len(kept)
        letters, fewest = to_codes(given.bases), balance_bounds(total, given.bases)[0]
        if given.pool and 2 in (total, given.pool) and given.all_chemistries and len(letters) == 4:
            return "--balance needs every base, but two indexes that light every channel lack one: pool more"
        for supply, place, cause in self.supplies(length, total, kept):
            if short := [BASES[base] for base in letters if supply[base] < fewest]:
                needed = f"{counted(fewest, 'sequence')} with {short[0]} {place}"
                return f"--balance needs {needed}, but {cause} one there"
            if not has_signal(supply, self.instrument):
                return self.darkness(supply, place, cause)
        strong, all_bases = int((letters >> 1).sum()), total * length
        least_gc, most_gc = fewest * length * strong, all_bases - fewest * length * (len(letters) - strong)
        low, high = (int(gc_counts(kept).sum()) + count * wanted for count in given.gc_range(length))
        if least_gc > high or most_gc < low:
            percents = f"{100 * least_gc / all_bases:.0f} to {100 * most_gc / all_bases:.0f} %"
            return f"--balance needs {percents} GC in the set, which the GC rule excludes"
        return None


def balance_bounds(count: int, alphabet: str) -> tuple[int, int]:
    """The fewest and most times that each letter may stand at one position of ``count`` words."""
    even, slack = Fraction(count, len(alphabet)), Fraction(max(20, count), 20)
    return max(0, math.floor(even - slack)), math.ceil(even + slack)


def imbalances(sequences: Texts, alphabet: str, instrument: Instrument | None = None) -> Iterator[str]:
    """One reason for each position that is out of balance, among the words that reach it."""
    for position, counts in enumerate(base_counts(sequences).round(6), 1):
        total = round(counts.sum())
        low, high = balance_bounds(total, alphabet)
        used = {base: counts[BASES.index(base)] for base in alphabet}
        if uneven := [f"{count:,.10g} {base}" for base, count in used.items() if not low <= count <= high]:
            yield f"position {position} has {', '.join(uneven)}; {low:,} to {high:,} of each are allowed"
        elif total > 1 and (dark := [c for c in chemistries_of(instrument) if not c.has_signal(counts)]):
            kind = dark[0].name if instrument else "two-colour"
            yield f"position {position} leaves a channel of {kind} instruments dark"
