"""Small files, each written after a fault that was seen in a public one."""

import shlex
from pathlib import Path

import pytest

from foldless import InputError, check, read

CASES = Path(__file__).parent / "cases"
OLIGO = "CCACTTCACACTTCACC"


@pytest.mark.parametrize(
    ("name", "sequences"),
    [
        ("anchored.fasta", ["AACCTTCC", "TTCACACA"]),
        ("base_analogue.csv", ["CACTCAACTCTCACTC"] * 2),
        ("dideoxy_end.csv", [OLIGO + "C"]),
        ("modification_column.csv", [f"CACTC{barcode}CCA" for barcode in ("AACCTTC", "TTCACAC", "CTCAACT")]),
        (
            "modification_spellings.tsv",
            [
                *("AACCAACCTCTCAACC", "TTCACACCTTCAACAT", *[OLIGO] * 5),
                *("CCACTTCANNNNCACTTCACC", OLIGO + "AACTCAACCTCAACTT", OLIGO),
            ],
        ),
        ("modified_order.csv", ["CACTCAACTCTCACTC", "CTCATCCACATCTCCA"]),
        ("oligo_and_its_barcode.csv", ["AACCTTCCACTCTCAC", "TTCACACAACTCTCAC"]),
        ("reverse_complement_column.csv", ["CACATGTG", "TTCTCACA", "ACTCCTAC"]),
        ("short_first_words.txt", ["CAT", "TAG", "ACGT", "GGGGAAAACCCC"]),
        ("spaces_and_a_mark.txt", ["CCACTTCATCACTTCACC", "AACCAACCTTCTCAACC"]),
        ("stray_cell.csv", ["AACCAACCTCTCAACC", "TTCACACCTTCAACAT"]),
        (
            "unknown_mark_in_one_column.csv",
            [f"GACGCAAAAGCGTC{i}" for i in ("AACCTTCC", "TTCACACA", "CTCAACTC")],
        ),
    ],
)
def test_words_and_distinct_names(name, sequences):
    library = read(CASES / name)
    assert list(library.sequences) == sequences
    assert len(set(library.names)) == len(sequences)


def test_a_umi_is_judged_with_its_ns_unpaired():
    text = str(check(CASES / "umi.csv"))
    assert "1 of 2; lowest energy -5.80" in text and "Ns were left unpaired" in text
    assert "rt2  -5.80" in text and "not judged" not in text.lower()


def test_plate_rows_are_no_sequences():
    library = read(CASES / "plate_rows.csv")
    assert library.sequences.lengths.tolist() == [8] * 16 + [17]


def test_a_stray_letter_is_noted():
    assert (
        "passed over 1 cell of text among the sequences (line 5, column 2, 'v')"
        in read(CASES / "stray_cell.csv").notes
    )


@pytest.mark.parametrize(
    ("name", "first"),
    [("oligo_and_its_barcode.csv", "AACCTTCC"), ("reverse_complement_column.csv", "CACATGTG")],
)
def test_the_note_names_the_column_that_was_left_out(name, first):
    flag, column, *_ = shlex.split(read(CASES / name).notes[0].partition("; ")[2])
    assert flag == "--column" and read(CASES / name, column=column).sequences[0] == first


def test_repeats_are_written_out_and_placeholders_refused():
    with pytest.raises(InputError, match=r"line 3, column 2 \(indexed\), position 11: '\[i7\]'.*\[N8\]"):
        read(CASES / "placeholders.csv")
    assert read(CASES / "placeholders.csv", skip_invalid=True).sequences == [
        "A" * 10 + "CCTC" + "T" * 30 + "VN"
    ]
