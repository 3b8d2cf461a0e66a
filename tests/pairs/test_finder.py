import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from oracle import random_words, revcomp
from pairs.textbook import DISTANCES, all_pairs, ball, balls_meet, relatives, seqlev
from rapidfuzz import process
from rapidfuzz.distance import Hamming, Levenshtein

from foldless import _core
from foldless.execution import Threads
from foldless.library import Library
from foldless.pairs.distance import min_distance
from foldless.pairs.finder import Finder
from foldless.pairs.question import METRICS, Budget, Question, TooCostly
from foldless.pairs.radius import safe_radius
from foldless.texts import Texts
from foldless.words import IUPAC


def finder_of(words, rc=False, groups=None, threads=1):
    library = replace(Library.of(words), groups=Texts.of(groups) if groups else None)
    return Finder.of(library, rc, Threads(threads))


def find(finder, count, metric, radius, **more):
    return finder.find(
        Question(metric, radius, np.ones(count, bool), **{"listed": 10**7, **more}), Budget(100)
    )


def as_dict(answer):
    found = {(*sorted(pair[:2]), pair.reverse): pair.distance for pair in answer.pairs}
    assert len(found) == len(answer.pairs) == answer.total
    assert set(np.flatnonzero(answer.involved)) == {row for pair in found for row in pair[:2]}
    return found


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize(
    "lengths",
    [[1, 2, 3], [15, 16, 17], [31, 32, 33], [63, 64, 65], [127, 128, 129], [4, 20, 70, 200]],
    ids=str,
)
def test_every_distance_at_word_size_boundaries(metric, lengths):
    words = relatives(24, lengths, seed=lengths[0])
    expected = all_pairs(words, DISTANCES[metric], rc=True)
    assert as_dict(find(finder_of(words, rc=True), len(words), metric, 2000)) == expected


@pytest.mark.parametrize("metric", METRICS)
def test_longest_words(metric):
    words = relatives(3, [1999, 2000], seed=4, edits=30)
    assert as_dict(find(finder_of(words), 3, metric, 2000)) == all_pairs(words, DISTANCES[metric])


@pytest.mark.parametrize("path", [path for path in _core.available_paths() if path != _core.simd_path()])
def test_other_vector_paths(path, monkeypatch, request):
    monkeypatch.setenv("FOLDLESS_SIMD", path)
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        f"{__file__}::test_every_distance_at_word_size_boundaries",
    ]
    subprocess.run(command, check=True, cwd=request.config.rootpath, capture_output=True)


