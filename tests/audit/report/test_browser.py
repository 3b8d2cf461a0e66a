import random
from xml.etree import ElementTree

import pytest

from foldless.audit.check import check
from foldless.audit.report import table
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts

HAIRPIN = "GCGCGCAAAAGCGCGC"
AWKWARD_NAMES = [
    "<script>alert(1)</script>",
    "</title></svg><img src=x onerror=alert(1)>",
    "\"'&amp; <!-- ]]>",
    "=CMD() größe 索引 🧬",
]


def random_words(count, length):
    rng = random.Random(count)
    return ["".join(rng.choices("ACGT", k=length)) for _ in range(count)]


def column(page, heading):
    page.wait_for_selector('#words[aria-busy="false"]')
    place = page.locator("#words th").all_text_contents().index(heading) + 1
    return page.locator(f"#words td:nth-child({place})").all_text_contents()


def numbers(page, heading):
    return [float(text.replace("−", "-")) if text else None for text in column(page, heading)]


def sort_by(page, heading):
    page.locator("#words th button", has_text=heading).click()


def test_the_verdict_comes_first_and_the_table_shows_the_audit(open_report):
    audit = check(random_words(20, 20), gc=(40, 60), rc=True)
    page = open_report(audit)
    assert page.inner_text("body").startswith("FAIL the set breaks fold, gc")
    assert page.locator("#plots svg").count() == 6
    assert page.locator("#hairpins svg > title").all_text_contents() == [f"w{r + 1}" for r in audit.worst(6)]
    expected = audit.table()
    texts = {"Name": "name", "Sequence": "sequence", "Nearest": "nearest", "Rules broken": "rules_broken"}
    for heading, key in texts.items():
        assert column(page, heading) == list(expected[key])
    measures = {"Energy": "energy", "GC %": "gc", "Run": "longest_run", "Distance": "nearest_distance"}
    for heading, key in measures.items():
        assert numbers(page, heading) == expected[key].tolist()
    assert numbers(page, "Tm °C") == pytest.approx(expected["tm"], abs=0.06)
    assert [text == "rc" for text in column(page, "As")] == expected["nearest_is_rc"].tolist()


def test_sorting_paging_and_finding_cover_every_word(open_report):
    words = random_words(70_000, 12)
    audit = check(words, threads=1)
    page = open_report(audit)
    assert page.inner_text("#status") == "1–25 of 70,000"
    sort_by(page, "Energy")
    assert column(page, "Name") == [f"w{row + 1}" for row in audit.worst(25)]
    sort_by(page, "Sequence")
    assert column(page, "Sequence") == sorted(words)[:25]
    page.click("#next")
    assert column(page, "Sequence") == sorted(words)[25:50]
    page.fill("#page", "99999")
    page.press("#page", "Enter")
    assert column(page, "Sequence") == sorted(words)[-25:]
    assert page.is_disabled("#next")
    sort_by(page, "Name")
    assert column(page, "Name") == [f"w{number}" for number in range(1, 26)]
    sort_by(page, "Name")
    assert column(page, "Name")[:2] == ["w70000", "w69999"]
    page.check("#only-broken")
    assert set(column(page, "Rules broken")) == {"fold"}
    assert page.inner_text("#status") == f"1–25 of {audit.count - audit.fold_free:,}"
    page.uncheck("#only-broken")
    page.fill("#find", "W54321")
    assert column(page, "Sequence") == [words[54320]]
    page.fill("#find", "nothing")
    assert column(page, "Name") == []
    assert page.inner_text("#status") == "No sequence matches"


def test_a_sequence_sorts_before_those_that_it_begins(open_report):
    page = open_report(check(["ACCA", "AC", "T", "ACC"]))
    sort_by(page, "Sequence")
    assert column(page, "Sequence") == ["AC", "ACC", "ACCA", "T"]


def test_empty_cells_sort_last_either_way(open_report):
    page = open_report(check(["B" * 16, "ACCATCACTAACCATC", HAIRPIN]))
    sort_by(page, "Energy")
    assert numbers(page, "Energy") == [-8.6, 0, None]
    sort_by(page, "Energy")
    assert numbers(page, "Energy") == [0, -8.6, None]


def test_names_stay_text(open_report):
    names = Texts.of(AWKWARD_NAMES)
    groups = Texts.of([AWKWARD_NAMES[0]] * len(names))
    library = Library(names, Texts.of([HAIRPIN] * len(names)), groups, notes=tuple(names))
    page = open_report(check(library, distance=3), source=AWKWARD_NAMES[1])
    assert column(page, "Name") == AWKWARD_NAMES
    assert page.locator("#hairpins svg > title").all_text_contents() == AWKWARD_NAMES
    assert page.title().startswith(AWKWARD_NAMES[1])
    assert f"{AWKWARD_NAMES[0]}: folds to -8.60 kcal/mol" in page.locator("li").all_text_contents()
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    with page.expect_download() as saving:
        page.locator("#hairpins button").first.click()
    assert saving.value.suggested_filename == "script-alert-1-script.svg"
    assert ElementTree.parse(saving.value.path()).findtext("{*}title") == AWKWARD_NAMES[0]


@pytest.mark.parametrize(
    ("words", "rules", "verdict"),
    [
        (["A"], {}, "PASS"),
        (["B" * 20], {}, "INCOMPLETE"),
        (["GCGCGCNNNNNNNNGCGCGC"], {"min_dimer_energy": -30}, "FAIL"),
        (["ACCATCAC", "TTCATTCCATRC", "GCGC" + "AC" * 60 + "GCGCGCAAAAGCGCGC"], {"distance": 2}, "FAIL"),
        (["TTGCGCGCTT", "CCTTCCTTCC"], {"left": "GCGCGCAA" * 8, "right": "ACAC"}, "FAIL"),
    ],
)
def test_odd_sets_fit_a_narrow_window(open_report, words, rules, verdict):
    page = open_report(check(words, **rules))
    assert page.inner_text("h1 strong") == verdict
    assert column(page, "Sequence") == words
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


@pytest.mark.parametrize(("limit", "value"), [("MAX_ROWS", 2), ("MAX_LETTERS", 40)])
def test_a_shortened_table_says_so_and_keeps_the_offenders(open_report, monkeypatch, limit, value):
    monkeypatch.setattr(table, limit, value)
    page = open_report(check(["AC" * 8, "TC" * 8, "CA" * 8, HAIRPIN]))
    assert column(page, "#") == ["1", "4"]
    assert "holds 2 of the 4 sequences" in page.inner_text("#words")
