from __future__ import annotations

import click

from rfcascade.cli import console
from rfcascade.cli.output import json_text, write_files


@click.command("schema")
@click.option("-o", "--output", "path", metavar="FILE", help="Write it to a .json file.")
@click.option("--json", is_flag=True, expose_value=False, hidden=True)
def command(path: str | None) -> None:
    """Print the JSON Schema of a chain file, for an editor."""
    from rfcascade.io.chains.schema import chain_schema

    text = json_text(chain_schema())
    if path is None:
        console.show(text)
    else:
        write_files([(path, {".json": lambda: (text.encode(), ())})], ())
