import csv
import itertools
import json
from dataclasses import replace

import pytest
from click.testing import CliRunner
from oracle import revcomp, vienna_fold_energy

import foldless
from foldless.cli.design import command
from foldless.search.plan import BUDGETS
from foldless.sequences.texts import Texts

P7, P5 = "CAAGCAGAAGACGGCATACGAGAT", "AATGATACGGCGACCACCGAGATCTACAC"
AFTER = {
    "truseq": ("GTGACTGGAGTTCAGACGTGTGCTCTTCCGATCT", "ACACTCTTTCCCTACACGACGCTCTTCCGATCT"),
    "nextera": ("GTCTCGTGGGCTCGG", "TCGTCGGCAGCGTC"),
}
CHANNELS = ("AC", "GT", "AT", "CT")


def design(count, **rules):
    return foldless.design(count=count, preset="illumina", threads=1, **rules)


def least(words):
    return min(sum(map(str.__ne__, a, b)) for a, b in itertools.combinations(words, 2))


def has_signal(pool):
    return all(set(cycle) & set(channel) for cycle in zip(*pool, strict=True) for channel in CHANNELS)


def index_reads(kit):
    return [list(kit.i7), list(kit.i5), list(map(revcomp, kit.i5))]


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.fixture(scope="module")
def kit():
    return design(96)


@pytest.mark.parametrize(("count", "distance"), [(96, 5), (384, 4), *((n, 5) for n in (3, 5, 6, 7))])
def test_a_kit_keeps_illuminas_rules(kit, count, distance):
    kit = kit if count == 96 else design(count)
    assert kit.ok and len(kit) == count and not set(kit.i7) & set(kit.i5)
    for indexes in index_reads(kit):
        assert {len(index) for index in indexes} == {10} and least(indexes) >= distance
        assert all(has_signal(indexes[start : start + 4]) for start in range(0, max(1, count - 3), 4))
        assert not any(index.startswith("GG") for index in indexes)
        assert all(2 * count <= "".join(indexes).count(base) <= 3 * count for base in "ACGT")


@pytest.mark.filterwarnings("ignore:heat makes")
@pytest.mark.parametrize("adapters", AFTER)
def test_the_ordered_primers_gain_no_structure_in_viennarna(tmp_path, adapters):
    kit = design(10, adapters=adapters, distance=5, conditions=foldless.Conditions(60, 0.2))
    foldless.write(kit, tmp_path / "order.csv", plate=96)
    order = rows(tmp_path / "order.csv")
    for plate, left, inside in ((0, P7, list(map(revcomp, kit.i7))), (1, P5, list(kit.i5))):
        right, wells = AFTER[adapters][plate], order[10 * plate :][:10]
        assert [row["Sequence"] for row in wells] == [left + index + right for index in inside]
        assert [(row["Plate"], row["Well Position"]) for row in wells[:2]] == [
            (f"{plate + 1}", "A1"),
            (f"{plate + 1}", "A2"),
        ]
        assert set(vienna_fold_energy(inside, left, right, temperature=60, salt=0.2)) == {0}
    assert foldless.check(tmp_path / "order.csv", tmp_path / "order.json", threads=1).ok
    assert foldless.check(tmp_path / "order.csv", preset="illumina", threads=1).ok


def test_the_command_writes_the_same_kit_and_its_sheet(kit, tmp_path):
    table, sheet = tmp_path / "kit.csv", tmp_path / "sheet.csv"
    arguments = ["--for", "illumina", "--count", 96, "--threads", 2, "-o", table, "--sample-sheet", sheet]
    assert "--for illumina sets" in CliRunner().invoke(command, list(map(str, arguments))).stderr
    assert [tuple(row.values()) for row in rows(table)] == list(zip(kit.names, kit.i7, kit.i5, strict=True))
    assert list(rows(table)[0]) == list(kit.table()) == ["name", "i7", "i5"]
    assert sheet.read_text().endswith(f"\nw96,{kit[95].replace('+', ',')}\n")
    assert "preset" not in json.loads((tmp_path / "kit.json").read_text())["rules"]
    assert foldless.check(sheet).ok and foldless.check(table, preset="illumina").ok


