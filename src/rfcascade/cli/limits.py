from __future__ import annotations

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


@click.command("limits")
@click.argument("chain")
@chain_options
@output_options()
def command(chain: str, mode: str | None, at: str | None, overrides: dict[str, str], output: Output) -> None:
    """Show how far each value may move before a requirement fails.

    CHAIN is a chain file, or - for standard input. The sensitivities show which improvement buys most. The exit code is
    1 if the chain fails as it stands.
    """
    from rfcascade.analyses.limits import limits

    result = limits(read_chain(chain), mode=mode, at=at, overrides=overrides)
    output.emit(result, inputs=result._checked.paths, failed=not result.passed)
