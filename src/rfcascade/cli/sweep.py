from __future__ import annotations

import click

import rfcascade
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options
from rfcascade.errors import quoted


def _split_axes(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    axes: dict[str, str] = {}
    for axis in given:
        path, _, span = (part.strip() for part in axis.rpartition("="))
        if not path:
            raise click.BadParameter(f"{quoted(axis)} must be PATH=FROM:TO:POINTS, as in LNA.gain=10:20:11")
        if path in axes:
            raise click.BadParameter(f"{quoted(path)} is given twice; give each axis its own path")
        axes[path] = span
    return axes


@click.command("sweep")
@click.argument("chain")
@click.option(
    "--over",
    metavar="PATH=FROM:TO:POINTS",
    multiple=True,
    required=True,
    callback=_split_axes,
    help="An axis, as in LNA.gain=10:20:11 or ambient=-40C:85C:6. Give it twice for a grid.",
)
@click.option("--log", is_flag=True, help="Space by ratio each axis that is not in dB. For one axis, end it with :log.")
@click.option(
    "--metric",
    "metrics",
    metavar="NAME",
    multiple=True,
    help="A figure for tables and plots, as in nf, headroom@Mixer or desense[Blocker]. May be repeated.",
)
@chain_options
@output_options(plot="Also write the curves or contours")
def command(
    chain: str,
    over: dict[str, str],
    log: bool,
    metrics: tuple[str, ...],
    mode: str | None,
    at: str | None,
    overrides: dict[str, str],
    output: Output,
) -> None:
    """Follow the typical figures as one or two values change.

    CHAIN is a chain file, or - for standard input. -o takes a table or a plot.
    """
    from rfcascade.analyses.sweep import sweep

    result = sweep(read_chain(chain), over, mode=mode, at=at, overrides=overrides, metrics=metrics, log=log)

    output.emit(result, inputs=result._chain.paths, figure=lambda: rfcascade.plot_sweep(result))
