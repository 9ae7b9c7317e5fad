"""The options that name a chain and change it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from rfcascade import caps
from rfcascade.cli.options import together
from rfcascade.errors import quoted
from rfcascade.io import files

if TYPE_CHECKING:
    from rfcascade.chain.model import Chain


def read_chain(name: str) -> Chain:
    """The chain in a file, or for `-` on standard input."""
    from rfcascade.io.chains import loader

    return loader.load_text(files.read_stdin(caps.CHAIN_BYTES), "<stdin>", Path()) if name == "-" else loader.load(name)


def _split_settings(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    overrides: dict[str, str] = {}
    for setting in given:
        path, _, value = (part.strip() for part in setting.rpartition("="))
        if not path or not value:
            raise click.BadParameter(f"{quoted(setting)} must be PATH=VALUE, as in LNA.gain=20")
        overrides.pop(path, None)
        overrides[path] = value
    return overrides


#: Gives a command `--mode`, `--at` and `--set`, as its arguments `mode`, `at` and `overrides`.
chain_options = together(
    click.option("--mode", metavar="NAME", help="One of the file's modes."),
    click.option("--at", metavar="STAGE", help="Take the output after this stage, not after the last."),
    click.option(
        "--set",
        "overrides",
        metavar="PATH=VALUE",
        multiple=True,
        callback=_split_settings,
        help="Change a value for this run, as in LNA.gain=20. May be repeated.",
    ),
)
