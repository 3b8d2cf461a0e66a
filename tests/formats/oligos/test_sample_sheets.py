import pytest

from foldless import InputError

V1 = """[Header],,,,,,
IEMFileVersion,4,,,,,
Workflow,GenerateFASTQ,,,,,
[Reads],,,,,,
151,,,,,,
[Settings],,,,,,
Adapter,CTGTCTCTTATACACATCT,,,,,
,,,,,,
[Data],,,,,,
Lane,Sample_ID,Sample_Name,I7_Index_ID,index,I5_Index_ID,index2
1,s1,GATACA,TAAGGCGA,TAAGGCGA,S502,CTCTCTAT
1,s2,,N701,TAAGGCGA,S503,TATCCTCT
2,s3,,N702,CGTACTAG,,
"""
V2 = """[Header]
FileFormatVersion,2
[Reads]
Index1Cycles,8
[BCLConvert_Settings]
AdapterRead1,CTGTCTCTTATACACATCT
OverrideCycles,Y151;I8;I8;Y151
[BCLConvert_Data]
Sample_ID,Index,Index2
s1,TAAGGCGA,CTCTCTAT
s2,CGTACTAG,TATCCTCT

[Cloud_Data]
Sample_ID,ProjectName,LibraryName
s1,P,s1_TAAGGCGA_CTCTCTAT
"""


def samples(library):
    """For each sample: its lane and its two indexes."""
    return [
        (
            library.groups and library.groups[max(rows)],
            *(library.sequences[r] if r >= 0 else None for r in rows),
        )
        for rows in library.samples.tolist()
    ]


@pytest.mark.parametrize("separator", ",;\t")
def test_v1_with_lanes(parse, separator):
    library = parse(V1.replace(",", separator))
    assert samples(library) == [
        ("1", "TAAGGCGA", "CTCTCTAT"),
        ("1", "TAAGGCGA", "TATCCTCT"),
        ("2", "CGTACTAG", None),
    ]
    assert list(library.names) == ["s1_i7", "s1_i5", "s2_i7", "s2_i5", "s3_i7"]
    assert "a sample sheet of 3 samples in 2 lanes, with dual indexes" in library.notes


def test_v2_reads_neither_adapters_nor_other_sections(parse):
    assert samples(parse(V2)) == [(None, "TAAGGCGA", "CTCTCTAT"), (None, "CGTACTAG", "TATCCTCT")]


def test_in_a_workbook(parse, workbook):
    rows = [[int(cell) if cell.isdigit() else cell for cell in line.split(",")] for line in V1.splitlines()]
    assert samples(parse(workbook(Run=rows))) == samples(parse(V1))


@pytest.mark.parametrize("joint", "-+")
def test_bare_table_with_both_indexes_in_a_cell(parse, joint):
    library = parse(f"FCID,Lane,SampleID,SampleRef,Index\nC0,3,s1,hg19,TAAGGCGA{joint}CTCTCTAT\n")
    assert samples(library) == [("3", "TAAGGCGA", "CTCTCTAT")]


def test_a_sample_is_in_each_of_its_lanes(parse):
    library = parse('[Data]\nLane,Sample_ID,index,index2\n"1,2",a,AAAACC,\n2-3,b,CCCCAA,\n,c,GGGGAA,\n')
    assert [lane + index[0] for lane, index, _ in samples(library)] == [
        "1A",
        "2A",
        "2C",
        "3C",
        "1G",
        "2G",
        "3G",
    ]
    assert set(library.names) == {"a", "b", "c"}


def test_column_and_group_by_override(parse):
    assert samples(parse(V1, column="index2")) == [("1", "CTCTCTAT", None), ("1", "TATCCTCT", None)]
    assert [sample[0] for sample in samples(parse(V1, group_by="Sample_ID"))] == ["s1", "s2", "s3"]


def test_invalid_index(parse):
    text = V2.replace("CGTACTAG", "SI-GA-A1")
    with pytest.raises(InputError, match=r"line 11, column 2 \(s2_i7\): SI-GA-A1 is the name of a 10x"):
        parse(text)
    library = parse(text, skip_invalid=True)
    assert (samples(library)[1], library.skipped) == ((None, None, "TATCCTCT"), 1)


