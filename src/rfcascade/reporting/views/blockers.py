"""Interferer scenarios: a summary of all, and for each what lands in the channel and where it is made."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.analyses.blockers import BlockersResult
from rfcascade.engine.interference import Interference
from rfcascade.engine.metrics import SCENARIO_METRICS
from rfcascade.engine.own import dominant
from rfcascade.physics.decibels import from_db
from rfcascade.physics.interference import power_sum_dbm
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.wording import capitalised, chain_title

_MOST_CAUSES = 8
_MOST_TONES = 6
#: A cause this far below the strongest of its kind gets no row.
_NEGLIGIBLE_DB = 40.0
_SUMMARY = {"desense_db": "Desense", "sinr_db": "SINR", "effective_iip3_dbm": "Eff. IIP3", "headroom_db": "Headroom"}


class Cause(NamedTuple):
    """One thing in the channel, at its level referred to the input."""

    kind: str
    tones: str
    #: The stage that makes it, or most of it.
    stage: str
    level_dbm: float


def view(result: BlockersResult) -> View:
    if result._cases.shape:
        return View([Heading(title(result)), _ranges(result)], partial(data, result))
    workings = result._single()
    blocks: list[Block] = [Heading(title(result)), Paragraph(conditions(workings[0]), "quiet"), summary_table(result)]
    for found in workings:
        blocks.extend(scenario_blocks(found))
    return View(blocks, partial(data, result))


def title(result: BlockersResult) -> str:
    return f"{chain_title(result._chain, result.at)}: interferers"


def conditions(found: Interference) -> str:
    system, frequency_hz = found.system, found.evaluation.source.frequency_hz
    parts = [
        f"{label} {units.show(float(value), symbol)}"
        for label, value, symbol in (
            ("signal", system["input_power_dbm"], "dBm"),
            ("frequency", math.nan if frequency_hz is None else frequency_hz, "Hz"),
            ("bandwidth", system.setting("input.bandwidth"), "Hz"),
            ("SNR without interferers", system["snr_db"], "dB"),
        )
        if math.isfinite(value)
    ]
    given = ", ".join(parts)
    return f"{capitalised(given)}{'. ' if given else ''}Levels are referred to the input."


def summary_table(result: BlockersResult) -> Table:
    columns = [
        words("Scenario"),
        *(Column(label, SCENARIO_METRICS[key].unit.symbol) for key, label in _SUMMARY.items()),
        words("Nearest overload"),
    ]
    rows = [[each.name, *(getattr(each, key) for key in _SUMMARY), each.limiting_stage] for each in result]
    tones: list[Tone] = ["bad" if each.headroom_db < 0 else "plain" for each in result]
    return Table(columns, rows, tones)


def scenario_blocks(found: Interference) -> Iterator[Block]:
    yield Heading(found.scenario.name)
    description = found.scenario.description.strip().rstrip(".")
    yield Paragraph(f"{description}{'. ' if description else ''}{tones_text(found)}.", "quiet")
    if landed := causes(found):
        yield causes_table(found, landed)
    else:
        yield Paragraph("Nothing of a known level lands in the channel.")


def tones_text(found: Interference) -> str:
    numbers = found.tones.numbers
    tones = [tone_text(found, tone) for tone in numbers[:_MOST_TONES]]
    return "; ".join(tones + [f"and {len(numbers) - _MOST_TONES} more"] * (len(numbers) > _MOST_TONES))


def tone_text(found: Interference, tone: int) -> str:
    """A tone as the chain file gives it: `f1 = -30 dBm at +3 MHz`."""
    given = found.scenario.tones[tone]
    if given.offset_hz is None:
        where = units.show(float(found.tones.antenna.frequency_hz(tone) or math.nan), "Hz")
    else:
        where = f"{'+' if given.offset_hz >= 0 else ''}{units.show(given.offset_hz, 'Hz')}"
    return f"f{tone + 1} = {given.power_dbm:g} dBm at {where}"


def causes(found: Interference) -> list[Cause]:
    """All that lands in the channel at a known level, strongest first."""
    names = found.evaluation.chain.stage_names
    listing = [
        Cause(kind, str(product.mix), names[int(dominant(product.stages.shares()))], float(product.level_dbm))
        for kind, products in (("IM3", found.third_order), ("IM2", found.second_order))
        for product in products
    ]
    for kind, spurs in (
        ("Half-IF spur", found.half_if_spurs()),
        ("Image response", found.images()),
        ("Reciprocal mixing", found.reciprocal_mixing()),
    ):
        listing += [Cause(kind, f"f{spur.tone + 1}", names[spur.position], float(spur.level_dbm)) for spur in spurs]
    listing += [Cause("Co-channel", f"f{spur.tone + 1}", "", float(spur.level_dbm)) for spur in found.co_channel()]
    return sorted((cause for cause in listing if math.isfinite(cause.level_dbm)), key=lambda cause: -cause.level_dbm)


def causes_table(found: Interference, landed: list[Cause]) -> Table:
    floor_dbm = float(found.system["noise_floor_dbm"])
    total_dbm = floor_dbm + float(found["desense_db"])
    strongest_dbm = {cause.kind: cause.level_dbm for cause in reversed(landed)}
    notable = [cause for cause in landed if cause.level_dbm > strongest_dbm[cause.kind] - _NEGLIGIBLE_DB]
    shown = notable[:_MOST_CAUSES]
    if rest := notable[_MOST_CAUSES:]:
        shown.append(Cause(f"{len(rest):,} more", "", "", float(power_sum_dbm(cause.level_dbm for cause in rest))))
    tones: list[Tone] = ["plain"] * len(shown)
    if math.isfinite(total_dbm):
        shown += [Cause("Noise floor", "", "", floor_dbm), Cause("Total", "", "", total_dbm)]
        tones += ["quiet", "strong"]
    columns = [words("Cause"), words("Tones"), words("Stage"), Column("Level", "dBm"), Column("Share", "%", 0)]
    return Table(columns, [[*cause, 100 * float(from_db(cause.level_dbm - total_dbm))] for cause in shown], tones)


def _ranges(result: BlockersResult) -> Table:
    rows: list[list[Cell]] = [
        [each.name, metric.label, metric.unit.symbol, float(np.min(finite)), float(np.max(finite))]
        for each in result
        for key, metric in SCENARIO_METRICS.items()
        if (finite := getattr(each, key)[np.isfinite(getattr(each, key))]).size
    ]
    over = words(f"Over {result._cases.size:,} cases")
    return Table([words("Scenario"), over, words("Unit"), Column("Least"), Column("Most")], rows)


def data(result: BlockersResult) -> Table:
    """One row for each scenario, under the JSON keys."""
    result._single()
    rows = [list(vars(each).values()) for each in result]
    return Table([words("name"), *map(Column, SCENARIO_METRICS), words("limiting_stage")], rows)
