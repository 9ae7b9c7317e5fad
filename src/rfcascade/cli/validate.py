from __future__ import annotations

from typing import TYPE_CHECKING

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options

if TYPE_CHECKING:
    from rfcascade.io.chains.overrides import ChainLike


@click.command("validate")
@click.argument("chains", metavar="CHAIN...", nargs=-1, required=True)
@chain_options
@output_options()
def command(
    chains: tuple[str, ...], mode: str | None, at: str | None, overrides: dict[str, str], output: Output
) -> None:
    """List every mistake in chain files or parts libraries.

    Each chain is tried in all its modes, at all its outputs, over its conditions and with its interferers.
    """
    from rfcascade.analyses.validation import validate
    from rfcascade.fields.site import Log

    # A mistake on standard input must not hide those of the files.
    log = Log()
    given: list[ChainLike] = []
    for name in chains:
        with log.collecting():
            given.append(read_chain(name) if name == "-" else name)
    if not given:
        log.raise_problems()
    with log.collecting():
        result = validate(given, mode=mode, at=at, overrides=overrides)
    log.raise_problems()
    output.emit(result, inputs=result._paths)
