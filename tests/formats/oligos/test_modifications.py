"""Oligos as vendors and papers write them. In each, {} stands for the word W."""

import random

import pytest

from foldless import InputError, write
from foldless.formats.oligos import modifications
from foldless.formats.oligos.modifications import pinned_bases, with_bases
from foldless.sequences.library import concatenated

W = "CCACTTGACACTTCAG"

# Codes of IDT (slashes) and Merck (brackets), by what they stand for between two bases.
INSIDE = {
    "": "/iCy3/ /iCy5/ /ZEN/ /TAO/ /iDTPA/ /iUniAmM/ (ZEN) -ZEN- * -s- - _",
    "A": "/i2AmPr/ /i6diPr/ /iN6Me-dA/ /iN6Me-rA/ /i2FA/ /i2MOErA/ [+A] [mA] [2OMeA] [dA]"
    " [A] +A rA mA dA (m6A)",
    "C": "/iMe-dC/ /iMe-isodC/ /i2FC/ /i5HydMe-dC/ /i2MOErC/ [5MedC] [5MeC] (5mC) [5hmC] [5caC] {C}",
    "G": "/i8oxodG/ /iisodG/ /i2FG/ /iSuper-dG/ /i2MOErG/ /rG/ [8-oxo-dG] [rG]",
    "T": "/ideoxyU/ /dideoxyU/ /iBiodT/ /iFluorT/ /iAmMC6T/ /i5Br-dU/ /i2FU/ /iBHQ-1dT/ /i5OctdU/ /iBiodUK/"
    " /iSuper-dT/ /i2MOErT/ /iAzideN/ /i6-TAMN/ [BtndT] [AmC6dT] [BHQ1dT] [2flU] [BioT] [dU] [U] (dT-FAM) dU",
    "N": "/ideoxyI/ /iRiboI/ /i5NitInd/ /idSp/ /iSp18/ /iSp9/ /iSpC3/ /iSpPC/ [I] [dI] [Sp18]"
    " [SpC3] [HEG] (THF) -HEG- I (N:25252525)",
    "R": "[A/G] (G/A)",
    "T" * 30: "[T30] (T)30 (T30) T(30) T30 (dT)30 T₃₀",
    "N" * 8: "[N8] (N)8 N{8} [8N] [NNNNNNNN] (NNNN)2 N8",
}
STARTS = r"""/5Phos/ 5Phos/ \5Phos\ Bio- PHO- [5'phos] /5Biosg/ /52-Bio/ /5BiotinTEG/ /5rApp/ /5AmMC6/
/5AmMC12/ /5ThioMC6-D/ /5Acryd/ /5Alex488N/ /5ATTO647NN/ /5Sp18/ /5InvddT/ /5DBCOTEG/
/5Hexynyl/ [Btn] [BtnTg] [6FAM] [AmC6] [ThiC6] [Cyanine5] [Flc] (Biotin)- Biotin-TEG- NH2-C6-
SH- Cy5.5- ATTO647N- 5'p 5'-P- FAM ^ R: Fwd:5'-"""
ENDS = r"""/3Phos/ /3Bio/ /3BioTEG/ /3AmMO/ /3SpC3/ /3InvdT/ /3IABkFQ/ /3IAbRQSp/ /3BHQ_1/ /3Cy5Sp/
/36-FAM/ /3CholTEG/ /3Phos [BHQ1] [TAM] [AmC7] [SpcC3] -BHQ-1 -MGB -MGBNFQ -TAMRA-3' -NH2 -C3
BHQ2 $ -1"""


def read_one(parse, written):
    return parse(f"name\tsequence\np\t{written}\n")


@pytest.mark.parametrize("bases", INSIDE)
def test_marks_inside(parse, bases):
    for mark in INSIDE[bases].split():
        assert list(read_one(parse, W + mark + W[::-1] + "A").sequences) == [W + bases + W[::-1] + "A"], mark


def test_marks_at_the_ends_are_known_and_carry_no_base(parse):
    for written in (*(mark + W for mark in STARTS.split()), *(W + mark for mark in ENDS.split())):
        library = read_one(parse, written)
        assert (list(library.sequences), list(library.written)) == ([W], [written])
        assert "unknown" not in str(library.notes), written


@pytest.mark.parametrize(
    ("written", "sequence"),
    [
        ("{}ddC", "{}C"),
        ("{}/3ddC/", "{}C"),
        ("{}T30VN", "{}" + "T" * 30 + "VN"),
        ("{}(N1:25252525)(N1)(N2:10203040)(N2)", "{}NNNN"),
        ("acgtacgtrGrG+G", "ACGTACGTGGG"),
        ("AsCsGs{}", "ACG{}"),
        ("FAM {} TAMRA", "{}"),
        ("5'-Alexa Fluor 488-{}-3'", "{}"),
        ("{} MGB", "{}"),
        ("R {}", "{}"),
        ("R: 3'-" + W[::-1] + "-5'", "{}"),
        ("FAM-{}TAMRA", "{}"),
        ("FAM-{}MGB", "{}"),
        ("{}-idT", "{}"),
        ("5'-d({})-3'", "{}"),
        ("5'-HS-(CH2)6-{}", "{}"),
        ("5'-HEX/{0}/ZEN/{0}/IBFQ-3'", "{0}{0}"),
        ("6FAM-{}--BBQ", "{}"),
        ("rApp{}C3-Spacer", "{}"),
        ("{}(dTdT)", "{}TT"),
        ("{} VN", "{}VN"),
        ("{}-ddC", "{}C"),
        ("ggiggrtaiacigttcaicc", "GGNGGRTANACNGTTCANCC"),
        ("/5dSp/{}", "N{}"),
        ("{0}YdT{0}", "{0}YDT{0}"),
        ("GTGyCAGCmGCCGCGG", "GTGYCAGCMGCCGCGG"),
        ("{}NNWWrGrGrG", "{}NNWWGGG"),
        ("{0}YYdU{0}", "{0}YYT{0}"),
        ("{}r(GGG)", "{}GGG"),
        ("{}(rG)3", "{}GGG"),
        ("r(ACGUACGU)d(NN)", "ACGTACGTNN"),
        ("AAG-GAC-TTA-KAG-GAG-C", "AAGGACTTAKAGGAGC"),
        ("{}-3'ddC", "{}C"),
        ("{}-(CH2)3-SH", "{}"),
        ("(5'-{}-3')", "{}"),
        ("{} (SEQ ID NO: 12)", "{}"),
        ("{}†", "{}"),
        ("ACTB-R {}", "{}"),
        ("[T30]VN", "T" * 30 + "VN"),
    ],
)
def test_spellings(parse, written, sequence):
    assert list(read_one(parse, written.format(W)).sequences) == [sequence.format(W)]