def test_adapters_are_not_taken_for_missing_indexes(parse):
    for data in ("Sample_ID,Sample_Name\ns1,x\ns2,y\n", "Sample_ID,index\ns1,\ns2,\n", "Sample_ID,index\n"):
        with pytest.raises(InputError, match="sample sheet without"):
            parse(V1[: V1.index("Lane")] + data)


I7, I5, OTHER = "TAAGGCGA", "CTCTCTAT", "TATCCTCT"
TABLES = {
    "i7 and i5": f"name,i7,i5\na,{I7},{I5}\nb,{I7},{OTHER}\n",
    "i5 first": f"name,i5,i7\na,{I5},{I7}\nb,{OTHER},{I7}\n",
    "name last": f"#Index1\tIndex2\tName\n{I7}\t{I5}\ta\n{I7}\t{OTHER}\tb\n",
    **{f"joined by {sign}": f"a\t{I7}{sign}{I5}\nb\t{I7}{sign}{OTHER}\n" for sign in "+-:"},
    "joined, with spaces": f"a {I7}:{I5} a_1.fq\nb {I7}:{OTHER} b_1.fq\n",
    "joined in a sheet": f"[Data]\nSample_ID,index,index2\na,{I7}-{I5},\nb,{I7}-{OTHER},\n",
    "every spelling": (
        "Index Name,i7 Bases in Adapter,i7 Bases for Sample Sheet,i5 Reverse Complement,i5 Forward\n"
        f"a,TCGCCTTA,{I7},ATAGAGAG,{I5}\nb,TCGCCTTA,{I7},AGAGGATA,{OTHER}\n"
    ),
    "beside primers": (
        "SampleID,FwIndex,FwPrimer,RvIndex\n"
        f"a,{I7},GGCTACCACATCCAAGGAAGGCAGCAG,{I5}\nb,{I7},GGCTACCACATCCAAGGAAGGCAGCAG,{OTHER}\n"
    ),
    "a row for the rest": f"OUTPUT,BARCODE_1,BARCODE_2\nab,{I7},{I5}\nb,{I7},{OTHER}\nrest,N,N\n",
    "Element": f"[SAMPLES]\nSampleName,Index1,Index2\na,{I7},{I5}\nb,{I7},{OTHER}\n",
}


def described(library):
    table = library.sample_table()
    return list(zip(table.names, *table.barcodes, strict=True))


@pytest.mark.parametrize("kind", TABLES)
def test_tables_of_dual_indexes(parse, kind):
    library = parse(TABLES[kind])
    assert [(name[0], *pair) for name, *pair in described(library)] == [("a", I7, I5), ("b", I7, OTHER)]
    assert samples(library) == [(None, I7, I5), (None, I7, OTHER)]


@pytest.mark.parametrize(
    "text",
    [
        f"name,forward,reverse\np,{I7},{I5}\nq,{OTHER},{I7}\n",
        f"name,forward barcode,reverse barcode\np,{I7},TCGCCTTA\nq,{I5},ATAGAGAG\n",
        f"name,i7,i5,primer\np,{I7},{I5},CAAGCAGAAGACGGCATACGAGATTCGCCTTAGTCTCGTGGGCTCGG\n",
        f"name,barcode 1,barcode 2,barcode 3\np,{I7},{I5},{OTHER}\n",
    ],
)
def test_oligos_are_not_taken_for_bare_indexes(parse, text):
    assert parse(text).samples is None


