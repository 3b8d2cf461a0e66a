"""Reads for the tests of demux."""


def bases(rng, count, letters="ACGT"):
    return "".join(rng.choices(letters, k=count))


def substituted(rng, text, count):
    letters = list(text)
    for at in rng.sample(range(len(text)), count):
        letters[at] = rng.choice("ACGTN".replace(text[at], ""))
    return "".join(letters)


def write_reads(path, sequences, comments=None):
    comments = comments or [""] * len(sequences)
    records = enumerate(zip(sequences, comments, strict=True))
    path.write_text(
        "".join(f"@r{n}x{comment}\n{read}\n+\n{'I' * len(read)}\n" for n, (read, comment) in records)
    )


def mismatches(barcode, read):
    return sum(want not in ("N", seen) for want, seen in zip(barcode, read.ljust(len(barcode)), strict=False))
