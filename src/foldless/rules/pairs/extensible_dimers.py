"""A limit on the primer dimers that a polymerase can extend."""

from numbers import Real

import numpy as np

from foldless.arguments import shown
from foldless.errors import InputError
from foldless.rules.binding import BindingRule
from foldless.rules.finding import Finding
from foldless.rules.judging import Judging
from foldless.rules.option import Option
from foldless.rules.primer_dimers import (
    extension_scores,
    highest_scores,
    pair_seconds,
    primer_dimers,
    score_limit,
    with_tails,
)
from foldless.sequences.arrays import Flags, Ints, Matrix
from foldless.sequences.texts import Texts
from foldless.sequences.words import MAX_LENGTH, Words

_SELF_BLOCK = 32


def _score(flag: str, value: object) -> float:
    if not isinstance(value, Real) or not 0 < float(value) <= MAX_LENGTH:
        raise InputError(f"{flag} is a score above 0, such as 7, not {shown(value)}")
    return float(value)


class ExtensibleDimers(BindingRule):
    name = "max-primer-dimer"
    repair_note = (
        "a changed primer no longer matches its target; on a fixed template, choose another with "
        "`foldless design --from candidates.csv --one-per site`, or another pool with `foldless split`"
    )
    most = Option(
        "max_primer_dimer",
        "N",
        "Highest score of a dimer that can be extended; about its pairs.",
        _score,
        float,
    )

    def cost(self, length: float) -> float:
        return 1e9 * pair_seconds(self.spec.constraints.strand_length(length))

    def obstacle(self, length: int, wanted: int, kept: Matrix) -> str | None:
        tail = Texts.of([self.spec.constraints.right])
        if (score := int(extension_scores(tail, tail)[0, 0])) > score_limit(self.most):
            return (
                f"--right alone gives a dimer that scores {score / 10:.1f}, above {self.label} {self.most:g}"
            )
        return None

    def clashes(self, first: Words, second: Words) -> Flags:
        one, other = (with_tails(words.letters(), self.spec.constraints) for words in (first, second))
        return np.maximum(extension_scores(one, other), extension_scores(other, one).T) > score_limit(
            self.most
        )

    def binds_itself(self, words: Words) -> Flags:
        found, oligos = np.zeros(len(words), bool), with_tails(words.letters(), self.spec.constraints)
        for start in range(0, len(words), _SELF_BLOCK):
            some = oligos[start : start + _SELF_BLOCK]
            found[start : start + _SELF_BLOCK] = extension_scores(some, some).diagonal() > score_limit(
                self.most
            )
        return found

    def judge(self, judging: Judging) -> Finding:
        return primer_dimers(judging, self.most)

    def conflicts(self, judging: Judging) -> Ints:
        return np.asarray(highest_scores(judging) - [0, 0, score_limit(self.most)])

    def conflict_text(self, excess: int) -> str:
        return f"primer dimer that scores {(score_limit(self.most) + excess) / 10:.1f}"

    def promise(self, count: int) -> dict[str, str]:
        return {"dimers": f"none with an extensible 3′ end scores above {self.most:g}"}
