"""The errors that foldless raises on purpose. Each message is one line with the place and the cause."""

import re

# A flag, and the number or placeholder after it. Two dashes inside a name, a path or quotes are no flag.
_FLAG = re.compile(r"(?<![^\s(])(--[a-z][a-z0-9-]*|-o)(?![\w/]|\.\w)(?: (-?\d+(?:\.\d+)?|[A-Z]+)\b)?")
_KEYWORDS = {
    "-o": "output",
    "--as": "read_as",
    "--for": "preset",
    "--from": "candidates",
    "--sub": "substitution",
    "--ins": "insertion",
    "--del": "deletion",
}


def _as_keyword(match: re.Match[str]) -> str:
    keyword = _KEYWORDS.get(match[1], match[1][2:].replace("-", "_"))
    return f"`{keyword}={match[2]}`" if match[2] else f"`{keyword}`"


class FoldlessError(Exception):
    """The base of all our errors. By itself: the input was fine, but the job could not be done.

    Args:
        message: Written with the command's flags. The error shows each as its Python keyword.

    Attributes:
        with_flags: The message as the command prints it, before it exits with 1.
    """

    def __init__(self, message: object = "", *details: object) -> None:
        self.with_flags = str(message)
        super().__init__(_FLAG.sub(_as_keyword, self.with_flags), *details)


class InputError(FoldlessError, ValueError):
    """Bad input, an argument of the wrong type, or input past a stated limit. The command exits with 2."""


class ClusterError(FoldlessError):
    """The Dask cluster failed. What was done until then is sound, and a run can resume from it."""
