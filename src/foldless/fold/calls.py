"""The public energy functions. They take files as well, of which ``thermo`` knows nothing."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Protocol, TypeVar

from foldless.arguments import document
from foldless.formats.oligos.reader import Oligos, as_library, as_path
from foldless.sequences.arrays import Floats
from foldless.sequences.library import Library
from foldless.thermo import duplex, energies, hairpin_melting, melting, self_priming
from foldless.thermo.conditions import Conditions

Result_co = TypeVar("Result_co", covariant=True)

# What the docstrings of these calls share.
_PARAMETERS = {
    "sequences": "A path, or strings of up to 2,000 bases in a list, array or column, or Biopython records.",
    "first": "A path, or strings of up to 2,000 bases in a list, array or column, or Biopython records.",
    "second": "The same for the other strands.",
    "conditions": "The temperature, buffer and energy model.",
    "threads": "By default, every core.",
}


class _OfEach(Protocol[Result_co]):
    def __call__(
        self, sequences: Oligos, conditions: Conditions = ..., threads: int | None = ...
    ) -> Result_co: ...


class _OfPairs(Protocol):
    def __call__(
        self, first: Oligos, second: Oligos, conditions: Conditions = ..., threads: int | None = ...
    ) -> Floats: ...


class _OnOneThread(Protocol):
    def __call__(self, sequences: Oligos, conditions: Conditions = ...) -> Floats: ...


def _sequences(argument: Any) -> Any:
    return as_library(argument).sequences if isinstance(argument, Library) or as_path(argument) else argument


def _taking_files(function: Callable[..., Result_co]) -> Callable[..., Result_co]:
    @wraps(function, assigned=("__name__", "__qualname__", "__doc__"))
    def call(*args: Any, **keywords: Any) -> Result_co:
        return function(*map(_sequences, args), **{name: _sequences(v) for name, v in keywords.items()})

    document(call, _PARAMETERS, "A sequence is empty, too long or degenerate, or an argument is invalid.")
    return call


mfe: _OfEach[Floats] = _taking_files(energies.mfe)
ensemble_energy: _OfEach[Floats] = _taking_files(energies.ensemble_energy)
unfolded_probability: _OfEach[Floats] = _taking_files(energies.unfolded_probability)
structure: _OfEach[list[str]] = _taking_files(energies.structure)
self_priming_energy: _OfEach[Floats] = _taking_files(self_priming.self_priming_energy)
hairpin_tm: _OfEach[Floats] = _taking_files(hairpin_melting.hairpin_tm)
melting_temperature: _OnOneThread = _taking_files(melting.melting_temperature)
duplex_energy: _OfPairs = _taking_files(duplex.duplex_energy)
duplex_matrix: _OfPairs = _taking_files(duplex.duplex_matrix)
