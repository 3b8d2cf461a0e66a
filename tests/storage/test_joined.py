"""Reads of strands that were joined end to end."""

import random

import pytest
from oracle import random_words, revcomp

import foldless
from foldless.execution import Threads, no_progress
from foldless.sequences.words import Words
from foldless.storage import unresolved
from foldless.storage.concatemers import split

NOISE = dict.fromkeys(("substitution", "insertion", "deletion"), 0.05 / 3)


@pytest.fixture(scope="module")
def data():
    return random.Random(0).randbytes(20_000)


@pytest.fixture(scope="module")
def primed(data):
    return list(foldless.encode(data, primers=True, redundancy=0.3, min_energy=-3))


def parts(reads, threads=1):
    return list(split(Words.of(reads), Threads(threads), no_progress))


@pytest.mark.parametrize("join", [2, 12])
@pytest.mark.parametrize("between", ["primers", "nothing", "random bases"])
def test_eight_noisy_copies_decode(data, primed, join, between):
    strands = primed if between == "primers" else [oligo[20:-20] for oligo in primed]
    lead = (0, 60) if between == "random bases" else 0
    reads = foldless.simulate(strands, coverage=8, join=join, lead=lead, both_orientations=True, **NOISE)
    assert foldless.decode(reads, threads=1) == data


@pytest.mark.parametrize("join", [2, 12, 10_000])
def test_strands_that_are_read_once_decode(data, primed, join):
    assert foldless.decode(["".join(primed[at : at + join]) for at in range(0, len(primed), join)]) == data


def test_single_joined_and_cut_off_reads_may_be_mixed_and_come_in_waves(data, primed, monkeypatch):
    monkeypatch.setattr(unresolved, "_HELD_BASES", 700_000)
    monkeypatch.setattr("foldless.storage.reads._BATCH_READS", 200)
    reads = [
        read[70 * (join > 1) :]
        for join in (1, 3, 30)
        for read in foldless.simulate(primed, coverage=3, join=join, seed=join, **NOISE)
    ]
    random.Random(0).shuffle(reads)
    assert foldless.decode(iter(reads), threads=1) == data


@pytest.mark.parametrize("length", [100, 250])
def test_each_part_holds_one_whole_strand(length):
    rng, strands = random.Random(0), random_words(400, length)
    drawn = [rng.choice([strand, revcomp(strand)]) for strand in rng.sample(strands * 8, 3200)]
    reads = ["".join(drawn[at : at + 4]) for at in range(0, len(drawn), 4)]
    found = parts(reads)
    assert found == parts(reads, threads=2)
    known = set(drawn)
    held = [sum(part[at : at + length] in known for at in range(len(part))) for part in found]
    assert held.count(1) > 0.99 * len(drawn)


@pytest.mark.parametrize("errors", [0, 0.1, 0.2])
def test_reads_of_single_strands_stay_whole(sequence, errors):
    reads = sequence(random_words(100, 290), 10, errors)
    assert parts(reads) == reads


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"foreign": 1}, "not of a foldless pool"),
        ({"substitution": 0.15, "deletion": 0.1}, "too noisy"),
        ({}, "too few"),
    ],
)
def test_a_failure_of_joined_reads_names_its_cause(primed, settings, cause):
    with pytest.raises(foldless.FoldlessError, match=cause):
        foldless.decode(foldless.simulate(primed, reads=60, join=12, both_orientations=True, **settings))
