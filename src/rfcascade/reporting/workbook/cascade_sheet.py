"""The live sheet: conditions and the system's figures on top, then a row for each stage."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from rfcascade import caps
from rfcascade.engine import own, plain
from rfcascade.engine.advice import advice
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import METRICS, cut
from rfcascade.errors import listed
from rfcascade.fields.value import Value
from rfcascade.io.lineups.native import WORKBOOK_MARK
from rfcascade.reporting.wording import capitalised, chain_title
from rfcascade.reporting.workbook import cells, formulas
from rfcascade.reporting.workbook.cells import Book, Entry, Page, Role
from rfcascade.reporting.workbook.rows import PORTS, Row, rows_of

_TITLES = {
    "gain_db": "Gain",
    "nf_db": "NF",
    "noise_temperature_k": "Te",
    "iip3_dbm": "IIP3",
    "oip3_dbm": "OIP3",
    "ip1db_dbm": "IP1dB",
    "op1db_dbm": "OP1dB",
    "iip2_dbm": "IIP2",
    "oip2_dbm": "OIP2",
    "output_power_dbm": "Signal",
}
_OTHER_TITLES = {
    "name": ("Stage", ""),
    "type": ("Type", ""),
    "ambient_k": ("Ambient", "K"),
    "share_noise": ("Noise", "%"),
    "share_linearity": ("IM3", "%"),
    "departures": ("Beyond plain cascade", ""),
}
_PARTNERS = {key: other for pair in (*PORTS, ("nf_db", "noise_temperature_k")) for key, other in (pair, pair[::-1])}
_SECOND_ORDER = frozenset(("iip2_dbm", "oip2_dbm", "sfdr2_db"))
_NOISE = frozenset(("nf_db", "noise_temperature_k", "system_temperature_k"))
#: Figures that stand among the conditions, or that say little beside the others.
_NOT_SHOWN = frozenset(("input_power_dbm", "frequency_hz", "mismatch_db", "compression_db", "compressed_output_dbm"))
_EXPLANATIONS = {
    plain.BRANCHES: "the paths from a splitter to their combiner stand as one row, with the figures of the whole",
    plain.MISMATCH: "the row holds what the stage does behind its neighbour's reflection, not its 50 ohm figures",
    plain.COMPUTED_IMAGE: "the image band's noise has no formula here, so noise is fixed from that mixer on",
    plain.DIRECT_CONVERSION: "behind that mixer a stage's noise counts half, and the second-order sum starts afresh",
    plain.ADC: "its noise comes from its data sheet, and the figures that its full scale limits are fixed",
}
_TOP = 4
_HEADER_ROWS = 3
_WIDTH, _DEPARTURES_WIDTH = 8.7, 25
#: The system's figures stand in blocks that start at these columns: a label over three, then the value.
_BLOCKS = (3, 8, 13)
_DB = (-caps.DECIBELS, caps.DECIBELS)


class _Condition(NamedTuple):
    name: str
    label: str
    value: float | str | None
    number_format: str = "0.00"
    limits: tuple[float, float] = _DB
    role: Role = "input"


def write(book: Book, evaluation: Evaluation) -> None:
    _Sheet(book.sheet("Cascade"), evaluation).write()


def _conditions(evaluation: Evaluation, rows: list[Row]) -> list[_Condition]:
    given, source = evaluation.chain.settings, evaluation.source
    values = (value for response in evaluation.signal.responses.values() for value in response.stage.values.values())
    # The formulas carry a change of temperature only to passives whose noise follows from their loss.
    warms_more = any(isinstance(value, Value) and value.drifts for value in values) or any(
        not row.thermal and "gain_db" not in row.inputs and row.type != "adc" for row in rows
    )
    kelvin = ("0.0", (0, 1e9))
    frequency = _Condition("frequency_hz", "Input frequency (Hz)", source.frequency_hz, "#,##0", role="fixed")
    return [
        _Condition("power_dbm", "Input power (dBm)", source.power_dbm),
        _Condition("bandwidth_hz", "Bandwidth (Hz)", given.get("input.bandwidth"), "#,##0", (1e-6, 1e15)),
        _Condition("source_k", "Source temperature (K)", source.temperature_k, *kelvin),
        _Condition("required_snr_db", "Required SNR (dB)", given.get("input.required_snr")),
        _Condition("ambient_k", "Ambient (K)", given.get("ambient"), *kelvin, "fixed" if warms_more else "input"),
        _Condition("intermod", "Intermod", "power" if evaluation.in_power else "coherent"),
        *([] if frequency.value is None else [frequency]),
    ]


class _Sheet:
    def __init__(self, page: Page, evaluation: Evaluation) -> None:
        self._page, self._evaluation = page, evaluation
        self._rows = rows_of(evaluation)
        self._conditions = _conditions(evaluation, self._rows)
        hidden = frozenset() if evaluation.second_order[0].terms else _SECOND_ORDER
        self._own = [key for key in _TITLES if key not in hidden and key != "output_power_dbm"]
        self._own += ["ambient_k"] if any(row.thermal and row.ambient_k is not None for row in self._rows) else []
        running = formulas.cumulative(first=True, folded=False, direct=False)
        self._cumulative = [key for key in running if key not in hidden]
        shares = ["share_noise", "share_linearity"]
        names = ["name", "type", *self._own, *(f"cum_{key}" for key in self._cumulative), *shares]
        names += ["departures"] if any(row.departures for row in self._rows) else []
        self._columns = {name: column for column, name in enumerate(names)}
        self._system = cut(evaluation)
        figures = [
            key
            for key in METRICS
            if key not in hidden | _NOT_SHOWN and (key in formulas.SYSTEM or math.isfinite(self._system[key]))
        ]
        depth = max(len(self._conditions), math.ceil(len(figures) / len(_BLOCKS)))
        self._figures = {key: (_TOP + 1 + i % depth, _BLOCKS[i // depth] + 3) for i, key in enumerate(figures)}
        self._first_row = _TOP + depth + 2 + _HEADER_ROWS
        self._shared = {
            each.name: cells.address(_TOP + 1 + i, 1, absolute=True) for i, each in enumerate(self._conditions)
        }
        self._shared |= {f"sys_{key}": cells.address(*cell, absolute=True) for key, cell in self._figures.items()}
        #: The names whose cells are fixed, and so fix whatever is worked out from them.
        self._fixed: set[str] = set()
        self._name_width = min(max(24, *(1.1 * cells.breadth(row.name) + 1 for row in self._rows)), 38)

    def write(self) -> None:
        sheet = self._page.sheet
        sheet.set_column(0, 0, self._name_width)
        sheet.set_column(1, 1, 16)
        sheet.set_column(2, len(self._columns) - 1, _WIDTH)
        sheet.freeze_panes(0, 1)
        sheet.repeat_rows(self._first_row - _HEADER_ROWS, self._first_row - 1)
        self._title()
        self._write_conditions()
        self._header()
        for index, row in enumerate(self._rows):
            self._stage(index, row)
        self._write_system()
        self._shares()
        for line, text in enumerate(self._notes(), self._first_row + len(self._rows) + 1):
            self._page.text(line, 0, text, {**cells.QUIET, "text_wrap": True}, len(self._columns))
            self._page.fit(line, [(text, self._name_width + _WIDTH * len(self._columns))])

    def _title(self) -> None:
        chain, page = self._evaluation.chain, self._page
        last = chain.stages[self._evaluation.plan.target]
        page.text(0, 0, chain_title(chain, last.name), cells.TITLE)
        page.text(1, 0, WORKBOOK_MARK, cells.QUIET)
        centred = {"align": "center"}
        page.text(2, 0, "Input: type over it", {**centred, **cells.ROLES["input"]})
        page.text(2, 1, "Formula", {**centred, "border": 1, "border_color": "#D5D5D5"})
        page.text(2, 2, "Fixed value: it does not recalculate", {**centred, **cells.ROLES["fixed"]}, 4)

    def _write_conditions(self) -> None:
        page = self._page
        page.text(_TOP, 0, "Conditions", cells.BAND, 2)
        for line, each in enumerate(self._conditions, _TOP + 1):
            page.text(line, 0, each.label, cells.RULED)
            style = {**cells.RULED, "num_format": each.number_format, "align": "right"}
            page.entry(line, 1, Entry(each.role, math.nan if each.value is None else each.value), style)
            if isinstance(each.value, str):
                page.sheet.data_validation(line, 1, line, 1, {"validate": "list", "source": ["coherent", "power"]})
            elif each.role == "input":
                page.allow(line, 1, *each.limits)

    def _header(self) -> None:
        page, line, columns = self._page, self._first_row - _HEADER_ROWS, self._columns
        page.text(line, 0, "", cells.BAND, 2)
        page.text(line, 2, "Own", cells.BAND, len(self._own))
        page.text(line, columns["cum_gain_db"], "Cumulative", cells.BAND, len(self._cumulative))
        page.text(line, columns["share_noise"], "Share", cells.BAND, 2)
        for name, column in columns.items():
            key = name.removeprefix("cum_")
            title, unit = _OTHER_TITLES.get(name) or (_TITLES[key], METRICS[key].unit.symbol)
            side = {"align": "right"} if unit else {"align": "left", "indent": int(name == "departures")}
            page.text(line + 1, column, title, {**cells.HEADER, **side})
            page.text(line + 2, column, unit and f"({unit})", {**cells.HEADER, **side, "bold": False})
        if "departures" in columns:
            page.text(line, columns["departures"], "", cells.BAND)
            page.sheet.set_column(columns["departures"], columns["departures"], _DEPARTURES_WIDTH)

    def _stage(self, index: int, row: Row) -> None:
        page, line, columns = self._page, self._first_row + index, self._columns
        wrapped = {**cells.RULED, "text_wrap": True}
        page.text(line, 0, row.name, wrapped)
        page.text(line, 1, row.type, cells.RULED)
        page.fit(line, [(row.name, self._name_width), (", ".join(row.departures), _DEPARTURES_WIDTH)])
        if "departures" in columns:
            page.text(line, columns["departures"], ", ".join(row.departures), {**wrapped, "indent": 1})
        for key in self._own:
            entry = self._own_entry(index, row, key)
            page.entry(line, columns[key], entry, _style(key))
            if entry.role == "input":
                page.allow(line, columns[key], *_limits(row, key))
            else:
                page.forbid(line, columns[key])
        self._fixed |= {f"cum_{key}" for key in row.fixes}
        self._fixed |= {"cum_nf_db"} if "noise_temperature_k" in row.fixes else set()
        after = cut(self._evaluation, row.members[-1])
        running = formulas.cumulative(
            first=not index, folded=row.folded, direct=plain.DIRECT_CONVERSION in row.departures
        )
        for key in self._cumulative:
            page.entry(
                line, columns[f"cum_{key}"], self._entry(f"cum_{key}", after[key], running[key], index), _style(key)
            )

    def _own_entry(self, index: int, row: Row, key: str) -> Entry:
        if key == "ambient_k":
            own_k = row.ambient_k if row.thermal else None
            return Entry("plain", "") if own_k is None else Entry("input", own_k)
        value = row.figures[key]
        if key in row.inputs:
            return Entry("input", value)
        if row.thermal and key == "noise_temperature_k":
            return self._entry(key, value, formulas.THERMAL_NOISE, index)
        if _PARTNERS.get(key) in row.inputs or (row.thermal and key == "nf_db"):
            return self._entry(key, value, formulas.OWN[key], index)
        return self._entry(key, value, None, index)

    def _entry(self, name: str, value: float, formula: str | None, index: int) -> Entry:
        """A formula for a row, or a fixed value where there is none that holds."""
        absent = cells.UNKNOWN if name.removeprefix("cum_").removeprefix("sys_") in _NOISE else cells.NOTHING
        needed = formulas.names_in(formula or "")
        if formula is None or not self._fixed.isdisjoint((name, *needed)):
            return Entry("fixed", value, absent=absent)
        return Entry("formula", value, formula.format_map({each: self._cell(each, index) for each in needed}), absent)

    def _cell(self, name: str, index: int) -> str:
        if name == "physical_k":
            if self._rows[index].ambient_k is None:
                return self._shared["ambient_k"]
            return cells.address(self._first_row + index, self._columns["ambient_k"])
        if name.startswith("prev_"):
            return self._cell(name.replace("prev_", "cum_"), index - 1) if index else "0"
        return self._shared.get(name) or cells.address(self._first_row + index, self._columns[name])

    def _write_system(self) -> None:
        page, evaluation = self._page, self._evaluation
        page.text(_TOP, _BLOCKS[0], "System", cells.BAND, _BLOCKS[-1] + 4 - _BLOCKS[0])
        self._fixed |= {"sys_dynamic_range_db", "sys_headroom_db"} if evaluation.full_scale_dbm else set()
        self._fixed |= {"sys_sensitivity_dbm"} if "link.required_ebn0" in evaluation.chain.settings else set()
        for key, (line, column) in self._figures.items():
            entry = self._entry(f"sys_{key}", self._system[key], formulas.SYSTEM.get(key), len(self._rows) - 1)
            self._fixed |= {f"sys_{key}"} if entry.role == "fixed" else set()
            strong = {"bold": key in ("gain_db", "nf_db", "iip3_dbm", "sfdr_db")}
            label = f"{METRICS[key].label} ({METRICS[key].unit.symbol})"
            page.text(line, column - 3, label, {**cells.RULED, **strong}, 3)
            page.entry(line, column, entry, {**_style(key), **strong})

    def _shares(self) -> None:
        shares, style = own.shares(self._evaluation), {**cells.RULED, "num_format": "0%", "align": "right"}
        for index, row in enumerate(self._rows):
            for kind, formula in formulas.shares(folded=row.folded).items():
                entry = self._entry(kind, sum(shares[kind][member] for member in row.members), formula, index)
                self._page.entry(self._first_row + index, self._columns[f"share_{kind}"], entry, style)
        first, column = self._first_row, self._columns["share_noise"]
        bar = {"type": "data_bar", "bar_color": "#B7CBE6", "bar_solid": True}
        scale = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 1}
        self._page.sheet.conditional_format(first, column, first + len(self._rows) - 1, column + 1, {**bar, **scale})

    def _notes(self) -> Iterator[str]:
        yield (
            "Figures are typical and small-signal. Of an intercept's two ports, the one in an input cell holds still "
            "when the gain changes. An empty intercept adds no distortion. Passives are at 290 K unless an ambient is "
            "given. A mixer's NF is single-sideband, except in direct conversion."
        )
        for kind in dict.fromkeys(kind for row in self._rows for kind in row.departures):
            yield f"{capitalised(kind)}: {_EXPLANATIONS[kind]}."
        names = self._evaluation.chain.stage_names
        for row in (row for row in self._rows if len(row.members) > 1):
            yield f"The row {row.name} holds {listed((names[member] for member in row.members), most=40)}."
        for notice in advice(self._evaluation)[:50]:
            yield f"Warning, for the values as exported: {notice.message}."


def _style(key: str) -> cells.Style:
    number = {
        "_k": {"num_format": "[>=100000]0.0E+00;0.0", "align": "right"},
        "_m": {"num_format": "0.0E+00"},
        "_w": cells.decimals(3),
    }
    return {**cells.RULED, **number.get(key[-2:], cells.decimals(2))}


def _limits(row: Row, key: str) -> tuple[float, float]:
    if key.endswith("_k"):
        return 0, 1e30
    return 0 if key == "nf_db" else -caps.DECIBELS, 0 if key == "gain_db" and row.thermal else caps.DECIBELS
