"""Choosing and splitting, against brute force on small tasks."""

import csv
import random
from itertools import combinations, product

import numpy as np
import pytest
from oracle import revcomp

import foldless
from foldless import InputError
from foldless.rules.primer_dimers import extension_scores
from foldless.sequences.texts import Texts

DIMERS = {"max_primer_dimer": 6.5, "min_energy": None, "effort": "quick"}
QUIET = "AACAACAACAACAA"


def primers(count, seed, lengths=(20, 26)):
    rng = random.Random(seed)
    return ["".join(rng.choices("ACGT", k=rng.randint(*lengths))) for _ in range(count)]


def table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return path


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def scores(oligos):
    one_way = extension_scores(Texts.of(oligos), Texts.of(oligos))
    return np.maximum(one_way, one_way.T)


@pytest.mark.parametrize("seed", range(5))
def test_one_for_each_site_has_the_mildest_worst_dimer(tmp_path, seed):
    oligos = primers(24, seed)
    path = table(
        tmp_path / "c.csv", "name,site,sequence", [(f"p{i}", i % 6, o) for i, o in enumerate(oligos)]
    )
    panel = foldless.design(candidates=path, one_per="site", left="ACTTCA", **DIMERS)
    matrix = scores(["ACTTCA" + oligo for oligo in oligos])
    chosen = [oligos.index(oligo) for oligo in panel.sequences]
    assert sorted(row % 6 for row in chosen) == list(range(6))
    every = product(*(range(site, 24, 6) for site in range(6)))
    assert matrix[np.ix_(chosen, chosen)].max() == min(matrix[np.ix_(rows, rows)].max() for rows in every)


