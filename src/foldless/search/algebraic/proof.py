"""Proves from parity checks alone that words of a coset are far apart, without comparing pairs.

Two different words with the same syndrome differ by a codeword, so they are at least the code's distance
apart. Nothing here relies on how the words or the code were found.
"""

from dataclasses import dataclass
from math import comb
from typing import Any

import numpy as np

from foldless import _core
from foldless.errors import FoldlessError
from foldless.search.algebraic.codes import Code, every_base
from foldless.search.algebraic.linear import orthogonal, parities, parities_of_all, span
from foldless.sequences.arrays import Matrix, Packed
from foldless.sequences.words import reverse_complement_rows

_BLOCK_BITS = 14


class Unsound(FoldlessError):
    def __init__(self, reason: object) -> None:
        super().__init__(
            f"the set failed its final check ({reason}), so none is given; this is a bug in foldless"
        )


def has_its_distance(code: Code) -> bool:
    errors = code.distance // 2
    patterns = comb(code.length, errors) * 3**errors
    by_words = 2 ** (2 * code.length - len(code.checks)) < 30 * patterns
    return _has_no_light_word(code) if by_words else _light_errors_differ(code)


def _has_no_light_word(code: Code) -> bool:
    generators = orthogonal(code.checks, 2 * code.length)
    block, low_bits = span(generators[:_BLOCK_BITS]), np.uint64(every_base(code.length))
    for rest in span(generators[_BLOCK_BITS:]):
        words = block ^ rest if rest else block[1:]
        if np.bitwise_count((words | words >> np.uint64(1)) & low_bits).min(initial=255) < code.distance:
            return False
    return True


def _light_errors_differ(code: Code) -> bool:
    """A codeword lighter than the distance would be the sum of two light errors with one syndrome."""
    by_weight = [np.zeros(1, np.uint64)] + [np.empty(0, np.uint64)] * (code.distance // 2)
    for place in range(code.length):
        column = np.array([parities(code.checks, symbol << 2 * place) for symbol in (1, 2, 3)], np.uint64)
        for weight in range(len(by_weight) - 1, 0, -1):
            by_weight[weight] = np.append(by_weight[weight], by_weight[weight - 1][:, None] ^ column)
    light = np.sort(np.concatenate(by_weight[: (code.distance + 1) // 2]))
    if (light[1:] == light[:-1]).any():
        return False
    if code.distance % 2:
        return True
    heavy = np.sort(by_weight[-1])
    return not (heavy[np.searchsorted(heavy, light) % len(heavy)] == light).any()


@dataclass(frozen=True)
class Certificate:
    code: Code
    syndrome: int
    numbering: tuple[int, ...]
    """Any masks will do: words whose parities under them rise strictly are all different."""
    rc: bool

    def numbers(self, words: Matrix) -> Packed:
        """Each word's number in the coset. Raises if a word is outside it."""
        values = parities_of_all(self.code.checks + self.numbering, _core.search.pack(words))
        checks = np.uint64(len(self.code.checks))
        if ((values & ((np.uint64(1) << checks) - np.uint64(1))) != self.syndrome).any():
            raise Unsound("a sequence is outside the coset")
        return values >> checks

    def verify(self, words: Matrix, begin: int, end: int) -> None:
        """The words are in the coset, and differ from each other and from those of any other range."""
        numbers = self.numbers(words)
        if self.rc:
            others = self.numbers(reverse_complement_rows(words))
            if (numbers == others).any():
                raise Unsound("a sequence is its own reverse complement")
            numbers = np.minimum(numbers, others)
        if len(words) and not (
            begin <= numbers[0] and numbers[-1] < end and (numbers[1:] > numbers[:-1]).all()
        ):
            raise Unsound("a sequence occurs twice")

    def record(self) -> dict[str, Any]:
        return {
            "distance": self.code.distance,
            "parity_checks": [f"{check:0{2 * self.code.length}b}" for check in self.code.checks],
            "syndrome": [self.syndrome >> i & 1 for i in range(len(self.code.checks))],
        }
