"""Files other than tables, marks, encodings and limits."""

import bz2
import gzip
import io
import lzma
import zipfile
from functools import partial

import pytest
from oracle import random_words

from foldless import InputError
from foldless.formats.oligos import unpacking
from foldless.formats.oligos.reader import read

gzip_bytes = partial(gzip.compress, mtime=0)  # test ids are made from the bytes


def records(library):
    return list(zip(library.names, library.sequences, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        ">a\nACGTAC\n>b\nGGT",
        ">a first, of two\nACG\nTAC\n\n\n> b\tsecond\n ggu \n",
        "; made today\n\n>a\nACG\n; checked\nTAC\n>b\nGGT\n",
        "My oligos\n>a\n5'-ACG\nTAC-3'\n>b\nGGT\n",
        ">a\tACGTAC\nACGTAC\n>b\tGGT\nGGT\n",
        "@a 1:N:0\nACGTAC\n+\n@>IIII\n@b\nGGT\n+b\n>II",
        "\n@a\nACGTAC\n+\nIIIIII\n@b\nGGT\n+\nIII\n\n\n",
    ],
)
def test_fasta_and_fastq(parse, text):
    assert records(parse(text)) == [("a", "ACGTAC"), ("b", "GGT")]


def test_fasta_agrees_with_biopython(parse):
    from Bio import SeqIO

    words = [word[: 1 + row % 150] for row, word in enumerate(random_words(3000, 150))]
    text = "".join(f">s{row} x y\n{word[:60]}\n{word[60:]}\n" for row, word in enumerate(words))
    assert records(parse(text)) == [(r.id, str(r.seq)) for r in SeqIO.parse(io.StringIO(text), "fasta")]


def test_fasta_names_keep_what_tells_them_apart(parse):
    assert list(parse(">primer 1\nACGT\n>primer 2\nACGA\n>\nTT\n").names) == ["primer 1", "primer 2", "w3"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n>b\nACGT\n\nACXT\n", r"line 6 \(b\), position 3: 'X'"),
        (">a\n>b\nACGT\n", r"line 1 \(a\): the sequence is empty"),
        (">a\nACGT\n>b\n", r"line 3 \(b\): the sequence is empty"),
        (">a\nAC-GT\n", r"line 2 \(a\), position 3: '-'"),
        (">a\nACéT\n", r"position 3: 'é'"),
        (">a\n" + "ACGT\n" * 501, r"2,004 bases; the limit is 2,000"),
        ("ACGTACGT\n>a\nACGT\n", r"line 1: a sequence before"),
        ("@a\nACGT\n+\nIIII\n@b\nACXT\n+\nIIII\n", r"line 6 \(b\), position 3"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII\n", r"line 8: not valid FASTQ"),
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n", r"not valid FASTQ"),
        (" \n", "is empty"),
    ],
)
def test_bad_record_is_named(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    ("written", "sequence"),
    [
        *(
            (written, "ACGTTGCA")
            for written in (
                *("5'-ACGTTGCA-3'", "5′ – ACG TTG CA – 3′", "5’ACGTTGCA3’", "5-ACGTTGCA-3", "3'-ACGTTGCA-5'"),
                *(
                    "/5Phos/ACGTTGCA",
                    "/56-FAM/ACGT/ZEN/TGCA/3IABkFQ/",
                    "5'-/5Biosg/ACGT/iCy3/TGCA/3InvdT/-3'",
                ),
                *("A*C*G*T*T*G*C*A", "+A+CGTTG+CA", "rArCrGrUrUrGrCrA", "mA*mC*GTTGCA", "ACG-TTG-CA"),
                *("[Phos]ACGTTGCA[BtnTg]", "[+A]CG[dU]TGCA", "A/iMe-dC/G/ideoxyU//iBiodT/G/3ddC/A"),
                *("FAM-ACGTTGCA-BHQ1", "5'-6-FAM-ACGTTGCA-TAMRA-3'", "5'-P-ACGTTGCA-OH-3'"),
            )
        ),
        ("3'-AACGTTGG-5'", "GGTTGCAA"),
        ("ACGT/ideoxyI/TGCA", "ACGTNTGCA"),
        ("/5Phos/acgrTGCA", "ACGRTGCA"),
    ],
)
@pytest.mark.parametrize("form", ["{}\n", "name,seq\np1,{}\n", ">p1\n{}\n"])
def test_modifications_are_stripped_and_noted(parse, form, written, sequence):
    library = parse(form.format(written))
    assert list(library.sequences) == [sequence]
    assert any(note.startswith("stripped modifications from 1 sequence") for note in library.notes)


TABLE = "name,sequence\nMüller 1,5’-ACGTACGTAA-3’\nµ2,TTGACCGATG\n"


@pytest.mark.parametrize(
    "content",
    [
        *(TABLE.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(TABLE.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        *(TABLE.replace(",", separator).encode() for separator in (";", "\t", " | ")),
        *(pack(TABLE.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        gzip_bytes(TABLE[:20].encode()) + gzip.compress(TABLE[20:].encode(), mtime=0),
        TABLE.replace("ü", "u\u0308").replace(" ", "\xa0").replace("TTG", "TT\u200bG").encode(),
        TABLE.encode().replace("µ".encode(), b"\xb5"),
    ],
    ids=lambda content: content[:24].hex(),
)
def test_every_saving_gives_the_same(parse, content):
    assert records(parse(content)) == [("Müller 1", "ACGTACGTAA"), ("µ2", "TTGACCGATG")]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Прямой праймер"),
        ("gbk", "正向引物"),
        ("cp949", "정방향 프라이머"),
        ("cp932", "フォワードプライマー"),
    ],
)
def test_other_code_pages(parse, encoding, name):
    library = parse(f"name,sequence\n{name},ACGTACGTAA\n".encode(encoding))
    assert records(library) == [(name, "ACGTACGTAA")]
    assert "line 2 is not UTF-8" in library.notes[0]


def zipped(name, content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, content)
    return archive.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (bytes(range(256)) * 4, "is not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as .xlsx"),
        (gzip_bytes(b"ACGT\n" * 100)[:-9], "damaged or cut short"),
        (zipped("words.txt", "ACGT"), "zip archive but no xlsx"),
        (zipped("xl/workbook.xml", "<"), "not a readable xlsx"),
        (b"ACGT\n" + b"A" * 1_000_001, "line 2 is longer than 1 MB"),
        (gzip_bytes(b"A" * 10_000_000) * 1000, "line 1 is longer than 1 MB"),
        (b"ACGTACGT," * 20_000, "more than 16,384 columns"),
    ],
    ids=range(8),
)
def test_refusals(parse, content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_limit(parse, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 1000)
    assert len(parse(pack(b"ACGT\n" * 200))) == 200
    with pytest.raises(InputError, match="more than 1 kB unpacked"):
        parse(pack(b"ACGT\n" * 201))


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "none.fasta", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read(path)


@pytest.mark.parametrize("option", ["column", "sheet", "group_by"])
def test_table_options_are_refused_for_fasta(parse, option):
    with pytest.raises(InputError, match=r"no columns|is for xlsx"):
        parse(">a\nACGT\n", **{option: "x"})
