"""The level diagram as numbers: x counts the columns of the block diagram, and y is a level in dBm.

A level runs flat along a wire and slopes beneath a stage. Parallel stages share a column, so their lines part at the
splitter and meet again at the combiner.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import pairwise
from statistics import median
from typing import Any, Literal

from rfcascade.analyses.budget import Result
from rfcascade.analyses.extremes import gain_band
from rfcascade.analyses.outcome import strict
from rfcascade.analyses.spread import toleranced
from rfcascade.engine.own import own_figures, own_headroom_db
from rfcascade.errors import InputError, quoted
from rfcascade.reporting.layout import captions
from rfcascade.reporting.layout.blocks import BlockDiagram, block_diagram
from rfcascade.reporting.layout.symbols import Point, Polyline
from rfcascade.reporting.views.budget import conditions, title

TraceKind = Literal["signal", "noise", "im3"]
LimitKind = Literal["p1db", "ip3", "full_scale"]
#: A level after each stage by its name, and under None that at the chain's input.
_Levels = Mapping[str | None, float]

#: Half the width of a stage's slope, and of its limits, in columns.
SLOPE, _LIMIT_REACH = 0.2, 0.4
#: How far the scale stretches for IM3: below the noise, or below the signal where the noise is unknown.
_IM3_BELOW_NOISE_DB, _IM3_BELOW_SIGNAL_DB = 30.0, 80.0
#: A limit this far above the signal and the usual limits is nearly ideal, and does not stretch the scale.
_LIMIT_ABOVE_DB = 45.0


@dataclass(frozen=True)
class Trace:
    kind: TraceKind
    label: str
    #: The name of the compared mode that it belongs to; None for the result itself.
    compared: str | None
    #: One line for a series chain, and one more for each parallel path. What lies outside `y_range` must be clipped.
    lines: tuple[Polyline, ...]
    #: The level at the input and after each stage, where it is known.
    points: Polyline
    #: Whether all of it lies off the scale; a note then says where it is.
    clipped: bool = False


@dataclass(frozen=True)
class Limit:
    """One of a stage's limits, which steps from its input to its output as the signal does."""

    kind: LimitKind
    stage: str
    x: float
    #: At the stage's input, where headroom is measured.
    level_dbm: float
    output_dbm: float
    #: Whether all of it lies above the scale.
    clipped: bool = False

    @property
    def line(self) -> Polyline:
        levels = (self.level_dbm, self.level_dbm, self.output_dbm, self.output_dbm)
        return tuple(zip((self.x + step for step in (-_LIMIT_REACH, -SLOPE, SLOPE, _LIMIT_REACH)), levels, strict=True))


@dataclass(frozen=True)
class Headroom:
    """The stage that is driven closest to its own ceiling."""

    stage: str
    x: float
    signal_dbm: float
    ceiling_dbm: float
    headroom_db: float
    label: str


