"""Power sweeps: titled columns, bare columns, or a pair of files."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade.errors import Notice, Place, listed, quoted
from rfcascade.io.measurements import bench_columns
from rfcascade.io.measurements.bench_columns import Column
from rfcascade.io.tables import Sheet

Floats = NDArray[np.float64]


class Sweep(NamedTuple):
    """In the order of the file, with NaN for a missing reading."""

    place: Place
    input_dbm: Floats
    #: Two rows each, the low side and the high; alike where the file has only one.
    tones_dbm: Floats
    im3_dbm: Floats
    warnings: tuple[Notice, ...] = ()
    output_unit: str = "dBm"
    #: The analyser's floor, where a column gives it.
    floor_dbm: float = np.nan

    @property
    def two_sided(self) -> bool:
        return not all(np.array_equal(low, high, equal_nan=True) for low, high in (self.tones_dbm, self.im3_dbm))


class Curve(NamedTuple):
    """One level against the input: half of a sweep."""

    place: Place
    table: Floats
    lines: list[int]
    titles: str
    warnings: tuple[Notice, ...]
    output_unit: str


def titled(sheet: Sheet, indices: NDArray[np.intp], data: dict[str, Floats], warnings: tuple[Notice, ...]) -> Sweep:
    """From the rows at `indices`, whose columns `data` holds by role."""
    place = Place(sheet.file)
    if "frequency" in data and np.ptp(data["frequency"]) > 0.01 * data["frequency"].max():
        raise place.error("the frequency changes during the sweep; keep one frequency, or name each row")
    if (blank := np.isnan(data["input"]).any(axis=0)).any():
        raise sheet.place(sheet.rows[indices[blank.argmax()]]).error("this row has no input level; fill it in")
    sweep = _checked(place, data["input"].mean(axis=0), data["fundamental"], data["im3"], warnings)
    floors = data.get("analyzer_floor", np.empty(0))
    floors = floors[np.isfinite(floors)]
    return sweep._replace(floor_dbm=float(np.median(floors))) if floors.size else sweep


def bare(sheet: Sheet, blocks: list[range], columns: list[Column]) -> Sweep | Curve:
    """From columns that are known only by their order. Two of them are half a sweep."""
    place = Place(sheet.file)
    first = sheet.rows[blocks[0].start]
    levels = [bench_columns.with_units_in(first, column._replace(role="level")) for column in columns]
    doubts = tuple(bench_columns.doubts(levels, bench_columns.preamble(sheet, blocks[0].start), place))
    table = np.hstack([bench_columns.values(sheet, block.start, block.stop, levels) for block in blocks])
    lines = [sheet.rows[index].line for block in blocks for index in block]
    if np.isnan(table[0]).any():
        raise Place(sheet.file, lines[np.isnan(table[0]).argmax()]).error("this row has no input level; fill it in")
    if len(columns) == 2:
        titles = listed(quoted(column.title) for column in columns)
        return Curve(place, table, lines, titles, doubts, levels[1].level_unit)
    tones = 2 if len(columns) == 5 else 1
    if len(columns) == 4 and np.nansum(abs(table[2] - table[1]) - abs(table[2] - table[3])) < 0:
        tones = 2
    order = ["input", *["fundamental"] * tones, *["IM3"] * (len(columns) - 1 - tones)]
    warning = place.warning("assumed-columns", f"the columns have no titles, and were read as {listed(order)}")
    sweep = _checked(place, table[0], table[1 : 1 + tones], table[1 + tones :], (warning, *doubts))
    return sweep._replace(output_unit=levels[1].level_unit)


def paired(fundamental: Curve, im3: Curve) -> Sweep:
    (x, tones), (other_x, products) = fundamental.table, im3.table
    remedy = f"the two files of a sweep need the same input levels, and {fundamental.place.file} has"
    if len(x) != len(other_x):
        raise im3.place.error(f"there are {len(other_x)} rows, but {remedy} {len(x)}")
    matched = np.empty(len(x), dtype=int)
    matched[np.argsort(x, kind="stable")] = np.argsort(other_x, kind="stable")
    if (apart := abs(x - other_x[matched]) > 0.05).any():
        at = int(apart.argmax())
        where = Place(im3.place.file, im3.lines[matched[at]])
        raise where.error(f"the input is {other_x[matched[at]]:g} here, but {remedy} {x[at]:g}")
    if (products[matched] > tones).sum() > len(x) / 2:
        raise im3.place.error("these levels lie above the first file's; name the fundamental's file first, then IM3's")
    sweep = _checked(fundamental.place, x, tones, products[matched], fundamental.warnings or im3.warnings)
    return sweep._replace(output_unit=fundamental.output_unit)


def _checked(place: Place, input_dbm: Floats, tones: Floats, im3: Floats, warnings: tuple[Notice, ...]) -> Sweep:
    shape = (2, len(input_dbm))
    tones, im3 = np.broadcast_to(tones, shape), np.broadcast_to(im3, shape)
    if (im3 >= tones).sum() > (im3 < tones).sum():
        raise place.error("IM3 lies above the fundamental; check that they are not swapped, and that IM3 is not in dBc")
    return Sweep(place, input_dbm, tones, im3, warnings)
