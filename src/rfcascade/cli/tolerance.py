from __future__ import annotations

import click

import rfcascade
from rfcascade import units
from rfcascade.cli.chains import chain_options, read_chain
from rfcascade.cli.output import Output, output_options
from rfcascade.cli.progress import progress_line
from rfcascade.errors import quoted


def _count(context: click.Context, option: click.Parameter, text: str) -> int:
    try:
        count = units.parse(text, units.PLAIN)
    except units.UnitError:
        count = None
    if count is None or not count.is_integer():
        raise click.BadParameter(f"{quoted(text)} is not a whole number; write one, as in 100000 or 1e6")
    return int(count)


@click.command("tolerance")
@click.argument("chain")
@click.option("--trials", metavar="N", default="100000", show_default=True, callback=_count, help="Boards to draw.")
@click.option("--seed", metavar="S", type=int, default=0, show_default=True, help="The same seed draws the same ones.")
@chain_options
@output_options(plot="Also write the histograms")
def command(
    chain: str, trials: int, seed: int, mode: str | None, at: str | None, overrides: dict[str, str], output: Output
) -> None:
    """Find the extremes of the tolerances, and the yield.

    CHAIN is a chain file, or - for standard input.
    """
    from rfcascade.analyses.tolerance import tolerance

    loaded = read_chain(chain)
    with progress_line("trials") as progress:
        result = tolerance(loaded, trials=trials, seed=seed, mode=mode, at=at, overrides=overrides, progress=progress)

    output.emit(result, inputs=result._chain.paths, figure=lambda: rfcascade.plot_histograms(result))