@dataclass(frozen=True)
class LevelDiagram:
    title: str
    conditions: str
    #: The headline figures, each a label and its formatted value.
    figures: tuple[tuple[str, str], ...]
    grid: BlockDiagram
    traces: tuple[Trace, ...]
    #: Polygons that cover the signal's extremes over all tolerances.
    band: tuple[Polyline, ...]
    limits: tuple[Limit, ...]
    headroom: Headroom | None
    dominant: tuple[captions.Mark, ...]
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    #: Sentences on what the lines cannot show.
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON."""
        limits = [strict({**asdict(limit), "line": limit.line}) for limit in self.limits]
        return {**strict(asdict(self)), "grid": self.grid.to_dict(), "limits": limits}


def level_diagram(result: Result, compare: Sequence[str | Result] = (), *, tolerances: bool = True) -> LevelDiagram:
    """The diagram of one result. `compare` holds further modes of its chain, by name or as results.

    Without `tolerances` there is no band, which may take a search to find.
    """
    grid, others = block_diagram(result, whole=False), _compared(result, compare)
    input_dbm = _input_dbm(result)
    traces = list(_traces(result, grid, input_dbm, None))
    for name, other in others.items():
        traces.extend(_traces(other, grid, input_dbm, name))
    extremes = _extremes(result, input_dbm) if tolerances else None
    band = tuple(_band(grid, *extremes)) if extremes else ()
    limits, headroom = list(_limits(result, grid)), _headroom(result, grid)
    low, high = _y_range(traces, band, limits, headroom)
    traces = [replace(trace, clipped=not any(low <= y <= high for _, y in trace.points)) for trace in traces]
    notes = captions.level_notes(
        result,
        input_dbm=input_dbm,
        im3_on_scale=low <= result.system.im3_dbm <= high,
        output_range_dbm=(extremes[0][result.at], extremes[1][result.at]) if extremes else None,
    )
    return LevelDiagram(
        title=title(result),
        conditions=conditions(result),
        figures=captions.headline(result),
        grid=grid,
        traces=tuple(traces),
        band=band,
        limits=tuple(replace(limit, clipped=min(limit.level_dbm, limit.output_dbm) > high) for limit in limits),
        headroom=headroom,
        dominant=captions.marks(result),
        x_range=(SLOPE - 1, grid.columns - SLOPE),
        y_range=(low, high),
        notes=(*notes, *captions.comparisons(result, others)),
    )


def _compared(result: Result, compare: Sequence[str | Result]) -> dict[str, Result]:
    others: dict[str, Result] = {}
    for item in dict.fromkeys(compare):
        if not isinstance(item, str | Result):
            raise InputError(f"cannot compare with {quoted(item)}; give the name of a mode, or a result of analyze")
        if item is result or item == result.mode:
            continue
        other = result._in_mode(item) if isinstance(item, str) else item
        if _graph(other) != _graph(result):
            raise InputError(f"{quoted(other.name)} has other stages, so its levels do not line up; draw it by itself")
        name = other.mode if other.name == result.name else other.name
        others[f"{name} ({len(others) + 2})" if name in (result.mode, *others) else name] = other
    return others


def _graph(result: Result) -> dict[str, tuple[str, ...]]:
    return {stage.name: stage._stage.feeds for stage in result.stages}


def _input_dbm(result: Result) -> float:
    """The input power; without one, a round level in the linear range, which shows the gains."""
    evaluation, system = result._single(), result.system
    if math.isfinite(system.input_power_dbm):
        return float(system.input_power_dbm)
    ceiling_dbm = min(system.ip1db_dbm, system.iip3_dbm - 10, evaluation.full_scale_dbm.get(evaluation.plan.target, 20))
    return 10.0 * math.floor(float(ceiling_dbm - 20) / 10)


def _traces(result: Result, grid: BlockDiagram, example_dbm: float, compared: str | None) -> Iterator[Trace]:
    driven = math.isfinite(result.system.input_power_dbm)
    input_dbm = result.system.input_power_dbm if driven else example_dbm
    source_dbm, noise_key = captions.source_noise_dbm(result), captions.noise_key(result)
    signal: dict[str | None, float] = {None: input_dbm}
    noise: dict[str | None, float] = {None: source_dbm}
    im3: dict[str | None, float] = {None: math.nan}
    for stage in result.stages:
        after = stage.cumulative._some(["gain_db", noise_key, "im3_dbm"])
        signal[stage.name] = input_dbm + after["gain_db"]
        noise[stage.name] = after[noise_key] + after["gain_db"]
        im3[stage.name] = after["im3_dbm"]
    kinds: tuple[tuple[TraceKind, str, _Levels], ...] = (
        ("signal", "Signal" if driven else "Signal (example)", signal),
        ("noise", captions.noise_label(result), noise),
        ("im3", "IM3", im3),
    )
    for kind, label, levels in kinds:
        places = [(-0.5, None), *((block.column + 0.5, block.name) for block in grid.blocks)]
        if points := tuple((x, float(levels[name])) for x, name in places if math.isfinite(levels[name])):
            yield Trace(kind, label, compared, _lines(grid, levels), points)


def _steps(grid: BlockDiagram) -> Iterator[tuple[str | None, str | None, float, float]]:
    """Each wire, the input's and the output's too: the stages at its ends, and their columns."""
    column = {block.name: block.column for block in grid.blocks}
    yield None, grid.blocks[0].name, -1, 0
    for wire in grid.wires:
        yield wire.source, wire.target, column[wire.source], column[wire.target]
    yield grid.blocks[-1].name, None, grid.columns - 1, grid.columns


def _step(levels: _Levels, source: str | None, target: str | None, start: float, end: float) -> list[Point]:
    """A level along one wire, and on through the stage that it feeds."""
    points = [(x, levels[source]) for x in dict.fromkeys((start + SLOPE, start + 1 - SLOPE, end - SLOPE))]
    points += [] if target is None else [(end + SLOPE, levels[target])]
    return [(x, float(y)) for x, y in points if math.isfinite(y)]


def _lines(grid: BlockDiagram, levels: _Levels) -> tuple[Polyline, ...]:
    """What parallel paths have in common is drawn once, or their dashes would fill each other's gaps."""
    segments = dict.fromkeys(pair for step in _steps(grid) for pair in pairwise(_step(levels, *step)))
    lines: list[list[Point]] = []
    by_end: dict[Point, list[Point]] = {}
    for start, end in segments:
        if (line := by_end.pop(start, None)) is None:
            lines.append(line := [start])
        line.append(end)
        by_end.setdefault(end, line)
    return tuple(map(tuple, lines))


