"""What the settings of a sample sheet mean for each index: its mismatches, and the cycles that count."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from foldless.formats.oligos import headings
from foldless.formats.oligos.notes import Notes, quoted
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Run

_MISMATCHES = [(f"barcodemismatchesindex{read}", f"i{read}mismatchthreshold") for read in (1, 2)]
PER_SAMPLE = ("overridecycles", *(key for keys in _MISMATCHES for key in keys))

_READS = {"R1": "read1cycles", "I1": "index1cycles", "I2": "index2cycles", "R2": "read2cycles"}
_SEGMENT = re.compile(r"(?:([RI][12]):)?((?:[YINU][0-9]{1,3}){1,20})")
_SAMPLE_ID = re.compile(r"[A-Za-z0-9_-]+")
_INSTRUMENT = re.compile(r"\b(?:Mi|Mini|Next|Nova|Hi|i)Seq", re.IGNORECASE)


class CountedIndex(NamedTuple):
    """An index as its read shows it. The fields are those of ``Samples``."""

    barcode: str
    mismatches: int
    before: int
    after: int
    umi: int


class _Reads(NamedTuple):
    """The settings for one sample, which most share with others."""

    masks: dict[str, str]
    """For each read that the sheet tells of, a letter for each cycle: Y, I, U or N."""
    mismatches: list[int]
    errors: list[str]
    warnings: list[str]
    """Like the errors, with {} for the samples."""


class RunSettings:
    """Applies a sheet's settings to one sample after another, and gathers the faults that it meets."""

    def __init__(self, settings: Mapping[str, str], version: int | None) -> None:
        self._settings = settings
        self._version = version
        self._errors, self._warnings = Notes(), Notes()
        self._reads = lru_cache(maxsize=256)(self._parsed)

    def indexes(self, name: str, spelled: list[str], own: tuple[tuple[str, str], ...]) -> list[CountedIndex]:
        """The two indexes of a sample. ``own`` has its row's entries for the settings in PER_SAMPLE."""
        reads, letters = self._reads(own), "".join(spelled)
        errors, warnings = list(reads.errors), list(reads.warnings)
        if self._version and not (_SAMPLE_ID.fullmatch(name) and name.casefold() != "undetermined"):
            fault = (
                "BCL Convert refuses the Sample_ID of {}: use letters, digits, - and _, and not Undetermined"
            )
            (errors if self._version == 2 else warnings).append(fault)
        if self._version and letters.strip("ACGTN"):
            errors.append("an index of {} has a letter other than A, C, G, T and N")
        if self._version == 2 and "N" in letters:
            warnings.append("an index of {} has Ns, where BCL Convert expects a U in OverrideCycles")
        masks = [reads.masks.get("I1"), reads.masks.get("I2")]
        if not spelled[1] and "I" not in reads.masks.get("I1", "I") and "I" in (masks[1] or ""):
            masks.reverse()
        excess = [
            len(bases) - mask.count("I")
            for index, mask in zip(spelled, masks, strict=True)
            if mask is not None and (bases := index.rstrip("N"))
        ]
        if any(excess):
            fault = (
                "more bases than are read, so only those count"
                if max(excess) > 0
                else "fewer bases than are read"
            )
            warnings.append(
                f"an index of {{}} has {fault}; BCL Convert wants one for each I in OverrideCycles"
            )
        for notes, templates in ((self._errors, errors), (self._warnings, warnings)):
            for template in templates:
                notes.tally(template, "sample", 1, quoted(name) if name else "a row without a name")
        return list(map(_counted, spelled, masks, reads.mismatches))

    def run(self, illumina: bool) -> Run:
        settings = self._settings
        named = [settings[key] for key in ("instrumentplatform", "instrumenttype") if key in settings]
        hinted = _INSTRUMENT.findall(settings.get("application", ""))
        lanes = re.findall("[1-9][0-9]?", settings.get("independentindexcollisioncheck", ""))
        return Run(
            self._version,
            illumina,
            max(named or hinted, key=len, default=None),
            {"forward": True, "reverse": False}.get(settings.get("indexorientation", "").casefold()[:7]),
            frozenset(lanes),
            self._errors.lines(),
            self._warnings.lines(),
        )

    def _parsed(self, entries: tuple[tuple[str, str], ...]) -> _Reads:
        own = {key: value for key, value in entries if value and not headings.NO_VALUE.fullmatch(value)}
        settings = {**self._settings, **own}
        errors, warnings, mismatches = [], [], []
        if own.keys() & self._settings.keys():
            warnings.append("BCL Convert refuses a setting that is given both for the run and for {}")
        for read, keys in enumerate(_MISMATCHES, 1):
            text = next((settings[key] for key in keys if key in settings), "na").removesuffix(".0")
            mismatches.append(int(text) if text in ("0", "1", "2") else UNSET)
            if mismatches[-1] == UNSET and not headings.NO_VALUE.fullmatch(text):
                errors.append(f"BarcodeMismatchesIndex{read} is not 0, 1 or 2 for {{}}")
        counts = {read: settings.get(key, "") for read, key in _READS.items()}
        masks = {
            read: "I" * int(count) for read, count in counts.items() if re.fullmatch("[0-9]{1,3}", count)
        }
        if "overridecycles" in settings:
            if (override := _override_masks(settings["overridecycles"], list(masks))) is None:
                errors.append("the OverrideCycles of {} is not of the form Y151;I8N2;N2I8;Y151")
            else:
                if any(len(override.get(read, "")) != len(mask) for read, mask in masks.items()):
                    warnings.append("the OverrideCycles of {} does not add up to the cycles in [Reads]")
                masks = {"I1": "", "I2": "", **override}
        return _Reads(masks, mismatches, errors, warnings)


def _counted(index: str, mask: str | None, mismatches: int) -> CountedIndex:
    if mask is None:
        mask = "I" * len(index)
    start, count = max(0, mask.find("I")), mask.count("I")
    skipped = min(start, max(0, len(index) - count))  # an index may be spelled with its masked cycles
    read = index[skipped : skipped + count]
    bases = read.rstrip("N")
    umi = len(read) - len(bases)
    return CountedIndex(bases, mismatches, start, len(mask) - start - count + umi, mask.count("U") + umi)


def _override_masks(override: str, order: list[str]) -> dict[str, str] | None:
    """The letters of each read, or ``None`` if BCL Convert could not follow them."""
    segments = [_SEGMENT.fullmatch(part.strip()) for part in override.upper().rstrip("; ").split(";")]
    parts = [
        (match[1], "".join(letter * int(count) for letter, count in re.findall(r"(\D)(\d+)", match[2])))
        for match in segments
        if match
    ]
    if len(parts) != len(segments) or len(parts) > 4 or any(re.search("I[^I]+I", mask) for _, mask in parts):
        return None
    if len(order) != len(parts) or "R1" not in order:
        order = list(_READS)[: len(parts)]
        if len(parts) in (2, 3) and "Y" in parts[-1][1]:
            order[-1] = "R2"
    return {label or read: mask for read, (label, mask) in zip(order, parts, strict=True)}
