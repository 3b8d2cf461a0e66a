"""What BCL Convert refuses in a sample sheet. Sections and settings go by their names in lower case."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

MISMATCHES = [(f"barcodemismatchesindex{read}", f"i{read}mismatchthreshold") for read in (1, 2)]
PER_SAMPLE = ("overridecycles", *(key for keys in MISMATCHES for key in keys))
CYCLES = {"R1": "read1cycles", "I1": "index1cycles", "I2": "index2cycles", "R2": "read2cycles"}
SECTIONS = ("header", "reads", "settings", "bclconvertsettings")
_CONVERSION = (*PER_SAMPLE, "independentindexcollisioncheck", "trimumi")
_NOT_FOLLOWED = ("overridereads", "index2columnreversecomplement", "runinfoindex2reversecomplement")
_NEVER = 3


class Fault(NamedTuple):
    text: str
    """It may have {} for the samples."""
    fails_from: int = 2
    """The first version of the format in which it fails. A v1 sheet may be meant for the laxer bcl2fastq."""


class Setting(NamedTuple):
    section: str
    key: str
    name: str
    """As it is written."""
    values: list[str]

    @property
    def is_misplaced(self) -> bool:
        """Whether a v2 sheet must have it in another section."""
        home = "reads" if self.key in CYCLES.values() else "bclconvertsettings"
        return self.key in (*CYCLES.values(), *_CONVERSION) and self.section in set(SECTIONS) - {home}


def is_sample_id(name: str) -> bool:
    return bool(re.fullmatch("[A-Za-z0-9_-]{1,100}", name)) and name.casefold() != "undetermined"


def setting_faults(settings: Sequence[Setting], version: int) -> Iterator[Fault]:
    counts = Counter(setting[:2] for setting in settings)
    for setting in settings:
        if counts.pop(setting[:2], 1) > 1 and setting.section != "header":
            yield Fault(f"{setting.name!r:.40} is given twice")
        if setting.key in _NOT_FOLLOWED:
            yield Fault(f"the verdict takes no account of {setting.name}", _NEVER)
        if version == 2 and setting.is_misplaced:
            home = "BCLConvert_Settings" if setting.key in _CONVERSION else "Reads"
            yield Fault(f"{setting.name} has no effect outside [{home}] in a v2 sheet")


def cycle_faults(override: Mapping[str, str] | None, run: Mapping[str, str]) -> Iterator[Fault]:
    """Compares the masks of an OverrideCycles with those of the reads of the run."""
    # A sheet that gives the cycles of both a read and an index read lists all the reads.
    reads = CYCLES if {"R1", "I1"} <= run.keys() else run
    if override is None:
        yield Fault("the OverrideCycles of {} is not of the form Y151;I8N2;N2I8;Y151", 1)
    elif any(len(override.get(read, "")) != len(run.get(read, "")) for read in reads):
        cycles = ";".join(str(len(mask)) for mask in run.values())
        yield Fault(f"the OverrideCycles of {{}} does not add up to the {cycles} cycles of [Reads]")


def sample_faults(
    name: str, written: Sequence[str], spelled: Sequence[str], masks: Sequence[str | None], version: int
) -> Iterator[Fault]:
    """``written`` has the two indexes as in their cells, and ``spelled`` their bare letters."""
    letters, text = "".join(spelled), "".join(c for c, index in zip(written, spelled, strict=True) if index)
    if not is_sample_id(name):
        advice = "use up to 100 letters, digits, - and _, and not Undetermined"
        yield Fault(f"BCL Convert refuses the Sample_ID of {{}}: {advice}")
    if re.search(r"[^ACGTNacgtn\s]", text):
        yield Fault("an index of {} has a letter or sign other than A, C, G, T and N", 1)
    elif len(text) > len(letters):
        yield Fault("an index of {} has spaces inside it; take them out", _NEVER)
    if version == 2 and "N" in letters:
        yield Fault("an index of {} has Ns, which BCL Convert refuses; mask those cycles instead")
    for read, (index, mask) in enumerate(zip(spelled, masks, strict=True), 1):
        if letters and mask is not None and len(index) != mask.count("I"):
            fault = f"index {read} of {{}} has {len(index)} bases for {mask.count('I')} index cycles"
            yield Fault(f"{fault}; BCL Convert wants one for each I in OverrideCycles")
