from __future__ import annotations

import click

from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options


@click.command("diff")
@click.argument("old")
@click.argument("new", required=False)
@click.option("--rev", metavar="REV", help="Compare the one file with itself at this git revision.")
@chain_options
@output_options()
def command(
    old: str,
    new: str | None,
    rev: str | None,
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    output: Output,
) -> None:
    """Show what changed, and what each change cost.

    Give two chain files (one may be - for standard input), or one file and --rev. --mode, --at and --set apply to both
    versions. --format markdown is ready for a pull request.
    """
    if (new is None) == (rev is None):
        raise click.UsageError("give two files, as in OLD NEW, or one file and a revision, as in CHAIN --rev HEAD")
    if old == new == "-":
        raise click.UsageError("standard input holds only one chain; name a file for the other")
    from rfcascade.analyses.diff import diff

    second = None if new is None else read_chain(new)
    result = diff(read_chain(old), second, rev=rev, mode=mode, at=at, overrides=overrides)
    output.emit(result, inputs=[path for chain in result._chains for path in chain.paths])
