"""A sample sheet's own verdict: whether its run will demultiplex under the settings that it has."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from foldless.distance.index_pairs import SampleBarcodes
from foldless.distance.query import LISTED
from foldless.distance.word_pairs import group_numbers, rows_by_number
from foldless.rules.finding import Finding
from foldless.rules.instruments import Instrument
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Samples, index_name
from foldless.wording import counted, first_of

DEFAULT_MISMATCHES = 1
"""Of bcl2fastq and BCL Convert."""
_MOST_COLLISIONS = 100_000
_MOST_WARNED = 3


@dataclass(frozen=True)
class Collision:
    """Two rows of a table of samples that one read could match."""

    first: int
    second: int
    distances: dict[int, int]
    """The mismatches between them in each index that was compared."""
    alone: bool = False
    """Whether one index was compared without the other."""
    condition: str = ""
    """If they collide in only one of two possible directions of the i5: the words that say which."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class RunVerdict(Finding):
    samples: Samples
    instrument: Instrument | None
    mismatches: Ints
    """For each sample and index, as many as were allowed."""
    collisions: list[Collision]
    """The closest, up to a limit."""

    def facts(self) -> dict[str, str]:
        samples, run = self.samples, self.samples.run
        parts = [
            f"{' or '.join(map(str, allowed))} in the {name}"
            for name, allowed in zip(_index_names(samples), self._allowed(), strict=True)
            if allowed
        ]
        source = "as the sheet says" if (samples.mismatches != UNSET).any() else "the usual default"
        if (samples.mismatches == UNSET).all() and (self.mismatches != DEFAULT_MISMATCHES).all():
            source = "as the distance rule allows"
        lines = {"Mismatches": f"{', '.join(parts)} ({source})"} if parts else {}
        if self.instrument:
            chemistry = " or ".join(chemistry.name for chemistry in self.instrument.chemistries)
            lines["Instrument"] = f"{self.instrument.name} ({chemistry})"
        elif run.instrument:
            lines["Instrument"] = f"{run.instrument:.40} is unknown; --instrument names another"
        return lines

    def record(self) -> dict[str, Any]:
        samples = self.samples
        run = {
            "demultiplexes": not self.violations,
            "sheet_version": samples.run.version,
            "instrument": self.instrument.name if self.instrument else None,
            "samples": len(set(samples.names)),
            "lanes": sorted(set(samples.lanes or ())),
            "mismatches": {index_name(read): allowed for read, allowed in enumerate(self._allowed())},
            "collisions": [
                {
                    "lane": samples.lanes[found.first] if samples.lanes else None,
                    "samples": [samples.names[found.first], samples.names[found.second]],
                    "distances": {index_name(read): apart for read, apart in found.distances.items()},
                    "cleared_by": {_setting(read): most for read, most in _clearing(found).items()},
                }
                for found in self.collisions
            ],
            "warnings": self.warnings,
        }
        return {"run": run}

    def pair_name(self, first: int, second: int) -> str:
        """The lane and the samples to which two words of the library belong."""
        rows = [np.flatnonzero((self.samples.references == word).any(axis=1)) for word in (first, second)]
        if not all(map(len, rows)):
            return "a sample with an invalid index"
        return _pair(self.samples, Collision(rows[0][0], rows[1][0], {}))

    def _allowed(self) -> list[list[int]]:
        present = self.samples.references != UNSET
        return [
            np.unique(self.mismatches[present[:, read], read]).tolist() for read in range(present.shape[1])
        ]


