"""The bundles of ordinary rules that ``--for`` names. Their values are in ``presets.toml``."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from foldless.errors import InputError
from foldless.rules.catalogue import OPTIONS
from foldless.rules.spec import Spec
from foldless.sequences.degenerate import expand
from foldless.sequences.texts import Texts
from foldless.thermo.conditions import with_unit
from foldless.thermo.melting import melting_temperature
from foldless.wording import flag

DESIGN_DEFAULTS = Spec(gc=(40, 60), max_run=3)
_MOST_FOR_MEDIAN = 5000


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
) -> tuple[Spec, str]:
    """The rules in force, and one line that says what the preset set.

    The preset overrides ``base``, and ``rules`` override both. A preset's Tm range lies around the median of
    ``words``, and is left out without them.
    """
    if preset is None:
        return base.updated(rules), ""
    bundle = _bundle(preset, designing)
    bundle.pop("length", None)
    width = bundle.pop("tm_width", None)
    if bundle.get("min_energy", 0) is None and needs_fold_rule(rules):
        del bundle["min_energy"]
    if designing and 2 in (count, rules.get("pool_size")):
        bundle.pop("balance", None)  # two indexes that light every channel lack a base
    if rules.get("left") or rules.get("right"):
        bundle.pop("adapters", None)
    if rules.get("min_energy", 0) is None:  # --no-fold means no rule on folding at all
        bundle.pop("min_unfolded", None)
    # A whole Conditions replaces the preset's buffer; a single condition changes only itself.
    preset_spec = base.updated(bundle)
    spec = preset_spec.updated(rules)
    if width and words and "tm" not in rules and (tm := _tm_range(words, width, spec)):
        spec, preset_spec = replace(spec, tm=tm), replace(preset_spec, tm=tm)
        bundle["tm"] = tm
    before, after = (vars(each) | vars(each.conditions) for each in (preset_spec, spec))
    kept = [name for name in bundle if before[name] == after[name] and name not in rules]
    flags = " ".join(text for name in kept for text in _as_flags(name, after[name]))
    return spec, f"--for {preset} sets {flags or 'nothing that the flags do not'}"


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
