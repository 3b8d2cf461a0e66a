"""A verdict says what it covers, and is about the molecule that is ordered."""

import json
import random
from pathlib import Path

import openpyxl
import pytest
from oracle import random_words, revcomp, vienna_mfe

import foldless
from foldless.sequences.pools import pools_of

CASES = Path(__file__).parent / "cases"
HAIRPIN = "GACGCAAAAGCGTCAA"
DIMER = "TGGAAATACCCACAAGTTAATGGTTTAAC", "ACACCTGTGCCTGTTAAACCAT"


def first_line(audit):
    return str(audit).splitlines()[0]


def broken(audit):
    return [violation.rule for violation in audit.violations]


def test_a_table_that_is_taken_for_samples_says_that_it_was_not_folded(run):
    guessed = run("check", CASES / "tag_columns.csv")
    assert guessed.returncode == 0 and "folding was not checked" in guessed.stdout.splitlines()[0]
    assert "the barcodes of 2 samples" in guessed.stdout and "-5.80 kcal/mol, --as oligos" in guessed.stdout
    told = json.loads(run("check", CASES / "tag_columns.csv", "--as", "oligos", "--json").stdout)
    assert (
        not told["ok"] and told["coverage"]["read_as"] == "oligos" and told["coverage"]["rules"] == ["fold"]
    )


def test_any_input_can_be_read_as_samples(tmp_path):
    (table := tmp_path / "t.csv").write_text(
        "id,x,y,z\na,AACCAACC,CACACTCT,TTCCAATT\nb,AACCAACC,CACACTCT,TTCCAATA\n"
    )
    assert foldless.check(table).ok
    audit = foldless.check(table, read_as="samples")
    assert broken(audit) == ["collision"] and list(audit.library.sample_table().names) == ["a", "b"]
    assert broken(foldless.check(["AACCAACC", "AACCAACT"], read_as="samples")) == ["collision"]


@pytest.mark.parametrize("name", ["merged_pool.xlsx", "pool_case.csv"])
def test_one_tube_stays_one_group(name):
    assert broken(foldless.check(CASES / name, preset="pcr", group_by="pool")) == ["max-primer-dimer"]


@pytest.mark.parametrize(
    "labels, expected",
    [
        (["1", "01", "1.0", "Pool 1", "pool_1", "2"], ["1", "1", "1", "1", "1", "2"]),
        (["1", "2", "3", "1,2", "2 & 3", "1-3"], ["1", "2", "3", "1 2", "2 3", "1 2 3"]),
        (["A", "", "b", "n/a", "both", "#REF!"], ["A", "A b", "b", "A b", "A b", "A b"]),
        (["left,hot", "right,hot"], ["left,hot", "right,hot"]),
        (["10", "1", "1.5"], ["10", "1", "1.5"]),
    ],
)
def test_labels_give_their_pools(labels, expected):
    pools = pools_of(labels)
    assert [set(pools[label]) for label in labels] == [set(own.split()) for own in expected]


def test_a_primer_scheme_has_its_pools():
    for audit in (foldless.check(CASES / "primer.bed", preset="pcr", group_by=by) for by in (None, "pool")):
        assert audit.ok and "2 groups were not compared" in first_line(audit)
    assert not foldless.check(foldless.read(CASES / "primer.bed").sequences, preset="pcr").ok


@pytest.mark.parametrize("name", ["barcode_dup.csv", "headerless_dup.tsv"])
def test_two_samples_cannot_share_their_barcodes(name):
    assert broken(foldless.check(CASES / name)) == ["collision"]
    as_oligos = foldless.check(CASES / name, read_as="oligos")
    assert as_oligos.ok and "sequences are equal to another" in first_line(as_oligos)


def test_names_of_barcodes_are_called_that():
    with pytest.raises(foldless.InputError, match="barcode01 is the name of a kit's barcode"):
        foldless.check(CASES / "minknow.csv")


def test_faults_that_no_rule_names_get_a_warning():
    quadruplex = foldless.check(["AGGGTGGGTGGGTGGGA"])
    assert quadruplex.ok and "quadruplex motif at 2-16" in quadruplex.warnings[0]
    crossing = foldless.check(
        ["CACCACTCCACCTCCACA", "ACCACTCCACCTCCACAC", "TATTAATTTATATTAAAC"], min_energy=None
    )
    assert crossing.ok and crossing.margin.gap < 0 and "margin is negative" in crossing.warnings[0]
    assert all("see 1 warning" in first_line(audit) for audit in (quadruplex, crossing))


