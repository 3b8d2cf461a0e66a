"""Every word that passes the single-word rules: of the user's candidates, or of all words of a length."""

from collections import Counter
from collections.abc import Iterator

from foldless import _core
from foldless.arrays import Matrix
from foldless.rules.screen import Screen
from foldless.search.job import SLICE, Job, Tally
from foldless.search.sources import uniform

_PILOT = 512
_LONGEST = 16


def scan_is_affordable(job: Job) -> bool:
    if job.length > _LONGEST:
        return False
    tally = Tally(_PILOT, Screen(job.spec)(uniform(job, _PILOT, job.seed_for("pilot")))[1])
    words: int = len(job.spec.alphabet) ** job.length
    sieved = tally.examined - tally.rejected["gc"] - tally.rejected["max-run"]
    screening = words * (60 * sieved + job.fold_work * tally.folded) // _PILOT
    return (3 << 2 * job.length) + screening <= 2 * job.budget


def passing_words(job: Job) -> Iterator[tuple[Matrix, Tally]]:
    """In the order of the candidates, or of the packed words."""
    screen, step = Screen(job.spec), max(32, SLICE // (job.fold_work + 400))
    total = 4**job.length if job.candidates is None else len(job.candidates)
    units = [1 << bit for bit in range(2 * min(job.length, _LONGEST))]

    def chunk(begin: int) -> tuple[Matrix, Tally]:
        end = min(total, begin + step)
        sieved: Counter[str] = Counter()
        if job.candidates is None:
            packed, sieved["gc"], sieved["max-run"] = _core.search.sieve_coset(
                job.length, 0, units, begin, end, job.sieve
            )
            words = _core.search.unpack(packed, job.length)
        else:
            words = job.candidates[begin:end]
        rows, rejected = screen(words)
        return words.take(rows, axis=0), Tally(end - begin, rejected + sieved)

    return job.threads.map(chunk, range(0, total, step))