def test_two_named_columns_are_a_pair_in_the_order_given(parse):
    library = parse(f"name,x,y\np,{I7},{I5}\nq,{OTHER},\n", column=["y", "x"])
    assert (described(library), library.samples) == ([("p", I5, I7), ("q", "", OTHER)], None)
    assert [library.sequences[row] for row in library.sheet.references[0]] == [I5, I7]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"s1\t{I7}|{OTHER}:{I5}\ts1.fq\n", [("s1", I7, I5), ("s1", OTHER, I5)]),
        (f"#SampleID\tBarcodeSequence\tLinkerPrimerSequence\ns1\t{I7}\t{I5 * 3}\n", [("s1", I7, "")]),
        (f"{I7}\t{I5}\tliver\n{I7}\t{OTHER}\tbrain\n", [("liver", I7, I5), ("brain", I7, OTHER)]),
        (f"{I7}\tTAAGGCGT,AAAGGCGA\t90\t3,1\n{I5}\t\t50\t\n", [("w1", I7, ""), ("w2", I5, "")]),
        (f"{I7}\n{I5}\n", [("w1", I7, ""), ("w2", I5, "")]),
    ],
    ids=["Je", "QIIME", "Stacks", "UMI-tools", "plain"],
)
def test_tables_of_other_demultiplexers(parse, text, expected):
    assert described(parse(text)) == expected


@pytest.mark.parametrize(
    ("cycles", "spelled", "barcodes", "before", "after", "umis"),
    [
        ("Y9;I6N2;N2I6;Y9", f"{I7},{I5}", ["TAAGGC", "CTCTAT"], [0, 2], [2, 0], [0, 0]),
        ("Y9;I8U9;N2I8", f"{I7},{I5}", [I7, I5], [0, 2], [9, 0], [9, 0]),
        ("Y9;I8;U10;Y9", f"{I7},{I5}", [I7, ""], [0, 0], [0, 10], [0, 10]),
        ("Y9;I8;Y9", f"{I7},{I5}", [I7, ""], [0, 0], [0, 0], [0, 0]),
        ("R1:Y9;R2:Y9;I2:I8;I1:N2I8", f"{I7},{I5}", [I7, I5], [2, 0], [0, 0], [0, 0]),
        ("na", f"{I7}NNN,{I5}", [I7, I5], [0, 0], [3, 0], [3, 0]),
    ],
)
def test_the_cycles_that_count(parse, cycles, spelled, barcodes, before, after, umis):
    library = parse(f"[BCLConvert_Data]\nSample_ID,Index,Index2,OverrideCycles\ns,{spelled},{cycles}\n")
    table = library.sample_table()
    assert [column[0] for column in table.barcodes] == barcodes
    assert list(library.sequences) == list(filter(None, barcodes))
    assert [array[0].tolist() for array in (table.before, table.after)] == [before, after]
    assert [mask.count("U") for mask in table.masks[0]] == umis


def test_a_sample_with_an_invalid_index_is_skipped_whole(parse):
    library = parse(V2.replace("TAAGGCGA", "TAAXGCGA"), skip_invalid=True)
    assert described(library) == [("s2", "CGTACTAG", "TATCCTCT")]
    assert library.sample_table().references.tolist() == [[1, 2]]


@pytest.mark.parametrize("slip", ["N701", "TBD", "ask the lab", "#REF!"])
def test_text_in_place_of_an_index_is_never_passed_over(parse, slip):
    for text in (V2, "name,i7,i5\nr,TTGGCCAA,AACCGGTT\n" + V2[V2.index("s1,") : V2.index("[Cloud")]):
        with pytest.raises(InputError, match="s2_i7"):
            parse(text.replace("CGTACTAG", slip))


def test_sheets_of_a_workbook_are_joined(parse, workbook):
    library = parse(workbook(A=[["name", "seq"], ["p", OTHER]], B=[["name", "i7", "i5"], ["s", I7, I5]]))
    assert described(library) == [("p", OTHER, ""), ("s", I7, I5)]
    assert library.sheet.references.tolist() == [[0, -1], [1, 2]]


@pytest.mark.parametrize("text", ["Lane,Sample,Index\n*,s,SI-TT-D9\n", "s\tSI-GA-A1\n", V2 + "[Data]\n"])
def test_names_of_10x_sets(parse, text):
    with pytest.raises(InputError, match="is the name of a 10x index set"):
        parse(text.replace("CGTACTAG", "SI-P03-C9"))
