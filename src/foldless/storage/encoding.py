"""Cuts a file into packets and spells them as strands, chunk by chunk."""

import hashlib
import io
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from foldless.errors import FoldlessError, InputError
from foldless.execution import Executor, Progress
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Bytes, Ints, Matrix
from foldless.sequences.words import NOT_A_BASE, Words, reverse_complement_rows, with_flanks
from foldless.storage import fountain
from foldless.storage.layout import MAX_LENGTH, MAX_REDUNDANCY, MAX_SIZE, MIN_LENGTH
from foldless.storage.planning import data_strands, heat_note, plan
from foldless.storage.pool import Pool
from foldless.storage.primers import address_sites, design_primers, without_mispriming
from foldless.storage.spelling import Speller
from foldless.theory.arguments import whole
from foldless.thermo.energies import fold_energies

# The blocks of a stripe take turns in the output, so that losing a part of the pool file costs each the same.
_STRIPE_BLOCKS = 64
_SAMPLED_COMPLEMENTS = 500


@dataclass(frozen=True)
class Chunk:
    oligos: Matrix
    complement_energies: list[int]
    """Of those of its oligos that are in the pool's sample."""


@dataclass(frozen=True)
class _UnspelledChunk:
    symbols: Bytes
    indices: Ints
    labels: Matrix
    """Finished strands, which go before the rows ``label_rows``."""
    label_rows: Ints
    sampled_rows: Ints


