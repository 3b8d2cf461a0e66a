"""K-mers that a sequence shares with a genome or another background."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from foldless import _core
from foldless.arguments import shown
from foldless.errors import InputError
from foldless.execution import Progress, no_progress
from foldless.rules.background import Matches, absent, base_count, kmer_table, stamped
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import Option, several, whole_number
from foldless.rules.rule import SequenceRule
from foldless.sequences.arrays import Flags, Matrix
from foldless.sequences.words import Words

_LONGEST = 31
_CHANCE_MATCH = 1 / 32
"""By default, the most that a random k-mer's chance of being in the background may be."""
_SMALL_SHARE = 0.01
_TRIALS = 100_000


def _file_names(flag: str, value: object) -> tuple[str, ...]:
    files = several(value or ())
    if not all(isinstance(file, str | os.PathLike) for file in files):
        raise InputError(f"{flag} takes the names of FASTA files, not {shown(value)}")
    return tuple(dict.fromkeys(map(os.fspath, files)))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Searched(Finding):
    scope: str

    def facts(self) -> dict[str, str]:
        return {"Background": self.scope}


class OffTarget(SequenceRule):
    name = "background"
    section = "Background"
    takes_n = True
    files = Option("background", "FILE", "FASTA of the genome or sample; repeatable.", _file_names, off=())
    limit = whole_number(
        "max_background", "K", "Longest k-mer shared with it.  [default: by its size]", 3, _LONGEST
    )

    def validate(self) -> None:
        if self.limit is not None and not self.files:
            raise InputError("--max-background goes with --background FILE")

    def settle(self, length: int, progress: Progress, designing: bool) -> tuple[dict[str, Any], list[str]]:
        files, limit, notes = stamped(self.files), self.limit, []
        if limit is None:
            size = base_count(files, progress)
            limit = max(3, min(math.ceil(math.log(2 * size / _CHANCE_MATCH, 4)), length, _LONGEST + 1) - 1)
            notes.append(f"the background has {size:,} bases, so --max-background is {limit}")
        if limit >= length:
            notes.append(f"no sequence of {length} nt can break --max-background {limit}")
        elif designing:
            noise = _core.search.random_numbers(0, _TRIALS * length // 8).astype("<u8").view(np.uint8)
            trial = (noise & np.uint8(3)).reshape(_TRIALS, length)
            if not absent(trial, limit + 1, kmer_table(files, limit + 1, progress, trial)).any():
                raise InputError(
                    f"--max-background {limit} leaves almost no sequences of {length} nt: all of {_TRIALS:,} "
                    "random ones match the background; raise it, or leave it out to have it chosen"
                )
            share = math.exp(-(length - limit) * 2 * base_count(files) / 4 ** (limit + 1))
            if share < _SMALL_SHARE:
                notes.append(f"--max-background {limit} may leave only {100 * share:.1g} % of all sequences")
        return {"max_background": limit}, notes

    def passes(self, matrix: Matrix) -> Flags:
        return absent(matrix, self.limit + 1, kmer_table(stamped(self.files), self.limit + 1))

    def explain(self, row: Matrix) -> str:
        words = Words.from_matrix(row)
        return Matches(words, self.limit + 1, stamped(self.files), no_progress).describe(words[0])

    def judge(self, judging: Judging) -> Finding:
        """In one pass over the background, which needs no table of it."""
        words = judging.expansion.words
        matches = Matches(words, self.limit + 1, stamped(self.files), judging.progress)
        worst = judging.expansion.lowest(~matches.matching)
        found = self._finding(
            judging, worst[matches.matching[worst]], lambda row: matches.describe(words[row])
        )
        scope = f"{self._names()}; up to {self.limit} bases in a row may match"
        return _Searched(library=judging.library, violations=found.violations, scope=scope)

    def promise(self, count: int) -> dict[str, str]:
        return {"absent": f"no k-mer of more than {self.limit} bases is in {self._names()}"}

    def _names(self) -> str:
        return ", ".join(Path(name).name for name in self.files)
