"""The minimum distance of a set."""

from foldless.execution import Executor
from foldless.library import Library
from foldless.pairs.finder import Finder
from foldless.pairs.question import RULE_SECONDS, Budget, Metric, TooCostly
from foldless.words import Sequences


def min_distance(
    words: Library | Sequences, metric: Metric = "hamming", rc: bool = False, executor: Executor | None = None
) -> int | None:
    """The exact least distance, or ``None`` if there is no pair. Refuses work of more than some minutes.

    With ``rc``, each word is also compared with every reverse complement, its own included.
    """
    library = Library.of(words)
    closest = Finder.of(library, rc, executor).closest(metric, Budget(RULE_SECONDS))
    if not closest.measured:
        raise TooCostly(
            f"the exact {metric} distance of these {len(library):,} words would take too long to find; "
            f"it is at least {closest.at_least}"
        )
    return closest.distance
