"""Design, audit and decode sets of DNA words that do not fold back on themselves."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from foldless.errors import FoldlessError, InputError
    from foldless.folding.conditions import Conditions
    from foldless.folding.energies import mfe
    from foldless.rules.spec import Spec

__version__ = "0.1.0"
__all__ = ["Conditions", "FoldlessError", "InputError", "Spec", "mfe"]

# Loaded on first use, so that the command starts without NumPy or ViennaRNA.
_HOMES = {
    "Conditions": "folding.conditions",
    "FoldlessError": "errors",
    "InputError": "errors",
    "Spec": "rules.spec",
    "mfe": "folding.energies",
    "Audit": "audit.result",
    "check": "audit.check",
    "Decoder": "demux.decoder",
    "encode": "storage.encoder",
    "decode": "storage.decoder",
    "read": "io.reader",
    "design": "search.design",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "theory":
            return import_module("foldless.theory")
        if name not in _HOMES:
            raise AttributeError(f"module 'foldless' has no attribute {name!r}")
        return getattr(import_module(f"foldless.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__", "theory"]
