"""What ``check`` returns."""

import os
from pathlib import Path
from typing import Any

from foldless.arguments import checked
from foldless.audit.findings import Findings
from foldless.audit.record import record
from foldless.audit.summary import summary
from foldless.sequences.arrays import Flags
from foldless.wording import html_table


class Audit(Findings):
    """The verdict on a set. It prints as the summary of ``foldless check``.

    Attributes:
        ok: Whether no rule is broken and every sequence could be judged.
        violations: The broken rules, each with its ``rule``, ``summary`` and ``offenders``.
        count, fold_free: The number of sequences, and of those whose fold energy is 0.
        min_distance: In the rules' metric; ``None`` if there is no pair, or too many to measure.
        names, sequences, energies: One entry a sequence, in the order given. ``table()`` has more.
        margin, primer_dimers, run: The duplex margin, the worst primer dimers and the verdict on a sample
            sheet; each is ``None`` where it does not apply.
        warnings: What no rule forbids but may spoil an experiment.
        spec: The rules in force.
    """

    @property
    def held(self) -> Flags:
        """The sequences whose Ns were left unpaired instead of being expanded."""
        return self.kept_ns

    def to_dict(self) -> dict[str, Any]:
        """What ``foldless check --json`` prints."""
        return record(self)

    @checked
    def report(self, path: str | os.PathLike[str], title: str = "") -> None:
        """Write one self-contained HTML page to ``path``, headed by ``title``."""
        self._write_report(Path(path), title)

    def _write_report(self, path: Path, title: str) -> None:
        from foldless.audit.report.page import write_report

        write_report(path, self, title)

    def __repr__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        columns = {"name": self.names, "sequence": self.sequences, "energy": self.energies}
        return html_table(summary(self), columns | {"rules_broken": self.rules_broken}, self.count)
