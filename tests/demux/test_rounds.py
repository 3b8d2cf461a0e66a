"""Any number of barcodes a sample, split-pool rounds and several lanes, against brute force."""

import json
import random
from collections import Counter

import pytest
from made_reads import bases, mismatches, substituted, write_reads

import foldless

STRUCTURE = "--read-structure 6B2S6B2S6B"


def noisy_triples(rng, pools, count=300):
    return [
        [substituted(rng, rng.choice(pool), rng.choice([0, 0, 1, 2])) for pool in pools] for _ in range(count)
    ]


@pytest.mark.parametrize(
    "heading, joint, flags",
    [
        ("sample,bc1,bc2,bc3", ",", ""),
        ("id,inner,middle,outer", ",", ""),
        ("id,inner,middle,outer", ",", "--column inner --column middle --column outer"),
        ("sample,barcode", "", ""),
        ("sample,barcode", "+", ""),
    ],
)
@pytest.mark.parametrize("limit", [0, 1, 2])
def test_three_barcodes_agree_with_brute_force(demux, tmp_path, heading, joint, flags, limit):
    rng = random.Random(limit)
    pools = [[bases(rng, 6) for _ in range(3)] for _ in range(3)]
    rows = [(f"s{number}", [rng.choice(pool) for pool in pools]) for number in range(14)]
    (tmp_path / "set.csv").write_text("\n".join([heading, *(f"{n},{joint.join(row)}" for n, row in rows)]))
    reads, expected = noisy_triples(rng, pools), []
    write_reads(tmp_path / "reads.fq", ["GG".join(read) for read in reads])
    for read in reads:
        errors = {name: list(map(mismatches, row, read)) for name, row in rows}
        totals = {name: sum(each) for name, each in errors.items() if max(each) <= limit}
        best = [name for name, total in totals.items() if total == min(totals.values())]
        expected.append(best[0] if len(best) == 1 else "ambiguous" if best else "unassigned")
    assert demux(f"set.csv reads.fq {STRUCTURE} --max-errors {limit} {flags}").calls == expected


@pytest.mark.parametrize("heading", ["well,sequence", "well,round1,round2,round3", "well,x,y,z"])
def test_rounds_agree_with_brute_force(demux, tmp_path, heading):
    rng = random.Random(1)
    columns = [[bases(rng, 6) for _ in range(12)] for _ in range(heading.count(","))]
    columns[0][8:] = [""] * 4 if columns[1:] else columns[0][8:]
    lines = (",".join([f"A{number}", *row]) for number, row in enumerate(zip(*columns, strict=True)))
    (tmp_path / "wells.csv").write_text("\n".join([heading, *lines]))
    pools = [list(filter(None, column)) for column in (columns * 3)[:3]]
    reads, expected = noisy_triples(rng, pools), []
    write_reads(tmp_path / "reads.fq", ["GG".join(read) for read in reads])
    for read in reads:
        errors = [[mismatches(well, seen) for well in pool] for pool, seen in zip(pools, read, strict=True)]
        name = "+".join(f"A{each.index(min(each))}" for each in errors)
        name = "ambiguous" if any(each.count(min(each)) > 1 for each in errors) else name
        expected.append("unassigned" if max(map(min, errors)) > 1 else name)
    done = demux(f"wells.csv reads.fq {STRUCTURE} --combinatorial --max-errors 1")
    assert done.calls == expected
    assert done.counts == Counter(name for name in expected if "+" in name)


def test_a_garbled_barcode_does_not_become_a_wildcard(demux, tmp_path):
    rows = "x,AACCGT,see note,CTGATC\ny,TGGCAA,GATTCG,CTGATC\nz,CTGATC,AACCGT,TGGCAA\n"
    (tmp_path / "set.csv").write_text(f"sample,bc1,bc2,bc3\n{rows}")
    write_reads(tmp_path / "reads.fq", ["A" * 22])
    with pytest.raises(foldless.InputError, match="x has no sequence for barcode 2 of 3"):
        demux(f"set.csv reads.fq {STRUCTURE}")


def test_only_an_empty_cell_leaves_a_sample_one_barcode_of_two(demux, tmp_path):
    table = "sample,fwd,rev\na,AACCGTGA,GGTACACT\nb,CTGATCAG,{}\nc,TGGCAACT,ACGTCTAG\n"
    write_reads(tmp_path / "reads.fq", ["CTGATCAGTTTTTTTTACGT"])
    (tmp_path / "set.csv").write_text(table.format("#REF!"))
    with pytest.raises(foldless.InputError, match="column 3 has '#REF!' in place of a barcode"):
        demux("set.csv reads.fq --read-structure 8B8B+T")
    for nothing in ("", "-"):
        (tmp_path / "set.csv").write_text(table.format(nothing))
        assert demux("set.csv reads.fq --read-structure 8B8B+T").counts["b"] == 1


