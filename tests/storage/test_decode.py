import random
from dataclasses import replace

import numpy as np
import pytest
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from oracle import random_words, revcomp

import foldless
from foldless import Spec
from foldless.sequences.words import Words
from foldless.storage import fountain, layout, unresolved
from foldless.storage.outliers import plausible_sources
from foldless.storage.spelling import Speller

ADAPTERS = "ACACTCTTTCCCTACACGACGCTCTTCCGATCT", "AGATCGGAAGAGCACACGTCTGAACTCCAGTCA"
UNSCREENED = Spec(gc=(40, 60), max_run=3, no_quadruplex=True, min_energy=None)


def layout_of(pool):
    return pool._layout


def packets_of(pool):
    """The rows of the data strands, with their indices and symbols."""
    strands = Words.of(list(pool))
    rows, indices, _, symbols, _ = layout_of(pool).code().scan(strands.data, strands.offsets)
    return rows, indices, symbols


@pytest.mark.parametrize(
    ("coverage", "errors", "loss"), [(10, 0.01, 0.05), (20, 0.05, 0), (20, 0.1, 0.05), (30, 0.14, 0)]
)
def test_noisy_reads_decode(data, pool, sequence, coverage, errors, loss):
    assert foldless.decode(sequence(pool, coverage, errors, loss=loss), threads=1) == data


def test_adapters_junk_and_foreign_reads_do_no_harm(data, pool, sequence):
    reads = sequence([s.join(ADAPTERS) for s in pool], 20, 0.06, lead=(0, 30), length=(240, 280), foreign=0.2)
    reads = [read.lower() if i % 3 else read[:100] + "N" + read[101:] for i, read in enumerate(reads)]
    assert foldless.decode([*reads, "", "ACGT", "A" * 200, "AC" * 5000]) == data


def test_random_bases_around_short_strands_do_no_harm(sequence):
    pool = foldless.encode(bytes(3000), length=100, min_energy=None)
    assert foldless.decode(sequence(pool, 20, 0.05, lead=(0, 60), length=(160, 220))) == bytes(3000)


def test_overlapping_pairs_need_no_merging(data, pool, sequence):
    oligos = [ADAPTERS[0][-20:] + strand + ADAPTERS[1][:20] for strand in pool]
    assert foldless.decode([read[:150] for read in sequence(oligos, 20, 0.01)]) == data


def test_one_strand_may_swamp_the_rest(data, pool, sequence):
    assert foldless.decode(sequence(pool[5:6], 6000, 0.03) + sequence(pool, 10, 0.03)) == data


def test_records_and_generators_are_accepted(data, pool):
    assert foldless.decode(SeqRecord(Seq(revcomp(strand))) for strand in pool) == data


def test_what_read_gives_and_paths_are_accepted(data, pool, tmp_path):
    (tmp_path / "pool.txt").write_text("\n".join(pool))
    assert foldless.decode(foldless.read(tmp_path / "pool.txt")) == data
    assert foldless.decode(str(tmp_path / "pool.txt"), tmp_path / "back") == data
    assert (tmp_path / "back").read_bytes() == data


def test_reads_are_worked_off_in_waves(data, pool, sequence, monkeypatch):
    monkeypatch.setattr(unresolved, "_HELD_BASES", 100_000)
    monkeypatch.setattr("foldless.storage.reads._BATCH_READS", 200)
    assert foldless.decode(iter(sequence(pool, 15, 0.03))) == data


def test_too_few_strands_are_counted(pool):
    rows, _, _ = packets_of(pool)
    needed = layout_of(pool).needed
    kept = [strand for row, strand in enumerate(pool) if row not in rows[needed - 1 :]]
    with pytest.raises(foldless.FoldlessError, match=f"found {needed - 1} strands, need {needed}") as failure:
        foldless.decode(kept)
    assert not isinstance(failure.value, foldless.InputError)


@pytest.mark.parametrize("reads", [[], random_words(300, 150)], ids=len)
def test_reads_of_no_pool_are_refused(reads):
    with pytest.raises(foldless.FoldlessError, match=f"found 0 strands in {len(reads)} reads"):
        foldless.decode(reads)


