"""DNA codes whose even and odd parts are the non-zero words of a cyclic simplex code."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import overload

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from foldless.errors import InputError
from foldless.sequences.arrays import Bytes, Floats, Matrix
from foldless.sequences.words import MAX_LENGTH, Words
from foldless.theory.arguments import bits, whole
from foldless.theory.nussinov import PAPER, NussinovModel, rotation_energies

MAX_DIMENSION = 12


class SimplexCode(Sequence[str]):
    """The (2ᵐ - 1)² words of 2ᵐ - 1 bases, for m from 2 to 12. Words are made on demand.

    With n = 2ᵐ - 1, word number d·n + k has the generator rotated left by k places as its even part, and
    rotated by d + k as its odd part. So the words come in n blocks, each the rotations of its first word.

    Args:
        m: The dimension.
        generator: Any non-zero word of a cyclic simplex code, such as ``"1110100"``, the default for m = 3.

    Attributes:
        size, min_distance, gc_content, max_mu: The words, their Hamming distance, their G and C, and the
            largest μᵢ of any. They are measured on the generator's rotations, not taken from the theorem.

    Raises:
        InputError: ``m`` is out of range, or the generator is no word of such a code.
    """

    def __init__(self, m: int, generator: str | None = None) -> None:
        self.m = whole("m", m, 2, MAX_DIMENSION)
        self.length = (1 << self.m) - 1
        self.generator = _default_generator(self.m) if generator is None else generator
        self._bits = bits("the generator", self.generator)
        if len(self._bits) != self.length:
            raise InputError(f"for m = {m} the generator has {self.length} digits, not {len(self._bits)}")
        first, binary_words = int(self.generator, 2), _binary_code(self.generator)
        self.size = len(binary_words) ** 2
        self.gc_content = first.bit_count()
        # The binary code is linear, so two DNA words differ where either of two binary words is 1; it is
        # cyclic, so one of those may be taken to be the generator.
        self.min_distance = min((first | other).bit_count() for other in {0, *binary_words})
        # Likewise σₑ and σₒ are any two binary words cut short, and a shift of 1 can cut off just a 0.
        self.max_mu = max((~first & other).bit_count() for other in binary_words)

    def __repr__(self) -> str:
        return f"<SimplexCode: {self}>"

    def __str__(self) -> str:
        return (
            f"{self.size:,} words of {self.length:,} bases, Hamming distance {self.min_distance:,}, "
            f"GC count {self.gc_content:,}, every μᵢ ≤ {self.max_mu:,}"
        )

    def __len__(self) -> int:
        return self.size

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[number] for number in range(self.size)[index]]
        offset, rotation = divmod(range(self.size)[index], self.length)
        return Words.from_matrix(np.roll(self._first_of_block(offset), -rotation)[None])[0]

    def __iter__(self) -> Iterator[str]:
        for block in self.blocks():
            yield from block

    def __contains__(self, word: object) -> bool:
        if not isinstance(word, str) or len(word) != self.length or set(word) - set("ACGT"):
            return False
        parts = (word.translate(str.maketrans("ATCG", digits)) for digits in ("0011", "0101"))
        return all(part in self.generator * 2 for part in parts)

    def _first_of_block(self, offset: int) -> Bytes:
        return self._bits + self._bits + np.roll(self._bits, -offset)

    def blocks(self) -> Iterator[Words]:
        """The words in order, one block at a time. A block reads as a sequence of strings."""
        for offset in range(self.length):
            first = self._first_of_block(offset)
            rotations: Matrix = sliding_window_view(np.concatenate([first, first[:-1]]), self.length)
            yield Words.from_matrix(rotations)

    def nussinov_energies(self, model: NussinovModel = PAPER) -> Floats:
        """The energy of every word, in order, from one table a block. For m up to 10."""
        if self.length > MAX_LENGTH:
            raise InputError(
                f"these words have {self.length:,} bases; the limit for folding is {MAX_LENGTH:,}"
            )
        firsts = range(0, self.size, self.length)
        return np.concatenate([rotation_energies(self[first], model) for first in firsts])


def _binary_code(generator: str) -> set[int]:
    """The generator's rotations, if with zero they make a simplex code."""
    first, words = int(generator, 2), {int(generator[k:] + generator[:k], 2) for k in range(len(generator))}
    if len(words) != len(generator) or any(first ^ other not in words for other in words - {first}):
        raise InputError(
            "the generator is not a word of a cyclic simplex code: its rotations must all differ, "
            "and the sum modulo 2 of any two must be a third"
        )
    return words


def _default_generator(m: int) -> str:
    """One period, from m ones on, of the first shift register that runs through every non-zero state."""
    length = ones = (1 << m) - 1
    outputs = (_register_period(taps, ones, m) for taps in count(1 << m - 1))
    return next(output for output in outputs if len(output) == length)


def _register_period(taps: int, start: int, m: int) -> str:
    """``taps`` includes the oldest digit, so the register is sure to come back to ``start``."""
    digits, state = "", start
    while not digits or state != start:
        oldest, rest = divmod(state, 1 << m - 1)
        digits += str(oldest)
        state = rest << 1 | (state & taps).bit_count() & 1
    return digits