@pytest.mark.parametrize("name", ["k.csv", "k.fasta", "k.txt", "k.xlsx"])
def test_every_format_reads_back_as_the_kit(tmp_path, name):
    kit = design(5, distance=5)
    foldless.write(kit, tmp_path / name)
    audit = foldless.check(tmp_path / name, tmp_path / "k.json", threads=1)
    assert audit.ok and list(map(list, audit.library.sample_table().barcodes)) == [list(kit.i7), list(kit.i5)]


def kit_library(names, i7, i5):
    return foldless.Library.of_indexes(names, [i7, i5])


def test_check_finds_each_fault_of_a_kit(kit):
    def broken(i7, i5, spec=kit.spec):
        samples = kit_library(kit.names[: len(i7)], Texts.of(i7), Texts.of(i5))
        return {violation.rule for violation in foldless.check(samples, spec, threads=1).violations}

    i7, i5 = list(kit.i7[:8]), list(kit.i5[:8])
    assert broken(i7, i5) == set()
    assert "distance" in broken(i7, [*i5[:7], i5[0][:8] + i5[7][8:]])
    assert "unique-dual" in broken(i7, [*i5[:7], i5[7][:8] + "CC"])
    assert "adapters" in broken([*i7[:7], P7[8:18]], i5)
    assert broken(sorted(i7), i5, replace(kit.spec, balance=False)) == {"pool-size"}


def test_a_kit_is_extended_within_its_last_pool(tmp_path):
    foldless.write(old := design(7, distance=5), tmp_path / "old.csv")
    kit = design(16, distance=5, extend=tmp_path / "old.csv", seed=1)
    assert kit[:7] == list(old) and len(set(kit.names)) == 16 and foldless.check(kit, kit.spec, threads=1).ok
    assert all(has_signal(indexes[4:8]) for indexes in index_reads(kit))


@pytest.mark.parametrize(("instrument", "read"), [(None, 2), ("novaseq-x", 2), ("miseq-i100", 1)])
def test_two_samples_have_signal_in_the_direction_that_is_read(instrument, read):
    kit = design(2, distance=5, instrument=instrument)
    assert has_signal(kit.i7) and has_signal(index_reads(kit)[read]) and "if the i5 is read" in str(kit)
    assert foldless.check(kit, kit.spec, threads=1).ok


def test_check_reads_the_i5s_of_a_pool_in_both_directions():
    i7, i5 = Texts.of(["AAAA", "CCCC", "TTTT"]), Texts.of(["TTCT", "CTTC", "CCCC"])
    samples = kit_library(Texts.of("xyz"), i7, i5)
    assert "reversed i5" in foldless.check(samples, pool_size=3).violations[0].offenders[0].reason
    assert not foldless.check(samples, pool_size=3, instrument="miseq").violations


@pytest.mark.parametrize(("kept", "count", "pool_size"), [(4, 6, 4), (5, 6, 4), (0, 50, 24), (0, 11, 5)])
def test_other_pools_and_those_left_over(kit, kept, count, pool_size):
    old = kit_library(kit.names[:kept], kit.i7[:kept].letters(), kit.i5[:kept].letters()) if kept else None
    made = design(count, distance=5, extend=old, pool_size=pool_size)
    assert made.ok and foldless.check(made, made.spec, threads=1).ok


def test_pools_serve_single_barcodes_too():
    words = foldless.design(8, 12, distance=3, pool_size=2)
    assert least(words) >= 3 and all(has_signal(words[start : start + 2]) for start in range(0, 12, 2))


def test_a_kit_that_falls_short_is_still_sound(monkeypatch):
    monkeypatch.setitem(BUDGETS, "quick", 2 * 10**8)
    with pytest.warns(UserWarning, match="not found"):
        kit = design(200, distance=6, effort="quick")
    assert len(kit) >= 8 and len(kit) % 4 == 0 and foldless.check(kit, kit.spec, threads=1).ok


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"candidates": ["ACGTACGTAC"]}, "`count` must be from 1 to 1"),
        ({"extend": ["ACGTACGTAC"]}, "an i7 and an i5"),
        ({"adapters": "nextera", "left": "ACGT"}, "not both"),
    ],
)
def test_refusals(rules, message):
    with pytest.raises(foldless.InputError, match=message):
        design(8, **rules)
