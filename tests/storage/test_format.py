"""Format 1, against a decoder that follows its page in the manual and shares no code with foldless."""

import hashlib
import random
import re
from collections import namedtuple
from functools import cache
from itertools import accumulate
from pathlib import Path

import pytest
import raptorq

import foldless

PAGE = (Path(__file__).parents[2] / "docs/reference/storage-format.md").read_text(encoding="utf-8")
GOLDEN = Path(__file__).parent / "golden"
POOLS = ["default.txt", "short_cold_primers.txt", "long_unscreened.txt"]

Frame = namedtuple("Frame", "n shape key T I A G")
LABEL_FRAME = Frame(100, 0, 0, 13, 0, 18, 38)


@cache
def weights(shape, context):
    tuned = re.search(context + r" +(\d+) +(\d+) +(\d+) +(\d+)", PAGE).groups()
    row = re.search(rf"\| {context} \| (.*) \| (.*) \|", PAGE) or re.search(
        r"\| other \| (.*) \| (.*) \|", PAGE
    )
    other = row[1 if shape <= 64 else 2].split()
    share = shape if shape <= 64 else 128 - shape
    blend = [share * int(a) + (64 - share) * int(b) for a, b in zip(tuned, other, strict=True)]
    return dict(zip("ATCG", zip(accumulate([0, *blend[:3]]), blend, strict=True), strict=True))


def message_of(bases, frame):
    low, width, bits, context = 0, 2**40, 40, "TCA"
    for base in bases[: frame.n]:
        lower, weight = weights(frame.shape, context)[base]
        unit = width // 16384
        low, width, context = low + unit * lower, unit * weight, context[1:] + base
        if width == 0:
            return None
        while width < 2**32:
            low, width, bits = low * 256, width * 256, bits + 8
    spare = bits - (8 * frame.T + frame.I + frame.G)
    if spare < 0:
        return None
    message = (low + width - 1) // 2**spare
    return message if message * 2**spare >= low else None


def keyed_hash(x, *values):
    for value in values:
        x = ((x ^ value) + 0x9E3779B97F4A7C15) % 2**64
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB % 2**64
        x ^= x >> 31
    return x


def packet_of(bases, frame):
    """The index, payload and attempt, or None."""
    if (message := message_of(bases, frame)) is None:
        return None
    rest, tag = divmod(message, 2**frame.G)
    masked, index = divmod(rest, 2**frame.I)
    index ^= keyed_hash(frame.key, 1, tag) % 2**frame.I
    mask = b"".join(keyed_hash(frame.key, 2, tag, index, i).to_bytes(8) for i in range(-(-frame.T // 8)))
    payload = (masked ^ int.from_bytes(mask[: frame.T])).to_bytes(frame.T)
    words = [int.from_bytes(payload[i : i + 8].ljust(8, b"\0")) for i in range(0, frame.T, 8)]
    attempt = (tag - keyed_hash(frame.key, 0, index, *words)) % 2**frame.G
    return (index, payload, attempt) if attempt < 2**frame.A else None


def data_frame(label):
    """The frame, and the file's size."""
    bits, fields = format(int.from_bytes(label), "0104b"), []
    for width in (8, 8, 8, 8, 32, 24, 6, 5, 5):
        fields.append(int(bits[:width], 2))
        bits = bits[width:]
    version, length, shape, symbol_bytes, size, key, index_bits, check_bits, attempt_bits = fields
    assert version == 1
    return Frame(length, shape, key, symbol_bytes, index_bits, attempt_bits, attempt_bits + check_bits), size


def decode_by_the_page(oligos):
    starts = ((oligo, start) for oligo in oligos for start in range(len(oligo) - 99))
    label, start = next(
        (p[1], start) for oligo, start in starts if (p := packet_of(oligo[start:], LABEL_FRAME))
    )
    frame, size = data_frame(label)
    symbols = dict(packet[:2] for oligo in oligos if (packet := packet_of(oligo[start:], frame)))
    blocks = -(-(size + 32) // (8192 * frame.T))
    count = -(-(size + 32) // (blocks * frame.T))
    content = b"".join(symbols[i * blocks + block] for block in range(blocks) for i in range(count))
    file, digest = content[:size], content[size : size + 32]
    assert digest == hashlib.sha256(file).digest()
    assert not any(content[size + 32 :])
    assert frame.key.to_bytes(3) == hashlib.sha256(digest + label[:8] + bytes(3) + label[11:]).digest()[:3]
    for block in range(blocks):
        source = content[block * count * frame.T :][: count * frame.T]
        for packet in raptorq.Encoder.with_defaults(source, frame.T).get_encoded_packets(4):
            assert symbols[int.from_bytes(packet[:4]) * blocks + block] == packet[4:]
    return file, blocks


@pytest.mark.parametrize("name", POOLS)
def test_the_page_decodes_the_golden_pools(name):
    assert decode_by_the_page((GOLDEN / name).read_text().split()) == ((GOLDEN / "file.bin").read_bytes(), 1)


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize("lost", [0, 10])
def test_foldless_decodes_the_golden_pools(name, lost):
    """The first strands hold source symbols, so losing them also pins the fountain code."""
    assert foldless.decode((GOLDEN / name).read_text().split()[lost:]) == (GOLDEN / "file.bin").read_bytes()


def test_the_page_decodes_a_new_pool_of_several_blocks():
    data = random.Random(0).randbytes(170_000)
    pool = foldless.encode(data, length=100, min_energy=None, redundancy=0.001, threads=1)
    assert decode_by_the_page(list(pool)) == (data, 2)


def test_the_example_on_the_page():
    strands, attempts, payloads = (
        re.findall(rf"^{name} +(\w+)$", PAGE, re.MULTILINE) for name in (r"\w+ strand", "attempt", "payload")
    )
    label, symbol = map(bytes.fromhex, payloads)
    assert packet_of(strands[0], LABEL_FRAME) == (0, label, int(attempts[0]))
    assert packet_of(strands[1], data_frame(label)[0]) == (0, symbol, int(attempts[1]))
    assert (b"DNA" + hashlib.sha256(b"DNA").digest()).startswith(symbol)
