"""The decoder against a textbook search of every word at every place."""

import itertools
import random

import numpy as np
import pytest

from foldless import InputError, Spec
from foldless.demux.decoder import Decoder
from foldless.sequences.words import IUPAC, reverse_complement
from foldless.simulation.channel import Channel
from foldless.simulation.reads import draw_reads

LEFT, RIGHT = "CAAGCAGAAGACGGCATACGAGAT", "GTGACTGGAGTTCAGACGTG"


def bases(rng, count, letters="ACGT"):
    return "".join(rng.choices(letters, k=count))


def damaged(rng, text, edits, indels):
    for _ in range(edits):
        at = rng.randrange(len(text))
        new, used = rng.choice([(1, 1), (1, 0), (0, 1)]) if indels else (1, 1)
        text = text[:at] + bases(rng, new, "ACGTACGTN") + text[at + used :]
    return text


def edit_table(words, text, free_start):
    """The last row of the edit table for all words at once, and the least of its last column."""
    steps = np.arange(len(text) + 1)
    letters = np.frombuffer(text.encode(), np.uint8)
    row = np.tile(steps * (not free_start), (len(words), 1))
    column = row[:, -1]
    for i in range(words.shape[1]):
        reached = np.minimum(row[:, :-1] + (words[:, i : i + 1] != letters), row[:, 1:] + 1)
        row = np.minimum.accumulate(np.hstack([row[:, :1] + 1, reached]) - steps, axis=1) + steps
        column = np.minimum(column, row[:, -1])
    return row.min(axis=1), column


def errors_in(words, read, limit, indels, offset, window):
    length = words.shape[1]
    if window is None:
        texts = [read[offset : offset + 2 * length].ljust(length, "N")]
    else:
        reach = window + length + limit * indels
        texts = [read] if 2 * reach >= len(read) else [read[:reach], read[-reach:]]
    least = np.full(len(words), length)
    for text in texts:
        if indels:
            row, column = edit_table(words, text, window is not None)
            least = np.minimum(least, row if window is not None else np.minimum(row, column))
            continue
        for start in range(1 if window is None else len(text) - length + 1):
            seen = np.frombuffer(text[start : start + length].encode(), np.uint8)
            least = np.minimum(least, (words != seen).sum(axis=1))
    return least


def textbook(words, reads, limit, indels, offset, window, both):
    groups = []
    for length in set(map(len, words)):
        rows = [row for row, word in enumerate(words) if len(word) == length]
        letters = np.frombuffer("".join(words[row] for row in rows).encode(), np.uint8)
        groups.append((rows, letters.reshape(-1, length)))
    for read in reads:
        errors = np.full(len(words), 10_000)
        for text, (rows, matrix) in itertools.product([read, reverse_complement(read)][: 1 + both], groups):
            errors[rows] = np.minimum(
                errors[rows], errors_in(matrix, text, limit, indels, offset or 0, window)
            )
        nearest = np.flatnonzero(errors == errors.min())
        if errors.min() > limit:
            yield -1, -1, "unassigned"
        else:
            yield (
                (nearest[0], errors.min(), "assigned")
                if len(nearest) == 1
                else (-1, errors.min(), "ambiguous")
            )


@pytest.mark.parametrize("indels", [False, True])
@pytest.mark.parametrize("place", [{}, {"offset": 3}, {"window": 4}])
@pytest.mark.parametrize(
    "count, lengths, limit",
    [
        (3, [4], 3),
        (30, [8], 1),
        (100, [12], 2),
        (60, [9, 10, 14], 2),
        (96, [24], 6),
        (600, [10], 3),
        (4200, [11], 2),
        (20, [63, 64, 65], 7),
        (20, [130], 20),
    ],
)
def test_agrees_with_the_textbook(count, lengths, limit, indels, place):
    rng = random.Random(f"{count}{lengths}{indels}{place}")
    words = [bases(rng, rng.choice(lengths)) for _ in range(count)]
    both = rng.random() < 0.5
    reads = ["", "A", "N" * 40]
    for _ in range(12 if count > 500 or limit > 6 else 40):
        lead = rng.randrange(8) if "window" in place else place.get("offset", 0)
        word = damaged(rng, rng.choice(words), rng.randint(0, min(limit + 1, min(lengths) - 1)), indels)
        read = bases(rng, lead) + word + bases(rng, rng.choice([0, 1, 5, 40]))
        read = read[: lead + max(lengths)] if rng.random() < 0.3 else read
        reads.append(reverse_complement(read) if rng.random() < 0.3 else read)
    found = Decoder(words, max_errors=limit, indels=indels, both_orientations=both, **place).decode(reads)
    expected = textbook(words, reads, limit, indels, place.get("offset"), place.get("window"), both)
    assert list(zip(found.index, found.errors, found.status, strict=True)) == list(expected)


