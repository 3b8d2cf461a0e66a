"""Checking and designing systems, judged by ViennaRNA where it can."""

import itertools
import json
import re
from pathlib import Path

import pytest
import RNA
from oracle import dna_model, revcomp, vienna_mfe

import foldless
from foldless import _core

CASES = Path(__file__).with_name("cases")
RING = foldless.System(
    {f"d{n}": 10 + n % 2 for n in range(12)},
    {f"s{n}": f"d{2 * n} d{2 * n + 1} d{(2 * n + 2) % 12}*" for n in range(6)},
)


def duplex(first, second):
    dna_model()
    return round(RNA.duplexfold(first, second).energy, 2)


def test_a_meant_hairpin_passes_and_an_accidental_one_names_its_domains(run):
    assert foldless.check(CASES / "meant_hairpin.pil", max_stem=4, min_unfolded=0.3).ok
    assert not foldless.check(CASES / "meant_hairpin.pil", read_as="oligos").ok
    done = run("check", CASES / "hidden_hairpin.pil")
    assert done.returncode == 1 and "folds to -12.90 kcal/mol, a with b" in done.stdout


def test_strands_that_are_meant_to_meet_are_judged_too(run):
    done = run("check", CASES / "shared_toehold.pil", "--min-dimer-energy", -10, "--json")
    record = json.loads(done.stdout)
    assert (done.returncode, record["count"], record["length"]) == (1, 2, [21, 21])
    assert record["violations"][0]["offenders"][0]["reason"].endswith("a with b")
    assert record["margin"]["strongest_wrong"] == -18.7


def test_a_meant_duplex_is_no_fault_and_a_domain_rule_names_the_domain():
    system = foldless.System({"toe": "TCTCA", "a": "CAACACTCTACCTCAC"}, {"x": "toe a", "y": "a* toe*"})
    assert foldless.check(system, min_dimer_energy=-6, min_energy=None).ok
    audit = foldless.check(system, binding_energy=["to*=-9:-8", "-30:-10"], min_energy=None)
    energy = duplex("TCTCA", "TGAGA")
    assert [one.reason for one in audit.violations[0].offenders] == [
        f"toe: binds its complement at {energy:.2f} kcal/mol, outside -9 to -8"
    ]


def test_the_published_tiles(shared_data):
    audit = foldless.check(shared_data / "systems" / "woods2019.pil", temperature=53)
    assert (audit.count - audit.fold_free, audit.margin.strongest_wrong) == (32, -13.1)


def test_the_report_draws_domains_and_all_pairs(tmp_path):
    foldless.check(CASES / "hidden_hairpin.pil").report(page := tmp_path / "report.html")
    titles = re.findall(r"<title>(.*?)</title>", page.read_text())
    assert {"Unmeant duplexes of all pairs", "Binding energies of the domains", "output"} <= set(titles)
    assert len(re.findall(r'<circle[^>]*"#e69f00"', page.read_text())) == 3 * len("TTATTA")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: foldless.check(RING), "d0 is a template"),
        (lambda: foldless.check(CASES / "meant_hairpin.pil", distance=3), "does not apply to a system"),
        (lambda: foldless.check(CASES / "meant_hairpin.pil", region=(1, 9)), "does not apply to a system"),
        (lambda: foldless.repair(CASES / "hidden_hairpin.pil"), "would break the pairing"),
        (lambda: foldless.design(10, system=RING), "does not go with"),
        (lambda: foldless.design(system=RING, binding_energy="toe*=-5:-4"), "no name is like that"),
        (lambda: foldless.design(10, 4, binding_energy="w1=-5:-4"), "takes names only"),
        (lambda: foldless.design(10, 4, binding_energy="-4:-5"), "LOW:HIGH"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(foldless.InputError, match=message):
        call()


def test_a_design_keeps_its_rules_by_vienna():
    windows = {"d1": (-8, -7), "d?0,d[2-9],d0,d11": (-11.5, -11)}
    made = foldless.design(system=RING, binding_energy=windows, min_dimer_energy=-7, avoid=["GAA"])
    assert made.ok and not any(vienna_mfe(made)) and not re.search(r"GAA|TTC|(\w)\1{3}", " ".join(made))
    for name, bases in made.domains.items():
        low, high = (-8, -7) if name == "d1" else (-11.5, -11)
        assert low <= duplex(bases, revcomp(bases)) <= high
    for (i, first), (j, second) in itertools.combinations_with_replacement(enumerate(made), 2):
        assert (j - i) in (1, 5) or duplex(first, second) >= -7


def test_like_domains_are_matched_and_differ():
    short = {f"t{n}": "WSW" for n in range(3)}
    long = {"fixed": "TCTCACTCATCA", **{f"a{n}": "CHHHHHHHHHHW" for n in range(3)}}
    system = foldless.System(short | long, {f"s{n}": f"t{n} a{n} fixed" for n in range(3)})
    domains = foldless.design(system=system, effort="quick").domains
    assert len({min(bases, revcomp(bases)) for bases in domains.values()}) == len(domains)
    assert all(re.fullmatch("C[ACT]{10}[AT]", domains[f"a{n}"]) for n in range(3))
    energies = [duplex(domains[name], revcomp(domains[name])) for name in long]
    assert domains["fixed"] == long["fixed"] and max(energies) - min(energies) <= 1


def test_a_fault_among_fixed_domains_is_reported_and_not_searched_on(run, tmp_path):
    text = (CASES / "hidden_hairpin.pil").read_text() + "length c = 12\nstrand x = a c\nstrand y = b c*\n"
    (tmp_path / "in.pil").write_text(text)
    done = run("design", "--system", "in.pil", "--min-dimer-energy", -10, "--effort", "high", "-o", "out.pil")
    assert done.returncode == 1 and "folds to -12.90" in done.stderr
    assert json.loads((tmp_path / "out.json").read_text())["moves"] < 100


def test_one_seed_gives_one_result_and_the_manifest_checks_it(run, tmp_path):
    foldless.write(RING, tmp_path / "ring.pil")
    command = "design", "--system", "ring.pil", "--effort", "quick", "--temperature", 45
    assert run(*command, "--threads", 3, "-o", "done.pil").returncode == 0
    portable = {"FOLDLESS_SIMD": _core.available_paths()[0]}
    assert run(*command, "--threads", 1, "--plate", 96, "-o", "order.csv", env=portable).returncode == 0
    done = foldless.check(tmp_path / "done.pil", tmp_path / "done.json")
    assert done.ok and done.sequences == foldless.read(tmp_path / "order.csv").sequences


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(stage, done, total):
        if stage == "designing" and done >= total // 200:
            raise KeyboardInterrupt

    with pytest.warns(UserWarning, match="interrupted"):
        made = foldless.design(system=RING, effort="high", progress=interrupt)
    assert made.interrupted and made.ok


def test_the_window_is_an_ordinary_rule():
    words = list(foldless.design(12, 20, binding_energy=(-14, -13.5), distance=3))
    assert all(-14 <= duplex(word, revcomp(word)) <= -13.5 for word in words)
    repaired = foldless.repair([*words, "TATTATATTAAT"], binding_energy="-14:-13.5", distance=2)
    assert [change.name for change in repaired.changes if change.new] == ["w21"]
