"""A line-up as the text of a chain file."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator
from pathlib import Path

from rfcascade import units
from rfcascade.errors import Place
from rfcascade.io.chains.layout import FORMAT
from rfcascade.io.chains.yaml_text import comment, number, scalar
from rfcascade.io.lineups.model import Spread, Stage
from rfcascade.io.lineups.reader import Lineup

_COMMENT_WIDTH = 110
_INPUT = {
    "power": ("power", "dBm"),
    "bandwidth": ("bandwidth", "Hz"),
    "frequency": ("frequency", "Hz"),
    "source_temperature": ("noise_temperature", "K"),
    "required_snr": ("required_snr", "dB"),
}


def body(lineup: Lineup) -> list[tuple[str, Place | None]]:
    """The file's lines, each with the place in the table that it comes from."""
    settings = lineup.findings.settings
    lines: list[tuple[str, Place | None]] = [
        (f"format: {FORMAT}", None),
        (f"name: {scalar(lineup.name.strip() or 'chain')}", None),
        ("", None),
    ]
    inputs = [
        (f"  {name}: {_quantity(float(settings[key][0]), symbol)}", settings[key][1])
        for key, (name, symbol) in _INPUT.items()
        if key in settings
    ]
    lines += [("input:", None), *inputs] if inputs else []
    if "bandwidth" not in settings:
        example = "  # bandwidth: 1 MHz" if inputs else "# input: {power: -90 dBm, bandwidth: 1 MHz}"
        lines.append((f"{example}   # the noise floor and SFDR need a bandwidth", None))
    if "ambient" in settings:
        lines.append((f"ambient: {_quantity(float(settings['ambient'][0]), 'K')}", settings["ambient"][1]))
    if "intermod" in settings and settings["intermod"][0] == "power":
        lines.append(("intermod: power", None))
    lines += [
        ("", None),
        ("# Gain, loss and NF are in dB; intercepts and compression points in dBm.", None),
        ("# A passive with no 'nf' takes its noise from its loss.", None),
        ("stages:", None),
    ]
    return [*lines, *((_stage(stage), stage.place) for stage in lineup.stages)]


def heading(lineup: Lineup, sentences: list[str]) -> Iterator[str]:
    """The comment at the top: where the chain comes from, and what there is to know about that."""
    sheet = lineup.block.grid.sheet
    yield comment(f"Imported from {Path(sheet.file).name}{f', {sheet.name}' if sheet.name else ''}.")
    if sentences:
        yield "#"
        for sentence in sentences:
            first, *rest = textwrap.wrap(sentence, _COMMENT_WIDTH, break_on_hyphens=False)
            yield comment(first)
            yield from (comment(line).replace("# ", "#   ", 1) for line in rest)


def _quantity(value: float, symbol: str) -> str:
    factor, prefixed = units.scale_for(value, symbol)
    return f"{number(value / factor)} {prefixed}"


def _stage(stage: Stage) -> str:
    items = (f"{key}: {_value(value)}" for key, value in {"name": stage.name, **stage.keys}.items())
    return f"  - {{{', '.join(items)}}}" + (f"  {comment(stage.notes)}" if stage.notes else "")


def _value(value: str | Spread) -> str:
    if isinstance(value, str):
        return scalar(value)
    if value.typ == math.inf:
        return "none"
    if value.min is None and value.max is None:
        return number(value.typ)
    return "{{{}}}".format(
        ", ".join(f"{key}: {number(each)}" for key, each in value._asdict().items() if each is not None)
    )
