from __future__ import annotations

from functools import partial

import click

import rfcascade
from rfcascade.cli import console
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, file_options, json_text, picture_makers, write_files

#: Each has a public function `plot_<kind>`.
_KINDS = ("levels", "shares", "intercept", "blocks", "frequencies", "link")


@click.command("plot")
@click.argument("chain")
@click.option("--kind", type=click.Choice(_KINDS, case_sensitive=False), default="levels", help="What to draw.")
@click.option("--compare", metavar="MODE", multiple=True, help="Overlay another mode's levels. May be repeated.")
@chain_options
@file_options("The picture: PNG, SVG or PDF.")
def command(
    chain: str,
    path: str,
    kind: str,
    compare: tuple[str, ...],
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    output: Output,
) -> None:
    """Draw the level diagram, or another picture of a chain.

    CHAIN is a chain file, or - for standard input.
    """
    if compare and kind != "levels":
        raise click.UsageError(f"--compare works on the level diagram only; drop it, or drop --kind {kind}")
    from rfcascade.analyses.budget import analyze
    from rfcascade.analyses.outcome import envelope

    result = analyze(read_chain(chain), mode=mode, at=at, overrides=overrides)
    others = [result._in_mode(name) for name in dict.fromkeys(compare) if name != result.mode]
    draw = getattr(rfcascade, f"plot_{kind}")
    figure = partial(draw, result, compare=others) if others else partial(draw, result)
    notices = write_files([(path, picture_makers(figure))], result._chain.paths)
    compared = (
        warning._replace(message=f"in mode {other.mode}: {warning.message}")
        for other in others
        for warning in other.warnings
        if warning not in result.warnings
    )
    warnings = [*result.warnings, *compared, *notices]
    if output.format:
        console.show(json_text(envelope({"files": [path]}, warnings)))
    output.finish(warnings)
