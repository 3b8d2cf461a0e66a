"""Samples with two barcodes against brute force, and what the command finds out from the first reads."""

import json
import random

import pytest
from made_reads import bases, mismatches, substituted, write_reads

import foldless
from foldless.sequences.words import reverse_complement as rc

LEFT, RIGHT = "GATTCAGCCTAGGTCAAC", "CTGGACTTAGCA"


def write_sheet(folder, rows, settings="", columns=""):
    data = "".join(",".join(row) + "\n" for row in rows)
    head = f"[Header]\nFileFormatVersion,2\n[BCLConvert_Settings]\n{settings}\n[BCLConvert_Data]\n"
    (folder / "sheet.csv").write_text(f"{head}Sample_ID,Index,Index2{columns}\n{data}")


@pytest.fixture
def kit():
    rng = random.Random(1)
    return [(f"s{number}", bases(rng, 10), bases(rng, 10)) for number in range(12)]


@pytest.mark.parametrize("seed", range(12))
def test_pairs_agree_with_brute_force(demux, tmp_path, seed):
    rng, limit = random.Random(seed), seed % 3
    firsts, seconds = (
        [bases(rng, 3) + bases(rng, 1, "ACGTN") + bases(rng, rng.choice([2, 2, 3])) for _ in range(6)]
        for _ in "12"
    )
    firsts.append(substituted(rng, firsts[0][:2], 1).replace("N", "A") + firsts[0][2:])
    rows = [
        (f"s{rng.randrange(15)}", rng.choice(firsts), rng.choice([*seconds, ""] if n else seconds))
        for n in range(20)
    ]
    reads = [
        [
            substituted(rng, rng.choice(pool).ljust(7, "A"), rng.choice([0, 0, 1, 2]))
            for pool in (firsts, seconds)
        ]
        for _ in range(300)
    ]
    write_sheet(tmp_path, rows)
    for number, column in enumerate(zip(*reads, strict=True), 1):
        write_reads(tmp_path / f"I{number}.fq", column)
    expected, hops = [], 0
    for one, two in reads:
        errors = [(name, mismatches(first, one), mismatches(second, two)) for name, first, second in rows]
        fitting = [(first + second, name) for name, first, second in errors if max(first, second) <= limit]
        names = {name for total, name in fitting if total == min(fitting)[0]}
        expected.append(names.pop() if len(names) == 1 else "ambiguous" if names else "unassigned")
        known = min(e[1] for e in errors), min(e[2] for e, row in zip(errors, rows, strict=True) if row[2])
        hops += not fitting and max(known) <= limit
    done = demux(f"sheet.csv --index1 I1.fq --index2 I2.fq --max-errors {limit} --no-reverse-index2")
    assert done.calls == expected
    assert json.loads((done.folder / "summary.json").read_text())["index_hops"] == hops


@pytest.mark.parametrize(
    "settings, own, flags, assigned",
    [
        ("", "", "", [(0, 0), (0, 1), (1, 0), (1, 1)]),
        ("BarcodeMismatchesIndex1,0\nBarcodeMismatchesIndex2,2", "", "", [(0, 0), (0, 1), (0, 2)]),
        ("BarcodeMismatchesIndex1,2", "", "--max-errors 0", [(0, 0)]),
        ("", "0", "", [(0, 0), (0, 1)]),
    ],
)
def test_the_sheet_sets_the_errors_of_each_index(demux, tmp_path, kit, settings, own, flags, assigned):
    rng, damage = random.Random(2), [(one, two) for one in range(3) for two in range(3)]
    rows = [(*row, own if row is kit[0] else "1") for row in kit] if own else kit
    write_sheet(tmp_path, rows, settings, ",BarcodeMismatchesIndex1" * bool(own))
    indexes = [
        f" 1:N:0:{substituted(rng, kit[0][1], one)}+{substituted(rng, kit[0][2], two)}" for one, two in damage
    ]
    write_reads(tmp_path / "R1.fq", ["ACGT"] * 9, indexes)
    calls = demux(f"sheet.csv R1.fq --index-in-header {flags}").calls
    assert [errors for errors, call in zip(damage, calls, strict=True) if call == "s0"] == assigned


