"""Assigns reads to the words of a set."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from foldless import _core
from foldless.arguments import checked
from foldless.demux.assignments import AMBIGUOUS, Assignments
from foldless.demux.chimeras import ChimeraFinder
from foldless.demux.patterns import Patterns, split_shared_ends
from foldless.demux.placement import Placement
from foldless.demux.radius import (
    cautious_limit,
    designed_radius,
    is_backward,
    is_stranded,
    noisy_limit,
    set_radius,
    sparse_limit,
)
from foldless.errors import InputError
from foldless.execution import Threads, abandoned
from foldless.formats.oligos.reader import Oligos, as_library
from foldless.rules.option import bases
from foldless.rules.settings import MAX_FLANK
from foldless.rules.spec import Spec
from foldless.sequences.packing import first_equal, packed
from foldless.sequences.texts import Texts
from foldless.sequences.words import IUPAC, Sequences, sequence_texts
from foldless.theory.arguments import whole

Result = TypeVar("Result")
_Limits = dict[Placement, int]

_CHUNK_SECONDS = 0.05
_FALSE_RIVALS = 5e-4
# A search without the flanks is guesswork if random bases pass in this share of reads. With indels the
# estimate errs high.
_GUESSWORK, _GUESSWORK_WITH_INDELS = 0.05, 0.5


class Decoder:
    """Gives each read to its nearest barcode, unless two are equally near or none is near enough.

    Args:
        words: The barcodes, in any form that ``check`` takes. Those with one name are not each other's
            rivals, N matches any base, and barcodes that all lie inside one adapter are found by it.
        indels: Allow insertions and deletions.
        max_errors: By default the set's safe radius, as far as chance allows. With ``indels`` it is higher
            if foreign bases still stay out, and such a read must then lead the runner-up by two errors.
        offset: The bases before the barcode. By default it starts the read.
        window: Seek it within so many bases of either end instead.
        left, right: Seek it next to these flanks instead, or within ``window`` as well.
        both_orientations: Try each read's reverse complement too.
        designed: Rules that the set is known to meet. They are trusted, which saves finding the radius.
        threads: By default, every core.

    Raises:
        InputError: A barcode or an argument is invalid.

    >>> Decoder(["AAAAAA", "CCCGGG"]).decode(["CCCGTGAT", "ACGTACGT"]).word
    ['w2', '']
    """

    _START_ONLY = False

    @checked
    def __init__(
        self,
        words: Oligos,
        *,
        indels: bool = False,
        max_errors: int | None = None,
        offset: int | None = None,
        window: int | None = None,
        left: str = "",
        right: str = "",
        both_orientations: bool = False,
        designed: Spec | None = None,
        threads: int | None = None,
    ) -> None:
        library = as_library(words)
        if not len(library):
            raise InputError("the set has no barcodes")
        self.names, self._executor = library.names, Threads(threads)
        self.threads = self._executor.threads
        sequences, before, after = library.sequences, "", ""
        if offset is None:
            before, sequences, after = split_shared_ends(sequences, window is not None)
        self.placement = Placement(
            indels=bool(indels),
            both_orientations=bool(both_orientations),
            offset=offset,
            window=window,
            left=bases("--left", left or "", 0, MAX_FLANK, IUPAC) + before,
            right=after + bases("--right", right or "", 0, MAX_FLANK, IUPAC),
            start_only=self._START_ONLY,
        )
        self._patterns, self._samples = Patterns.of(sequences, self.names), first_equal(self.names)
        self._in_adapter = bool(before or after)
        self._designed = None if self._in_adapter else designed
        self._radii: dict[tuple[bool, bool, int], int] = {}
        self._sure = self._choose_limits(max_errors, self._sure_limit)
        self._limits = self._choose_limits(max_errors, self._default_limit)
        self.max_errors = self._limits[self.placement]
        self._labels = Texts.concatenate([Texts.of([""]), self.names])
        self._chunk_reads = 8
        self._build_kernel()

    def _build_kernel(self) -> None:
        searches = [
            place.for_kernel(limit, self._sure[place], self._credible(place))
            for place, limit in self._limits.items()
        ]
        self._kernel = _core.demux.kernel(searches[0], searches[1] if searches[1:] else None, self._samples)
        self._chimeras = None
        if not self.placement.fixed:
            self._chimeras = ChimeraFinder(self._kernel, self._patterns, self.placement, self.max_errors)
        for rows, matrix in self._patterns.by_shape():
            self._kernel.add(matrix, rows)

    def __getstate__(self) -> dict[str, Any]:
        """Everything but the compiled index, which is built again on loading."""
        return vars(self) | {"_kernel": None, "_chimeras": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build_kernel()

    def __repr__(self) -> str:
        errors = self.placement.describe_errors(self.max_errors)
        return f"Decoder({len(self.names):,} barcodes, {self.placement}, up to {errors})"

    @property
    def trusts_design(self) -> bool:
        """Whether the radius comes from ``designed`` and not from a search of the set."""
        return designed_radius(self._designed, self.placement) is not None

    @property
    def radius(self) -> int:
        """With up to this many errors, a word fits its own place in a read better than any other word does.

        It is also 0 if a word repeats another, though the reads of those two are then ambiguous.
        """
        return self._radius_in(self.placement, is_stranded(self.placement))

    @property
    def sure_errors(self) -> int:
        """A read with more errors than these must lead the runner-up by two."""
        return self._sure[self.placement]

    @property
    def chance(self) -> float:
        """A rough estimate of the share of reads in which random bases would pass for a word."""
        return float(-np.expm1(-self.chance_matches))

    @cached_property
    def chance_matches(self) -> float:
        """How many words a random read holds, by the same estimate."""
        counts = np.bincount(self._patterns.lengths).tolist()
        return sum(
            count * placement.chance(length, limit)
            for length, count in enumerate(counts)
            for placement, limit in self._limits.items()
            if count
        )

    def decode(self, reads: Sequences, *, trim: bool = False) -> Assignments:
        """Decode one batch.

        Args:
            reads: Strings or records. Any letter but A, C, G, T and U, in either case, is a mismatch.
            trim: Also find what is left of each read without its barcode and flanks.

        Returns:
            The verdict on each read.
        """
        parts = list(self._in_chunks(lambda chunk: self._decode_chunk(chunk, trim), sequence_texts(reads)))
        index, errors, codes, reverse, inserts = (
            map(np.concatenate, zip(*parts, strict=True)) if parts[1:] else parts[0]
        )
        kept = inserts.reshape(-1, 2) if trim else None
        return Assignments(index, errors, reverse.view(bool), kept, codes, self._labels)

    def _decode_chunk(self, reads: Texts, trim: bool) -> tuple[Any, ...]:
        index, errors, codes, reverse, inserts = self._kernel.decode(packed(reads), trim)
        if self._chimeras and (fused := self._chimeras.find(reads, index) & (index >= 0)).any():
            index[fused], codes[fused], reverse[fused] = -1, AMBIGUOUS, False
            if trim:
                inserts.reshape(-1, 2)[fused] = np.outer(reads.lengths[fused], [0, 1])
        return index, errors, codes, reverse, inserts

    def _in_chunks(self, search: Callable[[Texts], Result], reads: Texts) -> Iterator[Result]:
        """A read takes nanoseconds or milliseconds, so the clock sizes the chunks for Ctrl-C to answer."""

        def chunks() -> Iterator[Texts]:
            start = 0
            while start < max(1, len(reads)):
                if abandoned():
                    raise CancelledError
                size = self._chunk_reads
                yield reads[start : start + size] if size < len(reads) or start else reads
                start += size

        def timed(chunk: Texts) -> Result:
            began, result = time.perf_counter(), search(chunk)
            fitting = int(len(chunk) * _CHUNK_SECONDS / max(time.perf_counter() - began, 1e-6))
            self._chunk_reads = max(1, min(fitting, 4 * self._chunk_reads, 1 << 16))
            return result

        return self._map(timed, chunks())

    def _map(self, search: Callable[[Texts], Result], chunks: Iterator[Texts]) -> Iterator[Result]:
        return self._executor.map(search, chunks)

    def _radius_in(self, placement: Placement, stranded: bool) -> int:
        placement = replace(placement, both_orientations=stranded)
        if (proven := designed_radius(self._designed, placement)) is not None:
            return proven
        key = is_backward(placement), stranded, 0 if self._samples.any() else placement.places
        if key not in self._radii:
            self._radii[key] = set_radius(self._patterns, self._samples, placement, self._executor)
        return self._radii[key]

    def _choose_limits(self, max_errors: int | None, default: Callable[[Placement], int]) -> _Limits:
        """The errors allowed in the placement and then, for damaged flanks, in one without them."""
        placement, most = self.placement, self._patterns.shortest - 1

        def limit(place: Placement) -> int:
            chosen = min(default(place), most) if max_errors is None else max_errors
            return whole("--max-errors", chosen, 0, most)

        if self._in_adapter or not placement.flanked:
            return {placement: limit(placement)}
        bare = replace(placement, left="", right="")
        errors, share = limit(bare), _GUESSWORK_WITH_INDELS if placement.indels else _GUESSWORK
        if placement.window is not None:
            errors = min(errors, sparse_limit(self._patterns, bare.places, bare.indels, share))
        return {placement: max(limit(placement), errors)} | ({bare: errors} if errors >= 0 else {})

    def _default_limit(self, placement: Placement) -> int:
        return max(self._sure_limit(placement), noisy_limit(self._patterns, placement))

    def _sure_limit(self, placement: Placement) -> int:
        """The radius may take in foreign barcodes. Yet as a worst case it wastes noisy long reads."""
        limit = self._radius_in(placement, False)
        if designed_radius(self._designed, replace(placement, both_orientations=False)) is None:
            limit = min(limit, cautious_limit(self._patterns, placement.indels))
        if placement.indels and (self._in_adapter or placement.window is not None):
            return max(limit, sparse_limit(self._patterns, placement.places, True))
        return limit

    def _credible(self, placement: Placement) -> int:
        """The errors with which a word in a second place of a read is hardly there by chance."""
        if placement.fixed and not placement.both_orientations:
            return -1
        by_chance = sparse_limit(self._patterns, placement.false_places, placement.indels, _FALSE_RIVALS)
        return min(self._limits[placement], by_chance)


class BatchDecoder(Decoder):
    """A decoder for a run that gives each of its threads a batch."""

    def _map(self, search: Callable[[Texts], Result], chunks: Iterator[Texts]) -> Iterator[Result]:
        return map(search, chunks)
