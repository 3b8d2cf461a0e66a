"""The rule and the margin against loops over duplex_matrix, which tests/thermo holds to ViennaRNA."""

from itertools import product

import numpy as np
import pytest
from judge import judging
from oracle import random_words, revcomp

from foldless.execution import Threads, open_executor
from foldless.rules import dimers
from foldless.rules.binding import clashing
from foldless.rules.dimers import DuplexJudge, energy_limit
from foldless.rules.spec import Spec
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.sequences.words import IUPAC, Words
from foldless.thermo.conditions import Conditions
from foldless.thermo.duplex import duplex_energy, duplex_matrix

WARM = Conditions(55, 0.5)  # here the order of two strands matters


def every_pair(words, groups, conditions):
    """The strongest duplex by (earlier row, later row, whether with a complement)."""
    plain = [(row, "".join(w)) for row, word in enumerate(words) for w in product(*map(IUPAC.get, word))]
    strands = [word for _, word in plain]
    direct = duplex_matrix(strands, strands, conditions, 1).tolist()
    across = duplex_matrix(strands, list(map(revcomp, strands)), conditions, 1).tolist()
    found = {}
    for (i, (a, _)), (j, (b, _)) in product(enumerate(plain), repeat=2):
        for wanted, reverse, energies in ((a <= b, False, direct), (a != b, True, across)):
            if wanted and groups[a] == groups[b]:
                pair = min(a, b), max(a, b), reverse
                found[pair] = min(found.get(pair, 0), energies[i][j])
    return found


def duplexes(library, lowest, executor=None, **options):
    return DuplexJudge(judging(library, executor, options, conditions=WARM), lowest)


def mixed_library():
    words = random_words(90, 16) + random_words(50, 21, 1) + ["GCRYGCNAGTCA", "SSGGATCCSS"]
    words = [words[row] for row in np.random.default_rng(0).permutation(len(words))]
    groups = ["ab"[row % 5 == 0] for row in range(len(words))]
    return words, groups, Library(Texts.of(words), Texts.of(words), Texts.of(groups))


@pytest.mark.parametrize(("block_seconds", "some_active"), [(1, False), (1e-3, False), (1e-3, True)])
def test_the_rule_counts_every_pair_and_lists_the_worst(monkeypatch, block_seconds, some_active):
    monkeypatch.setattr(dimers, "_BLOCK_SECONDS", block_seconds)
    words, groups, library = mixed_library()
    active = np.arange(len(words)) % 3 <= (0 if some_active else 2)
    expected = {
        pair: energy
        for pair, energy in every_pair(words, groups, WARM).items()
        if energy < -4.5 and active[list(pair[:2])].any()
    }
    [found] = duplexes(library, -4.5, new=active, listed=30).violations()
    assert found.pair_count == len(expected) > 30
    assert set(np.flatnonzero(found.words)) == {row for pair in expected for row in pair[:2]}
    listed = [expected[(*sorted((one.row, one.other)), one.reverse)] for one in found.offenders]
    assert listed == sorted(expected.values())[:30]
    assert [one.reason for one in found.offenders] == [f"duplex of {e:.2f} kcal/mol" for e in listed]


@pytest.mark.parametrize("sample", [4, 48])
def test_the_margin_is_exact_with_and_without_a_threshold(monkeypatch, sample):
    monkeypatch.setattr(dimers, "_SAMPLE", sample)
    words, groups, library = mixed_library()
    pairs = every_pair(words, groups, WARM)
    margin = duplexes(library, None, for_report=True).margin()
    wrong = [min(e for pair, e in pairs.items() if row in pair[:2]) for row in range(len(words))]
    assert margin.wrong.tolist() == wrong
    assert [one.duplex.energy for one in margin.worst] == sorted(pairs.values())[: dimers.DRAWN]
    plain = [row for row, word in enumerate(words) if len(word) > 12]
    own = duplex_energy([words[r] for r in plain], [revcomp(words[r]) for r in plain], WARM)
    assert margin.intended[plain].tolist() == own.tolist()
    assert margin.gap == pytest.approx(min(wrong) - margin.intended.max())
    _, intended, others = margin.histograms()
    assert intended.sum() == others.sum() == len(words)


def test_sets_with_little_to_judge():
    def margin(*words):
        return duplexes(Library.of(words), -5, for_report=True).margin()

    assert margin("N" * 12) is None
    lone = margin("AAAAAAAAAAAA", "N" * 12)
    assert (lone.worst, lone.strongest_wrong, lone.weakest_row) == ([], 0, 0)


def test_a_cluster_gives_the_same_answer(scheduler):
    library = mixed_library()[2]
    with open_executor(scheduler=scheduler) as cluster:
        there, here = (duplexes(library, -5, e).violations()[0] for e in (cluster, Threads(1)))
    assert there.offenders == here.offenders


def test_an_energy_at_the_limit_passes():
    for lowest in (-12, -8.1, -1.15, -0.29, -4.005, 0):
        assert all((e / 100 < lowest) == (e < energy_limit(lowest)) for e in range(-1300, 1))


def test_candidates_that_bind():
    chosen, candidates = random_words(70, 20), random_words(60, 20, 1)
    pairs = every_pair(chosen + candidates, [0] * 130, Conditions())
    expected = [
        any(e < -11 for (a, b, _), e in pairs.items() if b == row and (a < 70 or a == b))
        for row in range(70, 130)
    ]
    [rule] = Spec(min_energy=None, min_dimer_energy=-11).rules
    found = clashing([rule], Words.of(candidates), Words.of(chosen), Threads(1))[0]
    found |= rule.binds_itself(Words.of(candidates))
    assert found.tolist() == expected and 5 < sum(expected) < 55
