"""Seeded mutations of read files, and random sets, layouts and reads."""

import bz2
import gzip
import io
import lzma
import os
import random
import re

import dnaio
from rapidfuzz.distance import Levenshtein

from foldless import InputError, demultiplex
from foldless.demux.decoder import Decoder
from foldless.formats.reads.fastq import read_batches
from foldless.sequences.words import reverse_complement

ROUNDS = int(os.environ.get("FOLDLESS_FUZZ_ROUNDS", "100"))
SAMPLES = [b"@a x\nACGT\n+\nIIII\n@b\nNN\n+b\nII\n" * 3, b">a x\nACGT\nAC\n>b\nNN\n" * 3]


def mutated(rng, content):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(content) + 1)
        new = rng.choice([b"", b"\n", b"\r", b"@", b">", b"+", b"#", rng.randbytes(2)])
        content = content[:at] + new + content[at + rng.choice([0, 1, 5, 1000]) :]
    return content


def test_a_damaged_file_is_read_or_refused(tmp_path):
    path = tmp_path / "reads"
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        pack = rng.choice([bytes, bytes, gzip.compress, bz2.compress, lzma.compress])
        path.write_bytes(mutated(rng, pack(rng.choice(SAMPLES))))
        try:
            for batch in read_batches(path, threads=rng.choice([1, 2])):
                assert len(batch.ids()) == len(batch.sequences)
        except InputError as error:
            assert str(path) in str(error) and "\n" not in str(error), seed


def test_whatever_dnaio_reads_is_read_alike_and_nothing_else(tmp_path):
    path = tmp_path / "reads"
    for seed in range(ROUNDS):
        content = b"@" + mutated(random.Random(seed), SAMPLES[0][1:])
        path.write_bytes(content)
        try:
            ours = b"".join(batch.formatted() for batch in read_batches(path))
        except InputError:
            ours = None
        content = re.sub(rb"[ \t]*(\r\n|\r|\n)", b"\n", content).rstrip(b" \t")
        try:
            assert ours == b"".join(r.fastq_bytes() for r in dnaio.FastqReader(io.BytesIO(content))), seed
        except dnaio.FileFormatError:
            assert ours is None or re.search(rb"\n\r?\n|\n\s+$", content), seed  # blank lines are skipped


def test_any_layout_gives_a_word_that_is_in_the_read():
    for seed in range(ROUNDS):
        rng = random.Random(seed)

        def bases(low, high, letters="ACGT", rng=rng):
            return "".join(rng.choices(letters, k=rng.randint(low, high)))

        shortest = rng.choice([1, 2, 5, 12, 31, 64, 70])
        words = [bases(shortest, shortest + rng.choice([0, 0, 3])) for _ in range(rng.choice([1, 3, 300]))]
        left, right = (bases(0, rng.choice([0, 3, 40])) for _ in range(2))
        search = {"left": left, "right": right, "window": rng.choice([None, 0, 7, 500])}
        placement = rng.choice([search, search, {"offset": rng.choice([0, 2, 300])}])
        limit = rng.randrange(min(shortest, rng.choice([3, 70])))
        decoder = Decoder(
            words, max_errors=limit, indels=seed % 2, both_orientations=seed % 3 > 0, **placement
        )
        if len(decoder.placement.left + decoder.placement.right) > len(left + right):
            continue
        whole = [(bases(0, 4) + left + rng.choice(words) + right + bases(0, 90)).encode() for _ in range(10)]
        reads = [
            mutated(rng, read).decode("ascii", "replace").replace("\ufffd", "N").upper() for read in whole
        ]
        found = decoder.decode(reads, trim=True)
        for read, row, errors, turned, (start, stop) in zip(
            reads, found.index, found.errors, found.reverse, found.inserts, strict=True
        ):
            assert 0 <= start <= stop <= len(read) and errors <= limit, seed
            if row >= 0 and "offset" not in placement and (left or right or placement["window"] is not None):
                text, word = read.replace("U", "T"), words[row]
                text = reverse_complement(text) if turned else text
                sizes = range(len(word) - errors, len(word) + errors + 1)
                parts = (text[at : at + size] for at in range(len(text) + 1) for size in sizes)
                assert any(Levenshtein.distance(word, part) <= errors for part in parts), seed


