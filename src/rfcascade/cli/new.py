from __future__ import annotations

import os
from pathlib import Path

import click

from rfcascade import caps, examples
from rfcascade.cli import console
from rfcascade.io import files


@click.command("new", epilog=f"Examples: {', '.join(examples.names())}.")
@click.argument("file")
@click.option("--from", "example", metavar="EXAMPLE", help="Copy an example, with the files that it names.")
def command(file: str, example: str | None) -> None:
    """Write a commented chain file to start from.

    It never replaces a file that exists.
    """
    if file == "-":
        raise click.UsageError("'-' would mean standard input to the other commands; name a file, such as rx.yaml")
    source = examples.STARTER if example is None else examples.path(example)
    copies: dict[files.PathLike, bytes | str] = {file: source.read_bytes()}
    if example is not None:
        from rfcascade.io.chains.loader import load

        for needed in map(Path, load(source).paths[1:]):
            copy = Path(file).parent / os.path.relpath(needed, source.parent)
            if not copy.is_file() or files.read_bytes(copy, caps.DATA_BYTES) != needed.read_bytes():
                copies[copy] = needed.read_bytes()
    files.write_all(copies, replace=False, make_folders=True)
    for path in copies:
        console.note(f"Wrote {path}")
    argument = f'"{file}"' if " " in file else file
    console.note(f"Next: rfcascade analyze {argument} --plot levels.png")
