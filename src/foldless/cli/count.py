"""``foldless count``."""

from typing import Any

import click

from foldless.cli.options import Command, named_rules, option, rule_options


@click.command("count", cls=Command)
@option("--length", metavar="N", type=int, required=True, help="Bases in a sequence, 1 to 500.")
@rule_options("gc", "gc_count", "max_run", "alphabet", "avoid", "shift", "left", "right")
def command(length: int, **flags: Any) -> None:
    """Count exactly the sequences that obey some rules.

    Only the rules that are named apply. Nothing is folded: the flanks matter for runs and motifs alone.

    \b
    Example:
      foldless count --length 20 --shift 3 --gc-count 10
    """
    from foldless.rules.spec import Spec
    from foldless.theory.arguments import whole
    from foldless.theory.counting import MAX_COUNTED_LENGTH

    spec = Spec().updated(named_rules(flags))
    for rule in spec.rules:
        rule.require_designable(whole("--length", length, 1, MAX_COUNTED_LENGTH), None)
    click.echo(spec.constraints.space(length).size)
