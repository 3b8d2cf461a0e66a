"""Whether the flanks that a set was designed with are in its reads: an index read holds the word alone."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from foldless.demux.decoder import Decoder
from foldless.library import Library
from foldless.texts import Texts

_SAMPLE = 2000
_NEARLY_AS_MANY = 0.8


def choose_decoder(
    words: Library, settings: Mapping[str, Any], left: str, right: str, reads: Texts
) -> Decoder:
    """The decoder with the flanks if the first reads show them, and the one without otherwise."""
    plain = Decoder(words, **settings)
    if not (left or right):
        return plain
    sample = reads[:_SAMPLE]
    # A read that begins with the word and runs on into the right flank needs no search.
    probe = Decoder(words, **{**settings, "left": left, "right": "" if left else right})
    with_flank, without = (np.count_nonzero(d.decode(sample).index >= 0) for d in (probe, plain))
    if with_flank <= (_NEARLY_AS_MANY if left else 1) * without:
        return plain
    return Decoder(words, **{**settings, "left": left, "right": right}) if left and right else probe
