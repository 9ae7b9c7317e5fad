"""The graph up to one stage, analysed once.

Wherever the chain is cut, what lies ahead is a series of elements: single stages, and sections that run from a splitter
to the combiner where its paths meet again. So every cascade sum is a running total, with one term for each element.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import networkx as nx

from rfcascade import caps
from rfcascade.chain.wiring import Wiring


class Plan:
    """Stages are known by their position in the file."""

    def __init__(self, wiring: Wiring, target: int) -> None:
        self.wiring, self.target, self.inputs = wiring, target, wiring.inputs
        upstream = nx.ancestors(wiring.graph, target) | {target}
        #: The stages that the signal passes on its way to the target, each after those that feed it.
        self.order: Sequence[int] = sorted(upstream, key=wiring.rank.__getitem__)
        #: For each combiner with several inputs, the stages of its section: the splitter first, and itself last.
        self.sections: dict[int, Sequence[int]] = {}
        if not wiring.is_series:
            self._find_sections()
        self.in_section = frozenset(member for members in self.sections.values() for member in members)

    def _find_sections(self) -> None:
        size = 0
        for combiner in (position for position in self.order if len(self.inputs[position]) > 1):
            members, waiting = {self.wiring.dominators[combiner], combiner}, [combiner]
            while waiting:
                fresh = set(self.inputs[waiting.pop()]) - members
                members |= fresh
                waiting.extend(fresh)
            self.sections[combiner] = sorted(members, key=self.wiring.rank.__getitem__)
            size += len(members)
            if size > caps.NESTING * len(self.order):
                message = f"the branches are nested deeper than the limit of {caps.NESTING} levels; simplify them"
                raise self.wiring.places[combiner].error(message)

    def element(self, position: int) -> Sequence[int]:
        """The stages of the element that ends at `position`."""
        return self.sections.get(position, (position,))

    def before(self, position: int) -> int | None:
        """The cut ahead of the element that ends at `position`; None at the chain's input."""
        inputs = self.inputs[self.element(position)[0]]
        return inputs[0] if inputs else None

    def trunk(self, position: int | None) -> Iterator[int]:
        """The last stage of each element, from `position` back to the input."""
        while position is not None:
            yield position
            position = self.before(position)


@lru_cache(maxsize=16)
def plan_for(wiring: Wiring, target: int) -> Plan:
    return Plan(wiring, target)
