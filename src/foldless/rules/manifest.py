"""The JSON file beside a designed set, which records how it was made."""

import hashlib
import json
import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from foldless import _core
from foldless.errors import InputError
from foldless.formats.output.atomic import write_text
from foldless.formats.output.words import ENDINGS
from foldless.rules.spec import Spec
from foldless.sequences.words import Words

SpecSource: TypeAlias = Spec | str | os.PathLike[str] | None

SCHEMA_VERSION = 1
CHECKSUM_FIELD = "words_checksum"
_KIND = "foldless-manifest"
_MAX_BYTES = 16 << 20


def manifest_path(words: Path) -> Path:
    """``words.json`` for ``words.fasta`` and ``words.fasta.gz``, unless ``words.fasta.json`` exists."""
    return own if is_manifest(own := _own_manifest(words)) else _stem(words).with_suffix(".json")


def manifest_beside(words: Path | None) -> Path | None:
    return manifest_path(words) if words and words.is_file() and is_manifest(manifest_path(words)) else None


def _stem(words: Path) -> Path:
    return words.with_suffix("") if words.suffix == ".gz" else words


def _own_manifest(words: Path) -> Path:
    return words.with_name(f"{words.name}.json")


def write_manifest(
    words: Path,
    spec: Spec,
    record: Mapping[str, Any],
    outputs: Collection[Path | None] = (),
    source: SpecSource = None,
) -> str:
    """Writes beside ``words``. If the usual name is still needed, it takes another and returns a note.

    It is needed by a file that is none of this run's ``outputs``, or as the ``source`` of the rules.
    """
    content = {"kind": _KIND, "schema_version": SCHEMA_VERSION, "rules": spec.to_dict(), **record}
    if spec.background:
        content["background"] = [{"file": name, "sha256": _sha256(Path(name))} for name in spec.background]
    text, usual = json.dumps(content, indent=2) + "\n", manifest_path(words)
    siblings = (
        Path(f"{_stem(words).with_suffix('')}.{ending}{gz}") for ending in ENDINGS for gz in ("", ".gz")
    )
    written = {path.resolve() for path in (words, *outputs) if path}
    owners = [file for file in siblings if manifest_beside(file) == usual and file.resolve() not in written]
    is_input = isinstance(source, str | os.PathLike) and usual.exists() and usual.samefile(source)
    if not (owners or is_input) or usual == _own_manifest(words) or usual.read_bytes() == text.encode():
        write_text(usual, text)
        return ""
    write_text(_own_manifest(words), text)
    need = f"describes {owners[0]}" if owners else "gave the rules"
    return f"the manifest of {words} is {_own_manifest(words)}, since {usual} {need}"


def is_manifest(path: Path) -> bool:
    """Whether a file that merely has the right name is one of ours."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _KIND.encode() in file.read(_MAX_BYTES)


def _read(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        text = file.read(_MAX_BYTES + 1)
    try:
        content = json.loads(text) if len(text) <= _MAX_BYTES else None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error
    if (
        not isinstance(content, dict)
        or content.get("kind") != _KIND
        or not isinstance(content.get("rules"), dict)
    ):
        raise InputError(f"{path} is not a manifest written by foldless design")
    if (version := content.get("schema_version")) != SCHEMA_VERSION:
        raise InputError(
            f"{path} has manifest version {version!r}; this foldless reads {SCHEMA_VERSION}: upgrade it"
        )
    return content


def read_spec(path: Path) -> Spec:
    rules = _read(path)["rules"]
    try:
        return Spec.from_dict(rules)
    except InputError as error:
        raise InputError(f"{path}: {error.with_flags}") from error


def base_spec(source: SpecSource, rules: Mapping[str, Any], default: Spec) -> Spec:
    """The rules that a caller's ``spec`` stands for, before a preset and the named ``rules`` change them."""
    if isinstance(source, str | os.PathLike):
        return (read_spec if "background" in rules else _read_spec_and_background)(Path(source))
    return source or default


def recorded(source: SpecSource, key: str) -> Any:
    """What a manifest says of how its set was made; ``None`` for any other source of rules."""
    return _read(Path(source)).get(key) if isinstance(source, str | os.PathLike) else None


def designed_length(source: SpecSource) -> int | None:
    return length if isinstance(length := recorded(source, "length"), int) else None


def input_files(spec: Spec) -> list[Path]:
    """The files that the rules read."""
    return list(map(Path, spec.background))


def _read_spec_and_background(path: Path) -> Spec:
    """The rules, with their background files found and known to be unchanged."""
    spec, files = read_spec(path), recorded(path, "background")
    found = []
    for name in spec.background:
        places = (Path(name), path.parent / name, path.parent / Path(name).name)
        file = next((place for place in places if place.is_file()), None)
        if (
            file is None
            or not isinstance(files, list)
            or {"file": name, "sha256": _sha256(file)} not in files
        ):
            fault = "has changed" if file else "is missing"
            raise InputError(f"{path}: its background {name} {fault}; name the file with --background")
        found.append(str(file))
    return replace(spec, background=tuple(found))


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def checksum(words: Words, so_far: str = "0") -> str:
    """Ties a manifest to its words. It can be taken in parts, and order and names do not matter."""
    return f"{(int(so_far, 16) + _core.sequences.hash_sum(words.data, words.offsets)) % (1 << 64):016x}"


def describes(manifest: Path, words: Words) -> bool:
    """Whether a manifest that ``read_spec`` accepts was written for exactly these words."""
    return bool(json.loads(manifest.read_bytes()).get(CHECKSUM_FIELD) == checksum(words))
