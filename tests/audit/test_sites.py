"""A region is judged between its own neighbours."""

from pathlib import Path

import numpy as np
import pytest
from oracle import random_words, vienna_ensemble_energy, vienna_fold_energy

import foldless

SITES = Path(__file__).parents[1] / "systems" / "cases" / "sites.csv"


def test_a_buried_site_fails_and_is_repaired():
    audit = foldless.check(SITES, region=(21, 40), min_unfolded=0.05)
    assert list(audit.rules_broken) == ["", "fold min-unfolded", ""]
    assert "with the left flank" in str(audit)
    repaired = foldless.repair(SITES, region=(21, 40), distance=1)
    assert repaired.ok and "buried" in [change.name for change in repaired.changes]
    assert not any(vienna_fold_energy([one[20:40]], one[:20], one[40:])[0] for one in repaired.sequences)


def test_energies_and_chances_equal_vienna():
    strands = [*random_words(6, 50), *random_words(3, 31, seed=1)]
    audit = foldless.check(strands, region=(16, 30))
    sites = [([strand[15:30]], strand[:15], strand[30:]) for strand in strands]
    assert audit.energies.tolist() == [vienna_fold_energy(*site)[0] for site in sites]
    ensemble = [vienna_ensemble_energy(*site)[0] for site in sites]
    assert 0.61632 * np.log(audit.unfolded) == pytest.approx(ensemble, abs=0.01)
