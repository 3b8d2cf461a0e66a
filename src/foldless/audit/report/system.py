"""The pictures of a system: all pairs of strands, the domains' energies, and the worst strands and pairs."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from foldless.audit.findings import Findings
from foldless.audit.report.page import hairpin_card
from foldless.graphics.chart import HEIGHT, WIDTH, Axis, Chart, Series, round_step
from foldless.graphics.duplex import duplex_picture
from foldless.graphics.heat_map import shade
from foldless.graphics.markup import FAINT, KEPT, MUTED, Content, label, signed, svg, tag, text_width
from foldless.graphics.page import figure, section
from foldless.systems.margin import SystemMargin
from foldless.wording import clipped

_DRAWN = 6
_COLOURS = ("#56b4e9", "#e69f00", "#4dbb9d", "#dc9cbf", "#f0e442", "#b3a0e6", "#f0906a", "#b5c95a")
_MOST_CELLS, _MOST_NAMED, _SHADES = 120, 24, 16
_LEFT, _TOP, _SIDE = 110, 44, 236


def system_figures(margin: SystemMargin, audit: Findings) -> Content:
    along, rows = margin.system.domains_along, audit.worst(_DRAWN)
    hairpins = [
        figure(_coloured(hairpin_card(audit, row, structure), along(row)))
        for row, structure in zip(rows, audit.structures(rows), strict=True)
    ]
    # The second strand is drawn from its 3' end.
    pairs = [
        figure(_coloured(duplex_picture(*drawing), along(one.row) + along(one.other)[::-1]))
        for one, drawing in zip(margin.worst[:_DRAWN], margin.drawings()["Worst duplexes"], strict=False)
    ]
    return [
        tag("section", figure(_heat_map(margin)), figure(_binding_plot(margin)), id="plots"),
        section("Worst strands", [tag("div", hairpins, id="hairpins")] if hairpins else []),
        section("Worst unmeant duplexes", [tag("div", pairs, class_="duplexes")] if pairs else []),
    ]


def _coloured(picture: Element, domains: list[str]) -> Element:
    """The picture with each base's circle in the colour of its domain, and a key below it."""
    colours = {name: _COLOURS[order % len(_COLOURS)] for order, name in enumerate(dict.fromkeys(domains))}
    for circle, name in zip(picture.iter("circle"), domains, strict=True):
        circle.set("fill-opacity", "0.4" if circle.get("fill") == FAINT else "1")
        circle.set("fill", colours[name])
    width, x, y = float(picture.attrib["width"]), 8.0, float(picture.attrib["height"]) + 4
    key: list[Element] = []
    for name, colour in colours.items():
        room = 20 + text_width(text := clipped(name, 24), 10)
        x, y = (8, y + 14) if x + room > width else (x, y)
        key += (
            tag("rect", x=x, y=y, width=9, height=9, fill=colour),
            label(text, x + 12, y + 8, "start", font_size=10),
        )
        x += room
    return svg(width, y + 16, picture[0].text or "", tag("g", list(picture)[2:]), key)


def _heat_map(margin: SystemMargin) -> Element:
    """In a large system a cell shows the strongest of several pairs."""
    count, lowest = len(margin.library), margin.strongest_wrong
    starts = np.arange(0, count, -(-count // _MOST_CELLS))
    cells = np.minimum.reduceat(np.minimum.reduceat(margin.energies, starts, 0), starts, 1)
    levels, size = np.rint(_SHADES * cells / (lowest or 1)), _SIDE / len(starts)

    def marks() -> Iterator[Element]:
        for level in np.unique(levels):
            steps = "".join(f"M{j} {i}h1v1h-1z" for i, j in np.argwhere(levels == level).tolist())
            place = f"translate({_LEFT} {_TOP}) scale({size:.5g})"
            yield tag(
                "path", d=steps, fill=shade(level / _SHADES), transform=place, shape_rendering="crispEdges"
            )
        for cell in range(0, len(starts), -(-len(starts) // _MOST_NAMED)):
            name = clipped(margin.library.names[starts[cell]], 20)
            yield label(name, _LEFT - 4, _TOP + (cell + 0.5) * size + 3, "end", font_size=9)
        for level in range(_SHADES + 1):
            x, y = _LEFT + _SIDE + 20, _TOP + 8 * level
            yield tag("rect", x=x, y=y, width=12, height=8.5, fill=shade(level / _SHADES))
            if level % (_SHADES // 2) == 0:
                yield label(signed(lowest * level / _SHADES, ".1f"), x + 16, y + 8, "start", font_size=10)

    title, remark = "Unmeant duplexes of all pairs", "kcal/mol; the columns are in the order of the rows"
    heading = label(title, 72, 16, "start", font_size=14, font_weight="bold")
    return svg(
        WIDTH, HEIGHT, title, heading, label(remark, 72, 33, "start", font_size=11, fill=MUTED), marks()
    )


def _binding_plot(margin: SystemMargin) -> Element:
    step = round_step(max(0.05, np.ptp(margin.intended) / 30))
    places, counts = np.unique(np.rint(margin.intended / step) * step, return_counts=True)
    across = Axis("Duplex with the complement (kcal/mol)", places[0] - 2 * step, places[-1] + 2 * step, step)
    chart = Chart(across, Axis("Domains", 0, 1.12 * counts.max()), step)
    chart.bars(places, [Series("", KEPT, counts.astype(float))])
    return chart.picture(
        "Binding energies of the domains", f"median {signed(np.median(margin.intended), '.2f')} kcal/mol"
    )
