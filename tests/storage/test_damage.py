"""Pools whose molecules are few, wrong or broken; and what decode says when they are beyond repair."""

import random
from dataclasses import replace

import numpy as np
import pytest
from oracle import random_words, revcomp

import foldless
from foldless.sequences.words import Words
from foldless.simulation.run import simulate
from foldless.storage import planning
from foldless.storage.correction import EditSearch

KINDS = ("substitution", "insertion", "deletion")


@pytest.fixture(scope="module")
def data():
    return random.Random(1).randbytes(1500)


@pytest.fixture(scope="module")
def pool(data):
    return foldless.encode(data, min_energy=-1, threads=1)


@pytest.fixture(scope="module")
def primed(data):
    return foldless.encode(data, min_energy=-1, primers=True, threads=1)


def edited(text, kind, rng, margin=0):
    at = rng.randrange(margin, len(text) - margin)
    base = rng.choice([base for base in "ACGT" if base != text[at]])
    return text[:at] + base * (kind != "deletion") + text[at + (kind != "insertion") :]


def turned_at_random(texts, rng):
    return [revcomp(text) if rng.random() < 0.5 else text for text in texts]


def broken(pool, copies, breaks, rng):
    for oligo in list(pool) * copies:
        cuts = sorted(rng.sample(range(1, len(oligo)), breaks))
        yield from (oligo[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True))


def neighbours(text, search):
    places = range(len(text) + 1)
    if search.insertions:
        return {text[:at] + base + text[at:] for at in places for base in "ACGT"}
    return {
        text[:at] + base + text[at + 1 :]
        for at in places[:-1]
        for base in ([""] if search.deletions else "ACGT")
    }


@pytest.mark.parametrize("kind", ["substitutions", "insertions", "deletions"])
def test_a_search_finds_the_packets_of_every_neighbour_and_no_others(pool, kind):
    """With a tag of 3 bits, many neighbours have one."""
    layout = pool._layout
    code = replace(layout, attempt_bits=layout.attempt_bits + layout.check_bits - 3, check_bits=3).code()
    search, found = EditSearch(**{kind: 1}), 0
    for strand in pool[1:6]:
        text = strand[search.insertions :] + "A" * search.deletions
        near = Words.of(sorted(neighbours(text, search) - {text}))
        expected = set(map(bytes, code.scan(near.data, near.offsets)[3]))
        assert set(map(bytes, search.run(code, Words.of([text]))[3])) == expected
        found += len(expected)
    assert found > 10


@pytest.mark.parametrize("kinds", [*([kind] for kind in KINDS), KINDS], ids="+".join)
@pytest.mark.parametrize("flanked", [False, True])
def test_a_pool_with_an_error_in_every_strand_decodes(data, pool, primed, kinds, flanked):
    rng = random.Random(0)
    molecules = [edited(x, rng.choice(kinds), rng, 20 * flanked) for x in (primed if flanked else pool)]
    assert foldless.decode(turned_at_random(molecules * (1 + 2 * flanked), rng), threads=1) == data


def test_labels_are_mended_too():
    pool, rng = foldless.encode(bytes(500), length=100, min_energy=None), random.Random(1)
    assert foldless.decode([edited(strand, rng.choice(KINDS), rng, 10) for strand in pool]) == bytes(500)


def test_the_false_strands_of_the_weakest_tags_are_left_out(monkeypatch):
    """The 10 bits of a large pool's tags. A fifth of the molecules have a second error."""
    plain = planning._layout
    monkeypatch.setattr(planning, "_layout", lambda *arguments: replace(plain(*arguments), check_bits=10))
    data, rng = random.Random(2).randbytes(30_000), random.Random(2)
    pool = foldless.encode(data, length=100, min_energy=-2, redundancy=0.4)
    molecules = [edited(strand, rng.choice(KINDS), rng) for strand in pool]
    molecules[::5] = [edited(strand, "substitution", rng) for strand in molecules[::5]]
    texts = Words.of(molecules)
    attempts = EditSearch(substitutions=1).run(pool._layout.code(), texts)[2]
    assert np.count_nonzero(attempts >> pool._layout.attempt_bits - 1) > 10
    assert foldless.decode(texts, threads=1) == data


def test_two_molecules_with_errors_of_their_own_give_the_strand(data, pool):
    rng, reads = random.Random(3), []
    for row, strand in enumerate(pool):
        for depth in 5, 2:
            molecule = strand
            for _ in range(3 if row else 0):
                molecule = edited(molecule, "deletion", rng)
            reads += [molecule] * depth
    assert foldless.decode(turned_at_random(reads, rng), threads=1) == data


def test_a_lone_molecule_may_lack_two_bases():
    pool, rng = foldless.encode(bytes(300), length=100), random.Random(4)
    molecules = [edited(edited(strand, "deletion", rng), "deletion", rng) for strand in pool[1:]]
    assert foldless.decode([pool[0], *molecules]) == bytes(300)


@pytest.mark.parametrize(("breaks", "errors"), [(1, 0), (1, 0.01), (4, 0)])
def test_ten_broken_copies_decode(data, primed, breaks, errors):
    rng = random.Random(breaks)
    pieces = turned_at_random(broken(primed, 10, breaks, rng), rng)
    pieces = ["".join(rng.choice("ACGT") if rng.random() < errors else x for x in piece) for piece in pieces]
    assert foldless.decode(pieces, threads=1) == data


def test_short_reads_from_both_ends_are_joined(data, primed):
    reads = simulate(primed, coverage=16, cycles=120, substitution=0.005, both_orientations=True)
    assert foldless.decode(reads, threads=1) == data


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"coverage": 10, "cycles": 120}, "too short to cover a strand"),
        ({"coverage": 10, "cycles": 150, "substitution": 0.01}, "too short to cover a strand"),
        ({"coverage": 10, "cycles": 50}, "too short to cover a strand"),
        ({"coverage": 10, "cycles": 8}, "too short to cover a strand"),
        ({"coverage": 1, "substitution": 0.002}, "the reads are too few"),
        ({"coverage": 2, "foreign": 0.6}, "the reads are too few"),
        ({"reads": 3, "seed": 2}, "the reads are too few"),
        ({"coverage": 20, "loss": 0.4}, "too few molecules"),
        ({"coverage": 3, "substitution": 0.06, "deletion": 0.03}, "too noisy"),
        ({"coverage": 5, "substitution": 0.15, "deletion": 0.1}, "too noisy"),
        ({"coverage": 3, "foreign": 1}, "not of a foldless pool"),
    ],
    ids=str,
)
def test_a_failure_names_its_cause(primed, settings, cause):
    with pytest.raises(foldless.FoldlessError, match=cause):
        foldless.decode(simulate(primed, **settings), threads=1)


@pytest.mark.parametrize("length", [50, 150])
def test_deep_reads_of_a_genome_are_no_pool(length):
    genome, rng = "".join(random_words(20, 1000)), random.Random(5)
    with pytest.raises(foldless.FoldlessError, match="not of a foldless pool"):
        foldless.decode([genome[at : at + length] for at in rng.choices(range(19_000), k=2000)], threads=1)
