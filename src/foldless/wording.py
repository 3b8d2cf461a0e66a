"""Wording that the messages and results share."""

from collections.abc import Mapping
from html import escape
from typing import Any

NOTEBOOK_ROWS = 10


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_of(count: int, example: str) -> str:
    """The example to name beside a count of cases."""
    return f"first: {example}" if count > 1 else example


def clipped(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def html_table(caption: str, columns: Mapping[str, Any], total: int) -> str:
    """A result as a notebook shows it: its summary, and the first rows of its ``total``."""
    rows = [columns, *zip(*(column[:NOTEBOOK_ROWS] for column in columns.values()), strict=True)]
    cells = (
        "".join(f"<{kind}>{escape(str(cell))}</{kind}>" for cell in row)
        for kind, row in zip(["th", *["td"] * NOTEBOOK_ROWS], rows, strict=False)
    )
    more = f"<p>The first {NOTEBOOK_ROWS} of {total:,} rows.</p>" if total > NOTEBOOK_ROWS else ""
    return f"<pre>{escape(caption)}</pre><table><tr>{'</tr><tr>'.join(cells)}</tr></table>{more}"