@pytest.mark.parametrize("joint", ["+", "-", ""])
@pytest.mark.parametrize("turned", [False, True])
def test_the_direction_of_the_i5_is_found_and_told(demux, tmp_path, kit, joint, turned):
    write_sheet(tmp_path, kit)
    write_reads(
        tmp_path / "R1.fq", ["A"] * 12, [f" 1:N:0:{i7}{joint}{rc(i5) if turned else i5}" for _, i7, i5 in kit]
    )
    done = demux("sheet.csv R1.fq --index-in-header")
    assert done.calls == [name for name, _, _ in kit]
    assert ("(i5) is reversed" in done.text) == turned


def test_masked_cycles_are_passed_over_and_an_index_umi_is_kept(demux, tmp_path, kit):
    write_sheet(tmp_path, kit, "OverrideCycles,Y4;I10U4;N2I10")
    write_reads(tmp_path / "R1.fq", ["ACGT"] * 12)
    write_reads(tmp_path / "I1.fq", [i7 + "TTAG" for _, i7, _ in kit])
    for i5_read in (lambda i5: "AC" + i5, lambda i5: rc(i5) + "GT", lambda i5: i5):
        write_reads(tmp_path / "I2.fq", [i5_read(i5) for _, _, i5 in kit])
        done = demux("sheet.csv R1.fq --index1 I1.fq --index2 I2.fq --split")
        assert done.reads("s3.fastq") == [("r3x:TTAG", "ACGT")]


def test_one_column_may_hold_both_indexes_end_to_end(demux, tmp_path, kit):
    (tmp_path / "fqtk.tsv").write_text(
        "sample_id\tbarcode\n" + "".join(f"{n}\t{i7}{i5}\n" for n, i7, i5 in kit)
    )
    write_reads(tmp_path / "run.fq", [f"AAAA{i7}GG{i5}CCC" for _, i7, i5 in kit])
    done = demux("fqtk.tsv run.fq --read-structure 4T10B2M10B+T --split")
    assert (done.reads("s1_R1.fastq"), done.reads("s1_R2.fastq")) == (
        [("r1x:GG", "AAAA")],
        [("r1x:GG", "CCC")],
    )


def test_an_index_that_is_longer_than_its_read_is_cut(demux, tmp_path, kit):
    (tmp_path / "set.tsv").write_text("".join(f"{name}\t{i7}\n" for name, i7, _ in kit))
    write_reads(tmp_path / "R1.fq", ["A"] * 12, [f" 1:N:0:{i7[:8]}+GGGGGGGG" for _, i7, _ in kit])
    done = demux("set.tsv R1.fq --index-in-header")
    assert set(done.counts.values()) == {1} and "has only 8 bases" in done.text


def test_first_and_second_barcodes_listed_apart_are_refused(demux, tmp_path, kit):
    (tmp_path / "set.fasta").write_text("".join(f">{n}a\n{i7}\n>{n}b\n{i5}\n" for n, i7, i5 in kit))
    write_reads(tmp_path / "R1.fq", ["A"] * 12, [f" 1:N:0:{i7}+{rc(i5)}" for _, i7, i5 in kit])
    with pytest.raises(foldless.InputError, match="the reads of s0a have s0b in its second index"):
        demux("set.fasta R1.fq --index-in-header")
    (tmp_path / "set.fasta").write_text("".join(f">{n}\n{rc(i5)}\n" for n, _, i5 in kit))
    assert "with --swap-indexes, 100 %" in demux("set.fasta R1.fq --index-in-header").text


def test_a_dark_start_of_the_run_does_not_hide_a_reversed_i5(demux, tmp_path, kit, monkeypatch):
    monkeypatch.setattr("foldless.formats.reads.fastq._BLOCK_BYTES", 2000)
    monkeypatch.setattr("foldless.demux.run._FIRST_READS", 100)
    write_sheet(tmp_path, kit)
    for dark, remark in (400, "(i5) is reversed"), (1200, "with --reverse-index2"):
        indexes = [" 1:N:0:NNNN+NNNN"] * dark + [f" 1:N:0:{i7}+{rc(i5)}" for _, i7, i5 in kit] * 50
        write_reads(
            tmp_path / "R1.fq", ["A"] * len(indexes), [text.replace("NNNN", "N" * 10) for text in indexes]
        )
        assert remark in demux("sheet.csv R1.fq --index-in-header").text


