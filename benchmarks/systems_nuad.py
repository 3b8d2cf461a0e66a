"""Runs nuad on a canvas for so many CPU seconds, and leaves its tiles in nuad.txt. For systems.py.

It gets our task: the same window and limit on runs, fold-free tiles, and weak unrelated pairs. Its
constraints call ViennaRNA with our model, in place of NUPACK. The clock starts once its domains are drawn.
"""

import itertools
import os
import sys
import time
from pathlib import Path

import RNA

sys.path.insert(0, os.environ["FOLDLESS_NUAD"])
import nuad.constraints as nc
import nuad.search as ns

RNA.params_load_DNA_Mathews2004()
RNA.cvar.temperature = 52
statements = [line.split() for line in Path(sys.argv[1]).read_text().splitlines()]
lengths = {words[1]: len(words[3]) for words in statements if words[0] == "sequence"}
rows = {words[1]: words[3:-2] for words in statements if words[0] == "strand"}

# nuad's sum leaves out the initiation, so its own example's window stands for ours.
runs = nc.ForbiddenSubstringFilter([5 * base for base in "ACGT"])
filters = [nc.NearestNeighborEnergyFilter(-9.4, -8.9, 52), runs]
pools = {length: nc.DomainPool(f"{length} nt", length, numpy_filters=filters) for length in (10, 11)}
design = nc.Design()
for name, row in rows.items():
    for domain in design.add_strand(domain_names=row, name=name).domains:
        if not domain.has_pool():
            domain.pool = pools[lengths[domain.name]]
deadline = []


def result(excess):
    if not deadline:
        deadline.append(time.process_time() + float(sys.argv[2]))
    if time.process_time() > deadline[0]:
        os._exit(0)
    return nc.Result(excess=max(0, excess), summary="")


def keep(_):
    Path("nuad.txt").write_text("\n".join(strand.sequence() for strand in design.strands))


def is_unrelated(first, second):
    return not any(
        {a, b} == {a.rstrip("*"), a.rstrip("*") + "*"} for a in rows[first.name] for b in rows[second.name]
    )


pairs = [pair for pair in itertools.combinations_with_replacement(design.strands, 2) if is_unrelated(*pair)]
constraints = [
    nc.StrandConstraint(
        description="fold", short_description="fold", evaluate=lambda s, _: result(-RNA.fold(s[0])[1])
    ),
    nc.StrandPairConstraint(
        description="duplex",
        short_description="duplex",
        pairs=pairs,
        evaluate=lambda s, _: result(-7 - RNA.duplexfold(*s).energy),
    ),
]
parameters = ns.SearchParameters(constraints, random_seed=1, out_directory="nuad", on_improved_design=keep)
ns.search_for_sequences(design, parameters)
