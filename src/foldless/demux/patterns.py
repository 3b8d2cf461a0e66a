"""The words of a set as the kernel seeks them: out of their adapter, with N left open."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.sequences.arrays import Ints, Matrix
from foldless.sequences.degenerate import MAX_EXPANSIONS, expand
from foldless.sequences.packing import cut
from foldless.sequences.texts import Texts
from foldless.sequences.words import NOT_A_BASE, Words

_LEAST_SHARED = 16
_LEAST_SHARERS = 4
_WORDS_LOOKED_AT = 2000
_RANDOM_MISMATCH = 0.75


@dataclass(frozen=True)
class Patterns:
    words: Words
    """N is ``NOT_A_BASE``. A sequence with other IUPAC codes gives a word for each of its meanings."""
    rows: Ints
    """The sequence that each word comes from."""

    @classmethod
    def of(cls, sequences: Texts, names: Texts) -> "Patterns":
        if _core.formats.is_plain(sequences.data):
            return cls(Words.from_texts(sequences), np.arange(len(sequences)))
        wild = sequences.data == ord("N")
        expansion = expand(Texts(np.where(wild, np.uint8(ord("A")), sequences.data), sequences.offsets))
        usable = expansion.judged & ~np.logical_and.reduceat(wild, sequences.offsets[:-1])
        if not usable.all():
            name = names[int(np.argmin(usable))]
            raise InputError(
                f"{name:.60} is too degenerate: it is all N, or stands for over {MAX_EXPANSIONS:,} barcodes"
            )
        patterns = cls(expansion.words, expansion.owners)
        patterns.words.data[sequences.take(patterns.rows).data == ord("N")] = NOT_A_BASE
        return patterns

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def has_wildcards(self) -> bool:
        return bool(self.words.data.max() == NOT_A_BASE)

    @cached_property
    def lengths(self) -> Ints:
        """The bases of each word that are not N."""
        if not self.has_wildcards:
            return self.words.lengths
        return np.add.reduceat(self.words.data != NOT_A_BASE, self.words.offsets[:-1], dtype=np.int64)

    @cached_property
    def shortest(self) -> int:
        return int(self.lengths.min())

    @cached_property
    def telling_length(self) -> int:
        """How many random bases would tell the words apart as well as their own do.

        What the words share, a foreign barcode of the same kit has too.
        """
        words = self.words[:: 1 + len(self) // _WORDS_LOOKED_AT]
        if (count := len(words)) < 2:
            return self.shortest
        columns = words.data[words.offsets[:-1, None] + np.arange(words.lengths.min())]
        bases = np.array([np.sum(columns == code, axis=0) for code in range(NOT_A_BASE)])
        mismatches = np.sum(bases.sum(axis=0) ** 2 - np.sum(bases**2, axis=0)) / (count * (count - 1))
        return min(self.shortest, round(mismatches / _RANDOM_MISMATCH))

    def by_shape(self) -> Iterator[tuple[Ints, Matrix]]:
        """The rows and the words that have one length and their Ns in the same places, shortest first."""
        for chosen, matrix in self.words.by_length():
            if not self.has_wildcards:
                yield self.rows[chosen], matrix
                continue
            shapes = np.unique(matrix == NOT_A_BASE, axis=0, return_inverse=True)[1].ravel()
            for shape in range(shapes.max() + 1):
                yield self.rows[chosen[shapes == shape]], matrix[shapes == shape]


def split_shared_ends(sequences: Texts, searching: bool) -> tuple[str, Texts, str]:
    """Words that come inside one adapter, as its left part, the words proper and its right part.

    A few words may share their ends by chance, so those are split only for ``searching`` a window.
    """
    if len(sequences) < (2 if searching else _LEAST_SHARERS):
        return "", sequences, ""
    letters, lengths, first = sequences.data, sequences.lengths, sequences[0]
    starts, ends, shortest = sequences.offsets[:-1], sequences.offsets[1:], int(lengths.min())
    before = next((i for i in range(shortest) if np.ptp(letters[starts + i])), shortest)
    after = next((i for i in range(shortest - before) if np.ptp(letters[ends - 1 - i])), shortest - before)
    left, right = first[:before], first[len(first) - after :]
    if len((left + right).replace("N", "")) < _LEAST_SHARED or before + after == shortest:
        return "", sequences, ""
    return left, cut(sequences, before, lengths - after), right
