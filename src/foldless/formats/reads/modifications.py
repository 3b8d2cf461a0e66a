"""Base modifications in a read's header: SAM's ``MM``, ``ML`` and ``MN`` tags, which count along the read."""

import re
from dataclasses import replace

import numpy as np

from foldless.formats.reads.batch import ReadBatch
from foldless.sequences.arrays import Flags, Ints
from foldless.sequences.packing import replaced
from foldless.sequences.texts import Texts
from foldless.sequences.words import reverse_complement

_TAG = re.compile(r"([ \t])(M[Mm]:Z:|M[Ll]:B:C|MN:i:|mv:B:c)([^ \t]*)")
_GROUP = re.compile(r"([ACGTUN])([-+])([A-Za-z]+|[0-9]+)([.?]?)((?:,[0-9]{1,9})*+)")


def with_shifted_tags(reads: ReadBatch, kept: Ints, reverse: Flags) -> tuple[ReadBatch, int]:
    """The headers that suit the reads once they are cut down to ``kept``, and then reversed where flagged.

    Tags that do not fit their read are dropped, and so is the move table. The number counts those reads.
    """
    signs = reads.headers.data
    kinds = signs[1:-1][(signs[:-2] == ord(":")) & (signs[2:] == ord(":"))].tobytes()
    if not (b"Z" in kinds or b"B" in kinds) or not _TAG.search(signs.tobytes().decode()):
        return reads, 0
    rows = np.flatnonzero(reverse | (kept[:, 1] - kept[:, 0] < reads.sequences.lengths))
    headers, dropped = [], 0
    for header, sequence, (start, stop), is_reverse in zip(
        reads.headers.take(rows), reads.sequences.take(rows), kept[rows].tolist(), reverse[rows], strict=True
    ):
        tags = {match[2][:2].upper(): match[3] for match in _TAG.finditer(header)}
        try:
            values = _shifted(tags, sequence, start, stop, is_reverse) if "MM" in tags else {}
        except ValueError:
            values = {}
        dropped += not values.keys() >= tags.keys()
        headers.append(_with_values(header, values))
    return replace(reads, headers=replaced(reads.headers, rows, Texts.of(headers))), dropped


def _with_values(header: str, values: dict[str, str]) -> str:
    def rewrite(tag: re.Match[str]) -> str:
        value = values.get(tag[2][:2].upper())
        return "" if value is None else tag[1] + tag[2] + value

    return _TAG.sub(rewrite, header)


def _shifted(tags: dict[str, str], sequence: str, start: int, stop: int, reverse: bool) -> dict[str, str]:
    if int(tags.get("MN", len(sequence))) != len(sequence):
        raise ValueError("the tags were written for another length")
    letters = np.frombuffer(sequence.upper().replace("U", "T").encode(), np.uint8)
    scores, used = tags.get("ML", "").split(",")[1:], 0
    groups, new_scores = [], []
    for text in filter(None, tags["MM"].split(";")):
        if not (group := _GROUP.fullmatch(text)):
            raise ValueError("not a group of calls")
        base, strand, codes, mode, skips = group.groups()
        counted = (letters == ord(base.replace("U", "T"))) | (base == "N")
        before, inside = int(counted[:start].sum()), int(counted[start:stop].sum())
        # A call is placed by how many bases of its kind lie between it and the call before.
        ranks = (np.fromstring(skips[1:], np.int64, sep=",") + 1).cumsum() - 1
        if len(ranks) and ranks[-1] >= counted.sum():
            raise ValueError("a call lies past the read's end")
        first, last = np.searchsorted(ranks, [before, before + inside]).tolist()
        width = 1 if codes.isdigit() else len(codes)
        own, used = scores[used + first * width : used + last * width], used + len(ranks) * width
        ranks = ranks[first:last] - before
        if reverse:
            base, strand = reverse_complement(base.replace("U", "T")), "-" if strand == "+" else "+"
            ranks = inside - 1 - ranks[::-1]
            own = [score for at in reversed(range(0, len(own), width)) for score in own[at : at + width]]
        new_skips = (np.diff(ranks, prepend=-1) - 1).tolist()
        groups.append(",".join([base + strand + codes + mode, *map(str, new_skips)]) + ";")
        new_scores += own
    if "ML" in tags and used != len(scores):
        raise ValueError("the calls and their scores differ in number")
    return {"MM": "".join(groups), "ML": ",".join(["", *new_scores]), "MN": str(stop - start)}
