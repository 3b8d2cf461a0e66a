"""A set that is being judged, with the measures that its rules and its audit share."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TypeVar, cast

import numpy as np

from foldless.distance.distances import Distances
from foldless.distance.query import LISTED
from foldless.distance.word_pairs import group_numbers
from foldless.execution import Executor, Progress, no_progress
from foldless.rules.constraints import Constraints
from foldless.sequences.arrays import Flags, Floats, Ints
from foldless.sequences.degenerate import Expansion, expand
from foldless.sequences.library import Library
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words
from foldless.thermo.conditions import Conditions
from foldless.thermo.energies import (
    fold_energies,
    holding,
    measure_words,
    of_other_strand,
    probabilities_from,
    unfolded_probabilities,
    word_energies,
    word_ensemble_energies,
)

Values = TypeVar("Values", Ints, Floats)


@dataclass(frozen=True)
class Judging:
    library: Library
    constraints: Constraints
    executor: Executor
    progress: Progress = no_progress
    new: Flags | None = None
    """If given, a rule may pass over the faults in which none of these sequences takes part."""
    listed: int = LISTED
    """The most offenders to name for one rule."""
    for_report: bool = False
    """Whether a rule should also measure what its verdict does not need."""

    @cached_property
    def active(self) -> Flags:
        return np.ones(len(self.library), bool) if self.new is None else self.new

    @cached_property
    def groups(self) -> Ints:
        return group_numbers(self.library.groups, len(self.library))

    @cached_property
    def expansion(self) -> Expansion:
        """A sequence with too many expansions, as a UMI gives, keeps its Ns, which pair with nothing."""
        return expand(self.library.sequences, keep_ns=True)

    @property
    def strands(self) -> tuple[Words, Conditions, Executor, str, str, Progress]:
        """The arguments of the calls that fold each expansion between its flanks."""
        given = self.constraints
        return self.expansion.words, given.conditions, self.executor, given.left, given.right, self.progress

    @cached_property
    def energies(self) -> Ints:
        return self.folded(word_energies)

    def folded(self, measure: Callable[..., Values]) -> Values:
        """A folding energy of each expansion, between its own neighbours or else between the flanks."""
        if self.library.neighbours is None:
            return measure(*self.strands)
        words, conditions, executor, *_ = self.strands
        held = Words(holding(words.data, np.ones(len(words.data), bool)), words.offsets)
        strands = (self.library.between_neighbours(one, self.expansion.owners) for one in (words, held))
        free, unpaired = (measure(one, conditions, executor, progress=self.progress) for one in strands)
        return cast(Values, np.minimum(free - unpaired, 0))

    @cached_property
    def other_energies(self) -> Floats:
        """Of each reverse complement, between the shared flanks."""
        return measure_words(partial(of_other_strand, fold_energies), *self.strands)

    @cached_property
    def unfolded(self) -> Floats:
        """The probability that no base of each expansion is paired."""
        return probabilities_from(self.folded(word_ensemble_energies), self.constraints.conditions)

    @cached_property
    def other_unfolded(self) -> Floats:
        return measure_words(partial(of_other_strand, unfolded_probabilities), *self.strands)

    @cached_property
    def distances(self) -> Distances:
        library = self.library
        if self.constraints.barcodes > 1 and library.samples is not None:
            # Each index must do on its own, so the i7s of a lane form one group and its i5s another.
            groups = self.groups * library.samples.shape[1] + library.index_columns()
            library = replace(library, groups=Texts.of(map(str, groups.tolist())), sheet=None)
        return Distances.of(library, self.constraints.complements, self.executor, self.progress)