def test_a_barcode_on_both_mates_must_not_disagree(demux, tmp_path, kit):
    (tmp_path / "set.tsv").write_text("".join(f"{name}\t{barcode}\n" for name, barcode, _ in kit))
    write_reads(tmp_path / "R1.fq", [kit[0][1], kit[0][1], "N" * 10, kit[0][1]])
    write_reads(tmp_path / "R2.fq", [kit[0][1], "N" * 10, kit[0][1], kit[1][1]])
    arguments = "set.tsv R1.fq R2.fq --read-structure 10B+T --read-structure 10B+T"
    assert demux(arguments).calls == ["s0", "s0", "s0", "ambiguous"]
    assert demux(arguments + " --both-ends").calls == ["s0", "unassigned", "unassigned", "unassigned"]


@pytest.mark.parametrize("flanked", [False, True])
def test_long_reads_with_a_barcode_at_each_end(demux, tmp_path, flanked):
    rng = random.Random(3)
    (a, b, x, y, z), insert = (bases(rng, 24) for _ in range(5)), bases(rng, 400)
    (tmp_path / "set.csv").write_text(f"sample,index,index2\nax,{a},{x}\nay,{a},{y}\nbz,{b},{z}\n")
    left, right = (LEFT, RIGHT) if flanked else ("", "")

    def molecule(first, second):
        return "TT" + (first and left + first + right) + insert + rc(second and "G" + left + second + right)

    reads = {
        molecule(a, x): ("ax", "ax"),
        rc(molecule(a[:9] + a[10:], y)): ("ay", "ay"),
        molecule(b, ""): ("bz", "unassigned"),
        rc(molecule("", x)): ("ax", "unassigned"),
        molecule(a, ""): ("ambiguous", "unassigned"),
        molecule(b, x): ("ambiguous", "ambiguous"),
        molecule(b, a): ("ambiguous", "unassigned"),
        molecule(a, x) + molecule(a, x): ("ambiguous", "ambiguous"),
        insert: ("unassigned", "unassigned"),
    }
    write_reads(tmp_path / "reads.fq", list(reads))
    arguments = f"set.csv reads.fq --window 50 --indels --both-orientations --left '{left}' --right '{right}'"
    assert demux(arguments).calls == [either for either, _ in reads.values()]
    done = demux(arguments + " --both-ends --split --trim --reorient")
    assert done.calls == [both for _, both in reads.values()]
    assert done.reads("ax.fastq") == [("r0x", insert)]
    assert done.reads("ay.fastq")[0][1] == insert


def test_staggered_barcodes_on_two_mates(demux, tmp_path, kit):
    write_sheet(tmp_path, kit)
    write_reads(tmp_path / "R1.fq", ["T" + kit[0][1] + "AAAAAA", kit[1][2] + "CCCCCC"])
    write_reads(tmp_path / "R2.fq", ["TGA" + kit[0][2] + "GGGGGG", "GA" + kit[1][1] + "TTTTTT"])
    done = demux("sheet.csv R1.fq R2.fq --window 4 --both-orientations --split --trim")
    assert [done.reads(f"s{n}_R{mate}.fastq")[0][1] for n in "01" for mate in "12"] == [
        base * 6 for base in "AGCT"
    ]


@pytest.mark.parametrize(
    "one, two, header, flags",
    [
        (lambda i7, i5: rc(i7), lambda i7, i5: i5, False, "--reverse-index1"),
        (lambda i7, i5: "GA" + i7, lambda i7, i5: "TC" + i5, False, "--offset 2"),
        (lambda i7, i5: "G" * 10, lambda i7, i5: "G" * 10, True, "--index-in-header"),
    ],
)
def test_the_flag_that_is_named_does_help(demux, tmp_path, kit, one, two, header, flags):
    write_sheet(tmp_path, kit)
    write_reads(tmp_path / "R1.fq", ["ACGT"] * 12, [f" 1:N:0:{i7}+{rc(i5)}" * header for _, i7, i5 in kit])
    write_reads(tmp_path / "I1.fq", [one(i7, i5) for _, i7, i5 in kit])
    write_reads(tmp_path / "I2.fq", [two(i7, i5) for _, i7, i5 in kit])
    files = "--index1 I1.fq --index2 I2.fq"
    assert f"with {flags}" in demux(f"sheet.csv R1.fq {files}").text
    assert set(demux(f"sheet.csv R1.fq {files * (not header)} {flags}").counts.values()) == {1}


