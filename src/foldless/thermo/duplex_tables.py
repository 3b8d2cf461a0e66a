"""The energy parameters, laid out as ``core/thermo/duplex.hpp`` wants them."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.sequences.arrays import Bytes, Ints
from foldless.sequences.words import BASES
from foldless.thermo.conditions import Conditions
from foldless.thermo.parameters import MAX_LOOP, PAIRS, Parameters, parameters

Order: TypeAlias = Literal["given", "swapped", "either"]
"""Which strand counts as the first, for ViennaRNA's stacks are not quite symmetric away from 37 °C.

"either" takes the lower of each term, so its energies are never above those of the other two."""

LONGEST_BOUNDED = 80
"""Past this length nearly every duplex has a long loop, and the bound lets it through."""

_PARTNERS = {"A": "TT", "T": "AG", "C": "GG", "G": "TC"}  # by the partner's GC bit
_PAIR = np.array([[PAIRS.index(base + partner) for partner in _PARTNERS[base]] for base in BASES])
_CAN_PAIR = np.array([[a + b in PAIRS for b in BASES] for a in BASES])
_NEVER = _core.duplex.INFINITY
_DEAREST = 450  # the bound counts no term as more than this


@lru_cache(maxsize=16)
def duplex_model(conditions: Conditions, order: Order) -> "_core.duplex.Model":
    p = parameters(conditions)
    rows = [
        np.pad(table, ((0, 0), (0, -table.shape[1] % 32))) for table in _terms(conditions, order).values()
    ]
    by_size = np.array([p.bulge, p.internal + np.roll(p.asymmetry, 2), p.internal, p.asymmetry])
    tables = np.concatenate([np.hstack(rows).ravel(), np.pad(by_size, ((0, 0), (0, 1))).ravel()])
    return _core.duplex.Model(tables.astype(np.int16))


@lru_cache(maxsize=16)
def _terms(conditions: Conditions, order: Order) -> dict[str, Ints]:
    """Each table by the first strand's last four bases, x3 to x0, and an entry for the second strand's.

    A pair gains its terminal penalty in the loop that ends at it, and loses it in the one that starts there.
    """
    p = parameters(conditions)
    x3, x2, x1, x0 = (np.arange(256)[:, None] >> shift & 3 for shift in (6, 4, 2, 0))
    given = p.stack, p.bulge1, p.internal11, p.internal22
    swapped = (
        p.stack.T,
        p.bulge1[::-1].transpose(0, 2, 1, 3),
        p.internal11.transpose(1, 0, 3, 2),
        p.internal22.transpose(1, 0, 4, 5, 2, 3),
    )
    by_order = {"given": given, "swapped": swapped, "either": tuple(map(np.minimum, given, swapped))}
    stack, bulge1, one_one, two_two = by_order[order]

    def loop(table: Ints, outer: Ints, inner: Ints, *bases: Ints) -> Ints:
        return np.asarray(table[outer, inner, *bases] + p.terminal[inner] - p.terminal[outer])

    y1, y0 = np.divmod(np.arange(16), 4)
    last, before = _PAIR[x0, y0 >> 1], _PAIR[x1, y1 >> 1]
    starts = p.blunt_end[last], p.dangle3[last, y1], p.dangle5[last, x1], p.exterior_stem[last, x1, y1]
    end = before ^ 1
    ends = p.blunt_end[end], p.dangle5[end, y0], p.dangle3[end, x0], p.exterior_stem[end, y0, x0]
    terms = {
        f"start{i}": np.where(_CAN_PAIR[x0, y0], start + p.terminal[last] + p.duplex_initiation, _NEVER)
        for i, start in enumerate(starts)
    }
    terms |= {f"end{i}": table - p.terminal[before] for i, table in enumerate(ends)}
    terms["loop_start"] = p.internal_mismatch[before, x0, y0] - p.terminal[before]
    terms["loop_end"] = p.internal_mismatch[last ^ 1, y1, x1] + p.terminal[last]
    terms["terminal"] = 2 * p.terminal[last]
    terms["loop00"] = loop(stack, before, last ^ 1)
    terms["loop10"] = loop(bulge1[0], _PAIR[x2, y1 >> 1], last ^ 1, x1)

    outer, y1, inner = np.unravel_index(np.arange(16), (2, 4, 2))
    inner = _PAIR[x0, inner] ^ 1
    terms["loop01"] = loop(bulge1[1], _PAIR[x1, outer], inner, y1)
    terms["loop11"] = loop(one_one, _PAIR[x2, outer], inner, x1, y1)
    terms["loop21"] = loop(p.internal12.swapaxes(0, 1), _PAIR[x3, outer], inner, y1, x2, x1)

    outer, y2, y1, inner = np.unravel_index(np.arange(64), (2, 4, 4, 2))
    inner = _PAIR[x0, inner] ^ 1
    terms["loop12"] = loop(p.internal12, _PAIR[x2, outer], inner, x1, y1, y2)
    terms["loop22"] = loop(two_two, _PAIR[x3, outer], inner, x2, x1, y1, y2)
    return terms


@lru_cache(maxsize=256)
def duplex_bound(conditions: Conditions, order: Order, limit: int, longest: int) -> Bytes:
    """Terms whose best sum reaches a mark for every duplex below ``limit``, of strands up to ``longest``.

    Each is rounded down and none is above the term that it stands for, so no duplex is missed.
    """
    exact = _terms(conditions, order)
    pairing = exact["start0"] < _NEVER
    terms = {
        name: np.minimum(
            table.reshape(256, 2, 16, 2).min(axis=(1, 3)) if table.shape[1] == 64 else table, _DEAREST
        )
        for name, table in exact.items()
    }
    smallest, steps = (
        np.minimum(line, _DEAREST) for line in _loop_lines(parameters(conditions), longest, close=False)
    )

    def extremes(*prefixes: str) -> list[int]:
        values = np.array([table for name, table in terms.items() if name.startswith(prefixes)])
        return [min(0, values.min()), max(0, values.max())]

    starts = np.array([terms[f"start{i}"][pairing] for i in range(4)])
    spans = np.array(
        [
            [starts.min(), starts.max()],
            extremes("end"),
            extremes("loop_"),
            extremes("loop0", "loop1", "loop2"),
        ]
    )
    below = max(limit, -2 * _DEAREST * longest) - 1
    for unit in _units(np.unique(terms["loop00"]), below):
        infinity, lowest, highest = _byte_range(spans // unit, smallest // unit, steps // unit, below // unit)
        if highest - lowest <= 255:
            break
    rows = [
        np.where(pairing, table // unit, infinity) - lowest if name.startswith("start") else table // unit
        for name, table in terms.items()
    ]
    constants = [*smallest // unit, *steps // unit, infinity - lowest, below // unit - lowest]
    return np.concatenate([np.hstack(rows).ravel(), constants]).astype(np.uint8)


def _units(stacks: Ints, below: int) -> Iterator[int]:
    """Ever coarser units. Stacks are most of a sum, so those that divide them most evenly come first."""
    finest = max(1, (_DEAREST - below) // 255)
    while True:
        yield from sorted(
            range(finest, 2 * finest + 1, 1 + finest // 16), key=lambda unit: (stacks % unit).sum()
        )
        finest *= 2


def _byte_range(spans: Ints, smallest: Ints, steps: Ints, mark: int) -> tuple[int, int, int]:
    """The value for bases that do not pair, and the least and greatest sums until one reaches the mark."""
    starts, ends, mismatches, small_loops = spans
    loops = np.concatenate([small_loops, smallest, smallest[2] + 2 * mismatches])
    infinity = max(starts[1], mark - ends[0]) - loops.min() + 1  # no loop from here beats a fresh start
    lowest = min(mark - ends[1] + loops.min(), starts[0]) + min(ends[0], mismatches[0])
    return infinity, lowest, infinity + max(loops.max(), ends[1], mismatches[1] + steps.max())


@lru_cache(maxsize=256)
def doubled_lines(conditions: Conditions, longest: int) -> NDArray[np.int16] | None:
    """The lines of both bounds, doubled to free a bit for a mark; ``None`` where they cannot help."""
    if longest > LONGEST_BOUNDED:
        return None
    tiers = [_loop_lines(parameters(conditions), longest, close) for close in (False, True)]
    return np.array(2 * np.ravel(tiers), np.int16)


def _loop_lines(p: Parameters, longest: int, close: bool) -> tuple[Ints, Ints]:
    """The starts and slopes of straight lines under the costs of bulges, 1×n loops and wider loops.

    The ``close`` bound knows the medium loops and the terminal penalties, so its lines leave them out.
    """
    least_bulge, least_wide = (_core.duplex.MEDIUM_BULGE + 1, 7) if close else (2, 5)
    terminals = 0 if close else 2 * p.terminal.min()
    sides = np.arange(max(least_bulge + 2, min(longest - 2, MAX_LOOP)) + 1)
    bulged, ones = sides[least_bulge:], sides[3:MAX_LOOP]
    bulges = p.bulge[bulged] + terminals
    loops1n = p.internal[ones + 1] + p.asymmetry[ones - 1] + terminals
    bulge_step = min(_slope(costs - costs[0], np.arange(len(costs))) for costs in (bulges, loops1n))
    shapes = [(u, v) for u in sides[2:] for v in sides[u:] if least_wide <= u + v <= MAX_LOOP]
    short, long = np.array(shapes).T
    wide = p.internal[short + long] + p.asymmetry[long - short]
    # The first step from 2×2, to one side or to both, is part of the smallest loop.
    across, along = np.maximum(long - short - 1, 0), short - 2 - (long == short)
    cheapest = wide.argmin()
    diagonal_step = _slope((wide - wide[cheapest])[across == 0], (along - along[cheapest])[across == 0])
    wide = wide - diagonal_step * along
    side_step = _slope(wide - wide.min(), across)
    smallest = [
        (bulges - bulge_step * (bulged - 2)).min(),
        (loops1n - bulge_step * (ones - 3)).min(),
        (wide - side_step * across).min(),
    ]
    return np.array(smallest), np.array([bulge_step, side_step, diagonal_step])


def _slope(rises: Ints, runs: Ints) -> int:
    return max(0, int((rises[runs > 0] // runs[runs > 0]).min(initial=_DEAREST)))
