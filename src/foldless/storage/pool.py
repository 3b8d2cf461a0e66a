"""The pool: the oligos that hold a file, and what is known of them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from statistics import median_low
from typing import overload

from foldless.errors import InputError
from foldless.formats.oligos.reader import read
from foldless.rules.single.fold import Fold
from foldless.rules.single.quadruplexes import Quadruplexes
from foldless.rules.spec import Spec
from foldless.sequences.library import Library
from foldless.sequences.packing import as_texts
from foldless.sequences.texts import Ragged, Texts
from foldless.sequences.words import reverse_complement
from foldless.storage.layout import FORMAT, Layout
from foldless.wording import html_table


def strand_names(before: int, count: int) -> Texts:
    return Texts.numbered("s", before + 1, count)


class Pool(Sequence[str]):
    """The oligos that hold a file, flanks included: a sequence of strings. Print it for a summary.

    Attributes:
        id, address: What tells this pool from others: six hexadecimal digits, and its pair of primers.
        names: Those of the strands in the pool file.
        left, right, primers: The flanks, and the two primers that amplify them.
        density: The bits of the file for each base between the flanks.
    """

    def __init__(
        self,
        layout: Layout,
        spec: Spec,
        address: int | None,
        fold_free_sites: bool,
        strands: int,
        complement_energies: list[int],
        oligos: Ragged | Path,
        note: str | None,
    ) -> None:
        self.id, self.left, self.right = layout.name, spec.left, spec.right
        self.address = address
        self.density = 8 * layout.size / (strands * layout.length)
        self._layout, self._spec, self._fold_free_sites = layout, spec, fold_free_sites
        self._strands, self._complement_energies = strands, complement_energies
        self._source, self._note = oligos, note

    @cached_property
    def _oligos(self) -> Ragged:
        """A pool that was streamed to a file is read back only if its oligos are asked for."""
        if isinstance(self._source, Path) and not self._source.is_file():
            raise InputError(f"the oligos went to {self._source}, and cannot be read back from there")
        return read(self._source).sequences if isinstance(self._source, Path) else self._source

    @property
    def names(self) -> Sequence[str]:
        return strand_names(0, len(self))

    @property
    def primers(self) -> tuple[str, str]:
        """The forward and the reverse primer, 5' to 3', as they are ordered."""
        return self.left, reverse_complement(self.right)

    @property
    def library(self) -> Library:
        """The named oligos, as ``foldless.write`` and ``foldless.check`` take them."""
        return Library(strand_names(0, len(self)), as_texts(self._oligos))

    def __len__(self) -> int:
        return self._strands

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        return list(self._oligos[index]) if isinstance(index, slice) else self._oligos[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self._oligos)

    def table(self) -> dict[str, list[str]]:
        """Columns that ``pandas.DataFrame`` takes."""
        return {"name": list(self.names), "sequence": list(self)}

    def _repr_html_(self) -> str:
        return html_table(repr(self), {"name": self.names, "sequence": self}, len(self))

    def __repr__(self) -> str:
        layout, energies = self._layout, self._complement_energies
        oligo_length = len(self.left) + layout.length + len(self.right)
        density = f"{self.density:.3f} bits a base"
        if oligo_length > layout.length:
            density += f", or {self.density * layout.length / oligo_length:.3f} with the flanks"
        lines = {
            "pool": f"{layout.name} (format {FORMAT}), {layout.size:,} bytes",
            "strands": f"{len(self):,} of {layout.length} nt; decoding needs {layout.needed:,}",
            "density": density,
            "address": "" if self.address is None else str(self.address),
            "left": f"{self.left} (the forward primer)" if self.left else "",
            "right": f"{self.right} (reverse primer {self.primers[1]})" if self.right else "",
            "folding": self._guarantee(),
            "quadruplexes": "none on either strand" if Quadruplexes(self._spec).on else "not screened",
            "model": str(self._spec.conditions),
            "complements": f"{energies.count(0) / len(energies):.0%} fold-free, median "
            f"{median_low(energies) / 100:.2f} and lowest {min(energies) / 100:.2f} kcal/mol, "
            f"of {len(energies):,} sampled",
            "note": self._note,
        }
        return "\n".join(f"{name:<12} {text}" for name, text in lines.items() if text)

    def _guarantee(self) -> str:
        if not self._spec.folds:
            return "not screened"
        least = Fold(self._spec).lowest
        promise = f"every strand is at {least:g} kcal/mol or above" if least else "every strand is fold-free"
        if self._fold_free_sites:
            return promise + ", primer sites included"
        return promise + (", apart from its flanks' own structure" if self.left or self.right else "")
