"""How the barcodes of a run are matched."""

from dataclasses import dataclass
from typing import Any, TypedDict

from foldless.rules.spec import Spec

_FOR_PAIRS = ("combinatorial", "both_ends", "swap_indexes", "reverse_index1", "reverse_index2", "padded")


class MatchingArguments(TypedDict, total=False):
    """The fields of ``Settings`` that are keywords of ``demultiplex``."""

    indels: bool | None
    max_errors: int | None
    offset: int | None
    window: int | None
    left: str
    right: str
    both_orientations: bool
    both_ends: bool
    combinatorial: bool
    swap_indexes: bool
    reverse_index1: bool
    reverse_index2: bool | None
    threads: int | None


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The flags of ``foldless demux`` that bear on matching."""

    indels: bool | None = None
    max_errors: int | None = None
    offset: int | None = None
    window: int | None = None
    left: str = ""
    right: str = ""
    both_orientations: bool = False
    both_ends: bool = False
    combinatorial: bool = False
    swap_indexes: bool = False
    reverse_index1: bool = False
    reverse_index2: bool | None = None
    threads: int | None = None
    designed: Spec | None = None
    """Rules that a manifest vouches for."""
    padded: tuple[bool, bool] = (True, True)
    """For each index, whether the cycles that its sheet masks before it are in the reads."""

    def for_decoder(self, **changes: Any) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in _FOR_PAIRS} | changes
