"""The last look at a set, by the audit's code and by ViennaRNA, neither of which the search uses."""

import numpy as np

from foldless.arrays import Matrix
from foldless.folding import vienna
from foldless.library import Library
from foldless.pairs.question import Budget
from foldless.rules.screen import Screen
from foldless.rules.set_rules import SetJudge
from foldless.search.job import SLICE, Found, Job
from foldless.search.proof import Unsound
from foldless.words import Words

_MEASURING_SECONDS = 5
_MOST_COMPARED_WHEN_PROVED = 50_000
_VIENNA_BASES = 4000


def recheck(job: Job, found: Found) -> int | None:
    """Raises if a new word breaks a rule. Returns the set's minimum distance, if that is cheap to measure."""
    screen, step = Screen(job.spec), max(32, SLICE // (job.fold_work + 400))
    for _, rejected in job.threads.map(
        screen, (found.words[i : i + step] for i in range(0, len(found), step))
    ):
        if rejected:
            raise Unsound(f"a word breaks the {next(iter(rejected))} rule")
    confirm_folding(job, found.words)
    if not len(found) or (found.code and len(found) > _MOST_COMPARED_WHEN_PROVED and not job.spec.balance):
        return None
    words = Words.from_matrix(np.concatenate([job.kept, found.words]))
    new = np.arange(len(words)) >= len(job.kept)
    distinct = job.spec.updated({"distance": 1}) if job.spec.required_distance is None else job.spec
    judge = SetJudge(Library.of(words), distinct, job.threads, job.progress, new)
    for violation in judge.violations():
        if violation.words[new].any() or not violation.words.any():
            raise Unsound(violation)
    closest = judge.finder.closest(
        "seqlev" if job.spec.indels else job.spec.metric, Budget(_MEASURING_SECONDS)
    )
    return closest.distance if closest.measured else None


def confirm_folding(job: Job, words: Matrix) -> None:
    """Folds an even sample in ViennaRNA itself; it is too slow for all."""
    spec = job.spec
    if spec.min_energy is None:
        return
    strand = len(spec.left) + job.length + len(spec.right)
    sample = Words.from_matrix(words[:: 1 + len(words) * strand * (1 + strand // 50) // _VIENNA_BASES])
    strands = [spec.left + word + spec.right for word in sample]
    energies = np.array(vienna.energies(strands, spec.conditions))
    if spec.left or spec.right:
        energies -= vienna.energies(
            strands, spec.conditions, range(len(spec.left), len(spec.left) + job.length)
        )
    if (energies / 100 < spec.min_energy).any():
        raise Unsound("ViennaRNA folds a word")
