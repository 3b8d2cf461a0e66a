"""Which pools the labels of a column stand for. In doubt, sequences share a pool and so are compared."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from foldless.sequences.library import Library
from foldless.sequences.texts import Texts

_FILLERS = {"pool", "pools", "tube", "mix", "group", "set", "no", "nr", "p"}
_BETWEEN_POOLS = re.compile(r"[,;/+&|]| and ", re.IGNORECASE)
_ANY_POOL = re.compile(
    r"\W*|n\W?[ad]\W?|nan|none|null|unknown|tbd|(?:both|all|any)(?: pools)?|#.*[!?a]", re.IGNORECASE
)


def _key(label: str) -> tuple[str, ...]:
    """Equal for 'Pool A' and 'a', and for '1', '01' and '1.0'."""
    text = re.sub(r"(?<=\d)\.0+$", "", unicodedata.normalize("NFKC", label).casefold())
    words = [word.lstrip("0") or "0" for word in re.findall(r"[^\W\d_]+|\d+", text)]
    return tuple(word for word in words if word not in _FILLERS) or tuple(words)


def pools_of(labels: Iterable[str]) -> dict[str, list[str]]:
    """For each distinct label, its pools, each spelled as it first is. A blank label is in all of them."""
    labels = list(dict.fromkeys(labels))
    keys = {label: [_key(label)] for label in labels if not _ANY_POOL.fullmatch(label)}
    known = {key for (key,) in keys.values()}
    spellings: dict[tuple[str, ...], str] = {}
    for label, (key,) in keys.items():
        parts = [part.strip() for part in _BETWEEN_POOLS.split(label) if _key(part)]
        if len(parts) < 2 and all((word,) in known for word in key):
            parts = list(key)  # such as '1 2', beside pools 1 and 2
            if span := re.fullmatch(r"\D*(\d\d?) ?[-–] ?(\d\d?)", label):
                parts += map(str, range(int(span[1]) + 1, int(span[2])))
        is_list = any(_key(part) in known for part in parts) or all(
            len("".join(_key(part))) < 3 for part in parts
        )
        parts = parts if len(parts) > 1 and is_list else [label]
        keys[label] = list(dict.fromkeys(map(_key, parts)))
        for part in parts:
            spellings.setdefault(_key(part), part)
    return {label: [spellings[key] for key in keys.get(label, spellings)] or [label] for label in labels}


def in_pools(library: Library, note: Callable[[str], None]) -> Library:
    """With one spelling for each group, and a copy of a sequence for each group that it may be in."""
    if library.groups is None or library.samples is not None:
        return library
    pools = pools_of(library.groups)
    if all(own == [label] for label, own in pools.items()):
        return library
    for label, own in pools.items():
        if own != [label]:
            note(f"put the sequences of group {label!r} in {' and '.join(map(repr, own[:8]))}")
    rows = np.repeat(np.arange(len(library)), [len(pools[label]) for label in library.groups])
    groups = Texts.of(pool for label in library.groups for pool in pools[label])
    return replace(library.take(rows), groups=groups)
