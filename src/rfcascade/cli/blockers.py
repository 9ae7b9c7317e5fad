from __future__ import annotations

from typing import TYPE_CHECKING

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@click.command("blockers")
@click.argument("chain")
@click.option("--scenario", metavar="NAME", help="Only this one of the file's interferer scenarios.")
@chain_options
@output_options(plot="Also draw the tones and the signal down the chain")
def command(
    chain: str, scenario: str | None, mode: str | None, at: str | None, overrides: dict[str, str], output: Output
) -> None:
    """Show what each interferer scenario costs, and why.

    CHAIN is a chain file with 'interferers', or - for standard input.
    """
    from rfcascade.analyses.blockers import blockers

    result = blockers(read_chain(chain), scenario=scenario, mode=mode, at=at, overrides=overrides)

    def figure() -> Figure:
        from rfcascade.reporting.figures.blockers import plot_blockers

        return plot_blockers(result)

    output.emit(result, inputs=result._chain.paths, figure=figure)
