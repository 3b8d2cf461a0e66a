"""Demultiplexing, from files of reads to an output folder."""

import json
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from foldless.arguments import checked
from foldless.demux.calibration import apply_manifest, calibrated
from foldless.demux.diagnosis import diagnose
from foldless.demux.layout import sample_table
from foldless.demux.misspelled import misspelled_samples
from foldless.demux.places import Places
from foldless.demux.radius import MAX_COMPARED
from foldless.demux.samples import SampleDecoder
from foldless.demux.settings import MatchingArguments, Settings
from foldless.demux.summary import Demultiplexed, describe, multiqc_content, sample_barcodes
from foldless.demux.writer import ASSIGNMENTS, Writer
from foldless.errors import InputError
from foldless.execution import Progress, no_progress, thread_count
from foldless.formats.oligos.reader import Columns, File, Oligos, as_library, as_path
from foldless.formats.output.atomic import require_outputs
from foldless.formats.output.folder import atomic_folder
from foldless.formats.output.staging import clear_abandoned
from foldless.formats.output.tables import write_table
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.lanes import by_lane, read_lanes
from foldless.rules.manifest import manifest_beside, read_spec
from foldless.version import __version__
from foldless.wording import counted, first_of, flag

SCHEMA_VERSION = 1
_KIND = "foldless-demux"
_COUNTS, _MULTIQC, _SUMMARY = "counts.tsv", "foldless_mqc.json", "summary.json"
_MAX_SUMMARY_BYTES = 256 << 20
_FIRST_READS, _FIRST_BASES = 5000, 4_000_000


@checked
def demultiplex(
    words: Oligos,
    reads: File | Iterable[File] | None,
    output: File,
    *,
    mates: File | Iterable[File] | None = None,
    index1: File | Iterable[File] | None = None,
    index2: File | Iterable[File] | None = None,
    index_in_header: bool = False,
    read_structure: str | Sequence[str] = (),
    interleaved: bool = False,
    split: bool = False,
    trim: bool = False,
    reorient: bool = False,
    umi_tools: bool = False,
    report: File | None = None,
    spec: File | None = None,
    column: Columns = None,
    sheet: str | int | None = None,
    skip_invalid: bool = False,
    progress: Progress | None = None,
    **matching: Unpack[MatchingArguments],
) -> Demultiplexed:
    """Assign the reads of a run to its samples, and write the results to a folder.

    Args:
        words: A sample sheet, a table of barcodes, or any set of sequences that ``check`` takes.
        reads: FASTQ or FASTA: a file, a list of the files of a pair, or ``None`` to count index reads.
            Files whose names differ only in ``L001``, ``L002`` and so on are the lanes of one read.
        output: The folder to write. It appears whole or not at all.
        mates: The other file of a pair; or with ``interleaved``, reads and mates take turns in ``reads``.
        index1, index2: Files of i7 and i5 reads; or with ``index_in_header``, the headers end in them.
        read_structure: Such as ``"4M8B+T"``; one for each file.
        split: Write each sample's reads to files of its own. ``trim`` then cuts the barcodes off, and
            ``reorient`` reverse-complements the reads that lie in reverse. ``umi_tools`` ends each
            read's name with ``_BARCODE_UMI``.
        report: An HTML page to write.
        spec: The set's manifest. By default, the one beside it.
        column, sheet, skip_invalid: As for ``read``.
        progress: As for ``check``.
        **matching: ``indels``, ``max_errors``, ``offset``, ``window``, ``left``, ``right``,
            ``both_orientations`` and ``threads``, as for ``Decoder``. ``both_ends`` demands a barcode at each
            end. ``swap_indexes`` says that the second barcode comes first, and ``reverse_index1`` or
            ``reverse_index2`` that one is read as its reverse complement; the reads decide for the second.
            ``combinatorial`` matches each B segment on its own, and counts the combinations.

    Returns:
        The reads of each sample, and the summary.

    Raises:
        InputError: A file is invalid, or the arguments give the barcodes no place.
    """
    settings, output = Settings(**matching), Path(output)
    structures = read_structure.split() if isinstance(read_structure, str) else read_structure or ()
    indexes = [files for files in (_paths(index1), _paths(index2)) if files]
    lanes = by_lane(_paths(reads, mates), indexes)
    places = Places.of(lanes, len(indexes), structures, index_in_header, interleaved)
    origin = as_path(words)
    inputs = [*_paths(origin), *chain(*lanes)]
    _check_usage(inputs, output, Path(report) if report else None)
    _check_splitting(places, settings, split, trim=trim, reorient=reorient, umi_tools=umi_tools)
    library = as_library(words, may_lack_indexes=True, column=column, sheet=sheet, skip_invalid=skip_invalid)
    manifest = Path(spec) if spec else manifest_beside(origin)
    rules = read_spec(manifest) if manifest else None
    if manifest and rules:
        library, settings = apply_manifest(library, settings, rules, manifest)
    table, threads = sample_table(library, places, settings), thread_count(settings.threads)
    with closing(read_lanes(lanes, threads, interleaved)) as batches:
        run, first = _look_ahead(batches, len(places.files) + interleaved)
        decoder = calibrated(SampleDecoder(table, places, settings, first, trim), rules)
        writer = Writer(decoder, split, trim, reorient, umi_tools)
        names = [*chain(*writer.split_files), ASSIGNMENTS, _COUNTS, _MULTIQC, _SUMMARY]
        clear_abandoned(output)
        earlier = _earlier_files(output)
        with atomic_folder(output, names, earlier, inputs) as folder:
            setup = _setup(decoder, [*library.notes, *writer.masks.notes], origin, manifest)
            if left := sorted(earlier - set(names)):
                files = f"{counted(len(left), 'file')} ({first_of(len(left), left[0])})"
                setup["notes"].append(f"warning: {output} still holds {files} from an earlier run")
            writer.write(folder, run, progress or no_progress)
            summary = {**setup, **_outcome(decoder, writer), "files": names, "earlier_files": left}
            samples, counts = writer.counts.samples()
            own = decoder.names_of(samples), sample_barcodes(decoder, samples)
            result = Demultiplexed(output, *own, counts, summary)
            write_table(folder / _COUNTS, result.table())
            for name, content in (_MULTIQC, multiqc_content(result)), (_SUMMARY, summary):
                (folder / name).write_text(json.dumps(content, indent=2) + "\n")
    if report:
        result.report(report)
    return result