def test_a_place_that_is_too_late_is_named(demux, tmp_path, kit):
    (tmp_path / "set.tsv").write_text("".join(f"{name}\t{i7}\n" for name, i7, _ in kit))
    write_reads(tmp_path / "R1.fq", [f"TT{i7}{i5}" for _, i7, i5 in kit])
    assert "with --offset 2," in demux("set.tsv R1.fq --offset 5").text
    assert "--read-structure 2 bases sooner" in demux("set.tsv R1.fq --read-structure 4M10B+T").text


def test_swapped_indexes_are_named(demux, tmp_path, kit):
    write_sheet(tmp_path, kit)
    write_reads(tmp_path / "I1.fq", [i5 for _, _, i5 in kit], [f" 1:N:0:{i5}+{i7}" for _, i7, i5 in kit])
    write_reads(tmp_path / "I2.fq", [i7 for _, i7, _ in kit])
    assert "--index1 and --index2 exchanged" in demux("sheet.csv --index1 I1.fq --index2 I2.fq").text
    assert "with --swap-indexes," in demux("sheet.csv I1.fq --index-in-header").text
    assert set(demux("sheet.csv I1.fq --index-in-header --swap-indexes").counts.values()) == {1}


@pytest.mark.parametrize(
    "read, mate, advice",
    [
        (lambda word, rest: rest[:7] + word + rest, "", "with --offset 7,"),
        (lambda word, rest: rc(word + rest), "", "with --both-orientations,"),
        (lambda word, rest: rest, "R2.fq", "the two files in the other order"),
        (lambda word, rest: rest[: rest.index("GA")] + word + rest, "", "with --window 150"),
        (lambda word, rest: rest, "", "none of the usual causes"),
    ],
)
def test_a_misplaced_inline_barcode_is_found(demux, tmp_path, read, mate, advice):
    rng = random.Random(4)
    words = [bases(rng, 16) for _ in range(8)]
    (tmp_path / "set.txt").write_text("\n".join(words))
    write_reads(tmp_path / "R1.fq", [read(word, bases(rng, 120) + "GA") for word in words * 8])
    write_reads(tmp_path / "R2.fq", words * 8)
    assert advice in demux(f"set.txt R1.fq {mate}").text


def test_python_gives_the_same_files_on_any_threads(tmp_path, kit, monkeypatch):
    monkeypatch.setattr("foldless.formats.reads.fastq._BLOCK_BYTES", 5000)
    write_sheet(tmp_path, kit)
    r1, r2, i1, i2 = (tmp_path / f"{name}.fq.gz" for name in ("R1", "R2", "I1", "I2"))
    sheet, files = str(tmp_path / "sheet.csv"), {"index1": i1, "index2": i2}
    foldless.simulate(sheet, reads=2000, output=r1, mates=r2, hops=0.05, reverse_i5=True, **files)
    stages, written = [], []
    for threads in (1, 3):
        folder = tmp_path / str(threads) / "out"
        result = foldless.demultiplex(
            sheet,
            [r1, r2],
            folder,
            split=True,
            threads=threads,
            progress=lambda *step: stages.append(step),
            **files,
        )
        written.append({path.name: path.read_bytes() for path in folder.iterdir()})
    truth = result.summary["truth"]
    assert written[0] == written[1]
    assert sum(result.counts.values()) == truth["right"] == 2000 - truth["foreign"]
    assert result.summary["index_hops"] == truth["foreign"] > 0
    assert stages[-1] == ("reads", 2000, None)


