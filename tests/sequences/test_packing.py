"""The quick way from a list of strings to base codes, against the table that every other way uses."""

import numpy as np
import pytest

from foldless.errors import InputError
from foldless.sequences.words import NOT_A_BASE, TO_CODES, Words


@pytest.mark.parametrize("before", [0, 15, 16])
def test_every_character_is_read_as_the_table_reads_it(before):
    for byte in range(256):
        items = ["G" * before + chr(byte)]
        if TO_CODES[byte] == NOT_A_BASE:
            with pytest.raises(InputError, match=f"position {before + 1}"):
                Words.of(items)
        else:
            assert Words.of(items).data.tolist() == [3] * before + [TO_CODES[byte]]


def test_a_block_takes_only_its_own_items():
    items = [None, "acgu", np.str_("GGA"), "T", "N"]
    assert Words.of_items(items, 1, 2) == ["ACGT"]
    assert Words.of_items(items, 1, 4) == ["ACGT", "GGA", "T"]
    assert Words.of_items(items[:4], 3, 99) == ["T"] and Words.of_items(items, 9, 99) == []
