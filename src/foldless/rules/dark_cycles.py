"""Index cycles in which the samples of a lane give an instrument too little light."""

from collections import Counter

import numpy as np

from foldless.rules.index_reads import base_counts, has_signal, index_reads
from foldless.rules.instruments import Instrument
from foldless.sequences.library import Library
from foldless.sequences.samples import index_name
from foldless.wording import counted, first_of


def dark_cycles(
    library: Library, instrument: Instrument | None, channels: bool
) -> tuple[list[str], list[str]]:
    """The index reads that will fail, and warnings. With ``channels``, also of any dark channel."""
    samples = library.sample_table()
    if not (samples.run.illumina or instrument):
        return [], []
    failures, warnings, dim = [], [], []
    sizes = Counter(samples.lanes or [None] * len(samples))
    for lane, read, _, sequences, _, condition in index_reads(library, instrument):
        place = f"lane {lane}: " if lane is not None else ""
        if sum(sequence.startswith("GG") for sequence in sequences) == sizes[lane]:
            fault = f"{place}every {index_name(read)} is read as GG at first{condition}"
            if instrument is None and samples.run.version != 2:
                warnings.append(f"{fault}, which fails on a two-colour instrument; --instrument names yours")
            elif instrument is None or any(chemistry.dark_start for chemistry in instrument.chemistries):
                failures.append(f"{fault}, which gives no signal; add a library with another index")
        elif channels and instrument and len(set(sequences)) > 1:
            counts = base_counts(sequences)
            dark = np.flatnonzero(~has_signal(counts, instrument.name) & (counts.sum(axis=1) > 1)) + 1
            dim += [f"{place}{index_name(read)} cycle {cycle}{condition}" for cycle in dark]
    if dim:
        first = first_of(len(dim), dim[0])
        warnings.append(f"a channel stays dark in {counted(len(dim), 'cycle')} ({first}); see --balance")
    return failures, warnings
