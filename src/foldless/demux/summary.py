"""The outcome of a run, and its wording."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from foldless.demux.assignments import STATUSES
from foldless.demux.layout import Pairing
from foldless.demux.placement import Placement
from foldless.demux.samples import SampleDecoder
from foldless.demux.single import RoundsDecoder
from foldless.formats.reads.headers import NO_LANE, look_interleaved
from foldless.sequences.arrays import Ints
from foldless.sequences.packing import joined_by
from foldless.sequences.texts import Texts
from foldless.wording import counted, html_table

_NOTABLE_CHANCE = 0.05
_SHOWN_BARCODES, _SHOWN_SAMPLES, _NAMED = 5, 1536, 12


@dataclass(frozen=True, repr=False, eq=False)
class Demultiplexed:
    """The result of ``demultiplex``. It prints as the command's summary.

    Attributes:
        folder: Where the results were written.
        names: The samples, in the order of the set. In a combinatorial run, the combinations that were seen.
        barcodes: Those of each sample: several are joined by ``+``, and alternatives by ``|``.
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
        if summary["combinatorial"]:
            yield f"{counted(summary['words_seen'], 'combination')} seen"
        elif (count := summary["barcodes_per_sample"]) > 1:
            owners = "two samples" if count == 2 else "different samples"
            yield f"index hops: {_share(summary['index_hops'], reads)}, with the barcodes of {owners}"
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
        for cause in dict.fromkeys(one["cause"] for one in summary["misspelled"]):
            own = [one for one in summary["misspelled"] if one["cause"] == cause]
            shown = ", ".join("{sample} ({barcode}: {reads:,})".format_map(one) for one in own[:_NAMED])
            more = f" and {len(own) - _NAMED:,} more; see summary.json" if own[_NAMED:] else ""
            yield f"warning: these samples' reads seem to be unassigned, {cause}: {shown}{more}"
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


def sample_barcodes(decoder: SampleDecoder, samples: Ints) -> Texts:
    """The barcodes of these samples, which are all unless they are combinations, as the table spells them."""
    if decoder.settings.combinatorial:
        return joined_by("+", decoder.barcodes_of(samples))
    rows = joined_by("+", decoder.table.barcodes) if decoder.table.dual else decoder.table.barcodes[0]
    if len(decoder.names) == len(rows):
        return rows
    listed: list[dict[str, None]] = [{} for _ in range(len(decoder.names))]
    for sample, barcodes in zip(decoder.sample_of_row.tolist(), rows, strict=True):
        listed[sample][barcodes] = None
    return Texts.of(map("|".join, listed))


def describe(decoder: SampleDecoder, radius: int | None, manifest: Path | None) -> Iterator[str]:
    """How the reads are decoded, and what speaks against it."""
    yield _heading(decoder)
    yield from _remarks(decoder)
    if not (searches := decoder.searches):
        return
    placement, each = decoder.placement, (" in each barcode" if decoder.barcodes.sequences[1:] else "")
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
        if (sure := min(search.sure_errors for search in searches)) < limits[0]:
            allowed += f"; with more than {sure} it must lead the next by 2"
        yield f"a read goes to its nearest {_unit(decoder)} with up to {allowed}"
    if (placement.false_places != 1 or limits != [radius]) and decoder.chance > _NOTABLE_CHANCE:
        yield f"warning: random bases pass for a barcode in up to about {100 * decoder.chance:.0f} % of reads"


def _unit(decoder: SampleDecoder) -> str:
    if decoder.settings.combinatorial:
        return "well"
    plain = decoder.places.inline and not decoder.dual and len(decoder.names) == len(decoder.table)
    return "barcode" if plain and decoder.table.run.version is None else "sample"


def _heading(decoder: SampleDecoder) -> str:
    who, count = counted(len(decoder.names), _unit(decoder)), len(decoder.barcodes.sequences)
    if decoder.settings.combinatorial:
        who += f" in {count} rounds"
    elif count > 1:
        who += f" with {'two' if count == 2 else count} barcodes"
    if lanes := len(decoder.lanes.keys() - {NO_LANE}):
        who += f" in {counted(lanes, 'lane')}"
    where = []
    if not decoder.places.inline:
        *others, last = map(str, decoder.barcodes.places)
        where.append("in " + f"{', '.join(others)} and {last}".removeprefix(" and "))
    if not where or str(decoder.placement) != str(Placement()):
        where.append(str(decoder.placement))
    return f"{who}, sought {', '.join(where)}"


def _remarks(decoder: SampleDecoder) -> Iterator[str]:
    places, reverse = decoder.places, decoder.settings.reverse_index2
    yield from decoder.barcodes.notes
    if places.lanes[1:]:
        yield f"the files of {len(places.lanes)} lanes are read in turn"
    if decoder.barcodes.pairing is Pairing.EITHER:
        yield "one barcode is enough if it names one sample; --both-ends demands both"
    if places.inline and decoder.barcodes.pairing is Pairing.ALL and not decoder.settings.both_ends:
        yield "samples share barcodes at both ends, so both must match"
    if isinstance(lane := decoder.lanes.get(NO_LANE), RoundsDecoder) and decoder.first[0]:
        rounds = zip(lane.rounds, decoder.barcodes.of(decoder.first), strict=True)
        shares = (f"{100 * np.mean(one.decode([texts]).sample >= 0):.0f} %" for one, texts in rounds)
        yield f"first reads with a well in each round: {', '.join(shares)}"
    if decoder.dual and (reverse or places.barcodes or decoder.table.dual):
        how = "reversed: the reads hold its reverse complement" if reverse else "read as the table spells it"
        yield f"{'the second barcode' if places.inline else 'the second index (i5)'} is {how}"
    if NO_LANE in decoder.lanes and len(decoder.lanes) > 1:
        yield "warning: the headers name no lane, so each read is compared with the samples of all lanes"
    if not places.interleaved and len(places.templates) == 1 and look_interleaved(decoder.first[0]):
        yield "warning: reads and their mates seem to take turns; --interleaved keeps them together"


def _share(count: int, total: int) -> str:
    return f"{count:,} ({100 * count / max(total, 1):.2f} %)"
