"""Each value's limits as a sentence, and the sensitivities, ranked."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

from rfcascade import units
from rfcascade.analyses.limits import Limit, LimitsResult
from rfcascade.analyses.limits.values import Knob
from rfcascade.analyses.probes import Probe
from rfcascade.chain.model import DEFAULT_MODE
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, View, words

_NAMES = {
    "nf": "NF",
    "nf_dsb": "DSB NF",
    "noise_temperature": "noise temperature",
    "ip1db": "input P1dB",
    "op1db": "output P1dB",
    **{key: key.upper() for key in ("iip3", "oip3", "iip2", "oip2", "snr", "enob", "nsd")},
}
_ALWAYS_RANKED = ("nf_db", "iip3_dbm", "sfdr_db")
#: A sensitivity below this shows as zero.
_SLIGHT = 0.0005


def view(result: LimitsResult) -> View:
    mode = f", mode {result.mode}" if result.mode != DEFAULT_MODE else ""
    return View([Heading(f"Limits of {result.name}{mode}"), *bounds(result), *levers(result)], partial(data, result))


def bounds(result: LimitsResult) -> list[Block]:
    """A sentence for each value that a requirement bounds."""
    if not result._checked.results:
        return [Paragraph("No requirement applies, so nothing bounds any value.")]
    if not result.limits:
        return [Paragraph("No stage has a typical value to move.")]
    pairs = list(zip(result.limits, result._knobs, strict=True))
    bounded = [Paragraph(sentence(result, limit, knob)) for limit, knob in pairs if limit.min_by or limit.max_by]
    free = [_name(limit) for limit in result.limits if limit.feasible and not (limit.min_by or limit.max_by)]
    if result.passed:
        opening = Paragraph("Each typical value moves alone, and takes its spread and drift along.", "quiet")
        closed = [
            Paragraph(f"{_name(limit)} has no limits to give: no one value in place of its table passes.")
            for limit in result.limits
            if not limit.feasible
        ]
        return [opening, *bounded, *closed, *([Paragraph(f"No requirement bounds {listed(free)}.")] if free else [])]
    failing = f"The chain already fails {listed(result.failing)}."
    if not bounded and not free:
        return [
            Paragraph(f"{failing} No change of one value alone was found to mend it; check says why it fails.", "bad")
        ]
    mending = [Paragraph(f"{name} passes at any one value, in place of its table or a mode's.") for name in free]
    return [Paragraph(f"{failing} Any one of these changes would mend it:", "bad"), *bounded, *mending]


def _name(limit: Limit) -> str:
    return f"{limit.stage} {_NAMES.get(limit.key, limit.key)}"


def sentence(result: LimitsResult, limit: Limit, knob: Knob) -> str:
    """As in "LNA gain may lie between 16.0 and 22.0 dB: below, RX-1 fails; above, RX-3"."""
    unit, inside = knob.unit.symbol, limit.min <= limit.typical <= limit.max
    low, high = _rounded_inwards(limit.min, limit.max)
    verb = "may" if inside else "must"
    if limit.min_by and limit.max_by:
        beyond = f"below, {limit.min_by} fails; above, {limit.max_by}"
        beyond = f"outside, {limit.min_by} fails" if limit.min_by == limit.max_by else beyond
        claim = f"{verb} lie between {low} and {high} {unit}: {beyond}"
    elif limit.min_by:
        claim = f"{'may fall to' if inside else 'must be at least'} {low} {unit}: below, {limit.min_by} fails"
    else:
        claim = f"{'may rise to' if inside else 'must be at most'} {high} {unit}: above, {limit.max_by} fails"
    notes = [f"now {_trimmed(limit.typical, 2)}", *_caveats(result, limit, knob)]
    return f"{_name(limit)} {claim} ({'; '.join(notes)})."


def _caveats(result: LimitsResult, limit: Limit, knob: Knob) -> Iterator[str]:
    if knob.parameter.value.table:
        yield "as one value in place of its table"
    if own := [name for name, chain in result._checked.modes.items() if knob.is_replaced_in(chain)]:
        modes = f"mode{'s' * (len(own) > 1)} {listed(own)}"
        yield f"also set in {modes}" if own[0] in limit.modes else f"not in {modes}"


def _rounded_inwards(low: float, high: float) -> tuple[str, str]:
    """So that the numbers shown still pass. A narrow window gets more decimals."""
    digits = next((digits for digits in range(2, 6) if high - low > 10 ** (1 - digits)), 6)
    # A bound is found a hair inside the flip, which must not turn 16 into 16.01.
    scale, hair = 10**digits, 1.5e-6 if digits < 6 else 0
    shown = (
        sign * math.ceil((sign * bound - hair) * scale) / scale if math.isfinite(bound) else bound
        for sign, bound in ((1, low), (-1, high))
    )
    return _trimmed(next(shown), digits), _trimmed(next(shown), digits)


def _trimmed(value: float, digits: int) -> str:
    whole, point, decimals = units.fixed(value, digits).partition(".")
    return f"{whole}{point}{decimals.rstrip('0') or '0'}" if decimals.isdigit() else whole + point + decimals


def levers(result: LimitsResult) -> list[Block]:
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
    columns = [words("dB for 1 dB more of"), *(Column(probe.label, digits=3, signed=True) for probe in probes)]
    # A noisier receiver has less desense, which is no improvement.
    best = [Paragraph(_best_buy(result, probe), "strong") for probe in probes if probe.key != "desense_db"]
    return [Heading("Sensitivities of the typical figures"), Table(columns, rows), *best]


def _row_name(limit: Limit, knob: Knob) -> str:
    symbol = knob.unit.symbol
    return _name(limit) + ("" if symbol.startswith("dB") else f" (1 {symbol} more)")


def _slopes(limit: Limit, probes: Sequence[Probe]) -> list[Cell]:
    return [limit.sensitivity[probe.name] or "" for probe in probes]


def _best_buy(result: LimitsResult, probe: Probe) -> str:
    """The three strongest changes for the better. More loss is no better part, and one of zero cannot be less."""
    knobs = {knob.parameter.path: knob for knob in result._knobs}
    changes = []
    for limit in result._ranked(probe.name):
        slope, knob = limit.sensitivity[probe.name], knobs[limit.path]
        more = (slope > 0) == (probe.metric.better == "higher")
        possible = limit.typical != (knob.most if more else knob.least) and not (more and limit.key == "loss")
        if possible and abs(slope) * knob.step >= _SLIGHT:
            changes.append(f"{'more' if more else 'less'} {_name(limit)}")
    if not changes:
        return f"{probe.label}: no value can improve it."
    return f"{probe.label}: {changes[0]} buys most" + (f", then {listed(changes[1:3])}." if changes[1:] else ".")


def data(result: LimitsResult) -> Table:
    names = [probe.name for probe in result._probes]
    columns = [
        *map(words, ("stage", "key")),
        *map(Column, ("typical", "min", "max")),
        *map(words, ("min_by", "max_by", "feasible", "modes")),
        *(Column(f"sensitivity_{name}") for name in names),
    ]
    rows: list[list[Cell]] = [
        [*limit[:7], str(limit.feasible).lower(), ", ".join(limit.modes), *(limit.sensitivity[name] for name in names)]
        for limit in result.limits
    ]
    return Table(columns, rows)
