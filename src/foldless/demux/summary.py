"""The outcome of a run, and its wording."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from foldless.demux.assignments import STATUSES
from foldless.demux.barcodes import Pairing
from foldless.demux.placement import Placement
from foldless.demux.samples import SampleDecoder
from foldless.formats.reads.headers import NO_LANE, look_interleaved
from foldless.sequences.arrays import Ints
from foldless.sequences.texts import Texts
from foldless.wording import counted, html_table

_NOTABLE_CHANCE = 0.05
_SHOWN_BARCODES, _SHOWN_SAMPLES = 5, 1536


@dataclass(frozen=True, repr=False, eq=False)
class Demultiplexed:
    """The result of ``demultiplex``. It prints as the command's summary.

    Attributes:
        folder: Where the results were written.
        names: The samples, in the order of the set.
        barcodes: Those of each sample: two are joined by ``+``, and alternatives by ``|``.
        reads: The number of reads of each sample, which ``counts`` gives by name. A pair counts once.
        summary: What ``summary.json`` holds.
    """

    folder: Path
    names: Texts
    barcodes: Texts
    reads: Ints
    summary: dict[str, Any]

    def __repr__(self) -> str:
        return "\n".join([*self.summary["notes"], *self._outcome(), f"written to {self.folder}"])

    def _repr_html_(self) -> str:
        return html_table(repr(self), self.table(), len(self.names))

    @property
    def counts(self) -> dict[str, int]:
        """The reads of each sample, by its name."""
        return dict(zip(self.names, self.reads.tolist(), strict=True))

    def table(self) -> dict[str, Any]:
        """The columns of ``counts.tsv``, which ``pandas.DataFrame`` takes."""
        return {"word": self.names, "reads": self.reads, "sequence": self.barcodes}

    def report(self, path: str | PathLike[str]) -> None:
        """Write an HTML page that plots the reads of each sample."""
        from foldless.demux.report import write_report

        write_report(Path(path), self.table(), _shown_rows(self.reads), self.summary, list(self._outcome()))

    def _outcome(self) -> Iterator[str]:
        summary = self.summary
        reads, truth = summary["reads"], summary["truth"]
        yield f"{counted(reads, 'read')}: " + ", ".join(f"{_share(summary[s], reads)} {s}" for s in STATUSES)
        if summary["barcodes_per_sample"] == 2:
            yield f"index hops: {_share(summary['index_hops'], reads)}, with the barcodes of two samples"
        if truth and (native := reads - truth["foreign"]):
            outcomes = (
                f"{_share(truth[outcome], native)} {outcome}" for outcome in ("right", "wrong", "lost")
            )
            yield "simulated reads of a barcode: " + ", ".join(outcomes)
        if truth and truth["foreign"]:
            share = _share(truth["foreign_assigned"], truth["foreign"])
            yield f"simulated reads of no barcode: {share} assigned"
        if unassigned := list(summary["unassigned_barcodes"].items())[:_SHOWN_BARCODES]:
            yield "commonest unassigned barcodes: " + ", ".join(
                f"{text or 'none'} ({n:,})" for text, n in unassigned
            )
        if dropped := summary["tags_dropped"]:
            yield f"warning: MM, ML or mv tags did not fit {counted(dropped, 'cut read')}, and were dropped"
        if summary["diagnosis"]:
            yield f"note: {summary['diagnosis']}"


def multiqc_content(result: Demultiplexed) -> dict[str, Any]:
    """A bar graph in MultiQC's format for custom content."""
    rows = _shown_rows(result.reads)
    bars = {
        name: {"Assigned": count}
        for name, count in zip(result.names.take(rows), result.reads[rows].tolist(), strict=True)
    }
    bars[f"{result.folder.resolve().name} (no sample)"] = {
        status.title(): result.summary[status] for status in STATUSES[1:]
    }
    return {
        "id": "foldless_demux",
        "section_name": "foldless demux",
        "description": "The reads of each sample.",
        "plot_type": "bargraph",
        "pconfig": {
            "id": "foldless_demux_reads",
            "title": "foldless: reads per sample",
            "ylab": "Reads",
            "cpswitch": False,
        },
        "data": bars,
    }