@pytest.mark.parametrize(
    "rules",
    [
        {"length": 10, "distance": 3, "right": "T"},
        {"length": 12, "distance": 4, "left": "AC", "balance": True},
        {"preset": "nanopore", "left": "AAGGTTAA", "right": "CAGCACCT"},
        {"preset": "illumina"},
        {"preset": "illumina", "left": "CAC", "right": "TC"},
        {"preset": "illumina", "unique_dual": False, "adapters": "nextera"},
        {"preset": "probes", "right": "AA"},
    ],
)
def test_an_order_sheet_passes_its_manifest_and_can_be_extended(tmp_path, rules):
    design = foldless.design(count=8, **rules)
    foldless.write(design, order := tmp_path / "order.csv", plate=96)
    assert foldless.check(order, tmp_path / "order.json").ok
    larger = foldless.design(count=12, extend=order)
    assert list(larger)[:8] == list(design) and larger.ok
    assert larger.spec.at_distance(1) == design.spec.at_distance(1)


def test_an_extended_kit_keeps_its_adapters_whatever_the_preset_says(tmp_path):
    kit = foldless.design(count=8, preset="illumina", adapters="nextera")
    foldless.write(kit, tmp_path / "kit.csv")
    for kept in (kit, tmp_path / "kit.csv"):
        larger = foldless.design(count=48, preset="illumina", extend=kept)
        assert larger.ok and larger.spec.adapters == "nextera"
    assert (
        foldless.design(count=12, preset="illumina", extend=kit, adapters="truseq").spec.adapters == "truseq"
    )


@pytest.mark.parametrize("count", [12, 16])
def test_the_summary_claims_nothing_that_kept_indexes_break(count):
    with pytest.warns(UserWarning, match="kept"):
        summary = str(foldless.design(count=count, preset="illumina", extend=CASES / "freezer.csv"))
    assert "dark channel" in summary and "give signal" not in summary and "distance  5 (" in summary


@pytest.mark.parametrize("length, temperature", [(10, 52), (14, 37), (20, 60), (30, 37)])
def test_the_limit_for_probes_follows_length_and_temperature(length, temperature):
    design = foldless.design(length, 24, preset="probes", temperature=temperature)
    audit = foldless.check(design, preset="probes", temperature=temperature)
    assert design.ok and audit.ok and audit.margin.gap > 1


def test_a_planted_fault_never_gets_a_bare_pass(tmp_path):
    rng = random.Random(23)
    quiet = [word for word in random_words(400, 16, 23, "ACT") if vienna_mfe([word])[0] == 0]
    outcomes = set()
    for _ in range(150):
        fault = rng.choice(["hairpin", "dimer", "collision"])
        rows = [[f"s{n}", str(n % 2 + 1), *rng.sample(quiet, 2)] for n in range(rng.randint(3, 9))]
        first, second = rng.sample(rows, 2)
        if fault == "hairpin":
            first[rng.choice([2, 3])] = HAIRPIN
        elif fault == "dimer":
            first[2], second[rng.choice([2, 3])] = DIMER
        else:
            second[2:] = first[2:]
        first[1], second[1] = (
            rng.choice(["1", "01", "1.0", "Pool 1", "pool1", "", "1,2", "?"]) for _ in "ab"
        )
        if rng.random() < 0.2:
            first[0] = rng.choice(["#REF!", "#N/A", "# old", "", "Total"])
        pair = rng.choice(
            ["F R", "tag_f tag_r", "i7 i5", "FBC RBC", "primer target", "seq note", "index index2", "a b"]
        )
        rows.insert(0, [rng.choice(["name", "Sample_ID", "id"]), "pool", *pair.split()])
        for stray in rng.sample(["see below", "x", "[Data]", revcomp(quiet[0]), "12"], rng.randint(0, 2)):
            rows.insert(rng.randint(0, len(rows)), [""] * rng.randint(0, 4) + [stray])
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path := tmp_path / "table.xlsx")
        try:
            audit = foldless.check(path, preset="pcr" if fault == "dimer" else None, group_by="pool")
        except foldless.InputError:
            outcomes.add("refused")
            continue
        outcomes.add(audit.ok)
        owned = {"hairpin": ["folding was not"], "dimer": [], "collision": ["equal to another"]}[fault]
        assert not audit.ok or any(text in first_line(audit) for text in [*owned, "was not read"]), rows
    assert {True, False} <= outcomes


def test_flanks_are_not_put_around_oligos_of_which_most_hold_them():
    left, right = "ACACGACGCTCTTCC", "AGATCGGAAGAGC"
    oligos = [left + word + right for word in random_words(5, 20, 0)]
    with pytest.raises(foldless.InputError, match="hold the flanks already, but w6 does not"):
        foldless.check([*oligos, "ACCA" * 12], left=left, right=right)
