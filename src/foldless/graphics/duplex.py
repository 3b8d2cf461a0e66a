"""Draws two strands side by side, base by base."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from foldless.graphics.markup import BASE_COLOURS, FAINT, INK, MUTED, label, svg, tag, text_width
from foldless.thermo.duplex import Duplex

_COLUMN = 13
_LEAST_WIDTH = 480
_TOP, _BOTTOM, _HEIGHT = 42, 70, 86


def duplex_picture(title: str, duplex: Duplex) -> Element:
    """Paired bases are coloured, and the bond of a G·T pair is dashed."""
    top, bonds, bottom = duplex.lines()
    columns = max(len(top), len(bonds), len(bottom)) + 1
    width = max(_LEAST_WIDTH, _COLUMN * columns, text_width(title, 10.5) + 16)
    heading = label(title, 8, 18, "start", font_size=11, font_weight="bold")
    rungs = (
        tag(
            "path",
            d=f"M{_x(place)} {_TOP}V{_BOTTOM}",
            stroke=INK,
            stroke_dasharray="2" if bond == ":" else None,
        )
        for place, bond in enumerate(bonds)
        if bond in "|:"
    )
    loop = _loop(duplex.loop, _x(len(top)) - _COLUMN / 2) if duplex.loop else None
    strands = [_strand(top, bonds, _TOP), _strand(bottom, bonds, _BOTTOM)]
    return svg(width, _HEIGHT, title, heading, rungs, loop, strands)


def _loop(size: int, x: float) -> list[Element]:
    radius = (_BOTTOM - _TOP) // 2
    arc = tag("path", d=f"M{x} {_TOP}a{radius} {radius} 0 0 1 0 {2 * radius}", fill="none", stroke=MUTED)
    middle = _TOP + radius + 3.5
    return [arc, label(f"loop of {size}", x + radius + 6, middle, "start", font_size=10, fill=MUTED)]


def _x(place: int) -> int:
    return _COLUMN * (place + 1)


def _strand(letters: str, bonds: str, y: int) -> Iterator[Element]:
    for match in re.finditer(r"[35]'-|-[35]'|\S", letters):
        text, place = match[0], match.start()
        if text in BASE_COLOURS:
            paired = bonds[place : place + 1].strip()
            yield tag("circle", cx=_x(place), cy=y, r=6.3, fill=BASE_COLOURS[text] if paired else FAINT)
            yield label(text, _x(place), y + 3.5, font_size=10)
        else:
            beside = place + 2 * text.endswith("'-")
            yield label(
                text.strip("-").replace("'", "′") or "–", _x(beside), y + 3.5, font_size=10, fill=MUTED
            )
