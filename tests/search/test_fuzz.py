"""Random mixes of rules and presets. Each set is judged again by code that foldless does not share."""

import os
import random
import re
import warnings
from itertools import combinations, combinations_with_replacement, permutations
from pathlib import Path

import RNA
from distance.textbook import balls_meet, seqlev
from oracle import dna_model, hamming, random_words, revcomp, vienna_fold_energy
from rapidfuzz.distance import Levenshtein

import foldless
from foldless.search.plan import BUDGETS

ROUNDS = int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 0)) or 40
GENOME = Path(__file__).parent / "golden" / "v1.fasta"
METRICS = {"hamming": hamming, "levenshtein": Levenshtein.distance, "seqlev": seqlev}
PRIMER_STARTS = ("CAAGCAGAAGACGGCATACGAGAT", "AATGATACGGCGACCACCGAGATCTACAC")
CHOICES = {
    "rc": [True],
    "gc": [(0, 100), (30, 50), (40, 70)],
    "max_run": [2, 50],
    "shift": [1, (2, 3)],
    "alphabet": ["ACT"],
    "avoid": [["GGT"], ["GRCY", "ACGT"]],
    "left": ["GGG", "ACGTTGCA"],
    "right": ["C", "TTT"],
    "min_energy": [None, -1],
    "max_stem": [4],
    "no_quadruplex": [True],
    "tm": [(10, 90)],
    "min_nussinov": [-14],
    "max_shared": [7, 40],
    "min_dimer_energy": [-9],
    "max_primer_dimer": [6],
    "background": [GENOME],
    "balance": [True],
    "min_unfolded": [0.3],
    "both_strands": [True],
    "temperature": [25, 45],
    "instrument": ["miseq", "iseq", "novaseq-x"],
    "unique_dual": [True],
    "adapters": ["truseq", "nextera"],
    "pool_size": [3, 4, 7],
}


def arguments(rng):
    given = {name: rng.choice(values) for name, values in CHOICES.items() if rng.random() < 0.1}
    if preset := rng.choice([None, None, None, "illumina", "nanopore", "pcr", "probes"]):
        given["preset"] = preset
    else:
        given["length"] = rng.choice([9, 12, 17, 24, 33])
    apart = {"distance": rng.choice([2, 3, 4]), "metric": rng.choice(list(METRICS))}
    given |= rng.choice([{}, apart, {"corrects": 1, "indels": rng.random() < 0.7}])
    if not preset and rng.random() < 0.15:
        given["candidates"] = random_words(500, given["length"], rng.random())
    return {"count": rng.choice([4, 8, 12]), **given}


def kmers(sequence, size):
    return {sequence[start : start + size] for start in range(len(sequence) - size + 1)}


def touching(pattern, left, sequence, right):
    """Whether a match in the strand holds any base of the sequence."""
    spans = (match.span(1) for match in re.finditer(f"(?=({pattern}))", left + sequence + right))
    return any(start < len(left + sequence) and end > len(left) for start, end in spans)


def recheck_strand(spec, left, sequence, right):
    buffer = {"temperature": spec.conditions.temperature, "salt": spec.conditions.sodium}
    patterns = [f"{base}{{{spec.max_run + 1}}}" for base in "ACGT" if spec.max_run]
    patterns += [f"(?:{b * 3}.{{1,7}}?){{3}}{b * 3}" for b in "GC" if spec.no_quadruplex]
    motifs = [motif.replace("R", "[AG]").replace("Y", "[CT]") for motif in spec.avoid]
    other = revcomp(right), revcomp(sequence), revcomp(left)
    assert not any(touching(pattern, left, sequence, right) for pattern in patterns + motifs)
    assert not any(touching(motif, *other) for motif in motifs)
    if spec.min_energy is not None and spec.conditions.model == "vienna":
        for before, inner, after in [(left, sequence, right), *([other] if spec.both_strands else [])]:
            assert vienna_fold_energy([inner], before, after, **buffer)[0] >= spec.min_energy


def recheck(result):
    spec = result.spec
    columns = [list(indexes) for indexes in (result.i7, result.i5) if len(indexes)]
    everything = [sequence for column in columns for sequence in column]
    for sequence in everything:
        low, high = spec.gc or (0, 100)
        assert low <= 100 * sum(map(sequence.count, "GC")) / len(sequence) <= high
        assert set(sequence) <= set(spec.alphabet)
        recheck_strand(spec, spec.left, sequence, spec.right)
    for primer in result.oligos().sequences if spec.adapters else ():
        start = next(len(start) for start in PRIMER_STARTS if primer.startswith(start))
        end = start + len(everything[0])
        recheck_strand(spec, primer[:start], primer[start:end], primer[end:])
    for column in columns:
        pairs = list(combinations(column, 2))
        pairs += [(a, revcomp(b)) for a, b in combinations_with_replacement(column, 2) if spec.rc]
        assert all(METRICS[spec.metric](a, b) >= (spec.required_distance or 1) for a, b in pairs)
        assert not spec.indels or not any(balls_meet(a, b, spec.corrects) for a, b in pairs)
    with_complements = [(a, revcomp(b)) for a, b in permutations(everything, 2)]
    if spec.max_shared:
        size = spec.max_shared + 1
        assert not any(
            kmers(a, size) & kmers(b, size) for a, b in [*combinations(everything, 2), *with_complements]
        )
    if spec.background:
        genome = "".join(foldless.read(GENOME).sequences[:1])
        present = kmers(genome, spec.max_background + 1) | kmers(revcomp(genome), spec.max_background + 1)
        assert not any(kmers(sequence, spec.max_background + 1) & present for sequence in everything)
    if spec.min_dimer_energy is not None and spec.conditions == foldless.Conditions():
        dna_model()
        for a, b in [*combinations_with_replacement(everything, 2), *with_complements]:
            assert round(RNA.duplexfold(a, b).energy, 2) >= spec.min_dimer_energy


def test_most_mixes_of_rules_and_presets_give_a_set_that_keeps_them(monkeypatch):
    for effort in BUDGETS:
        monkeypatch.setitem(BUDGETS, effort, 2 * 10**8)
    complete = []
    for seed in range(ROUNDS):
        given = arguments(random.Random(seed))
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                result = foldless.design(**given, threads=1)
        except foldless.InputError as error:
            assert "\n" not in str(error), given
            continue
        if isinstance(result, foldless.Panel):  # existing indexes are chosen even if a rule stays broken
            assert len(set(result.sequences) & set(given["candidates"])) == given["count"], given
            assert foldless.check(result, result.spec, threads=1).ok == result.ok, given
            continue
        assert result.ok == (len(result) == given["count"]), given
        assert result.ok or result.shortfall.startswith(("impossible: ", "not found")), given
        if result:
            recheck(result)
            assert foldless.check(result, result.spec, threads=1).ok, given
        if result.ok:
            complete.append(given.get("preset"))
    assert len(complete) > 0.7 * ROUNDS
    assert set(complete) == {None, "illumina", "nanopore", "pcr", "probes"}
