"""Random oligos in random tables come back as they were, or are refused."""

import csv
import io
import os
import random

import pytest

from foldless import InputError
from foldless.formats.oligos import delimited
from foldless.formats.oligos.modifications import parse as parse_oligo
from foldless.formats.oligos.modifications import with_bases
from foldless.sequences.words import reverse_complement

ROUNDS = int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 25))
STARTS = ["", "", "", "/5Phos/", "5Phos/", "Bio-", "[5'phos]", "5'-", "5'-FAM-", "^", "[Btn]", "/5Sp18/"]
ENDS = ["", "", "", "/3SpC3/", "-BHQ1", "-3'", "$", "[TAM]", "/3InvdT/", "-MGB"]
INSIDE = {
    "*": "",
    "-s-": "",
    "/ZEN/": "",
    "/iMe-dC/": "C",
    "/ideoxyU/": "T",
    "/i2AmPr/": "A",
    "rG": "G",
    "[+A]": "A",
    "/iSp18/": "N",
    "/idSp/": "N",
    "[I]": "N",
    "[N8]": "N" * 8,
    "(T)12": "T" * 12,
    "[NNNN]": "NNNN",
    "Y": "Y",
}
UNREADABLE = ["[i7]", "/iNovel/", "[barcode]", "XXXX", "(N)x", "..."]
EXTRAS = {
    "Tm": lambda rng, word: f"{rng.uniform(50, 70):.1f}",
    "Row": lambda rng, word: rng.choice("ABCDEFGH"),
    "Gene": lambda rng, word: rng.choice(["GATA", "ACTB", "MYC", "CAT"]),
    "5' mod": lambda rng, word: rng.choice(["/5Phos/", "[Btn]", ""]),
    "Notes": lambda rng, word: rng.choice(["", "Standard", "human DNA", "see Smith, 2004", "tag"]),
    "Reverse complement": lambda rng, word: reverse_complement(word),
    "Barcode": lambda rng, word: word[:8],
}


def random_oligo(rng, inside=INSIDE):
    """As written, and its bases."""
    written = bases = "".join(rng.choices("ACGT", k=rng.randint(13, 20)))
    for _ in range(rng.choice([0, 0, 1, 3])):
        mark, more = rng.choice(list(inside)), "".join(rng.choices("ACGT", k=rng.randint(1, 9)))
        written, bases = written + mark + more, bases + inside[mark] + more
    return rng.choice(STARTS) + written + rng.choice(ENDS), bases


def random_table(rng, oligos):
    headed, separator = rng.random() < 0.8, rng.choice(",;\t ")
    extras = rng.sample(list(EXTRAS) if headed else ["Tm", "Row", "Barcode"], rng.randint(0, 3))
    columns = {"Name": [f"p_{row}" for row in range(len(oligos))], "Sequence": [text for text, _ in oligos]}
    if separator != " ":
        columns |= {extra: [EXTRAS[extra](rng, bases) for _, bases in oligos] for extra in extras}
    order = list(columns) if separator == " " else rng.sample(list(columns), len(columns))
    rows = [order] * headed + list(zip(*(columns[heading] for heading in order), strict=True))
    if headed and rng.random() < 0.4:
        rows = [["Table S1. Oligos used in this study"], [], *rows, [], ["* from an earlier study"]]
    if separator == " ":
        return "".join("   ".join(row) + "\n" for row in rows)
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])).writerows(
        rows
    )
    return text.getvalue()


def test_tables_give_exactly_their_oligos(parse):
    rng = random.Random(0)
    for _ in range(6 * ROUNDS):
        oligos = [random_oligo(rng) for _ in range(rng.randint(1, 8))]
        library = parse(text := random_table(rng, oligos))
        assert list(zip(library.as_written, library.sequences, strict=True)) == oligos, text


def test_an_unreadable_oligo_refuses_its_table(parse):
    rng = random.Random(1)
    for _ in range(2 * ROUNDS):
        oligos = [random_oligo(rng) for _ in range(rng.randint(1, 5))]
        for row in rng.sample(range(len(oligos)), rng.randint(1, len(oligos))):
            written, bases = oligos[row]
            cut = written.index(bases[:13]) + 10
            oligos[row] = written[:cut] + rng.choice(UNREADABLE) + written[cut:], bases
        text = random_table(rng, oligos)
        with pytest.raises(InputError):
            print(parse(text).sequences, text)


def test_any_text_parses_and_takes_new_bases():
    rng = random.Random(2)
    pieces = [*STARTS, *ENDS, *INSIDE, *UNREADABLE, *"ACGTacgtrmdsp[]()/\\-+ 0135'\né", *["ACGTTGCA"] * 20]
    for _ in range(40 * ROUNDS):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 8)))
        oligo = parse_oligo(text)
        if oligo.problem:
            assert 0 <= oligo.problem[0] < len(text), text
        elif 12 <= len(oligo.bases) <= 2000:
            new = "".join(rng.choices("ACGT", k=len(oligo.bases)))
            again = parse_oligo(with_bases(text, new))
            assert not again.problem and again.bases.upper().replace("U", "T") == new, text


def test_the_short_cut_for_plain_tables_changes_nothing(parse, monkeypatch):
    def outcome(text, large_bytes):
        monkeypatch.setattr(delimited, "_LARGE_BYTES", large_bytes)
        try:
            library = parse(text)
        except InputError as error:
            return str(error)
        return list(library.names), list(library.as_written), library.notes

    rng = random.Random(3)
    monkeypatch.setattr(delimited, "_SAMPLE_BYTES", 200)
    flaws = ["", "", "", ",", "\n", " ", '"', "#", "\n#", "'", "n", "ACGTACGT", "\nname,seq,x\n", "\t"]
    for _ in range(2 * ROUNDS):
        form = rng.choice(["p{},{},1", '"p{}","{}","x"'])
        rows = [form.format(row, "".join(rng.choices("ACGT", k=12))) for row in range(30)]
        text = "\n".join(["name,seq,x", *rows, ""])
        cut = rng.randrange(300, len(text))
        text = text[:cut] + rng.choice(flaws) + text[cut:]
        assert outcome(text, 0) == outcome(text, 10**9), text
