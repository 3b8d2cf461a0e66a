"""Systems of tiles: a canvas beside nuad, the tiles of Woods et al. beside the published ones, and growth.

Every energy here is ViennaRNA's. FOLDLESS_NUAD names a folder that holds the package nuad 0.5.0, which
needs Python 3.12 for the peers. `python systems.py quick` runs at a tenth of the effort.
"""

import itertools
import os
import resource
import subprocess
import sys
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


def designed(template, folder, temperature, window, effort):
    """The tiles, the CPU seconds and the peak memory."""
    flags = ["--temperature", temperature, "--binding-energy", window, "--max-run", 4, "--effort", effort]
    before, done = cpu_seconds(), Path(folder, "done.pil")
    _, memory = run_measured([*FOLDLESS, "design", "--system", template, *flags, "-o", done])
    return list(foldless.read(done).sequences), cpu_seconds() - before, memory


def judged(tiles, system, temperature, theirs=False):
    """The worst duplex of tiles with no complementary domains, and the number of tiles that fold."""
    (RNA.params_load_DNA_Mathews1999 if theirs else RNA.params_load_DNA_Mathews2004)()
    RNA.cvar.temperature, RNA.cvar.noGU = temperature, theirs
    rows = list(system.parts.values())
    facing = [{part[:-1] if part.endswith("*") else f"{part}*" for part in row} for row in rows]
    pairs = itertools.combinations_with_replacement(range(len(tiles)), 2)
    worst = min(RNA.duplexfold(tiles[i], tiles[j]).energy for i, j in pairs if facing[i].isdisjoint(rows[j]))
    return round(worst, 2), sum(RNA.fold(tile)[1] < 0 for tile in tiles)


def beside(task, ours, name, theirs, note):
    yield Row(f"{task}: worst unrelated pair", ours[0], name, theirs[0], "kcal/mol", note)
    yield Row(f"{task}: tiles that fold", ours[1], name, theirs[1])


def rows(effort="normal"):
    with scratch_folder() as folder:
        template = Path(folder, "canvas.pil")
        foldless.write(system := canvas(10), template)
        tiles, seconds, memory = designed(template, folder, 52, "-8.7:-8.2", effort)
        theirs = None, None
        if os.environ.get("FOLDLESS_NUAD"):
            command = [peer_python(), Path(__file__).with_name("systems_nuad.py"), template, str(seconds)]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
            theirs = judged(Path(folder, "nuad.txt").read_text().split(), system, 52)
        note = f"{seconds:.0f} s of CPU each; {memory:.0f} MB"
        yield from beside("100 tiles", judged(tiles, system, 52), "nuad", theirs, note)

        if data := shared_data():
            published = foldless.read(data / "systems" / "woods2019.pil").system
            tiles, seconds, memory = designed(
                data / "systems/woods2019_template.pil", folder, 53, "-8.5:-8.0", effort
            )
            for model, is_theirs in (("our model", False), ("their model", True)):
                ours, theirs = (judged(list(one), published, 53, is_theirs) for one in (tiles, published))
                note = f"{seconds:.0f} s of CPU; {memory:.0f} MB"
                yield from beside(f"355 tiles, {model}", ours, "published", theirs, note)

        foldless.write(system := canvas(32), template)
        tiles, seconds, memory = designed(template, folder, 52, "-8.7:-8.2", "quick")
        note = f"quick effort; {seconds:.0f} s of CPU; {memory:.0f} MB"
        yield from beside("1,024 tiles", judged(tiles, system, 52), "", (None, None), note)


if __name__ == "__main__":
    print_table(rows(*sys.argv[1:]))
