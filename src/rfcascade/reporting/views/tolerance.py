"""The tolerance analysis: extremes beside the trials' statistics, the causes of the spread, and the yield."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

from rfcascade import units
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.spread import toleranced
from rfcascade.analyses.tolerance import RequirementYield, Statistics, ToleranceResult
from rfcascade.analyses.written import requirement_text
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.scales import Scale, scale_of
from rfcascade.reporting.views.check import left_out
from rfcascade.reporting.wording import chain_title, counted

_MOST_CAUSES = 3


def view(result: ToleranceResult) -> View:
    blocks = [
        Heading(f"Tolerances of {chain_title(result._chain, result.at)}"),
        Paragraph(_basis(result), "quiet"),
        statistics_table(result),
        *(Paragraph(note, "quiet") for note in _notes(result)),
        *cause_blocks(result),
        *yield_blocks(result),
    ]
    return View(blocks, partial(data, result))


def known(result: ToleranceResult) -> dict[Probe, Statistics]:
    """The figures that are not null."""
    found = ((probe, result.metrics[probe.name]) for probe in result._probes)
    return {probe: each for probe, each in found if math.isfinite(each.typical)}


def scale_for(result: ToleranceResult, probe: Probe) -> Scale:
    return scale_of(result.metrics[probe.name].typical, probe.metric.unit)


def _basis(result: ToleranceResult) -> str:
    count, ambient = len(toleranced(result._chain)), result._chain.settings.get("ambient")
    at = "" if ambient is None else f", at {units.show_ambient(ambient)}"
    return f"{counted(count, 'toleranced value')}{at}; {counted(result.trials, 'trial')}, seed {result.seed}."


def statistics_table(result: ToleranceResult) -> Table:
    columns = [
        words("Figure"),
        Column("Typical"),
        *(Column(title, group="Extremes") for title in ("Min", "Max")),
        *(Column(title, group="Trials") for title in ("Mean", "Std", "1%", "50%", "99%")),
    ]
    rows: list[list[Cell]] = []
    for probe, each in known(result).items():
        scale = scale_for(result, probe)
        numbers = (each.typical, each.min, each.max, each.mean, each.std, each.p1, each.p50, each.p99)
        rows.append([scale.titled(probe.short_label) + " ~" * (not each.exact), *(scale(n) for n in numbers)])
    return Table(columns, rows)


def _notes(result: ToleranceResult) -> Iterator[str]:
    if not all(each.exact for each in result.metrics.values()):
        yield "~ The extremes come from a heuristic search, and may lie further out."
    shown = known(result)
    if null := [probe.label for probe in result._probes if probe not in shown]:
        yield f"The chain does not determine: {listed(null)}."
    if any(key.startswith("conditions.") for key in result._chain.settings):
        yield "The file's conditions are left out: check ranges over them, and --set picks one."


def cause_blocks(result: ToleranceResult) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            probe.label,
            ", ".join(f"{c.stage}.{c.key} {c.share:.{int(c.share < 0.01)}%}" for c in each.causes[:_MOST_CAUSES]),
        ]
        for probe, each in known(result).items()
        if each.causes
    ]
    return [Table([words("Spread of"), words("Largest shares of its variance")], rows)] if rows else []


def yield_blocks(result: ToleranceResult) -> list[Block]:
    skipped = left_out(each for each in result._chain.requirements if each not in result._required)
    if result.pass_rate is None or result.pass_rate_interval is None:
        return skipped
    rows: list[list[Cell]] = [
        [each.id, requirement_text(requirement), yield_text(each.pass_rate), _interval(each.pass_rate_interval)]
        for requirement, each in zip(result._required, result.requirements, strict=True)
    ]
    columns = [words("ID"), words("Requirement"), Column("Yield"), Column("95% interval")]
    interval = _interval(result.pass_rate_interval)
    verdict = f"{yield_text(result.pass_rate)} of the trials meet every requirement"
    verdict += f" (95% confidence: {interval})." if interval else "."
    return [Table(columns, rows, [_tone(each) for each in result.requirements]), *skipped, Paragraph(verdict, "strong")]


def _tone(each: RequirementYield) -> Tone:
    return "plain" if each.pass_rate >= (each.required_rate or 1) else "bad"


def yield_text(share: float) -> str:
    """A share with as many decimals as keep it apart from none and all."""
    if share in (0, 1):
        return f"{share:.0%}"
    return f"{share:.{max(2, -math.floor(math.log10(100 * min(share, 1 - share))))}%}"


def _interval(ends: tuple[float, float]) -> str:
    return f"{yield_text(ends[0])} to {yield_text(ends[1])}" if ends[0] < ends[1] else ""


def data(result: ToleranceResult) -> Table:
    numbers = [field for field in Statistics._fields if field not in ("exact", "causes")]
    rows: list[list[Cell]] = [
        [name, *(getattr(each, field) for field in numbers), str(each.exact).lower()]
        for name, each in result.metrics.items()
    ]
    return Table([words("metric"), *map(Column, numbers), words("exact")], rows)
