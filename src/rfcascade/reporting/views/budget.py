"""The budget: the link, the cascade table, the system's figures, and what limits them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from rfcascade import units
from rfcascade.analyses.budget import Dominant, Result
from rfcascade.engine.metrics import METRICS
from rfcascade.engine.own import Own
from rfcascade.engine.plain import departures
from rfcascade.errors import listed
from rfcascade.physics.noise import T0
from rfcascade.reporting.document import Block, Cell, Column, Facts, Heading, Paragraph, Table, Tone, View, words
from rfcascade.reporting.wording import ABBREVIATED, capitalised, chain_title, frequency_text, known_facts

_LINK = ("eirp_dbm", "path_loss_db", "g_over_t_db", "cn0_dbhz", "ebn0_db", "margin_db", "range_m")
#: Figures that the text shows elsewhere, or only where they say something.
_NOT_IN_SUMMARY = frozenset((*_LINK, "input_power_dbm")) - {"margin_db"}


def view(result: Result) -> View:
    if shape := result._cases.shape:
        return View([Heading(title(result)), _ranges(result, shape)], partial(data, result))
    blocks = [
        Heading(title(result)),
        Paragraph(conditions(result), "quiet"),
        *link_blocks(result),
        cascade_table(result),
        system_facts(result),
        *map(Paragraph, notes(result)),
        *(Paragraph(sentence, "strong") for sentence in verdict(result)),
    ]
    return View(blocks, partial(data, result))


def title(result: Result) -> str:
    return chain_title(result._chain, result.at, always_at=bool(result.other_outputs))


def conditions(result: Result) -> str:
    """What the figures hold for, in one sentence."""
    source, given = result._single().source, result._chain.settings
    parts = [
        f"{label} {units.show(float(value), symbol)}"
        for label, value, symbol in (
            ("input", source.power_dbm, "dBm"),
            ("frequency", source.frequency_hz, "Hz"),
            ("bandwidth", given.get("input.bandwidth"), "Hz"),
        )
        if value is not None
    ]
    parts.append(f"source {source.temperature_k:.4g} K")
    parts += [f"ambient {units.show_ambient(given['ambient'])}"] if "ambient" in given else []
    parts += ["products add in power"] if given.get("intermod") == "power" else []
    parts += ["mismatch left out"] if given.get("mismatch") is False else []
    return capitalised(", ".join(parts)) + "."


def link_blocks(result: Result) -> list[Block]:
    """The itemised link, and its figures; nothing for a chain without one."""
    source = result._single().source
    if not any(key.startswith("link.") for key in result._chain.settings):
        return []
    rows: list[list[Cell]] = []
    tones: list[Tone] = []
    for number, item in enumerate(source.items):
        if item.label == "Path loss" and number > 1 and "EIRP" not in (row[0] for row in rows):
            rows.append(["EIRP", "", source.eirp_dbm])
            tones.append("strong")
        rows.append([item.label, item.change_db if number else "", item.level_dbm])
        tones.append("plain")
    columns = [words("Link"), Column("Change", "dB", signed=True), Column("Level", "dBm")]
    table = Table(columns, [*rows, ["Receiver input", "", source.power_dbm]], [*tones, "strong"])
    facts = Facts(known_facts(result.system._some(_LINK)))
    return [*([table] if rows else []), *([facts] if facts.pairs else [])]


def cascade_table(result: Result) -> Table:
    own = [key for key in ("gain_db", "nf_db", "iip3_dbm") if key != "iip3_dbm" or _has(result, key)]
    cumulative = [*own, *(["output_power_dbm"] if _has(result, "output_power_dbm") else [])]
    shares = [kind for kind in ("noise", "linearity") if getattr(result.dominant, kind) is not None]
    columns = [
        words("Stage"),
        *figure_columns(own, cumulative),
        *(Column("Noise" if kind == "noise" else "IM3", "%", 0, group="Share") for kind in shares),
    ]
    rows = [
        [
            stage.name,
            *stage.own._some(own).values(),
            *stage.cumulative._some(cumulative).values(),
            *(100 * stage.share[kind] for kind in shares),
        ]
        for stage in result.stages
    ]
    return Table(columns, rows)


def figure_columns(own: Sequence[str], cumulative: Sequence[str]) -> list[Column]:
    """The columns of a table with a row for each stage."""
    groups = {"Own": own, "Cumulative": cumulative}
    return [
        Column(ABBREVIATED[key], METRICS[key].unit.symbol, group=group) for group in groups for key in groups[group]
    ]


def _has(result: Result, key: str) -> bool:
    return math.isfinite(result.system[key])


def system_facts(result: Result) -> Facts:
    """The system's figures, without those that are unknown or that repeat another."""
    system, evaluation = result.system, result._single()
    hidden = set(_NOT_IN_SUMMARY)
    for keys, idle in (
        (("mismatch_db",), not evaluation.signal.source),
        (("frequency_hz",), not evaluation.tuning.conversions),
        (("system_temperature_k",), evaluation.source.temperature_k == T0),
        (("noise_density_dbm_hz", "sfdr_1hz_db"), "input.bandwidth" in result._chain.settings),
        (("compression_db", "compressed_output_dbm"), not system.compression_db >= 0.005),
        (("margin_db",), bool(evaluation.source.items)),
    ):
        hidden.update(keys if idle else ())
    return Facts(known_facts(system._some([key for key in METRICS if key not in hidden])))


