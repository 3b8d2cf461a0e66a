"""Chooses the densest layout whose strands pass the rules often enough, by trials on random packets."""

import math
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from foldless import _core
from foldless.errors import InputError
from foldless.execution import Threads
from foldless.rules.screen import Screen
from foldless.rules.single.fold import Fold
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Matrix
from foldless.sequences.words import Words, with_flanks
from foldless.storage.layout import MAX_SYMBOL_BYTES, Layout
from foldless.storage.spelling import NO_SIEVE, Speller
from foldless.storage.weights import MAX_SHAPE
from foldless.thermo.heat import heat_notice

# Bits for the attempt's number, and candidates for each one that is folded. Each is slower than the last.
_EFFORTS = ((11, 12), (14, 48), (17, 256))
# A packet has this many passing spellings on average, so it has none with a chance of about e⁻³⁶.
_SPELLINGS = 36
_FOLDED_IN_TRIAL = 192
_SHAPE_TRIAL = 256
_SHAPE_STEP = 16
_READABLE_SHARE = 0.75
_STRICT_BITS_PER_BASE = 1.46


@dataclass(frozen=True)
class _Trial:
    speller: Speller
    share: float
    """Of all attempts, those that give a strand."""
    strands: Matrix
    """Those that the sieve let through."""
    rejected: Counter[str]

    @property
    def succeeds(self) -> bool:
        return self.share * (1 << self.speller.layout.attempt_bits) >= _SPELLINGS


def repair_symbols(symbols: int, redundancy: float) -> int:
    """Small blocks get more than their share, because the share that they lose varies more."""
    share = symbols * redundancy
    return math.ceil(max(share, 0.6 * share + 4 * math.sqrt(share) + 4)) if redundancy else 0


def data_strands(layout: Layout, redundancy: float) -> int:
    return layout.blocks * (layout.block_symbols + repair_symbols(layout.block_symbols, redundancy))


def plan(size: int, length: int, redundancy: float, spec: Spec) -> Speller:
    """The result has no key yet; it depends on the file's size but not on its content."""
    for effort in _EFFORTS:
        best = _densest(size, length, redundancy, spec, *effort)
        if best.succeeds:
            return best.speller
    raise InputError(_refusal(best))


def _densest(size: int, length: int, redundancy: float, spec: Spec, attempt_bits: int, keep: int) -> _Trial:
    """A trial that failed if even the least dense layout fails."""
    layouts = [_layout(size, length, redundancy, n, attempt_bits) for n in range(8, MAX_SYMBOL_BYTES + 1)]
    low = max(0, bisect_left(layouts, _STRICT_BITS_PER_BASE * length, key=_message_bits) - 1)
    high = bisect_left(layouts, 2 * length, key=_message_bits)
    best = _trial(layouts[low], spec, keep)
    while best.succeeds and high - low > 1:
        middle = (low + high) // 2
        if (trial := _trial(layouts[middle], spec, keep)).succeeds:
            best, low = trial, middle
        else:
            high = middle
    return best


def _layout(size: int, length: int, redundancy: float, symbol_bytes: int, attempt_bits: int) -> Layout:
    layout = Layout(length, 0, symbol_bytes, size, 0, 0, 0, attempt_bits)
    index_bits = (data_strands(layout, redundancy) - 1).bit_length()
    # A small pool may be read beside a large one, whose strands must not pass for its own.
    return replace(layout, index_bits=index_bits, check_bits=min(max(42 - 2 * index_bits, 10), 24))


def _message_bits(layout: Layout) -> int:
    return 8 * layout.symbol_bytes + layout.index_bits + layout.check_bits + layout.attempt_bits


def _draw(layout: Layout, spec: Spec, count: int) -> Matrix:
    """What is left of ``count`` attempts before the hairpin sieve."""
    payloads = np.zeros((count, layout.symbol_bytes), np.uint8)
    payloads[:, :4] = np.arange(count, dtype=">u4")[:, None].view(np.uint8)
    last_attempt = np.full(count, (1 << layout.attempt_bits) - 1)
    indices = np.zeros(count, np.int64)
    return Speller(layout, spec).candidates(layout.code(), payloads, indices, last_attempt, 1)[0]


def _shaped(layout: Layout) -> Layout:
    """With the strictest shape whose strands mostly have room for a packet."""

    def readable(shape: int) -> bool:
        return (
            len(_draw(replace(layout, shape=shape), Spec(), _SHAPE_TRIAL)) >= _READABLE_SHARE * _SHAPE_TRIAL
        )

    # Far too much room fails as well, so a plain bisection could go astray.
    enough = next(filter(readable, range(0, MAX_SHAPE, _SHAPE_STEP)), MAX_SHAPE)
    return replace(layout, shape=bisect_left(range(enough), True, max(0, enough - _SHAPE_STEP), key=readable))


def _trial(layout: Layout, spec: Spec, keep: int) -> _Trial:
    layout, attempts = _shaped(layout), _FOLDED_IN_TRIAL * keep * 4 // 3
    strands, sieve = _draw(layout, spec, attempts), NO_SIEVE
    if spec.folds and len(strands):
        scores = _core.storage.hairpin_scores(with_flanks(strands, spec.left, spec.right))
        sieve = int(np.sort(scores)[len(scores) // keep])
        strands = strands[scores <= sieve]
    passing, rejected = Screen(spec)(strands)
    return _Trial(Speller(layout, spec, sieve), len(passing) / attempts, strands, rejected)


def heat_note(speller: Speller) -> str | None:
    """A warning if the model rejects spellings only because it is hot."""
    if not (spec := speller.spec).folds:
        return None
    spellings = Words.from_matrix(_draw(speller.layout, spec, _FOLDED_IN_TRIAL))
    return heat_notice(spellings, spec.conditions, Threads(1), spec.left, spec.right)


def _refusal(trial: _Trial) -> str:
    rule = max(trial.rejected, key=trial.rejected.__getitem__, default="gc")
    spec = trial.speller.spec
    advice = "avoid fewer or longer motifs" if rule == "avoid" else "change the flanks"
    if rule == "fold":
        typical = np.median(Fold(spec).energies(trial.strands)) / 100
        advice = f"try --min-energy {min(math.floor(typical), math.ceil(Fold(spec).lowest) - 1)}"
        advice += ", or --primers in place of these flanks" if spec.left or spec.right else ""
        advice += f". Note that {note}" if (note := heat_note(trial.speller)) else ""
    rarest = (1 << _EFFORTS[-1][0]) // _SPELLINGS
    return f"too few strands can pass (under 1 in {rarest:,}), mostly because of the {rule} rule; {advice}"
