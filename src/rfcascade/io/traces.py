"""Spectrum traces: Rohde & Schwarz `.DAT`, Keysight CSV, and columns of frequency and level."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade.errors import Notice, Place, quoted
from rfcascade.io import bench_columns
from rfcascade.io.bench_columns import Column
from rfcascade.io.tables import Row, Sheet

LEAST_POINTS = 20
#: Bare frequencies that all stay below this are more likely in MHz or GHz than in hertz.
_LEAST_BARE_HZ = 1e5
_MOST_SETTINGS = 300
_SETTINGS = {
    "x": re.compile(r"\W*(?:x[- ]?(?:axis )?units?|freq(?:uency)? units?)[\s:=]+(\S+)", re.I),
    "y": re.compile(r"\W*(?:y[- ]?(?:axis )?units?|(?:data|amplitude|level) units?)[\s:=]+(\S+)", re.I),
    "count": re.compile(r"\W*(?:values|number of points)[\s:=]+([0-9]{1,9})\b", re.I),
}


class Trace(NamedTuple):
    place: Place
    #: Rising; in hertz if `in_hertz`, and else as the file has it.
    frequency: NDArray[np.float64]
    level_dbm: NDArray[np.float64]
    in_hertz: bool
    warnings: tuple[Notice, ...] = ()


def settings(sheet: Sheet, start: int) -> dict[str, str]:
    """What an analyser's header, above row `start`, says of the axes and the number of points."""
    lines = (" ".join(map(str, row.cells)) for row in sheet.rows[max(0, start - _MOST_SETTINGS) : start])
    return {key: match[1] for line in lines for key, pattern in _SETTINGS.items() if (match := pattern.match(line))}


def read(sheet: Sheet, blocks: Sequence[range], x: Column, y: Column) -> Trace:
    """The first of the blocks of numeric rows that is long enough to be a trace."""
    place = Place(sheet.file)
    long = [block for block in blocks if len(block) >= LEAST_POINTS]
    if not long:
        raise place.error(f"a spectrum trace needs at least {LEAST_POINTS} rows of frequency and level")
    rows = long[0]
    stated = settings(sheet, rows.start)
    x = x._replace(role="frequency", spelling=x.spelling or stated.get("x", ""))
    y = y._replace(role="level", spelling=y.spelling or stated.get("y", "").replace("µ", "u"))
    table = bench_columns.values(sheet, rows.start, rows.stop, [x, y])
    table = table[:, np.isfinite(table).all(axis=0)]
    if not table.size:
        raise place.error(f"no row has both {quoted(x.title)} and {quoted(y.title)}; fill them in")
    frequency, level_dbm = _ordered(table, place)
    typed = sheet.rows[rows.start].cell(x.index_)
    in_hertz = bool(x.spelling or str(typed).lower().endswith("hz") or abs(frequency).max() >= _LEAST_BARE_HZ)
    warnings = _doubts(sheet, rows, long[-1].stop > rows.stop, stated, y)
    return Trace(place, frequency, level_dbm, in_hertz, tuple(warnings))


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


def _doubts(sheet: Sheet, rows: range, more: bool, stated: dict[str, str], y: Column) -> Iterator[Notice]:
    first = sheet.place(sheet.rows[rows.start])
    if more:
        last = sheet.rows[rows.stop - 1].line
        yield first.warning("several-traces", f"the file holds several traces; the first, down to line {last}, is read")
    if int(stated.get("count", 0)) > len(rows):
        yield first.warning(
            "truncated-trace", f"the header announces {stated['count']} points, but {len(rows)} follow; save it again"
        )
    yield from bench_columns.doubts([y], first)
