"""`rfcascade twotone`: IP3 from bench measurements, and what follows from it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

import rfcascade
from rfcascade.cli import console
from rfcascade.cli.options import together
from rfcascade.cli.output import Maker, Output, output_options
from rfcascade.errors import Notice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_OPTIONS = (
    ("--fundamental", "DBM", "Output level of each tone; twice for the low and the high one."),
    ("--im3", "DBM", "Output level of the IM3 product; twice for the low and the high one."),
    ("--harmonic", "DBM", "Output level of one tone's third harmonic, for an estimate."),
    ("--input", "DBM", "Input level of each tone; twice for the low and the high one."),
    ("--gain", "DB", "The device's gain."),
    ("--iip3", "DBM", "Its input intercept, to predict IM3."),
    ("--oip3", "DBM", "Its output intercept, to predict IM3."),
    ("--ip1db", "DBM", "Its input compression point, to check the drive against."),
    ("--op1db", "DBM", "Its output compression point."),
    ("--nf", "DB", "Its noise figure, for SFDR."),
    ("--noise-density", "DBM/HZ", "Noise density at its input."),
    ("--noise-floor", "DBM", "Noise floor at its input."),
    ("--bandwidth", "HZ", "Noise bandwidth."),
    ("--target", "DBM", "An output level per tone at which to predict IM3."),
    ("--want-dbc", "DBC", "A wanted C/IM3, for the highest output and the back-off."),
    ("--frequency", "HZ", "The centre between the tones."),
    ("--spacing", "HZ", "The distance between the tones."),
    ("--analyzer-floor", "DBM", "The analyser's displayed noise level."),
    ("--generator-dbc", "DBC", "C/IM3 of the generators alone."),
    ("--level-error", "DB", "Independent error of each level reading."),
)


# All may be repeated here, so that the analysis can refuse a second value that click would silently prefer.
_value_options = together(
    *(click.option(name, metavar=unit, multiple=True, help=text) for name, unit, text in _OPTIONS)
)


@click.command("twotone")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@_value_options
@click.option("--name", help="The device's name.")
@click.option("--sheet", metavar="NAME", help="Which sheet of a workbook, or table of a Markdown file, to read.")
@click.option("--stage", is_flag=True, help="Print a stage to paste into a chain file.")
@output_options(plot="Draw the spectrum, the intercept lines and IM3 suppression")
def command(files: tuple[str, ...], stage: bool, output: Output, **options: Any) -> None:
    """IP3 from a two-tone measurement, and what follows from it.

    Computes whatever the options determine. FILE is a power sweep, a spectrum trace or a table of devices; two files
    of two columns are one sweep, the fundamental and then IM3. Levels are per tone, and values may carry units.
    With -o, a .pdf is a one-page summary.

    \b
    rfcascade twotone --fundamental -5 --im3 -45 --gain 15
    rfcascade twotone sweep.csv --plot sweep.png
    """
    from rfcascade.analyses.twotone import twotone

    if stage and output.format:
        raise click.UsageError(f"--stage prints YAML, not {output.format}; drop one of the two options")
    result = twotone(*files, **options)

    def summary() -> tuple[bytes, Sequence[Notice]]:
        from rfcascade.reporting.figures.twotone_summary import summary_pdf

        return summary_pdf(result)

    def figure() -> Figure:
        return rfcascade.plot_twotone(result)

    kinds: dict[str, Maker] = {".pdf": summary}
    if not stage:
        output.emit(result, inputs=files, figure=figure, kinds=kinds)
        return
    from rfcascade.reporting.twotone_stage import stage_yaml

    text = stage_yaml(result)
    notices = output.write(inputs=files, figure=figure, kinds=kinds)
    console.show_yaml(text)
    output.finish([*result.warnings, *notices])
