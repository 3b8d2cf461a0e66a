import json
import math
import os
import random
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from oracle import random_words, revcomp

import foldless
from foldless import Conditions, _core
from foldless.sequences.words import BASES, to_codes
from foldless.thermo.priming_hairpin import priming_hairpin
from foldless.thermo.self_priming import priming_weights, self_priming_energies

PCR = Conditions(54, "50mM", magnesium="2mM", dntp="0.8mM")
LEFT, RIGHT = "ACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCT"
PAIRS = ("AT", "TA", "CG", "GC")


def plain_twin(strand, conditions, combine=sum):
    """The kernel as a recursion on letters. With ``max``, it gives the energy of the best hairpin."""
    w = priming_weights(conditions)

    def hairpins(s):
        @cache
        def weight(i, j):
            """Of all that lies from i to j, where the two face each other."""
            if j - i < 4 or j < len(s) - 20:
                return 0
            inner = min(1, weight(i + 1, j - 1))
            bulges = [w.bulge * min(1, weight(i + 2, j - 1)), w.bulge * min(1, weight(i + 1, j - 2))]
            if s[i] + s[j] not in PAIRS:
                return combine([inner, *bulges]) * (w.wobble if s[i] + s[j] in ("GT", "TG") else w.mismatch)
            if s[i + 1] + s[j - 1] in PAIRS:
                inner = weight(i + 1, j - 1) * w.stack[BASES.index(s[j - 1]), BASES.index(s[j])]
            return combine([inner, *bulges, w.loop[j - i - 1]])

        ends = ((i, j) for j in range(len(s))[-20:] for i in range(1, j) if s[i] + s[j] in PAIRS)
        return [weight(i, j) * w.end[len(s) - 1 - j] for i, j in ends]

    other = strand.translate(str.maketrans("ACGT", "TGCA"))[::-1]
    total = combine([0, *hairpins(strand + "A"), *hairpins(other + "A")])
    return min(10, -1.98717e-3 * (conditions.temperature + 273.15) * math.log(total)) if total else 10


def strands():
    rng = random.Random(1)
    found = ["".join(rng.choices("ACGT", k=length)) for length in (*range(1, 30), 64, 301)]
    found += random_words(19, 33, 2) + [LEFT + word + RIGHT for word in random_words(3, 12, 3)]
    found += ["C" + arm + "TTT" + revcomp(arm) for arm in random_words(2, 9, 4) + random_words(2, 25, 5)]
    return [*found, "GC" * 30, "AT" * 30, "GT" * 30, "A" * 30, "C" * 30]


def test_every_path_gives_the_same_bits_as_the_others_and_equals_the_plain_twin():
    source = """
import json, sys, foldless._core
assert foldless._core.simd_path() == sys.argv[1]
strands = json.loads(sys.argv[2])
print([foldless.self_priming_energy(strands, foldless.Conditions(*c)).tolist() for c in ((54, 0.18), (0, 2))])
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", source, path, json.dumps(strands())],
            env={**os.environ, "FOLDLESS_SIMD": path},
        )
        for path in _core.available_paths()
    }
    [output] = outputs
    for found, conditions in zip(json.loads(output), (Conditions(54, 0.18), Conditions(0, 2)), strict=True):
        assert found == pytest.approx([plain_twin(strand, conditions) for strand in strands()], abs=1e-4)


def test_an_n_pairs_with_nothing():
    rng = random.Random(6)
    words = ["".join(rng.choices("ACGTN", k=30)) for _ in range(20)]
    found = self_priming_energies(np.array([to_codes(word) for word in words]), PCR)
    assert found == pytest.approx([plain_twin(word, PCR) for word in words], abs=1e-4)


def test_the_longest_strand_is_taken():
    [word] = random_words(1, 2000, 7)
    assert foldless.self_priming_energy(word, PCR) == pytest.approx(plain_twin(word, PCR), abs=1e-4)


def test_it_is_the_same_for_either_strand_and_model_and_any_threads():
    words = random_words(3000, 150, 8)
    found = foldless.self_priming_energy(words, PCR, threads=1)
    assert (found == foldless.self_priming_energy(map(revcomp, words), PCR, threads=2)).all()
    models = (foldless.self_priming_energy(words, Conditions(model=m)) for m in ("vienna", "arraymelt"))
    assert np.array_equal(*models)


def test_a_hairpin_primes_only_at_a_3_prime_end_and_less_when_hot():
    hairpin, filler = "GACGGCTC" + "TTTT" + "GAGCCGTC", "AC" * 15
    at_end, inside = foldless.self_priming_energy([filler + hairpin, filler + hairpin + filler], PCR)
    assert at_end < 0 and inside > 2
    assert foldless.self_priming_energy(filler + hairpin, Conditions(72, PCR.sodium)) > at_end


def test_the_stem_between_adapters_does_not_count_as_priming_around_a_short_barcode():
    strands = [LEFT + word + RIGHT for word in random_words(200, 8, 9)]
    assert np.median(foldless.self_priming_energy(strands, PCR)) > 2.2


def test_the_traced_hairpin_is_the_best_one():
    for word in random_words(30, 40, 10):
        hairpin = priming_hairpin(word, PCR, "", "")
        drawn, strand = hairpin.drawing, (revcomp(word) if hairpin.reverse else word) + "A"
        assert drawn.energy == pytest.approx(plain_twin(word, PCR, max))
        assert (strand if hairpin.added_a else strand[:-1]).endswith(drawn.second)
        site = word[hairpin.site.start : hairpin.site.stop]
        assert drawn.first[drawn.pairs[0][0] :] == (revcomp(site) if hairpin.reverse else site)
