"""Small tables, each of a kind that labs have published."""

from pathlib import Path

import pytest

import foldless

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    "name, count, first_names",
    [
        ("constant_index.txt", 4, "line0 line1"),
        ("well_names.csv", 6, "A1 A2 A3 A1"),
        (
            "name_filldown.csv",
            16,
            "GEN0_Forward GEN0_Reverse GEN1_Forward GEN1_Reverse GEN2_Forward GEN2_Reverse w7",
        ),
        ("partner_name.csv", 6, "Owl0F Bat0R Owl1F"),
        ("commented_rows.csv", 2, "mk2_ForwardSeq"),
        ("target_column.xlsx", 8, "lig0_Left lig0_Right lig1_Left"),
        ("headerless_block.xlsx", 6, "LocF LocR IX0"),
        ("names_as_sequences.xlsx", 7, "OX0_out OX1_out OX2_out OX3_out G_Int"),
        ("labelled_cell.csv", 6, "spacer_Forward_1"),
        ("footnote_number.csv", 4, "locA_Forward"),
        ("reworded_header.xlsx", 12, "f0 r0"),
        ("lone_x.txt", 15, "ms0_left_oligo"),
        ("kit_sections.txt", 8, "Adapter H700"),
        ("spaced_anchor.csv", 2, "rt1 rt2"),
    ],
)
def test_oligos(name, count, first_names):
    library, names = foldless.read(CASES / name), first_names.split()
    assert len(library) == count and list(library.names[: len(names)]) == names
    assert bool(library.left_out) == name.startswith(("constant", "commented", "target"))


@pytest.mark.parametrize(
    "name, count, first",
    [
        ("unpaired_barcodes.csv", 9, ["v0", "TAATTCC", "TGGCCCG"]),
        ("colon_pairs.txt", 6, ["pond0", "GCGACGGC", "TGAGACGA"]),
        ("linked_pairs.fa", 4, ["wa0", "TGCTATGA", "CAACTCTA"]),
    ],
)
def test_samples(name, count, first):
    samples = foldless.read(CASES / name).sample_table()
    assert len(samples) == count and [column[0] for column in (samples.names, *samples.barcodes)] == first


def test_long_barcodes_are_paired_and_still_folded(parse):
    first, second = "ACCA" * 8, "CTTC" * 8
    library = parse(f"sample,barcode_1,barcode_2\na,{first},{second}\nb,{second},{second}\n")
    assert list(library.sample_table().names) == ["a", "b"] and library.samples is None


@pytest.mark.parametrize(
    "name, message",
    [("invalid_count.xlsx", "and 5 others"), ("no_sequence_message.xlsx", "holds names and no sequences")],
)
def test_refusals(name, message):
    with pytest.raises(foldless.InputError, match=message):
        foldless.read(CASES / name)
