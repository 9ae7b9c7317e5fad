"""Two-tone measurement files, told apart by their content: power sweeps, spectrum traces and tables of devices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade import caps, units
from rfcascade.errors import InputError, Notice, Place, hint, listed, quoted
from rfcascade.io import tables
from rfcascade.io.files import PathLike
from rfcascade.io.measurements import bench_columns, sweeps, traces
from rfcascade.io.measurements.bench_columns import MOST_TITLE_ROWS, Column
from rfcascade.io.measurements.sweeps import Curve, Floats, Sweep
from rfcascade.io.measurements.traces import Trace
from rfcascade.io.tables import Row, Sheet

__all__ = ["Devices", "Measurement", "Sweep", "Trace", "read"]

_LEVELS = ("input", "fundamental", "im3")
_SUMMARIES = ("total", "sum", "mean", "average", "median", "min", "max", "std", "stdev")
_NEEDED = (
    "a power sweep needs input, fundamental and IM3 columns, a spectrum trace needs frequency and level, "
    "and a table of devices needs name, fundamental and IM3"
)


class Device(NamedTuple):
    place: Place
    name: str
    #: One value, or one for each side, by the name of the option that means the same.
    values: dict[str, list[float]]


class Devices(NamedTuple):
    place: Place
    rows: list[Device]
    warnings: tuple[Notice, ...] = ()


Measurement = Sweep | Trace | Devices


class _NotUnderstoodError(InputError):
    """A table that is no measurement at all, as against one with a mistake in it."""


def read(paths: Sequence[PathLike], sheet_name: str | None = None) -> list[Measurement]:
    found = [_from_file(path, sheet_name) for path in paths]
    if len(found) == 2 and isinstance(found[0], Curve) and isinstance(found[1], Curve):
        return [sweeps.paired(found[0], found[1])]
    for curve in found:
        if isinstance(curve, Curve):
            raise curve.place.error(
                f"found only two columns ({curve.titles}), but {_NEEDED}; "
                "for a sweep kept in two files, name both: the fundamental's, then IM3's"
            )
    return [measurement for measurement in found if not isinstance(measurement, Curve)]


def _from_file(path: PathLike, name: str | None) -> Measurement | Curve:
    sheets = tables.read(path)
    place = Place(str(path))
    if name is not None and sheets[0].name:
        names = [sheet.name for sheet in sheets]
        chosen = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
        if not chosen:
            raise place.error(f"there is no sheet {quoted(name)}; {hint(name, names)}")
        return _from_sheet(chosen[0])
    understood: dict[str, Measurement | Curve | InputError] = {}
    refusals = []
    for sheet in [sheet for sheet in sheets if not sheet.hidden] or sheets:
        try:
            understood[sheet.name] = _from_sheet(sheet)
        except _NotUnderstoodError as error:
            refusals += error.problems
        except InputError as error:
            understood[sheet.name] = error
    if len(understood) > 1:
        raise place.error(f"{listed(map(quoted, understood))} each hold a measurement; choose one with --sheet")
    found = next(iter(understood.values()), InputError(refusals[:10]))
    if isinstance(found, InputError):
        raise found
    return found


def _from_sheet(sheet: Sheet) -> Measurement | Curve:
    for index, row in enumerate(sheet.rows[:MOST_TITLE_ROWS]):
        if len(row.cells) > 1 and not tables.is_number(row.first):
            below = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else Row(0, ())
            columns = bench_columns.columns_of(row, below)
            roles = {column.role for column in columns}
            levels = "im3" in roles and ("fundamental" in roles or {"input", "gain"} <= roles)
            if levels or ("name" in roles and roles & {"iip3", "oip3"}):
                return _titled(sheet, index, index + 1 + bench_columns.is_unit_row(below), columns)
    return _untitled(sheet)


def _runs(mask: NDArray[np.bool_], offset: int = 0) -> list[range]:
    edges = (np.flatnonzero(np.diff(mask, prepend=False, append=False)) + offset).tolist()
    return [range(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _titled(sheet: Sheet, header_at: int, start: int, columns: list[Column]) -> Sweep | Devices:
    place, header, title_rows = Place(sheet.file), sheet.rows[header_at], bench_columns.preamble(sheet, header_at)
    if start < len(sheet.rows):
        columns = [bench_columns.with_units_in(sheet.rows[start], column) for column in columns]
    by_role = _by_role(sheet, header, columns)
    numeric = [column for role, group in by_role.items() if role != "name" for column in group]
    is_data = sheet.numeric_rows()[start:]
    for at in np.flatnonzero(~is_data).tolist():
        row = sheet.rows[start + at]
        is_summary = str(row.first).lower().rstrip(":") in _SUMMARIES
        is_data[at] = not is_summary and any(tables.is_number(row.cell(column.index_)) for column in numeric)
    if not is_data.any():
        raise sheet.place(header).error("no rows of numbers follow this header")
    blocks = _runs(is_data, start)
    _refuse_split_numbers(sheet, header, blocks)
    table = np.hstack([bench_columns.values(sheet, block.start, block.stop, numeric) for block in blocks])
    data = {role: table[[numeric.index(c) for c in group]] for role, group in by_role.items() if role != "name"}
    _derive_levels(data, by_role)
    indices = np.flatnonzero(is_data) + start
    doubts = bench_columns.doubts(numeric, title_rows, sheet.place(header))
    warnings = (*_skipped(sheet, header, blocks, start), *doubts)
    names = _names(sheet, indices[: caps.STAGES + 1].tolist(), columns)
    if _is_sweep(data, names):
        output = by_role.get("fundamental", by_role["im3"])[0]
        return sweeps.titled(sheet, indices, data, warnings)._replace(output_unit=output.level_unit)
    if len(indices) > 2 and not any(names) and not {"input", "gain", "frequency", "spacing"} & set(data):
        # Nothing tells these rows apart as devices, so they are a sweep whose input was not recognised.
        raise _not_understood(sheet, header, columns)
    if len(indices) > caps.STAGES:
        raise place.error(f"the table has more than the limit of {caps.STAGES:,} devices")
    rows = [sheet.rows[index] for index in indices.tolist()]
    devices = [_device(sheet.place(row), names[at], data, at) for at, row in enumerate(rows)]
    return Devices(place, devices, (*warnings, *_swept_devices(devices)))


def _derive_levels(data: dict[str, Floats], by_role: dict[str, list[Column]]) -> None:
    """Put the gain, the fundamental and IM3 in dBm where the table gives them in another way."""
    loss_db = data.pop("loss", None)
    # Beside both levels, a loss is as likely a cable's as the device's.
    if loss_db is not None and not {"input", "fundamental"} <= set(data):
        data.setdefault("gain", -abs(loss_db))
    if "fundamental" not in data and {"input", "gain"} <= set(data):
        data["fundamental"] = data["input"] + data["gain"]
    if {"im3", "fundamental"} <= set(data) and by_role["im3"][0].in_dbc:
        data["im3"] = data["fundamental"] - abs(data["im3"])


def _swept_devices(devices: list[Device]) -> Iterator[Notice]:
    levels = Counter(name for name, _ in {(each.name, tuple(each.values.get("input", ()))) for each in devices})
    if swept := next((device for device in devices if levels[device.name] > 2), None):
        yield swept.place.warning(
            "unfitted-sweep",
            f"{quoted(swept.name)} is measured at {levels[swept.name]} input levels, but each row is taken alone, with "
            "no check of the slopes; give each device's sweep a file of its own, and name them all",
        )


def _is_sweep(data: dict[str, Floats], names: list[str]) -> bool:
    """Whether the rows are one device at several input levels. Names that only count the rows name nothing."""
    if not set(_LEVELS) <= set(data):
        return False
    levels = len(np.unique(data["input"][0]))
    counting = levels >= max(5, len(names)) and all(map(str.isdecimal, names))
    return levels > 1 and (len(set(names)) < 2 or counting)


def _refuse_split_numbers(sheet: Sheet, header: Row, blocks: list[range]) -> None:
    """A decimal comma between separating commas moves every later cell into the wrong column."""
    for index in islice(chain(*blocks), caps.STAGES):
        row = sheet.rows[index]
        if isinstance(row.cells[-1], str) and any(map(tables.is_number, row.cells[len(header.cells) :])):
            raise sheet.place(row).error(
                "this row has more numbers than the header has titles; "
                "title every column, and do not use commas both between and inside numbers"
            )


def _by_role(sheet: Sheet, header: Row, columns: list[Column]) -> dict[str, list[Column]]:
    """The columns of each role, the low side first."""
    by_role: dict[str, list[Column]] = {}
    for column in columns:
        if column.role:
            by_role.setdefault(column.role, []).append(column)
    if "im3" in by_role:
        by_role["im3"] = [column for column in by_role["im3"] if not column.in_dbc] or by_role["im3"]
    for role, group in list(by_role.items()):
        sides = [column.side for column in group]
        if len(group) == 2 and role in _LEVELS and set(sides) == {0, 1}:
            group.sort(key=lambda column: column.side or 0)
        elif len(group) > 1 and role in (*_LEVELS, "gain"):
            raise sheet.place(header).error(
                f"{listed(quoted(column.title) for column in group)} could each be the {role.replace('im3', 'IM3')} "
                "column; keep one, or for two sides put 'low' and 'high' in their titles"
            )
        elif len(group) > 1 and role != "name":
            del by_role[role]
    return by_role


def _names(sheet: Sheet, indices: list[int], columns: list[Column]) -> list[str]:
    """Each row's name, from the column so titled, or else from a first column of words."""
    at = next((column.index_ for column in columns if column.role == "name"), None)
    if at is None:
        first = sheet.rows[indices[0]]
        at = first.cells.index(first.first)
        titled = next((column for column in columns if column.index_ == at), None)
        is_words = not tables.is_number(first.first) and str(first.first)[:1].isalpha()
        if not is_words or (titled and (titled.role or bench_columns.is_remark(titled))):
            return [""] * len(indices)
    cells = (sheet.rows[index].cell(at) for index in indices)
    return [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]


