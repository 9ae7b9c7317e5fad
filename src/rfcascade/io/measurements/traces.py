"""Spectrum traces: Rohde & Schwarz `.DAT`, Keysight CSV, and columns of frequency and level."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade import units
from rfcascade.errors import Notice, Place, quoted
from rfcascade.io.measurements import bench_columns
from rfcascade.io.measurements.bench_columns import Column
from rfcascade.io.tables import Row, Sheet
from rfcascade.physics.decibels import to_db
from rfcascade.physics.network import REFERENCE_OHM

LEAST_POINTS = 20
#: Bare frequencies that all stay below this are more likely in MHz or GHz than in hertz.
_LEAST_BARE_HZ = 1e5
_SETTINGS = {
    "x": re.compile(r"\W*(?:x[- ]?(?:axis )?units?|freq(?:uency)? units?)[\s:=]+([kmgt]?hz|[mu]?s)\b", re.I),
    "y": re.compile(r"\W*(?:y[- ]?(?:axis )?units?|(?:data|amplitude|level) units?)[\s:=]+(\S+)", re.I),
    "count": re.compile(r"\W*(?:values|number of points)[\s:=]+([0-9]{1,9})\b", re.I),
    "ohm": re.compile(r"\W*(?:(?:rf )?input )?(?:impedance|z)[\s:=]+(50|75)(?![0-9])", re.I),
}
#: Columns beside a trace that are not its level. An auto-peak detector saves each point's least level too.
_NOT_A_LEVEL = re.compile(r"(?<![a-z])(?:min|minimum|phase|angle|limit|index|point|time)(?![a-z])", re.I)


class Trace(NamedTuple):
    place: Place
    #: Rising; in hertz if `in_hertz`, and else as the file has it.
    frequency: NDArray[np.float64]
    level_dbm: NDArray[np.float64]
    in_hertz: bool
    warnings: tuple[Notice, ...] = ()
    output_unit: str = "dBm"


def settings(sheet: Sheet, start: int) -> dict[str, str]:
    """What an analyser's header, above row `start`, says of the axes and the number of points."""
    lines = bench_columns.preamble(sheet, start)
    return {key: match[1] for line in lines for key, pattern in _SETTINGS.items() if (match := pattern.match(line))}


def read(sheet: Sheet, blocks: Sequence[range], columns: Sequence[Column]) -> Trace:
    """The first of the blocks of numeric rows that is long enough to be a trace."""
    place = Place(sheet.file)
    long = [block for block in blocks if len(block) >= LEAST_POINTS]
    if not long:
        raise place.error(f"a spectrum trace needs at least {LEAST_POINTS} rows of frequency and level")
    rows = long[0]
    stated = settings(sheet, rows.start)
    title_rows = bench_columns.preamble(sheet, rows.start)
    named = bench_columns.level_units(title_rows, alone=True)
    x, y = _axes(sheet, rows, columns)
    x = x._replace(role="frequency", spelling=x.spelling or stated.get("x", ""))
    y = y._replace(role="level", spelling=y.spelling or stated.get("y") or (named[0] if len(named) == 1 else ""))
    table = bench_columns.values(sheet, rows.start, rows.stop, [x, y])
    table = table[:, np.isfinite(table).all(axis=0)]
    if not table.size:
        raise place.error(f"no row has both {quoted(x.title)} and {quoted(y.title)}; fill them in")
    frequency, level_dbm = _ordered(table, place)
    if y.spelling.lower().endswith("v"):
        level_dbm = level_dbm + to_db(REFERENCE_OHM / float(stated.get("ohm", REFERENCE_OHM)))
    typed = sheet.rows[rows.start].cell(x.index_)
    in_hertz = bool(x.spelling or str(typed).lower().endswith("hz") or abs(frequency).max() >= _LEAST_BARE_HZ)
    warnings = (
        *_doubts(sheet, rows, long[-1].stop > rows.stop, stated),
        *bench_columns.doubts([y], title_rows, sheet.place(sheet.rows[rows.start])),
    )
    return Trace(place, frequency, level_dbm, in_hertz, warnings, y.level_unit)


def _axes(sheet: Sheet, rows: range, columns: Sequence[Column]) -> tuple[Column, Column]:
    """The frequency, and the first column after it that holds a level. Analysers fill unused traces with one value."""
    sampled = [sheet.rows[index] for index in rows[:: max(1, len(rows) // 500)]]

    def is_in_hertz(column: Column) -> bool:
        try:
            return sheet.number(sampled[0].cell(column.index_), units.HZ) >= _LEAST_BARE_HZ
        except units.UnitError:
            return False

    def is_level(column: Column) -> bool:
        varies = len({row.cell(column.index_) for row in sampled}) > 1
        return varies and not is_in_hertz(column) and not _NOT_A_LEVEL.search(column.title)

    titled = next((column for column in columns if column.role == "frequency"), None)
    x = titled or next(filter(is_in_hertz, columns), columns[0])
    at = columns.index(x)
    others = [*columns[at + 1 :], *reversed(columns[:at])]
    y = next(filter(is_level, others), others[0])
    return bench_columns.with_units_in(sampled[0], x), bench_columns.with_units_in(sampled[0], y)


def is_setting(row: Row) -> bool:
    return any(pattern.match(" ".join(map(str, row.cells))) for pattern in _SETTINGS.values())


def _ordered(table: NDArray[np.float64], place: Place) -> NDArray[np.float64]:
    table = table[:, np.argsort(table[0], kind="stable")]
    distinct = np.count_nonzero(np.diff(table[0])) + 1
    if distinct < LEAST_POINTS or distinct < 0.6 * table.shape[1]:
        raise place.error(
            "too few of the frequencies differ; save one trace, swept in frequency, with all the digits of each point"
        )
    return table


def _doubts(sheet: Sheet, rows: range, more: bool, stated: dict[str, str]) -> Iterator[Notice]:
    first = sheet.place(sheet.rows[rows.start])
    if more:
        last = sheet.rows[rows.stop - 1].line
        yield first.warning("several-traces", f"the file holds several traces; the first, down to line {last}, is read")
    if int(stated.get("count", 0)) > len(rows):
        yield first.warning(
            "truncated-trace", f"the header announces {stated['count']} points, but {len(rows)} follow; save it again"
        )
