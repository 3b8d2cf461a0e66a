"""Applies rules to a library the way that check does, without its measures."""

from foldless import Spec
from foldless.execution import Threads
from foldless.rules.judging import Judging
from foldless.rules.rule import violations


def judging(library, executor=None, options=None, **rules):
    return Judging(library, Spec(**rules).constraints, executor or Threads(1), **options or {})


def broken_rules(library, **rules):
    return violations(Spec(min_energy=None, **rules).rules, judging(library, **rules))
