"""The differences between two chains' requirements and interferer scenarios."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any

from rfcascade.analyses import written
from rfcascade.analyses.diff.edits import Edit, worded
from rfcascade.analyses.diff.meaning import same
from rfcascade.chain.model import Chain, Requirement, Scenario

#: A requirement before and after; None where it is not there.
Pair = tuple[Requirement | None, Requirement | None]

#: The id of a requirement that has none of its own, which changes whenever one is put ahead of it.
_BY_POSITION = re.compile(r"REQ-\d+")


def requirement_pairs(old: Chain, new: Chain) -> list[Pair]:
    """Each requirement with its earlier self: in the new order, and then those that are gone."""

    def named(each: Requirement, chain: Chain) -> Any:
        return None if _BY_POSITION.fullmatch(each.id) else each.id

    def subject(each: Requirement, chain: Chain) -> Any:
        return None if named(each, chain) else (each.metric, each.scenario, each.at)

    likenesses: tuple[Callable[[Requirement, Chain], Any], ...] = (named, _demand, subject)
    waiting, earlier = list(old.requirements), {}
    for likeness in likenesses:
        by_likeness: dict[Any, list[Requirement]] = {}
        for each in reversed(waiting):
            by_likeness.setdefault(likeness(each, old), []).append(each)
        by_likeness.pop(None, None)
        for each in new.requirements:
            if each.id not in earlier and (found := by_likeness.get(likeness(each, new))):
                earlier[each.id] = found.pop()
        taken = {each.id for each in earlier.values()}
        waiting = [each for each in waiting if each.id not in taken]
    return [*((earlier.get(each.id), each) for each in new.requirements), *((each, None) for each in waiting)]


def _demand(each: Requirement, chain: Chain) -> tuple[Any, ...]:
    modes = None if set(each.modes) == set(chain.mode_names) else frozenset(each.modes)
    at = each.at and chain.stages[chain.position(each.at)].name
    return each.metric, each.min, each.max, modes, each.typical, each.yield_, each.scenario, at


def requirement_edits(old: Chain, new: Chain) -> Iterator[Edit]:
    for was, now in requirement_pairs(old, new):
        before = None if was is None else written.requirement_text(was, old.mode_names)
        after = None if now is None else written.requirement_text(now, new.mode_names)
        what = f"requirements.{now.id if now else was and was.id}"
        if not (was and now and _same_demand(was, now, old, new)):
            yield worded(what, before, after)
        elif was.id != now.id and not (_BY_POSITION.fullmatch(was.id) and _BY_POSITION.fullmatch(now.id)):
            yield worded(what, was.id, now.id, "renamed")


def _same_demand(was: Requirement, now: Requirement, old: Chain, new: Chain) -> bool:
    # Listing every mode is the same as listing none, and a new mode does not change one that lists the old ones.
    if set(was.modes) == set(now.modes):
        was, now = was._replace(modes=()), now._replace(modes=())
    if was.at == now.at:
        was, now = was._replace(at=None), now._replace(at=None)
    return same(_demand(was, old), _demand(now, new))


def scenario_edits(old: Chain, new: Chain) -> Iterator[Edit]:
    before, after = ({scenario.name: scenario for scenario in chain.scenarios} for chain in (old, new))
    for name in dict.fromkeys((*after, *before)):
        was, now = before.get(name), after.get(name)
        if not (was and now and _same_tones(was, now, old, new)):
            texts = (None if each is None else written.scenario_text(each) for each in (was, now))
            yield worded(f"interferers.{name}", next(texts), next(texts))


def _same_tones(was: Scenario, now: Scenario, old: Chain, new: Chain) -> bool:
    # An offset and a frequency are the same thing only while the wanted signal stays where it is.
    settings = [chain.in_mode(mode).settings for chain in (old, new) for mode in chain.mode_names]
    wanted = {given.get("input.frequency") for given in settings}
    tuned = any("conditions.frequency" in given for given in settings)
    fixed_hz = wanted.pop() if len(wanted) == 1 and not tuned else None

    def tones(scenario: Scenario) -> tuple[Any, ...]:
        return tuple(
            sorted(
                (False, tone.frequency_hz, tone.power_dbm)
                if tone.offset_hz is None
                else (fixed_hz is None, (fixed_hz or 0.0) + tone.offset_hz, tone.power_dbm)
                for tone in scenario.tones
            )
        )

    return same(tones(was), tones(now))


def note_edits(old: Chain, new: Chain) -> Iterator[Edit]:
    """Differences in the words that describe the requirements and the scenarios."""
    descriptions = {scenario.name: scenario.description for scenario in old.scenarios}
    notes = [(f"requirements.{b.id}.text", a.text, b.text) for a, b in requirement_pairs(old, new) if a and b]
    notes += [
        (f"interferers.{each.name}.description", descriptions[each.name], each.description)
        for each in new.scenarios
        if each.name in descriptions
    ]
    notes.append(("description", old.description, new.description))
    return (worded(what, was or None, now or None) for what, was, now in notes if was.split() != now.split())