@pytest.mark.parametrize("seed", range(5))
def test_a_split_has_the_mildest_worst_dimer_between_amplicons(tmp_path, seed):
    oligos = primers(24, seed)
    path = table(
        tmp_path / "p.csv", "name,amp,sequence", [(f"p{i}", i // 2, o) for i, o in enumerate(oligos)]
    )
    pools = np.array(foldless.split(path, 2, together="amp", **DIMERS).table()["pool"])
    assert (pools[::2] == pools[1::2]).all() and (pools == "1").sum() == 12
    between = scores(oligos).reshape(12, 2, 12, 2).max(axis=(1, 3)) * (1 - np.eye(12))

    def worst(labels):
        return between[labels[:, None] == labels].max()

    assert worst(pools[::2]) == min(worst(np.isin(range(12), half)) for half in combinations(range(12), 6))


def test_pairs_kept_primers_and_the_users_columns(run, tmp_path):
    sticky = "GGCATCGTGC"
    rows = [
        ("a0F", "a", 0, QUIET + sticky, "binds the kept primer"),
        ("a0R", "a", 0, QUIET + "CA", ""),
        ("a1F", "a", 1, QUIET + "CAC", "fine"),
        ("a1R", "A ", 1, QUIET + "CMC", "degenerate"),
        ("b0F", "b", 0, QUIET + "ACC", "its site is served"),
        ("b0R", "b", 0, QUIET + "CCC", ""),
    ]
    table(tmp_path / "c.csv", "name,site,pair,sequence,remark", rows)
    table(tmp_path / "k.csv", "name,site,sequence", [("old", "b", QUIET + revcomp(sticky))])
    flags = "--for pcr --from c.csv --one-per site --together pair --extend k.csv -o out.csv"
    done = run("design", *flags.split())
    assert done.returncode == 0 and "old with a0F: primer dimer that scores 10.8" in done.stderr
    out = rows_of(tmp_path / "out.csv")
    assert [(row["name"], row["remark"]) for row in out] == [
        ("old", ""),
        ("a1F", "fine"),
        ("a1R", "degenerate"),
    ]
    assert run("check", "out.csv", "--spec", "out.json").returncode == 0


def test_an_incurable_dimer_is_named_and_the_rest_is_still_cured(tmp_path):
    hard, soft = "GGCATCGTGCAG", "GCTGACGG"
    ends = [
        ("a", hard),
        ("a", "C" + hard),
        ("b", revcomp(hard)),
        ("c", soft),
        ("d", revcomp(soft)),
        ("d", "C"),
    ]
    rows = [(f"p{i}", site, QUIET + end) for i, (site, end) in enumerate(ends)]
    panel = foldless.design(
        candidates=table(tmp_path / "c.csv", "name,site,seq", rows), one_per="site", **DIMERS
    )
    assert not panel.ok and panel.violations[0].pair_count == 1 and "p5" in panel.names
    assert len(panel.incurable) == 1 and "with p2: primer dimer" in panel.incurable[0]


@pytest.mark.parametrize(
    "rule",
    [{"distance": 5}, {"max_shared": 7}, {"min_dimer_energy": -12}, {"gc": (0, 75)}, {"min_energy": -3}],
)
def test_every_kind_of_rule_steers_the_choice(tmp_path, rule):
    fixed, good = "GCGGTCGTCTGCGTCGTGCT", "AACAACTACATCAACAATCA"
    bad = {"gc": "GCGGCCGGCGGCAGGCGGCG", "min_energy": "GCGCGGAAAACCGCGCAAAA"}.get(next(iter(rule)), fixed)
    path = table(tmp_path / "c.csv", "name,site,sequence", [("x", 1, fixed), ("bad", 2, bad), ("y", 2, good)])
    panel = foldless.design(candidates=path, one_per="site", effort="quick", **{"min_energy": None, **rule})
    assert panel.ok and panel.names == ["x", "y"]


@pytest.mark.parametrize("pools", [2, 3])
def test_a_bed_stays_one_and_its_overlapping_amplicons_part(run, tmp_path, pools):
    rng, oligos, lines, spans = random.Random(1), iter(primers(200, 1)), [], {}
    for number in rng.sample(range(60), 60):
        chrom, start = f"segment{number // 7}", 300 * (number % 7)
        spans[f"s_{number}"] = chrom, start, start + 400
        for side, at, strand in (("LEFT_1", start, "+"), ("RIGHT_1", start + 380, "-")):
            lines.append([chrom, str(at), str(at + 20), f"s_{number}_{side}", "1", strand, next(oligos)])
    version = ["# artic-bed-version v3.0"]
    (tmp_path / "p.bed").write_text("".join("\t".join(line) + "\n" for line in [version, *lines]))
    run("split", "p.bed", "--for", "pcr", "--pools", pools, "--effort", "quick", "-o", "o.bed")
    comment, *out = [line.split("\t") for line in (tmp_path / "o.bed").read_text().splitlines()]
    assert comment == version
    assert [line[:4] + line[5:] for line in out] == [line[:4] + line[5:] for line in lines]
    pool = {line[3].rsplit("_", 2)[0]: line[4] for line in out}
    assert [line[4] for line in out[::2]] == [line[4] for line in out[1::2]]
    assert np.ptp(np.unique([*pool.values()], return_counts=True)[1]) <= 2 and len({*pool.values()}) == pools
    for (a, one), (b, other) in combinations(spans.items(), 2):
        assert pool[a] != pool[b] or one[0] != other[0] or one[2] <= other[1] or other[2] <= one[1]


def test_an_odd_ring_of_amplicons_needs_three_pools(tmp_path):
    ends = [(0, 400), (300, 700), (600, 100)]
    (path := tmp_path / "ring.bed").write_text(
        "".join(
            f"c\t{at}\t{at + 20}\tr_{number}_{side}\t1\t{strand}\t{QUIET}CA\n"
            for number, pair in enumerate(ends)
            for at, side, strand in zip(pair, ("LEFT", "RIGHT"), "+-", strict=True)
        )
    )
    two = foldless.split(path, 2, **DIMERS)
    assert not two.ok and "the amplicons overlap" in str(two) and foldless.split(path, 3, **DIMERS).ok


@pytest.mark.parametrize(
    "stems", [("x_1", "y_1", "x_2", "z_2"), ("geneA_1", "geneA_1", "geneB_1", "geneB_1")]
)
def test_the_amplicons_of_a_bed_are_found_by_number_or_by_prefix(tmp_path, stems):
    sides = zip(stems, (0, 300, 900, 1200), ("LEFT", "RIGHT") * 2, "+-+-", strict=True)
    (path := tmp_path / "p.bed").write_text(
        "".join(
            f"c\t{at}\t{at + 20}\t{stem}_{side}\t1\t{strand}\t{QUIET}CA\n" for stem, at, side, strand in sides
        )
    )
    assert foldless.split(path, 2, **DIMERS).groups == ["1", "1", "2", "2"]


def test_pools_become_uneven_only_to_cure_a_conflict():
    sticky = "GGCATCGTGC"
    oligos = [QUIET + sticky, *(QUIET + "A" * n + revcomp(sticky) for n in range(3))]
    panel = foldless.split(oligos, 2, **DIMERS)
    assert panel.ok and list(panel.groups).count(panel.groups[0]) == 1
    assert foldless.check(panel, panel.spec).ok and not foldless.check(oligos, panel.spec).ok


def runs_on_novaseq_x(samples):
    """No two are within 2 of each other in both indexes, and every cycle lights both XLEAP channels."""
    for one, other in combinations(samples, 2):
        if all(sum(map(str.__ne__, a, b)) <= 2 for a, b in zip(one, other, strict=True)):
            return False
    cycles = zip(*(i7 + revcomp(i5) for i7, i5 in samples), strict=True)
    return all(set(cycle) & set("AC") and set(cycle) & set("CT") for cycle in cycles)


def freezer(path, seed):
    indexes = primers(16, seed, (8, 8))
    samples = list(zip(indexes[::2], indexes[1::2], strict=True))
    samples += [("A" + i7[1:], i5[:-1] + "C") for i7, i5 in samples[:2]]
    return table(path, "name,i7,i5,box", [(f"s{n}", *pair, n) for n, pair in enumerate(samples)]), samples


@pytest.mark.parametrize("seed", range(8))
def test_indexes_are_chosen_and_split_whenever_that_can_be_done(tmp_path, seed):
    path, samples = freezer(tmp_path / "f.csv", seed)
    rules = {"preset": "illumina", "instrument": "novaseq-x", "effort": "quick"}
    panel = foldless.design(count=4, candidates=path, **rules)
    chosen = [samples[int(box)] for box in panel.table()["box"]]
    assert len(chosen) == 4
    assert panel.ok == runs_on_novaseq_x(chosen) == any(map(runs_on_novaseq_x, combinations(samples, 4)))

    def both_run(lane):
        return runs_on_novaseq_x(lane) and runs_on_novaseq_x([one for one in samples if one not in lane])

    if len(set(samples)) == len(samples):
        lanes = foldless.split(path, 2, **rules)
        first = [one for one, pool in zip(samples, lanes.table()["pool"], strict=True) if pool == "1"]
        assert lanes.ok == both_run(first) >= any(map(both_run, combinations(samples, 5)))


def test_short_and_long_indexes_get_lanes_with_signal(tmp_path):
    short, long = (foldless.design(n, 8, preset="illumina", seed=n, distance=3) for n in (8, 10))
    rows = [(f"s{n}", *pair.split("+"), "1+2") for n, pair in enumerate([*short, *long])]
    random.Random(0).shuffle(rows)
    foldless.write(foldless.split(table(tmp_path / "s.csv", "name,i7,i5,Lane", rows), 2), tmp_path / "o.csv")
    assert sorted(row["Lane"] for row in rows_of(tmp_path / "o.csv")) == [*"1" * 8, *"2" * 8]
    assert foldless.check(tmp_path / "o.csv", preset="illumina").ok


def test_without_a_count_the_most_samples_that_run_together(tmp_path):
    panel = foldless.design(candidates=freezer(tmp_path / "f.csv", 0)[0])
    assert panel.ok and len(panel) == 8 and len(panel.sequences) == 16


def test_the_result_does_not_depend_on_threads():
    oligos = primers(1100, 3)
    one, two = (foldless.split(oligos, 3, threads=threads, **DIMERS).groups for threads in (1, 2))
    assert one == two


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"one_per": "gene"}, "no column 'gene'; its columns are 'name', 'site'"),
        ({"one_per": "pair"}, "b has no value under 'pair'"),
        ({"one_per": "site", "together": "name"}, "joins nothing"),
        ({"one_per": "site", "count": 2}, "leave out `count`"),
        ({"together": "site", "count": 2}, "from 1 to 1,"),
        ({"one_per": "site", "candidates": None}, "nothing to choose among"),
    ],
)
def test_a_choice_that_makes_no_sense_is_refused(tmp_path, arguments, message):
    path = table(
        tmp_path / "c.csv", "name,site,pair,sequence", [("a", 1, 1, QUIET), ("b", 1, "", QUIET + "C")]
    )
    with pytest.raises(InputError, match=message):
        foldless.design(**{"candidates": path, **arguments})


