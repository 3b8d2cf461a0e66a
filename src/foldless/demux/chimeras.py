"""Finds long reads that are two molecules in one, by an adapter or a barcode in their middle."""

from dataclasses import replace
from math import ceil, log

import numpy as np

from foldless import _core
from foldless.demux.patterns import Patterns
from foldless.demux.placement import Placement
from foldless.demux.radius import MAX_COMPARED, sparse_limit
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import cut, packed
from foldless.sequences.texts import Texts

_PLACES_IN_A_MIDDLE = 20_000
_FALSE_ADAPTER = 1e-9
"""The chance, at one place, that random bases pass for flanks which hold no known word."""
_BASES_A_FALSE_SEED = 500
_LONGEST_SEED = 12
_LONG_READ = 320


class ChimeraFinder:
    """The middle is what lies between the windows. Without a window it is the whole of a long read, in which
    only the barcode of another sample counts."""

    def __init__(
        self, kernel: _core.demux.Kernel, patterns: Patterns, placement: Placement, max_errors: int
    ) -> None:
        self._kernel, self._windowed = kernel, placement.window is not None
        bare = Placement(indels=placement.indels, both_orientations=True, window=_PLACES_IN_A_MIDDLE)
        flanked = replace(placement, window=None, both_orientations=True)
        places = {flanked: flanked.passing_share} if placement.flanked and self._windowed else {}
        limits = {
            middle: min(max_errors, sparse_limit(patterns, _PLACES_IN_A_MIDDLE * share, middle.indels))
            for middle, share in (places | {bare: 1}).items()
        }
        left, right = next(iter(limits)).anchors
        self._flank_errors = flanked.tolerance(left + right, _FALSE_ADAPTER)
        self._middles = [
            middle.for_kernel(limit, limit, -1)
            for middle, limit in limits.items()
            if limit >= 0 or (middle.flanked and self._flank_errors >= 0)
        ]
        words = list(patterns.words) if max(limits.values()) >= 0 and len(patterns) <= MAX_COMPARED else ["N"]
        adapters = "N".join(left + word + right for word in words)
        longest = max(map(len, adapters.split("N")))
        self._blind = not (longest and self._middles)
        length = min(ceil(log(2 * len(adapters) * _BASES_A_FALSE_SEED, 4)), _LONGEST_SEED, longest or 1)
        self._seeds = _core.demux.seeds(adapters.encode(), length)

    def find(self, reads: Texts, words: Ints | None = None) -> Flags:
        """``words`` holds the row of the barcode that each read has been given."""
        if self._blind:
            return np.zeros(len(reads), bool)
        if self._windowed or words is None:
            words = np.full(len(reads), -1)
        else:
            reads = cut(reads, 0, reads.lengths * (reads.lengths >= _LONG_READ))
        return self._kernel.fused(packed(reads), words, self._seeds, self._middles, self._flank_errors).view(
            bool
        )