def test_a_billion_billion_combinations_need_no_table(tmp_path):
    wells = list(dict.fromkeys(bases(random.Random(seed), 12) for seed in range(1000)))
    structure, reads = "12B" * 6 + "4M+T", tmp_path / "reads.fq"
    foldless.simulate(wells, reads, reads=200, read_structure=structure, combinatorial=True, foreign=0.1)
    run = foldless.demultiplex(wells, reads, tmp_path / "out", read_structure=structure, combinatorial=True)
    truth = run.summary["truth"]
    assert truth["right"] == 200 - truth["foreign"] == len(run.counts) > 150
    with pytest.raises(foldless.InputError, match="too many combinations"):
        foldless.demultiplex(wells, reads, tmp_path / "out", read_structure="12B" * 7, combinatorial=True)


@pytest.mark.parametrize(
    "flags, file, name",
    [
        ("--read-structure 8B4C2M2M+T", "a.fastq", "r0x_CTGA_GGTT"),
        ("--read-structure 8B4S4M+T --umi-tools", "a.fastq", "r0x_AACCGTGA_GGTT"),
        ("--read-structure 8B4S2M2M+T", "a.fastq", "r0x:GG+TT"),
        ("--read-structure 8B8S1M8B+T --combinatorial", "assigned.fastq", "r0x_AACCGTGACTGATCAG_T"),
    ],
)
def test_cell_and_umi_go_into_the_name(demux, tmp_path, flags, file, name):
    (tmp_path / "set.tsv").write_text("a\tAACCGTGA\nb\tCTGATCAG\n")
    write_reads(tmp_path / "reads.fq", ["AACCGTGT" + "CTGAGGTT" + "TCTGATCAGAAA"], [" 1:N"])
    assert demux(f"set.tsv reads.fq --split {flags}").reads(file)[0][0] == f"{name} 1:N"


def test_a_run_without_any_combination_has_a_report(demux, tmp_path):
    (tmp_path / "set.tsv").write_text("a\tAACCGT\nb\tCTGATC\n")
    write_reads(tmp_path / "reads.fq", ["G" * 22])
    done = demux(f"set.tsv reads.fq {STRUCTURE} --combinatorial --report page.html")
    assert done.counts == {} and "0 %, 0 %, 0 %" in (tmp_path / "page.html").read_text()


def test_simulated_mates_follow_their_structures(tmp_path):
    (tmp_path / "set.csv").write_text("sample,bc1,bc2,bc3\nx,AAAA,CCCC,GGGG\ny,TTTT,AAAA,CCCC\n")
    files = tmp_path / "1.fq", tmp_path / "2.fq"
    run = {"reads": 20, "read_structure": ["2M4B+T", "4B3C4B"], "read_length": 30}
    foldless.simulate(tmp_path / "set.csv", files[0], mates=files[1], **run)
    ones, twos = (path.read_text().splitlines() for path in files)
    seen = {
        (name.split()[1], a[2:6] + b[:4] + b[7:], len(a))
        for name, a, b in zip(ones[::4], ones[1::4], twos[1::4], strict=True)
    }
    assert seen == {("word=x", "AAAACCCCGGGG", 30), ("word=y", "TTTTAAAACCCC", 30)}
    with pytest.raises(foldless.InputError, match="3 barcodes, for 1 B segment"):
        foldless.simulate(tmp_path / "set.csv", reads=1, read_structure="4B+T")


@pytest.fixture
def lanes(tmp_path):
    (tmp_path / "set.tsv").write_text("a\tAACCGTGA\nb\tCTGATCAG\n")
    for lane, indexes in (1, ["AACCGTGA"]), (2, ["CTGATCAG", "AACCGTGA"]):
        for read, texts in ("R1", ["A" * lane] * lane), ("R2", ["C" * lane] * lane), ("I1", indexes):
            write_reads(tmp_path / f"L00{lane}_{read}.fq", texts)


@pytest.mark.parametrize(
    "files",
    [
        "L001_R1.fq L001_R2.fq L002_R1.fq L002_R2.fq --index1 L001_I1.fq --index1 L002_I1.fq",
        "L001_R1.fq L002_R1.fq L001_R2.fq L002_R2.fq --index1 L001_I1.fq L002_I1.fq",
        "L001_R1.fq,L002_R1.fq L001_R2.fq,L002_R2.fq --index1 L001_I1.fq,L002_I1.fq",
    ],
)
def test_lanes_are_read_in_turn(demux, lanes, files):
    done = demux(f"set.tsv {files} --split")
    assert done.calls == ["a", "b", "a"]
    assert [[read for _, read in done.reads(f"a_R{n}.fastq")] for n in "12"] == [["A", "AA"], ["C", "CC"]]
    assert len(json.loads((done.folder / "summary.json").read_text())["inputs"]["reads"]) == 6


@pytest.mark.parametrize(
    "files, message",
    [
        ("L001_R1.fq L002_R1.fq L001_R2.fq", "comes in 2 lanes but L001_R2.fq in 1"),
        ("L001_R1.fq,L001_R1.fq", "the same file"),
        ("L001_R1.fq,other.fa", "not both FASTQ"),
        ("L001_R1.fq,absent.fq", "cannot read absent.fq"),
    ],
)
def test_lanes_that_do_not_fit_are_refused(demux, lanes, tmp_path, files, message):
    (tmp_path / "other.fa").write_text(">r\nACGT\n")
    with pytest.raises(foldless.InputError, match=message):
        demux(f"set.tsv {files}")
