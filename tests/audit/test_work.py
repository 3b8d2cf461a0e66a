"""An audit folds each strand once, however many rules, messages and tables need the result."""

from collections import Counter

import pytest
from oracle import random_words

import foldless
from foldless.thermo import energies


@pytest.mark.parametrize("flanks", [{}, {"left": "ACGTTG", "right": "GGATCC"}])
def test_no_strand_is_folded_twice(monkeypatch, flanks):
    folded, folder = Counter(), energies.folder

    class Counting:
        def __init__(self, conditions, **options):
            self.conditions, self.folder = conditions, folder(conditions, **options)

        def __getattr__(self, kernel):
            def counted(strands, **options):
                folded.update((kernel, self.conditions, strand.tobytes()) for strand in strands)
                return getattr(self.folder, kernel)(strands, **options)

            return counted

    monkeypatch.setattr(energies, "folder", Counting)
    rules = {"min_unfolded": 0.9, "both_strands": True, "temperature": 45}
    audit = foldless.check(random_words(50, 20), threads=1, **rules, **flanks)
    audit.table(ensemble=True)
    assert {"fold", "both-strands", "min-unfolded"} <= {violation.rule for violation in audit.violations}
    assert len(folded) >= 5 * 50 and set(folded.values()) == {1}
