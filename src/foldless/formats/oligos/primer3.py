"""Reads what Primer3 prints as a table of candidates, with one row for each pair of primers."""

import re
from collections.abc import Iterator

import numpy as np

from foldless.errors import InputError
from foldless.formats.oligos.cells import Cells
from foldless.formats.oligos.collector import Records
from foldless.formats.oligos.notes import Notes
from foldless.sequences.source import Source
from foldless.sequences.texts import Texts

_OLIGOS = ("left", "right", "internal")
_TAG = re.compile(r"^PRIMER_(LEFT|RIGHT|INTERNAL|PAIR)_(\d+)(?:_(\w+))?=(.*)", re.MULTILINE)
_PRINTED = re.compile(
    r"^[ \d]*(LEFT|RIGHT|INTERNAL) (?:PRIMER|OLIGO) +(\d+) +(\d+) +(\S+) .* (\S+) *$", re.MULTILINE
)
_TITLE = "PRIMER PICKING RESULTS FOR"
_SIGN = re.compile(
    rb"^(?:PRIMER_(?:LEFT|RIGHT|INTERNAL)_(?:NUM_RETURNED|(?:0_)?SEQUENCE)=|OLIGO +start +len +tm )",
    re.MULTILINE,
)


def is_primer3(text: bytes) -> bool:
    return (b"PRIMER_" in text or b"OLIGO " in text) and bool(_SIGN.search(text))


def primer3_records(text: str, label: str, notes: Notes) -> Records:
    """The column ``site`` holds the SEQUENCE_ID, and ``pair`` Primer3's number for the candidate."""
    if re.search("^PRIMER_(?:LEFT|RIGHT)_SEQUENCE=", text, re.MULTILINE):
        raise InputError(f"{label} has the unnumbered tags of Primer3 version 1; run version 2 or later")
    rows: list[dict[str, str]] = []
    seen = set()
    for number, (site, candidates) in enumerate(_templates(text), 1):
        site = site.strip() or f"template{number}"
        site = f"{site}_{number}" if site in seen else site
        seen.add(site)
        if not candidates:
            notes.tally("Primer3 found no primers for {}", "template", 1, site, omits=True)
        for (side, pair), cells in candidates.items():
            rows.append({"name": f"{site}{side}_{pair}", "site": site + side, "pair": pair, **cells})
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    found = [(line, kind) for line, row in enumerate(rows) for kind in _OLIGOS if f"{kind}_sequence" in row]
    if not found:
        raise InputError(f"{label} is Primer3's output, and it found no primers")
    names = Texts.of(f"{rows[line]['name']}_{kind}" for line, kind in found)
    oligos = Texts.of(rows[line][f"{kind}_sequence"] for line, kind in found)
    places = np.array([(line, headings.index(f"{kind}_sequence")) for line, kind in found])
    columns = {heading: Texts.of(row.get(heading, "") for row in rows) for heading in headings}
    notes.add("read Primer3's output; --one-per site chooses one candidate for each template")
    source = Source.of(columns, places, names, oligos)
    return Records(Cells.of(oligos), lambda row, _: f"candidate {found[row][0] + 1}", names, source=source)


def _templates(text: str) -> Iterator[tuple[str, dict[tuple[str, str], dict[str, str]]]]:
    """The name of each template, and the cells of its candidates by their side and number."""
    is_printed = bool(_PRINTED.search(text)) and not _TAG.search(text)
    for record in re.split(
        f"^(?={_TITLE})" if is_printed else r"^=\s*$|^(?=SEQUENCE_ID=)", text, flags=re.MULTILINE
    ):
        tags = list(_printed_tags(record)) if is_printed else _TAG.findall(record)
        name = re.search(f"^(?:SEQUENCE_ID=|{_TITLE})(.*)", record, re.MULTILINE)
        # Primer3 can also list left and right primers that are not paired. Each side is then a site.
        kinds, candidates = {kind for kind, *_ in tags}, dict[tuple[str, str], dict[str, str]]()
        is_list = not is_printed and len(kinds) > 1 and "PAIR" not in kinds
        for kind, number, field, value in sorted(tags, key=lambda tag: tag[2] != "SEQUENCE"):
            if not field.endswith("STUCT"):  # a drawing of a structure
                cells = candidates.setdefault((f"_{kind.lower()}" if is_list else "", number), {})
                cells[f"{kind}_{field or 'position'}".lower()] = value.strip()
        if name or tags:
            yield name[1] if name else "", candidates


def _printed_tags(record: str) -> Iterator[tuple[str, str, str, str]]:
    """The tags that stand for the lines of ``-format_output``, or of Primer3's web page."""
    counts = dict.fromkeys(map(str.upper, _OLIGOS), 0)
    for kind, start, length, tm, sequence in _PRINTED.findall(record):
        for field, value in (("SEQUENCE", sequence), ("", f"{start},{length}"), ("TM", tm)):
            yield kind, str(counts[kind]), field, value
        counts[kind] += 1
