"""The entry point: finds the subcommand and maps every outcome to an exit code."""

import errno
import gc
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from foldless.cli.terminal import say
from foldless.errors import FoldlessError, InputError
from foldless.version import __version__

_COMMANDS = (
    *("design", "check", "fold", "repair", "split", "draw"),
    *("demux", "simulate", "encode", "decode", "count", "simplex"),
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"foldless.cli.{cmd_name}").command
        return command


def _vector_path() -> str:
    from foldless import _core

    wanted = os.environ.get("FOLDLESS_SIMD")
    if wanted and wanted != _core.simd_path():
        raise InputError(
            f"FOLDLESS_SIMD is {wanted!r}, but this CPU runs {', '.join(_core.available_paths())}"
        )
    return _core.simd_path()


def _print_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        click.echo(f"foldless {__version__} ({_vector_path()})")
        ctx.exit()


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and the vector path in use.",
)
def cli() -> None:
    """Design, audit and decode sets of DNA sequences that do not fold back on themselves.

    \b
    Example:
      foldless design --length 20 --distance 5 --count 1000 -o words.fasta

    Exit codes: 0 fine, 1 a rule is broken or the job was not completed, 2 bad usage or input.
    """
    _vector_path()


def _run() -> int:
    try:
        # A subcommand returns True if a rule is broken or its goal was missed.
        failed = cli.main(prog_name="foldless", standalone_mode=False)
        sys.stdout.flush()
        return int(failed or 0)
    except click.ClickException as error:
        error.show()
        return 2
    except (click.Abort, KeyboardInterrupt):
        say("interrupted")
        return 130
    except FoldlessError as error:
        say(f"error: {error.with_flags}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        say("error: out of memory; try a smaller input")
        return 1
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = "; free some space and run again (earlier output is intact)" if full else ""
        say(f"error: {error.filename or 'output'}: {error.strerror or error}{advice}")
        return 2


def main() -> NoReturn:
    # No BLAS routine is used, and starting its threads would delay every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # or the collector walks the modules again and again as they load
    # Unwind, so that temporary files are removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    sys.exit(_run())
