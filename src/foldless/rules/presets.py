"""The bundles of ordinary rules that ``--for`` names. Their values are in ``presets.toml``."""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from foldless.errors import InputError
from foldless.execution import Threads
from foldless.rules.catalogue import OPTIONS
from foldless.rules.spec import Spec
from foldless.sequences.degenerate import expand
from foldless.sequences.texts import Texts
from foldless.sequences.words import Words, reverse_complement
from foldless.thermo.conditions import Conditions, with_unit
from foldless.thermo.duplex import pair_energies
from foldless.thermo.melting import melting_temperature
from foldless.wording import flag

DESIGN_DEFAULTS = Spec(gc=(40, 60), max_run=3)
_MOST_FOR_MEDIAN = 5000
_ALL_DINUCLEOTIDES = "AACAGATCCGCTGGTT"
_LONGEST_SCALED = 100


def yielding_to_runs(spec: Spec, rules: Mapping[str, Any], longest: int) -> Spec:
    """The default limit on runs gives way where the templates of a system force a longer one."""
    return spec if "max_run" in rules else spec.updated({"max_run": max(longest, spec.max_run or 0)})


@cache
def presets() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files(__package__).joinpath("presets.toml").read_text("utf-8"))


def _bundle(preset: str, designing: bool) -> dict[str, Any]:
    if preset not in presets():
        raise InputError(f"--for is one of {', '.join(presets())}, not {preset!r:.40}")
    values = dict(presets()[preset])
    stricter = values.pop("design")
    return {
        name: None if v is False else v for name, v in (values | stricter if designing else values).items()
    }


def preset_length(preset: str) -> int:
    """The length of the words that a preset designs."""
    return int(_bundle(preset, designing=True)["length"])


def needs_fold_rule(rules: Mapping[str, Any]) -> bool:
    """Whether the user named something that keeps the fold rule on where it would be off by default."""
    return any(map(rules.get, ("both_strands", "adapters", "left", "right")))


def apply_preset(
    base: Spec,
    preset: str | None,
    rules: Mapping[str, Any],
    designing: bool = False,
    words: Texts | None = None,
    count: object = None,
    inherited: bool = False,
) -> tuple[Spec, str]:
    """The rules in force, and one line that says what the preset set.

    The preset overrides ``base``, unless that is ``inherited`` from a set that is extended. ``rules``
    override both. The limits that follow the sequences need ``words``; without them there is no Tm range.
    """
    if preset is None:
        return base.updated(rules), ""
    bundle = _bundle(preset, designing)
    bundle.pop("length", None)
    width, scaled = bundle.pop("tm_width", None), bundle.pop("scaled", None)
    named = {**_changed_fields(base), **rules} if inherited else rules
    if inherited:
        bundle = {name: value for name, value in bundle.items() if name not in _changed_fields(base)}
        if base.rule_on("distance"):
            bundle.pop("distance", None)
    # Flanks ask for the fold rule, unless the preset needs them anyway.
    if (
        bundle.get("min_energy", 0) is None
        and needs_fold_rule(named)
        and not Spec().updated(bundle).needs_flanks
    ):
        del bundle["min_energy"]
    if designing and 2 in (count, named.get("pool_size")):
        bundle.pop("balance", None)  # two indexes that light every channel lack a base
    if named.get("left") or named.get("right"):
        bundle.pop("adapters", None)
    if named.get("min_energy", 0) is None:  # --no-fold means no rule on folding at all
        bundle.pop("min_unfolded", None)
    # A whole Conditions replaces the preset's buffer; a single condition changes only itself.
    spec = base.updated(bundle).updated(rules)
    if width and words and "tm" not in named and (tm := _tm_range(words, width, spec)):
        bundle["tm"] = tm
    if words and scaled in bundle:
        bundle[scaled] = _scaled(
            preset, scaled, bundle[scaled], round(np.median(words.lengths)), spec.conditions
        )
    preset_spec = base.updated(bundle)
    spec = preset_spec.updated(rules)
    before, after = (vars(each) | vars(each.conditions) for each in (preset_spec, spec))
    kept = [name for name in bundle if before[name] == after[name] and name not in rules]
    flags = " ".join(text for name in kept for text in _as_flags(name, after[name]))
    return spec, f"--for {preset} sets {flags or 'nothing that the flags do not'}"


def _changed_fields(spec: Spec) -> dict[str, Any]:
    """The rules and conditions that are not as in a plain design."""
    own, usual = (vars(each) | vars(each.conditions) for each in (spec, DESIGN_DEFAULTS))
    return {name: value for name, value in own.items() if value != usual[name]}


def _scaled(preset: str, name: str, limit: float, length: int, conditions: Conditions) -> float:
    """A limit that was set for the preset's own length and conditions, for these."""
    usual = _bundle(preset, designing=True)
    if limit > 0:  # a distance, which never falls below what the job needs
        return int(max(presets()[preset][name], round(limit * min(1, length / usual["length"]))))
    buffer = (
        Spec().updated({key: value for key, value in usual.items() if key in vars(conditions)}).conditions
    )
    ratio = _usual_binding(length, conditions) / _usual_binding(usual["length"], buffer)
    # Binding by chance grows more slowly with the length than intended binding does.
    return min(0.0, round(2 * limit * min(ratio, math.sqrt(ratio))) / 2)


def _usual_binding(length: int, conditions: Conditions) -> float:
    """How strongly a sequence with every dinucleotide equally often binds its complement."""
    cycle = _ALL_DINUCLEOTIDES * (2 + _LONGEST_SCALED // len(_ALL_DINUCLEOTIDES))
    words = [cycle[start:][: min(length, _LONGEST_SCALED)] for start in range(len(_ALL_DINUCLEOTIDES))]
    energies = pair_energies(
        Words.of(words), Words.of(list(map(reverse_complement, words))), conditions, Threads(1)
    )
    return max(0.0, -float(energies.mean()))


def _tm_range(words: Texts, width: float, spec: Spec) -> tuple[float, float] | None:
    sample = expand(words.take(np.arange(0, len(words), 1 + len(words) // _MOST_FOR_MEDIAN)), 1).words
    if not sample:
        return None
    low = max(0, round(float(np.median(melting_temperature(sample, spec.conditions))) - width / 2))
    return low, low + width


def _as_flags(name: str, value: Any) -> list[str]:
    if name in OPTIONS:
        return OPTIONS[name].typed(value)
    if name in ("salt", "magnesium", "dntp", "oligo"):
        value = with_unit(value).replace(" ", "").replace("µ", "u")
    return [f"{flag(name)} {value:g}" if isinstance(value, float) else f"{flag(name)} {value}"]
