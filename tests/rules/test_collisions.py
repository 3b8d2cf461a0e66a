import random
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
from judge import judging

import foldless
from foldless import InputError, Spec
from foldless.distance.index_pairs import SampleBarcodes
from foldless.formats.output.sample_sheet import sample_sheet_text
from foldless.rules.groups.sample_sheet import SampleSheet
from foldless.sequences.texts import Texts

SHEETS = Path(__file__).with_name("sheets")
CLOSE = "s1,AACCTTCCAA,CTCAACTCAA\ns2,AACCTTCCTT,CTCAACTCTT\n"


@pytest.fixture
def judge(tmp_path):
    def verdict(text, **rules):
        (path := tmp_path / "sheet.csv").write_text(text)
        return SampleSheet(Spec(**rules)).judge(judging(foldless.read(path), **rules))

    return verdict


def sheet(rows, header="", settings="", columns="Sample_ID,Index,Index2"):
    return f"[Header]\n{header}\n[BCLConvert_Settings]\n{settings}\n[BCLConvert_Data]\n{columns}\n{rows}"


def broken(verdict):
    return [violation.rule for violation in verdict.violations]


@pytest.mark.parametrize(
    ("name", "rules", "expected"),
    [
        ("same_indexes.csv", {}, ["collision"]),
        ("both_indexes_close.csv", {}, ["collision"]),
        ("one_index_close.csv", {}, []),
        ("independent_check.csv", {}, ["collision"]),
        ("masked_cycles.csv", {}, ["collision", "sheet"]),
        ("short_i5.csv", {}, ["collision"]),
        ("sample_without_index.csv", {}, ["no-index"]),
        ("starts_with_gg.csv", {}, ["dark-start"]),
        ("only_a_and_c.csv", {"balance": True, "instrument": "miseq"}, ["balance"]),
        ("only_a_and_c.csv", {"balance": True, "instrument": "novaseq"}, []),
        ("index_that_folds.csv", {}, []),
        ("index_that_folds.csv", {"min_energy": 0}, ["fold"]),
        ("umi_in_index.csv", {}, []),
        ("i7_i5_table.csv", {"corrects": 1}, []),
        ("joined_pairs.tsv", {"corrects": 1}, []),
    ],
)
def test_cases(name, rules, expected):
    audit = foldless.check(SHEETS / name, threads=1, **rules)
    assert (broken(audit), audit.ok) == (expected, not expected)


def reads_matching(index, start, mismatches, cycles):
    """Every read that a demultiplexer would give to this index."""
    return {
        read
        for read in product("ACG", repeat=cycles)
        if sum(base not in (read[start + i], "N") for i, base in enumerate(index)) <= mismatches
    }


@pytest.mark.parametrize("seed", range(12))
def test_collisions_are_the_samples_that_one_read_matches(judge, seed):
    rng = random.Random(seed)
    rows, samples = [], []
    for number in range(14):
        lane, indexes, masks, allowed, reads = rng.choice("12"), [], [], [], []
        for read in (0, 1):
            length = rng.choice([4, 5, 5] + [0] * read)
            start = rng.randint(0, 5 - length) * bool(length)
            indexes.append("".join(rng.choices("ACGN", [9, 9, 9, i == 1])[0] for i in range(length)))
            parts = zip("NIN", (start, length, 5 - start - length), strict=True)
            masks.append("".join(f"{letter}{count}" for letter, count in parts if count))
            allowed.append(rng.choice([0, 0, 1, 1, 2]))
            reads.append(reads_matching(indexes[-1], start, allowed[-1], 5))
        rows.append(f"{lane},s{number},{','.join(indexes)},Y9;{';'.join(masks)},{allowed[0]},{allowed[1]}\n")
        samples.append((lane, indexes, reads))
    expected = set()
    for (a, (lane, ours, reads)), (b, (other, theirs, others)) in combinations(enumerate(samples), 2):
        shared = [bool(reads[read] & others[read]) for read in (0, 1)]
        alone = lane == "2" and any(shared[read] and ours[read] and theirs[read] for read in (0, 1))
        if lane == other and (all(shared) or alone):
            expected.add((a, b))
    columns = "Lane,Sample_ID,Index,Index2,OverrideCycles,BarcodeMismatchesIndex1,BarcodeMismatchesIndex2"
    verdict = judge(sheet("".join(rows), settings="IndependentIndexCollisionCheck,2;3", columns=columns))
    assert sorted((found.first, found.second) for found in verdict.collisions) == sorted(expected)
    assert verdict.violations[0].pair_count == len(expected)


