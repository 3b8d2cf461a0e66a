"""The search by blocks against comparing every two samples."""

import numpy as np
import pytest

from foldless.distance.query import Budget, PairQuery
from foldless.distance.samples import SamplePairs
from foldless.execution import no_progress
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts


@pytest.mark.parametrize(("combine", "radius"), [(np.add, 2), (np.add, 4), (np.maximum, 1), (np.maximum, 2)])
def test_close_samples_of_a_large_lane(combine, radius):
    count, rng = 1500, np.random.default_rng(radius)
    codes = rng.integers(4, size=(2, count, 7))
    codes[:, :100] = np.where(rng.random((2, 100, 7)) < 0.2, 0, codes[:, 100:200])
    columns = [Texts.from_matrix(np.frombuffer(b"ACGT", np.uint8)[index]) for index in codes]
    library = Library.of_indexes(Texts.numbered("s", 0, count), columns)
    pairs, query = (
        SamplePairs(library, False, no_progress, combine),
        PairQuery("hamming", radius, np.ones(2 * count, bool)),
    )
    assert pairs._plan(query, np.arange(count), np.ones(count, bool))[1]
    apart = combine.reduce((codes[:, :, None] != codes[:, None]).sum(axis=3))
    expected = sorted((apart[a, b], 2 * a, 2 * b) for a, b in np.argwhere(np.triu(apart <= radius, 1)))
    found = pairs.close(query, Budget(60))
    assert found.total == len(expected) > 20
    assert [(pair.distance, pair.first, pair.second) for pair in found.pairs] == expected[: query.listed]
