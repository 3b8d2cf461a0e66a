"""Draws Nussinov's free-energy table as a heat map."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

import numpy as np

from foldless.graphics.coordinates import base_pairs
from foldless.graphics.markup import BROKEN, INK, MUTED, label, number, signed, tag
from foldless.sequences.arrays import Floats

MAX_LENGTH = 500
_LONGEST_NUMBERED = 40
_LONGEST_LETTERED = 100
_CELL = 26
_EDGE = 28
_KEY_HEIGHT = 56
_KEY_STEPS = 20
_KEY_WIDTH = 120
_SHADES = np.array([(241, 246, 251), (107, 174, 214), (8, 48, 107)])


class HeatMap:
    """Cell (i, j) is the energy of bases i to j. The cells of the structure's pairs are outlined."""

    def __init__(self, word: str, table: Floats, structure: str) -> None:
        self._word, self._table, self._structure = word, table, structure
        self._lowest = float(np.nanmin(table))
        self._cell = min(_CELL, _CELL * _LONGEST_NUMBERED / len(word))
        self._side = _EDGE + self._cell * len(word)
        self.width, self.height = max(self._side, 290), self._side + _KEY_HEIGHT

    def at(self, x: float, y: float) -> Element:
        return tag(
            "g",
            tag("g", self._shading(), transform=f"translate({_EDGE} {_EDGE}) scale({self._cell:.5g})"),
            self._numbers() if len(self._word) <= _LONGEST_NUMBERED else None,
            self._headings(),
            (self._outline(self._edge(j), self._edge(i), self._cell) for i, j in base_pairs(self._structure)),
            self._key(self._side + 16),
            transform=f"translate({number(x)} {number(y)})",
        )

    def _edge(self, place: float) -> float:
        return _EDGE + self._cell * place

    def _depth(self, energy: float) -> float:
        return energy / self._lowest if self._lowest else 0

    def _shading(self) -> Iterator[Element]:
        """One path an energy, made of the runs in each row, keeps large tables small."""
        runs = defaultdict(list)
        for i, row in enumerate(self._table.tolist()):
            start = max(i - 1, 0)
            for energy, cells in groupby(row[start:]):
                size = len(list(cells))
                runs[energy].append(f"M{start} {i}h{size}v1h-{size}z")
                start += size
        for energy, steps in runs.items():
            yield tag("path", d="".join(steps), fill=shade(self._depth(energy)), shape_rendering="crispEdges")

    def _numbers(self) -> Iterator[Element]:
        for (i, j), energy in np.ndenumerate(self._table):
            text = "*" if np.isnan(energy) else signed(energy)
            colour = MUTED if np.isnan(energy) else "#fff" if self._depth(energy) > 0.65 else INK
            size = min(11, 42 / len(text))
            yield label(text, self._edge(j + 0.5), self._edge(i + 0.5) + 4, font_size=size, fill=colour)

    def _headings(self) -> Iterator[Element]:
        lettered = len(self._word) <= _LONGEST_LETTERED
        size = min(12, self._cell) if lettered else 11
        for place in range(len(self._word)) if lettered else range(19, len(self._word), 20):
            text, middle = self._word[place] if lettered else str(place + 1), self._edge(place + 0.5)
            yield label(text, middle, _EDGE - 7, font_size=size, font_weight="bold")
            yield label(text, _EDGE - 7, middle + size / 3, "end", font_size=size, font_weight="bold")

    def _outline(self, x: float, y: float, side: float) -> Element:
        width = min(2, side / 2)
        return tag("rect", x=x, y=y, width=side, height=side, fill="none", stroke=BROKEN, stroke_width=width)

    def _key(self, y: float) -> Iterator[Element]:
        step = _KEY_WIDTH / _KEY_STEPS
        for k, energy in enumerate(np.linspace(0, self._lowest, _KEY_STEPS)):
            yield tag(
                "rect", x=_EDGE + k * step, y=y, width=step + 0.5, height=12, fill=shade(self._depth(energy))
            )
        yield label("0", _EDGE, y + 26, "start", font_size=11)
        yield label("score", _EDGE + _KEY_WIDTH / 2, y + 26, font_size=11, fill=MUTED)
        yield label(signed(self._lowest), _EDGE + _KEY_WIDTH, y + 26, "end", font_size=11)
        yield self._outline(_EDGE + _KEY_WIDTH + 24, y, 12)
        yield label("pair in the drawing", _EDGE + _KEY_WIDTH + 42, y + 10, "start", font_size=11)


def shade(depth: float) -> str:
    return "#" + "".join(f"{round(np.interp(depth, (0, 0.5, 1), channel)):02x}" for channel in _SHADES.T)
