"""The table that ``foldless fold`` writes, made block by block so that a run can be resumed."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path

import numpy as np

from foldless.execution import Executor, Progress, Threads
from foldless.fold.models import EnergyModel, NearestNeighbour, Numbers, Shift
from foldless.formats.output.resumable import resumable_file
from foldless.formats.output.tables import Column, chunks, fixed, format_table, table_separator, write_table
from foldless.sequences.arrays import Floats, Ints
from foldless.sequences.degenerate import MAX_EXPANSIONS, expand, expansion_counts
from foldless.sequences.library import Library
from foldless.sequences.packing import repeated, replaced
from foldless.sequences.texts import Texts
from foldless.thermo.energies import words_per_task
from foldless.thermo.heat import heat_notice
from foldless.version import __version__
from foldless.wording import counted, first_of

_TASKS_PER_BLOCK = 64
_STRUCTURE_SLOWDOWN = 8
_HEAT_SAMPLE_BASES = 100_000


@dataclass(frozen=True)
class _Block:
    start: int
    library: Library
    numbers: Numbers
    structures: Texts | None

    def columns(self, rows: slice, rounded: Callable[[Floats, int], Column]) -> dict[str, Column]:
        energy, *further = (
            (name, rounded(v[rows], decimals)) for name, (v, decimals) in self.numbers.items()
        )
        structure = [] if self.structures is None else [("structure", self.structures[rows])]
        words = [("name", self.library.names[rows]), ("sequence", self.library.sequences[rows])]
        return dict([*words, energy, *structure, *further])


@dataclass(frozen=True)
class EnergyTable:
    """The rows to write. A degenerate word gets the energy of its worst expansion, or empty cells."""

    library: Library
    model: EnergyModel
    structures: bool
    further: tuple[str, ...]
    """The names of the flags that add columns."""
    executor: Executor
    threads: int | None
    progress: Progress

    @cached_property
    def expansions(self) -> Ints:
        """For each word, how many plain words are folded for it."""
        return expansion_counts(self.library.sequences, keep_ns=self._holds_ns)

    @property
    def _holds_ns(self) -> bool:
        return isinstance(self.model, NearestNeighbour)

    def notes(self) -> Iterator[str]:
        sequences, model = self.library.sequences, self.model
        held = (expansion_counts(sequences) == 0) & (self.expansions > 0)
        for chosen, text in (
            (self.expansions > 1, "judged by the worst expansion"),
            (held, f"folded with the Ns left unpaired (over {MAX_EXPANSIONS:,} expansions)"),
            (self.expansions == 0, f"not judged (over {MAX_EXPANSIONS:,} expansions), with an empty energy"),
        ):
            if count := int(chosen.sum()):
                first = self.library.names[int(chosen.argmax())]
                yield f"{counted(count, 'degenerate sequence')} {text} ({first_of(count, first)})"
        if isinstance(model, NearestNeighbour):
            step = 1 + int(sequences.offsets[-1]) // _HEAT_SAMPLE_BASES
            sample = expand(sequences[::step], 1, keep_ns=True).words
            if notice := heat_notice(sample, model.conditions, self.executor, model.left, model.right):
                yield notice
            if "hairpin_tm" in self.further and model.conditions.model == "vienna":
                yield "under the vienna model many hairpins never melt; --model arraymelt gives a truer Tm"

    def chunks(self, separator: str = "\t", start: int = 0) -> Iterator[tuple[memoryview, int]]:
        """The text from row ``start`` on, each piece with the number of rows that are done after it."""
        for block in self._blocks(start):

            def format_rows(rows: slice, block: _Block = block) -> tuple[memoryview, int]:
                columns = block.columns(rows, fixed)
                done = block.start + min(rows.stop, len(block.library))
                return format_table(columns, separator, header=block.start + rows.start == 0), done

            unwritten = (rows for rows in chunks(len(block.library)) if block.start + rows.start >= start)
            yield from Threads(self.threads).map(format_rows, unwritten)

    def write_text(self, path: Path, resume: bool) -> int:
        """Returns the number of rows that an earlier run had written."""
        separator = table_separator(path)
        identity = [
            __version__,
            self.model.identity,
            self.structures,
            list(self.further),
            separator,
            self._checksums(),
        ]
        with resumable_file(path, identity, resume) as file:
            start = int(file.state or 0)
            for chunk, done in self.chunks(separator, start):
                file.write(chunk, done)
        return start

    def write_workbook(self, path: Path) -> None:
        parts = [block.columns(slice(None), np.round) for block in self._blocks(0)]
        write_table(
            path, {name: list(chain.from_iterable(part[name] for part in parts)) for name in parts[0]}
        )

    def _checksums(self) -> list[int]:
        columns = (self.library.names, self.library.sequences)
        arrays = [array.data for texts in columns for array in (texts.data, texts.offsets)]
        return list(Threads(self.threads).map(zlib.crc32, arrays))

    def _blocks(self, start: int) -> Iterator[_Block]:
        library = self.library
        for begin, end in pairwise(self._boundaries()):
            if end > start:
                self.progress("folding", begin, len(library))
                yield self._fold(begin, Library(library.names[begin:end], library.sequences[begin:end]))

    def _task_sizes(self, lengths: Ints) -> Floats:
        """For each length up to the longest, the share of one task that such a word takes."""
        model = self.model
        flanks = len(model.left + model.right) if isinstance(model, NearestNeighbour) else 0
        return np.array([1 / words_per_task(length + flanks) for length in range(lengths.max(initial=0) + 1)])

    def _boundaries(self) -> list[int]:
        """They depend on the words alone, since a compressed file has a member for each piece."""
        lengths = self.library.sequences.lengths
        work = self._task_sizes(lengths)[lengths] * (self.expansions + _STRUCTURE_SLOWDOWN * self.structures)
        work = work.cumsum()
        inner = work.searchsorted(np.arange(_TASKS_PER_BLOCK, work[-1], _TASKS_PER_BLOCK))
        return sorted({0, *inner.tolist(), len(lengths)})

    def _fold(self, start: int, library: Library) -> _Block:
        model, expansion = self.model, expand(library.sequences, keep_ns=self._holds_ns)
        every = model.energies(expansion.words, self.executor)
        numbers, structures = {"energy": (expansion.lowest_values(every), model.decimals)}, None
        if self.structures and not isinstance(model, Shift):
            found = model.structures(expansion.words.take(expansion.lowest(every)), self.executor)
            structures = replaced(repeated("", len(library)), np.flatnonzero(expansion.judged), found)
        if isinstance(model, NearestNeighbour):
            for name in self.further:
                numbers |= model.further_columns(name, expansion, self.executor)
        return _Block(start, library, numbers, structures)
