"""Shares the rows of a table among pools, or its samples among lanes."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from foldless.arguments import checked
from foldless.audit.inputs import JudgingArguments, prepare
from foldless.distance.word_pairs import group_numbers
from foldless.errors import InputError
from foldless.execution import Progress, no_progress
from foldless.formats.oligos.reader import Oligos
from foldless.rules.manifest import SpecSource
from foldless.search.panels.job import Job, Settings
from foldless.search.panels.placement import in_one_pool
from foldless.search.panels.result import Panel
from foldless.search.panels.units import (
    amplicon_labels,
    has_coordinates,
    joined_units,
    labels,
    overlapping,
    regrouped,
)
from foldless.search.plan import Effort
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import first_equal
from foldless.wording import counted, first_of


@checked
def split(
    sequences: Oligos,
    pools: int,
    *,
    together: str | None = None,
    preset: str | None = None,
    spec: SpecSource = None,
    seed: int = 0,
    effort: Effort = "normal",
    threads: int | None = None,
    progress: Progress | None = None,
    **rules: Unpack[JudgingArguments],
) -> Panel:
    """Share primers among pools, or samples among lanes, so that the worst conflict is as mild as it can be.

    The pools have nearly equal sizes. Amplicons that overlap in a primer BED go to different pools.

    Args:
        sequences: As for ``check``.
        pools: Their number, from 2 up.
        together: The column whose equal values keep rows in one pool. By default, primers stay together
            if their names differ only from an ending like ``_LEFT`` or ``_R`` on.
        seed, effort: As for ``design``.
        preset, spec, threads, progress, **rules: As for ``check``.

    Returns:
        The rows with a column ``pool``. Its ``ok`` is false if some pool still breaks a rule.

    Raises:
        InputError: A sequence or argument is invalid, or there are too few rows for the pools.
    """
    settings = Settings(seed, effort, threads, progress or no_progress)
    prepared = prepare(sequences, spec, preset, rules, None, settings.progress)
    # The reader has copied any sequence that is in several pools.
    source = prepared.given.rows()
    cells = np.column_stack([source.places[source.kept], first_equal(prepared.given.sequences)])
    rows = np.sort(np.unique(cells, axis=0, return_index=True)[1])
    old_pools = group_numbers(prepared.given.groups, len(prepared.given))[rows]
    given, library = (regrouped(one.take(rows), None) for one in (prepared.given, prepared.library))
    given = replace(given, source=given.rows())
    units, overlaps, notes = _units(given, together)
    firsts = np.unique(units, return_index=True)[1]
    if not 2 <= pools <= len(firsts):
        raise InputError(f"--pools must be from 2 to {len(firsts):,}, the most that these rows can fill")
    library = replace(library, notes=(*library.notes, *notes))
    job = Job(replace(prepared, given=given, library=library), units, settings)

    conflicts, sites = job.conflicts(pools, overlaps), np.zeros(len(firsts), np.int64)
    problem = job.problem(conflicts, sites, np.arange(len(firsts)) % pools)
    start = _dealt(problem.sizes, units[np.array(overlaps, np.int64).reshape(-1, 2)], pools)
    found = job.solved(problem, start)
    # Pools may be a little less even if that cures every conflict that is left.
    broken = problem.conflicts[problem.conflicts[:, 2] > 0]
    if in_one_pool(broken, found).any():
        slack = max(int(np.median(problem.sizes)), int(problem.sizes.sum()) // pools // 20)
        uneven = job.solved(replace(problem, slack=slack), found, "quick")
        found = found if in_one_pool(broken, uneven).any() else uneven

    sizes = np.bincount(found, problem.sizes).astype(int)
    fewest = f"{sizes.min():,} to " if np.ptp(sizes) else ""
    title = f"{pools:,} pools of {fewest}{counted(sizes.max(), 'row')}"
    panel = job.panel(conflicts, sites, old_pools[firsts], found, title)
    return replace(panel, library=_with_pool_column(panel.library))


def _units(library: Library, together: str | None) -> tuple[Ints, list[tuple[int, int]], list[str]]:
    """The unit of each sequence, a primer of each two amplicons that overlap, and notes for the user."""
    named, is_placed = labels(library, together), has_coordinates(library)
    if library.samples is not None or (together is not None and not is_placed):
        return joined_units(library, named), [], []
    amplicons = amplicon_labels(library)
    units, notes = joined_units(library, amplicons, named), []
    if len(lone := np.flatnonzero(np.bincount(units)[units] == 1)) and library.sheet is None:
        first = first_of(len(lone), library.names[lone[0]])
        notes.append(f"found no partner for {counted(len(lone), 'sequence')} ({first}); see --together")
    # A primer whose name tells no amplicon belongs to that of its unit.
    numbers = joined_units(
        library, [label or str(unit) for label, unit in zip(amplicons, units, strict=True)]
    )
    return units, list(overlapping(library, numbers)) if is_placed else [], notes


def _dealt(sizes: Ints, overlaps: Ints, pools: int) -> Ints:
    """A first placement: each unit in the emptiest pool that holds none that it overlaps.

    The overlaps come along the reference, and in that order they need the fewest pools.
    """
    if not len(overlaps) and not np.ptp(sizes):  # neighbours in a kit are made to run together
        return np.arange(len(sizes)) * pools // len(sizes)
    neighbours: dict[int, list[int]] = {}
    for first, second in overlaps.tolist():
        neighbours.setdefault(first, []).append(second)
        neighbours.setdefault(second, []).append(first)
    placement, filled = np.full(len(sizes), pools), np.zeros(pools, np.int64)
    for unit in dict.fromkeys([*neighbours, *np.argsort(-sizes, kind="stable").tolist()]):
        taken = np.bincount(placement[neighbours.get(unit, [])], minlength=pools + 1)[:pools]
        placement[unit] = np.lexsort((filled, taken))[0]
        filled[placement[unit]] += sizes[unit]
    return placement


def _with_pool_column(library: Library) -> Library:
    """Samples get a lane instead, where that is how the file says which of them run together."""
    source, sheet = library.rows(), library.sheet
    has_lanes = sheet is not None and (
        sheet.run.version is not None or (library.samples is not None and source.find("lane") is not None)
    )
    assert library.groups is not None
    return replace(library, source=source.with_column("Lane" if has_lanes else "pool", library.groups))
