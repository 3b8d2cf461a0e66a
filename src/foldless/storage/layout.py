"""How a pool is laid out, and the label that says so. docs/reference/storage-format.md defines both."""

import hashlib
from dataclasses import astuple, dataclass, replace

from foldless import _core
from foldless.storage.weights import MAX_SHAPE, shape_weights

FORMAT = 1
MIN_LENGTH, MAX_LENGTH = 100, 250
MAX_SIZE = 2**32 - 1
MAX_REDUNDANCY = 10
DIGEST_BYTES = 32
LABEL_BYTES = 13
MAX_SYMBOL_BYTES = 63
_BLOCK_SYMBOLS = 8192
_FIELD_BITS = (8, 8, 8, 32, 24, 6, 5, 5)  # of Layout's fields, which follow the format's number


@dataclass(frozen=True)
class Layout:
    length: int
    shape: int
    symbol_bytes: int
    size: int
    key: int
    index_bits: int
    check_bits: int
    attempt_bits: int

    @property
    def name(self) -> str:
        """What users call the pool."""
        return f"{self.key:06x}"

    @property
    def blocks(self) -> int:
        return -(-(self.size + DIGEST_BYTES) // (self.symbol_bytes * _BLOCK_SYMBOLS))

    @property
    def block_symbols(self) -> int:
        return -(-(self.size + DIGEST_BYTES) // (self.symbol_bytes * self.blocks))

    @property
    def needed(self) -> int:
        """The fewest data strands that can hold the file."""
        return self.blocks * self.block_symbols

    @property
    def index_limit(self) -> int:
        return self.blocks * ((MAX_REDUNDANCY + 1) * self.block_symbols + 32)

    def keyed(self, digest: bytes) -> "Layout":
        """With the key that sets this file, in this layout, apart from others."""
        seed = hashlib.sha256(digest + replace(self, key=0).label()).digest()
        return replace(self, key=int.from_bytes(seed[:3]))

    def code(self) -> _core.storage.StrandCode:
        tag_bits = self.check_bits + self.attempt_bits
        frame = (self.key, self.symbol_bytes, self.index_bits, tag_bits, self.attempt_bits, self.length)
        return _core.storage.StrandCode(shape_weights(self.shape), *frame)

    def label(self) -> bytes:
        number = FORMAT
        for value, bits in zip(astuple(self), _FIELD_BITS, strict=True):
            number = number << bits | value
        return number.to_bytes(LABEL_BYTES)

    @classmethod
    def from_label(cls, label: bytes) -> "Layout | None":
        """None unless it is a well-formed label of this format."""
        number, values = int.from_bytes(label), []
        for bits in reversed(_FIELD_BITS):
            number, value = divmod(number, 1 << bits)
            values.append(value)
        layout = cls(*reversed(values))
        return layout if number == FORMAT and layout._is_well_formed() else None

    def _is_well_formed(self) -> bool:
        control_bits = self.index_bits + self.check_bits + self.attempt_bits
        return (
            MIN_LENGTH <= self.length <= MAX_LENGTH
            and self.shape <= MAX_SHAPE
            and 8 <= self.symbol_bytes <= MAX_SYMBOL_BYTES
            and self.check_bits >= 8
            and control_bits <= 64
            and 8 * self.symbol_bytes + control_bits <= 2 * self.length
            and self.needed <= 1 << self.index_bits
        )


def label_code() -> _core.storage.StrandCode:
    """The same for every pool and every format, so that a label can be read with nothing known."""
    return _core.storage.StrandCode(
        shape_weights(0),
        key=0,
        payload_bytes=LABEL_BYTES,
        index_bits=0,
        tag_bits=38,
        attempt_bits=18,
        carrying=MIN_LENGTH,
    )
