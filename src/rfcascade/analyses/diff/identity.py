"""Which stage of the old chain is which of the new one: what was renamed, and what was moved."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace

from rfcascade.analyses.diff.meaning import aligned, same
from rfcascade.chain.model import Chain
from rfcascade.chain.wiring import Wiring
from rfcascade.stages.base import Stage

#: How many stages further on the new name of a stage is looked for, which keeps long chains quick.
_REACH = 40


def renames(old: Chain, new: Chain) -> dict[str, str]:
    """New names by old ones.

    A stage was renamed if one of its type has all its values, or stands in its place with at least half of them.
    """
    gone = [stage for stage in old.stages if stage.name not in new.wiring.index]
    come = {stage.name: stage for stage in new.stages if stage.name not in old.wiring.index}
    before, after = _places(old, new.wiring.index), _places(new, old.wiring.index)
    found: dict[str, str] = {}
    for least, in_place in ((1.0, True), (1.0, False), (0.5, True)):
        waiting: dict[Hashable, list[Stage]] = defaultdict(list)
        for stage in come.values():
            waiting[stage.type, in_place and after[stage.name]].append(stage)
        for stage in (stage for stage in gone if stage.name not in found):
            candidates = waiting[stage.type, in_place and before[stage.name]]
            match = next((other for other in candidates[:_REACH] if _likeness(stage, other) >= least), None)
            if match is not None:
                found[stage.name] = come.pop(match.name).name
                candidates.remove(match)
    return found


def _places(chain: Chain, kept: Collection[str]) -> dict[str, str]:
    """For each stage, the nearest one ahead of it that both chains have."""
    places: dict[str, str] = {}
    for stage in _in_signal_order(chain):
        feed = min(stage.feeds, default="")
        places[stage.name] = feed if feed in kept or not feed else places[feed]
    return places


def _in_signal_order(chain: Chain) -> Iterator[Stage]:
    return (chain.stages[position] for position in chain.wiring.order)


def _likeness(old: Stage, new: Stage) -> float:
    before, after = (stage.values for stage in aligned(old, new))
    keys = before.keys() | after.keys()
    return sum(same(before.get(key), after.get(key)) for key in keys) / len(keys) if keys else 1.0


def renamed(chain: Chain, names: Mapping[str, str]) -> Chain:
    """The chain with new names for some stages, wherever they are mentioned."""
    if not names:
        return chain

    def now(name: str) -> str:
        return names.get(name, name)

    stages = tuple(replace(stage, name=now(stage.name), feeds=tuple(map(now, stage.feeds))) for stage in chain.stages)
    return replace(
        chain,
        stages=stages,
        wiring=Wiring(stages),
        modes={
            mode: patch._replace(stages={now(name): entries for name, entries in patch.stages.items()})
            for mode, patch in chain.modes.items()
        },
        requirements=tuple(each._replace(at=each.at and now(each.at)) for each in chain.requirements),
        aliases={alias: now(name) for alias, name in chain.aliases.items()},
    )


def moved(old: Chain, new: Chain) -> set[str]:
    """The fewest stages whose moving explains the new order: those in another branch, and those out of sequence."""
    common = old.wiring.index.keys() & new.wiring.index.keys()
    junctions = common & _junctions(old) & _junctions(new)
    before, after = _branches(old, junctions), _branches(new, junctions)
    shared: dict[tuple[tuple[str, str], tuple[str, str]], list[str]] = defaultdict(list)
    for name in before:
        if name in after and before[name][0] == after[name][0]:
            shared[before[name], after[name]].append(name)
    rank = {name: number for number, name in enumerate(after)}
    claimed: Counter[Hashable] = Counter()
    still: set[str] = set()
    # An old branch lives on in the new one that shares the most stages with it.
    for (was, now), names in sorted(shared.items(), key=lambda item: (-len(item[1]), min(item[1]))):
        if not (claimed["old", was] or claimed["new", now]):
            claimed.update((("old", was), ("new", now)))
            still.update(_in_sequence(names, sorted(names, key=rank.__getitem__)))
    return common - junctions - still


def _junctions(chain: Chain) -> set[str]:
    return {stage.name for stage in chain.stages if max(stage.input_ports, stage.output_ports) > 1}


def _branches(chain: Chain, junctions: Collection[str]) -> dict[str, tuple[str, str]]:
    """For each other stage, in signal order: the junction that its branch starts from, and the branch's first stage."""
    branches: dict[str, tuple[str, str]] = {}
    for stage in _in_signal_order(chain):
        if stage.name not in junctions:
            feed = min(stage.feeds, default="")
            branches[stage.name] = branches.get(feed, (feed, stage.name))
    return branches


def _in_sequence(first: Sequence[str], second: Sequence[str]) -> list[str]:
    """The most names that stand in the same order in both. Ties fall the same way whichever is the old one."""
    first, second = sorted((list(first), list(second)))
    rank = {name: number for number, name in enumerate(second)}
    ends: list[int] = []
    previous: dict[int, int] = {}
    for number in map(rank.__getitem__, first):
        length = bisect_left(ends, number)
        previous[number] = ends[length - 1] if length else -1
        ends[length : length + 1] = [number]
    names, number = [], ends[-1]
    while number >= 0:
        names.append(second[number])
        number = previous[number]
    return names