def _device(place: Place, name: str, data: dict[str, Floats], at: int) -> Device:
    values = {role: [v for v in table[:, at].tolist() if not np.isnan(v)] for role, table in data.items()}
    if values.get("im3"):
        # The sheet's own intercept, or a data sheet's, is not a second measurement.
        values = {role: numbers for role, numbers in values.items() if role not in ("iip3", "oip3")}
    return Device(place, name or f"Row {place.line}", values)


def _skipped(sheet: Sheet, header: Row, blocks: list[range], start: int) -> Iterator[Notice]:
    """A warning for rows of several cells, among the data, that are no measurement."""
    ends = [start, *(block.stop for block in blocks)]
    gaps = zip(ends, [*(block.start for block in blocks), len(sheet.rows)], strict=True)
    rows = (sheet.rows[index] for first, stop in gaps for index in range(first, min(stop, first + 50)))
    if lines := [row.line for row in rows if len(row.cells) > 1 and row.cells != header.cells]:
        yield Place(sheet.file, lines[0]).warning(
            "skipped-rows", f"not a measurement, so left out: line {listed(lines)}"
        )


def _untitled(sheet: Sheet) -> Measurement | Curve:
    """A sheet without the titles of a sweep: a trace, half a sweep, or a bare sweep."""
    blocks = _reading_blocks(sheet)
    main = next((block for block in blocks if len(block) >= traces.LEAST_POINTS), max(blocks, key=len, default=None))
    if main is None:
        widest = max(sheet.rows[:MOST_TITLE_ROWS], key=lambda row: len(row.cells))
        raise _not_understood(sheet, widest, bench_columns.columns_of(widest))
    first = sheet.rows[main.start]
    filled = [index for index, cell in enumerate(first.cells[:200]) if cell != ""]
    header, titled = _header_above(sheet, main.start, filled)
    columns = titled or [Column(index, f"column {index + 1}", None) for index in filled]
    if len(columns) < 2:
        raise _not_understood(sheet, header or first, columns)
    roles = {column.role for column in columns}
    if (
        ("frequency" in roles and not {"input", "fundamental"} <= roles)
        or traces.settings(sheet, main.start).keys() - {"ohm"}
        or (columns[0].role != "input" and _is_spectrum(sheet, main, columns))
    ):
        return traces.read(sheet, blocks, columns)
    if len(columns) > (2 if titled else 5):
        raise _not_understood(sheet, header or first, columns)
    return sweeps.bare(sheet, [block for block in blocks if block.start >= main.start or len(block) > 1], columns)