def ball(text, edits, indels):
    reached = {text}
    for _ in range(edits):
        reached |= {
            known[:at] + new + known[at + used :]
            for known in reached
            for at in range(len(known) + indels)
            for new, used in [(base, 1) for base in "ACGTN"]
            + indels * [("", 1), *((base, 0) for base in "ACGT")]
        }
    return sorted(reached)


def set_of_radius(radius, length, count, indels):
    rng, words = random.Random(radius), []
    while len(words) < count:
        grown = [*words, bases(rng, length)]
        words = (
            grown if len(grown) == 1 or Decoder(grown, indels=indels, offset=0).radius >= radius else words
        )
    return words


@pytest.mark.parametrize("indels", [False, True])
@pytest.mark.parametrize("radius, length, count", [(1, 7, 10), (2, 11, 3)])
def test_every_read_within_the_radius_is_right(radius, length, count, indels):
    words = set_of_radius(radius, length, count, indels)
    plain = Decoder(words, indels=indels)
    flanked = Decoder(words, indels=indels, left=LEFT, right=RIGHT)
    assert plain.radius >= radius
    tails = ["", *map("".join, itertools.product("ACGT", repeat=radius))]
    for row, word in enumerate(words):
        near = ball(word, radius, indels)
        reads = [text + tail for text in near for tail in tails]
        assert set(plain.decode(reads).index) == {row}
        assert set(plain.decode([read[:length] for read in reads]).index) == {row}
        assert set(flanked.decode([f"TT{LEFT}{text}{RIGHT}A" for text in near]).index) == {row}


@pytest.mark.parametrize("indels", [False, True])
@pytest.mark.parametrize("left, right", [(LEFT, ""), ("", RIGHT), ("GATTC", "CCATG"), ("AC" * 8, "T" * 12)])
def test_the_radius_holds_next_to_any_intact_flank(left, right, indels):
    words = set_of_radius(1, 10, 6, True)
    decoder = Decoder(words, indels=indels, left=left, right=right)
    for row, word in enumerate(words):
        reads = [f"G{left}{text}{right}G" for text in ball(word, min(decoder.radius, 1), indels)]
        assert set(decoder.decode(reads).index) <= {row, -1}
        assert np.mean(decoder.decode(reads).index == row) > 0.99


def test_a_tie_goes_to_no_word():
    found = Decoder(["AAAA", "AACC"], max_errors=1).decode(["AAAC", "AAAA", "GGGG"])
    assert found.status == ["ambiguous", "assigned", "unassigned"]
    assert found.word == ["", "w1", ""]
    assert found.table()["errors"].tolist() == [1, 0, -1]
    assert repr(found) == "3 reads: 1 assigned, 1 ambiguous, 1 unassigned"


def test_a_repeated_word_has_no_radius():
    decoder = Decoder(["ACGTAC", "ACGTAC", "TTTTTT"])
    assert decoder.radius == 0
    assert decoder.decode(["ACGTAC", "TTTTTT"]).status == ["ambiguous", "assigned"]


def test_n_is_a_mismatch_and_case_is_not():
    found = Decoder(["AAAAAA", "CCCCCC"]).decode(["ANAAAA", "aaauaa", "NNNAAA", "cccccc"])
    assert found.errors.tolist() == [1, 1, -1, 0]


def test_reverse_complements_lower_the_radius():
    words = ["AACCAACC", "GGTTGGTA"]
    assert Decoder(words).radius == 3
    assert Decoder(words, both_orientations=True).radius == 0


def test_rules_for_substitutions_promise_nothing_about_indels():
    words = ["ACGTACGTA", "CGTACGTAC"]
    assert Decoder(words, designed=Spec(distance=5)).radius == 2
    assert Decoder(words, designed=Spec(distance=5), indels=True).radius == 0


