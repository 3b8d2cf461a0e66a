"""Seeded damage to sample sheets. FOLDLESS_FUZZ_ROUNDS sets how much."""

import json
import os
import random
import re
from pathlib import Path

import pytest
from judge import broken_rules, judging

import foldless
from foldless import InputError, Spec
from foldless.rules.groups.sample_sheet import SampleSheet

ROUNDS = int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 12))
SHEETS = sorted(Path(__file__).with_name("sheets").iterdir())
CELLS = "0 3 999 na N NNNNNNNN GG ACGT ACGTAC+ACGTAC Y9;I4U9;N9I2 I0 I2:I8 Y9;N8;I8 1-3 SI-GA-A1 é"
HEADINGS = "index index2 i7 i5 Lane Sample_ID OverrideCycles BarcodeMismatchesIndex2 [Data] [Reads] MiSeq"
PIECES = [*",,;\n\t+-:|*#", *CELLS.split(), *HEADINGS.split(), ""]


@pytest.mark.parametrize("source", SHEETS, ids=lambda path: path.stem)
def test_a_damaged_sheet_is_judged_or_refused(source, tmp_path):
    rng, path = random.Random(source.name), tmp_path / "sheet.csv"
    for _ in range(ROUNDS):
        parts = re.split("([,\n\t])", source.read_text())
        for _ in range(rng.randint(1, 5)):
            place = rng.randrange(len(parts))
            parts[place] = rng.choice(["", parts[place]]) + rng.choice([*PIECES, rng.choice(parts)])
        path.write_text(text := "".join(parts), "utf-8")
        column = rng.choice([None, None, None, "index2", [2, 3], [3, 2]])
        try:
            library = foldless.read(path, column=column, skip_invalid=rng.random() < 0.5)
        except InputError:
            continue
        samples = library.sample_table()
        for read, barcodes in enumerate(samples.barcodes):
            words = [library.sequences[row] if row >= 0 else "" for row in samples.references[:, read]]
            assert words == list(barcodes), text
        rules = {"balance": True, "instrument": rng.choice([None, "novaseq-x"])}
        broken_rules(library, **rules)
        verdict = SampleSheet(Spec(**rules)).judge(judging(library, **rules))
        assert json.dumps([verdict.record(), verdict.facts()]), text
