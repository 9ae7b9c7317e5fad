from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from rfcascade.cli import console
from rfcascade.cli.output import Output, json_option, strict_option
from rfcascade.errors import Place, quoted
from rfcascade.io import files

_PORT = click.Choice(["input", "output"], case_sensitive=False)


def _columns(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for text in (text for text in given if "=" not in text):
        raise click.BadParameter(f"{quoted(text)} has no '='; write KEY=TITLE or KEY=LETTER, as in gain=D")
    return {title: key for key, _, title in (text.partition("=") for text in given)}


@click.command("import")
@click.argument("table")
@click.option("-o", "--output", "path", metavar="CHAIN", help="The chain file to write; without it, it is printed.")
@click.option("--force", is_flag=True, help="Replace the chain file if it exists.")
@click.option("--sheet", metavar="NAME", help="The worksheet, or the heading above a Markdown table.")
@click.option("--block", type=int, metavar="N", help="Which table, where a sheet holds several.")
@click.option("--ip3", type=_PORT, help="The port of a bare IP3 column, or the one to take of IIP3 and OIP3.")
@click.option("--ip2", type=_PORT, help="The same for IP2.")
@click.option("--p1db", type=_PORT, help="The same for P1dB.")
@click.option(
    "--column",
    "columns",
    multiple=True,
    callback=_columns,
    metavar="KEY=TITLE",
    help="What a column holds, by its title or letter: gain=D, nf=Noise, ignore=F.",
)
@click.option("--skip", multiple=True, metavar="NAME", help="Leave out the row with this name.")
@click.option(
    "--ideal-from", type=float, metavar="DBM", help="Intercepts from here up are placeholders; 99 by default."
)
@click.option("--intermod", type=click.Choice(["coherent", "power"], case_sensitive=False), help="How products add.")
@json_option
@strict_option
def command(table: str, path: str | None, force: bool, as_json: bool, strict: bool, **options: Any) -> None:
    """Turn a spreadsheet's line-up into a chain file.

    TABLE is CSV, TSV, xlsx, xls, ods or Markdown, with the stages in rows or in columns.
    """
    from rfcascade.analyses.lineup import import_lineup

    if path is not None:
        _check_target(path, table, force=force)
    result = import_lineup(table, **options)
    output = Output("json" if as_json else None, strict=strict)
    if path is not None:
        files.write(path, result.text, inputs=[table], replace=force)
        console.note(f"Wrote {path}")
    if path is not None or as_json:
        output.emit(result)
        return
    # The chain alone goes to standard output, so that it can be piped.
    for line in result._view().text(console.width()).splitlines():
        console.note(line)
    console.show_yaml(result.text)
    output.finish(result.warnings)


def _check_target(path: str, table: str, *, force: bool) -> None:
    files.refuse_inputs(path, [table])
    if Path(path).suffix.lower() not in (".yaml", ".yml"):
        raise Place(path).error("the extension names no kind of file written here; use .yaml or .yml")
    if not force and Path(path).is_file():
        raise Place(path).error("this file exists already; add --force to replace it, or choose another name")
