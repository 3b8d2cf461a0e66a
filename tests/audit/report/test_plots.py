import re
from dataclasses import replace

import numpy as np
import pytest

from foldless.audit.check import check
from foldless.audit.report import plots
from foldless.graphics.markup import BASE_COLOURS, BROKEN, KEPT


def texts(picture):
    return [element.text for element in picture.iter("text")]


def bars(picture, colour):
    """Each bar's place and height, read off the axes as a reader would."""

    def scale(anchor, axis):
        ticks = [
            (float(label.get(axis)), float(label.text.replace("−", "-")))
            for label in picture.iter("text")
            if (label.get("font-size"), label.get("text-anchor")) == ("11", anchor)
        ]
        return np.polyfit(*zip(*ticks, strict=True), 1)

    across, up = scale("middle", "x"), scale("end", "y")
    path = picture.find(f"path[@fill='{colour}']").get("d")
    found = np.array(re.findall(r"M([\d.]+) [\d.]+v-([\d.]+)h([\d.]+)", path), float)
    return {round(np.polyval(across, x + width / 2), 1): round(-up[0] * size) for x, size, width in found}


def test_only_fold_free_words_stand_at_zero():
    audit = check(["ACCATCACTA"] * 5)
    audit = replace(audit, energies=np.array([0, 0, -0.01, -0.3, -2.5]))
    assert bars(plots.energy_plot(audit), KEPT) == {0: 2, -0.1: 1, -0.3: 1, -2.5: 1}


def test_offenders_have_their_own_colour():
    audit = check(["AAAAAAAA", "AAAAAAAC", "CCCCTTTT", "GGGGCCCA"], distance=3, gc=(10, 60))
    distance, gc = plots.distance_plot(audit), plots.gc_plot(audit)
    assert (bars(distance, BROKEN), bars(distance, KEPT)) == ({1: 2}, {7: 1, 8: 1})
    assert (bars(gc, BROKEN), bars(gc, KEPT)) == ({0: 1, 87.5: 1}, {12.5: 1, 50: 1})


def test_bases_count_among_the_words_that_reach_a_position():
    picture = plots.bases_plot(check(["AC", "GC", "ATG", "NT"]))
    assert bars(picture, BASE_COLOURS["G"]) == {1: 31, 3: 100}


def test_one_word_in_many_is_visible():
    picture = plots.gc_plot(check(["ACAC"] * 5000 + ["AAAA"], gc=(40, 60)))
    assert float(re.search(r"v-([\d.]+)", picture.find(f"path[@fill='{BROKEN}']").get("d"))[1]) >= 1


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([1, 0, -1], "Distance to the nearest sequence (incomplete)"),
        ([-1, -1, -1], "Too many pairs to measure"),
    ],
)
def test_distances_that_were_not_measured_are_declared(rows, expected):
    audit = check(["AAAA", "AAAC", "CCTT"])
    vars(audit)["neighbours"] = replace(audit.neighbours, rows=np.array(rows), measured=False)
    assert expected in texts(plots.distance_plot(audit))