@pytest.mark.parametrize("indels", [False, True])
def test_trimming_keeps_the_insert(indels):
    word, other, insert = "ACGGTCATTGCA", "TTACCAGGCTAG", bases(random.Random(1), 200)
    whole = f"GG{LEFT}{word}{RIGHT}"

    def kept(read, **placement):
        decoder = Decoder([word, other], indels=indels, both_orientations=True, max_errors=1, **placement)
        start, stop = decoder.decode([read], trim=True).inserts[0]
        return read[start:stop]

    assert kept(word[:-1] + "G" + insert) == insert
    assert kept("TTT" + word + insert, offset=3) == insert
    assert kept(reverse_complement(word + insert)) == reverse_complement(insert)
    assert kept(insert + word + "TT", window=5) == insert
    assert kept(whole + insert, left=LEFT, right=RIGHT) == insert
    assert kept(LEFT + word + insert, left=LEFT, right=RIGHT) == insert
    assert kept(whole + insert + reverse_complement(whole), left=LEFT, right=RIGHT, window=10) == insert
    assert kept(insert) == insert


def test_words_inside_one_adapter_are_found_in_noisy_reads():
    rng = random.Random(2)
    words = [LEFT + bases(rng, 24) + RIGHT[:8] for _ in range(48)]
    decoder = Decoder(words, indels=True, window=100, both_orientations=True)
    assert (decoder.placement.left, decoder.placement.right) == (LEFT, RIGHT[:8])
    rates = dict.fromkeys(["substitution", "insertion", "deletion"], 0.027)
    channel = Channel(**rates, both_orientations=True, lead=(0, 60), length=(400, 600), foreign=0.2)
    reads = next(draw_reads(words, 3000, channel))
    found = decoder.decode(reads.sequences)
    assigned = found.index >= 0
    assert np.mean(assigned[reads.words >= 0]) > 0.95
    assert (found.index == reads.words)[assigned].all()
    assert (found.reverse == reads.reverse)[assigned].all()


def test_threads_change_nothing():
    words = set_of_radius(1, 8, 10, False)
    reads = next(draw_reads(words, 5000, Channel(substitution=0.1))).sequences
    one, three = (Decoder(words, threads=threads).decode(reads) for threads in (1, 3))
    assert one.word == three.word
    assert len(Decoder(words).decode([])) == 0


@pytest.mark.parametrize(
    "words, settings, message",
    [
        ([], {}, "no barcodes"),
        (["ACGT", "NNNN"], {}, "w2 is too degenerate"),
        (["ACGT"], {"max_errors": 4}, "from 0 to 3"),
        (["ACGT"], {"offset": -1}, "`offset`"),
        (["ACGT"], {"window": 1.5}, "`window`"),
        (["ACGT"], {"offset": 0, "window": 5}, "leave out"),
        (["ACGT"], {"left": "ACX"}, "position 3"),
    ],
)
def test_bad_settings_are_refused(words, settings, message):
    with pytest.raises(InputError, match=message):
        Decoder(words, **settings)


def wild_errors(word, read, indels):
    """The least errors of a word with IUPAC codes anywhere in a read."""
    row = [0] * (len(read) + 1)
    for letter in word:
        previous, row = row, [row[0] + 1 if indels else len(word)]
        for at, base in enumerate(read):
            steps = [previous[at] + (letter != "N" and base not in IUPAC[letter])]
            row.append(min(steps + [previous[at + 1] + 1, row[at] + 1] * indels))
    return min(row)


@pytest.mark.parametrize("indels", [False, True])
@pytest.mark.parametrize("count, length", [(5, 12), (150, 14), (3, 70)])
def test_codes_in_words_match_what_they_stand_for(count, length, indels):
    rng = random.Random(count)
    masks = [set(rng.sample(range(length), 3)) for _ in range(2)]
    words = [
        "".join("N" if at in mask else rng.choice("ACGT" * 9 + "RY") for at in range(length))
        for mask in rng.choices(masks, k=count)
    ]
    meant = ["".join(rng.choice(IUPAC[letter]) for letter in rng.choice(words)) for _ in range(12)]
    reads = [bases(rng, 2) + damaged(rng, text, rng.randrange(4), indels) + bases(rng, 3) for text in meant]
    least = [min(wild_errors(word, read, indels) for word in words) for read in reads]
    found = Decoder(words, window=9, indels=indels, max_errors=2).decode(reads)
    assert found.errors.tolist() == [errors if errors <= 2 else -1 for errors in least]


def test_the_default_limit_stops_at_chance_unless_the_design_promises_more():
    words = ["AAAAAAAA", "CCCCCCCC"]
    assert (Decoder(words).radius, Decoder(words).max_errors) == (3, 1)
    assert Decoder(words, designed=Spec(corrects=3)).max_errors == 3
    assert Decoder(["AAAA", "CCCC"]).max_errors == 1


