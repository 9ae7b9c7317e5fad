"""Each value's limits, and the sensitivities, ranked."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from functools import partial

from rfcascade import units
from rfcascade.analyses.extremes.trends import MORE_GAIN, MORE_NOISE
from rfcascade.analyses.limits import Limit, LimitsResult
from rfcascade.analyses.limits.values import Knob
from rfcascade.analyses.probes import Probe
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Facts, Heading, Paragraph, Table, View, words
from rfcascade.reporting.wording import chain_title, plural

_NAMES = {
    "nf": "NF",
    "nf_dsb": "DSB NF",
    "noise_temperature": "noise temperature",
    "ip1db": "input P1dB",
    "op1db": "output P1dB",
    **{key: key.upper() for key in ("iip3", "oip3", "iip2", "oip2", "snr", "enob", "nsd")},
}
_READINGS = {"both": "", "file": ", in the file", "set": ", with --set"}
_ALWAYS_RANKED = ("nf_db", "iip3_dbm", "sfdr_db")
#: A sensitivity below this shows as zero.
_SLIGHT = 0.0005
#: The cost of a trade is named from this sensitivity on.
_NOTABLE = 0.05


def view(result: LimitsResult) -> View:
    return View(
        [Heading(f"Limits of {chain_title(result._chain, result.at)}"), *_bounds(result), *_levers(result)],
        partial(data, result),
    )


def _bounds(result: LimitsResult) -> list[Block]:
    if not result._checked.results:
        return [Paragraph("No requirement applies, so nothing bounds any value.")]
    if not result.limits:
        return [Paragraph("No stage has a typical value to move.")]
    pairs = list(zip(result.limits, result._knobs, strict=True))
    bounded = [(limit, knob) for limit, knob in pairs if limit.min_by or limit.max_by]
    free = [_name(limit) for limit in result.limits if limit.feasible and not (limit.min_by or limit.max_by)]
    failing = f"The chain already fails {listed(result.failing)}."
    if result.passed:
        opening = Paragraph("Each typical value moves alone, and takes its spread and drift along.", "quiet")
        closing = [f"No requirement bounds {listed(free)}."] if free else []
        closing += [
            f"{_name(limit)} has no limits to give: no one value in place of its table passes."
            for limit in result.limits
            if not limit.feasible
        ]
    elif bounded or free:
        opening = Paragraph(f"{failing} Any one of these changes would mend it.", "bad")
        closing = [f"{name} passes at any one value, in place of its table or a mode's." for name in free]
    else:
        return [Paragraph(f"{failing} No change of one value alone was found to mend it; check says why.", "bad")]
    notes = [Paragraph(note) for note in (*closing, *_caveats(result, [knob for _, knob in bounded]))]
    if not bounded:
        return [opening, *notes]
    # One row in words shows how to read the others.
    example = min(bounded, key=lambda pair: (not (pair[0].min_by and pair[0].max_by), pair[0].key != "gain"))
    return [opening, Paragraph(_sentence(*example)), _table(result, bounded), *notes]


def _name(limit: Limit) -> str:
    return f"{limit.stage} {_NAMES.get(limit.key, limit.key)}"


def _table(result: LimitsResult, bounded: Sequence[tuple[Limit, Knob]]) -> Table:
    columns = [
        *(words("Value"), Column("Now"), Column("Min"), Column("Max"), words("Unit")),
        *(words(title)._replace(group="Fails") for title in ("Below", "Above")),
    ]
    rows: list[list[Cell]] = []
    for limit, knob in bounded:
        # The bounds in the file are the ones to order parts by, so they are shown beside those of `--set`.
        readings = result._readings[limit.path] if limit.reading == "set" else [limit]
        for each in (each for each in readings if each.feasible):
            name = _name(each) + _READINGS[each.reading] + " *" * bool(knob.parameter.value.table)
            ends = _rounded_inwards(each.min, each.max)
            rows.append([name, each.typical, *ends, knob.unit.symbol, each.min_by or "", each.max_by or ""])
    return Table(columns, rows)


def _sentence(limit: Limit, knob: Knob) -> str:
    """As in "LNA gain may lie between 16.0 and 22.0 dB: below, RX-1 fails; above, RX-3"."""
    unit, inside = knob.unit.symbol, limit.min <= limit.typical <= limit.max
    low, high = map(_trimmed, _rounded_inwards(limit.min, limit.max))
    if limit.min_by and limit.max_by:
        beyond = f"below, {limit.min_by} fails; above, {limit.max_by}"
        beyond = f"outside, {limit.min_by} fails" if limit.min_by == limit.max_by else beyond
        claim = f"{'may' if inside else 'must'} lie between {low} and {high} {unit}: {beyond}"
    elif limit.min_by:
        claim = f"{'may fall to' if inside else 'must be at least'} {low} {unit}: below, {limit.min_by} fails"
    else:
        claim = f"{'may rise to' if inside else 'must be at most'} {high} {unit}: above, {limit.max_by} fails"
    how = _READINGS[limit.reading].removeprefix(", ")
    return f"{_name(limit)} {claim}{how and f' ({how})'}."


def _caveats(result: LimitsResult, bounded: Sequence[Knob]) -> Iterator[str]:
    if any(knob.parameter.value.table for knob in bounded):
        yield "* As one value at every frequency, in place of its table."
    if differing := [knob for knob in bounded if knob.parameter.path in result._readings]:
        modes = list(dict.fromkeys(name for knob in differing for name in knob.replaced_in))
        yield (
            f"In the file: the own values of {plural('mode', len(modes))} {listed(modes)} stay as they are, and"
            " limits --mode bounds them. --set would replace those too, unless --mode keeps it to one mode."
        )


def _rounded_inwards(low: float, high: float) -> tuple[str, str]:
    """So that the numbers shown still pass. A narrow window gets more decimals."""
    digits = next((digits for digits in range(2, 6) if high - low > 10 ** (1 - digits)), 6)
    # A bound is found a hair inside the flip, which must not turn 16 into 16.01.
    scale, hair = 10**digits, 1.5e-6 if digits < 6 else 0
    shown = (
        sign * math.ceil((sign * bound - hair) * scale) / scale if math.isfinite(bound) else bound
        for sign, bound in ((1, low), (-1, high))
    )
    low_text, high_text = (units.fixed(bound, digits) for bound in shown)
    return low_text, high_text


def _trimmed(number: str) -> str:
    return re.sub(r"(\.\d+?)0+$", r"\1", number)


def _levers(result: LimitsResult) -> list[Block]:
    """The sensitivities of the figures that have a better direction, and the change that buys most of each."""
    probes = [
        probe
        for probe in dict.fromkeys([*map(Probe, _ALWAYS_RANKED), *result._named])
        if probe.metric.better and result.ranking[probe.name]
    ]
    if not probes:
        return []
    sizes = {
        index: max(abs(limit.sensitivity[probe.name]) * knob.step for probe in probes)
        for index, (limit, knob) in enumerate(zip(result.limits, result._knobs, strict=True))
    }
    rows: list[list[Cell]] = [
        [_row_name(result.limits[index], result._knobs[index]), *_slopes(result.limits[index], probes)]
        for index in sorted(sizes, key=lambda index: -round(sizes[index], 6))
        if sizes[index] >= _SLIGHT
    ]
    columns = [words("dB for 1 dB more of"), *(Column(probe.short_label, digits=3, signed=True) for probe in probes)]
    buys = [(probe.short_label, advice) for probe in probes if (advice := _best_buys(result, probe, probes))]
    return [Heading("Sensitivities of the typical figures"), Table(columns, rows), *([Facts(buys)] if buys else [])]


def _row_name(limit: Limit, knob: Knob) -> str:
    symbol = knob.unit.symbol
    return _name(limit) + ("" if symbol.startswith("dB") else f" (1 {symbol} more)")


def _slopes(limit: Limit, probes: Sequence[Probe]) -> list[Cell]:
    return [limit.sensitivity[probe.name] or "" for probe in probes]


def _best_buys(result: LimitsResult, probe: Probe, probes: Sequence[Probe]) -> str:
    """The three better parts that do most for a figure, and the change of gain that does most, at a cost."""
    knobs = {knob.parameter.path: knob for knob in result._knobs}
    buys, trades = [], []
    for limit in result._ranked(probe.name):
        knob, gained = knobs[limit.path], _gained(limit, probe)
        way = 1 if gained > 0 else -1
        if abs(gained) * knob.step < _SLIGHT or limit.typical == (knob.most if way > 0 else knob.least):
            continue
        change = f"{'more' if way > 0 else 'less'} {_name(limit)}"
        if way == _better_way(limit):
            buys.append(change)
        # A noisier receiver has less desense, which is no trade worth making.
        elif not _better_way(limit) and probe.key != "desense_db":
            costs = [each.short_label for each in probes if way * _gained(limit, each) <= -_NOTABLE]
            trades.append(f"As a trade, {change}" + (f", which costs {listed(costs)}." if costs else "."))
    best = [f"{buys[0]} buys most" + (f", then {listed(buys[1:3])}." if buys[1:] else ".")] if buys else []
    return " ".join([*best, *trades[:1]])


def _gained(limit: Limit, probe: Probe) -> float:
    """How much better a figure gets as the value rises."""
    return limit.sensitivity[probe.name] * (1 if probe.metric.better == "higher" else -1)


def _better_way(limit: Limit) -> int:
    """1 if more of a value is a better part, and -1 if less is. An amplifier's gain is a choice, so 0."""
    if limit.key in MORE_GAIN:
        return MORE_GAIN[limit.key] if limit.key == "loss" or limit.typical < 0 else 0
    return -MORE_NOISE.get(limit.key, -1)


def data(result: LimitsResult) -> Table:
    names = [probe.name for probe in result._probes]
    columns = [
        *map(words, ("stage", "key")),
        *map(Column, ("typical", "min", "max")),
        *map(words, ("min_by", "max_by", "feasible", "modes", "reading")),
        *(Column(f"sensitivity_{name}") for name in names),
    ]
    rows: list[list[Cell]] = [
        [
            *limit[:7],
            str(limit.feasible).lower(),
            ", ".join(limit.modes),
            limit.reading,
            *(limit.sensitivity[name] for name in names),
        ]
        for limit in result.limits
    ]
    return Table(columns, rows)
