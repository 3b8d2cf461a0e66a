"""``check`` against ``demux``, on reads that are taken base by base from whole library molecules."""

import random
from pathlib import Path

import pytest

import foldless
from foldless.sequences.words import reverse_complement as rc

CASES = Path(__file__).with_name("masks")
P5, READ1 = "AATGATACGGCGACCACCGAGATCTACAC", "ACACTCTTTCCCTACACGACGCTCTTCCGATCT"
P7, READ2 = "CAAGCAGAAGACGGCATACGAGAT", "GTGACTGGAGTTCAGACGTGTGCTCTTCCGATCT"
# Whether it reads the i5 from the other strand, and whether BCL Convert turns a v2 sheet's i5 for it.
INSTRUMENTS = {
    "MiSeq": (False, False),
    "MiniSeq Rapid": (False, False),
    "MiSeq i100 index-first": (False, False),
    "MiSeq i100 read-first": (True, True),
    "NextSeq550": (True, False),
    "NovaSeq6000": (True, False),
    "NextSeq1k2k": (True, True),
    "NovaSeqXSeries": (True, True),
}


def bases(rng, count):
    return "".join(rng.choices("ACGT", k=count))


def substituted(rng, text, places):
    return "".join(rng.choice("ACGT".replace(b, "")) if at in places else b for at, b in enumerate(text))


def primed(strand, primer, cycles):
    return strand[strand.index(primer) + len(primer) :][:cycles]


def write_reads(path, reads, lanes=None):
    lanes = lanes or [1] * len(reads)
    records = (f"@M:1:F:{lanes[n]}:1:1:{n}\n{read}\n+\n{'I' * len(read)}\n" for n, read in enumerate(reads))
    path.write_text("".join(records))


def random_run(rng):
    """The text of a sheet, the keywords of ``check``, and index reads with the sample of each."""
    instrument, form = rng.choice(list(INSTRUMENTS)), rng.choice(["table", "table", "v1", "v2", "v2"])
    other_strand, turned = INSTRUMENTS[instrument]
    cycles = rng.choice([(10, 10), (10, 10), (12, 11)])
    allowed = [1, 1] if form == "table" else rng.choices([0, 1, 1, 2], k=2)
    stems, rows, reads = [bases(rng, 10), bases(rng, 10)], [], []
    from_end = rng.random() < 0.5
    for name, size in zip("abc", rng.sample([6, 8, 10], 3), strict=True):
        # The i5s are cut from one end of a stem, so that they collide in one direction only.
        i7, i5 = (
            substituted(rng, index, rng.sample(range(size), rng.choice([0, 0, 1, 5])))
            for index in (stems[0][:size], stems[1][-size:] if from_end else stems[1][:size])
        )
        molecule = P5 + i5 + READ1 + bases(rng, 30) + rc(READ2) + i7 + rc(P7)
        first = primed(molecule, rc(READ2), cycles[0])
        second = (
            primed(rc(molecule), rc(READ1), cycles[1]) if other_strand else primed(molecule, P5, cycles[1])
        )
        for errors in [(0, 0), *[allowed] * 12]:
            places = [rng.sample(range(len(index)), n) for index, n in zip((i7, i5), errors, strict=True)]
            reads.append((name, substituted(rng, first, places[0]), substituted(rng, second, places[1])))
        is_forward = form == "table" or (form == "v2" and turned) or not other_strand
        rows.append(f"{name},{i7},{i5 if is_forward else rc(i5)}")
        if form == "v2":
            masks = [
                [f"I{len(index)}", f"N{n - len(index)}"] for index, n in zip((i7, i5), cycles, strict=True)
            ]
            if turned != (rng.random() < 0.1):  # at times, the wrong way round
                masks[1].reverse()
            rows[-1] += ",Y30;" + ";".join(map("".join, masks)).replace("N0", "")
    settings = "".join(f"BarcodeMismatchesIndex{read},{n}\n" for read, n in enumerate(allowed, 1))
    head = {
        "table": "Sample_ID,index,index2",
        "v1": f"[Settings]\n{settings}[Data]\nSample_ID,index,index2",
        "v2": f"[Header]\nInstrumentPlatform,{instrument}\n[Reads]\nRead1Cycles,30\n"
        f"Index1Cycles,{cycles[0]}\nIndex2Cycles,{cycles[1]}\n[BCLConvert_Settings]\n{settings}"
        "[BCLConvert_Data]\nSample_ID,Index,Index2,OverrideCycles",
    }[form]
    return "\n".join([head, *rows]), {"instrument": rng.choice([instrument, instrument, None])}, reads


