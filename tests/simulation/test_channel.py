import numpy as np
import pytest
from rapidfuzz.distance import Hamming, Levenshtein

from foldless.sequences.words import reverse_complement
from foldless.simulation import reads as module
from foldless.simulation.channel import Channel
from foldless.simulation.reads import draw_reads

WORDS = ["".join(np.random.default_rng(seed).choice(list("ACGT"), 100)) for seed in range(40)]


def reads_of(count, seed=0, **settings):
    batches = draw_reads(WORDS, count, Channel(**settings), seed)
    return [read for b in batches for read in zip(b.sequences, b.words, b.reverse, strict=True)]


@pytest.mark.parametrize("kind, growth", [("substitution", 0), ("insertion", 5), ("deletion", -5)])
def test_each_kind_of_error_comes_at_its_rate(kind, growth):
    reads = reads_of(2000, **{kind: 0.05})
    distance = Levenshtein.distance if growth else Hamming.distance
    assert np.mean([distance(read, WORDS[row]) for read, row, _ in reads]) == pytest.approx(5, abs=0.2)
    assert np.mean([len(read) for read, _, _ in reads]) == pytest.approx(100 + growth, abs=0.2)


def test_molecules_have_their_lead_length_and_orientation():
    reads = reads_of(1000, lead=(2, 5), length=(150, 160), both_orientations=True)
    starts = {(reverse_complement(read) if turned else read).index(WORDS[row]) for read, row, turned in reads}
    assert starts == {2, 3, 4, 5}
    assert {len(read) for read, _, _ in reads} == set(range(150, 161))
    assert np.mean([turned for _, _, turned in reads]) == pytest.approx(0.5, abs=0.06)


def test_lost_words_are_never_read_and_foreign_reads_hold_none():
    reads = reads_of(2000, loss=0.25, foreign=0.5)
    assert len({row for _, row, _ in reads} - {-1}) == 30
    assert all((read in WORDS) == (row >= 0) for read, row, _ in reads)


def test_only_the_seed_decides_the_reads(monkeypatch):
    expected = reads_of(50, substitution=0.1, insertion=0.1)
    monkeypatch.setattr(module, "_BATCH_READS", 7)
    assert reads_of(50, substitution=0.1, insertion=0.1) == expected
    assert reads_of(50, seed=1, substitution=0.1, insertion=0.1) != expected


def test_joined_reads_are_the_single_ones_end_to_end(monkeypatch):
    settings = {"substitution": 0.1, "lead": (0, 9), "both_orientations": True}
    single = [read for read, _, _ in reads_of(60, **settings)]
    monkeypatch.setattr(module, "_BATCH_READS", 7)
    joined = reads_of(20, join=3, **settings)
    assert [read for read, _, _ in joined] == ["".join(single[at : at + 3]) for at in range(0, 60, 3)]
    assert {row for _, row, _ in joined} == {module.NO_WORD}