def random_run(rng, folder):
    """A table, reads that hold its barcodes here and there, and flags that may or may not suit them."""

    def bases(low, high, letters="ACGT"):
        return "".join(rng.choices(letters, k=rng.randint(low, high)))

    length, letters, dual = (
        rng.choice([4, 8, 20]),
        rng.choice(["ACGT", "ACGT" * 4 + "NR"]),
        rng.random() < 0.6,
    )
    rows = [
        (
            str(rng.randint(1, 2)),
            f"s{rng.randrange(6)}",
            *(bases(length, length + 1, letters) * (rng.random() < p) for p in (0.97, 0.9 * dual)),
        )
        for _ in range(rng.randint(1, 5))
    ]
    skip = rng.randrange(2)
    lines = [",".join(row[skip:]) for row in [("Lane", "Sample_ID", "index", "index2"), *rows]]
    (folder / "sheet.csv").write_text("\n".join(["[Data]", *lines]))
    files = {name: [] for name in ("R1", "R2", "I1", "I2")}
    for number in range(rng.choice([0, 2, 12])):
        _, _, one, two = rng.choice(rows)
        header = f"M:1:F:{rng.randint(1, 3)}:1:1:{number // 2} 1:N:0:{one}+{two}"
        reads = one + bases(0, 200) + reverse_complement(two), two + bases(0, 9), one, two
        for records, read in zip(files.values(), reads, strict=True):
            read = rng.choice([read, read, reverse_complement(read), read[: rng.randrange(9)]])
            records.append(f"@{header}\n{read}\n+\n{'I' * len(read)}\n")
    for name, records in files.items():
        (folder / name).write_text("".join(records))
    reads = [folder / "R1", folder / "R2"][: rng.choice([1, 1, 2])]
    structures = [
        rng.choice([f"{length}B+T", "+T", f"2M{length}B3T+S", "+T4B", "+B", "3B3B2T+T", "4B2C4B4B+T"])
        for _ in reads
    ]
    flags = rng.choice(
        [
            {},
            {"window": rng.choice([0, 30])},
            {"window": 30, "left": "ACRT", "right": bases(0, 20)},
            {"index1": folder / "I1", "index2": rng.choice([folder / "I2", None])},
            {"index_in_header": True},
            {"read_structure": structures},
        ]
    )
    switches = "trim", "indels", "both_orientations", "both_ends", "swap_indexes", "reverse_index1"
    flags |= {name: True for name in ("combinatorial", "umi_tools") if rng.random() < 0.15}
    flags |= {name: True for name in switches if rng.random() < 0.2} | {
        "max_errors": rng.choice([None, None, 0, 3])
    }
    flags |= {name: True for name in ("reorient", "interleaved") if rng.random() < 0.07}
    return reads, flags


def test_any_run_is_refused_or_accounts_for_every_read(tmp_path):
    for seed in range(ROUNDS // 2):
        reads, flags = random_run(random.Random(seed), tmp_path)
        try:
            run = demultiplex(tmp_path / "sheet.csv", reads, tmp_path / "out", split=True, threads=1, **flags)
        except InputError as error:
            assert "\n" not in str(error), seed
            continue
        records = reads[0].read_text().count("\n") // 4
        assert run.summary["reads"] == records // (1 + flags.get("interleaved", 0)), seed
        assert sum(run.counts.values()) == run.summary["assigned"] and str(run), seed
        first_files = run.summary["files"][: 3 if "combinatorial" in flags else len(run.names) + 2]
        assert sum((run.folder / name).read_text().count("\n") for name in first_files) == 4 * records, seed
