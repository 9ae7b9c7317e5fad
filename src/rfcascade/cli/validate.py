from __future__ import annotations

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


@click.command("validate")
@click.argument("chains", metavar="CHAIN...", nargs=-1, required=True)
@chain_options
@output_options()
def command(
    chains: tuple[str, ...], mode: str | None, at: str | None, overrides: dict[str, str], output: Output
) -> None:
    """List every mistake in chain files or parts libraries.

    Each chain is tried in all its modes, at all its outputs and over its conditions.
    """
    from rfcascade.analyses.validation import validate

    given = [read_chain(name) if name == "-" else name for name in chains]
    result = validate(*given, mode=mode, at=at, overrides=overrides)
    output.emit(result, inputs=result._paths)
