"""Flags that several commands share, so that they are spelled alike, and help that groups them."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from foldless.errors import InputError
from foldless.wording import flag

if TYPE_CHECKING:
    from foldless.rules.option import Option

Function = TypeVar("Function", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, allow_dash=True)
MODELS = ("vienna", "arraymelt")
CONDITION_FLAGS = ("temperature", "salt", "magnesium", "dntp", "model")
_PRESETS = {
    "illumina": "indexes for Illumina libraries",
    "nanopore": "barcodes for long reads",
    "pcr": "primers that share a tube",
    "probes": "open strands that bind only their target",
    "amplicons": "inserts that a PCR must copy evenly",
}
_OFF = "without_"


class _Option(click.Option):
    def __init__(self, *args: Any, section: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.section = section


class _RuleFlags(click.Option):
    """Stands for flags of the rules until a command needs them, so that the overview loads no NumPy."""

    def __init__(self, *args: Any, names: tuple[str, ...], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.names = names

    @cached_property
    def flags(self) -> list[click.Parameter]:
        from foldless.rules.catalogue import SETTINGS

        flags: list[click.Parameter] = []
        for settings in SETTINGS:
            for declared in settings.options():
                if not self.names or declared.field in self.names:
                    flags += _flags_of(declared, settings.section)
        return flags


def _flags_of(declared: "Option[Any]", section: str) -> list[_Option]:
    """The flag of one field of ``Spec``, and the flag that switches it off."""
    name, field = flag(declared.field), declared.field
    off_flag, add = declared.negated, partial(_Option, section=section)
    if declared.off is False:
        return [add([f"{name}/{off_flag}", field], default=None, help=declared.help)]
    flags = [
        add([name], multiple=declared.off == (), **value(declared.metavar, declared.parse, declared.help))
    ]
    if declared.off is None:
        flags.append(
            add([off_flag, _OFF + field], hidden=not declared.off_flag, **switch("Switch that rule off."))
        )
    return flags


class Command(click.Command):
    """Lists its flags under the headings of their sections, after the ``usual`` ones that most users need."""

    def __init__(self, *args: Any, usual: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.usual = usual.split()

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        groups = (one.flags if isinstance(one, _RuleFlags) else [one] for one in super().get_params(ctx))
        return [parameter for group in groups for parameter in group]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        flags = {parameter.opts[0]: parameter for parameter in self.get_params(ctx)}
        for name in dict.fromkeys([*self.usual, *flags]):
            if isinstance(flags[name], click.Option) and (record := flags[name].get_help_record(ctx)):
                section = "Most used" if name in self.usual else getattr(flags[name], "section", "Help")
                sections.setdefault(section, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def option(*names: str, section: str = "Options", **settings: Any) -> Callable[[Function], Function]:
    return click.option(*names, cls=_Option, section=section, **settings)


def value(metavar: str, kind: Any, text: str, **settings: Any) -> dict[str, Any]:
    return {"metavar": metavar, "type": kind, "help": text, **settings}


def switch(text: str) -> dict[str, Any]:
    return {"is_flag": True, "help": text}


_CONDITIONS = {
    "temperature": value("C", float, "In °C, 0 to 100.  [default: 37]"),
    "salt": value("CONC", str, "Monovalent salt, like 50mM; a bare number is mol/L.  [default: 1.021]"),
    "magnesium": value("CONC", str, "Magnesium, like 1.8mM."),
    "dntp": value("CONC", str, "All four dNTPs together, like 0.8mM."),
    "oligo": value("CONC", str, "Each strand, for Tm.  [default: 25nM]"),
    "model": {"type": click.Choice(MODELS), "help": "The energy model.  [default: vienna]"},
}
_SEARCH = {
    "seed": value("N", int, "Another seed gives another result.", default=0, show_default=True),
    "effort": {
        "type": click.Choice(["quick", "normal", "high"]),
        "default": "normal",
        "show_default": True,
        "help": "Each is ten times the work of the one before.",
    },
}
_RUNNING = {
    "threads": value("N", int, "Threads to use.  [default: all cores]"),
    "scheduler": value("ADDRESS", str, "Run on the Dask cluster at this address."),
    "resume": switch("Go on from where an interrupted run stopped."),
}


def options(
    section: str, flags: dict[str, Any], names: tuple[str, ...] = ()
) -> Callable[[Function], Function]:
    """Adds the named ones of these flags, or all of them."""

    def decorate(function: Function) -> Function:
        for name, settings in reversed(flags.items()):
            if not names or name in names:
                rest = {key: setting for key, setting in settings.items() if key != "spelled"}
                function = option(settings.get("spelled", flag(name)), name, section=section, **rest)(
                    function
                )
        return function

    return decorate


search_options = options("Options", _SEARCH)


def rule_options(*names: str) -> Callable[[Function], Function]:
    """Adds the flags of the named fields and conditions, or all. ``named_rules`` collects them."""
    rules = click.option("--rules", cls=_RuleFlags, names=names)
    return lambda function: rules(options("Conditions", _CONDITIONS, names)(function))


def running_options(*names: str) -> Callable[[Function], Function]:
    """Adds those named of ``threads``, ``scheduler`` and ``resume``, or all three."""
    return options("Running", _RUNNING, names)


def job_options(function: Function) -> Function:
    """Adds the flags that set many rules at once."""
    jobs = "\n".join(f"{name}: {job}" for name, job in _PRESETS.items())
    preset = f"The usual rules of a job. Any flag overrides them; --no-NAME switches one off.\n\n\b\n{jobs}"
    spec = value("FILE", PATH, "Rules from a manifest; --for and other flags override them.")
    function = option("--spec", section="Job", **spec)(function)
    return option("--for", "preset", section="Job", metavar="JOB", type=click.Choice(_PRESETS), help=preset)(
        function
    )


def named_rules(flags: dict[str, Any]) -> dict[str, Any]:
    """The rules and conditions that the user gave, as keyword arguments of the library calls."""
    from foldless.rules.catalogue import OPTIONS

    rules = {name: v for name, v in flags.items() if name in OPTIONS | _CONDITIONS and v not in (None, ())}
    for field, declared in OPTIONS.items():
        if flags.get(_OFF + field):
            if field in rules:
                raise InputError(f"give {flag(field)} or {declared.negated}, not both")
            rules[field] = None
    return rules
