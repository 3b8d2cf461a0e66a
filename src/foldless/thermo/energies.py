"""Folding energies, ensembles and structures of many words at once.

In a matrix or in ``Words``, code 4 is an N, which never pairs. Nor does a base with ``HELD`` added to its
code. No result depends on the vector path, or on the other words of a batch.
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import TypeVar

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Executor, Progress, Threads, no_progress
from foldless.sequences.arrays import Bytes, Flags, Floats, Ints, Matrix
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Ragged, Texts
from foldless.sequences.words import (
    NOT_A_BASE,
    Sequences,
    Words,
    reverse_complement,
    sequence_items,
    with_flanks,
)
from foldless.thermo.conditions import STANDARD, Conditions, require_conditions
from foldless.thermo.tables import folder, thermal_energy

Result = TypeVar("Result")

HELD = _core.thermo.HELD
_LANES = 32
_BLOCK = 1 << 15
_CELLS_PER_TASK = 1 << 23
_LONGEST_SPECIAL_LOOP = 4


def mfe(sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None) -> Floats:
    """The minimum free energy of each sequence. Under the default model it equals ViennaRNA's.

    Returns:
        A NumPy array, in kcal/mol; 0 where nothing folds.
    """
    return of_sequences(fold_energies, sequences, conditions, threads) / 100


def ensemble_energy(
    sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> Floats:
    """The free energy of all structures of each sequence together.

    Returns:
        A NumPy array, in kcal/mol.
    """
    return of_sequences(ensemble_energies, sequences, conditions, threads)


def unfolded_probability(
    sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> Floats:
    """The probability that no base is paired, for each sequence.

    Returns:
        A NumPy array of values from 0 to 1.
    """
    return of_sequences(unfolded_probabilities, sequences, conditions, threads)


def structure(
    sequences: Sequences, conditions: Conditions = STANDARD, threads: int | None = None
) -> list[str]:
    """A structure of minimum free energy for each sequence.

    Returns:
        A list of dot-bracket strings.
    """
    require_conditions(conditions)
    return list(word_structures(Words.of(sequences), conditions, Threads(threads)))


def of_sequences(
    measure: Callable[..., Ints | Floats], sequences: Sequences, conditions: Conditions, threads: int | None
) -> Floats:
    require_conditions(conditions)
    items = sequences if isinstance(sequences, Ragged) else sequence_items(sequences)
    chunks = length_chunks(Words.of(items), 0) if isinstance(items, Ragged) else _packed_chunks(items)
    values = np.empty(len(items))
    for rows, found in _spread(partial(measure, conditions=conditions), chunks, Threads(threads), len(items)):
        values[rows] = found
    return values


def _packed_chunks(items: list[object]) -> Iterator[tuple[Ints, Matrix]]:
    """Strings are packed a block at a time, while other threads fold the block before."""
    for start in range(0, len(items), _BLOCK):
        try:
            words = Words.of_items(items, start, start + _BLOCK)
        except InputError:
            break
        yield from ((rows + start, matrix) for rows, matrix in length_chunks(words, 0))
    else:
        return
    Words.of(items[: start + _BLOCK])  # raises again, with the place counted from the very start


def word_energies(
    words: Words,
    conditions: Conditions,
    executor: Executor,
    left: str = "",
    right: str = "",
    progress: Progress = no_progress,
) -> Ints:
    """``fold_energies`` for words of mixed lengths, spread over an executor."""
    energies = np.empty(len(words), np.int64)
    for rows, found in _over_words(fold_energies, words, conditions, executor, left, right, progress):
        energies[rows] = found
    return energies


def measure_words(
    measure: Callable[..., Ints | Floats],
    words: Words,
    conditions: Conditions,
    executor: Executor,
    left: str = "",
    right: str = "",
    progress: Progress = no_progress,
) -> Floats:
    """A measure like ``ensemble_energies`` for words of mixed lengths, spread over an executor."""
    energies = np.empty(len(words))
    for rows, found in _over_words(measure, words, conditions, executor, left, right, progress):
        energies[rows] = found
    return energies


def word_structures(
    words: Words,
    conditions: Conditions,
    executor: Executor,
    left: str = "",
    right: str = "",
    progress: Progress = no_progress,
) -> Texts:
    """``structures`` for words of mixed lengths, spread over an executor."""
    parts, places, done = [], np.empty(len(words), np.int64), 0
    for rows, found in _over_words(structures, words, conditions, executor, left, right, progress):
        parts.append(Texts.from_matrix(found))
        places[rows] = np.arange(done, done := done + len(rows))
    return Texts.concatenate(parts).take(places)


def _over_words(
    measure: Callable[..., Result],
    words: Words,
    conditions: Conditions,
    executor: Executor,
    left: str,
    right: str,
    progress: Progress,
) -> Iterator[tuple[Ints, Result]]:
    task = partial(measure, conditions=conditions, left=left, right=right)
    return _spread(task, length_chunks(words, len(left + right)), executor, len(words), progress)


def _spread(
    measure: Callable[[Matrix], Result],
    chunks: Iterator[tuple[Ints, Matrix]],
    executor: Executor,
    total: int,
    progress: Progress = no_progress,
) -> Iterator[tuple[Ints, Result]]:
    """The rows of each chunk, with what ``measure`` makes of its words."""
    waiting: deque[Ints] = deque()

    def matrices() -> Iterator[Matrix]:
        for rows, matrix in chunks:
            waiting.append(rows)
            yield matrix

    done = 0
    for found in executor.map(measure, matrices()):
        progress("folding", done := done + len(waiting[0]), total)
        yield waiting.popleft(), found


def words_per_task(strand_length: int) -> int:
    """How many strands fold in some milliseconds: few enough for Ctrl-C, enough to hide Python."""
    if strand_length > _core.thermo.LONGEST_IN_LANES:
        return 1
    return _LANES * max(1, _CELLS_PER_TASK // _LANES // max(strand_length, 12) ** 2)


def length_chunks(words: Words, flank_length: int) -> Iterator[tuple[Ints, Matrix]]:
    for rows, matrix in words.by_length():
        step = words_per_task(matrix.shape[1] + flank_length)
        for start in range(0, len(rows), step):
            yield rows[start : start + step], matrix[start : start + step]


def fold_energies(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Ints:
    """The MFE of left + word + right, less the MFE with the word left unpaired, in 0.01 kcal/mol."""
    energies = folder(conditions).minimum_energies(with_flanks(matrix, left, right))
    if left or right:
        energies -= _unpaired_energies(matrix, conditions, left, right, ensemble=False).astype(np.int64)
    return energies


def ensemble_energies(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Floats:
    """Like ``fold_energies``, with the free energy of all structures for the MFE, and in kcal/mol."""
    energies = folder(conditions, ensemble=True).ensemble_energies(with_flanks(matrix, left, right))
    if left or right:
        held = _unpaired_energies(matrix, conditions, left, right, ensemble=True)
        energies = np.minimum(energies - held, 0)  # rounding may leave a trace above 0
    return energies / 100


def unfolded_probabilities(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Floats:
    """The probability that no base of the word is paired."""
    return probabilities_from(ensemble_energies(matrix, conditions, left, right), conditions)


def probabilities_from(ensemble: Floats, conditions: Conditions) -> Floats:
    """``unfolded_probabilities``, given ``ensemble_energies``."""
    return np.exp(ensemble / thermal_energy(conditions))


word_ensemble_energies = partial(measure_words, ensemble_energies)


def structures(matrix: Matrix, conditions: Conditions, left: str = "", right: str = "") -> Bytes:
    """A structure of minimum free energy for each left + word + right, as a row of dots and brackets."""
    return folder(conditions).structures(with_flanks(matrix, left, right))


def of_other_strand(
    measure: Callable[..., Result], matrix: Matrix, conditions: Conditions, left: str = "", right: str = ""
) -> Result:
    """A measure like ``fold_energies`` for the reverse complement of each left + word + right."""
    other = Flanks(reverse_complement(right), reverse_complement(left), reverse=True)
    return measure(other.inside(matrix), conditions, other.left, other.right)


def holding(codes: Bytes, held: Flags) -> Bytes:
    """The codes with these bases held unpaired. Unlike an N, each still adds its own energy to a loop."""
    return np.where(held & (codes != NOT_A_BASE), codes | np.uint8(HELD), codes)


def held_between(matrix: Matrix, left: str, right: str) -> Matrix:
    """Each row as left + word + right, with the word held unpaired."""
    return with_flanks(holding(matrix, np.ones(matrix.shape[1], bool)), left, right)


def _unpaired_energies(
    matrix: Matrix, conditions: Conditions, left: str, right: str, ensemble: bool
) -> Floats:
    """An unpaired word matters only through its end bases, unless it is short enough to be a special loop."""
    length = matrix.shape[1]
    telling = matrix if length <= _LONGEST_SPECIAL_LOOP else matrix[:, [0, -1]]
    shape = (NOT_A_BASE + 1,) * telling.shape[1]
    kinds = np.ravel_multi_index(tuple(telling.T), shape)
    energies = np.zeros(np.prod(shape))
    for kind in np.flatnonzero(np.bincount(kinds)):
        *first, last = map(int, np.unravel_index(kind, shape))
        word = bytes(first).ljust(length - 1, b"\0") + bytes([last])
        energies[kind] = _unpaired_energy(word, conditions, left, right, ensemble)
    return np.asarray(energies[kinds])


@lru_cache(maxsize=8192)
def _unpaired_energy(word: bytes, conditions: Conditions, left: str, right: str, ensemble: bool) -> float:
    fold = (
        folder(conditions, ensemble=True).ensemble_energies
        if ensemble
        else folder(conditions).minimum_energies
    )
    return float(fold(held_between(np.frombuffer(word, np.uint8)[None], left, right), in_lanes=False)[0])
