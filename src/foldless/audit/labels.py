"""How the terminal and the report name the words, pairs and structures of an audit."""

from foldless.audit.findings import Findings
from foldless.rules.finding import Offender, sequence_label

SHOWN = 3
_WIDEST_CONDITIONS = 64


def describe(audit: Findings, offender: Offender) -> str:
    """An offender with its names."""
    if offender.row is None:
        return offender.reason
    names = [sequence_label(audit.library, offender.row)]
    if offender.other is not None:
        names.append(sequence_label(audit.library, offender.other, offender.reverse))
    return f"{' and '.join(names)}: {offender.reason}"


def stems(structure: str, start: int, length: int) -> str:
    """The places of the two longest stems that touch the word, which begins at ``start``."""
    opened: list[int] = []
    found: list[tuple[int, int, int]] = []  # the outer pair's two places, and the number of pairs
    for place, mark in enumerate(structure, 1 - start):
        if mark == "(":
            opened.append(place)
        elif mark == ")":
            partner = opened.pop()
            size = found.pop()[2] if found and found[-1][:2] == (partner + 1, place - 1) else 0
            found.append((partner, place, size + 1))

    def side(first: int, last: int) -> str:
        if last < 1 or first > length:
            return f"the {'left' if last < 1 else 'right'} flank"
        first, last = max(first, 1), min(last, length)
        return f"{first}-{last}" if first < last else str(first)

    sides = [
        (side(a, a + size - 1), side(b - size + 1, b)) for a, b, size in sorted(found, key=lambda s: -s[2])
    ]
    touching = [
        " with ".join((a, b) if a[0].isdigit() else (b, a))
        for a, b in sides
        if a[0].isdigit() or b[0].isdigit()
    ]
    more = f" and {len(touching) - 2} more" if len(touching) > 2 else ""
    return f"{'stems' if len(touching) > 1 else 'stem'} {', '.join(touching[:2])}{more}"


def read_of(audit: Findings, row: int) -> str:
    """The word, or both indexes of its sample."""
    samples = audit.library.samples
    rows = [row] if samples is None else samples[(samples == row).any(axis=1)][0].tolist()
    return "+".join(audit.sequences[index] for index in rows if index >= 0)


def brief_conditions(audit: Findings) -> str:
    """Short enough for a figure."""
    conditions = audit.spec.conditions
    if len(str(conditions)) <= _WIDEST_CONDITIONS:
        return str(conditions)
    return (
        f"{conditions.model}, {conditions.temperature:g} °C, equivalent to {conditions.sodium:.4g} M sodium"
    )
