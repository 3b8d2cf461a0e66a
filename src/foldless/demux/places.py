"""Where the barcodes, UMIs and templates of a run lie: the one description that every flag fills in."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from foldless.errors import InputError
from foldless.formats.reads import headers
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.structure import BARCODE, CELL, TEMPLATE, UMI, Segment, parse_structure
from foldless.sequences.texts import Texts


@dataclass(frozen=True)
class Place:
    """A segment of the reads of one source, or of an index in their headers."""

    source: int
    label: str
    segment: Segment
    header_index: int | None = None

    def __str__(self) -> str:
        start, stop = self.segment.start, self.segment.stop
        if start < 0 or (stop or 0) < 0:
            return f"a segment of {self.label}"
        return f"bases {start + 1}–{stop or 'end'} of {self.label}" if start or stop else self.label

    def of(self, batches: Sequence[ReadBatch]) -> Texts:
        batch = batches[self.source]
        whole = (
            batch.sequences if self.header_index is None else headers.index(batch.headers, self.header_index)
        )
        return self.segment.of(whole)


@dataclass(frozen=True)
class Places:
    """A source gives one batch at each step of the run. Each file is a source, and an interleaved one two."""

    lanes: Sequence[tuple[Path, ...]]
    """The files of each lane: those of the reads, and then those of index reads."""
    interleaved: bool
    barcodes: tuple[Place, ...]
    """Empty if the barcodes lie somewhere in the templates."""
    umis: tuple[Place, ...]
    cells: tuple[Place, ...]
    templates: tuple[Place, ...]

    @classmethod
    def of(
        cls,
        lanes: Sequence[tuple[Path, ...]],
        indexes: int,
        structures: Sequence[str],
        in_header: bool,
        interleaved: bool,
    ) -> "Places":
        reads, index_files = lanes[0][: len(lanes[0]) - indexes], lanes[0][len(lanes[0]) - indexes :]
        _check_usage(reads, index_files, structures, in_header, interleaved)
        labels = [_shown(path) for path in (*reads[: int(interleaved)], *reads, *index_files)]
        count = len(reads) + interleaved
        if interleaved:
            labels[1] = f"the mates in {labels[1]}"
        defaults = [*["+T"] * count, *["+B"] * len(index_files)]
        if structures and len(structures) not in (count, len(defaults)):
            raise InputError(
                f"give --read-structure once for each file, in their order: {count or len(defaults)} in all, "
                f"not {len(structures)}. A file that holds only template is +T"
            )
        parsed = list(map(parse_structure, [*structures, *defaults[len(structures) :]]))
        # Index reads come first, as the i7 and i5 do in a sheet.
        order = [*range(count, len(labels)), *range(count)]
        places = [Place(source, labels[source], segment) for source in order for segment in parsed[source]]
        barcodes, umis, cells, templates = (
            tuple(place for place in places if place.segment.kind == kind)
            for kind in (BARCODE, UMI, CELL, TEMPLATE)
        )
        if in_header:
            barcodes = (*_HEADER_PLACES, *barcodes)
        if structures and not barcodes:
            raise InputError("no --read-structure has a B segment, so the barcodes have no place")
        return cls(lanes, interleaved, barcodes, umis, cells, templates)

    @property
    def files(self) -> tuple[Path, ...]:
        return self.lanes[0]

    @property
    def inline(self) -> bool:
        return not self.barcodes

    def in_header(self) -> "Places":
        return replace(self, barcodes=_HEADER_PLACES)


_HEADER_PLACES = tuple(
    Place(0, label, Segment(BARCODE), number)
    for number, label in enumerate(["the header's index", "its second index"])
)


def _shown(path: Path) -> str:
    return "stdin" if str(path) == "-" else path.name


def _check_usage(
    reads: Sequence[Path],
    indexes: Sequence[Path],
    structures: Sequence[str],
    in_header: bool,
    interleaved: bool,
) -> None:
    if not (reads or indexes):
        raise InputError("give a file of reads, or --index1 to count index reads")
    if in_header and indexes:
        raise InputError("give --index-in-header or files of index reads, not both")
    if interleaved and len(reads) != 1:
        raise InputError("--interleaved takes one file that holds the reads and their mates")
    if len(reads) > 2 and not structures:
        raise InputError(
            f"{len(reads)} files of reads need a --read-structure each; "
            "or name index reads with --index1 and --index2. The files of several lanes need names that "
            "differ only in L001, L002 and so on, or commas between them"
        )