@pytest.mark.parametrize(
    "mark",
    ["[i7]", "[barcode]", "(UMI)", "<index>", "[8-nt]", "[T7]", "[AG]", "[N701]", "[A488]", "XXXX", "..."],
)
@pytest.mark.parametrize("form", ["{0}{1}{0}", "{1}{0}", "/5Phos/{0}{1}"])
def test_a_placeholder_is_refused_wherever_it_stands(parse, form, mark):
    with pytest.raises(InputError, match=r"line 2, column 2 \(p\), position \d+: .*write its bases"):
        read_one(parse, form.format(W, mark))


@pytest.mark.parametrize(
    "mark", ["/iNovel/", "[Xyz]", "[C6]", "(T)n", "(N)4-8", "--", "-Rad-", "/", "/ACGT/"]
)
def test_an_unknown_modification_inside_is_refused(parse, mark):
    with pytest.raises(InputError, match="position"):
        read_one(parse, W + mark + W + "A")


@pytest.mark.parametrize(
    "ending", [" mut", " WT", "_rc", "-NH", "T(n)", "W{8}", "(T30VN)", "(10dT)", "T(2)", "[r]", "---", "dig"]
)
def test_an_end_that_may_be_bases_or_not_is_refused(parse, ending):
    with pytest.raises(InputError, match="position"):
        read_one(parse, W + ending)


def test_t7_may_be_a_promoter(parse):
    with pytest.raises(InputError, match="position"):
        read_one(parse, "T7-" + W)


def test_a_shared_outline_reads_as_each_oligo_alone_does():
    rng = random.Random(1)
    parts = [*" ".join(INSIDE.values()).split(), *STARTS.split(), *ENDS.split(), *" -/[]()*'" * 9]
    for _ in range(3000):
        runs = ["".join(rng.choices(rng.choice(["ACGT", "ACGTN "]), k=rng.randint(6, 14))) for _ in "ab"]
        text = "".join(rng.sample([*runs, *rng.choices(parts, k=3)], rng.randint(2, 5)))
        assert modifications.parse(text) == modifications._parse(text), text


def test_an_unknown_modification_at_an_end_is_noted(parse):
    library = read_one(parse, f"/5Novel/{W}")
    assert list(library.sequences) == [W] and "unknown modification at an end" in str(library.notes)


@pytest.mark.parametrize("mark", ["[T1985]", "(ACGT)999999999999"])
def test_repeats_keep_to_the_limit(parse, mark):
    with pytest.raises(InputError, match="the limit is 2,000"):
        read_one(parse, W + mark)


def test_the_guard_of_a_leading_plus_is_taken_off(parse):
    assert list(read_one(parse, f"'+{W}").written) == [f"+{W}"]


def test_a_leading_locked_base_is_no_formula_and_is_read_back(parse, tmp_path):
    library = read_one(parse, f"+{W}/3ddC/")
    write(library, tmp_path / "set.csv")
    assert (text := (tmp_path / "set.csv").read_text()).endswith(f"p,'+{W}/3ddC/\n")
    assert parse(text).written == library.written
    with pytest.raises(InputError, match=r"write this order as \.xlsx"):
        write(library, tmp_path / "order.csv", plate=96)


def test_written_follows_its_sequences(parse):
    plain, marked = parse(f"{W}\n"), parse(">a\n/5Phos/ACGT\nACGT\n>b\nacgu\n")
    assert plain.written is None
    both = concatenated([plain, marked])
    assert list(both.take([2, 0, 1]).written) == ["acgu", W, "/5Phos/ACGTACGT"]


@pytest.mark.parametrize(
    ("written", "bases", "expected"),
    [
        ("/5Phos/ACGTAC*G*T", "TTGACCAA", "/5Phos/TTGACC*A*A"),
        ("3'-AACCGG-5'", "TTTTCA", "3'-ACTTTT-5'"),
        ("ACGTrGrG+G/3ddC/", "CCCCATAC", "CCCCrArU+A/3ddC/"),
        ("ACGT/iMe-dC/[T4]", "CCCCATTTT", "CCCCA[T4]"),
    ],
)
def test_new_bases_keep_the_marks(written, bases, expected):
    assert with_bases(written, bases) == expected


def test_pinned_bases():
    assert pinned_bases("/5Phos/AC/iSp18/G[T4]/3ddC/") == {2: "N", 8: "C"}
