"""Reading and writing PIL, and building the same in Python."""

import os
import random

import pytest

import foldless
from foldless.formats.pil import format_pil, parse_pil

CIRCUIT = """\
# A comment stays.
sequence t = TC TCA : 5  # and so does this
length a = 4
domain b = short
sequence c* = AAN
sequence none =  : 0
sup-sequence both = t a : 9
strand [DNA] top = both none c : 0
strand bottom = b both*
structure [1nt] Gate = top + bottom : (((((((((...+.....)))))))))
complex Free =
top
...
kinetic [0 /M/s < k < inf /M/s] Gate -> Free
Reporter = b( t^ + ) @initial 5 nM
Waste = b t
"""


def test_every_kind_of_statement(tmp_path):
    (path := tmp_path / "circuit.txt").write_text(CIRCUIT)
    library = foldless.read(path)
    assert dict(zip(library.names, library.sequences, strict=True)) == {
        "top": "TCTCANNNNNTT",
        "bottom": "NNNNNNNNNTGAGA",
        "Waste": "NNNNNTCTCA",
        "Reporter_2": "NNNNN",
    }


def test_equal_and_structures_tie_bases_together():
    text = "sequence a = ANH\nsequence b = GKN\nsequence c = NNN\nequal a b*\nstrand x = a\nstrand y = c\n"
    system = parse_pil(f"{text}structure s = x + y : .((+)).\n", "test")
    assert system.domains == {"a": "AMC", "b": "GKT", "c": "GKN"}


def test_the_output_is_the_same_file_filled_in():
    system = parse_pil(CIRCUIT, "test")
    lines = format_pil(system.filled(system.layout.first_choice)).splitlines()
    assert [new for old, new in zip(CIRCUIT.splitlines(), lines, strict=True) if old != new] == [
        "sequence t = TCTCA : 5  # and so does this",
        "sequence a = AAAA : 4",
        "sequence b = AAAAA : 5",
        "sequence c* = AAT",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("strand y = a nope", "domain nope is not defined"),
        ("G = a( nope + )", "domain nope is not defined"),
        ("strand y = a b : 9", "y has 8 bases, not 9"),
        ("sequence c = ACG : 4", "c has 3 bases, not 4"),
        ("sequence c = ACX", "'X' is not a base"),
        ("sequence a = ACGT", "a is defined twice"),
        ("equal a b", "base 1 of a and b would have to be both A and S"),
        ("structure s = x : (.", "leaves a bracket open"),
        ("structure s = x : ...", "3 marks for x"),
        ("structure s = x + z : ..+.", "strand z is not defined"),
        ("structure s = x : (...)...", "would have to be both"),
        ("strand [RNA] y = a", "is RNA"),
        ("length c = 501", "up to 500 bases"),
        ("strand y =" + " a" * 126, "up to 500 bases"),
        ("strands y = a", "is not a statement"),
    ],
)
def test_a_fault_is_refused_with_its_line(line, message):
    with pytest.raises(foldless.InputError, match=f"test, line 4: .*{message}"):
        parse_pil(f"sequence a = ANNN\nsequence b = SNNN\nstrand x = a b\n{line}\n", "test")


def test_too_many_strands_are_refused():
    with pytest.raises(foldless.InputError, match="up to 2,000 strands"):
        foldless.System({"a": 5}, {f"s{number}": "a" for number in range(2001)})


def test_python_builds_the_same(tmp_path):
    system = foldless.System({"t": "TCtca", "a": 3}, {"top": "t a", "bottom": ["a*", "t*"]})
    foldless.write(system, path := tmp_path / "system.pil")
    assert list(foldless.read(path).sequences) == list(system) == ["TCTCANNN", "NNNTGAGA"]
    with pytest.raises(foldless.InputError, match="from a PIL"):
        foldless.write(["ACGT"], path)


def test_mutated_files_are_read_or_refused():
    rng = random.Random(0)
    for _ in range(10 * int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", 30))):
        letters = list(CIRCUIT)
        for _ in range(rng.randint(1, 3)):
            letters[rng.randrange(len(letters))] = rng.choice([*"()+.*:=[]@#\n 0atN٣", ""])
        try:
            system = parse_pil("".join(letters), "test")
        except foldless.InputError:
            continue
        filled = system.filled(system.layout.first_choice)
        assert parse_pil(format_pil(filled), "test").strands == filled.strands
