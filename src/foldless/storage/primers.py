"""The primer sites that ``--primers`` and ``--address`` add."""

from dataclasses import replace
from functools import cache
from importlib.resources import files
from itertools import combinations

from foldless.errors import InputError
from foldless.rules.screen import Screen
from foldless.rules.spec import NO_RULES, Spec
from foldless.sequences.words import Words, reverse_complement
from foldless.theory.arguments import whole
from foldless.theory.counting import WordSpace

_LENGTH = 20
_CANDIDATES = 256
# Without G and without three A or T in a row, the sites cannot form a stem, alone or with each other.
_STEMS = ("WWW",)
# The reverse primer is the complement of the right site, so it binds to what the left one shares with it.
_MOST_SHARED = 4
_PRIMING_BASES = 10
TELLING_BASES = 12
"""So many bases next to the strand tell one address from another."""


def design_primers(spec: Spec) -> tuple[str, str]:
    """Two sites with the same GC content, each with C at the end from which its primer is extended."""
    space = WordSpace(_LENGTH, gc=(10, 10), max_run=2, alphabet="ACT", avoid=_STEMS)
    matrix = space.sample(_CANDIDATES, 0)
    sites = list(Words.from_matrix(matrix[Screen(spec.keeping(lambda rule: not rule.folds))(matrix)[0]]))
    for left, right in combinations(sites, 2):
        kmers = (left[start : start + _MOST_SHARED + 1] for start in range(_LENGTH - _MOST_SHARED))
        if left[-1] == right[0] == "C" and not any(kmer in right for kmer in kmers):
            return left, right
    raise InputError("no primer pair avoids these motifs; give your own with --left and --right")


def without_mispriming(spec: Spec) -> Spec:
    """Also avoids the 3' end of each primer, so that a primer finds no second site in a strand."""
    primers = spec.left, reverse_complement(spec.right)
    ends = [primer[-_PRIMING_BASES:] for primer in primers if len(primer) >= _PRIMING_BASES]
    return replace(spec, avoid=(*spec.constraints.motifs, *ends))


@cache
def addresses() -> list[tuple[str, str]]:
    """The left and right site of each address. The file lists the primers, and must never change."""
    pairs = map(str.split, files("foldless.storage").joinpath("addresses.txt").read_text().splitlines())
    return [(forward, reverse_complement(reverse)) for forward, reverse in pairs]


def require_address(address: object) -> int:
    if isinstance(address, bool):
        raise InputError(f"--address is the number of a pair of primers, not {address}")
    return whole("--address", address, 0, len(addresses()) - 1)


def address_sites(address: object, spec: Spec) -> tuple[str, str]:
    sites = addresses()[require_address(address)]
    if Screen(replace(NO_RULES, avoid=spec.constraints.motifs))(Words.of(sites).data.reshape(2, -1))[1]:
        raise InputError(f"the primers of address {address} hold a motif of --avoid; take another address")
    return sites


def address_of(left: str) -> int | None:
    """The address whose left site ends in these ``TELLING_BASES``."""
    return _by_ending().get(left)


@cache
def _by_ending() -> dict[str, int]:
    return {left[-TELLING_BASES:]: address for address, (left, _) in enumerate(addresses())}