def _shown_rows(reads: Ints) -> Ints:
    """All the samples in their order, or those with the most reads if there are too many to plot."""
    return np.sort(np.argsort(-reads, kind="stable")[:_SHOWN_SAMPLES])


def sample_barcodes(decoder: SampleDecoder) -> Texts:
    """The barcodes of each sample as its table spells them."""
    first, second = decoder.table.barcodes
    if len(decoder.names) == len(first) and not decoder.table.dual:
        return first
    listed: list[dict[str, None]] = [{} for _ in range(len(decoder.names))]
    for sample, one, two in zip(decoder.sample_of_row.tolist(), first, second, strict=True):
        listed[sample][f"{one}+{two}" if two else one] = None
    return Texts.of(map("|".join, listed))


def describe(decoder: SampleDecoder, radius: int | None, manifest: Path | None) -> Iterator[str]:
    """How the reads are decoded, and what speaks against it."""
    yield _heading(decoder)
    yield from _remarks(decoder)
    if not (searches := decoder.searches):
        return
    placement, each = decoder.placement, (" in each barcode" if decoder.dual else "")
    for left, right in dict.fromkeys((search.placement.left, search.placement.right) for search in searches):
        if left or right:
            yield f"flanks: {left or 'none'} on the left, {right or 'none'} on the right"
    if radius is not None:
        source = f"from {manifest}" if searches[0].trusts_design else "worked out from the set"
        yield f"safe radius: {placement.describe_errors(radius)}{each} ({source})"
    if radius == 0 and (names := Texts.of(decoder.colliding())):
        yield f"warning: these barcodes repeat or begin with another, so their reads are ambiguous: {names}"
    *fewer, most = limits = sorted({search.max_errors for search in searches})
    if limits != [radius]:
        allowed = "".join(f"{limit} or " for limit in fewer) + placement.describe_errors(most) + each
        if decoder.settings.max_errors is None and decoder.table.mismatches.max() >= 0:
            allowed += ", as the sheet says"
        yield f"a read goes to its nearest {_unit(decoder)} with up to {allowed}"
    if (placement.false_places != 1 or limits != [radius]) and decoder.chance > _NOTABLE_CHANCE:
        yield f"warning: random bases pass for a barcode in up to about {100 * decoder.chance:.0f} % of reads"


def _unit(decoder: SampleDecoder) -> str:
    plain = decoder.places.inline and not decoder.dual and len(decoder.names) == len(decoder.table)
    return "barcode" if plain and decoder.table.run.version is None else "sample"


def _heading(decoder: SampleDecoder) -> str:
    who = counted(len(decoder.names), _unit(decoder)) + (" with two barcodes" if decoder.dual else "")
    if lanes := len(decoder.lanes.keys() - {NO_LANE}):
        who += f" in {counted(lanes, 'lane')}"
    where = []
    if not decoder.places.inline:
        where.append(
            "in " + " and ".join(" with ".join(map(str, parts)) for parts in decoder.barcodes.places)
        )
    if not where or str(decoder.placement) != str(Placement()):
        where.append(str(decoder.placement))
    return f"{who}, sought {', '.join(where)}"


def _remarks(decoder: SampleDecoder) -> Iterator[str]:
    places, reverse = decoder.places, decoder.settings.reverse_index2
    yield from decoder.barcodes.notes
    if decoder.barcodes.pairing is Pairing.EITHER:
        yield "one barcode is enough if it names one sample; --both-ends demands both"
    if decoder.dual and (reverse or places.barcodes or decoder.table.dual):
        how = "reversed: the reads hold its reverse complement" if reverse else "read as the table spells it"
        yield f"{'the second barcode' if places.inline else 'the second index (i5)'} is {how}"
    if NO_LANE in decoder.lanes and len(decoder.lanes) > 1:
        yield "warning: the headers name no lane, so each read is compared with the samples of all lanes"
    if not places.interleaved and len(places.templates) == 1 and look_interleaved(decoder.first[0]):
        yield "warning: reads and their mates seem to take turns; --interleaved keeps them together"


def _share(count: int, total: int) -> str:
    return f"{count:,} ({100 * count / max(total, 1):.2f} %)"