class Encoding:
    """The plan for one seekable file, which gives its strands in chunks."""

    def __init__(
        self,
        file: BinaryIO,
        length: int,
        redundancy: float,
        spec: Spec,
        primers: bool,
        address: int | None = None,
    ) -> None:
        size = file.seek(0, io.SEEK_END)
        _check_arguments(size, length, redundancy)
        if designed := primers or address is not None:
            if spec.left or spec.right:
                given = "--primers" if address is None else "--address"
                raise InputError(f"give {given} or your own --left and --right, not both")
            left, right = design_primers(spec) if address is None else address_sites(address, spec)
            spec = replace(spec, left=left, right=right)
        speller = plan(size, int(length), float(redundancy), without_mispriming(spec))
        self._file = file
        self._address = address
        blank = with_flanks(np.full((1, length), NOT_A_BASE, np.uint8), spec.left, spec.right)
        self._fold_free_sites = designed and not fold_energies(blank, spec.conditions)[0]
        self.digest = self._hash()
        self.layout = speller.layout.keyed(self.digest)
        self._speller = replace(speller, layout=self.layout)
        self._data_strands = data_strands(self.layout, float(redundancy))
        # Any one label is enough, so they outlast any loss that the data does.
        wanted = max(16 + math.ceil(16 * redundancy), min(self._data_strands // 1000, 200))
        self._labels = self._speller.labels(wanted)
        self.strands = self._data_strands + len(self._labels)
        self.oligo_length = len(spec.left) + self.layout.length + len(spec.right)
        # About half a second of work.
        self._chunk_strands = max(8, (1 << 35 - self.layout.attempt_bits) // self.oligo_length**2)

    def identity(self) -> object:
        """JSON with everything that the chunks depend on."""
        plan = [self.layout.label().hex(), self._speller.sieve, self.strands, self._chunk_strands]
        return [self.digest.hex(), plan, self._speller.spec.to_dict()]

    def pool(self, complement_energies: list[int], oligos: Words | Path) -> Pool:
        spec, sites = self._speller.spec, (self._address, self._fold_free_sites)
        return Pool(
            self.layout, spec, *sites, self.strands, complement_energies, oligos, heat_note(self._speller)
        )

    def chunks(self, executor: Executor, done: int = 0) -> Iterator[Chunk]:
        """All the chunks, in order, but the first ``done``."""
        yield from executor.map(partial(_spell, self._speller), self._tasks(executor, done))
        if self._hash() != self.digest:
            raise FoldlessError("the file changed while it was being encoded")

    def whole(self, executor: Executor, progress: Progress) -> tuple[Words, list[int]]:
        """All the oligos at once, and the energies of the sampled complements."""
        oligos = np.empty((self.strands, self.oligo_length), np.uint8)
        done, energies = 0, []
        for chunk in self.chunks(executor):
            oligos[done : done + len(chunk.oligos)] = chunk.oligos
            done += len(chunk.oligos)
            energies += chunk.complement_energies
            progress("encoding", done, self.strands)
        return Words.from_matrix(oligos), energies

    def _hash(self) -> bytes:
        self._file.seek(0)
        digest = hashlib.sha256()
        while part := self._file.read(1 << 20):
            digest.update(part)
        return digest.digest()

    def _source(self, block: int) -> Bytes:
        """A block of the file, its digest and the zeros after them."""
        layout = self.layout
        size = layout.block_symbols * layout.symbol_bytes
        start = block * size
        self._file.seek(start)
        content = self._file.read(max(0, min(size, layout.size - start)))
        content += self.digest[max(0, start - layout.size) :]
        return np.frombuffer(content[:size].ljust(size, b"\0"), np.uint8).reshape(-1, layout.symbol_bytes)

    def _tasks(self, executor: Executor, skip: int) -> Iterator[_UnspelledChunk]:
        all_blocks = self.layout.blocks
        ids = np.arange(self._data_strands // all_blocks)
        for first_block in range(0, all_blocks, _STRIPE_BLOCKS):
            blocks = np.arange(first_block, min(first_block + _STRIPE_BLOCKS, all_blocks))
            starts = range(0, len(ids) * len(blocks), self._chunk_strands)
            if skip < len(starts):
                expanded = executor.map(partial(fountain.expand, ids=ids), map(self._source, blocks.tolist()))
                symbols = np.stack(list(expanded), axis=1).reshape(-1, self.layout.symbol_bytes)
                indices = (ids[:, None] * all_blocks + blocks).reshape(-1)
                for start in islice(starts, skip, None):
                    rows = slice(start, start + self._chunk_strands)
                    yield self._task(symbols[rows], indices[rows], first_block * len(ids) + start)
            skip = max(0, skip - len(starts))

    def _task(self, symbols: Bytes, indices: Ints, before: int) -> _UnspelledChunk:
        def spread(count: int) -> tuple[Ints, Ints]:
            """Of ``count`` things spaced evenly over the pool, those in this chunk and their rows."""
            rows = np.arange(count) * self._data_strands // count - before
            here = np.flatnonzero((rows >= 0) & (rows < len(indices)))
            return here, rows[here]

        labels, label_rows = spread(len(self._labels))
        sampled_rows = spread(min(_SAMPLED_COMPLEMENTS, self._data_strands))[1]
        return _UnspelledChunk(symbols, indices, self._labels[labels], label_rows, sampled_rows)


def _spell(speller: Speller, task: _UnspelledChunk) -> Chunk:
    spec = speller.spec
    strands = speller.strands(task.symbols, task.indices)
    complements = reverse_complement_rows(with_flanks(strands[task.sampled_rows], spec.left, spec.right))
    oligos = with_flanks(np.insert(strands, task.label_rows, task.labels, axis=0), spec.left, spec.right)
    return Chunk(oligos, fold_energies(complements, spec.conditions).tolist())


def _check_arguments(size: int, length: int, redundancy: float) -> None:
    if size > MAX_SIZE:
        raise InputError(f"the file has {size:,} bytes; a pool holds at most {MAX_SIZE:,}, so split it")
    whole("--length", length, MIN_LENGTH, MAX_LENGTH)
    if not 0 <= redundancy <= MAX_REDUNDANCY:
        raise InputError(
            f"--redundancy is a share from 0 to {MAX_REDUNDANCY}, such as 0.1 for 10 %, not {redundancy!r}"
        )
