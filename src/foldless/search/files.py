"""The design job from files to files, and the writer of word sets."""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from foldless.arguments import checked
from foldless.audit.check import check
from foldless.errors import InputError
from foldless.execution import Executor, open_executor
from foldless.formats.oligos.reader import File, Oligos, as_library
from foldless.formats.output.atomic import (
    format_size,
    is_stream,
    require_outputs,
    require_page,
    require_space,
)
from foldless.formats.output.library import write_library
from foldless.formats.output.order_sheet import require_order_sheet, write_order_sheet
from foldless.formats.output.resumable import ResumableFile, resumable_file
from foldless.formats.output.tables import format_table
from foldless.formats.output.words import format_words, word_format, write_words
from foldless.rules.instruments import spelling_note
from foldless.rules.manifest import (
    CHECKSUM_FIELD,
    SpecSource,
    checksum,
    input_files,
    is_manifest,
    manifest_path,
    write_manifest,
)
from foldless.search.algebraic.stream import METHOD, Position, Stream
from foldless.search.design import finish, search
from foldless.search.panels.result import Panel
from foldless.search.plan import CandidateCounts, ChosenWords
from foldless.search.recheck import confirm
from foldless.search.request import Request
from foldless.search.result import Design, IndexKit, require_sheet
from foldless.search.summary import DesignSummary
from foldless.search.system import SystemDesign
from foldless.sequences.library import Library, default_names
from foldless.sequences.words import Words
from foldless.version import __version__

STDOUT = Path("-")


@dataclass(frozen=True)
class Outputs:
    """The files that ``foldless design`` writes."""

    words: Path
    plate: int | None = None
    report: Path | None = None
    resume: bool = False
    sample_sheet: Path | None = None
    forward_i5: bool = False

    def require_possible(self, count: int, inputs: Sequence[Path | None] = ()) -> None:
        """Refuses, before the work, what could not be written after it."""
        word_format(self.words)
        if self.plate is not None:
            require_order_sheet(self.words, count, self.plate)
        if self.forward_i5 and not self.sample_sheet:
            raise InputError("--forward-i5 goes with --sample-sheet")
        if self.resume and not _manifest_beside(self.words):
            raise InputError("--resume needs -o FILE")
        if self.report:
            require_page(self.report)
        manifest = _manifest_beside(self.words)
        require_outputs(
            [None if self.words == STDOUT else self.words, self.report, self.sample_sheet, manifest], inputs
        )
        if manifest and manifest.exists() and not is_manifest(manifest):
            raise InputError(
                f"the manifest would overwrite {manifest}, which is not one; choose another name"
            )


def design_to_files(
    request: Request,
    outputs: Outputs,
    inputs: Sequence[Path | None],
    scheduler: str | None,
    say: Callable[[str], None],
) -> DesignSummary:
    """Searches for a set, rechecks it and writes it. One too large for memory is written as it is made."""
    outputs.require_possible(request.count or 0, [*inputs, *input_files(request.plan.spec)])
    if outputs.sample_sheet:
        require_sheet(outputs.sample_sheet, request.plan.spec)
    for note in request.notes:
        say(f"note: {note}")
    with open_executor(request.plan.threads.threads, scheduler) as executor:
        request, found = search(request)
        needs_all_words = outputs.plate or outputs.report or word_format(outputs.words) == "xlsx"
        if isinstance(found, Stream) and not needs_all_words:
            return _write_stream(outputs, request, found, executor, say)
    design = finish(request, found)
    # First, since it may refuse the name of a kept sample.
    if outputs.sample_sheet and design:
        design.sample_sheet(outputs.sample_sheet, forward_i5=outputs.forward_i5)
        say(f"note: {outputs.sample_sheet} {spelling_note(design.spec.instrument, outputs.forward_i5)}")
    _write_design(design, outputs, say)
    if outputs.report and design:
        request.plan.progress("drawing the report", 0, None)
        design.report(outputs.report, outputs.words.name.strip("-"))
    return design._summary


@checked
def write(words: Oligos, path: File, plate: int | None = None) -> None:
    """Write sequences to a file, whole or not at all. A designed set gets its manifest beside it.

    Args:
        words: A result of ``design``, ``split``, ``read``, ``repair`` or ``encode``, a path, or sequences.
        path: Its ending chooses .fasta, .csv, .tsv, .txt, .xlsx or, for a system, .pil; a further
            ``.gz`` compresses.
        plate: 96 or 384 for an order sheet with wells, flanks included.

    Raises:
        InputError: The format is unknown, or cannot hold these sequences.
    """
    path = Path(path)
    if isinstance(words, Design):
        Outputs(path, plate).require_possible(len(words))
        _write_design(words, Outputs(path, plate), partial(warnings.warn, stacklevel=4))
    elif isinstance(words, SystemDesign):
        Outputs(path, plate).require_possible(len(words))
        write_system(words, Outputs(path, plate), partial(warnings.warn, stacklevel=4))
    elif isinstance(words, Panel):
        Outputs(path, plate).require_possible(len(words.library))
        write_panel(words, Outputs(path, plate), None, partial(warnings.warn, stacklevel=4))
    else:
        _write_library(as_library(words), path, plate)