@pytest.mark.parametrize(("length", "most"), [(6, 1), (8, 2), (17, 2), (33, 1)])
def test_the_search_by_blocks_misses_no_pair(length, most):
    rng = np.random.default_rng(length)
    codes = rng.integers(4, size=(2, 12, length))[:, rng.integers(12, size=300)]
    codes = np.where(rng.random(codes.shape) < 1.5 / length, rng.integers(4, size=codes.shape), codes)
    allowed = rng.integers(most + 1, size=(300, 2))
    texts = [Texts.from_matrix(np.frombuffer(b"ACGT", np.uint8)[index]) for index in codes]
    apart = (codes[:, :, None] != codes[:, None]).sum(axis=3)
    expected = np.argwhere(np.triu((apart <= allowed.T[:, :, None] + allowed.T[:, None]).all(axis=0), 1))
    found = SampleBarcodes(texts).colliding(np.arange(300), [0, 1], allowed, 10**6)
    assert len(expected) > 20 and found.rows.tolist() == expected.tolist()
    assert found.distances.tolist() == apart[:, *expected.T].T.tolist()
    assert 5 < len(SampleBarcodes(texts).colliding(np.arange(300), [0, 1], allowed, 5).rows) < len(expected)


def test_a_collision_names_the_lane_the_samples_and_a_setting_that_clears_it(judge):
    rows, columns = "".join(f"3,{row}\n" for row in CLOSE.split()), "Lane,Sample_ID,Index,Index2"
    verdict = judge(sheet(rows, columns=columns))
    reason = verdict.violations[0].offenders[0].reason
    assert reason.startswith("lane 3: s1 and s2") and "BarcodeMismatchesIndex2,0 would clear it" in reason
    for setting, most in verdict.record()["run"]["collisions"][0]["cleared_by"].items():
        assert not judge(sheet(rows, settings=f"{setting},{most}", columns=columns)).violations


def test_a_named_distance_stands_in_only_for_a_missing_setting(judge):
    assert broken(judge(sheet(CLOSE), corrects=0)) == []
    both = "BarcodeMismatchesIndex1,1\nBarcodeMismatchesIndex2,1"
    assert broken(judge(sheet(CLOSE, settings=both), corrects=0)) == ["collision"]


def test_one_close_index_is_a_warning_and_a_shared_one_is_not(judge):
    (warning,) = judge(sheet("a,AAAAAAAA,CTCAACTC\nb,CCCCCCCC,CTCAACAA\nc,TTTTTTTT,CTCAACTC\n")).warnings
    assert warning.startswith("a and b are only 2 apart in the i5")


def test_rows_with_one_name(judge):
    verdict = judge(sheet("a,AAAAAAAA,\na,CCCCCCCC,\n"))
    assert not verdict.violations and "one name" in verdict.warnings[0]
    assert broken(judge(sheet("a,AAAAAAAA,\na,AAAAAAAA,\n"))) == ["collision"]


@pytest.mark.parametrize("lane", ["1", "01", "1.0", "Lane 1", "L001", "１", "n/a", "1-2", "2+1"])
def test_spellings_of_a_lane(judge, lane):
    assert broken(judge(f"[Data]\nLane,Sample_ID,index\n1,a,AAAAAA\n{lane},b,AAAAAA\n")) == ["collision"]