def test_one_label_is_enough(data, pool):
    assert foldless.decode([pool[0]] + [pool[int(row)] for row in packets_of(pool)[0]]) == data


def test_two_pools_are_told_apart(data, pool, sequence):
    other_data = data[::-1]
    other = foldless.encode(other_data, min_energy=-2)
    reads = sequence([*pool, *other], 10, 0.02)
    with pytest.raises(foldless.InputError, match="2 pools") as refusal:
        foldless.decode(reads)
    assert pool.id in str(refusal.value)
    assert foldless.decode(reads, pool=pool.id) == data
    assert foldless.decode(reads, pool=other.id.upper()) == other_data
    assert foldless.decode([*pool, *other[:40]]) == data
    with pytest.raises(foldless.FoldlessError, match=f"not in these reads, which hold {pool.id}"):
        foldless.decode(pool, pool=other.id)


@pytest.mark.parametrize(("forged", "replacing"), [(1, True), (12, True), (12, False)])
def test_false_strands_with_valid_tags_do_not_sink_the_pool(data, pool, forged, replacing):
    rows, indices, symbols = packets_of(pool)
    random = np.random.default_rng(forged)
    chosen = random.choice(len(rows), forged, replace=False)
    wrong = random.integers(256, size=symbols[chosen].shape, dtype=np.uint8)
    false = Words.from_matrix(Speller(layout_of(pool), UNSCREENED).strands(wrong, indices[chosen]))
    true = [strand for row, strand in enumerate(pool) if not (replacing and row in rows[chosen])]
    assert foldless.decode(true + 5 * list(false)) == data


def test_a_false_strand_without_spares_gives_an_error_and_no_bytes():
    pool = foldless.encode(bytes(range(200)), length=100, min_energy=None, redundancy=0)
    rows, indices, symbols = packets_of(pool)
    false = list(
        Words.from_matrix(Speller(layout_of(pool), UNSCREENED).strands(symbols[:1] ^ 1, indices[:1]))
    )
    with pytest.raises(foldless.FoldlessError, match="SHA-256"):
        foldless.decode([strand for row, strand in enumerate(pool) if row != rows[0]] + false)
    assert foldless.decode([*pool, *false, *false]) == bytes(range(200))


@pytest.mark.parametrize(("count", "spare", "wrong"), [(1500, 60, 25), (1500, 5, 1), (3, 2, 1)])
def test_wrong_symbols_are_located(count, spare, wrong):
    random = np.random.default_rng(0)
    source = random.integers(256, size=(count, 28), dtype=np.uint8)
    ids = random.permutation(count + spare + 50)[: count + spare]
    symbols = fountain.expand(source, ids).copy()
    symbols[random.choice(count, wrong, replace=False)] = random.integers(256, size=(wrong, 28))
    assert any(np.array_equal(found, source) for found in plausible_sources(count, ids, symbols))


def test_a_label_that_claims_a_huge_file_allocates_nothing(pool):
    huge = replace(layout_of(pool), size=layout.MAX_SIZE, symbol_bytes=8, index_bits=30, shape=0, length=100)
    huge = replace(huge, check_bits=10)
    with pytest.raises(foldless.FoldlessError, match=r"found 0 strands, need 536,\d\d\d,\d\d\d"):
        foldless.decode(Words.from_matrix(Speller(huge, UNSCREENED).labels(16)))


def test_a_later_format_is_named(pool, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(layout, "FORMAT", 2)
        labels = Words.from_matrix(Speller(layout_of(pool), UNSCREENED).labels(16))
    with pytest.raises(foldless.FoldlessError, match=r"format 2.*upgrade"):
        foldless.decode(labels)


def test_any_part_of_the_pool_may_be_lost(data, pool):
    for start in random.Random(0).sample(range(len(pool)), 3):
        assert foldless.decode(pool[:start] + pool[start + len(pool) // 20 :]) == data
