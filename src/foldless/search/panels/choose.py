"""Chooses among candidates that exist: one for each site, or so many of them all."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from foldless.audit.inputs import prepare
from foldless.distance.word_pairs import group_numbers
from foldless.errors import InputError
from foldless.rules.constraints import Constraints
from foldless.rules.index_kit import as_indexes
from foldless.rules.manifest import SpecSource, base_spec
from foldless.rules.presets import apply_preset
from foldless.rules.spec import Spec
from foldless.search.panels.conflicts import Conflicts
from foldless.search.panels.job import Job, Settings
from foldless.search.panels.placement import OUT, in_one_pool
from foldless.search.panels.result import Panel
from foldless.search.panels.units import joined_units, labels, regrouped
from foldless.sequences.arrays import Ints
from foldless.sequences.library import Library, concatenated
from foldless.sequences.texts import Texts
from foldless.wording import counted


@dataclass(frozen=True)
class Choice:
    """What ``design`` is asked, where it may mean whole rows or samples and not sequences of one length."""

    candidates: Library | None
    kept: Library | None
    one_per: str | None
    together: str | None
    preset: str | None
    spec: SpecSource
    rules: Mapping[str, Any]

    @property
    def applies(self) -> bool:
        if self.one_per is not None or self.together is not None:
            return True
        return self.candidates is not None and (
            self.candidates.has_dual_indexes or bool(self._constraints.pool)
        )

    @property
    def _constraints(self) -> Constraints:
        return apply_preset(base_spec(self.spec, self.rules, Spec()), self.preset, self.rules)[0].constraints

    def make(self, length: int | None, count: int | Literal["max"], settings: Settings) -> Panel:
        """The rules are those of ``check``, as the candidates exist already."""
        if self.one_per is not None and count != "max":
            raise InputError("--one-per gives the count, so leave out --count")
        library, units, sites, held = self._units()
        if length is not None and (library.sequences.lengths != length).any():
            raise InputError("whole rows are chosen, whatever their lengths, so leave out --length")
        if count != "max" and not max(1, held) <= count <= len(sites):
            raise InputError(
                f"--count must be from {max(1, held):,} to {len(sites):,}, with any that are kept"
            )
        job = Job(
            prepare(library, self.spec, self.preset, self.rules, None, settings.progress), units, settings
        )
        start = np.full(len(sites), OUT)
        start[np.unique(sites, return_index=True)[1]] = 0
        conflicts = job.conflicts(len(sites) / (sites.max() + 1))
        if self.one_per is None:
            start = _most(job, conflicts, sites, held) if count == "max" else _first(count, sites)
        chosen = job.solved(job.problem(conflicts, sites, start), start)
        title = (
            f"chose {np.count_nonzero(chosen != OUT) - held:,} of {counted(len(sites) - held, 'candidate')}"
        )
        title += "" if self.one_per is None else f", one for each {self.one_per}"
        title += f", beside {held:,} kept" if held else ""
        return job.panel(conflicts, sites, start, chosen, title)

    def _units(self) -> tuple[Library, Ints, Ints, int]:
        """All the sequences, the unit of each, the site of each unit, and how many kept units lead."""
        if not self.candidates:
            raise InputError("there is nothing to choose among; give the candidates with --from")
        library = as_indexes(self.candidates, self._constraints)
        kept = as_indexes(self.kept, self._constraints) if self.kept else library.take(np.empty(0, np.int64))
        sites = labels(library, self.one_per)
        if self.one_per is not None:
            if "" in sites:
                raise InputError(f"{library.names[sites.index('')]:.60} has no value under {self.one_per!r}")
            served = set(labels(kept, self.one_per, optional=True))
            if not (library := library.take(np.flatnonzero([site not in served for site in sites]))):
                raise InputError(
                    f"--extend holds every {self.one_per} already, so there is nothing to choose"
                )
            sites = labels(library, self.one_per)
        # Candidates are often numbered anew for each site.
        pairs = zip(sites, labels(library, self.together), strict=True)
        units = joined_units(library, [f"{site}\n{pair}" if pair else "" for site, pair in pairs])
        if self.together is not None and units.max() + 1 == len(units):
            raise InputError(
                f"--together joins nothing: no two sequences of one site share a {self.together!r}"
            )
        site_numbers = group_numbers(Texts.of(sites), len(sites))[np.unique(units, return_index=True)[1]]
        held = 0
        if kept:
            kept_units = joined_units(kept, labels(kept, self.together, optional=True))
            held, library = int(kept_units.max()) + 1, concatenated([kept, library])
            units, site_numbers = (
                np.append(kept_units, held + units),
                np.append(np.arange(held), held + site_numbers),
            )
        # The samples that are chosen will share one lane, wherever they were before.
        library = regrouped(library, library.groups if library.samples is None else None)
        return replace(library, notes=()), units, site_numbers, held


def _first(count: int, sites: Ints) -> Ints:
    return np.where(np.arange(len(sites)) < count, 0, OUT)


def _most(job: Job, conflicts: Conflicts, sites: Ints, held: int) -> Ints:
    """The most units that a quick search finds with no conflict, other than among the kept ones."""
    edges = conflicts.edges[(conflicts.edges[:, 2] > 0) & (conflicts.edges[:, 1] >= held)]
    problem = job.problem(conflicts, sites, _first(len(sites), sites))
    problem = replace(problem, conflicts=edges, lights=problem.lights[:, :0])

    def found(count: int) -> Ints:
        return job.solved(problem, _first(count, sites), "quick")

    counts = range(max(1, held), len(sites) + 1)
    fitting = bisect_left(counts[1:], True, key=lambda count: any(in_one_pool(edges, found(count))))
    return found(counts[fitting])
