import numpy as np
import pytest
from oracle import random_words, revcomp, vienna_mfe

import foldless
from foldless import Conditions


def test_viennarna_folds_a_hairpin_just_below_its_tm_and_not_just_above():
    words = [arm + "TTTT" + revcomp(arm) for arm in random_words(12, 5, 1)]
    for word, tm in zip(words, foldless.hairpin_tm(words, Conditions(salt=0.05)), strict=True):
        assert vienna_mfe([word], tm - 1, 0.05)[0] < 0 == vienna_mfe([word], tm + 1, 0.05)[0]


def test_it_is_near_a_scan_degree_by_degree():
    words = random_words(200, 30, 2)
    folds = [foldless.mfe(words, Conditions(t, 0.1, model="arraymelt")) < 0 for t in range(101)]
    degrees = np.sum(folds, axis=0)
    scanned = np.where(degrees, degrees - 0.5, np.nan)
    found = foldless.hairpin_tm(words, Conditions(80, 0.1, model="arraymelt"))
    assert found == pytest.approx(scanned, abs=4, nan_ok=True) and np.nanmean(abs(found - scanned)) < 0.6


def test_the_ends_of_the_range():
    never, always = foldless.hairpin_tm(["ACACACACAC", "GC" * 20], Conditions(model="arraymelt"))
    assert np.isnan(never) and always == 100
