"""The background rule against a search of plain strings."""

import gzip
import json
import os
import random
import re

import pytest
from oracle import random_words, revcomp

import foldless
from foldless import InputError
from foldless.formats import genome
from foldless.rules import background


def fasta(records, width=60, end="\n"):
    lines = ([f">{name} a > b", *re.findall(f".{{1,{width}}}", bases)] for name, bases in records.items())
    return "".join(line + end for record in lines for line in record)


def matches(word, records, limit):
    stretches = (word[i : i + limit + 1] for i in range(len(word) - limit))
    return any(s in r.upper() or revcomp(s) in r.upper() for s in stretches for r in records.values())


def flagged(audit):
    return next((list(v.words) for v in audit.violations if v.rule == "background"), [False] * audit.count)


@pytest.mark.parametrize("seed", range(int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 12))))
def test_check_finds_what_a_plain_search_finds(seed, tmp_path, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(genome, "_BLOCK_BYTES", rng.choice([1, 7, 100, 10_000]))
    limit = rng.choice([3, 5, 8, 12, 20, 31])
    records = {f"r{i}": "".join(rng.choices("ACGTacgt" * 6 + "N", k=rng.randrange(300))) for i in range(5)}
    joined = "".join(records.values()).upper().replace("N", "")
    cuts = (joined[(at := rng.randrange(len(joined))) : at + limit + rng.randrange(3)] for _ in range(60))
    words = [rng.choice([str, revcomp])("C" * rng.randrange(1, 3) + cut) for cut in cuts]
    text = fasta(records, rng.choice([1, 13, 1000]), rng.choice(["\n", "\r\n", "\r"])).encode()
    (path := tmp_path / "genome").write_bytes(rng.choice([bytes, gzip.compress])(text))
    audit = foldless.check(words, background=path, max_background=limit, min_energy=None)
    assert flagged(audit) == [matches(word, records, limit) for word in words]
    for offender in (one for violation in audit.violations for one in violation.offenders):
        stretch, name, first, last = re.search(r"\((\w+)\) match (\w+):(\d+)-(\d+)", offender.reason).groups()
        assert records[name][int(first) - 1 : int(last)].upper() in (stretch, revcomp(stretch))


@pytest.fixture
def sample(tmp_path):
    records = dict(zip(("chr1", "chr2"), random_words(2, 20_000, seed=1), strict=True))
    (tmp_path / "sample.fa").write_text(fasta(records))
    return tmp_path / "sample.fa", records


@pytest.mark.parametrize("limit", [8, 14])
def test_design_and_repair_keep_clear_of_it(sample, limit):
    path, records = sample
    cut = [records["chr2"][i : i + 20] for i in range(0, 400, 20)]
    rules = {"background": [path], "max_background": limit}
    designed = foldless.design(20, 30, distance=5, **rules)
    repaired = foldless.repair(cut, distance=3, **rules)
    assert len(repaired.changes) == len(repaired.sequences) == 20
    assert not any(matches(word, records, limit) for word in [*designed, *repaired.sequences])


def test_the_limit_is_chosen_from_the_size_and_said(sample):
    audit = foldless.check(["ACCACACCAACACACCCAAC"], background=sample[0])
    assert audit.spec.max_background == 10
    assert "40,000 bases, so --max-background is 10" in audit.library.notes[-1]


def test_a_limit_that_leaves_no_words_is_refused(sample):
    with pytest.raises(InputError, match="leaves almost no sequences"):
        foldless.design(20, 30, distance=5, background=sample[0], max_background=5)


def test_the_manifest_notices_a_changed_background(sample, tmp_path):
    with pytest.warns(UserWarning, match="--max-background is 10"):
        words = foldless.design(20, 10, distance=5, background=sample[0])
    foldless.write(words, tmp_path / "words.fasta")
    [recorded] = json.loads((tmp_path / "words.json").read_text())["background"]
    assert recorded["file"] == str(sample[0])
    assert foldless.check(words, tmp_path / "words.json").ok
    sample[0].write_text(f">chr1\n{words[0]}\n")
    with pytest.raises(InputError, match="has changed"):
        foldless.check(words, tmp_path / "words.json")
    assert not foldless.check(words, tmp_path / "words.json", background=sample[0]).ok


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "holds no bases"),
        (b">a\n>b\n", "holds no bases"),
        (b"ACGT\n", "does not start with a '>' header"),
        (b">a\nACGT\n>protein\nMKLE\n", "record protein, position 3: not a base"),
        (gzip.compress(b">a\n" + b"ACGT" * 100, mtime=0)[:-12], "cannot read"),
        (b">a\n" + b"ACGT" * 1000, "more than 1,000 bases"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_background_is_refused(content, message, tmp_path, monkeypatch):
    monkeypatch.setattr(background, "MAX_BASES", 1000)
    (tmp_path / "bad.fa").write_bytes(content)
    with pytest.raises(InputError, match=message):
        foldless.check(["ACGTACGTAACC"], background=tmp_path / "bad.fa", max_background=8)


def test_no_output_replaces_the_background(sample, run):
    before = sample[0].read_bytes()
    done = run("design", "--length", 20, "--count", 5, "--background", sample[0], "-o", sample[0])
    assert (done.returncode, sample[0].read_bytes()) == (2, before)