def _reading_blocks(sheet: Sheet) -> list[range]:
    """The runs of numeric rows, with any row whose first cell is damaged, so that it is reported and splits nothing."""
    numeric = sheet.numeric_rows()
    for index in [block.start - 1 for block in _runs(numeric)[: caps.STAGES] if block.start > 1]:
        above, row, below = sheet.rows[index - 1 : index + 2]
        if len(row.cells) == len(below.cells) > 1 and tables.is_number(row.cells[-1]) and not traces.is_setting(row):
            is_header = len(above.cells) == len(row.cells) and not any(map(tables.is_number, above.cells))
            roles = {column.role for column in bench_columns.columns_of(above)} if is_header else set()
            numeric[index] = numeric[index - 1] or bool(roles & {"frequency", "input"})
    return _runs(numeric)


def _header_above(sheet: Sheet, start: int, filled: list[int]) -> tuple[Row | None, list[Column]]:
    above = sheet.rows[max(0, start - 2) : start]
    if not above:
        return None, []
    # Titles over a row of units, or else the last row alone.
    choices = [(above[0], above[-1])] if bench_columns.is_unit_row(above[-1]) else []
    for header, below in (*choices, (above[-1], None)):
        columns = bench_columns.columns_of(header, below)
        leads = len(columns) > 1 and columns[0].role is not None
        # More words than there are columns make a title, not a header.
        fits = len(columns) <= len(filled) and all(header.cell(index) != "" for index in filled[:2])
        spans = len(header.cells) >= len(filled) or below is None
        is_words = not any(map(tables.is_number, header.cells[:200])) and not traces.is_setting(header)
        if (leads or fits) and spans and is_words:
            return header, columns
    return None, []


def _is_spectrum(sheet: Sheet, rows: range, columns: list[Column]) -> bool:
    """Whether a column is too large for a level, or the second stays on a floor with peaks in its middle."""
    if len(rows) < traces.LEAST_POINTS:
        return False
    picked = [sheet.rows[index] for index in rows[:: max(1, len(rows) // 500)]]
    try:
        x = np.array([sheet.number(row.cell(columns[0].index_), units.HZ) for row in picked])
        y = np.array([sheet.number(row.cell(columns[1].index_), bench_columns.LEVEL) for row in picked])
    except units.UnitError:
        return len(rows) > 200 or str(picked[0].first).lower().endswith("hz")
    return bool(max(abs(x).max(), y.min()) > caps.DECIBELS or len(rows) > 2000 or y.max() > max(y[0], y[-1]) + 15)


def _not_understood(sheet: Sheet, row: Row, columns: list[Column]) -> InputError:
    found = listed(quoted(column.title) for column in columns)
    where = f" in {quoted(sheet.name)}" if sheet.name else ""
    return _NotUnderstoodError([sheet.place(row).problem(f"the columns found{where} are {found}, but {_NEEDED}")])
