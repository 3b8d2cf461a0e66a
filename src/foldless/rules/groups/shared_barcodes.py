"""Samples with the very same barcodes, in a table whose barcodes are judged as oligos."""

from foldless.rules.finding import Finding, Offender
from foldless.rules.judging import Judging
from foldless.rules.rule import GroupRule
from foldless.wording import counted


class SharedBarcodes(GroupRule):
    name = "collision"

    def judge(self, judging: Judging) -> Finding:
        library = judging.library
        if library.sheet is None or library.samples is not None:
            return Finding(library=library)
        samples, offenders = library.sample_table(), []
        rows = samples.references.max(axis=1).tolist()
        firsts: dict[tuple[object, ...], tuple[str, int]] = {}
        for name, row, *barcodes in zip(samples.names, rows, *samples.barcodes, strict=True):
            other, first = firsts.setdefault((judging.groups[row], *barcodes), (name, row))
            if other != name:
                offenders.append(Offender(first, f"{other} and {name} cannot be told apart", row))
        summary = f"{counted(len(offenders), 'sample')} with the barcodes of another"
        return Finding.of(library, self.name, summary, offenders, judging.listed)
