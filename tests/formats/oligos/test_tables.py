"""Tables as labs have them. In each, {A}, {B}, {C} and {D} stand for four words."""

import io
import zipfile

import pytest

from foldless import InputError

WORDS = {
    "A": "ACCAACCAACTTTCGATCTC",
    "B": "CATCTTTAAGATGTTGACGT",
    "C": "CTGTTTTACAGGTTCGCG",
    "D": "TAAGGATCAGTGCC",
}
A, B, C, D = WORDS.values()

# The text, and the names of its words in order.
LAYOUTS = {
    "one a line": ("{A}\n\n{B}", "w1 w2"),
    "quoted lines": ('"x"\n"{A}"\n"{B}"\n', "w1 w2"),
    "comments": ("# made by me, today\n{A}\n# second lot\n{B}\n", "w1 w2"),
    "title over a list": ("My primers (2024)\n\n{A}\n{B}\n", "w1 w2"),
    "title and header over a list": ("Primers for the screen\nsequence\n{A}\n{B}\n", "w1 w2"),
    **{
        f"header {header}": (header + "\n{A}\n{B}\n", "w1 w2")
        for header in (
            "tag",
            "TAG",
            "Tags",
            "DNA",
            "strand",
            "Strand",
            "data",
            "cat",
            "cDNA",
            "#seq",
            "5'-3'",
        )
    },
    "one row": ("{A},{B},{C}", "w1 w2 w3"),
    "no header": ("p1,{A}\np2,{B}\n", "p1 p2"),
    "name last": ("{A}\tp1\n{B}\tp2\n", "p1 p2"),
    "numbers as names": ("1,{A},60.1\n2,{B},58.0\n", "1 2"),
    "numbers that are no names": ("{A},60.1\n{B},58.0\n", "w1 w2"),
    "hash header": ("#name\tseq\np1\t{A}\n", "p1"),
    "hash header under comments": ("## v2\n# id, oligo\n# checked\np1,{A}\n", "p1"),
    "hash names": ("#1,{A}\n#2,{B}\n", "#1 #2"),
    "number sign column": ("#,Name,Sequence\n1,p1,{A}\n2,p2,{B}\n", "p1 p2"),
    "unknown header": ("foo,bar\np1,{A}\np2,{B}\n", "p1 p2"),
    "header of letters": ("cat,tag\np1,{A}\np2,{B}\n", "p1 p2"),
    "German": ("Name;Sequenz;Tm\np1;{A};60,1\np2;{B};58,0\n", "p1 p2"),
    "declared separator": ("sep=;\nname;seq\na,b;{A}\n", "a,b"),
    "padded": (" name , seq \n p1 ,  {A}  \n p2 ,\t{B}\t\n", "p1 p2"),
    "padded quotes": ('"name" , "seq"\n"p1" , "{A}" \n', "p1"),
    "ragged": ("name,seq,note\np1,{A}\np2,{B},x,y\n", "p1 p2"),
    "empty name": ("name,seq\np1,{A}\n,{B}\np3,{C}\n", "p1 w2 p3"),
    "empty cells": ("name,seq\np1,{A}\np2,\np3,-\np4,NA\np5,n/a\np6,{B}\n", "p1 p6"),
    "empty first cells": ("name,seq\np0,NA\np9,\np1,{A}\n", "p1"),
    "names of bases": ("cat,{A}\ntag,{B}\nact,{C}\n", "cat tag act"),
    "genes": ("GATA,{A}\nACTA,{B}\nCAT,{C}\n", "GATA ACTA CAT"),
    "names that are sequences": ("name,sequence\nACGTACGT,{A}\nTTGGCCAA,{B}\n", "ACGTACGT TTGGCCAA"),
    "names that hold sequences": ("BC1_ACGTACGT,{A}\nBC2_TTGGCCAA,{B}\n", "BC1_ACGTACGT BC2_TTGGCCAA"),
    "column of tags": ("tag,sequence\ntag1,{A}\ntag2,{B}\n", "tag1 tag2"),
    "protein tags": ("Tag,Primer\nMYC,{A}\nGST,{B}\nHA,{C}\n", "MYC GST HA"),
    "prose of IUPAC letters": (
        "id,seq,scale,host,type,way\np1,{A},STANDARD,human DNA,mutant,FWD\np2,{B},Standard,rat,WT,FWD\n",
        "p1 p2",
    ),
    "forward and reverse": (
        "Gene,Forward (5'-3'),Tm,Reverse (5'-3')\nACTB,{A},60,{B}\nGATA,{C},61,{D}\n",
        "ACTB_Forward ACTB_Reverse GATA_Forward GATA_Reverse",
    ),
    "sparse probe": (
        "Gene,F,Probe\ng1,{A},-\ng2,{B},{C}\ng3,{D},none\n",
        "g1_F g2_F g2_Probe g3_F",
    ),
    "several a row": ("s1,{A},{B}\ns2,{C},{D}\n", "s1_1 s1_2 s2_1 s2_2"),
    "side by side": ("Name,Sequence,,Name,Sequence\nf1,{A},,r1,{B}\nf2,{C},,r2,{D}\n", "f1 r1 f2 r2"),
    "plate map": (",1,2\nA,{A},{B}\nB,{C},{D}\n", "A_1 A_2 B_1 B_2"),
    "supplementary": (
        "Table S1. Primer sequences used in this study,,\n,,\nPrimer,Sequence (5'→3'),Use\n"
        "Cloning,,\np1,{A},insert\np2,{B},insert\nqPCR,,\np3,{C},control\n,,\n* from Smith et al.,,\n",
        "p1 p2 p3",
    ),
    "supplementary, sequence first": (
        "Table S1,\nSequence,Name\nCloning,\n{A},p1\n{B},p2\nSequencing,\n{C},p3\nTotal,3\n* a note,\n",
        "p1 p2 p3",
    ),
    "two header rows": ("Name,Sequence,Tm\n,(5'-3'),°C\np1,{A},60\n", "p1"),
    "grouped header": (",Primer,\nName,Sequence,Tm\np1,{A},60\n", "p1"),
    "repeated header": ("name,tag\np1,{A}\nname,tag\np2,{B}\n", "p1 p2"),
    "repeated header of a list": ("tag\n{A}\ntag\n{B}\n", "w1 w2"),
    "stacked tables": (
        "Primers\nName,Sequence\np1,{A}\n\nProbes\nGene,ID,Dye,Probe sequence\ng,q1,FAM,{B}\ng,q2,HEX,{C}\n",
        "p1 q1 q2",
    ),
    "details above": ("Project,X\nAdapter,CTGTCTCTTATA\nOwner,me\n\nName,Sequence\np1,{A}\n", "p1"),
    "IDT tubes": (
        "Name\tSequence\tScale\tPurification\np1\t/5Phos/{A}\t25nm\tSTD\np2\t{B}\t25nm\tSTD\n",
        "p1 p2",
    ),
    "IDT plate specs": (
        "Plate Name,Payment Method,Plate Barcode,Sales Order #,Well Position,Sequence Name,Sequence,Tm\n"
        "Plate 1,PO,1234,99,A01,p1,ACC AAC CAA CTT TCG ATC TC,55\nPlate 1,PO,1234,99,A02,p2,{B},56\n",
        "p1 p2",
    ),
    "Sigma": (
        "Oligo Name,5' Mod,Sequence 5' to 3',3' Mod,Scale\np1,[6FAM],{A},[BHQ1],0.025\np2,,{B},,1\n",
        "p1 p2",
    ),
    "BED": (
        "MN9.3\t30\t54\tn_1_LEFT\t1\t+\t{A}\nMN9.3\t385\t410\tn_1_RIGHT\t1\t-\t{B}\n",
        "n_1_LEFT n_1_RIGHT",
    ),
    "BED with a track": (
        'track name="x y"\n# v3\nchr1\t1\t9\tp\t1\t+\t{A}\nchr2\t1\t9\tq\t1\t-\t{B}\tpw=1\n',
        "p q",
    ),
    "BED with a header": ("#chrom\tstart\tend\tname\tpool\tstrand\tseq\nc1\t1\t9\tp\t1\t+\t{A}\n", "p"),
    "spaces": ("p1 {A}\np2   {B}\n", "p1 p2"),
    "spaces and a header": ("name sequence\ncat {A}\ntag {B}\n", "cat tag"),
    "spaces and names of letters": ("Strand {A}\nWatch {B}\n", "Strand Watch"),
    "spaces and marks": ("p1 5'- {A} -3'\np2 5'-{B}-3'\n", "p1 p2"),
    "spaces and a comma": ("# primers, new\np1 {A}\np2 {B}\n", "p1 p2"),
    "Markdown": ("```\n| Name | Sequence |\n|---|---|\n| p1 | {A} |\n| p2 | {B} |\n```\n", "p1 p2"),
    "names with >": (">p1\t{A}\n>p2\t{B}\n", ">p1 >p2"),
    "cell of two lines": ('name,seq,note\np1,{A},"one,\ntwo"\np2,{B},\n', "p1 p2"),
    "row without its name": ("p1,{A}\n{B}\np3,{C}\n", "p1 " + B + " p3"),
    "aligned with tabs": ("p1\t\t{A}\nprimer_two\t{B}\n", "p1 primer_two"),
    "heading of bases": ("Name,Sequence,GATA\np1,{A},1\n", "p1"),
    "repeated names": ("Well,Name,Sequence\nA1,p,{A}\nA2,p,{B}\nA3,p,{C}\n", "p p p"),
    "QIIME": (
        "#SampleID\tBarcodeSequence\tLinkerPrimerSequence\tDescription\n#q2:types\tx\tx\tx\nS1\t{A}\t{B}\tx\n",
        "S1_BarcodeSequence S1_LinkerPrimerSequence",
    ),
    "10x dual": (
        "# Kit TT,,\n# i5 differs, by workflow\nindex_name,index(i7),index2_workflow_a(i5)\nTT-A1,{A},{B}\n",
        "TT-A1_i7 TT-A1_i5",
    ),
    "bars": ("#\n# the character '|' separates, as below\nArc-1f|{A}\nArc-2f|{B}\n", "Arc-1f Arc-2f"),
    "guides": ("id,sgRNA,PAM,Gene,Strand\ng1,{A},TGG,ACTA,+\ng2,{B},AGG,GATA,-\n", "g1 g2"),
    "R data frame": ('"name" "seq"\n"1" "p1" "{A}"\n"2" "p2" "{B}"\n', "p1 p2"),
    "pandas data frame": (",name,seq\n0,p1,{A}\n1,p2,{B}\n", "p1 p2"),
    "parts of the oligo": (
        "name,head,oligo,tail\np1,ACCAACCA,{A},CGATCTC\np2,CATCTTTA,{B},TTGACGT\n",
        "p1 p2",
    ),
    "with and without marks": ("name,bases,order\np1,{A},/5Phos/{A}\n", "p1"),
    "amplicons": ("name,F,Amplicon\np1,{A},{A}{D}\np2,{B},{B}{D}\n", "p1 p2"),
    "one primer for all": ("id,barcode,primer\ns1,{A},{D}\ns2,{B},{D}\ns3,{C},{D}\n", "s1 s2 s3"),
    "two in a cell": ('gene,primers\ng,"F: {A}\nR: {B}"\nh,{C}; {D}\n', "g_1 g_2 h_1 h_2"),
    "roles in the cells": (
        "id,seq\np1,F: {A}\np2,Reverse 5'-{B}-3'\np3,{C} (R)\np4,GAPDH probe: {D}\n",
        "p1 p2 p3 p4",
    ),
    "remarks": ("name,seq\np1,{A}\nmix,equal parts of both\n,Cloning\np2,{B}\n\nkit,Vendor\n", "p1 p2"),
    "later header of its own": ("Name,Sequence\np1,{A}\nOligo ID,Sequence (IDT)\np2,{B}\n", "p1 p2"),
    "pairs and a space": ("{A} {B}\n{C} {D}\n", "w1 w2 w3 w4"),
    "names and triplets": ("p1 ACC AAC CAA CTT TCG ATC TC\nmy_p2 {B}\n", "p1 my_p2"),
    "names and colons": ("p1:{A}\np2: {B}\n", "p1 p2"),
    "a space for a tab": ("p1\t{A}\np2 {B}\n", "p1 p2"),
    "pooled names": ("liver\t{A}\nliver\t{B}\nbrain\t{C}\nbrain\t{D}\n", "liver liver brain brain"),
    "names before pairs": ("Primer,Sequence,Pair ID\nf,{A},x\nr,{B},x\nf2,{C},y\nr2,{D},y\n", "f r f2 r2"),
    "headed backward": ("name,Sequence (3'-5')\np1," + A[::-1] + "\n", "p1"),
    "Markdown with code, bold and a quote": (
        "| Name | Sequence |\n|--|--|\n| **p1** | `{A}` |\n| p2 | <u>{B}</u> |\n\n> All are new.\n",
        "p1 p2",
    ),
    "on its side": ("Parameter,Left,Right\nSequence,{A},{B}\nLength,20 bp,20 bp\nTm,59,60\n", "w1 w2"),
    "a report": (
        "Left_0: {A}\nRight_0: {B}\nProduct size: 112\nLeft Tm: 61\nRight Tm: 60\n",
        "Left_0 Right_0",
    ),
    "blank names": ("Locus,Primer\nL1,F: {A}\n,R: {B}\nL2,F: {C}\n,R: {D}\n", "L1 w2 L2 w4"),
    "a sparse name column": ("code,name,seq\np1,,{A}\np2,x,{B}\np3,,{C}\n", "p1 p2 p3"),
    "a pair in a cell": ("Gene,Primers (F/R)\na,{A} {B}\nb,{C}/{D}\n", "a_1 a_2 b_1 b_2"),
    "roles on two lines": ("Gene,Primers\na,\"Forward 5'-{A}-3'\nReverse 5'-{B}-3'\"\n", "a_1 a_2"),
    "repeat motifs": ("Locus,Repeat,Primer\nL1,(CA)12,{A}\nL2,(GATA)8,{B}\n", "L1 L2"),
    "motifs under any heading": ("Locus,Core,Primer\nL1,(CA)12,{A}\nL2,(GATA)8,{B}\n", "L1 L2"),
    "names in brackets": ("[515F] {A}\n[806R] {B}\n", "[515F] [806R]"),
    "peptides": ("Name,Amino acid sequence,DNA\na,MKVLEAGSTYWDRKNS,{A}\nb,GSGSGSHHHHHHGS,{B}\n", "a b"),
    "a read's pattern": ("name,pattern,sequence\na,^NNNNNNNNNN(BC),{A}\nb,^NNNNNNNNNN(BC),{B}\n", "a b"),
    "bases in remarks": ("Name,Seq,Why,Codon\na,{A},adds GGATCC,GCC>GGC\nb,{B},adds GAATTC,ACC>AAC\n", "a b"),
    "one primer for every row": (
        "Id,F primer,R primer\na,{A},{B}\nb,{C},{B}\nc,{D},{B}\n",
        "a_F_primer a_R_primer b_F_primer c_F_primer",
    ),
    "our own table": ("name\tsequence\tenergy\tstructure\nw7\t{A}\t-1.20\t((..))\n", "w7"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(parse, layout):
    text, names = LAYOUTS[layout]
    library = parse(text.format(**WORDS))
    assert list(library.sequences) == [A, B, C, D][: len(names.split())]
    assert list(library.names) == names.split()


@pytest.mark.parametrize(
    ("text", "sequences"),
    [
        ("ACG\nTAG\nCAT\n", "ACG TAG CAT"),
        ("TAG\nACG\nCAT\n", "TAG ACG CAT"),
        ("tag\nACG\nCAT\n", "ACG CAT"),
        ("A\nC\n", "A C"),
        ("ACG\nACGTACGT\nTAG\nACGTACGA\n", "ACG ACGTACGT TAG ACGTACGA"),
        ("name,sequence\ncat,ACG\ntag,TTG\n", "ACG TTG"),
        ("name,sequence\np1,NNK\np2,RYS\n", "NNK RYS"),
        ("NNNNNNNN\nACGTNN\n", "NNNNNNNN ACGTNN"),
        ("ACNT\nACGT\n", "ACNT ACGT"),
        ("GGWCC\nACGTACGT\nGGWCC\n", "GGWCC ACGTACGT GGWCC"),
        ("ACGTACGT\nacgtRYgt\nAcgtacgt\n", "ACGTACGT ACGTRYGT ACGTACGT"),
        ("Two sets of overhangs\nAATG,GCTT\nCGCT,TACT\n", "AATG GCTT CGCT TACT"),
        ("name,overhang\np1,AATG\np2,GCTT\n", "AATG GCTT"),
        ("ACGTACGTAC GTACGTACGT ACG\nTTGACGTACA GTACG\n", "ACGTACGTACGTACGTACGTACG TTGACGTACAGTACG"),
        ("ACG TAC NNK GGT\n", "ACGTACNNKGGT"),
        ("5' ACGTACGT 3'\n5' TTGACGTA 3'\n", "ACGTACGT TTGACGTA"),
    ],
)
def test_short_and_degenerate_words(parse, text, sequences):
    assert list(parse(text).sequences) == sequences.split()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{A}\nACGIACGT\n{B}\n", r"line 2, position 4: 'I'"),
        ("ACGIACGT\n{A}\n{B}\n", r"line 1, position 4: 'I'"),
        ("ACXT\nACGT\nTTGA\n", r"line 1, position 3: 'X'"),
        ("seq:{A}\n{B}\n{C}\n", r"line 1, position 2: 'e'"),
        ("primer-{A}\n{B}\n{C}\n", r"line 1, position 1: 'p'"),
        ("my_very_long_prefix_here~ACGTACGT\n{B}\n", r"line 1, position 5"),
        ("{A}\noligo {B}\n{C}\n", r"line 2, position 1: 'o'"),
        ("{A}\nhello\n{B}\n", r"line 2, position 2: 'e'"),
        ("{A}\n{B}\nStandard\n", r"line 3.*looks like text"),
        ("{A}\ntag\n{B}\n", r"line 2.*looks like text"),
        ("p1,hello\np2,{A}\np3,{B}\n", r"line 1, column 2 \(p1\), position 2"),
        ("name,seq\np1,no primer\np2,{A}\n", r"line 2, column 2 \(p1\), position 2"),
        ("name,seq\np1,{A}\np2,primer pending\np3,{B}\n", r"line 3, column 2"),
        ("name,seq\np1,{A}\np2,TBD\n", r"line 3, column 2 \(p2\).*'TBD' looks like text"),
        ("seq,name\n{A},p1\n#REF!,p2\n", r"line 3, column 1"),
        ("name,seq\np1,x\np2,y\np3,z!\np4,{A}\n", r"line 2.*2 others"),
        ("name,sequence\np1,hello\n", r"line 2, column 2"),
        ("name,fwd,rev\n16S,{A},GGACTACZVGGGTATCTAAT\n", r"line 2, column 3.*position 8"),
        ("name,seq\np1,/5Phos/ACGTACIT\n", r"position 14: 'I'"),
        ("name,seq\np1,ACGTACGT-TTGGCCAA\n", r"position 9: '-'"),
        ("name,seq\np1,ACGTACGT+TTGGCCAA\n", r"position 9: '\+'"),
        ('name,seq\np1,"{A}\n{B}"\n', r"line 2.*line break"),
        ('name,seq,note\np1,{A},"a\nb"\np2,ACGTXACGT,\n', r"line 4, column 2"),
        ('name,seq,note\np1,{A},"open\np2,{B},x\n', r"line 2: a quote"),
        ("name,seq\np1,{A}\np2;{B}\np3,{C}\n", r"line 3, column 1"),
        ("name,seq\np1,{A}\np2,2\n", r"line 3, column 2"),
        (
            "a,G*A*C*G*C*A/iNew2/A*G*C,{A}\nb,G*A*C*G*C*A/iNew2/A*G*T,{B}\n",
            r"line 1, column 2.*not a known modification",
        ),
        ("Name  Sequence\np1  {A}/iNew/{B}\n", r"line 2, column 2 \(p1\).*not a known modification"),
    ],
)
def test_invalid_cell_is_named(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text.format(**WORDS))


