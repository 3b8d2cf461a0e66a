"""Illumina's index primers, and how to find the samples of a kit in a list of oligos."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from foldless.errors import InputError
from foldless.rules.constraints import Constraints
from foldless.sequences.library import Library
from foldless.sequences.parts import Flanks
from foldless.sequences.samples import I5, I7, INDEX_NAMES
from foldless.sequences.texts import Texts
from foldless.sequences.words import reverse_complement
from foldless.wording import counted

Adapters: TypeAlias = Literal["truseq", "nextera"]

_P7, _P5 = "CAAGCAGAAGACGGCATACGAGAT", "AATGATACGGCGACCACCGAGATCTACAC"
PRIMERS = {
    "truseq": (
        Flanks(_P7, "GTGACTGGAGTTCAGACGTGTGCTCTTCCGATCT", reverse=True),
        Flanks(_P5, "ACACTCTTTCCCTACACGACGCTCTTCCGATCT"),
    ),
    "nextera": (Flanks(_P7, "GTCTCGTGGGCTCGG", reverse=True), Flanks(_P5, "TCGTCGGCAGCGTC")),
}
"""Of the i7 and the i5. A sheet spells the i7 as it is read, which is from the strand opposite its primer."""
_INDEX_NAME = re.compile(r"(.+)_(i7|i5)")


def as_indexes(library: Library, constraints: Constraints) -> Library:
    """If the rules are for indexes: those in whole primers, or in a list whose names end in _i7 and _i5."""
    if not constraints.pool or library.samples is not None or not len(library):
        return library
    in_primers = _in_primers(library.sequences, constraints.primer_name)
    reads, indexes = in_primers or (_named_reads(library.names), library.sequences)
    i7, i5 = (np.flatnonzero(np.equal(reads, read)) for read in (I7, I5))
    if len(i7) == len(i5) > 0:
        names = Texts.of(_INDEX_NAME.sub(r"\1", name) for name in library.names.take(i7))
        return replace(Library.of_indexes(names, [indexes.take(i7), indexes.take(i5)]), notes=library.notes)
    if constraints.barcodes > 1 or len(i5):
        found = f"{counted(len(i7), 'i7')} and {counted(len(i5), 'i5')}" if reads else "single sequences"
        raise InputError(f"a kit needs an i7 and an i5 for each sample, and these are {found}")
    return replace(library, sequences=indexes, written=None) if in_primers else library


def _in_primers(oligos: Texts, kind: str) -> tuple[list[int], Texts] | None:
    """The read and the index of each oligo, if they are primers."""
    if not oligos[0].startswith((_P7, _P5)):
        return None
    kinds = [kind] if kind else list(PRIMERS)
    reads, indexes = [], []
    for number, oligo in enumerate(oligos, 1):
        read = I5 if oligo.startswith(_P5) else I7
        primers = [PRIMERS[kind][read] for kind in kinds]
        insert_side = "|".join(primer.right for primer in primers)
        if not (match := re.fullmatch(f"{primers[0].left}(.+)(?:{insert_side})", oligo)):
            raise InputError(
                f"oligo {number} is not a {' or '.join(kinds)} index primer; give the bare indexes"
            )
        reads.append(read)
        indexes.append(reverse_complement(match[1]) if primers[0].reverse else match[1])
    return reads, Texts.of(indexes)


def _named_reads(names: Sequence[str]) -> list[int]:
    matches = [_INDEX_NAME.fullmatch(name) for name in names]
    return [INDEX_NAMES.index(match[2]) for match in matches if match] if all(matches) else []