def test_a_split_that_makes_no_sense_is_refused(run, tmp_path):
    table(
        tmp_path / "p.csv", "name,sequence", [("a_F", QUIET), ("a_R", QUIET), ("b_F", QUIET), ("b_R", QUIET)]
    )
    for flags, message in (("--pools 3 -o o.csv", "from 2 to 2"), ("--pools 2 -o o.fasta", "hold the pools")):
        done = run("split", "p.csv", *flags.split())
        assert done.returncode == 2 and message in done.stderr


@pytest.mark.parametrize(("old", "new"), [(8, 10), (10, 8)])
def test_a_new_kit_runs_beside_one_of_another_length(tmp_path, old, new):
    indexes = primers(120, 0, (old, old))
    rows = [(f"old{n}", indexes[2 * n], indexes[2 * n + 1]) for n in range(60)]
    path = table(tmp_path / "old.csv", "name,i7,i5", rows)
    kit = foldless.design(new, 72, preset="illumina", extend=path, distance=3)
    assert kit.ok and list(kit.i7[:60]) == indexes[::2] and {*map(len, kit.i5[60:])} == {new}
    for column in (kit.i7, kit.i5, list(map(revcomp, kit.i5))):
        assert min(sum(map(str.__ne__, a, b)) for a, b in product(column[:60], column[60:])) >= 3