@pytest.mark.parametrize(
    "text",
    [
        "tag\n",
        "name,sequence\n",
        "name,tag\n",
        "Data\n",
        "note\n12\nindex2x\ntag\n",
        "1,2\n3,4\n",
        ",1\nA,x1\nC,x2\n",
        "# x\n",
    ],
)
def test_no_sequences(parse, text):
    with pytest.raises(InputError, match="holds no DNA sequence"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "name,pool,seq\np1,1,{A}\n",
            "sequences from column 'seq'; names from column 'name'; header in line 1",
        ),
        ("s1,{A},{B}\n", "sequences from columns 2, 3; names from column 1; no header"),
        ("name,seq\np1,{A}\np2,\n", "no sequence in 1 row (line 3"),
        ("name,seq\np1,{A}\n#p2,{B}\np3,{C}\n", "may hold a sequence (line 3, column 2"),
        ("name,seq,note\np1,{A},was {B}\n", "may hold a sequence (line 2, column 3"),
        ("Adapter: CTGTCTCTTATA\nname,seq\np1,{A}\n", "may hold a sequence (line 1"),
        ("hello\n{A}\n", "header in line 1"),
    ],
)
def test_notes_account_for_what_is_not_read(parse, text, note):
    assert note in "\n".join(parse(text.format(**WORDS)).notes)