def test_a_sheet_passes_only_if_every_read_finds_its_sample(demux, tmp_path):
    passed = failed = 0
    for seed in range(160):
        text, keywords, reads = random_run(random.Random(seed))
        (tmp_path / "sheet.csv").write_text(text)
        if not foldless.check(tmp_path / "sheet.csv", threads=1, **keywords).ok:
            failed += 1
            continue
        names, *indexes = zip(*reads, strict=True)
        for number, column in enumerate(indexes, 1):
            write_reads(tmp_path / f"I{number}.fq", column)
        assert demux("sheet.csv --index1 I1.fq --index2 I2.fq").calls == list(names), (seed, text)
        passed += 1
    assert min(passed, failed) > 25


@pytest.mark.parametrize(
    ("sheet", "index1", "index2", "umi", "start"),
    [
        ("umi_gap", "umi_gap_I1", "I2", ":AAACCC", 0),
        ("umi_first", "umi_first_I1", "I2", ":AAACCC", 0),
        ("umi_i5", "I1", "umi_i5_I2", ":rGGGTTT", 0),
        ("umi_i2", "I1", "I2", ":rGGTACACT", 0),
        ("umi_r1", "I1", "I2", ":CAGATTT", 8),
        ("eight_cycles", "I1", "eight_cycles_I2", "", 0),
    ],
)
def test_cases(demux, sheet, index1, index2, umi, start):
    done = demux(f"{sheet}.csv R1.fq --index1 {index1}.fq --index2 {index2}.fq --split", CASES)
    assert done.calls == ["a", "b", "c"] and "not used" not in done.text
    template = "CAGATTTTCATATTATGCAGAAAATCTACT"[start:]
    assert done.reads("a.fastq") == [(f"LH1:1:FC:1:1101:0:1000{umi} 1:N:0:0", template)]


def test_the_barcode_tag_wins_over_other_tags(demux):
    assert demux("single.csv sam_tags.fq --index-in-header", CASES).calls == ["a", "b", "c"]


@pytest.mark.parametrize("trim", [0, 1])
def test_each_sample_has_its_own_masks_in_each_lane(demux, tmp_path, trim):
    (tmp_path / "sheet.csv").write_text(
        f"[Header]\nInstrumentPlatform,MiSeq\n[BCLConvert_Settings]\nTrimUMI,{trim}\n[BCLConvert_Data]\n"
        "Lane,Sample_ID,Index,OverrideCycles\n1,a,AAAAAA,U2Y3U1;I6U2;N1U2Y3\n1,b,CCCCCC,Y4N2;I6N2;Y6\n"
        "2,a,AAAAAA,Y6;I6N2;U1Y5\n"
    )
    files = {"R1": ["ACGTTG"] * 4, "R2": ["TTCAGC"] * 4, "I1": ["AAAAAAGT", "CCCCCCGT", "AAAAAAGT", "G" * 8]}
    for name, reads in files.items():
        write_reads(tmp_path / f"{name}.fq", reads, [1, 1, 2, 1])
    done = demux("sheet.csv R1.fq R2.fq --index1 I1.fq --split")
    names = "M:1:F:1:1:1:0:AC+G+GT+TC", "M:1:F:2:1:1:2:T"
    assert done.reads("a_R1.fastq") == [(names[0], "GTT" if trim else "ACGTTG"), (names[1], "ACGTTG")]
    assert done.reads("a_R2.fastq")[0] == (names[0], "AGC" if trim else "TCAGC")
    assert done.reads("b_R1.fastq") == [("M:1:F:1:1:1:1", "ACGT")]
    assert done.reads("unassigned_R1.fastq") == [("M:1:F:1:1:1:3", "ACGTTG")]


def test_reads_that_a_converter_has_cut_are_not_cut_again(demux, tmp_path):
    header = "LH1:1:FC:1:1101:0:1000:CAGATTT 1:N:0:AACCGTGA+GGTACACT"
    (tmp_path / "R1.fq").write_text(f"@{header}\n{'ACGT' * 5}TT\n+\n{'I' * 22}\n")
    done = demux(f"{CASES / 'umi_r1.csv'} R1.fq --index-in-header --split")
    assert done.reads("a.fastq") == [(header, "ACGT" * 5 + "TT")]


def test_a_large_sheet_keeps_its_mismatch_although_each_index_alone_has_none(demux, tmp_path, monkeypatch):
    monkeypatch.setattr("foldless.demux.joint._MOST_COMPARED", 1)
    (tmp_path / "sheet.csv").write_text("[Data]\nSample_ID,index,index2\na,AAAAAA,CCCCCC\nb,AAAAAT,TTTTTT\n")
    write_reads(tmp_path / "I1.fq", ["ACAAAA"])
    write_reads(tmp_path / "I2.fq", ["CCCCCA"])
    assert demux("sheet.csv --index1 I1.fq --index2 I2.fq").calls == ["a"]
