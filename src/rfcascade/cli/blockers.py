from __future__ import annotations

import click

import rfcascade
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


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

    output.emit(result, inputs=result._chain.paths, figure=lambda: rfcascade.plot_blockers(result))
