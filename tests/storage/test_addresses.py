import hashlib
from importlib.resources import files

import numpy as np
import pytest
from oracle import revcomp, vienna_mfe

import foldless
from foldless import Spec
from foldless.simulation.run import simulate
from foldless.storage.primers import address_of, addresses, design_primers

PLAIN = ("TCTCTCCTTCACATCCTCAC", "CCAACCTACACACTCAACAC")
PRIMERS = [primer for left, right in addresses() for primer in (left, revcomp(right))]


def test_the_sites_never_change():
    text = files("foldless.storage").joinpath("addresses.txt").read_text()
    assert hashlib.sha256(" ".join(text.split()).encode()).hexdigest()[:16] == "a3aa3598a459d64b"
    assert design_primers(Spec(gc=(40, 60), max_run=3, no_quadruplex=True)) == PLAIN


@pytest.mark.parametrize("model", ["vienna", "arraymelt"])
def test_the_primers_are_fold_free_and_orthogonal(model):
    assert len(set(PRIMERS)) == 200
    rules = {"both_strands": True, "min_dimer_energy": -12, "max_primer_dimer": 6}
    assert foldless.check(PRIMERS, conditions=foldless.Conditions(model=model), **rules, threads=1).ok


def test_the_primers_suit_one_pcr():
    buffer = foldless.Conditions(60, 0.05, magnesium=0.002, dntp=0.0008)
    assert np.ptp(foldless.melting_temperature(PRIMERS, buffer)) <= 3
    assert set(vienna_mfe(PRIMERS + [left + right for left, right in addresses()])) == {0}
    assert [address_of(left[-12:]) for left, _ in addresses()] == list(range(100))
    assert address_of(PLAIN[0][-12:]) is None


def test_each_file_of_a_tube_is_recovered():
    contents = {address: bytes([address]) * 200 for address in (0, 42, 99)}
    pools = {at: foldless.encode(data, length=100, address=at, threads=1) for at, data in contents.items()}
    assert all(primer in repr(pools[42]) for primer in PRIMERS[84:86])
    assert set(vienna_mfe(pools[99][:5])) == {0}
    tube = [oligo for pool in pools.values() for oligo in pool]
    reads = list(simulate(tube, coverage=8, substitution=0.01, deletion=0.005, both_orientations=True))
    for address, data in contents.items():
        assert foldless.decode(reads, address=address) == foldless.decode(pools[address]) == data
    with pytest.raises(foldless.InputError, match=rf"3 pools.*{pools[42].id} \(200 bytes, address 42\)"):
        foldless.decode(reads)
    twin = foldless.encode(contents[0], length=100, address=1, threads=1)
    assert foldless.decode(simulate([*pools[0], *twin], coverage=3), address=1) == contents[0]
    with pytest.raises(foldless.FoldlessError, match="address 7 is not in these reads"):
        foldless.decode(reads, address=7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"address": 100}, "from 0 to 99"),
        ({"address": -1}, "from 0 to 99"),
        ({"address": "7"}, "whole number"),
        ({"address": 0, "left": "ACT"}, "not both"),
        ({"address": 0, "avoid": [PRIMERS[1][3:12]]}, "another address"),
    ],
)
def test_bad_addresses_are_refused(arguments, message):
    with pytest.raises(foldless.InputError, match=message):
        foldless.encode(b"x", **arguments)
