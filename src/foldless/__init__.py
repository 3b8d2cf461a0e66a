"""Design, audit and decode sets of DNA sequences that do not fold back on themselves."""

from importlib import import_module
from typing import TYPE_CHECKING

from foldless.version import __version__ as __version__

if TYPE_CHECKING:
    from foldless import theory
    from foldless.audit.check import check
    from foldless.audit.repair import Repair, repair
    from foldless.audit.result import Audit
    from foldless.demux.assignments import Assignments
    from foldless.demux.decoder import Decoder
    from foldless.demux.run import demultiplex
    from foldless.demux.summary import Demultiplexed
    from foldless.errors import FoldlessError, InputError
    from foldless.fold.calls import (
        duplex_energy,
        duplex_matrix,
        ensemble_energy,
        hairpin_tm,
        melting_temperature,
        mfe,
        self_priming_energy,
        structure,
        unfolded_probability,
    )
    from foldless.formats.oligos.reader import read
    from foldless.rules.spec import Spec
    from foldless.search.design import design
    from foldless.search.files import write
    from foldless.search.panels.result import Panel
    from foldless.search.panels.split import split
    from foldless.search.result import Design, IndexKit
    from foldless.search.system import SystemDesign
    from foldless.sequences.library import Library
    from foldless.sequences.system import System
    from foldless.simulation.run import Simulation, simulate
    from foldless.storage.decoder import decode
    from foldless.storage.encoder import encode
    from foldless.storage.pool import Pool
    from foldless.thermo.conditions import Conditions

__all__ = [
    "Assignments", "Audit", "Conditions", "Decoder", "Demultiplexed", "Design", "FoldlessError", "IndexKit",
    "InputError", "Library", "Panel", "Pool", "Repair", "Simulation", "Spec", "System", "SystemDesign",
    "check", "decode", "demultiplex", "design", "duplex_energy", "duplex_matrix", "encode", "ensemble_energy",
    "hairpin_tm", "melting_temperature", "mfe", "read", "repair", "self_priming_energy", "simulate", "split",
    "structure", "theory", "unfolded_probability", "write",
]  # fmt: skip

# Loaded on first use, so that the command starts without NumPy or ViennaRNA.
_HOMES = {
    "audit.check": "check",
    "audit.repair": "Repair repair",
    "audit.result": "Audit",
    "demux.assignments": "Assignments",
    "demux.decoder": "Decoder",
    "demux.run": "demultiplex",
    "demux.summary": "Demultiplexed",
    "errors": "FoldlessError InputError",
    "fold.calls": "duplex_energy duplex_matrix ensemble_energy melting_temperature mfe structure"
    " unfolded_probability hairpin_tm self_priming_energy",
    "formats.oligos.reader": "read",
    "rules.spec": "Spec",
    "search.design": "design",
    "search.files": "write",
    "search.panels.result": "Panel",
    "search.panels.split": "split",
    "search.result": "Design IndexKit",
    "search.system": "SystemDesign",
    "sequences.library": "Library",
    "sequences.system": "System",
    "simulation.run": "Simulation simulate",
    "storage.decoder": "decode",
    "storage.encoder": "encode",
    "storage.pool": "Pool",
    "thermo.conditions": "Conditions",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "theory":
            return import_module("foldless.theory")
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"foldless.{module}"), name)
        raise AttributeError(f"module 'foldless' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
