"""The table of words. Its columns are embedded compressed, and ``table.js`` shows one page of them."""

import base64
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from foldless.audit.findings import Findings
from foldless.graphics.markup import tag
from foldless.sequences.arrays import Floats, Ints
from foldless.sequences.texts import Texts

MAX_ROWS = 1_000_000
MAX_LETTERS = 64_000_000
"""In the names and sequences of the rows."""
_MISSING = np.iinfo(np.int32).max


@dataclass(frozen=True)
class _Column:
    heading: str
    values: Texts | Floats | Ints
    style: str = "number"
    decimals: int = 0

    def header(self) -> Element:
        button = tag("button", self.heading, type="button")
        return tag("th", button, scope="col", class_=self.style, data_decimals=self.decimals)

    def payload(self) -> Element:
        """Numbers are scaled integers. Text is the length of each cell, and then all the cells."""
        if isinstance(self.values, Texts):
            raw = _byte_planes(self.values.lengths) + self.values.data.tobytes()
        else:
            raw = _byte_planes(np.nan_to_num(np.round(self.values * 10**self.decimals), nan=_MISSING))
        packed = base64.b64encode(zlib.compress(raw, level=4)).decode()
        return tag("script", packed, type="application/octet-stream")


def _byte_planes(values: NDArray[Any]) -> bytes:
    """All the lowest bytes of 32-bit integers, then the next, and so on: like bytes compress better."""
    return values.astype("<i4").view(np.uint8).reshape(-1, 4).T.tobytes()


def word_table(audit: Findings) -> Element:
    rows = _listed_rows(audit)
    columns = list(_columns(audit, rows))
    shortened = (
        f"The table holds {len(rows):,} of the {audit.count:,} sequences, chosen from those that break a "
        "rule first. The verdict and the plots cover them all, and so does foldless check --table."
    )
    return tag(
        "section",
        tag("h2", "Sequences"),
        tag("p", shortened, class_="remark") if len(rows) < audit.count else None,
        _controls(audit),
        tag(
            "div",
            tag("table", tag("thead", tag("tr", (c.header() for c in columns))), tag("tbody")),
            class_="wide",
        ),
        tag("noscript", "The table needs JavaScript."),
        (column.payload() for column in columns),
        id="words",
        data_rows=len(rows),
        aria_busy="true",
    )


def _listed_rows(audit: Findings) -> Ints:
    rows = np.argsort(audit.rules_broken.lengths == 0, kind="stable")[:MAX_ROWS]
    letters = (audit.names.lengths[rows] + audit.sequences.lengths[rows]).cumsum()
    return np.sort(rows[letters <= MAX_LETTERS])


def _columns(audit: Findings, rows: Ints) -> Iterator[_Column]:
    yield _Column("#", rows + 1)
    yield _Column("Name", audit.names.take(rows), "text")
    if audit.library.groups is not None:
        yield _Column("Group", audit.library.groups.take(rows), "text")
    yield _Column("Sequence", audit.sequences.take(rows), "sequence")
    if audit.count and np.ptp(audit.sequences.lengths):
        yield _Column("Length", audit.sequences.lengths[rows])
    yield _Column("Energy", audit.energies[rows], decimals=2)
    if audit.unfolded is not None:
        yield _Column("Unfolded", audit.unfolded[rows], decimals=2)
    for finding in audit.findings:
        for name, values in finding.columns().items():
            yield _Column(name.replace("_", " ").capitalize(), values[rows], decimals=2)
    yield _Column("GC %", audit.gc[rows], decimals=1)
    yield _Column("Run", audit.longest_runs[rows])
    yield _Column("Tm °C", audit.melting_temperatures[rows], decimals=1)
    nearest = audit.neighbours.rows[rows]
    yield _Column("Distance", np.where(nearest < 0, np.nan, audit.neighbours.distances[rows]))
    yield _Column("Nearest", Texts.concatenate([Texts.of([""]), audit.names]).take(nearest + 1), "neighbour")
    if audit.spec.constraints.complements:
        yield _Column(
            "As", Texts.of(["", "rc"]).take(audit.neighbours.reverse[rows].astype(int)), "neighbour"
        )
    yield _Column("Rules broken", audit.rules_broken.take(rows), "rules")


def _controls(audit: Findings) -> Element:
    hint = "Find a name, sequence or rule"
    only_broken = tag(
        "label", tag("input", type="checkbox", id="only-broken"), " Only sequences that break a rule"
    )
    return tag(
        "div",
        tag("input", type="search", id="find", placeholder=hint, aria_label=hint),
        None if audit.ok else only_broken,
        tag("span", id="status", role="status"),
        tag("button", "Previous", type="button", id="previous"),
        tag("input", type="number", id="page", min=1, value=1, aria_label="Page"),
        tag("button", "Next", type="button", id="next"),
        class_="controls",
    )
