"""The rules that a set is designed or judged by."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import lru_cache
from typing import Any, Literal

from foldless.distance.query import Metric
from foldless.errors import InputError
from foldless.execution import Progress
from foldless.rules.catalogue import OPTIONS, RULES, SETTINGS
from foldless.rules.constraints import Constraints
from foldless.rules.index_kit import Adapters
from foldless.rules.rule import GroupRule, Rule
from foldless.thermo.conditions import STANDARD, ConditionArguments, Conditions, require_conditions
from foldless.wording import flag


class RuleArguments(ConditionArguments, total=False):
    """The fields of ``Spec`` and of ``Conditions``, as keywords of ``design``, ``check`` and ``repair``."""

    distance: int | None
    metric: Metric
    corrects: int | None
    indels: bool
    rc: bool
    gc: tuple[float, float] | None
    gc_count: int | None
    max_run: int | None
    shift: int | tuple[int, int] | None
    alphabet: str
    avoid: Iterable[str]
    left: str
    right: str
    min_energy: float | None
    conditions: Conditions
    both_strands: bool
    min_nussinov: float | None
    max_stem: int | None
    no_quadruplex: bool
    tm: tuple[float, float] | None
    binding_energy: str | Iterable[str] | tuple[float, float] | Mapping[str, tuple[float, float]]
    max_shared: int | None
    min_dimer_energy: float | None
    joined: bool
    linker: str
    balance: bool
    min_unfolded: float | None
    min_self_priming_energy: float | Literal["auto"] | None
    min_end_stem_energy: float | None
    max_primer_dimer: float | None
    background: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
    max_background: int | None
    instrument: str | None
    unique_dual: bool
    adapters: Adapters | None
    pool_size: int | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Spec:
    """The rules that a set is designed or judged by. Only the fold rule is on by default.

    Each field is the command's flag of the same name. ``None`` or ``False`` switches a rule off.

    Args:
        distance: The least distance between two sequences.
        metric: How it is measured: ``"hamming"``, ``"levenshtein"`` or ``"seqlev"``.
        corrects: The substitutions that the set must correct; instead of ``distance``.
        indels: With ``corrects``, edits of any kind.
        rc: Keep the distance to every reverse complement too.
        gc: The lowest and highest percentage of G and C.
        gc_count: Their exact number; instead of ``gc``.
        max_run: The longest run of one base.
        shift: ``(s, t)`` allows at most t pairs in each of a sequence's first s shifts; ``s`` is ``(s, 0)``.
        alphabet: The bases that may be used.
        avoid: IUPAC motifs that neither strand may hold.
        left, right: The 5' and 3' flank. They take part in folding, stems, runs, motifs and quadruplexes.
        min_energy: The lowest fold energy in kcal/mol. 0 is fold-free, and ``None`` is ``--no-fold``.
        conditions: The temperature, buffer and energy model.
        both_strands: The reverse complement must meet ``min_energy`` and ``min_unfolded`` too.
        min_nussinov: The lowest Nussinov energy, with -1 for A-T and -2 for G-C.
        max_stem: The most pairs in a Watson-Crick stem.
        no_quadruplex: No four runs of GGG with loops of 1 to 7 bases, on either strand.
        tm: The lowest and highest melting temperature with the exact complement, in °C.
        binding_energy: Windows on the duplex energy with it: ``(-8.7, -8.2)``, or like ``["toe*=-6:-5"]``.
        max_shared: The longest k-mer shared with another sequence, or with a reverse complement.
        min_dimer_energy: The lowest energy of any cross-hybridisation, in kcal/mol.
        joined, linker: Any sequence may follow any other, with this between them; every pair is judged.
        balance: Even use of the bases at each position, and signal in every two-colour cycle.
        min_unfolded: The least probability that no base of a sequence is paired.
        min_self_priming_energy: The lowest ``self_priming_energy`` of a sequence between its flanks.
            ``"auto"`` suits it to the flanks.
        min_end_stem_energy: The lowest energy that a sequence may add to a stem between its two flanks.
        max_primer_dimer: The highest score, about its pairs, of a dimer that a polymerase can extend.
        background: FASTA files of the genome or sample.
        max_background: The longest k-mer shared with them; by default it follows their size.
        instrument: The sequencer whose chemistry to serve, such as ``"novaseq-x"``.
        unique_dual: Samples have an i7 and an i5, and each keeps the distance on its own.
        adapters: ``"truseq"`` or ``"nextera"``: judge each index inside its whole primer too.
        pool_size: Each so many samples in a row give signal on every Illumina chemistry.

    Raises:
        InputError: A value has the wrong type or range, or two contradict each other.
    """

    distance: int | None = None
    metric: Metric = "hamming"
    corrects: int | None = None
    indels: bool = False
    rc: bool = False
    gc: tuple[float, float] | None = None
    gc_count: int | None = None
    max_run: int | None = None
    shift: tuple[int, int] | None = None
    alphabet: str = "ACGT"
    avoid: tuple[str, ...] = ()
    left: str = ""
    right: str = ""
    min_energy: float | None = 0.0
    conditions: Conditions = STANDARD
    both_strands: bool = False
    min_nussinov: float | None = None
    max_stem: int | None = None
    no_quadruplex: bool = False
    tm: tuple[float, float] | None = None
    binding_energy: tuple[str, ...] = ()
    max_shared: int | None = None
    min_dimer_energy: float | None = None
    joined: bool = False
    linker: str = ""
    balance: bool = False
    min_unfolded: float | None = None
    max_primer_dimer: float | None = None
    background: tuple[str, ...] = ()
    max_background: int | None = None
    instrument: str | None = None
    unique_dual: bool = False
    adapters: Adapters | None = None
    pool_size: int | None = None
    min_self_priming_energy: float | Literal["auto"] | None = None
    min_end_stem_energy: float | None = None

    def __post_init__(self) -> None:
        require_conditions(self.conditions)
        for name, option in OPTIONS.items():
            if (value := getattr(self, name)) is not option.off:
                object.__setattr__(self, name, option.validate(flag(name), value))
        for settings in SETTINGS:
            settings(self).validate()

    def __repr__(self) -> str:
        named = (f.name for f in fields(self) if getattr(self, f.name) != f.default)
        return f"Spec({', '.join(f'{name}={getattr(self, name)!r}' for name in named)})"

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The rules that are on."""
        return _compiled(self)[0]

    @property
    def constraints(self) -> Constraints:
        return _compiled(self)[1]

    @property
    def required_distance(self) -> int | None:
        """The least distance in ``metric`` that ``distance`` or ``corrects`` demands.

        With ``indels`` this is necessary but not enough: the decoding balls must be disjoint too.
        """
        return self.constraints.apart

    @property
    def folds(self) -> bool:
        """Whether any rule folds the sequences."""
        return any(rule.folds for rule in self.rules)

    @property
    def needs_flanks(self) -> bool:
        """Whether any rule means nothing without both flanks."""
        return any(rule.needs_flanks for rule in self.rules)

    def rule_on(self, measure: str) -> Rule | None:
        """The rule that limits this measure of the audit, if it is on."""
        return next((rule for rule in self.rules if rule.measure == measure), None)

    def gc_range(self, length: int) -> tuple[int, int]:
        """The fewest and most G/C bases allowed. The range is empty if no count fits the percentages."""
        return self.constraints.gc_range(length)

    def at_distance(self, distance: int) -> "Spec":
        return self.updated({"distance": distance})

    def keeping(self, wanted: Callable[[Rule], bool]) -> "Spec":
        """With the other rules switched off."""
        unwanted = (rule for rule in self.rules if not wanted(rule))
        return self.updated({option.field: option.off for rule in unwanted for option in rule.options()})

    def without(self, rule: Rule) -> "Spec":
        return self.keeping(lambda other: other.name != rule.name)

    def settled(self, length: int, progress: Progress, designing: bool = False) -> tuple["Spec", list[str]]:
        """With the values that the rules choose for sequences of up to this length, and notes on them."""
        spec, notes = self, list[str]()
        for rule in self.rules:
            if rule.needs_flanks and not (self.left and self.right):
                found = "" if designing else ", or whole oligos that all share their first and last 12 bases"
                raise InputError(f"{rule.label} needs both primer sites: give --left and --right{found}")
            chosen, said = rule.settle(length, progress, designing)
            spec, notes = spec.updated(chosen) if chosen else spec, notes + said
        return spec, notes

    def updated(self, rules: Mapping[str, Any]) -> "Spec":
        """With these rules or single conditions added. Each displaces the other way to say the same."""
        if changed := {f.name: rules[f.name] for f in fields(Conditions) if f.name in rules}:
            require_conditions(conditions := rules.get("conditions", self.conditions))
            conditions = replace(conditions, **changed)
            rules = {name: rules[name] for name in rules if name not in changed} | {"conditions": conditions}
        if unknown := sorted(set(rules) - {field.name for field in fields(self)}):
            raise InputError(f"there is no rule named {unknown[0]!r}")
        displaced: dict[str, Any] = {}
        if rules.get("gc") is not None or rules.get("gc_count") is not None:
            displaced |= {"gc": None, "gc_count": None}
        if rules.get("distance") is not None or rules.get("corrects", 0) is None:
            displaced |= {"corrects": None, "indels": False}
        if not rules.get("background", True):
            displaced |= {"max_background": None}
        if rules.get("corrects") is not None:
            displaced |= {"distance": None, "metric": "hamming"}
        if all(rules.get(name, getattr(self, name)) is None for name in ("min_energy", "min_unfolded")):
            displaced |= {"both_strands": False}
        return replace(self, **{**displaced, **rules})

    def as_flags(self) -> list[str]:
        """The rules as they would be typed, without the conditions."""
        names = [field.name for field in fields(self) if field.name in OPTIONS]
        return [text for name in names for text in OPTIONS[name].typed(getattr(self, name))]

    def without_pooling_rules(self) -> "Spec":
        """Without the rules on a whole group, for which no one sequence or pair can be blamed."""
        return self.keeping(lambda rule: not isinstance(rule, GroupRule))

    def to_dict(self) -> dict[str, Any]:
        """Conditions other than temperature and salt are left out where they have their default."""
        rules, usual = asdict(self), asdict(STANDARD)
        rules["conditions"] = {
            name: value
            for name, value in rules["conditions"].items()
            if name in ("temperature", "salt") or value != usual[name]
        }
        return rules

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Spec":
        return cls().updated({**stored, "conditions": Conditions.from_dict(stored.get("conditions", {}))})


@lru_cache(maxsize=256)
def _compiled(spec: Spec) -> tuple[tuple[Rule, ...], Constraints]:
    rules, constraints = [rule(spec) for rule in RULES], Constraints(spec.conditions, spec.left, spec.right)
    for rule in rules:
        if rule.flags():  # a metric, say, counts even where no distance is demanded
            rule.constrain(constraints)
    return tuple(rule for rule in rules if rule.on), constraints


NO_RULES = Spec(min_energy=None)
