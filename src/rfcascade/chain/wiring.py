"""The stage graph: who feeds whom. It is checked once, and shared by every mode and override of a chain."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from rfcascade.errors import InputError, Problem, listed, quoted
from rfcascade.stages.base import Stage

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Wiring:
    """Stages are known by their position in the file. The first is the one that the source feeds."""

    def __init__(self, stages: Sequence[Stage]) -> None:
        self.index = {stage.name: position for position, stage in enumerate(stages)}
        self.places = [stage.place for stage in stages]
        #: One entry for each fed port, so a stage may stand twice.
        self.inputs = [tuple(self.index[name] for name in stage.feeds) for stage in stages]
        self.outputs: list[list[int]] = [[] for _ in stages]
        self.graph: nx.DiGraph[int] = nx.DiGraph()
        self.graph.add_nodes_from(range(len(stages)))
        for position, inputs in enumerate(self.inputs):
            for source in inputs:
                self.outputs[source].append(position)
                self.graph.add_edge(source, position)
        try:
            self.order: list[int] = list(nx.lexicographical_topological_sort(self.graph))
        except nx.NetworkXUnfeasible:
            raise InputError([self._loop(stages)]) from None
        self.rank = {position: place for place, position in enumerate(self.order)}
        self.is_series = all(len(outputs) < 2 for outputs in self.outputs)

    @cached_property
    def dominators(self) -> dict[int, int]:
        """For each stage, the last one that every path to it passes."""
        return dict(nx.immediate_dominators(self.graph, 0))

    @property
    def ends(self) -> list[int]:
        """The stages that feed nothing."""
        return [position for position, outputs in enumerate(self.outputs) if not outputs]

    def behind(self, position: int) -> NDArray[np.bool_]:
        """For each stage, whether the signal reaches it through this one."""
        count = len(self.outputs)
        packed = np.frombuffer(self._descendants[position].to_bytes(count // 8 + 1, "little"), np.uint8)
        return np.unpackbits(packed, count=count, bitorder="little").astype(bool)

    @cached_property
    def _descendants(self) -> list[int]:
        """A bit for each stage behind each. A budget asks at every cut, which a search each time makes quadratic."""
        bits = [0] * len(self.outputs)
        for position in reversed(self.order):
            for fed in self.outputs[position]:
                bits[position] |= bits[fed] | 1 << fed
        return bits

    def port_problems(self, stage: Stage, stages: Sequence[Stage]) -> Iterator[Problem]:
        fed = [quoted(stages[position].name) for position in self.outputs[self.index[stage.name]]]
        if len(fed) > stage.output_ports:
            remedy = "raise 'ways'" if stage.output_ports > 1 else "only a splitter feeds several, so add one"
            note = "a stage with no 'from' is fed by the one above it"
            yield stage.problem("ways", f"it feeds {len(fed)} stages ({listed(fed)}); {remedy} ({note})")
        if len(stage.feeds) > stage.input_ports:
            remedy = "raise 'ways'" if stage.input_ports > 1 else "only a combiner has several, so name one"
            yield stage.problem("from", f"'from' lists {len(stage.feeds)} inputs; {remedy}")

    def _loop(self, stages: Sequence[Stage]) -> Problem:
        members = [stages[int(edge[0])] for edge in nx.find_cycle(self.graph)]
        culprit = next((stage for stage in members if "from" in stage.places), members[0])
        names = [stage.name for stage in (*members[:12], members[0])]
        return culprit.problem("from", f"the stages form a loop ({' -> '.join(names)}); change a 'from' to break it")
