from __future__ import annotations

from functools import partial

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


@click.command("check")
@click.argument("chains", metavar="CHAIN...", nargs=-1, required=True)
@chain_options
@click.option("--junit", metavar="FILE", help="Also write the result as JUnit XML.")
@output_options()
def command(
    chains: tuple[str, ...],
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    junit: str | None,
    output: Output,
) -> None:
    """Hold the requirements over modes, conditions and tolerances.

    Each CHAIN is a chain file, or - for standard input. The exit code is 1 if a requirement fails. --mode checks that
    mode alone, and --set applies on top of each mode.
    """
    from rfcascade.analyses.check import check_each
    from rfcascade.reporting.views.check import as_junit

    result = check_each([partial(read_chain, name) for name in dict.fromkeys(chains)], mode, at, overrides)
    output.emit(
        result,
        inputs=[path for each in result._checked for path in each.paths],
        kinds={".xml": lambda: (as_junit(result).encode(), ())},
        extra={junit: as_junit(result)} if junit else None,
        failed=not result.passed,
    )
