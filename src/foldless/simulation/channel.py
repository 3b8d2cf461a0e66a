"""The channel: what happens to a word on its way to a read."""

from dataclasses import dataclass
from typing import TypedDict

from foldless.errors import InputError
from foldless.theory.arguments import whole
from foldless.wording import flag

MAX_READ_LENGTH = 1_000_000
MAX_JOINED = 1000


class ChannelArguments(TypedDict, total=False):
    """The fields of ``Channel``, as keywords of ``simulate``."""

    substitution: float
    insertion: float
    deletion: float
    both_orientations: bool
    lead: int | tuple[int, int]
    read_length: int | tuple[int, int]
    join: int
    cycles: int | None
    loss: float
    foreign: float
    copies: float | None
    synthesis_sub: float
    synthesis_ins: float
    synthesis_del: float
    breaks: float
    hops: float


@dataclass(frozen=True, kw_only=True)
class Channel:
    """How a word becomes a read. The error rates are chances for each base, and are independent."""

    substitution: float = 0.0
    insertion: float = 0.0
    deletion: float = 0.0
    both_orientations: bool = False
    lead: tuple[int, int] = (0, 0)
    """The fewest and most random bases before the word."""
    length: tuple[int, int] = (0, 0)
    """Random bases after the word fill the molecule to a length in this range."""
    join: int = 1
    """So many molecules, each with its own random bases and orientation, make one read."""
    cycles: int | None = None
    """A read stops after this many bases."""
    loss: float = 0.0
    """The share of words that are never read."""
    foreign: float = 0.0
    """The share of reads that hold random bases in place of a word."""
    copies: float | None = None
    """The mean number of molecules of a word. ``None`` is so many that no two reads share one."""
    synthesis_sub: float = 0.0
    synthesis_ins: float = 0.0
    synthesis_del: float = 0.0
    breaks: float = 0.0
    """The mean number of breaks in a molecule."""
    hops: float = 0.0
    """The share of dual-indexed reads that have the i5 of another sample."""

    def __post_init__(self) -> None:
        shares = {"sub": self.substitution, "ins": self.insertion, "del": self.deletion}
        of_molecules = {f"synthesis_{kind}": getattr(self, f"synthesis_{kind}") for kind in shares}
        shares |= of_molecules | {"loss": self.loss, "foreign": self.foreign, "hops": self.hops}
        for name, share in shares.items():
            if not 0 <= share <= 1:
                raise InputError(f"{flag(name)} is a share from 0 to 1, such as 0.01 for 1 %, not {share!r}")
        for stage in ("", "synthesis_"):
            if shares[stage + "sub"] + shares[stage + "del"] > 1:
                raise InputError(f"{flag(stage + 'sub')} and {flag(stage + 'del')} add up to more than 1")
        for name, (low, high) in {"lead": self.lead, "read-length": self.length}.items():
            if not 0 <= low <= high <= MAX_READ_LENGTH:
                raise InputError(f"--{name} is LOW-HIGH within 0-{MAX_READ_LENGTH}, not {low}-{high}")
        whole("--join", self.join, 1, MAX_JOINED)
        if self.cycles is not None:
            whole("--cycles", self.cycles, 1, MAX_READ_LENGTH)
        if not 0 <= self.breaks < 1e6:
            raise InputError(f"--breaks is the mean number in a molecule, such as 1, not {self.breaks:g}")
        if self.copies is not None and not 0 < self.copies < 1e12:
            raise InputError(f"--copies is the mean number of a sequence, such as 5, not {self.copies:g}")
        for name, value in (of_molecules | {"breaks": self.breaks}).items():
            if value and self.copies is None:
                raise InputError(
                    f"{flag(name)} acts on molecules; say how many a sequence has with --copies X"
                )

    @property
    def error_rates(self) -> tuple[float, float, float]:
        return self.substitution, self.insertion, self.deletion

    def survivors(self, words: int) -> int:
        return words - round(self.loss * words)
