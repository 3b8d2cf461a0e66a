"""A designed set, and a designed kit of dual indexes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, overload

import numpy as np

from foldless.arguments import checked
from foldless.audit.check import check
from foldless.errors import InputError
from foldless.formats.oligos.reader import File
from foldless.formats.output.atomic import write_text
from foldless.formats.output.sample_sheet import sample_sheet_text
from foldless.rules.instruments import known_instrument
from foldless.rules.spec import Spec
from foldless.search.summary import DesignSummary
from foldless.sequences.library import Library, concatenated
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.wording import html_table


@dataclass(frozen=True, repr=False, eq=False)
class Design(Sequence[str]):
    """A designed set. It reads as a sequence of strings and prints as its summary.

    Attributes:
        names: The name of each sequence, or of each sample of a kit.
        ok, shortfall: Whether the count was reached, and if not, why.
        spec: The rules in force, with the distance that was chosen if none was given.
        i7, i5: The indexes of a kit, as a sample sheet spells them. Any other set has no ``i5``.
    """

    words: Words
    names: Texts
    _summary: DesignSummary
    _given: Library | None = None
    """The set with the rows and modifications of the sequences that the user gave, if any."""
    _further: tuple[Words, ...] = ()
    """For samples with several barcodes, the others of those whose first are ``words``."""

    @property
    def i7(self) -> Words:
        return self.words

    @property
    def i5(self) -> Words:
        return self._further[0] if self._further else self.words[:0]

    @property
    def spec(self) -> Spec:
        return self._summary.spec

    @property
    def ok(self) -> bool:
        return self._summary.shortfall is None

    @property
    def shortfall(self) -> str | None:
        return self._summary.shortfall

    @property
    def library(self) -> Library:
        """The named sequences or samples, as ``foldless.read`` would give them."""
        columns = [words.letters() for words in (self.words, *self._further)]
        return self._given or Library.of_indexes(self.names, columns)

    def oligos(self) -> Library:
        """What to order: each sequence in its flanks or its primer, or as it was given. A kit's i7s lead."""
        given, library = self.spec.constraints, self.library
        if given.flanks(0) == Flanks() and not self._further:
            return library
        for name, written, word in zip(library.names, library.written or (), library.sequences, strict=False):
            if "".join(written.split()).upper() != word:
                raise InputError(f"{name} has modifications, so flanks cannot be put around it: {written}")
        columns = [
            library.take(np.flatnonzero(library.index_columns() == read)) for read in range(given.barcodes)
        ]
        strands = [given.flanks(read).around(own.names, own.sequences) for read, own in enumerate(columns)]
        return concatenated([Library(each.names, each.strands()) for each in strands])

    @checked
    def sample_sheet(self, path: File, *, forward_i5: bool = False) -> None:
        """Write a kit's v2 sample sheet to ``path``. It allows a mismatch in each index if the kit does.

        The i5s are spelled as standalone BCL Convert needs them for the kit's ``instrument``. With
        ``forward_i5`` they are forward on any instrument, as BaseSpace takes them.

        Raises:
            InputError: The set has no dual indexes, or BCL Convert would refuse a sample's name.
        """
        require_sheet(Path(path), self.spec)
        known = known_instrument(self.spec.instrument)
        text = sample_sheet_text(
            self.names,
            self.i7,
            self.i5,
            instrument=known.platform if known else None,
            kit="MiniSeq Rapid" if known and known.name == "miniseq-rapid" else None,
            reverse_i5=bool(known and known.needs_reversed_i5 and not forward_i5),
            mismatches=min(1, ((self.spec.required_distance or 1) - 1) // 2),
        )
        write_text(Path(path), text)

    def report(self, path: File, title: str = "") -> None:
        """Audit the set by its own rules, and write one HTML page to ``path``, headed by ``title``."""
        threads = self._summary.request.plan.threads.threads
        check(self.library, self.spec, threads=threads).report(path, title)

    def table(self) -> dict[str, list[str]]:
        """Columns for ``pandas.DataFrame``."""
        return {heading: list(column) for heading, column in self._columns().items()}

    def __len__(self) -> int:
        return len(self.words)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Words: ...
    def __getitem__(self, index: int | slice) -> str | Words:
        return self.words[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.words)

    def __repr__(self) -> str:
        return str(self._summary)

    def _repr_html_(self) -> str:
        return html_table(str(self), self._columns(), len(self))

    def _columns(self) -> dict[str, Sequence[str]]:
        return {"name": self.names, "sequence": self.words}


@dataclass(frozen=True, repr=False, eq=False)
class IndexKit(Design):
    """A ``Design`` of unique dual indexes, with its attributes. Its items are pairs, like ``"I7+I5"``."""

    def __getitem__(self, index: int | slice) -> Any:
        return list(self)[index] if isinstance(index, slice) else f"{self.i7[index]}+{self.i5[index]}"

    def __iter__(self) -> Iterator[str]:
        return map("+".join, zip(self.i7, self.i5, strict=True))

    def _columns(self) -> dict[str, Sequence[str]]:
        return {"name": self.names, "i7": self.i7, "i5": self.i5}


def require_sheet(path: Path, spec: Spec) -> None:
    if spec.constraints.barcodes < 2:
        raise InputError("a sample sheet is for a kit of dual indexes, as --for illumina gives")
    if path.suffix.lower() != ".csv":
        raise InputError(f"a sample sheet is a .csv file, not {path}")
