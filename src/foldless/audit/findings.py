"""The measures of a set and the rules that it breaks, which the summary, JSON and report all show."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from foldless import _core
from foldless.distance.distances import Closest, Distances, Neighbours
from foldless.distance.query import MEASURE_SECONDS, Budget
from foldless.distance.radius import Radius
from foldless.execution import Progress, Threads, no_progress
from foldless.rules.collisions import RunVerdict
from foldless.rules.dimers import DuplexJudge, Margin
from foldless.rules.finding import Finding, Violation
from foldless.rules.judging import Judging
from foldless.rules.measures import gc_counts, longest_runs
from foldless.rules.primer_dimers import PrimerDimer, PrimerDimers
from foldless.rules.spec import Spec
from foldless.sequences.arrays import Flags, Floats, Ints, Matrix
from foldless.sequences.degenerate import with_even_ns
from foldless.sequences.library import Library, LibraryResult
from foldless.sequences.parts import Flanks
from foldless.sequences.texts import Texts
from foldless.sequences.words import TO_CODES, Words
from foldless.theory.shifts import shift_counts
from foldless.thermo.energies import word_structures
from foldless.thermo.melting import melting_temperatures
from foldless.thermo.self_priming import self_priming_energies

Kind = TypeVar("Kind", bound=Finding)

_SHIFTS = 4
_UNASKED_MARGIN_SECONDS = 3
_MOST_FOR_UNASKED_MARGIN = 5000


@dataclass(frozen=True)
class Protection:
    """The errors that a set withstands."""

    distinct: bool
    """False if two sequences cannot be told apart even without errors."""
    detects: Radius
    substitutions: Radius
    edits: Radius
    each_index: Radius | None
    """For dual indexes, the substitutions that may be allowed in each of the two at once."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Findings(LibraryResult):
    """The verdict on a set, and its measures. Arrays have one entry a sequence, in the order given.

    A degenerate sequence is measured by the expansion that folds most. One with too many expansions even
    without its Ns is not ``judged``, and its measures are NaN.
    """

    library: Library
    spec: Spec
    preset: str
    """What a preset set, as a sentence."""
    findings: list[Finding]
    """One for each rule."""
    judged: Flags
    kept_ns: Flags
    """The sequences whose Ns were left unpaired instead of being expanded."""
    escaped: Flags
    """The sequences that are too degenerate for some rule that is on."""
    energies: Floats
    """Fold energies in kcal/mol, under ``spec.conditions`` and between its flanks."""
    unfolded: Floats | None
    """The probability that no base of the sequence is paired; ``None`` in a large set, unless asked for."""
    worst_expansions: Texts
    closest: Closest
    protection: Protection | None
    """``None`` if there are no two sequences to compare."""
    common_flanks: tuple[str, str]
    _executor: Threads

    dimer_flags = "--for pcr or probes"

    @property
    def count(self) -> int:
        return len(self.library)

    @property
    def fold_free(self) -> int:
        return int((self.energies == 0).sum())

    @property
    def min_distance(self) -> int | None:
        """In ``spec.metric``. ``None`` if there is no pair, or too many: ``closest`` then has bounds."""
        return self.closest.distance

    @cached_property
    def violations(self) -> list[Violation]:
        return [violation for finding in self.findings for violation in finding.violations]

    @property
    def warnings(self) -> list[str]:
        found = [warning for finding in self.findings for warning in finding.warnings]
        if self.margin and self.margin.gap < 0:
            found.append(
                "the margin is negative: some cross-hybridisation is stronger than an intended duplex"
            )
        return found

    def _finding(self, kind: type[Kind]) -> Kind | None:
        return next((finding for finding in self.findings if isinstance(finding, kind)), None)

    @property
    def run(self) -> RunVerdict | None:
        """For the indexes of samples, whether they will demultiplex."""
        return self._finding(RunVerdict)

    @property
    def primer_dimers(self) -> list[PrimerDimer] | None:
        return found.worst if (found := self._finding(PrimerDimers)) else None

    @property
    def ok(self) -> bool:
        """No rule is broken, and no sequence escaped one."""
        return not self.violations and not self.escaped.any()

    @property
    def shows_folding(self) -> bool:
        """The folding of a bare index, or of a template of PCR, matters only under a rule."""
        return (self.run is None and not self.spec.needs_flanks) or self.spec.folds

    @property
    def shows_distances(self) -> bool:
        """Primers need not be told apart."""
        return self.primer_dimers is None or self.spec.required_distance is not None

    @cached_property
    def margin(self) -> Margin | None:
        """Intended duplexes beside cross-hybridisation. A large set has it only under the dimer rule."""
        is_for_probes = self.run is None and self.primer_dimers is None and not self.spec.needs_flanks
        if (found := self._finding(Margin)) or not is_for_probes or self.count > _MOST_FOR_UNASKED_MARGIN:
            return found
        judge = DuplexJudge(
            Judging(self.library, self.spec.constraints, self._executor, for_report=True), None
        )
        return judge.margin() if judge.seconds <= _UNASKED_MARGIN_SECONDS else None

    @property
    def measured(self) -> list[Finding]:
        """The findings, and the margin even if no rule asked for it."""
        return list(dict.fromkeys(filter(None, [*self.findings, self.margin])))

    @cached_property
    def gc(self) -> Floats:
        """In percent."""
        return self._measure(lambda matrix: 100 * gc_counts(matrix) / matrix.shape[1])

    @cached_property
    def longest_runs(self) -> Floats:
        return self._measure(longest_runs, even_ns=False)

    @cached_property
    def melting_temperatures(self) -> Floats:
        return self._measure(partial(melting_temperatures, conditions=self.spec.conditions))

    @cached_property
    def neighbours(self) -> Neighbours:
        distances = Distances.of(self.library, self.spec.constraints.complements, self._executor)
        return distances.nearest(self.spec.constraints.measured_by, Budget(MEASURE_SECONDS))

    @cached_property
    def rules_broken(self) -> Texts:
        """For each sequence, the names of the rules that it breaks, with spaces between."""
        labelled = [(violation.rule, violation.words) for violation in self.violations]
        labelled.append(("not-judged", ~self.judged | self.escaped))
        codes = sum(flags.astype(np.int64) << bit for bit, (_, flags) in enumerate(labelled))
        distinct, rows = np.unique(codes, return_inverse=True)
        labels = (
            " ".join(name for bit, (name, _) in enumerate(labelled) if code >> bit & 1) for code in distinct
        )
        return Texts.of(labels).take(rows)

    def worst(self, count: int) -> list[int]:
        """The rows of the sequences that fold most, up to that many."""
        rows = np.flatnonzero(self.energies < 0)
        worst: list[int] = rows[np.argsort(self.energies[rows], kind="stable")[:count]].tolist()
        return worst

    def flanks(self, row: int) -> Flanks:
        return self.library.flanks(row, Flanks(self.spec.left, self.spec.right))

    def strand(self, row: int) -> str:
        """What was folded: the sequence's worst expansion between its flanks."""
        return self.flanks(row).left + self.worst_expansions[row] + self.flanks(row).right

    def structures(self, rows: Ints | list[int], progress: Progress = no_progress) -> Texts:
        """The dot-bracket of each ``strand``; empty for a sequence that was not judged."""
        spec, judged = self.spec, self.judged[rows]
        words, flanks = self.folded(chosen := np.array(rows, np.int64)[judged]), (spec.left, spec.right)
        if self.library.neighbours:
            words, flanks = self.library.between_neighbours(words, chosen), ("", "")
        found = word_structures(words, spec.conditions, self._executor, *flanks, progress)
        return Texts.concatenate([Texts.of([""]), found]).take(judged.cumsum() * judged)

    def table(self, ensemble: bool = False, progress: Progress = no_progress) -> dict[str, Any]:
        """One row a sequence, as columns that ``pandas.DataFrame`` takes.

        ``ensemble`` adds the probability that no base of the sequence is paired.
        """
        columns: dict[str, Any] = {"name": self.names, "sequence": self.sequences}
        if self.library.groups is not None:
            columns["group"] = self.library.groups
        if self.worst_expansions is not self.sequences:
            columns["worst_expansion"] = self.worst_expansions
        columns |= {
            "energy": self.energies,
            "structure": self.structures(np.arange(self.count), progress),
        }
        if ensemble:
            columns["p_unfolded"] = self._unfolded(progress)
        columns |= {"gc": self.gc.round(1), "longest_run": self.longest_runs}
        columns["tm"] = self.melting_temperatures.round(2)
        shifts = self._measure(partial(shift_counts, depth=_SHIFTS), _SHIFTS)
        columns |= {f"mu{shift + 1}": shifts[:, shift] for shift in range(_SHIFTS)}
        columns |= self._neighbour_columns() | {"rules_broken": self.rules_broken}
        by_rules = {key: column for finding in self.findings for key, column in finding.columns().items()}
        if "self_priming_energy" not in by_rules:
            spec = self.spec
            priming = partial(
                self_priming_energies, conditions=spec.conditions, left=spec.left, right=spec.right
            )
            columns["self_priming_energy"] = self._measure(priming, even_ns=False).round(3)
        columns |= by_rules
        return columns

    def _neighbour_columns(self) -> dict[str, Any]:
        rows, distances = self.neighbours.rows, self.neighbours.distances
        names = Texts.concatenate([Texts.of([""]), self.names]).take(rows + 1)
        columns = {"nearest": names, "nearest_distance": np.where(rows < 0, np.nan, distances)}
        return columns | (
            {"nearest_is_rc": self.neighbours.reverse} if self.spec.constraints.complements else {}
        )

    def _unfolded(self, progress: Progress) -> Floats:
        if self.unfolded is not None:
            return self.unfolded
        return unfolded_chances(Judging(self.library, self.spec.constraints, self._executor, progress))

    def folded(self, rows: Ints) -> Words:
        """The worst expansions of judged sequences, with any Ns that were kept."""
        letters = self.worst_expansions.take(rows)
        return Words(_core.sequences.translate(letters.data, TO_CODES), letters.offsets)

    @cached_property
    def _judged_words(self) -> Words:
        return self.folded(np.flatnonzero(self.judged))

    def _measure(
        self, function: Callable[[Matrix], NDArray[Any]], *shape: int, even_ns: bool = True
    ) -> Floats:
        values, judged = np.full((self.count, *shape), np.nan), np.flatnonzero(self.judged)
        for rows, matrix in (with_even_ns(self._judged_words) if even_ns else self._judged_words).by_length():
            values[judged[rows]] = function(matrix)
        return values


def unfolded_chances(judging: Judging) -> Floats:
    """For each sequence, the probability that none of its bases is paired."""
    return judging.expansion.lowest_values(judging.unfolded)
