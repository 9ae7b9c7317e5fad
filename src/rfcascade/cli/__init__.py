"""The `rfcascade` command. Each subcommand is the `command` of one module here, imported only when it is needed."""

from __future__ import annotations

import contextlib
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from rfcascade import __version__
from rfcascade.cli import console
from rfcascade.errors import InputError

_COMMANDS = {
    "new": "new",
    "analyze": "analyze",
    "plot": "plot",
    "validate": "validate",
    "check": "check",
    "tolerance": "tolerance",
    "sweep": "sweep",
    "limits": "limits",
    "blockers": "blockers",
    "diff": "diff",
    "report": "report",
    "import": "import_",
    "explore": "explore",
    "twotone": "twotone",
    "schema": "schema",
}
_BAD_INPUT, _INTERRUPTED, _PIPE_CLOSED = 2, 130, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"rfcascade.cli.{_COMMANDS[cmd_name]}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                console.note(str(problem))
            ctx.exit(_BAD_INPUT)
        except MemoryError:
            console.note("there is not enough memory for this; ask for fewer points or trials")
            ctx.exit(_BAD_INPUT)
        except KeyboardInterrupt:
            console.note("Interrupted.")
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            # Python flushes again as it exits, and would complain of the same closed pipe.
            with contextlib.suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(_PIPE_CLOSED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="rfcascade")
def cli() -> None:
    """Gain, noise, linearity and link budgets of an RF chain written in YAML.

    To start: rfcascade new rx.yaml, then rfcascade analyze rx.yaml --plot rx.png
    """


def main() -> None:
    # Imports make many objects and no garbage, so collecting at the default rate only slows the start.
    gc.set_threshold(200_000, 20, 100)
    console.tolerate_any_encoding()
    try:
        cli(prog_name="rfcascade")
    finally:
        gc.freeze()
