"""Every word that passes the single-word rules: of the user's candidates, or of all words of a length."""

from collections import Counter
from collections.abc import Iterator

from foldless import _core
from foldless.rules.constraints import SIEVED
from foldless.rules.screen import Screen
from foldless.search.plan import CandidateCounts, SearchPlan
from foldless.search.sources import uniform
from foldless.sequences.arrays import Matrix

_PILOT = 512
_LONGEST = 16


def scan_is_affordable(plan: SearchPlan) -> bool:
    if plan.length > _LONGEST:
        return False
    tally = CandidateCounts(_PILOT, Screen(plan.spec)(uniform(plan, _PILOT, plan.seed_for("pilot")))[1])
    words: int = len(plan.constraints.bases) ** plan.length
    screening = words * (60 * tally.sieved + plan.costly_work(tally)) // _PILOT
    return (3 << 2 * plan.length) + screening <= 2 * plan.budget


def passing_words(plan: SearchPlan) -> Iterator[tuple[Matrix, CandidateCounts]]:
    """The words that pass, chunk by chunk, in the order of the candidates, or of the packed words."""
    screen, step = Screen(plan.spec), plan.words_a_task
    total = 4**plan.length if plan.candidates is None else len(plan.candidates)
    units = [1 << bit for bit in range(2 * min(plan.length, _LONGEST))]

    def chunk(begin: int) -> tuple[Matrix, CandidateCounts]:
        end = min(total, begin + step)
        sieved: Counter[str] = Counter()
        if plan.candidates is None:
            packed, *counts = _core.search.sieve_coset(plan.length, 0, units, begin, end, plan.sieve)
            sieved.update(dict(zip(SIEVED, counts, strict=True)))
            words = _core.search.unpack(packed, plan.length)
        else:
            words = plan.candidates[begin:end]
        rows, rejected = screen(words)
        return words.take(rows, axis=0), CandidateCounts(end - begin, rejected + sieved)

    return plan.threads.map(chunk, range(0, total, step))
