from __future__ import annotations

import contextlib
import gc
import threading
from pathlib import Path

import click

from rfcascade import caps
from rfcascade.cli import console
from rfcascade.cli.chains import chain_options
from rfcascade.io import files


@click.command("explore")
@click.argument("chain", required=False)
@chain_options
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="0, the default, picks a free one.")
@click.option("--no-open", is_flag=True, help="Only print the address; do not open a browser.")
def command(
    chain: str | None, mode: str | None, at: str | None, overrides: dict[str, str], port: int, no_open: bool
) -> None:
    """Open the live page: drag a slider, and watch the budget move.

    CHAIN is a chain file, or - for standard input. Without one the page opens on the two-tone calculator and offers
    the examples. It is served to this machine alone, until Ctrl+C.
    """
    import webbrowser

    from rfcascade.web.documents import Document
    from rfcascade.web.server import Server
    from rfcascade.web.workspace import Workspace

    if chain is None and (mode or at or overrides):
        raise click.UsageError("--mode, --at and --set need a chain; name its file")
    document = None
    if chain == "-":
        document = Document(Path("<stdin>"), writable=False, piped=files.read_stdin(caps.CHAIN_BYTES))
    elif chain is not None:
        document = Document(Path(chain), writable=True)
    server = Server(Workspace(document, mode, at, overrides), port)
    # All that is loaded by now stays, and searching it for garbage would stall a drag every few seconds.
    gc.freeze()
    # The start-up's rare collections would have every move take fresh memory, which costs more than they save.
    gc.set_threshold(5_000)
    with contextlib.suppress(KeyboardInterrupt):
        console.show(f"{server.address}\n")
        console.note("Open this address in a browser on this machine. Ctrl+C stops the server.")
        if not no_open:
            # Some browsers keep the caller waiting until they are closed.
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.run()
