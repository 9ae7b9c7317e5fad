from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

import click

from rfcascade.cli import console
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, json_option, json_text, picture_makers, strict_option, write_files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Each is a module of `reporting.figures`, with a function `plot_<kind>`.
_KINDS = ("levels", "shares", "intercept", "blocks", "frequencies", "link")


@click.command("plot")
@click.argument("chain")
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The picture: PNG, SVG or PDF.")
@click.option("--kind", type=click.Choice(_KINDS, case_sensitive=False), default="levels", help="What to draw.")
@click.option("--compare", metavar="MODE", multiple=True, help="Overlay another mode's levels. May be repeated.")
@chain_options
@json_option
@strict_option
def command(
    chain: str,
    path: str,
    kind: str,
    compare: tuple[str, ...],
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    as_json: bool,
    strict: bool,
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

    def figure() -> Figure:
        draw = getattr(import_module(f"rfcascade.reporting.figures.{kind}"), f"plot_{kind}")
        drawn: Figure = draw(result, compare=others) if others else draw(result)
        return drawn

    notices = write_files([(path, picture_makers(figure))], result._chain.paths)
    compared = (
        warning._replace(message=f"in mode {other.mode}: {warning.message}")
        for other in others
        for warning in other.warnings
        if warning not in result.warnings
    )
    warnings = [*result.warnings, *compared, *notices]
    if as_json:
        console.show(json_text(envelope({"files": [path]}, warnings)))
    Output(strict=strict).finish(warnings)