def test_the_report_and_multiqc_get_the_counts_and_names_stay_text(demux, tmp_path):
    (tmp_path / "set.fasta").write_text("><b>x</b>\nAACCGTGA\n>other\nCTGATCAG\n")
    write_reads(tmp_path / "reads.fq", ["AACCGTGA"] * 3 + ["GGGGGGGG"])
    done = demux("set.fasta reads.fq --report out/report.html")
    page = (done.folder / "report.html").read_text()
    assert "&lt;b&gt;x" in page and "<b>" not in page and "GGGGGGGG" in page
    data = json.loads((done.folder / "foldless_mqc.json").read_text())["data"]
    assert [sum(bar.values()) for bar in data.values()] == [3, 0, 1]


@pytest.mark.parametrize(
    "mistake, cause",
    [
        (lambda i7, i5: (i7, rc(i5)), "the i5 reversed"),
        (lambda i7, i5: (rc(i7), i5), "the i7 reversed"),
        (lambda i7, i5: (i5, i7), "the two barcodes swapped"),
        (lambda i7, i5: ("G" + i7[:-1], i5), "the i7 shifted 1 base later"),
        (lambda i7, i5: (i7, i5[2:] + "AT"), "the i5 shifted 2 bases sooner"),
        (lambda i7, i5: (i7, "ACGTACGTAC"), None),
    ],
)
def test_samples_that_the_sheet_misspells_are_named(demux, tmp_path, kit, mistake, cause):
    write_sheet(tmp_path, kit)
    pairs = [mistake(i7, i5) if name in ("s3", "s7") else (i7, i5) for name, i7, i5 in kit] * 5
    write_reads(tmp_path / "R1.fq", ["A"] * len(pairs), [f" 1:N:0:{i7}+{i5}" for i7, i5 in pairs])
    done = demux("sheet.csv R1.fq --index-in-header")
    named = json.loads((done.folder / "summary.json").read_text())["misspelled"]
    assert [(one["sample"], one["reads"]) for one in named] == ([("s3", 5), ("s7", 5)] if cause else [])
    assert all(cause in one["cause"] and one["barcode"] in done.text for one in named)


def test_another_sample_settles_the_direction_of_mirrored_i5s(demux, tmp_path, kit):
    (_, i7, i5), other = kit[:2]
    write_sheet(tmp_path, [("a", i7, i5), ("b", i7, rc(i5)), other])
    write_reads(
        tmp_path / "R1.fq", ["A"] * 6, [f" 1:N:0:{i7}+{i5}"] * 5 + [f" 1:N:0:{other[1]}+{rc(other[2])}"]
    )
    assert demux("sheet.csv R1.fq --index-in-header").calls == ["b"] * 5 + ["s1"]


@pytest.mark.parametrize("scattered", [True, False])
def test_a_higher_limit_is_advised_for_errors_and_not_for_an_unlisted_barcode(
    demux, tmp_path, kit, scattered
):
    write_sheet(tmp_path, kit)
    rng, (_, i7, i5) = random.Random(7), kit[0]
    damaged = [substituted(rng if scattered else random.Random(0), i7, 2) for _ in range(20)]
    write_reads(tmp_path / "R1.fq", ["A"] * 100, [f" 1:N:0:{one}+{i5}" for one in [i7] * 80 + damaged])
    text = demux("sheet.csv R1.fq --index-in-header").text
    assert ("with --max-errors 2, 100 %" in text) == ("higher limit" in text) == scattered


def test_noisy_index_reads_get_the_limit_that_chance_allows(demux, tmp_path):
    rng = random.Random(8)
    rows = [(f"s{number}", bases(rng, 24), bases(rng, 24)) for number in range(20)]
    rows.append(("twin", *(barcode[:-1] + rc(barcode[-1]) for barcode in rows[0][1:])))
    (tmp_path / "set.csv").write_text("sample,i7,i5\n" + "\n".join(map(",".join, rows)))
    for side in (1, 2):
        write_reads(tmp_path / f"I{side}.fq", [substituted(rng, rows[1][side], 6), bases(rng, 24)])
    arguments = "set.csv --index1 I1.fq --index2 I2.fq"
    assert demux(f"{arguments} --indels").calls == ["s1", "unassigned"]
    assert demux(arguments).calls == demux(f"{arguments} --indels --max-errors 2").calls == ["unassigned"] * 2
