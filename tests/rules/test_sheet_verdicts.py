"""Sheets as the sequencer and BCL Convert will read them, and the sheets that we write."""

import json
from pathlib import Path

import pytest
from samshee.samplesheetv2 import read_samplesheetv2

import foldless
from foldless import InputError
from foldless.sequences.words import reverse_complement as rc

SHEETS = Path(__file__).with_name("sheets")
V2 = (
    "[Header]\nFileFormatVersion,2\n{}\n[Reads]\nRead1Cycles,30\nIndex1Cycles,8\nIndex2Cycles,8\n"
    "[BCLConvert_Settings]\n{}\n[BCLConvert_Data]\nSample_ID,Index,Index2\na,AACCGTGA,TGTACACT\n{}\n"
)


@pytest.fixture
def check(tmp_path):
    def audit(text, **rules):
        (path := tmp_path / "sheet.csv").write_text(text)
        return foldless.check(path, threads=1, **rules)

    return audit


def broken(audit):
    return " ".join(violation.rule for violation in audit.violations)


@pytest.mark.parametrize(
    ("name", "instrument", "rules", "said"),
    [
        ("mixed_collide", "novaseq-x", "collision", "equal in both indexes;"),
        ("mixed_collide", "miseq", "", ""),
        ("mixed_collide", None, "collision", "if the i5 is read in reverse"),
        ("mixed_collide", "miseq-i100", "collision", "in a read-first run"),
        ("mixed_collide", "miniseq-rapid", "", ""),
        ("mixed_false_alarm", "novaseq-x", "", "Distance    5"),
        ("mixed_false_alarm", None, "collision", "if the i5 is read forward"),
        ("x_mixed", None, "", ""),
        ("x_mixed", "miseq", "sheet", "should be I8N2"),
        ("x_mixed_wrong", None, "sheet", "should be N2I8"),
        ("v2_bad_sum", None, "sheet", "does not add up"),
        ("v2_short_index", None, "sheet", "8 bases for 10 index cycles"),
        ("v2_n_padded", None, "sheet", "has Ns"),
        ("v2_both", None, "sheet", "both for the run and for"),
        ("v2_settings_wrong_section", None, "collision sheet", "outside [BCLConvert_Settings]"),
        ("sheet_marks", None, "sheet", "3 samples has a letter or sign"),
        ("aviti_lane_setting", None, "", "as the sheet says"),
        ("no_indexes", None, "", "needs no index"),
        ("i100_dark_start", None, "dark-start", "in an index-first run"),
        ("i100_dark_start", "miseq-i100-read-first", "", ""),
        ("ref_error_sheet", None, "collision", "#REF! and heart"),
    ],
)
def test_cases(name, instrument, rules, said):
    audit = foldless.check(SHEETS / f"{name}.csv", instrument=instrument, threads=1)
    assert broken(audit) == rules and said in str(audit)


@pytest.mark.parametrize(
    ("header", "settings", "rows", "rules", "said"),
    [
        ("", "", "b,CTGA TCAG,TCATGGTC", "", "spaces inside"),
        ("", "", "b,CTGATCAG,", "sheet", "0 bases for 8"),
        ("", "", "b,CTGATCAGTT,TCATGGTC", "sheet", "10 bases for 8"),
        ("", "TrimUMI,0\nTrimUMI,1", "", "sheet", "'TrimUMI' is given twice"),
        ("", "Index1Cycles,10", "", "sheet", "outside [Reads]"),
        ("", "OverrideCycles,Y30;I8;I8;Y30", "", "sheet", "does not add up"),
        ("", "OverrideReads,Y30;I8;I8", "", "", "no account of OverrideReads"),
        ("", "", "[BCLConvert_Data]\nSample_ID,Index\nb,AACCGTGA", "sheet", "is given twice"),
        ("", "", "b,CTGATCAG,TCATGGTC\n#c,AACCGTGA,TGTACACT", "", ""),
        ("InstrumentPlatform,NovaSeq6000\nIndexOrientation,Forward", "", "", "", "standalone BCL Convert"),
    ],
)
def test_what_bcl_convert_refuses(check, header, settings, rows, rules, said):
    audit = check(V2.format(header, settings, rows))
    assert broken(audit) == rules and said in str(audit)
    assert any("# switches off" in note for note in audit.library.notes) == ("#c" in rows)


