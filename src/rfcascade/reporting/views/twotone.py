"""A two-tone result as words and tables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from rfcascade.analyses.twotone.options import known
from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.analyses.twotone.trust import VERDICTS
from rfcascade.reporting.document import Block, Cell, Column, Facts, Heading, Paragraph, Table, Tone, View, words
from rfcascade.units import fixed, scale_for, show

#: The title and unit of each figure in CSV.
_FIGURES = {
    "gain_db": ("Gain", "dB"),
    "oip3_dbm": ("OIP3", "dBm"),
    "oip3_low_dbm": ("OIP3 low", "dBm"),
    "oip3_high_dbm": ("OIP3 high", "dBm"),
    "iip3_dbm": ("IIP3", "dBm"),
    "uncertainty_db": ("Uncertainty", "dB"),
    "ip1db_dbm": ("IP1dB", "dBm"),
    "op1db_dbm": ("OP1dB", "dBm"),
    "input_dbm": ("Input", "dBm"),
    "fundamental_low_dbm": ("Fundamental low", "dBm"),
    "fundamental_high_dbm": ("Fundamental high", "dBm"),
    "im3_low_dbm": ("IM3 low", "dBm"),
    "im3_high_dbm": ("IM3 high", "dBm"),
    "im3_dbc": ("C/IM3", "dBc"),
    "im3_low_hz": ("IM3 low frequency", "Hz"),
    "im3_high_hz": ("IM3 high frequency", "Hz"),
    "target_im3_dbm": ("Target IM3", "dBm"),
    "target_im3_dbc": ("Target C/IM3", "dBc"),
    "max_output_dbm": ("Target highest output", "dBm"),
    "backoff_db": ("Back-off", "dB"),
    "noise_floor_dbm": ("Input noise floor", "dBm"),
    "sfdr_db": ("SFDR", "dB"),
    "sfdr_1hz_db": ("SFDR in 1 Hz", "dB"),
}
_COMPARED = (
    *("gain_db", "oip3_dbm", "iip3_dbm", "uncertainty_db", "im3_dbc"),
    *("target_im3_dbc", "max_output_dbm", "backoff_db", "sfdr_db", "sfdr_1hz_db"),
)
_AT_INPUT = ("iip3_dbm", "ip1db_dbm", "input_dbm", "noise_floor_dbm")
_MARKS = {"lower bound": "≥ ", "estimate": "≈ "}
_VERDICT_TONES: dict[str | None, Tone] = {"excellent": "good", "good": "good", "poor": "bad", "unreliable": "bad"}
_MOST_RUNS = 12


def view(result: TwoToneResult) -> View:
    return View([Heading(title(result)), *summary(result)], lambda: _data(result))


def title(result: TwoToneResult) -> str:
    evidence = result._evidence
    kind = "comparison" if result.devices else "sweep" if evidence.sweep else "trace" if evidence.trace else "test"
    subject = result.name or ", ".join(Path(file).name for file in evidence.files[:3])
    return f"Two-tone {kind}: {subject}" if subject else f"Two-tone {kind}"


def summary(result: TwoToneResult) -> list[Block]:
    if result.devices:
        return [*_best(result), _comparison(result)]
    blocks: list[Block] = [*_verdict(result)]
    if pairs := [(label, text) for label, text in _facts(result) if text]:
        blocks.append(Facts(pairs))
    if (sides := _sides(result)).columns[1:]:
        blocks.append(sides)
    if result.points:
        blocks.append(_ranges(result))
    return blocks


def _verdict(result: TwoToneResult) -> Iterator[Paragraph]:
    tone = _VERDICT_TONES.get(result.verdict, "strong")
    if result.verdict == "unreliable":
        yield Paragraph("NO INTERCEPT: this sweep has no valid 3:1 range.", tone)
    elif result.verdict:
        bound = "at least " if result.basis == "lower bound" else ""
        where = "at the highest point used" if result.points else "at this drive"
        scale = ", ".join(f"{word} from {least:g}" for least, word in VERDICTS[-2::-1])
        yield Paragraph(f"Linearity {where} is {bound}{result.verdict}: C/IM3 is {figure(result, 'im3_dbc')}.", tone)
        yield Paragraph(f"The scale: {scale} dBc.", "quiet")


def figure(result: TwoToneResult, key: str) -> str:
    """A figure with its unit, marked where it rests on a bound or an estimate; "" where it is unknown."""
    value = getattr(result, key)
    return f"{_mark(result, key)}{show(value, _heading(result, key)[1])}" if known(value) else ""


def _heading(result: TwoToneResult, key: str) -> tuple[str, str]:
    label, unit = _FIGURES[key]
    return label, result._evidence.output_unit if unit == "dBm" and key not in _AT_INPUT else unit


def _mark(result: TwoToneResult, key: str) -> str:
    if key in ("gain_db", "uncertainty_db", "ip1db_dbm", "op1db_dbm", "input_dbm", "noise_floor_dbm"):
        return ""
    mark = _MARKS.get(result.basis or "", "")
    return mark.replace("≥", "≤") if key in ("target_im3_dbm", "backoff_db") else mark


def _facts(result: TwoToneResult) -> Iterator[tuple[str, str]]:
    options, level_unit = result._evidence.options, result._evidence.output_unit
    remark = {"lower bound": " (lower bound)", "estimate": " (estimate from the third harmonic)"}
    yield "OIP3", figure(result, "oip3_dbm") + remark.get(result.basis or "", "")
    yield "IIP3", figure(result, "iip3_dbm")
    if known(result.uncertainty_db):
        yield (
            "Uncertainty",
            f"±{show(result.uncertainty_db, 'dB')}{'' if options.has('level_error') else ' + level error'}",
        )
    for key in ("gain_db", "ip1db_dbm", "op1db_dbm"):
        yield _FIGURES[key][0], figure(result, key)
    yield "Input per tone", figure(result, "input_dbm")
    if result.points:
        yield "Slopes", f"fundamental {fixed(result.fundamental_slope)}, IM3 {fixed(result.im3_slope)}"
    target, wanted = show(options.target, level_unit), f"{options.want_dbc:g} dBc"
    yield f"IM3 at {target} out", figure(result, "target_im3_dbm")
    yield f"C/IM3 at {target} out", figure(result, "target_im3_dbc")
    yield f"Highest output for {wanted}", figure(result, "max_output_dbm")
    yield f"Back-off for {wanted}", figure(result, "backoff_db") + (" (none needed)" if result.backoff_db <= 0 else "")
    for key in ("noise_floor_dbm", "sfdr_db", "sfdr_1hz_db"):
        yield _FIGURES[key][0], figure(result, key)
    yield "Analyser floor", show(result.analyzer_floor_dbm, level_unit) if known(result.analyzer_floor_dbm) else ""
    yield "Generators' own IM3", show(result.generator_dbc, "dBc") if known(result.generator_dbc) else ""


def _sides(result: TwoToneResult) -> Table:
    lost, level_unit = result._evidence.lost, result._evidence.output_unit
    tones = result.fundamental_low_dbm, result.fundamental_high_dbm
    im3 = result.im3_low_dbm, result.im3_high_dbm
    factor, unit = scale_for(result.fundamental_low_hz, "Hz")

    def frequencies(*pair: float) -> list[Cell]:
        return [f"{hz / factor:.9g}" if known(hz) else None for hz in pair]

    def levels(low: float, high: float, bound: str = "") -> list[Cell]:
        pairs = zip((low, high), lost, strict=True)
        return [
            f"{bound} {fixed(value)}" if gone and bound else value if known(value) else None for value, gone in pairs
        ]

    columns = {
        Column("Tone", unit): frequencies(result.fundamental_low_hz, result.fundamental_high_hz),
        Column("Fundamental", level_unit): levels(*tones),
        Column("Product", unit): frequencies(result.im3_low_hz, result.im3_high_hz),
        Column("IM3", level_unit): levels(*im3, "≤"),
        Column("C/IM3", "dBc"): levels(tones[0] - im3[0], tones[1] - im3[1], "≥"),
    }
    if result.oip3_low_dbm != result.oip3_high_dbm:
        columns[Column("OIP3", level_unit)] = levels(result.oip3_low_dbm, result.oip3_high_dbm, "≥")
    filled = {column: cells for column, cells in columns.items() if cells != [None, None]}
    rows = [[name, *(cells[side] for cells in filled.values())] for side, name in enumerate(("Low", "High"))]
    return Table([words("Side"), *filled], [["Both", *rows[0][1:]]] if rows[0][1:] == rows[1][1:] else rows)


def _ranges(result: TwoToneResult) -> Table:
    """The points of a sweep, with neighbours that share a fate on one row."""
    points = sorted(result.points, key=lambda point: point.input_dbm)
    runs = [list(run) for _, run in groupby(points, lambda point: point.reason)]
    if len(runs) > _MOST_RUNS:
        reasons = dict.fromkeys(point.reason for point in points)
        runs = [[point for point in points if point.reason == reason] for reason in reasons]
    columns = [
        words("Points"),
        Column("Count", digits=0),
        *(Column(end, "dBm", group="Input") for end in ("From", "To")),
    ]
    rows: list[list[Cell]] = [
        ["used in the fit" if run[0].used else f"left out: {run[0].reason}", len(run), run[0][0], run[-1][0]]
        for run in runs
    ]
    return Table(columns, rows, ["strong" if run[0].used else "plain" for run in runs])


def _best(result: TwoToneResult) -> Iterator[Paragraph]:
    for key in ("oip3_dbm", "iip3_dbm"):
        rated = [device for device in result.devices if known(getattr(device, key))]
        if len(rated) > 1:
            best = max(rated, key=attrgetter(key))
            yield Paragraph(f"Highest {_FIGURES[key][0]}: {best.name}, {figure(best, key)}.")


def _comparison(result: TwoToneResult) -> Table:
    keys = [key for key in _COMPARED if any(known(getattr(each, key)) for each in result.devices)]
    if "sfdr_db" in keys:
        keys = [key for key in keys if key != "sfdr_1hz_db"]
    titles = {"max_output_dbm": ("Highest output", "dBm")}
    columns = [words("Device"), *(Column(*titles.get(key, _FIGURES[key])) for key in keys), words("Verdict")]
    rows = [
        [device.name, *(figure(device, key).rpartition(" ")[0] or None for key in keys), device.verdict]
        for device in result.devices
    ]
    return Table(columns, rows)


def _data(result: TwoToneResult) -> Table:
    if (sweep := result._evidence.sweep) is not None:
        keys = ("input_dbm", "fundamental_low_dbm", "fundamental_high_dbm", "im3_low_dbm", "im3_high_dbm")
        fitted = ("oip3_dbm", "iip3_dbm", "uncertainty_db")
        columns = [
            *(Column(*_heading(result, key)) for key in keys),
            words("Used"),
            words("Reason"),
            *(Column(*_heading(result, key), group="Fitted") for key in fitted),
        ]
        levels = zip(result.points, *sweep.tones_dbm.tolist(), *sweep.im3_dbm.tolist(), strict=True)
        figures = [getattr(result, key) for key in fitted]
        return Table(
            columns, [[p.input_dbm, *dbm, "yes" if p.used else "no", p.reason, *figures] for p, *dbm in levels]
        )
    columns = [words("Name"), *(Column(*_heading(result, key)) for key in _FIGURES), words("Basis"), words("Verdict")]
    rows = [
        [each.name, *(getattr(each, key) for key in _FIGURES), each.basis, each.verdict]
        for each in result.devices or [result]
    ]
    return Table(columns, rows)
