"""A sweep: its figures point by point, where each requirement holds, and the best SFDR."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from rfcascade import units
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.sweep import SweepResult, spaced
from rfcascade.analyses.sweep.axes import Axis
from rfcascade.analyses.written import requirement_text
from rfcascade.engine.cases import chunk_size
from rfcascade.errors import listed
from rfcascade.physics.decibels import Array
from rfcascade.reporting.document import Block, Cell, Column, Heading, Paragraph, Table, View, words
from rfcascade.reporting.scales import Scale, scale_of
from rfcascade.reporting.wording import chain_title

_MOST_ROWS, _MOST_GRID_ROWS, _MOST_GRID_COLUMNS = 201, 21, 7
_SHORT = {
    "output_power_dbm": "Output",
    "compressed_output_dbm": "Compressed",
    "im3_dbm": "IM3",
    "input_power_dbm": "Input",
}


def view(result: SweepResult) -> View:
    most = [_MOST_ROWS] if len(result._axes) == 1 else [_MOST_GRID_ROWS, _MOST_GRID_COLUMNS]
    picks = [spaced(size, limit) for size, limit in zip(result._cases.shape, most, strict=True)]
    blocks: list[Block] = [Heading(title(result))]
    blocks += [_curves(result, *picks)] if len(picks) == 1 else _grids(result, *picks)
    if (shown := int(np.prod([len(each) for each in picks]))) < result._cases.size:
        blocks.append(Paragraph(f"{shown} of {result._cases.size:,} points; CSV and JSON hold them all.", "quiet"))
    blocks += _compliance(result)
    blocks += [Paragraph(sentence, "strong") for sentence in _best(result)]
    return View(blocks, partial(data, result))


def title(result: SweepResult) -> str:
    return f"{chain_title(result._chain, result.at)}, over {' and '.join(result.axes)}"


def axis_scale(axis: Axis) -> Scale:
    return scale_of(axis.values, axis.unit)


def _ticks(axis: Axis, picks: Array) -> list[str]:
    """An axis's values with the fewest decimals that tell them apart well."""
    shown = axis_scale(axis)(axis.values[picks])
    if axis.log:
        return [f"{value:.{0 if value >= 1e4 else 4}{'f' if value >= 1e4 else 'g'}}" for value in shown]
    step = np.min(np.diff(np.unique(shown)), initial=1.0)
    digits = next((n for n in range(12) if np.abs(np.round(shown, n) - shown).max() <= step / 200), 12)
    return [units.fixed(value, digits) for value in shown]


def _curves(result: SweepResult, picks: Array) -> Table:
    (axis,) = result._axes
    columns, cells = [Column(axis.path, axis_scale(axis).symbol)], [_ticks(axis, picks)]
    for probe, values in result._sample(result._shown, [picks]).items():
        scale = scale_of(values, probe.metric.unit)
        columns.append(Column(_SHORT.get(probe.name, probe.short_label), scale.symbol))
        cells.append(scale(values).tolist())
    return Table(columns, list(zip(*cells, strict=True)))


def _grids(result: SweepResult, down: Array, across: Array) -> Iterator[Block]:
    first, second = result._axes
    group = axis_scale(second).titled(second.path)
    columns = [Column(axis_scale(first).titled(first.path)), *(Column(t, group=group) for t in _ticks(second, across))]
    for probe, values in result._sample(result._shown, [down, across]).items():
        scale = scale_of(values, probe.metric.unit)
        rows = zip(_ticks(first, down), scale(values).tolist(), strict=True)
        yield Paragraph(scale.titled(probe.label), "strong")
        yield Table(columns, [[tick, *row] for tick, row in rows])


def _compliance(result: SweepResult) -> list[Block]:
    if not result.requirements:
        return []
    rows: list[list[Cell]] = []
    for (requirement, probe), each in zip(result._required.items(), result.requirements, strict=True):
        lacking = [] if np.isfinite(result._coarse[probe]).any() else result._coarse.lacking(probe)
        where = f"nowhere: it needs {listed(lacking)}" if lacking else _where(result, each.passed)
        rows.append([each.id, requirement_text(requirement._replace(typical=False, yield_=None)), where])
    if len(rows) > 1:
        rows.append(["All", "", _where(result, np.all([each.passed for each in result.requirements], axis=0))])
    return [Table([words("ID"), words("Requirement"), words("Met, typically")], rows)]


def _where(result: SweepResult, passed: Array) -> str:
    if passed.all() or not passed.any():
        return "at every point" if passed.all() else "at no point"
    if passed.ndim == 2:
        return f"at {np.count_nonzero(passed):,} of {passed.size:,} points"
    (axis,) = result._axes
    order, scale = np.argsort(axis.values), axis_scale(axis)
    edges = np.flatnonzero(np.diff(passed[order], prepend=False, append=False))
    runs = zip(axis.values[order[edges[::2]]], axis.values[order[edges[1::2] - 1]], strict=True)
    spans = (f"from {scale.text(a)} to {scale.text(b)}" if a < b else f"at {scale.text(a)}" for a, b in runs)
    return listed(spans, most=4)


def best_sfdr(result: SweepResult) -> tuple[Probe, tuple[Any, ...]] | None:
    """In a sweep of gain or loss, the figure of SFDR that is shown, and the index of the point where it is highest."""
    probe = next((probe for probe in result._shown if probe.name in ("sfdr_db", "sfdr_1hz_db")), None)
    if probe is None or not result._moves(probe) or not all(axis.key in ("gain", "loss") for axis in result._axes):
        return None
    values = result.system[probe.name]
    return probe, np.unravel_index(np.argmax(np.where(np.isfinite(values), values, -np.inf)), values.shape)


def _best(result: SweepResult) -> Iterator[str]:
    if (best := best_sfdr(result)) is None:
        return
    probe, index = best
    at = [(axis, axis.values[i]) for axis, i in zip(result._axes, index, strict=True)]
    where = " and ".join(f"{axis.path} = {axis_scale(axis).text(value)}" for axis, value in at)
    on_edge = any(value in (axis.values.min(), axis.values.max()) for axis, value in at)
    edge = ", on the edge of the sweep" if on_edge else ""
    yield f"The best {probe.label} is {units.show(result.system[probe.name][index], 'dB')}, at {where}{edge}."


class _Rows(Sequence[Any]):
    """A sweep's rows, worked out as they are read, since there may be millions."""

    def __init__(self, result: SweepResult, probes: Sequence[Probe]) -> None:
        self._result, self._probes = result, probes

    def __len__(self) -> int:
        return self._result._cases.size

    def __getitem__(self, index: Any) -> Any:
        return self._result._rows(self._probes, np.array(range(len(self))[index])).tolist()

    def __iter__(self) -> Iterator[Any]:
        step = chunk_size(self._result._chain)
        for start in range(0, len(self), step):
            yield from self[start : start + step]


def data(result: SweepResult) -> Table:
    """One row for each point, in base units. It has every figure, unless some were picked."""
    probes = result._chosen or tuple(result._probes.values())
    names = [*result.axes, *(probe.name for probe in probes)]
    return Table([Column(name) for name in names], _Rows(result, probes))
