import random

import pytest
from oracle import random_words, revcomp

import foldless
from foldless.execution import no_progress
from foldless.simulation.run import simulate
from foldless.storage.decoder import recover
from foldless.storage.reads import batches_of

MOLECULE = random_words(1, 285)[0]


def write(path, reads, qualities=None, name="r{}"):
    scores = qualities or ["I" * len(read) for read in reads]
    records = (
        f"@{name.format(i)}\n{x}\n+\n{q}\n" for i, (x, q) in enumerate(zip(reads, scores, strict=True))
    )
    path.write_text("".join(records))
    return path


def read(*paths):
    return [text for batch in batches_of(paths, 1) for text in batch.sequences]


def joined(folder, first, second, qualities=(None, None)):
    pair = zip(("1", "2"), (first, second), qualities, strict=True)
    return read(*(write(folder / f"{n}.fq", [text], q and [q], "r{}/" + n) for n, text, q in pair))


def changed(text, at):
    return text[:at] + revcomp(text[at]) + text[at + 1 :]


@pytest.mark.parametrize("length", [285, 284, 260, 190, 150])
def test_mates_that_overlap_by_15_bases_or_more_are_joined(tmp_path, length):
    molecule = MOLECULE[:length]
    assert joined(tmp_path, molecule[:150], revcomp(molecule)[:150]) == [molecule]


def test_mates_that_overlap_less_are_both_kept(tmp_path):
    mates = [MOLECULE[:150], revcomp(MOLECULE)[:149]]
    assert joined(tmp_path, *mates) == mates


def test_adapters_beyond_a_short_molecule_are_cut(tmp_path):
    adapter = "AGATCGGAAGAGCACACGTC"
    assert joined(tmp_path, MOLECULE[:90] + adapter, revcomp(MOLECULE[:90]) + adapter) == [MOLECULE[:90]]


def test_the_better_base_wins_and_a_tie_keeps_both(tmp_path):
    molecule = MOLECULE[:200]
    first, second = changed(molecule[:150], 60), changed(revcomp(molecule)[:150], 70)
    poor = ["I" * at + "#" + "I" * (149 - at) for at in (60, 70)]
    assert joined(tmp_path, first, second, poor) == [molecule]
    assert joined(tmp_path, first, second) == [changed(molecule, 60), changed(molecule, 129)]
    assert joined(tmp_path, first[:60] + "N" + first[61:], revcomp(molecule)[:150]) == [molecule]


def test_an_indel_in_the_overlap_does_not_part_them(tmp_path):
    molecule = MOLECULE[:240]
    assert molecule in joined(tmp_path, molecule[:130] + molecule[131:151], revcomp(molecule)[:150])


def test_no_read_of_files_that_are_not_mates_is_lost(tmp_path):
    reads = random_words(50, 150)
    assert sorted(read(write(tmp_path / "a.fq", reads[:20]), write(tmp_path / "b.fq", reads[20:]))) == sorted(
        reads
    )


def test_mates_are_found_among_lanes_index_reads_and_in_one_file(tmp_path):
    molecules = random_words(6, 200)
    mates = [x[:150] for x in molecules], [revcomp(x)[:150] for x in molecules]
    files = [write(tmp_path / "I1.fq", ["ACGTACGT"] * 3, name="lane0:{}")]
    for mate in 0, 1:
        files += [write(tmp_path / f"{n}_{mate}.fq", mates[mate][n::2], name=f"lane{n}:{{}}") for n in (0, 1)]
    assert sorted(read(*files)) == sorted(molecules + ["ACGTACGT"] * 3)
    pairs = [f">p{row}/{mate + 1}\n{mates[mate][row]}\n" for row in range(6) for mate in (0, 1)]
    (tmp_path / "both.fa").write_text("".join(pairs[1:-1]))
    assert read(tmp_path / "both.fa") == [*molecules[1:-1], mates[1][0], mates[0][-1]]


def test_strands_longer_than_a_read_decode(tmp_path):
    data = random.Random(0).randbytes(3000)
    pool = foldless.encode(data, length=220, primers=True, min_energy=-6)
    files = tmp_path / "1.fq.gz", tmp_path / "2.fq.gz"
    simulate(pool, files[0], mates=files[1], coverage=6, substitution=0.005, deletion=0.002)
    recovery = recover(files, None, None, None, None, no_progress)
    assert recovery.data == data
    assert recovery.tally.joined_pairs > 0.98 * 6 * len(pool)
    with pytest.raises(foldless.FoldlessError, match=r"too short to cover a strand.* 1[23]\d of its 220"):
        foldless.decode(files[0])
