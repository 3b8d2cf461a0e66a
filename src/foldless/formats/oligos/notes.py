"""What the reader chose, stripped or left out, in a few lines however large the file."""

from foldless.wording import clipped, counted, first_of

_MOST_STATEMENTS = 40


def quoted(text: str) -> str:
    return repr(clipped(text, 40))


class Notes:
    """A note ``omits`` if it tells of something that may be a sequence, and was not read."""

    def __init__(self) -> None:
        self._statements: dict[str, bool] = {}
        self._tallies: dict[tuple[str, str, bool], tuple[int, str]] = {}

    def add(self, statement: str, omits: bool = False) -> None:
        self._statements[statement] = omits

    def tally(self, template: str, noun: str, count: int, first: str, omits: bool = False) -> None:
        """``template`` has ``{}`` for the count and noun; ``first`` is the place of the first case."""
        total, place = self._tallies.get((template, noun, omits), (0, first))
        self._tallies[template, noun, omits] = total + count, place

    def lines(self, only_omissions: bool = False) -> tuple[str, ...]:
        statements = [text for text, omits in self._statements.items() if omits or not only_omissions]
        if (more := len(statements) - _MOST_STATEMENTS) > 1:
            statements[_MOST_STATEMENTS:] = [f"and {more:,} more notes on sheets and tables"]
        tallies = [
            template.format(counted(count, noun)) + f" ({first_of(count, place)})"
            for (template, noun, omits), (count, place) in self._tallies.items()
            if omits or not only_omissions
        ]
        return (*statements, *tallies)
