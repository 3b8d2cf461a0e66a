"""The words of a coset that pass the rules, chunk by chunk, each chunk proved as it is made."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from foldless import _core
from foldless.execution import Executor
from foldless.rules.constraints import SIEVED
from foldless.rules.screen import Screen
from foldless.rules.spec import Spec
from foldless.search.algebraic.cosets import Coset
from foldless.search.algebraic.linear import echelon, parities
from foldless.search.algebraic.proof import Certificate, Unsound, has_its_distance
from foldless.search.plan import SLICE, CandidateCounts, ChosenWords, SearchPlan
from foldless.sequences.arrays import Matrix
from foldless.sequences.words import reverse_complement_rows

METHOD = "coset of an additive code"


@dataclass(frozen=True)
class Position:
    """How far a stream has come."""

    chunks: int = 0
    words: int = 0
    tally: CandidateCounts = field(default_factory=CandidateCounts)


@dataclass(frozen=True)
class _ChunkMaker:
    coset: Coset
    certificate: Certificate
    spec: Spec
    sieve: tuple[int, int, int]
    size: int

    def __call__(self, index: int) -> tuple[Matrix, CandidateCounts]:
        coset, begin, end = self.coset, index * self.size, (index + 1) * self.size
        packed, *counts = _core.search.sieve_coset(
            coset.length, coset.offset, coset.generators, begin, end, self.sieve
        )
        words, rejected = self._screened(_core.search.unpack(packed, coset.length))
        self.certificate.verify(words, begin, end)
        rejected += Counter(dict(zip(SIEVED, counts, strict=True)))
        return words, CandidateCounts(len(words) + rejected.total(), rejected)

    def _screened(self, words: Matrix) -> tuple[Matrix, Counter[str]]:
        screen = Screen(self.spec)
        if not self.certificate.rc:
            rows, rejected = screen(words)
            return words.take(rows, axis=0), rejected
        # Of a word and its reverse complement, take the earlier, or the later if only that passes.
        others = reverse_complement_rows(words)
        earlier = self.certificate.numbers(words) < self.certificate.numbers(others)
        words, others = words[earlier], others[earlier]
        passing = np.zeros(len(words), bool)
        passing[screen(words)[0]] = True
        failed = np.flatnonzero(~passing)
        rows, rejected = screen(others[failed])
        words[failed[rows]], passing[failed[rows]] = others[failed[rows]], True
        return words[passing], rejected


class Stream:
    def __init__(self, plan: SearchPlan, coset: Coset) -> None:
        self.plan = plan
        self.coset = coset
        code = coset.code()
        if code.distance < plan.distance or not has_its_distance(code):
            raise Unsound("the code lacks its distance")
        self.certificate = Certificate(
            code, parities(code.checks, coset.offset), _numbering(coset), plan.constraints.complements
        )
        size = min(coset.size, 1 << max(8, (SLICE // (plan.fold_work + 200)).bit_length() - 1))
        self.chunk_count = coset.size // size
        self._make = _ChunkMaker(
            _numbered_from_zero(coset, self.certificate), self.certificate, plan.spec, plan.sieve, size
        )

    @cached_property
    def _pilot(self) -> tuple[Matrix, CandidateCounts]:
        return self._make(0)

    @property
    def chunk_work(self) -> int:
        tally = self._pilot[1]
        return 5 * self._make.size + 100 * tally.sieved + self.plan.costly_work(tally)

    @property
    def estimate(self) -> int:
        """About how many words the whole coset gives."""
        words = len(self._pilot[0]) * self.chunk_count
        # The first chunk holds the earlier word of nearly every pair that it meets.
        return (
            words * self.chunk_count // (2 * self.chunk_count - 1)
            if self.plan.constraints.complements
            else words
        )

    @property
    def expected_work(self) -> int:
        return self.chunk_work * min(self.chunk_count, self.plan.wanted // max(1, len(self._pilot[0])) + 1)

    def chunks(
        self, executor: Executor, start: Position, most_chunks: int | None = None
    ) -> Iterator[tuple[Matrix, Position]]:
        at, wanted = start, self.plan.wanted
        indexes = range(start.chunks, min(self.chunk_count, most_chunks or self.chunk_count))
        for words, tally in executor.map(self._make, indexes if at.words < wanted else ()):
            words = words[: wanted - at.words]
            at = Position(at.chunks + 1, at.words + len(words), at.tally + tally)
            yield words, at
            self.plan.progress("enumerating", at.words, max(at.words, min(wanted, self.estimate)))
            if at.words == wanted:
                return

    def collect(self, executor: Executor, work: int | None = None) -> ChosenWords:
        most_chunks = None if work is None else work // self.chunk_work + 1
        parts, ends = zip(*self.chunks(executor, Position(), most_chunks), strict=True)
        return ChosenWords(np.concatenate(parts), METHOD, ends[-1].tally, code=self.certificate.record())


def _numbering(coset: Coset) -> tuple[int, ...]:
    """Mask j tells whether a codeword holds generator j."""
    size = len(coset.generators)
    # The low bits record which generators each row is the sum of, so one elimination gives every mask.
    rows = echelon(generator << size | 1 << j for j, generator in enumerate(coset.generators))
    return tuple(sum(1 << row.bit_length() - 1 - size for row in rows if row >> j & 1) for j in range(size))


def _numbered_from_zero(coset: Coset, certificate: Certificate) -> Coset:
    offset, number = coset.offset, parities(certificate.numbering, coset.offset)
    for j, generator in enumerate(coset.generators):
        offset ^= generator * (number >> j & 1)
    return Coset(coset.length, coset.distance, offset, coset.generators)
