from __future__ import annotations

import click

from rfcascade.cli import console
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, file_options


@click.command("report")
@click.argument("chain")
@click.option("--since", metavar="REV", help="Add what has changed since this git revision.")
@chain_options
@file_options("The report: .html, .pdf, .md or .xlsx.")
def command(
    chain: str,
    path: str,
    since: str | None,
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    output: Output,
) -> None:
    """Write the design review as HTML, PDF, Excel or Markdown.

    CHAIN is a chain file, or - for standard input. The report covers every mode unless --mode names one. It states its
    verdict and exits with 0; to stop a build on a failing requirement, use check.
    """
    from rfcascade.reporting.report import report

    result = report(read_chain(chain), path, since=since, mode=mode, at=at, overrides=overrides)
    for written in result.files:
        console.note(f"Wrote {written}")
    output.emit(result)
