"""The search by symmetries against brute force on letters."""

import os
import subprocess
import sys
from itertools import combinations
from random import Random

import numpy as np
import pytest
from oracle import hamming, random_words, revcomp

import foldless
from foldless import _core
from foldless.search.isometries import Isometries, uniform_change

NO_RULES = {"min_energy": None, "max_run": 13}


def letters(word, length):
    return "".join("ATCG"[int(word) >> 2 * place & 3] for place in reversed(range(length)))


def image(change, word):
    moved = sorted(change[4 * place + "ATCG".index(base)] for place, base in enumerate(word))
    return "".join("ATCG"[entry % 4] for entry in moved)


def is_code(words, distance, rc):
    strands = [*words, *map(revcomp, words)] if rc else words
    return all(hamming(a, b) >= distance for a, b in combinations(strands, 2))


def least(length, rc):
    return Isometries(length, (uniform_change(length, (1, 0, 3, 2), True),) if rc else ())


@pytest.mark.parametrize("length", [5, 8, 12, 13])
def test_groups_keep_distances(length):
    rng, (a, b), orders, renamed = Random(length), random_words(2, length), set(), 0
    rc = uniform_change(length, (1, 0, 3, 2), True)
    for _ in range(30):
        group = Isometries(length)
        for _ in range(8):
            group = group.extended(2 * length // 3, rng) or group
        orders.add(len(group))
        assert set(group.subgroup(Isometries(length), rng).members) <= set(group.members)
        for change in group.members:
            assert hamming(image(change, a), image(change, b)) == hamming(a, b)
        if other := group.holding(rc, rng):
            renamed += 1
            assert len(other) == len(group) and revcomp(b) in {image(change, b) for change in other.members}
    assert len(orders) > 5 and renamed


@pytest.mark.parametrize("rc", [0, 1])
@pytest.mark.parametrize("seed", range(12))
def test_the_heaviest_union_of_orbits_is_that_of_brute_force(seed, rc):
    rng, length, distance = Random(seed), 5 + seed % 2, 3
    group = least(length, rc)
    for _ in range(3):
        group = group.extended(distance, rng) or group
    # Most words of a few orbits pass, so that orbits differ in weight.
    spelled = [letters(word, length) for word in range(4**length)]
    orbits = {frozenset(image(change, word) for change in group.members) for word in rng.sample(spelled, 25)}
    passing = {word for orbit in sorted(map(sorted, orbits)) for word in orbit if rng.random() < 0.8}
    orbits = [orbit for orbit in orbits if orbit & passing and is_code(orbit, distance, False)]
    unions = [frozenset()]
    for orbit in orbits:
        unions += [
            union | orbit for union in unions if all(hamming(a, b) >= distance for a in union for b in orbit)
        ]

    def size(union):
        usable = union & passing
        return len({min(w, revcomp(w)) for w in usable if w != revcomp(w)} if rc else usable)

    flags = np.array([word in passing for word in spelled])
    action = (length, 0, distance - 1, rc), group.entries(), np.packbits(flags, bitorder="little")
    leaders, _ = _core.search.orbit_leaders(*action, np.flatnonzero(flags).astype(np.uint32))
    assert len(leaders) == len(orbits)
    clique = _core.search.Clique(*action, leaders, leaders[:0], seed)
    clique.run(10**7, 999)
    best = [spelled[word] for word in clique.best()]
    assert set(best) <= passing and is_code(best, distance, rc)
    assert len(best) == clique.best_size() == max(map(size, unions))


@pytest.mark.parametrize(("length", "distance", "rc", "published"), [(8, 4, False, 256), (10, 6, True, 54)])
def test_published_sizes_are_reached(length, distance, rc, published):
    words = list(
        foldless.design(length, published, distance=distance, rc=rc, gc_count=length // 2, **NO_RULES)
    )
    assert len(words) == published and is_code(words, distance, rc)


def test_the_users_candidates_get_the_same_search():
    pool = [word for word in (letters(n, 8) for n in range(4**8)) if sum(map(word.count, "GC")) == 4]
    words = list(foldless.design(count=240, distance=4, candidates=pool, effort="quick", **NO_RULES))
    assert len(words) == 240 and is_code(words, 4, False)


def test_threads_and_vector_paths_do_not_change_the_set():
    script = "import foldless; print(*foldless.design(9, 42, distance=6, effort='quick', threads={}))"
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script.format(threads)], env=os.environ | {"FOLDLESS_SIMD": path}
        )
        for threads, path in ((1, "portable"), (3, "avx2"), (2, "avx512"))
    }
    assert [len(output.split()) for output in outputs] == [42]
