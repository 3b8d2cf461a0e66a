"""What the settings of a sample sheet mean for each sample, and at which of them BCL Convert stops."""

import re
from functools import lru_cache
from typing import NamedTuple

from foldless.formats.oligos import headings
from foldless.formats.oligos.notes import Notes, quoted
from foldless.formats.oligos.sample_sheet import Sheet
from foldless.sequences.cycles import PlacedIndex, override_masks, place_index
from foldless.sequences.parts import UNSET
from foldless.sequences.samples import Run
from foldless.sequences.sheet_faults import CYCLES, MISMATCHES, Fault, cycle_faults, sample_faults

_LETTERS = {"R1": "Y", "I1": "I", "I2": "I", "R2": "Y"}
_INSTRUMENT = re.compile(r"\b(?:Mi|Mini|Next|Nova|Hi|i)Seq", re.IGNORECASE)


class Reads(NamedTuple):
    """The settings for one sample, which most share with others."""

    masks: dict[str, str]
    """Of each read that the sheet tells of."""
    mismatches: list[int]
    faults: list[Fault]


class RunSettings:
    """Applies a sheet's settings to one sample after another, and gathers the faults that it meets."""

    def __init__(self, sheet: Sheet | None) -> None:
        self._settings, self._version = (sheet.settings, sheet.version) if sheet else ({}, None)
        self._errors, self._warnings = Notes(), Notes()
        self._has_override = False
        for fault in sheet.faults if sheet else ():
            self._notes(fault).add(fault.text)
        self.reads = lru_cache(maxsize=256)(self._parsed)

    def indexes(self, name: str, written: list[str], spelled: list[str], reads: Reads) -> list[PlacedIndex]:
        """The two indexes of a sample, given as its cells have them and as bare letters."""
        masks = [reads.masks.get("I1"), reads.masks.get("I2")]
        if not spelled[1] and "I" not in reads.masks.get("I1", "I") and "I" in (masks[1] or ""):
            masks.reverse()
        faults, label = list(reads.faults), quoted(name) if name else "a row without a name"
        if self._version:
            # A sheet that gives the cycles of a read and an index read, and no others, has no i5 read.
            second = "" if masks[1] is None and {"R1", "I1"} <= reads.masks.keys() else masks[1]
            faults += sample_faults(name, written, spelled, [masks[0], second], self._version)
        for fault in faults:
            self._notes(fault).tally(fault.text, "sample", 1, label)
        return list(map(place_index, spelled, masks))

    def run(self, illumina: bool) -> Run:
        settings = self._settings
        named = [settings[key] for key in ("instrumentplatform", "instrumenttype") if key in settings]
        hinted = _INSTRUMENT.findall(settings.get("application", ""))
        return Run(
            self._version,
            illumina,
            max(named or hinted, key=len, default=None),
            {"forward": True, "reverse": False}.get(settings.get("indexorientation", "").casefold()[:7]),
            frozenset(re.findall("[1-9][0-9]?", settings.get("independentindexcollisioncheck", ""))),
            self._errors.lines(),
            self._warnings.lines(),
            settings.get("trimumi", "").casefold() not in ("0", "false"),
            self._has_override,
        )

    def _notes(self, fault: Fault) -> Notes:
        return self._errors if (self._version or 1) >= fault.fails_from else self._warnings

    def _parsed(self, entries: tuple[tuple[str, str], ...]) -> Reads:
        """``entries`` are the settings of a sample's lane and of its row."""
        own = {key: value for key, value in entries if value and not headings.NO_VALUE.fullmatch(value)}
        settings, faults, mismatches = {**self._settings, **own}, [], []
        if self._version and own.keys() & self._settings.keys():
            faults.append(Fault("BCL Convert refuses a setting that is given both for the run and for {}"))
        for read, keys in enumerate(MISMATCHES, 1):
            text = next((settings[key] for key in keys if key in settings), "na").removesuffix(".0")
            mismatches.append(int(text) if text in ("0", "1", "2") else UNSET)
            if mismatches[-1] == UNSET and not headings.NO_VALUE.fullmatch(text):
                faults.append(Fault(f"BarcodeMismatchesIndex{read} is not 0, 1 or 2 for {{}}", 1))
        counts = {read: settings.get(key, "") for read, key in CYCLES.items()}
        masks = {r: _LETTERS[r] * int(n) for r, n in counts.items() if re.fullmatch("[0-9]{1,3}", n)}
        if "overridecycles" in settings:
            self._has_override = True
            override = override_masks(settings["overridecycles"], [read for read in masks if masks[read]])
            faults += cycle_faults(override, {} if "overridereads" in settings else masks)
            masks = masks if override is None else {"I1": "", "I2": "", **override}
        return Reads(masks, mismatches, faults)