class Lanes:
    """Compares the samples within each lane."""

    def __init__(self, samples: Samples, mismatches: Ints, directions: Mapping[bool, str]) -> None:
        """``directions`` are those in which the i5 may be read, as ``reading_directions`` gives them."""
        self._samples = samples
        self._mismatches = mismatches
        self._present: Flags = samples.references != UNSET
        self._directions = {
            when: SampleBarcodes(*samples.index_reads(way)) for way, when in directions.items()
        }
        self._reads = range(len(samples.barcodes))
        lanes = rows_by_number(group_numbers(samples.lanes, len(samples)))
        self._shared = [rows for rows in lanes if len(rows) > 1]

    def collisions(self) -> tuple[list[Collision], bool]:
        """Those of any direction, the closest first, and whether they are all."""
        found, complete = dict[tuple[int, int], Collision](), True
        for condition, barcodes in self._directions.items():
            own = self._collisions(barcodes)
            complete &= len(own) <= _MOST_COLLISIONS
            for pair, collision in own.items():
                # The advice must clear both directions, so each index counts where it is closer.
                other = found.get(pair, collision).distances
                apart = {read: min(n, other.get(read, n)) for read, n in collision.distances.items()}
                when = condition if complete and pair not in found else ""
                found[pair] = replace(collision, distances=apart, condition=when)
        return sorted(found.values(), key=_closeness), complete

    def _collisions(self, barcodes: SampleBarcodes) -> dict[tuple[int, int], Collision]:
        found: dict[tuple[int, int], Collision] = {}
        for lane in self._shared:
            indexed = lane[self._present[lane].any(axis=1)]
            searches = [(indexed, [read for read in self._reads if self._present[lane, read].any()], False)]
            if self._is_strict(lane):
                searches += [(lane[self._present[lane, read]], [read], True) for read in self._reads]
            for search in searches:
                for collision in self._close(barcodes, *search, _MOST_COLLISIONS):
                    found.setdefault((collision.first, collision.second), collision)
                if len(found) > _MOST_COLLISIONS:
                    return found
        return found

    def without_index(self) -> list[int]:
        return [row for lane in self._shared for row in lane[~self._present[lane].any(axis=1)].tolist()]

    def near_misses(self, collisions: list[Collision]) -> Iterator[str]:
        """Warnings of pairs that only their other index tells apart. Sharing an index outright is usual."""
        samples, close = self._samples, []
        barcodes = next(iter(self._directions.values()))
        known = {(found.first, found.second) for found in collisions}
        for lane in self._shared:
            if not samples.run.illumina or not self._present[lane].any(axis=0).all() or self._is_strict(lane):
                continue
            for read in self._reads:
                rows = lane[self._present[lane, read]]
                _, firsts = np.unique(barcodes.cycles[read][rows], axis=0, return_index=True)
                pairs = self._close(barcodes, np.sort(rows[firsts]), [read], True, LISTED)
                close += [found for found in pairs if (found.first, found.second) not in known]
        for found in sorted(close, key=_closeness)[:_MOST_WARNED]:
            ((read, apart),) = found.distances.items()
            yield (
                f"{_pair(samples, found)} are only {apart} apart in the {index_name(read)}, which some "
                f"versions of BCL Convert refuse; {_advice(samples, found)}"
            )
        if (more := len(close) - _MOST_WARNED) > 0:
            pairs_left = f"{counted(more, 'more pair')} as close in one index"
            yield f"at least {pairs_left}" if len(close) > LISTED else pairs_left

    def oddities(self) -> Iterator[str]:
        """Warnings of what is allowed, but often a slip."""
        samples = self._samples
        repeated, mixed = [], []
        for lane in self._shared:
            counts = Counter(samples.names.take(lane))
            repeated += [lane_label(samples, lane[0]) + name for name, count in counts.items() if count > 1]
            lengths = np.column_stack([barcodes.take(lane).lengths for barcodes in samples.barcodes])
            if len(np.unique(lengths[lengths.any(axis=1)], axis=0)) > 1:
                mixed.append(lane_label(samples, lane[0]))
        if repeated:
            first = first_of(len(repeated), repeated[0])
            yield f"rows with one name count as one sample, for {counted(len(repeated), 'name')} ({first})"
        if mixed:
            others = f", as in {counted(len(mixed) - 1, 'other lane')}" if len(mixed) > 1 else ""
            yield f"{mixed[0]}indexes differ in length{others}; two are compared on the cycles that both have"

    def _is_strict(self, lane: Ints) -> bool:
        named, lanes = self._samples.run.independent_lanes, self._samples.lanes
        return lanes[lane[0]] in named if lanes else bool(named)

    def _close(
        self, barcodes: SampleBarcodes, rows: Ints, reads: list[int], alone: bool, most: int
    ) -> list[Collision]:
        if len(rows) < 2:
            return []
        pairs, distances = barcodes.colliding(rows, reads, self._mismatches, most)
        compared = (self._present[pairs[:, 0]] & self._present[pairs[:, 1]]).tolist()
        return [
            Collision(first, second, {r: d for r, d in zip(reads, apart, strict=True) if both[r]}, alone)
            for (first, second), apart, both in zip(pairs.tolist(), distances.tolist(), compared, strict=True)
        ]


def _closeness(found: Collision) -> tuple[bool, int, int, int]:
    return found.alone, sum(found.distances.values()), found.first, found.second


def _index_names(samples: Samples) -> list[str]:
    names = list(map(index_name, range(len(samples.barcodes))))
    return names if samples.run.illumina else ["first barcode", "second barcode", *names[2:]]


def lane_label(samples: Samples, row: int) -> str:
    return f"lane {samples.lanes[row]}: " if samples.lanes else ""


def _pair(samples: Samples, found: Collision) -> str:
    return f"{lane_label(samples, found.first)}{samples.names[found.first]} and {samples.names[found.second]}"


def _setting(read: int) -> str:
    return f"BarcodeMismatchesIndex{read + 1}"


def _clearing(found: Collision) -> dict[int, int]:
    """For each index that can tell the two apart, the most mismatches with which it does."""
    return {read: (apart - 1) // 2 for read, apart in found.distances.items() if apart}


def _advice(samples: Samples, found: Collision) -> str:
    if not (clearing := _clearing(found)):
        return "no mismatch setting clears it"
    if not samples.run.illumina:
        names = _index_names(samples)
        settings = [f"allowing {most} mismatches in the {names[read]}" for read, most in clearing.items()]
    else:
        settings = [f"{_setting(read)},{most}" for read, most in clearing.items()]
    advice = f"{' or '.join(settings)} would clear it"
    if samples.run.version == 1 and not found.alone:
        advice += f" (in bcl2fastq, --barcode-mismatches {max(clearing.values())})"
    return advice


def explained(samples: Samples, found: Collision) -> str:
    names = _index_names(samples)
    if not found.distances:
        return f"{_pair(samples, found)} have no index read in common"
    gaps = [
        f"{f'{apart} apart' if apart else 'equal'} in the {names[r]}" for r, apart in found.distances.items()
    ]
    if len(gaps) == 2 and not any(found.distances.values()):
        gaps = ["equal in both indexes"]
    strict = ", which IndependentIndexCollisionCheck judges alone" if found.alone else ""
    apart = " and ".join(gaps) + found.condition + strict
    return f"{_pair(samples, found)} are {apart}; {_advice(samples, found)}"
