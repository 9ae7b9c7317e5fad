"""The differences between two chains' wiring, and the wiring of a chain that has only some of them.

The stages that stay where they are form a skeleton. Each of its connections holds a run of other stages in the old
chain, and another in the new. With both runs laid into one graph, any mixture is that graph with some stages bridged.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from rfcascade.analyses import written
from rfcascade.analyses.diff import identity
from rfcascade.analyses.diff.edits import Edit, worded
from rfcascade.chain.model import Chain
from rfcascade.errors import listed

_OLD, _BOTH, _NEW = -1, 0, 1


class _Slot(NamedTuple):
    """A stage at its old place, at its new one, or at the one place that it has in both."""

    name: str
    side: int


_SOURCE, _OUTPUT = _Slot("", _BOTH), _Slot("", _NEW)


class Arrangement(NamedTuple):
    #: What feeds each stage, with the first stage first.
    feeds: dict[str, tuple[str, ...]]
    #: The stage that the figures are taken after.
    at: str

    def matches(self, other: Arrangement) -> bool:
        def ports(each: Arrangement) -> dict[str, list[str]]:
            return {name: sorted(feeds) for name, feeds in each.feeds.items()}

        return self.at == other.at and ports(self) == ports(other)


class Layout:
    """`edits` lists what differs. If they are not `separable`, only all of them or none make a chain."""

    def __init__(self, old: Chain, new: Chain, at: str | None) -> None:
        self._chains = {_OLD: old, _NEW: new}
        self._whole = {side: _arrangement(chain, at) for side, chain in self._chains.items()}
        self._moved = identity.moved(old, new)
        self._still = (old.wiring.index.keys() & new.wiring.index.keys()) - self._moved
        self._graph: dict[_Slot, list[_Slot]] = {}
        for side, chain in self._chains.items():
            for stage in chain.stages:
                self._graph[self._slot(stage.name, side)] = self._feeds(stage.name, side)
        rewired = [name for name in (*new.stage_names, "") if not self._join(name)]
        self.edits = [*self._comings_and_goings(), *map(self._rewiring, rewired)]
        names = {edit.what for edit in self.edits}
        self.separable = not rewired and all(
            self._mixture(applied).matches(self._whole[side]) for side, applied in ((_OLD, set()), (_NEW, names))
        )
        if not self.edits and not self.separable:
            self.edits.append(worded("output", self._whole[_OLD].at, self._whole[_NEW].at, wiring=True))

    def arrangement(self, applied: Collection[str]) -> Arrangement:
        """The wiring with some of the edits, known by their `what`."""
        return self._mixture(applied) if self.separable else self._whole[_NEW if applied else _OLD]

    def _slot(self, name: str, side: int) -> _Slot:
        return _Slot(name, _BOTH if name in self._still else side)

    def _feeds(self, name: str, side: int) -> list[_Slot]:
        """What feeds a stage, or with no name the chain's output."""
        names = self._whole[side].feeds[name] if name else (self._chains[side].stages[-1].name,)
        return [self._slot(feed, side) for feed in names] or [_SOURCE]

    def _runs(self, name: str, side: int) -> list[tuple[_Slot, list[_Slot]]]:
        """For each input of a stage: where it leaves the skeleton, and the stages on the way, last first."""
        runs = []
        for slot in self._feeds(name, side):
            run = []
            while slot.side != _BOTH and len(feeds := self._feeds(slot.name, side)) == 1:
                run.append(slot)
                slot = feeds[0]
            runs.append((slot, run))
        return sorted(runs)

    def _join(self, name: str) -> bool:
        """Lay the old and the new runs ahead of a stage in series. False if they start from different stages."""
        if name and name not in self._still:
            return True
        before, after = self._runs(name, _OLD), self._runs(name, _NEW)
        if [start for start, _ in before] != [start for start, _ in after]:
            return False
        ends = []
        for (start, was), (_, now) in zip(before, after, strict=True):
            # By name, so that the mixtures are the same whichever chain is the old one.
            first, second = sorted((was, now), key=lambda run: [slot.name for slot in run])
            if first and second:
                self._graph[second[-1]] = [first[0]]
            ends.append((*second, start)[0])
        self._graph[_Slot(name, _BOTH) if name else _OUTPUT] = ends
        return True

    def _mixture(self, applied: Collection[str]) -> Arrangement:
        def present(slot: _Slot) -> bool:
            return slot != _OUTPUT and slot.side in (_BOTH, _NEW if slot.name in applied else _OLD)

        def nearest(slot: _Slot) -> str:
            while not present(slot):
                slot = self._graph[slot][0]
            return slot.name

        feeds = {
            slot.name: tuple(filter(None, map(nearest, inputs)))
            for slot, inputs in self._graph.items()
            if present(slot)
        }
        was, now = self._whole[_OLD].at, self._whole[_NEW].at
        if all(self._whole[side].at == chain.stages[-1].name for side, chain in self._chains.items()):
            at = nearest(_OUTPUT)
        elif was == now:
            at = now
        else:
            # The end of a spliced chain, which has gained or lost its last stage.
            at = nearest(self._slot(was, _OLD) if now in self._still else self._slot(now, _NEW))
        return Arrangement(dict(sorted(feeds.items(), key=lambda item: bool(item[1]))), at)

    def _comings_and_goings(self) -> Iterator[Edit]:
        old, new = self._chains.values()
        for stage in old.stages:
            if stage.name not in new.wiring.index:
                yield worded(
                    stage.name, f"{written.stage_text(stage)}; {self._where(stage.name, _OLD)}", None, wiring=True
                )
        for stage in new.stages:
            name = stage.name
            if name not in old.wiring.index:
                yield worded(name, None, f"{written.stage_text(stage)}; {self._where(name, _NEW)}", wiring=True)
            elif name in self._moved:
                yield worded(name, self._where(name, _OLD), self._where(name, _NEW), "moved", wiring=True)

    def _where(self, name: str, side: int) -> str:
        feeds = self._whole[side].feeds[name]
        return f"after {listed(feeds)}" if feeds else "at the input"

    def _rewiring(self, name: str) -> Edit:
        was, now = (listed(slot.name or "the input" for slot in self._feeds(name, side)) for side in self._chains)
        return worded(f"{name}.from" if name else "output", was, now, wiring=True)


def _arrangement(chain: Chain, at: str | None) -> Arrangement:
    return Arrangement({stage.name: stage.feeds for stage in chain.stages}, chain.stages[chain.position(at)].name)