def test_a_v1_sheet_may_be_meant_for_bcl2fastq(check):
    audit = check("[Settings]\nOverrideCycles,Y30;I6N2\n[Data]\nSample_ID,index\na,AACCGTGA\n")
    assert audit.ok and "8 bases for 6" in audit.warnings[0]


def test_a_v1_sheet_with_masks_is_spelled_for_bcl_convert(check):
    text = "[Settings]\nOverrideCycles,Y30;I8N2;N2I8\n[Data]\nSample_ID,index,index2\na,AACCGTGA,TGTACACT\n"
    assert check(text, instrument="novaseq-x").ok and not check(text, instrument="novaseq6000").ok


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#NAME?", "#BEZUG!", "#¡REF!", "#NV"])
def test_a_spreadsheet_error_is_no_comment(check, error):
    assert broken(check(f"[Data]\nSample_ID,index\n{error},AACCGTGA\nb,AACCGTGA\n")) == "collision"
    for other in ("1", "#REF!"):
        with pytest.raises(InputError, match=r"line 3: .* is not a lane"):
            check(f"[Data]\nLane,Sample_ID,index\n{error},a,AACCGTGA\n{other},b,AACCGTGA\n")


def test_a_setting_of_a_run_manifest_holds_in_its_own_lanes(check):
    settings = "[SETTINGS]\nSettingName,Value,Lane\nI1MismatchThreshold,0,1\nI1MismatchThreshold,2,2\n"
    audit = check(settings + "[SAMPLES]\nSampleName,Index1,Lane\na,AACCGTGA,1+2\nb,AACCGACT,1+2\n")
    assert [found["lane"] for found in audit.to_dict()["run"]["collisions"]] == ["2"]


def test_a_sheet_without_indexes_is_judged_or_refused_everywhere(tmp_path):
    path = SHEETS / "no_indexes.csv"
    audit = foldless.check(path, preset="pcr", region=(1, 4))
    assert audit.ok and json.loads(json.dumps(audit.to_dict()))["run"]["samples"] == 2
    audit.report(tmp_path / "report.html")
    for call in foldless.repair, foldless.Decoder:
        with pytest.raises(InputError, match="without any index"):
            call(path)


@pytest.mark.parametrize(
    ("instrument", "is_reversed"),
    [
        *((name, True) for name in ("novaseq6000", "nextseq550", "miniseq", "iseq", "hiseq4000")),
        *((name, False) for name in ("novaseq-x", "nextseq2000", "miseq", "miniseq-rapid", None)),
        *((f"miseq-i100{order}", False) for order in ("", "-index-first", "-read-first")),
    ],
)
def test_samshee_reads_our_sheet_with_the_i5_as_bcl_convert_needs_it(tmp_path, instrument, is_reversed):
    kit, path = (
        foldless.design(count=4, preset="illumina", instrument=instrument, distance=3),
        tmp_path / "s.csv",
    )
    for forward in (False, True):
        kit.sample_sheet(path, forward_i5=forward)
        rows = read_samplesheetv2(str(path)).applications["BCLConvert"]["data"]
        i5s = list(map(rc, kit.i5) if is_reversed and not forward else kit.i5)
        assert [tuple(row.values()) for row in rows] == list(zip(kit.names, kit.i7, i5s, strict=True))
        audit = foldless.check(path, threads=1)
        assert audit.ok and bool(audit.warnings) == (is_reversed and forward)


def test_the_primers_of_a_sheet_with_reversed_i5s_are_still_those_of_its_kit(tmp_path):
    kit, path = (
        foldless.design(count=24, preset="illumina", instrument="novaseq6000", distance=3),
        tmp_path / "s.csv",
    )
    kit.sample_sheet(path)
    assert foldless.check(path, kit.spec, threads=1).ok
    assert list(foldless.design(count=28, preset="illumina", distance=3, extend=path).i5[:24]) == list(kit.i5)