def _extremes(result: Result, input_dbm: float) -> tuple[_Levels, _Levels] | None:
    """The lowest and the highest signal after each stage, if tolerances move it."""
    chain = result._chain
    if not toleranced(chain):
        return None
    low: dict[str | None, float] = {None: input_dbm}
    high = dict(low)
    for position, (low_db, high_db) in gain_band(chain, result.at).items():
        name = chain.stages[position].name
        low[name], high[name] = input_dbm + float(low_db), input_dbm + float(high_db)
    return None if low == high else (low, high)


def _band(grid: BlockDiagram, low: _Levels, high: _Levels) -> Iterator[Polyline]:
    for step in _steps(grid):
        # Where paths can cancel there is no lower edge.
        if len(lower := _step(low, *step)) == len(upper := _step(high, *step)) > 1:
            yield (*lower, *reversed(upper))


def _limits(result: Result, grid: BlockDiagram) -> Iterator[Limit]:
    evaluation, index = result._single(), result._chain.wiring.index
    for block in grid.blocks:
        own = own_figures(evaluation, index[block.name])
        full_scale_dbm = evaluation.signal.responses[index[block.name]].full_scale_dbm
        levels: dict[LimitKind, tuple[float, float]] = {
            "p1db": (own.ip1db_dbm, own.op1db_dbm),
            "full_scale": (math.inf, math.inf) if full_scale_dbm is None else (full_scale_dbm, full_scale_dbm),
            "ip3": (own.iip3_dbm, own.oip3_dbm),
        }
        for kind, (input_dbm, output_dbm) in levels.items():
            if math.isfinite(input_dbm):
                yield Limit(kind, block.name, block.column, float(input_dbm), float(output_dbm))


def _headroom(result: Result, grid: BlockDiagram) -> Headroom | None:
    evaluation, index = result._single(), result._chain.wiring.index
    rooms = ((float(own_headroom_db(evaluation, index[block.name])), block) for block in grid.blocks)
    if not (known := [room for room in rooms if math.isfinite(room[0])]):
        return None
    headroom_db, block = min(known, key=lambda room: room[0])
    response = evaluation.signal.responses[index[block.name]]
    ceiling_dbm = float(response.ceiling_dbm)
    label = captions.headroom_label(headroom_db, clips=ceiling_dbm == response.full_scale_dbm)
    return Headroom(block.name, block.column - 1.25 * SLOPE, ceiling_dbm - headroom_db, ceiling_dbm, headroom_db, label)


def _y_range(
    traces: Sequence[Trace], band: Sequence[Polyline], limits: Sequence[Limit], headroom: Headroom | None
) -> tuple[float, float]:
    """Room for the signal, the noise and the limits. IM3 and far limits get only as much as leaves those readable."""
    levels = [y for trace in traces if trace.kind != "im3" for _, y in trace.points]
    levels += [y for polygon in band for _, y in polygon]
    levels += [headroom.signal_dbm, headroom.ceiling_dbm] if headroom else []
    if limits:
        reach_dbm = max(*levels, median(limit.level_dbm for limit in limits)) + _LIMIT_ABOVE_DB
        levels += [y for limit in limits if limit.level_dbm <= reach_dbm for y in (limit.level_dbm, limit.output_dbm)]
    noisy = any(trace.kind == "noise" and len(trace.points) > 1 for trace in traces)
    deepest = min(levels) - (_IM3_BELOW_NOISE_DB if noisy else _IM3_BELOW_SIGNAL_DB)
    highest = max(levels) + _LIMIT_ABOVE_DB
    levels += [y for trace in traces if trace.kind == "im3" for _, y in trace.points if deepest <= y <= highest]
    margin_db = max(0.09 * (max(levels) - min(levels)), 3.0)
    return float(math.floor(min(levels) - margin_db)), float(math.ceil(max(levels) + margin_db))
