"""What the reader chose, stripped or left out, in a few lines however large the file."""

from foldless.wording import clipped, counted, first_of

_MOST_STATEMENTS = 40


def quoted(text: str) -> str:
    return repr(clipped(text, 40))


class Notes:
    def __init__(self) -> None:
        self._statements: dict[str, None] = {}
        self._tallies: dict[tuple[str, str], tuple[int, str]] = {}

    def add(self, statement: str) -> None:
        self._statements[statement] = None

    def tally(self, template: str, noun: str, count: int, first: str) -> None:
        """``template`` has ``{}`` for the count and noun; ``first`` is the place of the first case."""
        total, place = self._tallies.get((template, noun), (0, first))
        self._tallies[template, noun] = total + count, place

    def lines(self) -> tuple[str, ...]:
        statements = list(self._statements)
        if (more := len(statements) - _MOST_STATEMENTS) > 1:
            statements[_MOST_STATEMENTS:] = [f"and {more:,} more notes on sheets and tables"]
        tallies = [
            template.format(counted(count, noun)) + f" ({first_of(count, place)})"
            for (template, noun), (count, place) in self._tallies.items()
        ]
        return (*statements, *tallies)