def test_skip_invalid_counts_and_keeps_numbers(parse):
    library = parse(f"{A}\nACGIACGT\n{B}\n???x\n", skip_invalid=True)
    assert (list(library.names), list(library.sequences), library.skipped) == (["w1", "w3"], [A, B], 2)
    assert "skipped 2 invalid records (first: line 2, position 4" in library.notes[0]


@pytest.mark.parametrize("column", ["Reverse", "reverse ", 3, "3", "C", ["Reverse"]])
def test_column_overrides(parse, column):
    assert list(parse(f"Gene,Forward,Reverse\ng,{A},{B}\n", column=column).sequences) == [B]


def test_column_reads_what_would_be_passed_over(parse):
    assert list(parse(f"id,seq,PAM\ng,{A},NGG\n", column="PAM").sequences) == ["NGG"]
    assert list(parse("id,x\ng,RYK\n", column="x").sequences) == ["RYK"]


@pytest.mark.parametrize("option", ["column", "group_by"])
def test_unknown_column_lists_the_known(parse, option):
    with pytest.raises(InputError, match="no column 'x'; its columns are 'name', 'seq'"):
        parse(f"name,seq\np1,{A}\n", **{option: "x"})


def test_groups(parse):
    library = parse(f"name,pool,f,r\na,1,{A},{B}\nb,2,{C},\nc,,{D},\n", group_by="Pool")
    assert list(library.groups) == ["1", "1", "2", "1", "2"]
    assert list(parse(f"c\t1\t9\tp\t2\t+\t{A}\n", group_by=5).groups) == ["2"]
    assert parse(f"name,pool,seq\na,1,{A}\n").groups is None


