"""Simulates a sequencing run: from words or samples to files of reads."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from foldless.arguments import checked
from foldless.errors import InputError
from foldless.execution import Progress, no_progress
from foldless.formats.oligos.reader import File, Oligos, as_library, as_path
from foldless.formats.output.atomic import require_outputs
from foldless.formats.reads import truth
from foldless.formats.reads.fastq import write_reads
from foldless.rules.spec import Spec
from foldless.sequences.packing import joined, repeated
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.simulation.chance import Chance
from foldless.simulation.channel import Channel, ChannelArguments
from foldless.simulation.indexes import IndexReader
from foldless.simulation.reads import draw_reads
from foldless.simulation.structures import StructureReader

_BEST_QUALITY = 40
_MATE_CYCLES = 150
_INSERT_LENGTH = 100
_READ, _MATE, _I7, _I5 = range(4)


@dataclass(frozen=True, repr=False)
class Simulation:
    """What ``simulate`` returns. Its length is the number of reads; iterating draws them from the seed."""

    _strands: Words
    _names: Texts
    _count: int
    _channel: Channel
    _seed: int
    _indexes: IndexReader | None
    _structures: StructureReader | None

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return (read for _, reads in self._records(_READ, no_progress) for read in reads)

    def __repr__(self) -> str:
        return f"{self._count:,} reads of {len(self._names):,} {'samples' if self._indexes else 'sequences'}"

    def _records(self, kind: int, progress: Progress) -> Iterator[tuple[Texts, Texts]]:
        """The headers and sequences of one file."""
        channel = self._channel if kind < _I7 else replace(self._channel, lead=(0, 0), length=(1, 1))
        done, labels = 0, truth.labels(self._names)
        for batch in draw_reads(self._strands, self._count, channel, self._seed, mates=kind == _MATE):
            reads, rows, tail = batch.sequences, batch.words, []
            if self._structures:
                reads, names = self._structures.read(rows, Chance(self._seed, done), kind)
                labels, rows = truth.labels(names), np.where(rows < 0, rows, np.arange(len(rows)))
            if self._indexes:
                indexes, rows = self._indexes.read(rows, Chance(self._seed, done))
                for mark, index in zip((f" {1 + (kind in (_MATE, _I5))}:N:0:", "+"), indexes, strict=False):
                    tail += [repeated(mark, len(rows)), index]
                reads = reads if kind < _I7 else indexes[kind - _I7]
            yield joined(*truth.header_parts(done + 1, labels, rows, batch.reverse), *tail), reads
            done += len(rows)
            progress(("reads", "mates", "i7 reads", "i5 reads")[kind], done, self._count)


@checked
def simulate(
    words: Oligos,
    output: File | None = None,
    *,
    reads: int | None = None,
    coverage: float | None = None,
    seed: int = 0,
    left: str = "",
    right: str = "",
    mates: File | None = None,
    index1: File | None = None,
    index2: File | None = None,
    index_in_header: bool = False,
    reverse_i5: bool = False,
    read_structure: str | Sequence[str] = (),
    combinatorial: bool = False,
    progress: Progress | None = None,
    **settings: Unpack[ChannelArguments],
) -> Simulation:
    """Simulate reads of a set of sequences, with errors. Each header names the true sequence.

    Args:
        words: The sequences or samples, in any form that ``check`` takes.
        output: A FASTQ or FASTA file to write; ``mates`` is one more for the molecules' other ends.
        reads: The number of reads; or ``coverage``, the mean for each sequence that is not lost.
        seed: The same seed gives the same reads.
        left, right: The 5' and 3' flank.
        index1, index2: Files to write the samples' i7 and i5 reads to. ``index_in_header`` needs none.
        reverse_i5: Read the i5 as its reverse complement.
        read_structure: Such as ``"10M8B30S8B+T"``, and one more for ``mates``. Each B holds a barcode of
            the read's sample, or with ``combinatorial`` that of a well drawn for that round.
        progress: As for ``check``.
        **settings: ``substitution``, ``insertion`` and ``deletion`` are chances for each base. ``loss``,
            ``foreign`` and ``hops`` are the shares of lost sequences, random reads and swapped i5s.
            ``lead`` random bases come first, and more fill ``read_length``; each is a number or a range.
            ``cycles`` cuts the reads, and ``both_orientations`` reverse-complements half. ``copies`` is the
            mean number of molecules of a sequence, each with its own ``synthesis_sub``, ``synthesis_ins``,
            ``synthesis_del`` and ``breaks``. ``join`` molecules, end to end, make one read.

    Returns:
        The reads, which can be iterated again and again.

    Raises:
        InputError: A sequence or an argument is invalid.
    """
    if (reads is None) == (coverage is None):
        raise InputError("give either --reads N or --coverage X")
    if coverage is not None and not 0 <= coverage < 1e12:
        raise InputError(
            f"--coverage is the mean number of reads of a sequence, such as 10, not {coverage:g}"
        )
    paths = [None if file is None else Path(file) for file in (output, mates, index1, index2)]
    require_outputs(paths[1:] if str(output) == "-" else paths, [as_path(words)])
    channel, flanks = _channel(dict(settings), mates is not None), Spec(left=left, right=right)
    library = as_library(words)
    indexed, indexes, structures = index1 or index2 or index_in_header, None, None
    spelled = read_structure.split() if isinstance(read_structure, str) else list(read_structure)
    if combinatorial and (channel.loss or not spelled):
        raise InputError("--combinatorial needs --read-structure, and does not go with --loss")
    if spelled and (indexed or channel.lead[1] or len(spelled) > 1 + bool(mates)):
        raise InputError("give one --read-structure, or two with --mates, and neither --lead nor index reads")
    if (reverse_i5 or channel.hops) and not indexed:
        raise InputError("--reverse-i5 and --hops go with --index1, --index2 or --index-in-header")
    if indexed or spelled:
        samples = library.sample_table()
        if left or right or channel.copies or channel.both_orientations or channel.join > 1:
            raise InputError(
                "samples do not go with --left, --right, --copies, --join or --both-orientations"
            )
        if not samples.dual and (index2 or reverse_i5 or channel.hops):
            raise InputError("--index2, --reverse-i5 and --hops need samples with two indexes")
        channel = channel if channel.length[1] else replace(channel, length=(_INSERT_LENGTH, _INSERT_LENGTH))
        strands, names = Words.from_matrix(np.empty((len(samples), 0), np.uint8)), samples.names
        if spelled:
            structures = StructureReader(samples, [*spelled, "+T"][:2], combinatorial, channel)
            channel = replace(channel, length=(max(structures.lengths),) * 2)  # which sizes the batches
        else:
            indexes = IndexReader(samples, channel, reverse_i5)
    else:
        strands, names = library.words(), library.names
        if left or right:
            strands = Words.of(Flanks(flanks.left, flanks.right).around(names, library.sequences).strands())
    count = round((coverage or 0) * channel.survivors(len(names)) / channel.join) if reads is None else reads
    draw_reads(strands, count, channel, seed)  # refuses now what would fail when the reads are drawn
    simulation = Simulation(strands, names, count, channel, seed, indexes, structures)
    for kind, path in enumerate(paths):
        if path:
            write_reads(
                path, simulation._records(kind, progress or no_progress), _quality(sum(channel.error_rates))
            )
    return simulation


def _channel(settings: dict[str, Any], paired: bool) -> Channel:
    ranges = {"lead": settings.pop("lead", 0), "length": settings.pop("read_length", 0)}
    settings |= {name: tuple(value) if np.ndim(value) else (value, value) for name, value in ranges.items()}
    if paired and settings.get("cycles") is None:
        settings["cycles"] = _MATE_CYCLES
    return Channel(**settings)


def _quality(error_rate: float) -> str:
    phred = -10 * math.log10(min(error_rate, 1)) if error_rate else _BEST_QUALITY
    return chr(33 + min(round(phred), _BEST_QUALITY))
