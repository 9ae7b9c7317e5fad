"""The stage graph on a grid: the signal flows along the columns, and parallel paths take a row each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from rfcascade.analyses.budget import Result
from rfcascade.analyses.outcome import strict
from rfcascade.engine.plan import plan_for
from rfcascade.reporting.layout.symbols import SYMBOLS, Polyline, symbol_name

#: How far from a splitter or combiner a wire turns, in columns. Under a half, so that the two never share a track.
_TURN = 0.46


@dataclass(frozen=True)
class Block:
    name: str
    #: A key of `SYMBOLS`.
    symbol: str
    column: int
    #: Counted downwards. Row 0 runs from the input to the result's output.
    row: int
    #: Whether the signal passes it on the way to the result's output.
    on_path: bool
    #: Whether it feeds no other block here.
    is_output: bool


@dataclass(frozen=True)
class Wire:
    source: str
    target: str
    #: Its corners as (column, row), from the centre of one block to the centre of the other.
    points: Polyline


@dataclass(frozen=True)
class BlockDiagram:
    #: Each after those that feed it.
    blocks: tuple[Block, ...]
    wires: tuple[Wire, ...]
    columns: int
    rows: int

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with the symbols that it uses."""
        symbols = {block.symbol: SYMBOLS[block.symbol] for block in self.blocks}
        return {**strict(asdict(self)), "symbols": {name: strict(asdict(each)) for name, each in symbols.items()}}


class _Run(NamedTuple):
    """Stages that follow each other in one row, with the stages in other rows that they leave and rejoin."""

    fork: int | None
    members: list[int]
    join: int | None


def block_diagram(result: Result, *, whole: bool = True) -> BlockDiagram:
    """The whole chain, or else only the stages on the way to the result's output."""
    stages, wiring = result._chain.stages, result._chain.wiring
    on_path = set(plan_for(wiring, wiring.index[result.at]).order)
    order = [position for position in wiring.order if whole or position in on_path]
    column: dict[int, int] = {}
    for position in order:
        column[position] = max((column[feed] + 1 for feed in wiring.inputs[position]), default=0)
    outputs = {
        position: sorted((fed for fed in wiring.outputs[position] if fed in column), key=lambda fed: fed not in on_path)
        for position in order
    }
    row: dict[int, int] = {}
    wires: list[Wire] = []
    lowest = [-1] * (max(column.values()) + 1)
    for fork, members, join in _runs(order[0], outputs):
        first = 0 if fork is None else column[fork] + 1
        last = column[members[-1]] if join is None else column[join] - 1
        lane = max([-1 if fork is None else row[fork], *lowest[first : last + 1]]) + 1
        lowest[first : last + 1] = [lane] * (last + 1 - first)
        row.update(dict.fromkeys(members, lane))
        for source, target in pairwise(stop for stop in (fork, *members, join) if stop is not None):
            points = _route((column[source], row[source]), lane, (column[target], row[target]))
            wires.append(Wire(stages[source].name, stages[target].name, points))
    blocks = tuple(
        Block(stages[at].name, symbol_name(stages[at]), column[at], row[at], at in on_path, not outputs[at])
        for at in order
    )
    return BlockDiagram(blocks, tuple(wires), len(lowest), max(row.values()) + 1)


def _runs(start: int, outputs: Mapping[int, Sequence[int]]) -> Iterator[_Run]:
    """The graph cut into runs. Inner branches come before outer ones, so that nested sections do not cross."""
    seen: set[int] = set()
    waiting: list[tuple[int | None, int]] = [(None, start)]
    while waiting:
        fork, first = waiting.pop()
        members: list[int] = []
        position: int | None = first
        while position is not None and position not in seen:
            seen.add(position)
            members.append(position)
            waiting.extend((position, other) for other in reversed(outputs[position][1:]))
            position = next(iter(outputs[position]), None)
        yield _Run(fork, members, position)


def _route(start: tuple[int, int], lane: int, end: tuple[int, int]) -> Polyline:
    leaving = ((start[0] + _TURN, start[1]), (start[0] + _TURN, lane)) if start[1] != lane else ()
    joining = ((end[0] - _TURN, lane), (end[0] - _TURN, end[1])) if end[1] != lane else ()
    return (start, *leaving, *joining, end)
