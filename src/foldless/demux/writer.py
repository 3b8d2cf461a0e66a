"""Decodes a run batch by batch, into its table of assignments and the files of its samples."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from foldless.demux.assignments import AMBIGUOUS, STATUSES, Calls
from foldless.demux.counts import ReadCounts
from foldless.demux.masks import Masks
from foldless.demux.places import Place
from foldless.demux.samples import SampleDecoder
from foldless.execution import Progress, Threads
from foldless.formats.output.tables import format_rows
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.headers import with_umis
from foldless.formats.reads.modifications import with_shifted_tags
from foldless.formats.reads.split import Splitter, file_stems
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import joined, joined_by
from foldless.sequences.texts import Texts
from foldless.sequences.words import MAX_LENGTH

ASSIGNMENTS = "assignments.tsv"
_STRANDS = Texts.of(["", "+", "-"])


class _Template(NamedTuple):
    """What goes to one file of each sample."""

    reads: ReadBatch
    files: Ints
    kept: Ints | None
    dropped_tags: int


class _Step(NamedTuple):
    """What a thread makes of one batch from each source."""

    batches: Sequence[ReadBatch]
    calls: Calls
    rows: memoryview
    counts: tuple[dict[str | int, int], dict[str, int]]
    templates: list[_Template]


class Writer:
    """Threads decode the batches, and their results are written in the order of the reads."""

    def __init__(
        self, decoder: SampleDecoder, split: bool, trim: bool, reorient: bool, umi_tools: bool
    ) -> None:
        self._decoder, self._trim, self._reorient = decoder, trim, reorient
        self._places = places = decoder.places
        self.masks, combinatorial = Masks(decoder), decoder.settings.combinatorial
        self._umi_tools = umi_tools or combinatorial or bool(places.cells)
        self._templates = places.templates if split else ()
        self._woven = places.interleaved and len(self._templates) == 2
        self._numbers = Texts.concatenate([Texts.of([""]), Texts.numbered("", 0, 2 * MAX_LENGTH)])
        # Combinations are too many for a file each, and their barcodes go into the names of the reads.
        self.stems = (list(STATUSES) if combinatorial else file_stems(decoder.names)) if split else []
        self.split_files = [[stem + ending for stem in self.stems] for ending in self._endings()]
        self.counts, self.dropped_tags, self.last = ReadCounts(decoder), 0, decoder.first

    def write(self, folder: Path, run: Iterable[Sequence[ReadBatch]], progress: Progress) -> None:
        executor = Threads(self._decoder.settings.threads)
        splitters = [Splitter([folder / name for name in names], executor) for names in self.split_files]
        with (folder / ASSIGNMENTS).open("wb") as table:
            strand = b"\tstrand" if self._decoder.settings.both_orientations else b""
            table.write(b"read\tword\terrors\tstatus" + strand + b"\n")
            for step in executor.map(self._process, run):
                table.write(step.rows)
                self.counts.add(step.calls, *step.counts)
                self.last = step.batches
                for splitter, template in zip(splitters, step.templates, strict=True):
                    splitter.add(template.reads, template.files, template.kept)
                    self.dropped_tags += template.dropped_tags
                progress("reads", self.counts.reads, None)
        for splitter in splitters:
            splitter.flush(last=True)

    def _endings(self) -> list[str]:
        """Split files keep the format of their input, and are gzipped if it is."""
        places, endings = self._places, []
        sources = [template.source for template in self._templates]
        for number, source in enumerate(sources[:1] if self._woven else sources, 1):
            is_lone_mate = sources == [1] and not places.interleaved
            suffix = f"_R{number}" if len(sources) > 1 and not self._woven else "_R2" if is_lone_mate else ""
            kind = ".fasta" if self._decoder.first[source].qualities is None else ".fastq"
            compression = ".gz" if places.files[max(0, source - places.interleaved)].suffix == ".gz" else ""
            endings.append(suffix + kind + compression)
        return endings

    def _process(self, batches: Sequence[ReadBatch]) -> _Step:
        barcodes = self._decoder.barcodes.of(batches)
        calls = self._decoder.decode(batches, barcodes)
        columns = [
            batches[0].ids(),
            self._decoder.names_of(calls.sample),
            self._numbers.take(calls.errors + 1),
            Texts.of(STATUSES).take(calls.status.astype(np.int64)),
        ]
        if self._decoder.settings.both_orientations:
            columns.append(_STRANDS.take((calls.sample >= 0) * (1 + calls.reverse)))
        own = 0 if self._decoder.settings.combinatorial else calls.sample
        files = np.where(calls.sample >= 0, own, len(self.stems) - 2 + (calls.status != AMBIGUOUS))
        templates = list(self._cut(batches, calls, files)) if self._templates else []
        counts = self.counts.of_batch(calls, batches[0].headers, barcodes)
        templates = [_woven(*templates)] if self._woven else templates
        return _Step(batches, calls, format_rows(columns, "\t"), counts, templates)

    def _cut(self, batches: Sequence[ReadBatch], calls: Calls, files: Ints) -> Iterator[_Template]:
        rows = self.masks.rows(calls.sample, batches[0].headers)
        umis, sign = self._name_endings(batches, calls, rows), "_" if self._umi_tools else ":"
        for place in self._templates:
            reads, dropped = batches[place.source], 0
            if (kept := self._kept(place, reads.sequences, calls, rows)) is not None:
                reverse = calls.reverse & self._reorient
                reads, dropped = with_shifted_tags(reads, kept, reverse)
                if self._reorient:
                    reads = reads.reversed(reverse)
                    kept[reverse] = reads.sequences.lengths[reverse, None] - kept[reverse, ::-1]
            yield _Template(reads if umis is None else with_umis(reads, umis, sign), files, kept, dropped)

    def _name_endings(self, batches: Sequence[ReadBatch], calls: Calls, rows: Ints) -> Texts | None:
        """UMI+UMI as Illumina has it, or CELL_UMI as UMI-tools has it."""
        umis = self.masks.umis(batches, rows, marked=not self._umi_tools)
        if not self._umi_tools:
            return joined_by("+", umis) if umis else None
        cells = [place.of(batches) for place in self._places.cells]
        if self._decoder.settings.combinatorial or not cells:
            cells = self._decoder.barcodes_of(calls.sample) + cells
        return joined_by("_", [joined(*parts) for parts in (cells, umis) if parts])

    def _kept(self, place: Place, sequences: Texts, calls: Calls, rows: Ints) -> Ints | None:
        """The start and stop of what is written of each read, or ``None`` for all of it."""
        number, ends = self._templates.index(place), len(self._decoder.barcodes.places)
        trimmed = self._trim and self._places.inline and number < ends
        masked = self.masks.templates.get(place.source)
        if masked is None and place.segment.is_whole and not (trimmed or self._reorient):
            return None
        kept = place.segment.bounds(sequences)
        if masked is not None:
            kept = np.minimum(masked[rows], kept[:, 1:])
        if trimmed:
            kept[:, 0] = calls.cuts[:, number]
            if ends == 1:
                kept[:, 1] = np.maximum(kept[:, 0], kept[:, 1] - calls.cuts[:, 1])
        elif sum(template.source == place.source for template in self._templates) == 1:
            # Reads without a sample stay whole, so that they can be tried again.
            whole = calls.sample < 0
            kept[whole] = np.outer(sequences.lengths[whole], [0, 1])
        return kept


def _woven(*mates: _Template) -> _Template:
    """Each read followed by its mate."""
    order = np.arange(2 * len(mates[0].files)).reshape(2, -1).T.ravel()
    reads = ReadBatch.concatenate([mate.reads for mate in mates]).take(order)
    kept = [np.outer(m.reads.sequences.lengths, [0, 1]) if m.kept is None else m.kept for m in mates]
    dropped = sum(mate.dropped_tags for mate in mates)
    return _Template(reads, mates[0].files.repeat(2), np.concatenate(kept)[order], dropped)
