"""What a failing decode says about more reads, checked by taking them."""

import random
import re

import numpy as np
import pytest

import foldless
from foldless.sequences.words import Words
from foldless.simulation.chance import Chance
from foldless.storage import correction

DATA = random.Random(0).randbytes(20_000)


@pytest.fixture(scope="module")
def pool():
    return Words.of(list(foldless.encode(DATA, redundancy=0.3, min_energy=None)))


def reads_of(pool, count, skew, errors, absent=0):
    """The sample is the same for any number of reads."""
    rng = np.random.default_rng(0)
    abundances = rng.lognormal(0, skew, len(pool)) * (rng.random(len(pool)) >= absent)
    rows = rng.choice(len(pool), count, p=abundances / abundances.sum())
    return Chance(0).copied(pool.take(rows), (errors / 3,) * 3, both_orientations=True)[0]


def failure(reads):
    with pytest.raises(foldless.FoldlessError) as error:
        foldless.decode(reads, threads=1)
    return str(error.value)


@pytest.mark.parametrize(("count", "skew", "errors"), [(800, 0, 0.002), (4000, 1.5, 0.002), (6000, 2, 0)])
def test_the_advised_reads_are_enough_and_a_third_of_them_are_not(pool, count, skew, errors):
    message = failure(reads_of(pool, count, skew, errors))
    assert ("uneven" in message) == (skew > 0)
    more = int(re.search(r"add about ([\d,]+) more reads of the same sample", message)[1].replace(",", ""))
    assert foldless.decode(reads_of(pool, count + more, skew, errors), threads=1) == DATA
    assert "add about" in failure(reads_of(pool, count + more // 3, skew, errors))


@pytest.mark.parametrize(("count", "skew", "errors"), [(3000, 0, 0.002), (15_000, 0.8, 0), (10_000, 0, 0.06)])
def test_missing_molecules_are_not_taken_for_too_few_reads(pool, count, skew, errors):
    assert "sequence a larger sample" in failure(reads_of(pool, count, skew, errors, absent=0.4))


def test_mates_that_disagree_do_not_pass_for_deep_coverage(pool, tmp_path):
    files = [tmp_path / "R1.fq", tmp_path / "R2.fq"]
    foldless.simulate(pool, files[0], mates=files[1], coverage=0.9, substitution=0.004)
    assert "add about" in failure(files)


def test_a_wide_gap_gets_no_slow_search(pool, monkeypatch):
    searches, run = [], correction.EditSearch.run
    monkeypatch.setattr(correction.EditSearch, "run", lambda *args: searches.append(args[0]) or run(*args))
    failure(reads_of(pool, 2500, 0, 0.05))
    assert max(search.errors for search in searches) == 1