def test_a_slip_among_lane_numbers_is_refused(judge):
    with pytest.raises(InputError, match="line 4: 'l' is not a lane"):
        judge("[Data]\nLane,Sample_ID,index\n1,a,AAAAAA\nl,b,AAAAAA\n")


def test_a_sample_without_an_index_may_have_a_lane_to_itself(judge):
    text = "[Data]\nLane,Sample_ID,index\n1,phix,NNNNNNNN\n2,a,AAAAAAAA\n2,b,CCCCCCCC\n"
    assert broken(judge(text)) == []
    assert broken(judge(text.replace("1,phix", "2,phix"))) == ["no-index"]


@pytest.mark.parametrize(
    ("header", "rows", "fails"),
    [
        ("InstrumentType,NextSeq 550", "a,GGACTCCT,\nb,GGTTAGAA,\n", True),
        ("InstrumentType,NextSeq 550", "a,GGACTCCT,\nb,GATTAGAA,\n", False),
        ("InstrumentType,MiSeq", "a,GGACTCCT,\n", False),
        ("InstrumentPlatform,MiSeqi100Series", "a,GGACTCCT,\n", True),
        ("InstrumentPlatform,NovaSeqXSeries", "a,TAAGGCGA,GGTTAGAA\n", False),
        ("InstrumentPlatform,NovaSeqXSeries", "a,TAAGGCGA,TTCTAACC\n", True),
        ("InstrumentPlatform,NovaSeq6000", "a,TAAGGCGA,GGTTAGAA\n", True),
        ("InstrumentPlatform,NovaSeq6000", "a,TAAGGCGA,GGTTAGAA\nb,CCTTCCTT,\n", False),
    ],
)
def test_a_lane_must_not_start_dark(judge, header, rows, fails):
    assert broken(judge(sheet(rows, header))) == ["dark-start"] * fails


def test_a_dark_start_on_an_unknown_instrument_is_a_warning_in_a_v1_sheet(judge):
    text = "[Data]\nSample_ID,index\na,GGCTAC\n"
    assert not judge(text).violations and "--instrument" in judge(text).warnings[0]
    assert broken(judge(text, instrument="iseq")) == ["dark-start"]
    assert broken(judge("[Header]\nApplication,NextSeq FASTQ Only\n" + text)) == ["dark-start"]


@pytest.mark.parametrize(
    ("rows", "settings", "fault"),
    [
        ("my sample,TAAGGCGA,\n", "", "Sample_ID"),
        (",TAAGGCGA,\n", "", "Sample_ID"),
        ("a,TAAGGCRA,\n", "", "letter"),
        ("a,TAAGGCGA,\n", "BarcodeMismatchesIndex1,3", "0, 1 or 2"),
        ("a,TAAGGCGA,\n", "OverrideCycles,151y;8i", "OverrideCycles"),
    ],
)
def test_faults_of_the_sheet_itself(judge, rows, settings, fault):
    (violation,) = judge(sheet(rows, settings=settings)).violations
    assert violation.rule == "sheet" and fault in violation.offenders[0].reason


def test_a_written_sheet_reads_back_and_passes(judge):
    columns = ["a", "b-2"], ["TAAGGCGA", "CGTACTAG"], ["CTCTCTAT", "TATCCTCT"]
    verdict = judge(sample_sheet_text(*columns, instrument="NovaSeqXSeries", mismatches=2))
    assert (verdict.samples.names, *verdict.samples.barcodes) == columns
    assert not verdict.violations and not verdict.samples.run.warnings
    assert (verdict.instrument.name, verdict.mismatches.min()) == ("novaseq-x", 2)
    with pytest.raises(InputError, match="no sample named 'a,b'"):
        sample_sheet_text(["a,b"], ["AAAA"], ["CCCC"])
