"""Bases that all sequences have around the part that varies."""

from dataclasses import replace

import numpy as np

from foldless.errors import InputError
from foldless.rules.settings import MAX_FLANK
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.library import Library
from foldless.sequences.packing import cut
from foldless.sequences.texts import Texts
from foldless.sequences.words import BASES

_LEAST_FLANK = 4
_SHORTEST_PRIMER_SITE = 12
_LEAST_EVIDENCE = 8  # agreeing bases; chance gives that many to one set in 65,536


def _common(sequences: Texts, starts: Ints, step: int, most: int) -> str:
    """The plain bases that all sequences show from ``starts`` on, walking by ``step``, as they are read."""
    letters = ""
    for walked in range(most):
        column = sequences.data[starts + step * walked]
        if chr(column[0]) not in BASES or (column != column[0]).any():
            break
        letters += chr(column[0])
    return letters[::step]


def _common_ends(sequences: Texts) -> tuple[str, str]:
    shortest = int(sequences.lengths.min())
    return (
        _common(sequences, sequences.offsets[:-1], 1, shortest),
        _common(sequences, sequences.offsets[1:] - 1, -1, shortest),
    )


def common_flanks(sequences: Texts) -> tuple[str, str]:
    """The start and the end that all sequences share, where that is no accident."""
    if not len(sequences):
        return "", ""
    left, right = _common_ends(sequences)
    spare = int(sequences.lengths.min()) - len(left)
    if not spare:
        return "", ""
    left, right = (
        flank if len(flank) >= _LEAST_FLANK and len(flank) * (len(sequences) - 1) >= _LEAST_EVIDENCE else ""
        for flank in (left, right[max(0, len(right) - spare + 1) :])
    )
    return left, right


def _holding(sequences: Texts, left: str, right: str) -> Flags:
    """Which start and end so. All are longer than the two flanks."""
    held = np.ones(len(sequences), bool)
    for flank, starts in ((left, sequences.offsets[:-1]), (right, sequences.offsets[1:] - len(right))):
        for place, letter in enumerate(flank.encode()):
            held &= sequences.data[starts + place] == letter
    return held


def locate_words(
    library: Library, spec: Spec, region: tuple[int, int] | None, designed: int | None
) -> tuple[int, Ints] | None:
    """Where the words start and stop in their sequences, or ``None`` if they are the whole of them.

    Without a region, sequences that all hold the spec's flanks, as an order sheet's do, lose them. Short
    flanks may be there by chance, so they count only if the ``designed`` length bears them out.
    If a rule needs flanks that were not given, they are the ends that all sequences share.
    """
    lengths = library.sequences.lengths
    if region is None and spec.needs_flanks and not (spec.left and spec.right):
        # Of a longer common end only the outer bases count as the flank, so that the strand stays whole.
        start, after = (
            min(len(flank), MAX_FLANK) if len(flank) >= _SHORTEST_PRIMER_SITE else 0
            for flank in common_flanks(library.sequences)
        )
        return start, lengths - after
    if region is None:
        size = len(spec.left + spec.right)
        is_evident = size * len(library) >= _LEAST_EVIDENCE and _LEAST_FLANK <= size < lengths.min()
        is_ordered = size > 0 and (lengths - size == designed).all()
        if (lengths == designed).all() or not (is_evident or is_ordered):
            return None
        held = _holding(library.sequences, spec.left, spec.right)
        if size >= _SHORTEST_PRIMER_SITE and 0.5 <= held.mean() < 1:
            name = library.names[int(held.argmin())]
            raise InputError(
                f"most sequences hold the flanks already, but {name:.60} does not; give all or none"
            )
        return (len(spec.left), lengths - len(spec.right)) if held.all() else None
    if not (isinstance(region, tuple | list) and len(region) == 2 and 1 <= region[0] <= region[1]):
        raise InputError(f"--region is FIRST-LAST, counted from 1, such as 45-68, not {region!r:.40}")
    if int(lengths.min()) < region[1]:
        row = int(lengths.argmin())
        raise InputError(
            f"--region ends at {region[1]}, but {library.names[row]:.60} has {lengths[row]} bases"
        )
    return region[0] - 1, np.full(len(library), region[1])


def _neighbours(sequences: Texts, start: int, stops: Ints) -> tuple[Texts, Texts]:
    """The plain bases before and after each region, as far as a flank may reach."""
    firsts = sequences.offsets[:-1]
    degenerate = np.flatnonzero(~np.isin(sequences.data, list(BASES.encode())))
    walls = np.concatenate([[-1], degenerate, [len(sequences.data)]])
    begins = np.maximum(walls[walls.searchsorted(firsts + start) - 1] + 1 - firsts, max(0, start - MAX_FLANK))
    ends = np.minimum(walls[walls.searchsorted(firsts + stops)] - firsts, stops + MAX_FLANK)
    return cut(sequences, begins, start), cut(sequences, stops, ends)


def inner_words(library: Library, spec: Spec, start: int, stops: Ints) -> tuple[Library, Spec]:
    """The words alone, and the spec with what stands around them as its flanks."""
    sequences = library.sequences
    after = sequences.lengths - stops
    left = _common(sequences, sequences.offsets[:-1] + start - 1, -1, min(start, MAX_FLANK))
    right = _common(sequences, sequences.offsets[:-1] + stops, 1, min(int(after.min()), MAX_FLANK))
    place = f"bases {start + 1}-{stops[0]}" if (stops == stops[0]).all() else "the sequences"
    note = f"judging {place} between flanks of {len(left)} and {len(right)} nt"
    whole_left, whole_right = len(left) == start, len(right) == after.max()
    lefts, rights = _neighbours(sequences, start, stops)
    differ = len(left) < lefts.lengths.max(), len(right) < rights.lengths.max()
    if any(differ):
        note += " that all share; each is folded between its own neighbours"
    if (lefts.lengths < start).any() or (rights.lengths < after).any():
        note += f"; bases past a degenerate one or past {MAX_FLANK} nt are left out"
    if whole_left and spec.left not in left:
        left = (spec.left + left)[-MAX_FLANK:]
    if whole_right and spec.right not in right:
        right = (right + spec.right)[:MAX_FLANK]
    inner, first = library.with_sequences(cut(sequences, start, stops)), np.zeros(len(library), np.int64)
    if any(differ):
        lefts = Texts.of([left]).take(first) if whole_left else lefts
        inner = replace(inner, neighbours=(lefts, Texts.of([right]).take(first) if whole_right else rights))
    return replace(inner, notes=(*library.notes, note)), replace(spec, left=left, right=right)