@pytest.mark.parametrize("seed", range(36))
def test_small_sets_with_copies_groups_and_mixed_lengths(seed):
    metric, rc, radius = METRICS[seed % 3], seed % 2 == 0, seed // 3 % 4
    words = relatives(40, [[8], [6, 8, 10], [12]][seed // 12], seed, edits=2 + seed % 5)
    words = words if seed % 5 < 2 else list(dict.fromkeys(words))
    groups = ["ab"[row % 3 == 0] for row in range(len(words))] if seed % 4 == 1 else None
    expected = all_pairs(words, DISTANCES[metric], rc, groups)
    answer = find(finder_of(words, rc, groups), len(words), metric, radius)
    assert as_dict(answer) == {pair: d for pair, d in expected.items() if d <= radius}
    assert finder_of(words, rc, groups).closest(metric, Budget(10)).distance == min(expected.values())

    neighbours = finder_of(words, rc, groups).nearest(metric, Budget(10))
    for row, word in enumerate(words):
        peers = [other for other in range(len(words)) if not groups or groups[other] == groups[row]]
        strands = [words[other] for other in peers if other != row] + [revcomp(words[o]) for o in peers] * rc
        named = (revcomp if neighbours.reverse[row] else str)(words[neighbours.rows[row]])
        least = min(DISTANCES[metric](word, strand) for strand in strands)
        assert neighbours.distances[row] == least == DISTANCES[metric](word, named)


def matrix_of(words, others, metric):
    if metric == "levenshtein":
        return process.cdist(words, others, scorer=Levenshtein.distance, dtype=np.uint8)
    if metric == "seqlev":
        sides = [
            np.minimum.reduce([matrix_of(a, [w[:end] for w in b], "levenshtein") for end in range(-4, 0)])
            for a, b in ((words, others), (others, words))
        ]
        return np.minimum.reduce([sides[0], sides[1].T, matrix_of(words, others, "levenshtein")])
    width = max(map(len, words))
    a, b = (np.array([list(w.ljust(width).encode()) for w in side], np.uint8).T for side in (words, others))
    return sum(
        ((x[:, None] != y) & (x[:, None] != 32) & (y != 32)).view(np.uint8) for x, y in zip(a, b, strict=True)
    )


@pytest.mark.parametrize(
    ("metric", "lengths", "radius", "flank", "count"),
    [
        ("hamming", [24], 1, "", 5000),
        ("hamming", [40], 4, "", 4000),
        ("hamming", [36, 40], 2, "", 4000),
        ("hamming", [20], 2, "ACGGTCA" * 4, 2500),
        ("hamming", [90], 3, "", 2000),
        ("levenshtein", [20], 2, "", 2500),
        ("levenshtein", [28, 29, 31], 3, "", 2500),
        ("levenshtein", [16], 2, "ACGGTCA" * 4, 800),
        ("seqlev", [20], 2, "", 1500),
        ("seqlev", [30, 31], 2, "", 1200),
    ],
)
def test_indexes_find_exactly_the_close_pairs(metric, lengths, radius, flank, count):
    words = [flank + word + flank for word in relatives(count, lengths, count, edits=radius + 4)]
    forward, reverse = (matrix_of(words, others, metric) for others in (words, list(map(revcomp, words))))
    expected = {}
    for is_reverse, matrix in ((False, forward), (True, np.minimum(reverse, reverse.T))):
        close = np.argwhere(np.triu(matrix <= radius, 0 if is_reverse else 1)).tolist()
        expected |= {(a, b, is_reverse): matrix[a, b] for a, b in close}
    assert as_dict(find(finder_of(words, rc=True), count, metric, radius)) == expected


def test_a_large_set_gives_the_same_on_any_number_of_threads():
    words = random_words(60_000, 14, seed=1)
    finders = [finder_of(words, threads=threads) for threads in (1, 3)]
    one, three = (find(finder, len(words), "hamming", 2, listed=50) for finder in finders)
    assert (one.total, one.pairs) == (three.total, three.pairs)
    assert len(one.pairs) == 50 < one.total
    one, three = (finder.nearest("hamming", Budget(100)) for finder in finders)
    assert (one.rows == three.rows).all()
    distances = process.cdist(words[:40], words, scorer=Hamming.distance)
    np.fill_diagonal(distances, 99)
    assert (one.distances[:40] == distances.min(axis=1)).all()
    assert (one.rows[:40] == distances.argmin(axis=1)).all()


def test_the_one_close_pair_in_a_large_set_is_found():
    words = random_words(100_000, 40, seed=2)
    words.append(words[777].translate(str.maketrans("ACGT", "CGTA"))[:3] + words[777][3:])
    closest = finder_of(words).closest("hamming", Budget(100))
    assert (closest.distance, closest.pairs[0][:2]) == (3, (777, 100_000))


def test_floods_of_copies_are_counted_not_listed():
    words = ["ACGTACGTAC"] * 200_000 + ["ACGTACGTAA"] * 100_000
    answer = find(finder_of(words), len(words), "hamming", 1, listed=10)
    assert (answer.total, len(answer.pairs)) == (300_000 * 299_999 // 2, 10)


def test_work_past_the_budget_is_refused_or_left_open():
    words = random_words(20_000, 60, seed=3)
    finder = finder_of(words)
    with pytest.raises(TooCostly):
        finder.find(Question("levenshtein", 25, np.ones(len(words), bool)), Budget(1))
    closest = finder.closest("levenshtein", Budget(0.3))
    assert closest.distance is None
    assert 0 < closest.at_least < closest.at_most
    assert not finder.nearest("levenshtein", Budget(0.2)).measured


def test_a_flood_of_close_pairs_is_refused():
    words = ["".join(word) for word in product("ACGT", repeat=8)]
    with pytest.raises(TooCostly):
        finder_of(words).find(Question("hamming", 7, np.ones(len(words), bool)), Budget(5))


@pytest.mark.parametrize("metric", METRICS)
def test_degenerate_words_are_as_close_as_their_closest_expansions(metric):
    words = [*relatives(8, [7, 8], seed=5), "ACNTGRCA", "YCATGGC", "ACGTBGCAT", "ACNTGRCA"]

    def measure(a, b):
        expansions = (["".join(w) for w in product(*(IUPAC[letter] for letter in word))] for word in (a, b))
        return min(DISTANCES[metric](x, y) for x, y in product(*expansions))

    assert as_dict(find(finder_of(words), len(words), metric, 20)) == all_pairs(words, measure)


def test_min_distance_of_too_few_words():
    assert min_distance([]) is None
    assert min_distance(["AACC"]) is None
    assert min_distance(["AACC"], rc=True) == 4
    assert min_distance(["ACGTACGT", "ACGTACGTTT"]) == 0


@pytest.mark.parametrize(("length", "edits"), [(2, 1), (4, 1), (3, 2)])
def test_balls_of_all_short_words(length, edits):
    words = ["".join(word) for word in product("ACGT", repeat=length)]
    assert all(ball(w, edits) == {r for r in words if seqlev(w, r) <= edits} for w in words[::7])
    found = as_dict(find(finder_of(words), len(words), "seqlev", 2 * edits, edits=edits))
    apart = all_pairs(words, lambda a, b: not balls_meet(a, b, edits))
    assert set(found) == {pair for pair, is_apart in apart.items() if not is_apart}


@pytest.mark.parametrize(("lengths", "edits", "count"), [([7], 1, 150), ([5, 6, 8], 1, 80), ([7, 8], 2, 20)])
def test_balls_with_reverse_complements_and_mixed_lengths(lengths, edits, count):
    words = relatives(count, lengths, seed=edits, edits=6)
    found = as_dict(find(finder_of(words, rc=True), count, "seqlev", 2 * edits, edits=edits))
    apart = all_pairs(words, lambda a, b: not balls_meet(a, b, edits), rc=True)
    assert set(found) == {pair for pair, is_apart in apart.items() if not is_apart}
    assert max(found.values()) > 2 * edits, "some balls meet although seqlev says that they do not"


def test_balls_through_the_index():
    words = list(dict.fromkeys(relatives(1500, [20], seed=6, edits=5)))
    owners = {}
    for row, word in enumerate(words):
        for read in ball(word, 1):
            owners.setdefault(read, []).append(row)
    expected = {(a, b, False) for rows in owners.values() if rows[1:] for a in rows for b in rows if a < b}
    assert set(as_dict(find(finder_of(words), len(words), "seqlev", 2, edits=1))) == expected


@pytest.mark.parametrize("seed", range(12))
def test_safe_radius(seed):
    a, b = random_words(2, 8, seed)
    expected = next((edits for edits in (0, 1) if balls_meet(a, b, edits + 1)), 2)
    assert min(2, safe_radius([a, b], indels=True)) == expected
    assert safe_radius([a, b], indels=False) == (DISTANCES["hamming"](a, b) - 1) // 2


def test_safe_radius_at_its_edges():
    assert safe_radius(["ACGTACG"], indels=True) == 3
    assert safe_radius(["ACGT", "ACGT"], indels=False) == 0
    assert safe_radius(["A" * 100, "C" * 100], indels=True) == 16
