"""Finds the samples that lack reads because the table has their barcodes reversed, swapped or shifted."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from foldless.demux.counts import ReadCounts
from foldless.demux.radius import MAX_COMPARED
from foldless.demux.samples import SampleDecoder
from foldless.distance.index_pairs import SampleBarcodes
from foldless.sequences.packing import cut, joined, reverse_complements
from foldless.sequences.texts import Texts
from foldless.wording import counted

_MOST_TRIED = 200
_FREQUENT = 0.1
"""The share of an average sample's reads that a frequent barcode has."""
_FEWEST_COMPARED = 7
"""With fewer bases left of a shifted barcode, others would pass for it."""


def misspelled_samples(decoder: SampleDecoder, counts: ReadCounts) -> list[dict[str, Any]]:
    """Each sample that has fewer reads than a frequent unassigned barcode which is a form of its own."""
    columns, (_, reads) = decoder.barcodes.sequences, counts.samples()
    if decoder.settings.combinatorial or not reads.any():
        return []
    least = max(2, _FREQUENT * reads.sum() / len(reads))
    frequent = [
        (text, count)
        for text, count in counts.unassigned.most_common(_MOST_TRIED)
        if count >= least and re.fullmatch(r"\+".join(["[ACGT]+"] * len(columns)), text)
    ]
    starved = reads[decoder.sample_of_row] < (frequent[0][1] if frequent else 0)
    rows = np.flatnonzero(starved & (joined(*columns).lengths > 0))
    if not 0 < len(rows) <= MAX_COMPARED:
        return []
    seen = [Texts.of(parts) for parts in zip(*(text.split("+") for text, _ in frequent), strict=True)]
    pairs = np.arange(len(rows))[:, None], len(rows) + np.arange(len(frequent))
    found: dict[int, dict[str, Any]] = {}
    for cause, forms in _forms([column.take(rows) for column in columns], _column_names(decoder)):
        both = SampleBarcodes([Texts.concatenate(pair) for pair in zip(forms, seen, strict=True)])
        for row, other in np.argwhere(np.add.reduce(both.mismatches(*pairs)) == 0).tolist():
            sample, (text, count) = int(decoder.sample_of_row[rows[row]]), frequent[other]
            if count > (found[sample]["reads"] if sample in found else reads[sample]):
                name = decoder.names[sample]
                found[sample] = {"sample": name, "cause": cause, "barcode": text, "reads": count}
    return [found[sample] for sample in sorted(found)]


def _column_names(decoder: SampleDecoder) -> list[str]:
    if (count := len(decoder.barcodes.sequences)) == 2 and not decoder.places.inline:
        return ["the i7", "the i5"]
    return [f"barcode {number + 1}" for number in range(count)] if count > 1 else ["the barcode"]


def _forms(columns: list[Texts], names: list[str]) -> Iterator[tuple[str, list[Texts]]]:
    """Each mistake, and the barcodes as the reads would then show them."""
    turned = list(map(reverse_complements, columns))
    bases = min(len(text.replace("N", "")) for text in joined(*columns))
    for number, (name, column) in enumerate(zip(names, columns, strict=True)):
        changes = {"reversed (its reverse complement)": turned[number]}
        changes["spelled backwards"] = Texts.of(text[::-1] for text in column)
        for shift in range(1, min(2, bases - _FEWEST_COMPARED) + 1):
            changes[f"shifted {counted(shift, 'base')} later"] = Texts.of(
                "N" * shift + text for text in column
            )
            changes[f"shifted {counted(shift, 'base')} sooner"] = cut(column, shift, column.lengths)
        for change, form in changes.items():
            yield f"with {name} {change}", [*columns[:number], form, *columns[number + 1 :]]
    if len(columns) == 2:
        yield "with both barcodes reversed", turned
        # Where the run reverses its i5, swapped barcodes seem reversed as well.
        for pair in product(*zip(columns[::-1], turned[::-1], strict=True)):
            yield "with the two barcodes swapped", list(pair)