def write_system(design: SystemDesign, outputs: Outputs, say: Callable[[str], None]) -> None:
    _write_library(design.library, outputs.words, outputs.plate)
    if _manifest_beside(outputs.words):
        note = write_manifest(outputs.words, design.audit.spec, design._record, (), design._rules_from)
        if note:
            say(f"note: {note}")
    if outputs.report:
        design.audit.report(outputs.report, outputs.words.name.strip("-"))


def _write_design(design: Design, outputs: Outputs, say: Callable[[str], None]) -> None:
    path, plate = outputs.words, outputs.plate
    if not design:
        say("note: nothing was found, so no file was written")
        return
    if isinstance(design, IndexKit):
        _write_kit(design, path, plate)
    else:
        _write_library(design.library if plate is None else design.oligos(), path, plate)
    _write_manifest(outputs, design._summary, checksum(design.library.words()), say)


def write_panel(panel: Panel, outputs: Outputs, source: SpecSource, say: Callable[[str], None]) -> None:
    """The rows that were chosen, with a manifest of the rules that they were chosen by."""
    if outputs.plate and (panel.spec.left or panel.spec.right or panel.library.samples is not None):
        raise InputError("--plate puts no flanks or adapters around candidates; give the whole oligos")
    if outputs.words == STDOUT and panel.library.source:
        sys.stdout.buffer.write(format_table(panel.table(), ","))
    else:
        _write_library(panel.library, outputs.words, outputs.plate)
    record = {"count": len(panel.library), "method": "search among given sequences"}
    if _manifest_beside(outputs.words) and (
        note := write_manifest(outputs.words, panel.spec, record, [], source)
    ):
        say(f"note: {note}")
    if outputs.report:
        check(panel.library, panel.spec).report(outputs.report, outputs.words.name.strip("-"))


def _write_kit(kit: IndexKit, path: Path, plate: int | None) -> None:
    if plate is not None:
        # The i5 primers start a plate of their own, so that both primers of a sample have the same well.
        wells, primers = np.arange(len(kit)), kit.oligos()
        places = np.concatenate([wells, wells + -(-len(kit) // plate) * plate])
        write_order_sheet(path, primers.names, primers.sequences, plate, places)
    elif path == STDOUT:
        sys.stdout.buffer.write(format_table(kit.table(), ","))
    elif word_format(path) == "txt":
        write_words(path, kit.names, list(kit))
    else:
        write_library(path, kit.library)


def _write_library(library: Library, path: Path, plate: int | None) -> None:
    if plate is not None:
        write_order_sheet(path, library.names, library.as_written, plate)
    else:
        write_library(path, library)


def _write_stream(
    outputs: Outputs, request: Request, stream: Stream, executor: Executor, say: Callable[[str], None]
) -> DesignSummary:
    path = outputs.words
    plan, format = request.plan, word_format(path)
    expected = min(stream.estimate, plan.wanted)
    word_bytes = len(format_words(format, default_names(expected // 2, 1), ["A" * plan.length], False))
    say(f"the output will be about {expected:,} sequences, {format_size(expected * word_bytes)}")
    identity = [__version__, plan.spec.to_dict(), plan.length, plan.wanted, plan.seed, format]
    stdout = nullcontext(ResumableFile(sys.stdout.buffer, False, None, "", None)) if path == STDOUT else None
    with stdout or resumable_file(path, identity, outputs.resume) as output:
        chunks, count, examined, rejected, so_far = output.state or (0, 0, 0, {}, "0")
        at = Position(chunks, count, CandidateCounts(examined, Counter(rejected)))
        if chunks:
            say(f"resuming after {count:,} sequences")
        if path != STDOUT:
            require_space(path, (expected - count) * word_bytes // (3 if path.suffix == ".gz" else 1))
        for matrix, at in stream.chunks(executor, at):  # noqa: B020
            if at.chunks == 1:
                confirm(plan, matrix)
            words = Words.from_matrix(matrix)
            names = default_names(at.words - len(words), len(words))
            text = format_words(format, names, words, at.chunks == 1)
            so_far = checksum(words, so_far)
            output.write(text, (at.chunks, at.words, at.tally.examined, at.tally.rejected, so_far))
    found = ChosenWords(plan.no_words(), METHOD, at.tally, code=stream.certificate.record())
    summary = DesignSummary.of(request, found, at.words)
    _write_manifest(outputs, summary, so_far, say)
    return summary


def _manifest_beside(path: Path) -> Path | None:
    return None if path == STDOUT or is_stream(path) or path.parent == Path("/dev") else manifest_path(path)


def _write_manifest(
    outputs: Outputs, summary: DesignSummary, so_far: str, say: Callable[[str], None]
) -> None:
    if _manifest_beside(outputs.words):
        # The checksum lets the decoder trust the rules, so a set that breaks them has none.
        is_sound = not (summary.warnings or summary.request.plan.beside)
        record = {**summary.record(), CHECKSUM_FIELD: so_far if is_sound else None}
        if note := write_manifest(
            outputs.words, summary.spec, record, [outputs.sample_sheet], summary.request.source
        ):
            say(f"note: {note}")