def noisy_reads(rng, molecules):
    return [damaged(rng, text, rng.randrange(len(text) // 6), True) + bases(rng, 200) for text in molecules]


def test_a_flank_loses_no_read_that_is_right_without_it():
    rng = random.Random(5)
    words = [bases(rng, 20) for _ in range(24)]
    rows = [rng.randrange(24) for _ in range(600)]
    flanks = [rng.choice([(LEFT, RIGHT), (bases(rng, 24), bases(rng, 20))]) for _ in rows]
    reads = noisy_reads(
        rng, [left + words[row] + right for row, (left, right) in zip(rows, flanks, strict=True)]
    )
    search = {"window": 40, "indels": True, "both_orientations": True}
    bare = Decoder(words, **search).decode(reads).index == rows
    assert bare.mean() > 0.7
    for named in ({"left": LEFT}, {"right": RIGHT}, {"left": LEFT, "right": RIGHT}):
        assert (Decoder(words, **search, **named).decode(reads).index == rows)[bare].all()


def test_a_second_adapter_is_found_in_noisy_reads():
    rng = random.Random(6)
    words = [LEFT + bases(rng, 24) + RIGHT for _ in range(48)]
    decoder = Decoder(words, indels=True, window=60, both_orientations=True)
    firsts = [words[0] + bases(rng, 500) for _ in range(200)]
    seconds = [damaged(rng, rng.choice(words), 5, True) for _ in firsts]
    seconds[::2] = map(reverse_complement, seconds[::2])
    assert set(decoder.decode([first + bases(rng, 600) for first in firsts]).index) == {0}
    for tail in (0, 500):
        reads = [first + second + bases(rng, tail) for first, second in zip(firsts, seconds, strict=True)]
        assert decoder.decode(reads).counts()["ambiguous"] >= 190


@pytest.mark.parametrize("length", [24, 34])
def test_a_read_above_the_sure_limit_must_lead_by_two(length):
    rng = random.Random(length)
    words = [bases(rng, length) for _ in range(40)]
    words += [damaged(rng, word, 4, False).replace("N", "A") for word in words[:10]]
    decoder = Decoder(words, indels=True)
    assert decoder.sure_errors < 2 < 5 < decoder.max_errors
    reads = [damaged(rng, rng.choice(words), rng.randrange(20), True) + bases(rng, 40) for _ in range(200)]
    matrix, expected = np.frombuffer("".join(words).encode(), np.uint8).reshape(-1, length), []
    for read in reads:
        best, second = sorted(edit_table(matrix, read, False)[0])[:2]
        clear = second - best > (best > decoder.sure_errors)
        expected.append("unassigned" if best > decoder.max_errors else "assigned" if clear else "ambiguous")
    assert decoder.decode(reads).status == expected
    assert len(set(expected)) == 3


@pytest.mark.parametrize("place", [{}, {"left": LEFT}, {"left": LEFT, "right": RIGHT}])
@pytest.mark.parametrize("length", [16, 24, 34])
def test_foreign_barcodes_stay_out_at_the_default_limit(length, place):
    rng = random.Random(length)
    decoder = Decoder([bases(rng, length) for _ in range(96)], indels=True, **place)
    reads = [place.get("left", "") + bases(rng, length) + RIGHT for _ in range(4000)]
    assert decoder.max_errors >= {16: 2, 24: 5, 34: 9}[length]
    assert decoder.decode(reads).counts()["assigned"] <= 8


def test_bases_that_all_barcodes_share_allow_no_errors():
    rng = random.Random(9)
    kit = [bases(rng, 5) + LEFT + bases(rng, 5) for _ in range(1000)]
    assert Decoder(kit[:8], indels=True).decode(kit[8:]).counts()["assigned"] <= 3


@pytest.mark.parametrize("place", [{"window": 60}, {}])
def test_a_second_barcode_counts_in_any_adapter(place):
    rng = random.Random(10)
    words = [bases(rng, 24) for _ in range(48)]
    decoder = Decoder([LEFT + word + RIGHT for word in words], indels=True, both_orientations=True, **place)
    middles = [words[1], reverse_complement(words[2][:5] + words[2][6:]), bases(rng, 24)]
    reads = [LEFT + words[0] + RIGHT + bases(rng, 500) + middle + bases(rng, 500) for middle in middles]
    assert decoder.decode(reads).status == ["ambiguous", "ambiguous", "assigned"]