def _paths(*files: File | Iterable[File] | None) -> list[Path]:
    return [
        Path(path) for one in files if one for path in ([one] if isinstance(one, str | PathLike) else one)
    ]


def _check_usage(inputs: list[Path], output: Path, report: Path | None) -> None:
    if inputs.count(Path("-")) > 1:
        raise InputError("only one input can come from stdin")
    if output == Path("-"):
        raise InputError("-o names a folder; demux does not write to stdout")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report writes HTML, so give {report} the ending .html")
    if report and (
        output.exists() or report.parent.resolve() not in (output.resolve(), *output.resolve().parents)
    ):
        require_outputs([report], inputs)


def _check_splitting(places: Places, settings: Settings, split: bool, **switches: bool) -> None:
    if not split and (given := [name for name, value in switches.items() if value]):
        raise InputError(f"{flag(given[0])} goes with --split")
    if split and not places.templates:
        raise InputError(
            "--split has no reads to write: give a file of reads, or a --read-structure with a T"
        )
    is_single = places.inline and len(places.templates) == 1
    if switches["reorient"] and not (settings.both_orientations and is_single):
        raise InputError(
            "--reorient goes with --both-orientations, for single reads that hold their barcodes"
        )


def _look_ahead(
    run: Iterator[list[ReadBatch]], sources: int
) -> tuple[Iterator[list[ReadBatch]], list[ReadBatch]]:
    """The whole run again, and stretches of its first reads. They lie apart, as the very first are poor."""
    held: deque[list[ReadBatch]] = deque()
    count = bases = 0
    while count < 10 * _FIRST_READS and bases < _FIRST_BASES and (batches := next(run, None)):
        held.append(batches)
        count, bases = count + len(batches[0]), bases + len(batches[0].sequences.data)
    stretches = np.arange(count) // (_FIRST_READS // 50)
    rows = np.flatnonzero(stretches % (1 + count // _FIRST_READS) == 0)
    first = [ReadBatch.concatenate(parts).take(rows) for parts in zip(*held, strict=True)]
    return chain((held.popleft() for _ in range(len(held))), run), first or [ReadBatch.empty()] * sources


def _setup(
    decoder: SampleDecoder, notes: list[str], words: Path | None, manifest: Path | None
) -> dict[str, Any]:
    """The part of the summary that is known before the run."""
    settings, lanes, searches = decoder.settings, decoder.lanes.values(), decoder.searches
    # With --max-errors the radius is only for information, and in a large set not worth the wait.
    quick = settings.max_errors is None or len(decoder.table) <= MAX_COMPARED or searches[0].trusts_design
    radius = min((lane.radius for lane in lanes if lane.decoders), default=None) if quick else None
    return {
        "kind": _KIND,
        "schema_version": SCHEMA_VERSION,
        "version": __version__,
        "inputs": {
            "words": str(words) if words else None,
            "reads": list(map(str, chain(*decoder.places.lanes))),
            "manifest": str(manifest) if manifest else None,
        },
        "words": len(decoder.names),
        "barcodes_per_sample": len(decoder.barcodes.sequences),
        "combinatorial": settings.combinatorial,
        "index2_reversed": bool(settings.reverse_index2),
        "radius": radius,
        "max_errors": decoder.max_errors,
        "layout": {name: value for name, value in asdict(decoder.placement).items() if name != "start_only"},
        "notes": [*(f"note: {note}" for note in notes), *describe(decoder, radius, manifest)],
    }


def _outcome(decoder: SampleDecoder, writer: Writer) -> dict[str, Any]:
    totals = writer.counts.summary()
    named = () if decoder.settings.combinatorial else zip(writer.stems, decoder.names, strict=False)
    mistakes = misspelled_samples(decoder, writer.counts)
    return {
        **totals,
        "tags_dropped": writer.dropped_tags,
        "diagnosis": diagnose(decoder, totals, writer.last, bool(mistakes)),
        "misspelled": mistakes,
        "renamed": {stem: name for stem, name in named if stem != name},
    }


def _earlier_files(folder: Path) -> set[str]:
    """The files in the folder that a previous summary lists."""
    path = folder / _SUMMARY
    if not path.is_file() or path.stat().st_size > _MAX_SUMMARY_BYTES:
        return set()
    try:
        summary = json.loads(path.read_bytes())
        listed = {*summary["files"], *summary.get("earlier_files", ())} if summary["kind"] == _KIND else None
    except (ValueError, KeyError, TypeError, RecursionError):
        return set()
    if listed is None:
        return set()
    return {
        _SUMMARY,
        *(entry.name for entry in folder.iterdir() if entry.name in listed and not entry.is_dir()),
    }
