from dataclasses import replace

import numpy as np
import pytest
import RNA
from distance.textbook import balls_meet, relatives, seqlev
from judge import broken_rules
from oracle import dna_model, random_words, revcomp

from foldless import InputError
from foldless.rules.groups.even_bases import balance_bounds
from foldless.rules.pairs import shared_kmers
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words


def broken(words, groups=None, **rules):
    library = replace(Library.of(words), groups=groups and Texts.of(groups))
    found = broken_rules(library, **rules)
    assert len(found) <= 1
    return found[0] if found else None


def test_distance_and_corrects_say_the_same():
    words = ["AAAAAA", "AAACCC", "AAACCG"]
    assert broken(words[:2], distance=3) is broken(words[:2], corrects=1) is None
    violation = broken(words, corrects=1)
    assert (violation.rule, violation.pair_count, violation.words.tolist()) == ("corrects", 1, [0, 1, 1])
    assert broken(words, groups=list("aab"), corrects=1) is None


def test_a_word_counts_against_its_own_reverse_complement():
    assert broken(["ACGCGT"], distance=1) is None
    [offender] = broken(["ACGCGT"], distance=1, rc=True).offenders
    assert (offender.row, offender.other, offender.reverse) == (0, 0, True)


def test_seqlev_three_does_not_prove_one_edit():
    a = "ACGTCA"
    b = next(b for b in random_words(500, 6) if seqlev(a, b) == 3 and balls_meet(a, b, 1))
    assert broken([a, b], distance=3, metric="seqlev") is None
    assert broken([a, b], corrects=1, indels=True).pair_count == 1


@pytest.mark.parametrize(("most", "lengths"), [(4, [8]), (5, [4, 10, 12]), (6, [14]), (35, [45]), (70, [80])])
def test_max_shared(most, lengths, monkeypatch):
    monkeypatch.setattr(shared_kmers, "_KMERS_A_PART", 50)
    words = relatives(30, lengths, seed=most, edits=4)
    groups = ["ab"[row % 2] for row in range(30)]

    def kmers(word):
        return {word[i : i + most + 1] for i in range(len(word) - most)}

    def shares(a, b):
        others = kmers(revcomp(words[b])) | (kmers(words[b]) if a != b else set())
        return groups[a] == groups[b] and bool(kmers(words[a]) & others)

    violation = broken(words, groups, max_shared=most)
    assert violation.words.tolist() == [any(shares(a, b) for b in range(30)) for a in range(30)]
    assert all(shares(one.row, one.other) for one in violation.offenders)


def test_max_shared_within_one_word():
    assert broken(["AACCGAACCG"], max_shared=4) is None
    assert broken(["AACCGTTTCGGTT"], max_shared=4).offenders[0].reverse
    assert broken(["CCGAATTCAA"], max_shared=5).offenders[0].reason.startswith("share GAATTC")
    assert broken(["AACCGNAAC"], max_shared=4) is None
    assert broken(["AACCNTT", "GACCGTA"], max_shared=4).words.all()


def test_dimers_agree_with_viennarna():
    words = random_words(8, 14, seed=1)
    dna_model()
    pairs = [(a, b, False) for a in range(8) for b in range(a, 8)]
    pairs += [(a, b, True) for a in range(8) for b in range(8) if a != b]
    expected = {
        (min(a, b), max(a, b), reverse)
        for a, b, reverse in pairs
        if round(RNA.duplexfold(words[a], revcomp(words[b]) if reverse else words[b]).energy, 2) < -4
    }
    violation = broken(words, min_dimer_energy=-4)
    assert {(*sorted((one.row, one.other)), one.reverse) for one in violation.offenders} == expected
    assert violation.pair_count == len(expected)
    assert broken(words, min_dimer_energy=-20) is None


def test_too_much_work_is_refused():
    with pytest.raises(InputError, match="use `max_shared`"):
        broken(random_words(150_000, 20), min_dimer_energy=-8)
    with pytest.raises(InputError, match="up to 16"):
        broken(["ACGT"], corrects=17, indels=True)
    words = Words.from_matrix(np.random.default_rng(0).integers(4, size=(200_000, 100), dtype=np.uint8))
    with pytest.raises(InputError, match="too long to judge"):
        broken(words, distance=40, metric="levenshtein")


def test_balance():
    assert (balance_bounds(96, "ACGT"), balance_bounds(8, "ACGT")) == ((19, 29), (1, 3))
    even = ["ACGT", "CGTA", "GTAC", "TACG"] * 4
    assert broken(even, balance=True) is None
    [offender] = broken([word[:3] + "A" for word in even], balance=True).offenders
    assert offender.reason.startswith("position 4 has 16 A, 0 C")
    assert broken(["ACT", "CTA", "TAC"] * 9, balance=True, alphabet="ACT") is None
    assert "dark" in broken(["AG", "CG"], balance=True).offenders[0].reason
