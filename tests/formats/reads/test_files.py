"""Reading reads, splitting them and replacing an output folder."""

import bz2
import gzip
import lzma
import subprocess
import sys
import zlib
from pathlib import Path

import dnaio
import numpy as np
import pytest

from foldless import InputError
from foldless.execution import Threads
from foldless.formats.output.folder import atomic_folder
from foldless.formats.reads import fastq as reads
from foldless.formats.reads import split
from foldless.formats.reads.batch import ReadBatch
from foldless.formats.reads.fastq import read_batches, read_in_step
from foldless.rules.manifest import checksum
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words

TWO = b"@a x\nACGT\n+\nIIII\n@b\nnn\n+b\nII\n"


def numbered(count):
    return b"".join(b"@r%d\nACGT\n+\nIIII\n" % number for number in range(count))


def sequences(tmp_path, content, threads=1):
    (tmp_path / "reads.gz").write_bytes(content)
    return [
        read for batch in read_batches(tmp_path / "reads.gz", threads=threads) for read in batch.sequences
    ]


@pytest.mark.parametrize(
    "content",
    [
        TWO,
        TWO[:-1],
        TWO + b"\n",
        TWO.replace(b"@b", b"\n@b") + b"\n" * 9,
        b"\xef\xbb\xbf\n" + TWO,
        TWO.replace(b"\n", b"\r\n") + b"\r\n",
        b">a\nAC\nGT\n\n>b\nnn",
        gzip.compress(TWO[:9], mtime=0) + gzip.compress(TWO[9:], mtime=0),
        bz2.compress(TWO),
        lzma.compress(TWO),
        TWO.replace(b"\n", b"\r"),
        TWO.replace(b"\n", b"\r", 5),
        TWO.replace(b"\n", b" \t\r\n"),
        TWO.replace(b"ACGT", b"ACGT ") + b"  ",
        b"# note\r>a \rAC \r GT\r>b\rnn ",
        *(TWO.decode().replace("\n", "\r\n").encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be")),
        gzip.compress("\ufeff>a\nACGT\n>b\nnn".encode("utf-16-be"), mtime=0),
    ],
)
@pytest.mark.parametrize("block", [1, 1000])
def test_the_content_decides_the_format(tmp_path, monkeypatch, content, block):
    monkeypatch.setattr(reads, "_BLOCK_BYTES", block)
    assert sequences(tmp_path, content) == ["ACGT", "nn"]


@pytest.mark.parametrize(
    "content, message",
    [
        (TWO[:-6], r"record 2 \(after a\): the file is truncated"),
        (TWO[:-2], "record 2 .*length of sequence and qualities differ"),
        (TWO + b"x\n" + TWO, "record 3.*start with '@'"),
        (TWO + b"@c\nA\xff\n+\nII\n", "record 3.*ASCII"),
        (b">a\nAC\n>b\nA\xc3\xa9\n", "record 2.*ASCII"),
        (gzip.compress(TWO, mtime=0)[:-8] + b"12345678", "corrupt"),
        (b"# note\nACGT\n>a\nAC\n", "record 1: it does not start with '>'"),
        (b"ACGT\n", "not FASTQ or FASTA"),
        (TWO.decode().encode("utf-16")[:-1], "UTF-16 text is broken"),
        (gzip.compress(b"BAM\x01", mtime=0), "samtools fastq -T BC,RX,MM,ML,MN"),
    ],
)
def test_errors_name_the_record(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        sequences(tmp_path, content)


def count_in_little_memory(path):
    """The outcome of reading a file in a process that may have 4 GB, and that is stopped if it stalls."""
    script = (
        "import resource, sys, pathlib, foldless.formats.reads.fastq as reads\n"
        "if sys.platform == 'linux': resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))\n"
        "print(sum(map(len, reads.read_batches(pathlib.Path(sys.argv[1])))))"
    )
    done = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True, timeout=100)
    return done.stdout + done.stderr


def test_a_fasta_record_of_gigabytes_is_refused(tmp_path):
    (tmp_path / "huge.bz2").write_bytes(
        bz2.compress(b">a\nAC\n>huge\n") + bz2.compress(b"A" * (1 << 23)) * 512
    )
    assert "record 2 (after a): it is longer than 256 MB" in count_in_little_memory(tmp_path / "huge.bz2")


def test_leading_blank_lines_are_passed_in_blocks(tmp_path):
    (tmp_path / "blank.gz").write_bytes(
        gzip.compress(b"\n" * 10**6, mtime=0) * 180 + gzip.compress(TWO, mtime=0)
    )
    assert count_in_little_memory(tmp_path / "blank.gz") == "2\n"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_truncated_gzip_names_the_first_broken_record(tmp_path, threads):
    cut = gzip.compress(numbered(60_000), mtime=0)[:100_000]
    whole = zlib.decompressobj(31).decompress(cut).count(b"\n") // 4
    with pytest.raises(InputError, match=f"record {whole + 1:,}.*truncated"):
        sequences(tmp_path, cut, threads)


@pytest.mark.parametrize(
    "second, message",
    [
        (numbered(19_999), "record 20,000 of .*one has no mate"),
        (numbered(20_001), "record 20,001 of .*two has no mate"),
        (numbered(20_000).replace(b"@r17000\n", b"@x\n"), "record 17,001 is r17000 .* out of step"),
    ],
    ids=["shorter", "longer", "renamed"],
)
def test_mates_must_stay_in_step(tmp_path, second, message):
    (tmp_path / "one").write_bytes(numbered(20_000))
    (tmp_path / "two").write_bytes(second)
    with pytest.raises(InputError, match=message):
        list(read_in_step([tmp_path / "one", tmp_path / "two"]))


def test_records_and_pairs_survive_any_block_size(tmp_path, monkeypatch):
    long = numbered(50).replace(b"ACGT", b"ACGT" * 9).replace(b"IIII", b"@+II" * 9)
    (tmp_path / "one").write_bytes(numbered(50))
    (tmp_path / "two").write_bytes(long)
    for size in (1, 7, 100):
        monkeypatch.setattr(reads, "_BLOCK_BYTES", size)
        pairs = list(read_in_step([tmp_path / "one", tmp_path / "two"]))
        assert all(first.headers == second.headers for first, second in pairs)
        assert b"".join(second.formatted() for _, second in pairs) == long


def test_split_files_keep_their_order_over_many_flushes(tmp_path, monkeypatch):
    monkeypatch.setattr(split, "_MOST_HELD_BYTES", 10)
    splitter = split.Splitter([tmp_path / "even.gz", tmp_path / "odd"], Threads(2))
    for numbers in np.arange(30).reshape(10, 3):
        splitter.add(ReadBatch(Texts.of(map(str, numbers)), Texts.of("ACG"), None), numbers % 2)
    splitter.flush(last=True)
    for name, first in ("even.gz", 0), ("odd", 1):
        with dnaio.open(tmp_path / name) as file:
            assert [int(record.name) for record in file] == list(range(first, 30, 2))


@pytest.mark.parametrize("failing", range(3))
def test_an_interrupted_replacement_puts_the_earlier_files_back(tmp_path, monkeypatch, failing):
    for name in "ab":
        (tmp_path / name).write_text("old")
    calls, rename = iter(range(100)), Path.rename

    def rename_or_fail(source, destination):
        if next(calls) == failing:
            raise KeyboardInterrupt
        rename(source, destination)

    monkeypatch.setattr(Path, "rename", rename_or_fail)
    with pytest.raises(KeyboardInterrupt), atomic_folder(tmp_path, ["c", "b"], ["a", "b"], []) as folder:
        for name in "cb":
            (folder / name).write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "b": "old"}


def test_the_checksum_ignores_order_and_parts_but_no_base():
    words = ["ACGT", "A" * 40, "AAAA"]
    whole = checksum(Words.of(words))
    assert checksum(Words.of(words[:0:-1]), checksum(Words.of(words[:1]))) == whole
    for changed in (
        ["ACGA", *words[1:]],
        [*words, "AAAA"],
        ["ACGT", "A" * 39 + "C", "AAAA"],
        [*words[:2], "AAA"],
    ):
        assert checksum(Words.of(changed)) != whole
