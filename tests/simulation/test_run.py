import hashlib
import re
from collections import Counter

import dnaio
import numpy as np
import pytest
from oracle import random_words, revcomp

import foldless
from foldless.simulation.run import simulate

WORDS = random_words(50, 120)
I7, I5 = (random_words(6, length) for length in (8, 10))


def records(path):
    with dnaio.open(path) as file:
        return list(file)


@pytest.fixture
def sheet(tmp_path):
    rows = [f"s{row},{i7},{i5}" for row, (i7, i5) in enumerate(zip(I7, I5, strict=True))]
    (tmp_path / "sheet.csv").write_text("\n".join(["[Data]", "Sample_ID,index,index2", *rows]) + "\n")
    return tmp_path / "sheet.csv"


def test_a_seed_gives_the_reads_that_it_always_gave(tmp_path):
    rates = {"substitution": 0.02, "insertion": 0.01, "deletion": 0.03, "loss": 0.3, "foreign": 0.1}
    molecule = {"left": "ACT", "lead": (0, 5), "read_length": 40, "both_orientations": True}
    words = ["ACGTACGTAC", "TTGACCAGTA", "CATCATGGAC"]
    simulate(words, tmp_path / "reads.fastq", reads=20_000, seed=7, **rates, **molecule)
    assert hashlib.sha256((tmp_path / "reads.fastq").read_bytes()).hexdigest()[:16] == "6ac8ff80a9c10354"


def test_mates_are_the_two_ends_of_one_molecule(tmp_path):
    first, second = tmp_path / "1.fq", tmp_path / "2.fq.gz"
    simulate(WORDS, first, mates=second, reads=200, lead=(0, 9), read_length=200, both_orientations=True)
    for read, mate in zip(records(first), records(second), strict=True):
        assert (read.name, len(read), len(mate)) == (mate.name, 150, 150)
        assert read.sequence[50:] == revcomp(mate.sequence)[:100]


def test_mates_have_errors_of_their_own(tmp_path):
    reads = simulate(WORDS, mates=tmp_path / "2.fq", reads=300, substitution=0.02)
    pairs = zip("".join(reads), "".join(revcomp(x.sequence) for x in records(tmp_path / "2.fq")), strict=True)
    assert np.mean([a != b for a, b in pairs]) == pytest.approx(0.04, abs=0.005)


def test_the_reads_of_a_molecule_share_its_errors():
    molecules = Counter(simulate(WORDS, coverage=100, copies=2, synthesis_del=0.05))
    assert len(molecules) == 100
    assert np.mean([len(molecule) for molecule in molecules]) == pytest.approx(114, abs=1)


def test_breaks_cut_molecules_into_pieces(tmp_path):
    simulate(WORDS, tmp_path / "reads.fq", coverage=100, copies=20, breaks=2)
    reads = records(tmp_path / "reads.fq")
    assert all(read.sequence in WORDS[int(re.search(r"word=w(\d+)", read.name)[1]) - 1] for read in reads)
    assert np.mean([len(read) for read in reads]) == pytest.approx(120 / 3, rel=0.06)


def test_a_dual_indexed_run_has_four_files_in_step(tmp_path, sheet):
    files = {name: tmp_path / f"{name}.fq" for name in ("output", "mates", "index1", "index2")}
    simulate(sheet, **files, reads=1000, hops=0.1, reverse_i5=True)
    hops = 0
    for read, mate, i7, i5 in zip(*map(records, files.values()), strict=True):
        assert read.sequence == revcomp(mate.sequence)
        assert read.name == i7.name == mate.name.replace(" 2:N", " 1:N")
        assert read.name.endswith(f" 1:N:0:{i7.sequence}+{i5.sequence}")
        sample, donor = I7.index(i7.sequence), I5.index(revcomp(i5.sequence))
        assert f"word={f's{sample}' if sample == donor else '*'} " in read.name
        hops += sample != donor
    assert hops == pytest.approx(100, abs=30)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"breaks": 1}, "copies=X"),
        ({"copies": 0}, "`copies` is"),
        ({"copies": 1e9}, "lower `copies`"),
        ({"copies": 1e-9}, "raise `copies`"),
        ({"cycles": 0}, "`cycles` must"),
        ({"hops": 0.1}, "go with `index1`"),
        ({"index_in_header": True, "hops": 0.1}, "two indexes"),
        ({"output": "same.fq", "mates": "same.fq"}, "same name"),
        ({"sub": 0.1}, "no argument 'sub'.*substitution"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(foldless.InputError, match=message):
        simulate(WORDS, reads=5, **arguments)
