"""The `dmod` command: a file per command, and no mathematics."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from dmod.runtime.errors import InputError, Undecided, quoted, suggestion

# Exit statuses.
_BAD_INPUT = 2
UNDECIDED = 3
_INTERRUPTED = 130

COMMANDS = [
    "count",
    "polynomials",
    "sectors",
    "symmetries",
    "class",
    "volume",
    "derham",
    "groebner",
    "ann",
    "ann-product",
    "ann-function",
    "bfunction",
    "bernstein-sato-ideal",
    "weight-bfunction",
    "rank",
    "connection",
    "restrict",
    "integrate",
    "localize",
    "singular-locus",
    "solve",
    "gkz",
    "hypergeometric",
    "relations",
    "partial-fractions",
    "dimshift",
    "mellin-dimension",
    "masters",
    "reduce",
    "diffeq",
    "picard-fuchs",
    "check",
    "verify",
    "convert",
    "survey",
    "draw",
    "catalog",
]


class _Commands(click.Group):
    """Imports a command only to run it, which keeps the start short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(f"no command {quoted(cmd_name)}{suggestion(cmd_name, COMMANDS)}")
        module = "torus_class" if cmd_name == "class" else cmd_name.replace("-", "_")
        command = import_module(f"{__name__}.{module}").command
        command.name = cmd_name
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dmod")
def dmod() -> None:
    """D-modules and Feynman integrals.

    INPUT is a family file, - for standard input, a Kira folder, a catalog name such as kite,
    a Nickel index, or a polynomial such as "x^3-y^2".
    """


def run(arguments: Sequence[str], own_process: bool = False) -> int:
    """Run one command and return its exit status. With `own_process`, a watchdog may end the
    process to enforce the limits."""
    try:
        return dmod.main(list(arguments), "dmod", standalone_mode=False, obj=own_process) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        return _failed(error.format_message(), _BAD_INPUT)
    except click.ClickException as error:
        return _failed(f"error: {error.format_message()}", _BAD_INPUT)
    except InputError as error:
        return _failed(f"error: {error}", _BAD_INPUT)
    except Undecided as error:
        return _failed(f"undecided: {error}", UNDECIDED)
    except (click.Abort, KeyboardInterrupt):
        return _failed("interrupted", _INTERRUPTED)


def _failed(message: str, status: int) -> int:
    click.echo(message, err=True)
    return status


def main() -> None:
    """Run the command in `sys.argv`, and end the process with its status."""
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # Imports and polynomials make many objects and few cycles, so looking for those is waste.
    gc.set_threshold(100_000)
    status = run(sys.argv[1:], own_process=True)
    gc.freeze()
    if status in (UNDECIDED, _INTERRUPTED):
        # Abandoned threads may still be inside a long call; do not wait for them.
        sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
