"""The rules of a Spec that can be counted exactly."""

from foldless.errors import InputError
from foldless.rules.spec import Spec
from foldless.theory.counting import WordSpace


def word_space(spec: Spec, length: int) -> WordSpace:
    """All words that obey the GC, run, alphabet, motif and shift rules."""
    return WordSpace(
        length,
        shift=spec.shift or 0,
        gc=spec.gc_range(length),
        max_run=spec.max_run,
        alphabet=spec.alphabet,
        avoid=spec.avoid,
        left=spec.left,
        right=spec.right,
    )


def require_gc_fits(spec: Spec, length: int) -> None:
    low, high = spec.gc_range(length)
    if low > length:
        raise InputError(f"--gc-count {low} is more than the {length} bases of a word")
    if low > high:
        raise InputError(
            f"--gc holds no whole number of bases at length {length}; widen it or give --gc-count"
        )