def test_workbook_reads_every_sheet_with_oligos(parse, workbook):
    content = workbook(
        About=[["Column", "Meaning"], ["Sequence", "the oligo"], ["tag", "cat"], ["Strand", "DNA"]],
        Empty=[],
        Primers=[
            ["Table S2"],
            [],
            [None, "Name", "Sequence"],
            [None, 1.0, A],
            [None, "=CMD()", f"5′-{B}\xa0-3′"],
        ],
        Probes=[["q1", C]],
    )
    library = parse(content)
    assert (list(library.names), list(library.sequences)) == (["1", "=CMD()", "q1"], [A, B, C])
    assert "sheet 'About': passed over, as it lacks sequences" in library.notes
    assert [list(parse(content, sheet=sheet).sequences) for sheet in ("probes", 4)] == [[C], [C]]
    assert len(parse(content, column="Sequence")) == 2
    with pytest.raises(InputError, match="its sheets are 'About', 'Empty'"):
        parse(content, sheet="x")


def test_no_sheet_of_poor_or_short_words_is_passed_over(parse, workbook):
    assert list(parse(workbook(S=[[A]], T=[["name", "sequence"], ["p", "ACG"]])).sequences) == [A, "ACG"]
    with pytest.raises(InputError, match=r"sheet 'T', row 2, column 2 \(p\), position 8"):
        parse(workbook(S=[[A]], T=[["name", "sequence"], ["p", "GGACTACZVGGGT"]]))