def notes(result: Result) -> Iterator[str]:
    """What the cascade table cannot show."""
    evaluation, stages = result._single(), result._chain.stages
    steps = [
        f"{stages[position].name} {frequency_text(mixer.input_hz)} to {frequency_text(mixer.output_hz)}"
        + ("" if mixer.lo_hz is None else f" (LO {frequency_text(mixer.lo_hz)})")
        for position, mixer in evaluation.tuning.conversions.items()
        if mixer.input_hz is not None and mixer.output_hz is not None
    ]
    if steps:
        yield f"Frequency plan: {'; '.join(steps)}."
    yield from remarks(result)


def remarks(result: Result) -> Iterator[str]:
    """The notes, but for the frequency plan."""
    evaluation, stages = result._single(), result._chain.stages
    for position, image_k in evaluation.noise.image_k.items():
        if abs(image_k) >= 0.5:
            change = f"{'adds' if image_k > 0 else 'takes'} {abs(image_k):.0f} K {'to' if image_k > 0 else 'from'}"
            yield f"The image band {change} the noise of {stages[position].name}, beyond its own NF."
    if evaluation.tuning.folded:
        yield "Behind the direct conversion both sidebands fold together, so a stage's noise counts half."
    if result.other_outputs:
        yield f"Other outputs, which --at selects: {listed(result.other_outputs)}."


def verdict(result: Result) -> list[str]:
    """Which stages set the ceiling, and then the linearity and the noise, in plain words."""
    dominant, system = result.dominant, result.system
    sentences = []
    if dominant.compression is not None:
        share = result[dominant.compression].share.compression
        sentences.append(f"Compression is set by {dominant.compression} ({share:.0%}).")
    if math.isfinite(system.adc_headroom_db) and system.adc_headroom_db <= system.headroom_db:
        sentences.append("The ADC's full scale sets the ceiling.")
    clauses = []
    if dominant.linearity is not None:
        share = result[dominant.linearity].share.linearity
        clauses.append(f"Linearity is set by {dominant.linearity} ({share:.0%} of IM3)")
    if dominant.noise is not None:
        subject = "noise" if clauses else "Noise is set"
        clauses.append(f"{subject} by {dominant.noise} ({result[dominant.noise].share.noise:.0%})")
    return [*sentences, f"{'; '.join(clauses)}."] if clauses else sentences


def _ranges(result: Result, shape: tuple[int, ...]) -> Table:
    rows: list[list[Cell]] = [
        [METRICS[key].label, METRICS[key].unit.symbol, float(np.min(finite)), float(np.max(finite))]
        for key, values in result.system._all().items()
        if (finite := values[np.isfinite(values)]).size
    ]
    return Table([words(f"Over {math.prod(shape):,} cases"), words("Unit"), Column("Least"), Column("Most")], rows)


def data(result: Result) -> Table:
    """Every figure of every stage, under its JSON key. `rfcascade import` reads the stages back from it."""
    evaluation, given = result._single(), result._chain.settings
    conditions: dict[str, Cell] = {
        "input_bandwidth_hz": given.get("input.bandwidth"),
        "input_frequency_hz": evaluation.source.frequency_hz,
        "source_temperature_k": evaluation.source.temperature_k,
        "required_snr_db": given.get("input.required_snr"),
        "intermod": given.get("intermod", "coherent"),
    }
    own = Own._fields
    names = [*own, *(f"cumulative_{key}" for key in METRICS), *(f"share_{kind}" for kind in Dominant._fields)]
    rows = [
        [
            stage.name,
            stage.type,
            *(value for part in (stage.own, stage.cumulative, stage.share) for value in part._all().values()),
            *conditions.values(),
            evaluation.signal.responses[stage._position].at.ambient_k,
            ", ".join(departures(evaluation, stage._position)),
        ]
        for stage in result.stages
    ]
    names += [*conditions, "ambient_k", "beyond_plain_cascade"]
    return Table([words("name"), words("type"), *map(Column, names)], rows)
