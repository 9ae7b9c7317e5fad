"""The budget of one mode, and the sections that follow from budgets alone: frequencies, link and DC power."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import rfcascade
from rfcascade.analyses.budget import Result
from rfcascade.engine.metrics import METRICS
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Paragraph, Table, Tone, words
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.subject import Subject
from rfcascade.reporting.scales import Scale, scale_of
from rfcascade.reporting.views import budget
from rfcascade.reporting.views.frequencies import frequency_blocks

#: What the cascade table has no room for: the stage's own figures, and the cumulative ones.
_OWN = ("oip3_dbm", "iip2_dbm", "ip1db_dbm", "headroom_db")
_CUMULATIVE = ("oip3_dbm", "ip1db_dbm", "output_noise_dbm", "sfdr_db")


def cascade(result: Result, number: int) -> Iterator[Item]:
    """`number` tells this mode's pictures from the others'."""
    suffix = f"-{number}" if number > 1 else ""
    yield Picture(f"blocks{suffix}", "Block diagram.", lambda: rfcascade.plot_blocks(result))
    yield budget.cascade_table(result)
    yield from _further_table(result)
    yield Picture(f"levels{suffix}", "Level diagram.", lambda: rfcascade.plot_levels(result))
    yield budget.system_facts(result)
    yield from map(Paragraph, budget.remarks(result))


def _further_table(result: Result) -> Iterator[Table]:
    own = [key for key in _OWN if any(math.isfinite(stage.own[key]) for stage in result.stages)]
    cumulative = [key for key in _CUMULATIVE if math.isfinite(result.system[key])]
    rows = [[s.name, *(s.own[key] for key in own), *(s.cumulative[key] for key in cumulative)] for s in result.stages]
    if own:
        yield Table([words("Stage"), *budget.figure_columns(own, cumulative)], rows)


def frequency_plan(subject: Subject) -> Iterator[Item]:
    yield from subject.by_mode(frequency_blocks)
    if frequency_blocks(subject.first):
        caption = f"Each conversion, with the selectivity ahead of it{subject.in_first_mode}."
        yield Picture("frequencies", caption, lambda: rfcascade.plot_frequencies(subject.first))


def link(subject: Subject) -> Iterator[Item]:
    yield from subject.by_mode(budget.link_blocks)
    if subject.first._single().source.items:
        caption = f"From the transmitter to the receiver's input{subject.in_first_mode}."
        yield Picture("link", caption, lambda: rfcascade.plot_link(subject.first))


def dc_power(subject: Subject) -> list[Block]:
    # A unit that suits a tenth of the total leaves digits for the single stages.
    scale = scale_of([each.system.dc_power_w / 10 for each in subject.budgets], METRICS["dc_power_w"].unit)
    return subject.by_mode(partial(_dc_blocks, scale))


def _dc_blocks(scale: Scale, result: Result) -> list[Block]:
    chain, total_w = result._chain, result.system.dc_power_w
    if not math.isfinite(total_w):
        return []
    behind = chain.wiring.behind(chain.position(result.at))
    counted = [stage for position, stage in enumerate(chain.stages) if not behind[position]]
    drawn = [(stage.name, stage.values["dc_power"]) for stage in counted if "dc_power" in stage.values]
    rows: list[list[Cell]] = [
        [name, scale(watts), 100 * watts / total_w if total_w else None] for name, watts in (*drawn, ("Total", total_w))
    ]
    tones: list[Tone] = ["plain"] * len(drawn)
    table = Table([words("Stage"), Column("Power", scale.symbol), Column("Share", "%", 0)], rows, [*tones, "strong"])
    silent = [
        stage.name for stage in counted if "dc_power" not in stage.values and (stage.active or stage.type == "adc")
    ]
    return [
        table,
        *([Paragraph(f"The total leaves out {listed(silent)}, with no 'dc_power'.", "bad")] if silent else []),
    ]