def test_workbook_with_a_sheet_of_plasmids(parse, workbook):
    library = parse(workbook(S=[["name", "seq"], ["p", A]], T=[["name", "seq"], ["pUC", B * 150]]))
    assert list(library.sequences) == [A] and "did not read 1 other cell" in library.notes[-1]


@pytest.mark.parametrize(
    "rows",
    [
        [["Gene", "logFC"], ["ACACA", 1], ["GATA", 2], ["TP53", 3]],
        [["Line", "From"], ["HeLa", "ATCC"], ["K562", "ATCC"]],
        [["Chr", "Ref", "Alt"], ["chr1", "ACTGAC", "A"]],
        [["Peptide sequence"], ["MKVLEAGSTYWDR"], ["GAGAGTGSTTAAGK"]],
        [["Barcode", "n"], ["TCGA-AA-3514", 1]],
        [["Sheet", "About"], ["Primers", "PCR primers"], ["Tags", f"These follow the handle {B}"]],
    ],
)
def test_other_sheets_of_a_supplement_give_no_words(parse, workbook, rows):
    library = parse(workbook(S=[["name", "seq"], ["p", A]], T=rows))
    assert list(library.sequences) == [A] and "sheet 'T': passed over" in str(library.notes)


def test_a_raised_footnote_letter_is_no_base(parse, workbook):
    raised = f'<r><t>{A}</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>a</t></r>'
    strings = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(S=[["p", A]]))) as old, zipfile.ZipFile(content, "w") as new:
        for part in old.namelist():  # Excel keeps its strings in a part of their own
            xml = old.read(part).decode().replace(f'"inlineStr"><is><t>{A}</t></is>', '"s"><v>0</v>')
            override = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{strings}"/></Types>'
            new.writestr(part, xml.replace("</Types>", override))
            assert A not in xml
        space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        new.writestr("xl/sharedStrings.xml", f'<sst xmlns="{space}"><si>{raised}</si></sst>')
    assert list(parse(content.getvalue()).sequences) == [A]


def test_oligos_beside_a_table_of_indexes_are_no_samples(parse, workbook):
    library = parse(workbook(S=[["name", "seq"], ["p", A]], T=[["ACGTTACC+ACCGACAA"]]))
    assert list(library.sequences) == [A, "ACGTTACC", "ACCGACAA"]
    assert library.samples is None


def test_no_sheet_is_passed_over_for_a_mark(parse, workbook):
    with pytest.raises(InputError, match=r"sheet 'T'.*\[i7\]"):
        parse(workbook(S=[[A]], T=[["p", f"{B}[i7]{C}"]]))


def test_workbook_names_a_formula_without_a_value(parse, workbook):
    with pytest.raises(InputError, match=r"sheet 'S', row 3, column 2"):
        parse(workbook(S=[["name", "seq"], ["p1", A], ["p2", "=B2"]]))
