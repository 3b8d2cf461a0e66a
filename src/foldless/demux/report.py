"""The reads of each sample as an HTML page."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from foldless.graphics.markup import BROKEN, FAINT, KEPT, MUTED, label, svg, tag
from foldless.graphics.page import figure, section, write_page
from foldless.sequences.arrays import Ints
from foldless.wording import counted

_BARS_A_PICTURE, _WIDTH, _ROW, _LEFT, _RIGHT, _LONGEST_NAME = 48, 480, 14, 160, 410, 24


def write_report(
    path: Path, table: Mapping[str, Any], rows: Ints, summary: Mapping[str, Any], outcome: Sequence[str]
) -> None:
    """``rows`` are those of the table to show."""
    total = max(1, summary["reads"])
    names, barcodes = (table[heading].take(rows) for heading in ("word", "sequence"))
    bars = [(name, count, KEPT) for name, count in zip(names, table["reads"][rows].tolist(), strict=True)]
    bars += [(f"({status})", summary[status], BROKEN) for status in ("ambiguous", "unassigned")]
    # A flood of unassigned reads must not flatten the samples.
    longest = int(table["reads"].max(initial=0)) or total
    size = -(-len(bars) // -(-len(bars) // _BARS_A_PICTURE))
    pictures = [figure(_picture(bars[start : start + size], longest)) for start in range(0, len(bars), size)]
    spread = "fewest {:,.0f}, median {:,.0f}, most {:,.0f}".format(
        *np.percentile(table["reads"] if len(rows) else 0, [0, 50, 100])
    )
    shown = f"; the {len(rows):,} with the most are shown" if len(rows) < len(table["reads"]) else ""
    title = ", ".join(Path(name).name for name in summary["inputs"]["reads"])
    samples = [(name, barcode, count) for (name, count, _), barcode in zip(bars, barcodes, strict=False)]
    unassigned = list(summary["unassigned_barcodes"].items())
    write_page(
        path,
        title,
        tag("h1", title),
        (tag("p", line) for line in outcome),
        section(
            "Reads per sample",
            [
                tag("p", f"{counted(len(table['reads']), 'sample')}: {spread}{shown}.", class_="remark"),
                tag("div", pictures, id="plots"),
            ],
        ),
        section("How the reads were decoded", [tag("p", line) for line in summary["notes"]]),
        section(
            "Commonest unassigned barcodes", [_table(["Barcode"], unassigned, total)] if unassigned else []
        ),
        section("Samples", [_table(["Sample", "Barcode"], samples, total)]),
    )


def _picture(bars: Sequence[tuple[str, int, str]], longest: int) -> Element:
    marks = [tag("path", d=f"M{_LEFT} 4v{_ROW * len(bars)}", stroke=FAINT)]
    for number, (name, count, colour) in enumerate(bars):
        y, width = 4 + _ROW * number, max((_RIGHT - _LEFT) * min(count / longest, 1), 1.5 * (count > 0))
        short = (
            name
            if len(name) <= _LONGEST_NAME
            else f"{name[: _LONGEST_NAME // 2]}…{name[1 - _LONGEST_NAME // 2 :]}"
        )
        marks += [
            label(short, _LEFT - 6, y + 11, "end", font_size=10),
            tag("rect", tag("title", name), x=_LEFT, y=y + 2, width=width, height=_ROW - 3, fill=colour),
            label(
                ("▸ " if count > longest else "") + f"{count:,}",
                _LEFT + width + 4,
                y + 11,
                "start",
                font_size=10,
                fill=MUTED,
            ),
        ]
    return svg(_WIDTH, 8 + _ROW * len(bars), "Reads per sample", marks)


def _table(headings: Sequence[str], rows: Iterable[tuple[Any, ...]], total: int) -> Element:
    """Each row ends with a barcode and its reads."""
    head = tag(
        "tr",
        (tag("th", text) for text in headings),
        (tag("th", text, class_="number") for text in ("Reads", "Share")),
    )
    body = (
        tag(
            "tr",
            (tag("td", name, class_="text") for name in names),
            tag("td", barcode, class_="sequence"),
            (tag("td", text, class_="number") for text in (f"{count:,}", f"{100 * count / total:.2f} %")),
        )
        for *names, barcode, count in rows
    )
    return tag("div", tag("table", tag("thead", head), tag("tbody", body)), class_="wide")
