"""What choosing and splitting return."""

from dataclasses import dataclass

from foldless.rules.finding import Violation
from foldless.rules.spec import Spec
from foldless.sequences.library import Library, LibraryResult
from foldless.wording import html_table


@dataclass(frozen=True, repr=False, eq=False)
class Panel(LibraryResult):
    """The rows that ``design`` chose, or that ``split`` put in pools. It prints as its summary.

    Attributes:
        library: The user's own rows, which ``write`` saves with all their columns.
        names, sequences, groups: Those of ``library``. The groups are the pools.
        spec: The rules in force.
        ok, violations: Whether no rule is broken and no amplicons overlap in a pool; the broken rules.
        incurable: The conflicts that break a rule whatever is chosen, in words.
    """

    library: Library
    spec: Spec
    ok: bool
    violations: list[Violation]
    incurable: list[str]
    _summary: str

    def table(self) -> dict[str, list[str]]:
        """The rows with all their columns, for ``pandas.DataFrame``."""
        source = self.library.rows()
        headings = source.usual_headings() | dict(source.headings)
        return {headings[n]: list(cells) for n, cells in source.table(self.library.as_written).items()}

    def __len__(self) -> int:
        """The number of rows."""
        return len(set(self.library.rows().lines.tolist()))

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        return html_table(self._summary, self.table(), len(self))
