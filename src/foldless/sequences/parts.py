"""Things that are made of parts: a sample of its barcodes, a strand of a sequence and its flanks."""

from dataclasses import dataclass

import numpy as np

from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.packing import joined, reverse_complements
from foldless.sequences.texts import Texts
from foldless.sequences.words import NOT_A_BASE, reverse_complement_rows

UNSET = -1


@dataclass(frozen=True)
class Assemblies:
    """Named rows of references to ``parts``, which are sequences of any lengths."""

    names: Texts
    parts: Texts
    references: Ints
    """For each row and column, the row of a part, or UNSET."""
    reverse: Flags
    """For each reference, whether it stands for the reverse complement of its part."""

    def __len__(self) -> int:
        return len(self.names)

    def column(self, index: int) -> Texts:
        """The sequence that each row has in this column; empty where it has none."""
        rows = self.references[:, index]
        texts = self.parts
        if not np.array_equal(rows, np.arange(len(texts))):
            present = rows >= 0
            found = texts.take(rows[present])
            texts = Texts(found.data, found.offsets[np.append(0, present.cumsum())])
        reverse = self.reverse[:, index]
        return reverse_complements(texts, reverse.copy()) if reverse.any() else texts

    def strands(self) -> Texts:
        """The parts of each row, joined from 5' to 3'."""
        return joined(*map(self.column, range(self.references.shape[1])))


@dataclass(frozen=True)
class Flanks:
    """The fixed parts on the 5' and 3' side of a sequence, such as the rest of an index primer."""

    left: str = ""
    right: str = ""
    reverse: bool = False
    """Whether the strand holds the reverse complement of the sequence."""

    def around(self, names: Texts, sequences: Texts) -> Assemblies:
        count = len(sequences)
        parts = Texts.concatenate([sequences, Texts.of([self.left, self.right])])
        references = np.column_stack([np.full(count, count), np.arange(count), np.full(count, count + 1)])
        return Assemblies(names, parts, references, np.tile([False, self.reverse, False], (count, 1)))

    def inside(self, matrix: Matrix) -> Matrix:
        """The sequences as the strand spells them. An N stays one."""
        return np.minimum(reverse_complement_rows(matrix), NOT_A_BASE) if self.reverse else matrix
