from __future__ import annotations

import click

import rfcascade
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


@click.command("analyze")
@click.argument("chain")
@chain_options
@output_options(plot="Also write the level diagram")
def command(chain: str, mode: str | None, at: str | None, overrides: dict[str, str], output: Output) -> None:
    """Print the budget, stage by stage, and what limits it.

    CHAIN is a chain file, or - for standard input.
    """
    from rfcascade.analyses.budget import analyze

    result = analyze(read_chain(chain), mode=mode, at=at, overrides=overrides)

    output.emit(result, inputs=result._chain.paths, figure=lambda: rfcascade.plot_levels(result))
