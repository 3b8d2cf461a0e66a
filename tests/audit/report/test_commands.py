import html
import re
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from foldless.cli.draw import command
from foldless.errors import InputError
from foldless.fold.drawing import draw_nussinov
from foldless.theory.nussinov import PAPER

HAIRPIN = "GCGCGCAAAAGCGCGC"


def texts(document):
    return [element.text for element in ElementTree.fromstring(document).iterfind(".//{*}text")]


def test_draw_shows_the_strand_its_pairs_its_energy_and_the_conditions(run, tmp_path):
    assert run("draw", HAIRPIN.lower(), "-o", "x.svg").returncode == 0
    document = (tmp_path / "x.svg").read_bytes()
    heading, conditions, *rest = texts(document)
    assert heading == "16 nt, −8.60 kcal/mol"
    assert conditions == "ViennaRNA DNA (Mathews 2004), 37 °C, 1.021 M salt"
    assert rest == [*HAIRPIN, "5′", "3′", "10"]
    assert ElementTree.fromstring(document).find(".//{*}path").get("d").count("M") == 6


def test_draw_agrees_with_fold_under_flanks_and_conditions(run):
    arguments = "TTGCGCGCTT", "--left", "GCGCGCAAGGGGAAACCCC", "--temperature", 25, "--salt", 0.05
    energy = run("fold", *arguments).stdout.split()[-1].replace("-", "−")
    heading, conditions, *_ = texts(run("draw", *arguments).stdout)
    assert heading == f"10 nt, {energy} kcal/mol added to the flanks (grey)"
    assert conditions.endswith("25 °C, 0.05 M salt")


def test_the_heat_map_holds_the_papers_table(run):
    shown = texts(run("draw", "GCGCCCCGC", "--model", "nussinov").stdout)
    assert shown[0] == "9 nt, score −6"
    first_rows = "0 −2 −2 −4 −4 −4 −4 −6 −6 0 0 −2 −2 −2 −2 −2 −4 −4 * 0 0 −2 −2 −2 −2 −4 −4 * * 0 0"
    assert first_rows in " ".join(shown)


@pytest.mark.parametrize("word", ["A", "AAAA", "ACGGT" * 30])
def test_the_heat_map_shades_each_cell_once(word):
    runs = re.findall(r"h(\d+)v1", draw_nussinov(word, PAPER))
    assert sum(map(int, runs)) == len(word) * (len(word) + 3) // 2 - 1


def test_a_name_stays_text_in_svg(run):
    document = run("draw", "A", "--name", "<script>&]]>\x01").stdout
    assert texts(document)[:2] == ["<script>&]]>\ufffd", "1 nt, 0.00 kcal/mol: fold-free"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["ACGTXA"], "position 5"),
        (["ACGTNA"], "degenerate"),
        ([""], "no sequence|empty"),
        (["words.fasta"], "not a file"),
        (["A" * 2001], "2,000"),
        (["A" * 501, "--model", "nussinov"], "up to 500"),
        (["ACGT", "--model", "nussinov", "--salt", "0.1"], "`salt` needs `model` vienna"),
        (["ACGT", "--name", "x" * 101], "up to 100"),
        (["ACGT", "-o", "x.png"], "end x.png in .svg"),
        (["ACGT", "-o", "absent/x.svg"], "no folder"),
    ],
)
def test_draw_refuses(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        CliRunner().invoke(command, arguments, catch_exceptions=False)
    assert list(tmp_path.iterdir()) == []


def test_design_and_check_write_reports_whose_rules_can_be_typed_again(run, tmp_path):
    rules = (
        "--distance 3 --rc --gc 30-70 --max-run 3 --shift 1:6 --avoid GAATTC --avoid GGNCC --min-energy -0.5"
    )
    run("design", "--length", 12, "--count", 8, *rules.split(), "-o", "w.fasta", "--report", "design.html")
    run("check", "w.fasta", *rules.split(), "--report", "check.html")
    for name in ("design.html", "check.html"):
        page = html.unescape((tmp_path / name).read_text(encoding="utf-8"))
        assert "<strong>PASS</strong>" in page
        assert f"<dd>{rules}</dd>" in page
