"""Small inputs that each stand for a kind of run, and real runs of other tools."""

import csv
from functools import partial
from pathlib import Path

import pytest

from foldless import InputError

ONT = "--left GATTCAGCCTAGGTCAAC --right CTGGACTTAGCA --window 100 --indels --both-orientations"
THREE = "--read-structure 8B8S8B8S8B"
INDEX_FILES = "--index1 dual_I1.fq --index2 dual_I2.fq"


@pytest.fixture
def case(demux):
    return partial(demux, folder=Path(__file__).parent / "cases")


@pytest.mark.parametrize(
    "reads",
    [
        f"dual_R1.fq dual_R2.fq {INDEX_FILES}",
        "dual_R1.fq dual_R2.fq --index-in-header",
        INDEX_FILES,
        "dual_R1.fq dual_I1.fq dual_I2.fq --read-structure +T --read-structure 8B --read-structure +B",
    ],
)
def test_a_sample_needs_both_its_indexes(case, reads):
    done = case(f"dual.csv {reads}")
    assert done.calls == ["liver", "brain", "unassigned", "unassigned", "unassigned"]
    assert done.rows("counts.tsv")[0] == {"word": "liver", "reads": "1", "sequence": "AACCGTGA+GGTACACT"}
    assert "index hops: 1 " in done.text
    assert "CTGATCAG+GGGGGGGG (1)" in done.text


@pytest.mark.parametrize(
    "arguments, calls",
    [
        ("few.tsv few.fq", ["D702", "unassigned", "unassigned"]),
        ("lanes.csv lanes.fq", ["liver", "brain", "liver", "heart"]),
        ("lanes.csv four.fq", ["liver", "ambiguous", "unassigned", "unassigned"]),
        (f"ont.tsv ont_ends.fq {ONT}", ["ambiguous"] * 3),
        (f"ont.tsv ont_chimera.fq {ONT}", ["ambiguous"]),
        ("ont.tsv ont_ends.fq --window 100 --indels --both-orientations", ["ambiguous"] * 3),
        ("ont.tsv ont_chimera.fq --window 100 --indels --both-orientations", ["ambiguous"]),
        (f"ont.tsv ont_ends.fq {ONT} --both-ends", ["ambiguous", "ambiguous", "unassigned"]),
        (f"ont.tsv ont_orient.fq {ONT} --both-ends", ["unassigned"] * 2),
        ("primer.tsv primer.fq --indels --window 20 --right CAGGTCTTGRCCGATACTGGCTAC", ["fern"] * 2),
        ("primer.tsv primer.fq --indels --window 20 --right CAGGTCTTGACCGATACTGGCTAC", ["fern"] * 2),
        ("i5_tie.csv i5_tie.fq --index-in-header --reverse-index2", ["a"] * 5),
        (
            "shared_tags.tsv shared_tags.fq --window 50 --indels --both-orientations",
            ["s1", "s2", "s3", "unassigned", "unassigned"],
        ),
        (f"three_cols.csv three.fq {THREE}", ["c1", "c2", "c3"]),
        (f"three_joined.tsv three_unlisted.fq {THREE}", ["c1", *["unassigned"] * 4]),
        (
            f"wells.csv splitpool.fq {THREE} --combinatorial",
            ["A1+A2+A3", "A2+A3+A1", "unassigned", "A1+A1+A2"],
        ),
        ("masked.tsv four.fq", ["unassigned"] * 4),
        ("masked.tsv umi.fq --offset 1", ["liver", "brain"]),
    ],
)
def test_each_read_goes_where_it_should(case, arguments, calls):
    assert case(arguments).calls == calls


def test_rows_with_one_name_are_one_sample(case):
    done = case("pooled.tsv four.fq --split")
    assert done.counts == {"liver": 2, "brain": 2}
    assert [name for name, _ in done.reads("liver.fastq")] == ["r0", "r1"]
    assert done.rows("counts.tsv")[1]["sequence"] == "GGTACACT|TCATGGTC"


def test_reverse_reads_are_turned_forward(case):
    done = case(f"ont.tsv ont_orient.fq {ONT} --split --trim --reorient")
    insert = ("A" * 10 + "C" * 10 + "GT" * 5) * 2
    assert done.reads("bcX.fastq") == [("plus", insert), ("minus", insert)]
    assert [row["strand"] for row in done.rows("assignments.tsv")] == ["+", "-"]


def test_trimming_shifts_the_methylation_calls(case):
    done = case("two.tsv methyl.fq --split --trim")
    assert done.reads("liver.fastq") == [("m1\tMM:Z:C+m,0;\tML:B:C,250", "CGTTCGTTCGTT")]


