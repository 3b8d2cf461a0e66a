"""Systems of tiles: a canvas beside nuad, the tiles of Woods et al. beside the published ones, and growth.

Both sides of a comparison are judged by ViennaRNA alone. FOLDLESS_NUAD names a folder that holds the package
nuad 0.5.0, which needs Python 3.12 for the peers.
"""

import itertools
import os
import resource
import subprocess
from multiprocessing import get_context
from pathlib import Path

import RNA
from harness import FOLDLESS, Row, peer_python, print_table, run_measured, scratch_folder, shared_data

import foldless


def canvas(side):
    """The domains' lengths and each tile's domains. A tile binds each neighbour by one domain."""
    lengths, tiles = {}, {}
    for x, y in itertools.product(range(side), repeat=2):
        row = [f"ns_{x}_{y}", f"we_{x}_{y}", f"ns_{x - 1}_{y}*", f"we_{x}_{y + 1}*"]
        outer = 11 - (x + y) % 2
        for name, length in zip(row, (outer, 21 - outer, 21 - outer, outer), strict=True):
            lengths.setdefault(name.rstrip("*"), length)
        tiles[f"t_{x}_{y}"] = row
    return foldless.System(lengths, tiles)


def cpu_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def designed(template, folder, temperature, window, effort="normal"):
    """The tiles, the CPU seconds, and a note with the wall time and the peak memory."""
    flags = ["--temperature", temperature, "--binding-energy", window, "--max-run", 4, "--effort", effort]
    before, done = cpu_seconds(), Path(folder, "done.pil")
    wall, memory = run_measured([*FOLDLESS, "design", "--system", template, *flags, "-o", done])
    seconds = cpu_seconds() - before
    return (
        list(foldless.read(done).sequences),
        seconds,
        f"{wall:.0f} s, {seconds:.0f} s of CPU, {memory:.0f} MB",
    )


def duplex(first, second):
    return RNA.duplexfold(first, second).energy


def judged(tiles, system, temperature, theirs=False):
    """The worst duplex of tiles with no complementary domains, and the number of tiles that fold."""
    (RNA.params_load_DNA_Mathews1999 if theirs else RNA.params_load_DNA_Mathews2004)()
    RNA.cvar.temperature, RNA.cvar.noGU = temperature, theirs
    rows = list(system.parts.values())
    facing = [{part[:-1] if part.endswith("*") else f"{part}*" for part in row} for row in rows]
    pairs = itertools.combinations_with_replacement(range(len(tiles)), 2)
    unrelated = [(tiles[i], tiles[j]) for i, j in pairs if facing[i].isdisjoint(rows[j])]
    with get_context("fork").Pool() as pool:  # forked, so that the workers have the model
        worst = min(pool.starmap(duplex, unrelated))
    return round(worst, 2), sum(RNA.fold(tile)[1] < 0 for tile in tiles)


def beside(task, ours, name, theirs, note):
    yield Row(f"{task}: worst unrelated pair", ours[0], name, theirs[0], "kcal/mol", note)
    yield Row(f"{task}: tiles that fold", ours[1], name, theirs[1])


def against_nuad(folder):
    foldless.write(system := canvas(10), template := folder / "canvas.pil")
    tiles, seconds, note = designed(template, folder, 52, "-8.7:-8.2")
    theirs = None, None
    if os.environ.get("FOLDLESS_NUAD"):
        command = [peer_python(), Path(__file__).with_name("systems_nuad.py"), template, str(seconds)]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        theirs = judged((folder / "nuad.txt").read_text().split(), system, 52)
    yield from beside("100 tiles", judged(tiles, system, 52), "nuad", theirs, note)


def against_published(folder):
    if data := shared_data():
        published = foldless.read(data / "systems/woods2019.pil")
        tiles, _, note = designed(data / "systems/woods2019_template.pil", folder, 53, "-8.5:-8.0")
        for model, is_theirs in (("our model", False), ("their model", True)):
            sets = tiles, list(published.sequences)
            ours, theirs = (judged(one, published.system, 53, is_theirs) for one in sets)
            yield from beside(f"355 tiles, {model}", ours, "published", theirs, note)


def growth(folder):
    """At quick effort, and judged by our own check, since ViennaRNA would take ten minutes."""
    for side in (10, 32):
        foldless.write(canvas(side), template := folder / "canvas.pil")
        *_, note = designed(template, folder, 52, "-8.7:-8.2", "quick")
        audit = foldless.check(folder / "done.pil", conditions=foldless.Conditions(52))
        note += f"; {audit.count - audit.fold_free} tiles fold"
        worst = audit.to_dict()["margin"]["strongest_wrong"]
        yield Row(f"{side**2:,} tiles at quick effort: worst pair", worst, unit="kcal/mol", note=note)


def rows():
    for measure in against_nuad, against_published, growth:
        with scratch_folder() as folder:
            yield from measure(Path(folder))


if __name__ == "__main__":
    print_table(rows())
