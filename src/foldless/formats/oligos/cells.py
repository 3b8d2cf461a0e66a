"""Tells sequences from other text, and cleans them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.formats.oligos.modifications import parse
from foldless.sequences.arrays import Bytes, Flags, Ints
from foldless.sequences.packing import packed, replaced
from foldless.sequences.texts import Texts

# What a cell holds, as core/formats/parse.hpp defines it.
UPPER, LOWER, URACIL, DEGENERATE, OTHER, MODIFICATION_SIGN, GAP, BREAK = (1 << bit for bit in range(8))

# What a cell seems to be.
TEXT = 0
LETTERS = 1
"""Only IUPAC letters, but it may as well be a word: tag, Strand, MYC, NNK."""
FLAWED = 2
"""Mostly bases, with something else."""
DNA = 3

# What the modifications of a cell did.
MODIFIED, BACKWARD, UNKNOWN_END, STOOD_FOR_BASES = (1 << bit for bit in range(4))
_MOST_ADDED_BASES = 100_000_000


@dataclass(frozen=True)
class Cells:
    texts: Texts
    """As written."""
    letters: Texts
    """Without modifications and spaces, in upper case, T for U."""
    traits: Bytes
    """Of the text without its modifications."""
    modifications: Bytes

    @classmethod
    def of(cls, texts: Texts) -> "Cells":
        if _core.formats.is_plain(texts.data):
            return cls(texts, texts, np.full(len(texts), UPPER, np.uint8), np.zeros(len(texts), np.uint8))
        cells = cls._scanned(texts)
        changed: dict[int, tuple[str, int]] = {}
        added = 0
        for row, text in cells._maybe_modified():
            oligo = parse(text)
            if len(oligo.bases) < 3 or (
                oligo.bases == "".join(text.split())
                and not (oligo.problem and oligo.bases.isalpha() and len(oligo.bases) > 11)
            ):
                continue
            if (added := added + len(oligo.bases) - len(text)) > _MOST_ADDED_BASES:
                raise InputError(
                    f"repeats such as [T30] add more than {_MOST_ADDED_BASES:,} bases, the limit"
                )
            implied = any(piece.kind not in ("letters", "sugar") for piece in oligo.pieces)
            modifications = (
                MODIFIED | (BACKWARD if oligo.backward else 0) | (UNKNOWN_END if oligo.unknown_end else 0)
            )
            # The line break and the question mark make the scan below find the cell's faults again.
            line_break = "\n" if "\n" in text.strip() else ""
            letters = oligo.bases[0] + line_break + oligo.bases[1:] + ("?" if oligo.problem else "")
            changed[row] = letters, modifications | (STOOD_FOR_BASES if implied else 0)
        if not changed:
            return cells
        rows, bare = np.array(list(changed)), cls._scanned(Texts.of(text for text, _ in changed.values()))
        cells.traits[rows], cells.modifications[rows] = (
            bare.traits,
            [modifications for _, modifications in changed.values()],
        )
        return cls(texts, replaced(cells.letters, rows, bare.letters), cells.traits, cells.modifications)

    @classmethod
    def _scanned(cls, texts: Texts) -> "Cells":
        letters, traits = _core.formats.scan_cells(packed(texts))
        return cls(texts, Texts(*letters), traits, np.zeros(len(texts), np.uint8))

    def _maybe_modified(self) -> list[tuple[int, str]]:
        """The cells that may hold modifications; a large table's names and numbers never reach the parser."""
        odd = self.has(OTHER) | (self.has(DEGENERATE) & (self.mixed_case | self.has(GAP)))
        if not odd.any():
            return []
        bases, runs = self.base_counts
        likely = (
            (self.has(MODIFICATION_SIGN) & (bases >= 1))
            | (runs >= 6)
            | ((bases >= 4) & (2 * bases >= self.sizes))
        )
        rows = np.flatnonzero(odd & likely)
        return list(zip(rows.tolist(), self.texts.take(rows), strict=True))

    def __len__(self) -> int:
        return len(self.texts)

    def take(self, rows: Ints) -> "Cells":
        return Cells(
            self.texts.take(rows), self.letters.take(rows), self.traits[rows], self.modifications[rows]
        )

    def has(self, traits: int) -> Flags:
        """Whether each cell has any of the traits."""
        return (self.traits & traits).astype(bool)

    @cached_property
    def mixed_case(self) -> Flags:
        return self.has(UPPER) & self.has(LOWER)

    @cached_property
    def sizes(self) -> Ints:
        return self.letters.lengths

    @cached_property
    def base_counts(self) -> tuple[Ints, Ints]:
        """How many of A, C, G, T and N each cell has, and the most in a row."""
        total, run = _core.formats.count_bases(packed(self.letters))
        return total.astype(np.int64), run.astype(np.int64)

    @cached_property
    def kinds(self) -> Bytes:
        """What each cell seems to be. Prose in IUPAC letters is not DNA: Tag, Standard, human DNA."""
        sizes, prose = self.sizes, self.mixed_case | self.has(GAP)
        letters = ~self.has(OTHER)
        dna = letters & ~self.has(DEGENERATE) & ((sizes >= 6) | ((sizes >= 4) & ~prose))
        if dna.all():
            return np.full(len(self), DNA, np.uint8)
        bases, runs = self.base_counts
        mostly_bases = 4 * bases >= 3 * sizes
        dna |= letters & mostly_bases & (sizes >= 8) & (~self.mixed_case | (sizes >= 12) | (runs >= 6))
        dna |= letters & (sizes >= 14) & ~(self.mixed_case & self.has(GAP))
        flawed = ((runs >= 6) & (2 * bases >= sizes)) | (mostly_bases & (sizes >= 6) & ~self.mixed_case)
        kinds = np.where(letters, np.uint8(LETTERS), flawed * np.uint8(FLAWED))
        kinds[dna] = DNA
        return kinds
