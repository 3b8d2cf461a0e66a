"""Writes the paper's simplex code, and counts its fold-free words."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from foldless.errors import InputError
from foldless.execution import Progress, Threads
from foldless.formats.output.atomic import require_space, require_writable
from foldless.formats.output.tables import write_chunks
from foldless.formats.output.words import format_words, word_format, write_words
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.theory import SimplexCode
from foldless.thermo.conditions import Conditions
from foldless.thermo.energies import word_energies

_LARGEST_M_FOLDED = 8
_LARGEST_M_WHOLE = 7  # that is folded whole, or fits a workbook
_FOLDED_A_BLOCK = 4


def write_simplex(
    m: int,
    generator: str | None,
    path: Path,
    buffer: Mapping[str, Any],
    threads: int | None,
    progress: Progress,
) -> str:
    """Returns the summary."""
    conditions, code, executor = Conditions(**buffer), SimplexCode(m, generator), Threads(threads)
    _write(code, path, progress)
    if m > _LARGEST_M_FOLDED:
        return f"{code}\nnot folded: the codewords are too long to fold quickly, and almost always fold"
    step = 1 if m <= _LARGEST_M_WHOLE else code.length // _FOLDED_A_BLOCK + 1
    words = Words.of(code[::step])
    fold_free = int((word_energies(words, conditions, executor, progress=progress) == 0).sum())
    which = "codewords" if step == 1 else "evenly spaced codewords"
    return f"{code}\n{fold_free:,} of {len(words):,} {which} are fold-free ({conditions})"


def _write(code: SimplexCode, path: Path, progress: Progress) -> None:
    kind = "txt" if str(path) == "-" else word_format(path)

    def parts() -> Iterator[memoryview]:
        for number, block in enumerate(code.blocks()):
            progress("writing", number, code.length)
            names = Texts.numbered("simplex", number * len(block) + 1, len(block))
            yield format_words(kind, names, block, header=number == 0)

    if kind == "xlsx":
        if code.m > _LARGEST_M_WHOLE:
            raise InputError(f"a workbook takes M up to {_LARGEST_M_WHOLE}; write .csv or .fasta")
        write_words(path, Texts.numbered("simplex", 1, code.size), list(code))
        return
    if str(path) != "-" and path.suffix != ".gz":
        require_writable(path)
        require_space(path, code.length * next(parts()).nbytes)
    write_chunks(path, parts())
