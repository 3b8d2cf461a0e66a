"""The last look at a set, by the audit's code and by second methods, which the search does not use."""

import numpy as np

from foldless.distance.query import Budget
from foldless.rules.judging import Judging
from foldless.rules.rule import SequenceRule, violations
from foldless.rules.screen import Screen, in_strand
from foldless.search.algebraic.proof import Unsound
from foldless.search.plan import ChosenWords, SearchPlan
from foldless.sequences.arrays import Matrix
from foldless.sequences.library import Library, default_names
from foldless.sequences.words import Words

_MEASURING_SECONDS = 5
_MOST_COMPARED_WHEN_PROVED = 50_000


def recheck(plan: SearchPlan, found: ChosenWords) -> int | None:
    """Raises if a new sequence breaks a rule. Returns the minimum distance, if that is cheap to measure."""
    for barcode, new in enumerate((found.words, *found.barcodes)):
        parts = (new[start : start + plan.words_a_task] for start in range(0, len(new), plan.words_a_task))
        for _, rejected in plan.threads.map(Screen(plan.spec), parts):
            if rejected:
                raise Unsound(f"a sequence breaks the {next(iter(rejected))} rule")
        confirm(plan, new, barcode)
    is_proved = found.code and len(found) > _MOST_COMPARED_WHEN_PROVED and not plan.constraints.even
    if not len(found) + len(plan.kept) or is_proved:
        return None
    columns = [words.letters() for words in with_kept(plan, found)]
    library = Library.of_indexes(default_names(0, len(columns[0])), columns)
    is_new = np.arange(len(library)) >= len(plan.kept) * len(columns)
    spec = plan.spec.at_distance(1) if plan.spec.required_distance is None else plan.spec
    judging = Judging(library, spec.constraints, plan.threads, plan.progress, is_new)
    for violation in violations((rule for rule in spec.rules if not isinstance(rule, SequenceRule)), judging):
        if violation.words[is_new].any() or (len(found) and not violation.words.any()):
            raise Unsound(violation)
    closest = judging.distances.closest(spec.constraints.promised_metric, Budget(_MEASURING_SECONDS))
    return closest.distance


def with_kept(plan: SearchPlan, found: ChosenWords) -> list[Words]:
    """The whole set: one column for each barcode of a sample."""
    columns = zip((plan.kept, *plan.kept_barcodes), (found.words, *found.barcodes), strict=True)
    return [Words.from_matrix(np.concatenate([kept, new]) if len(kept) else new) for kept, new in columns]


def confirm(plan: SearchPlan, words: Matrix, barcode: int = 0) -> None:
    """Lets each rule judge a sample again by its second method, in the sequence's primer too."""
    cases = [(rule, words) for rule in plan.spec.rules]
    if plan.constraints.primers:
        primer = plan.constraints.primers[barcode]
        cases += [(rule, primer.inside(words)) for rule in in_strand(plan.spec, primer).rules]
    for rule, matrix in cases:
        if len(matrix) and not rule.confirms(matrix):
            raise Unsound(f"a second method finds that it breaks the {rule.name} rule")