def test_umis_go_into_the_names(case):
    done = case("two.tsv umi.fq --read-structure 4M8B+T --split")
    assert done.reads("liver.fastq") == [("u1:GATC", "ACGACCTAGCACCCGG")]
    assert done.reads("brain.fastq") == [("u2:TTAG", "CCGCAGCTAGCGTGGT")]


def test_interleaved_mates_stay_together(case):
    done = case("two.tsv inter.fq --interleaved --split --trim")
    assert done.reads("liver.fastq") == [
        ("p1/1", "ATCGAAAGATAGTGTTTAGC"),
        ("p1/2", "CGGAAAGTAAATAGTAGCGCATGTGTGA"),
    ]
    assert "warning" not in done.text
    assert "--interleaved keeps them together" in case("two.tsv inter.fq").text


def test_the_counts_give_the_sequences_of_unnamed_words(case):
    assert [row["sequence"] for row in case("lists.txt four.fq").rows("counts.tsv")] == [
        "AACCGTGA",
        "CTGATCAG",
    ]


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("dual.csv dual_R1.fq dual_R2.fq", "`index1` and `index2`, `index_in_header`"),
        ("dual.csv dual_R1.fq --index1 dual_I1.fq", "the second has no place"),
        ("dual.csv dual_R1.fq --read-structure 8B+T", "the second has no place"),
        ("two.tsv four.fq four.fq", "the same file"),
        ("dual.csv --index1 dual_I1.fq --index2 ../cases/dual_I1.fq", "the same file"),
        (
            "i5_tie.csv i5_tie.fq --index-in-header",
            "b with `no_reverse_index2` are those of a with `reverse_",
        ),
        ("three_cols.csv three.fq", "has 3 barcodes.*`read_structure`"),
        ("three_cols.csv three.fq --read-structure 8B8S8B+S", "name 2 places"),
        ("three_cols.csv three.fq --read-structure 8B8S8B+S --combinatorial", "3 columns .* for 2 B"),
        (f"three_cols.csv three.fq {THREE} --both-orientations", "up to two barcodes"),
        (f"wells.csv splitpool.fq {THREE}", "Add `combinatorial`"),
        ("wells.csv splitpool.fq --read-structure 8B8S8B+S", "Add `combinatorial`"),
        ("wells.csv splitpool.fq --combinatorial", "a B for each round"),
        ("wells.csv splitpool.fq --read-structure 40S8B", "at most 40 bases"),
        ("two.tsv", "give a file of reads"),
        ("two.tsv four.fq --index-in-header", "the headers end in no index"),
        ("two.tsv lanes.fq --index-in-header", "the headers end in no index"),
        ("two.tsv four.fq --interleaved", "r0 and r1, are not mates"),
        ("two.tsv methyl.fq --interleaved", "has no mate"),
        ("two.tsv four.fq --read-structure 8X+T", "not a read structure"),
        ("two.tsv four.fq --read-structure 8M+T", "has a B segment"),
        ("two.tsv dual_R1.fq dual_R2.fq --read-structure 8B+T", "once for each file"),
        ("two.tsv --index1 dual_I1.fq --split", "no reads to write"),
        ("two.tsv four.fq --split --reorient", "goes with `both_orientations`"),
        ("two.tsv four.fq --both-ends", "goes with `window`"),
        ("two.tsv four.fq --report two.tsv", "ending .html"),
    ],
)
def test_a_run_that_would_mislead_is_refused(case, tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        case(arguments)
    assert not list(tmp_path.iterdir())


PAIR = "R1.fastq.gz R2.fastq.gz"
RUNS = {
    "picard_dual": (f"SampleSheet.csv {PAIR} --index1 I1.fastq.gz --index2 I2.fastq.gz --max-errors 1", 0),
    "multx_header": (f"barcodes.tsv {PAIR} --index-in-header --max-errors 1", 0),
    "je_inline_pairs": (
        f"barcodes_PE.txt {PAIR} --read-structure 6B+T --read-structure 6B+T --max-errors 1",
        0,
    ),
    "umitools_scrb": (f"whitelist.txt {PAIR} --read-structure 6B10M+S --read-structure +T", 0),
    "minibar": (
        "samples.txt reads.fasta.gz --column FwIndex --column RvIndex "
        "--window 150 --indels --both-orientations",
        40,
    ),
}


@pytest.mark.parametrize("name", RUNS)
def test_real_runs_give_the_counts_of_their_own_tools(demux, shared_data, name):
    (arguments, slack), folder = RUNS[name], shared_data / "runs" / name
    done = demux(arguments, folder)
    counts = {row[key]: int(row["reads"]) for row in done.rows("counts.tsv") for key in ("word", "sequence")}
    counts["unassigned"] = len(done.calls) - sum(done.counts.values())
    expected = list(csv.reader((folder / "expected.tsv").read_text().splitlines()[1:], delimiter="\t"))
    assert sum(abs(counts[sample] - int(reads)) for sample, reads in expected) <= slack
