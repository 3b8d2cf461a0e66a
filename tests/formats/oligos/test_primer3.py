import pytest

import foldless

TAGS = """SEQUENCE_ID=exon1
SEQUENCE_TEMPLATE=ACGTTGCATGCATGCAAGCTAGCTAGGATCGATCGATTAGC
PRIMER_PAIR_NUM_RETURNED=2
PRIMER_PAIR_0_PENALTY=0.1
PRIMER_LEFT_0_SEQUENCE=AACAACAACAACAAGGCATGCC
PRIMER_RIGHT_0_SEQUENCE=AACAACAACAACAACCA
PRIMER_LEFT_0=3,22
PRIMER_PAIR_1_PENALTY=0.4
PRIMER_LEFT_1_SEQUENCE=AACAACAACAACAACAC
PRIMER_RIGHT_1_SEQUENCE=aacaacaacaacaaACC
PRIMER_LEFT_1=5,17
=
SEQUENCE_ID=exon2
PRIMER_LEFT_NUM_RETURNED=0
=
SEQUENCE_ID=exon1
PRIMER_LEFT_0_SEQUENCE=CACCAACAACAACAACC
PRIMER_RIGHT_0_SEQUENCE=CCACAACAACAACAACC
=
"""
PRINTED = """PRIMER PICKING RESULTS FOR exon1

OLIGO            start  len      tm     gc%  any_th  3'_th hairpin seq
LEFT PRIMER          3   22   60.01   50.00    0.00   0.00    0.00 AACAACAACAACAAGGCATGCC
RIGHT PRIMER       181   17   59.50   50.00    0.00   0.00    0.00 AACAACAACAACAACCA

    0 ACGTTGCATGCATGCAAGCTAGCTAGGATCGATCGATTAGC

ADDITIONAL OLIGOS
 1 LEFT PRIMER          5   17   60.10   50.00    0.00   0.00    0.00 AACAACAACAACAACAC
   RIGHT PRIMER       190   17   59.90   50.00    0.00   0.00    0.00 AACAACAACAACAAACC
"""


@pytest.mark.parametrize("text", [TAGS, TAGS.replace("\n", " \r\n"), PRINTED])
def test_a_pair_is_one_candidate(tmp_path, text):
    (path := tmp_path / "primer3.out").write_bytes(text.encode())
    panel = foldless.design(preset="pcr", candidates=path, one_per="site")
    assert panel.ok and panel.names[:2] == ["exon1_1_left", "exon1_1_right"]
    assert panel.table()["left_position"][0] == "5,17"
    foldless.write(panel, tmp_path / "panel.csv")
    assert foldless.read(tmp_path / "panel.csv").sequences == panel.sequences


def test_every_template_is_accounted_for(tmp_path):
    (path := tmp_path / "primer3.out").write_text(TAGS)
    library = foldless.read(path)
    assert library.rows().column("site") == [*["exon1"] * 4, "exon1_3_left", "exon1_3_right"]
    assert library.left_out == ("Primer3 found no primers for 1 template (exon2)",)
    path.write_text("SEQUENCE_ID=exon2\nPRIMER_LEFT_NUM_RETURNED=0\n=\n")
    with pytest.raises(foldless.InputError, match="found no primers"):
        foldless.read(path)


def test_the_tags_of_version_1_are_refused(tmp_path):
    (path := tmp_path / "primer3.out").write_text("PRIMER_LEFT_SEQUENCE=AACAACAACAACAACAC\n=\n")
    with pytest.raises(foldless.InputError, match="version 1"):
        foldless.read(path)
