"""K-mers that a sequence shares with another, or with a reverse complement."""

from dataclasses import replace
from functools import partial
from itertools import combinations, islice

import numpy as np

from foldless import _core
from foldless.distance.query import RULE_SECONDS, TooCostly
from foldless.rules.constraints import Constraints
from foldless.rules.finding import Finding, Offender, Violation
from foldless.rules.judging import Judging
from foldless.rules.option import whole_number
from foldless.rules.rule import PairRule, unscored
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.degenerate import Expansion, expand
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words, reverse_complement
from foldless.wording import counted

_KMERS_A_PART = 4_000_000
_SECONDS_A_BASE = 5e-9


class SharedKmers(PairRule):
    name = "max-shared"
    limit = whole_number(
        "max_shared", "K", "Longest k-mer shared with another sequence or a reverse complement.", 1
    )

    def constrain(self, constraints: Constraints) -> None:
        constraints.longest_shared = self.limit

    def escaped(self, expansion: Expansion) -> Flags:
        return ~expansion.judged | expansion.kept_ns

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        if self.limit < length and wanted > (most := 4 ** (self.limit + 1) // 2):
            return f"--max-shared {self.limit} allows at most {most:,} sequences"
        return None

    def judge(self, judging: Judging) -> Finding:
        expansion = expand(judging.library.sequences)
        words, owners = expansion.words, expansion.owners
        found = self._shared(judging, expansion, owners)
        rows, firsts = np.unique(owners[found[:, 0]], return_index=True)
        offenders = [
            Offender(
                int(owners[word]),
                f"share {words[word][start : start + self.limit + 1]}, from base {start + 1} of the first",
                int(owners[partner]),
                bool(reverse),
            )
            for word, start, partner, reverse in found[firsts[: judging.listed]].tolist()
        ]
        summary = (
            f"{counted(len(rows), 'sequence')} with a shared k-mer of more than {counted(self.limit, 'base')}"
        )
        violation = Violation(self.name, summary, np.isin(np.arange(len(judging.library)), rows), offenders)
        return Finding(library=judging.library, violations=[violation] if len(rows) else [])

    def conflicting(self, judging: Judging, offered: Flags) -> Flags:
        expansion = expand(judging.library.sequences)
        found = self._shared(judging, expansion, judging.active[expansion.owners].astype(np.int64))
        return np.isin(np.arange(len(offered)), expansion.owners[found[:, 0]])

    def conflicts(self, judging: Judging) -> Ints:
        """Every partner of each sequence, where ``judge`` names only one."""
        expansion, size = expand(judging.library.sequences), self.limit + 1
        holders: dict[tuple[int, str], set[int]] = {}
        for row, word in zip(expansion.owners.tolist(), expansion.words, strict=True):
            for kmer in (word[start : start + size] for start in range(len(word) - self.limit)):
                holders.setdefault((judging.groups[row], min(kmer, reverse_complement(kmer))), set()).add(row)
        pairs = (pair for rows in holders.values() for pair in combinations(sorted(rows), 2))
        # In a group of its own, a sequence is compared only with its reverse complement.
        alone = replace(judging.library, groups=Texts.numbered("", 0, len(judging.library)))
        own = super().conflicts(replace(judging, library=alone))
        return np.concatenate([own, unscored(islice(pairs, judging.listed))])

    def _shared(self, judging: Judging, expansion: Expansion, sides: Ints) -> Ints:
        """For each expansion that shares a k-mer with another side: its row, start, partner, and strand."""
        words, size = expansion.words, self.limit + 1
        parts = 1 + int(np.maximum(words.lengths - size + 1, 0).sum()) // _KMERS_A_PART
        if parts * len(words.data) * _SECONDS_A_BASE > RULE_SECONDS:
            raise TooCostly(f"--max-shared would take too long on {len(words.data):,} bases; check fewer")
        search = partial(_search_part, words, sides, judging.groups[expansion.owners], size, parts)
        found = np.concatenate(list(judging.executor.map(search, range(parts))))
        return found.take(np.unique(found[:, 0], return_index=True)[1], axis=0)


def _search_part(words: Words, sides: Ints, groups: Ints, size: int, parts: int, part: int) -> Ints:
    return _core.distance.shared_kmers(words.data, words.offsets, sides, groups, size, part, parts)
