"""Each rule lives in one place, and the rules compose."""

import dataclasses
import json
import re
from pathlib import Path

import pytest

import foldless
from foldless.rules.catalogue import OPTIONS, RULES
from foldless.rules.presets import presets

# The paper's counting has a released keyword of the same name as a rule, and is no part of the rules.
SOURCES = {
    path: path.read_text()
    for path in Path(foldless.__file__).parent.rglob("*.py")
    if path.name not in ("counting.py", "count.py")
}


@pytest.mark.parametrize("field", [o.field for rule in RULES for o in rule.options() if "_" in o.field])
def test_a_field_is_named_in_few_files(field):
    assert len([path for path, text in SOURCES.items() if re.search(rf"\b{field}\b", text)]) <= 5


def test_spec_has_and_explains_every_option():
    assert {field.name for field in dataclasses.fields(foldless.Spec)} == {*OPTIONS, "conditions"}
    assert all(re.search(rf"\b{field}[:,]", foldless.Spec.__doc__) for field in OPTIONS)


def test_a_kit_takes_the_rules_between_sequences():
    kit = foldless.design(count=8, preset="illumina", min_dimer_energy=-8, max_shared=6)
    indexes = [*kit.i7, *kit.i5]
    assert kit.ok and foldless.duplex_matrix(indexes, indexes, kit.spec.conditions).min() >= -8
    assert foldless.check(indexes, max_shared=6, min_energy=None).ok


def test_the_quadruplex_rule_reaches_the_whole_primer(tmp_path):
    # The i7 primer holds the index's reverse complement, and the Nextera adapter ends in one more GGG.
    (table := tmp_path / "kit.csv").write_text("name,i7,i5\na,CCCTCCCTCCC,ATCATCTACTA\n")
    assert foldless.check(table, no_quadruplex=True, min_energy=None).ok
    audit = foldless.check(table, adapters="nextera", no_quadruplex=True, min_energy=None)
    assert "quadruplex" in audit.violations[0].offenders[0].reason


@pytest.mark.parametrize("preset", ["illumina", "nanopore", "pcr", "probes"])
def test_each_switch_of_a_preset_can_be_turned_off(run, tmp_path, preset):
    values = presets()[preset] | presets()[preset]["design"]
    switches = [OPTIONS[name] for name, value in values.items() if value is True]
    flags = [option.negated for option in switches]
    assert run("design", "--for", preset, "--count", 4, *flags, "-o", "set.csv").returncode == 0
    rules = json.loads((tmp_path / "set.json").read_text())["rules"]
    assert [rules[option.field] for option in switches] == [False] * len(switches)


def test_design_takes_the_rules_of_a_manifest(run, tmp_path):
    run("design", "--length", 9, "--distance", 4, "--rc", "--max-run", 2, "--count", 5, "-o", "a.fasta")
    assert run("design", "--spec", "a.json", "--count", 9, "--no-max-run", "-o", "b.fasta").returncode == 0
    first, second = (json.loads((tmp_path / name).read_text()) for name in ("a.json", "b.json"))
    assert second["length"] == 9 and second["rules"] == first["rules"] | {"max_run": None}
