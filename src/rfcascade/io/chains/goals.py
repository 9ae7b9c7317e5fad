"""What a chain is held against: its requirements and its interferer scenarios."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from rfcascade import units
from rfcascade.chain.model import Requirement, Scenario, Tone
from rfcascade.engine.cut import Metric
from rfcascade.engine.metrics import METRICS, SCENARIO_METRICS
from rfcascade.errors import NOWHERE, Place, hint, listed, quoted
from rfcascade.fields.containers import read_each
from rfcascade.fields.kinds import Number
from rfcascade.fields.node import Node
from rfcascade.fields.record import Entries, Record, fold
from rfcascade.fields.site import Log, RejectedError, Site
from rfcascade.io.chains import layout

_ALIASES = {"noise_figure": "nf", "noise_figure_db": "nf", "cn0_db_hz": "cn0", "g_t": "g_over_t", "eb_n0": "ebn0"}
_SHARE = Number(units.Unit("a share", "", "99%", {"%": lambda percent: percent / 100}), positive=True)


class Known(NamedTuple):
    """The names that a requirement may use."""

    modes: Collection[str]
    scenarios: Collection[str]
    stages: Collection[str]
    #: Whether a name may be that of a stage that could not be read.
    lost: Callable[[str], bool]


def find_metric(name: str, place: Place = NOWHERE, *, scenario: bool = False) -> Metric:
    """The metric that `name` means, with or without its unit."""
    table = SCENARIO_METRICS if scenario else METRICS
    word = _ALIASES.get(fold(name), fold(name))
    found = _matches(word, table)
    if len(found) == 1:
        return found[0]
    if found:
        raise place.error(f"the metric {quoted(name)} is ambiguous; write {listed((m.key for m in found), 'or')}")
    if _matches(word, METRICS if scenario else SCENARIO_METRICS):
        remedy = "drop 'scenario'" if scenario else "name one with 'scenario'"
        raise place.error(f"{quoted(name)} is {'not ' * scenario}a figure of an interferer scenario; {remedy}")
    if ports := [key for key in table if key[1:].removesuffix("_dbm") == word.removesuffix("_dbm")]:
        raise place.error(f"the metric {quoted(name)} does not say which port; write {listed(ports, 'or')}")
    raise place.error(f"there is no metric {quoted(name)}; {hint(word, (metric.stem for metric in table.values()))}")


def _matches(word: str, table: Mapping[str, Metric]) -> list[Metric]:
    return [metric for metric in table.values() if word in (metric.key, metric.stem)]


def _entries(node: Node, record: Record, site: Site) -> dict[int, Entries]:
    """The entries of a list that are mappings, by their number in it."""
    found = {}
    for number, item in enumerate([node] if node.items is None else node.items, 1):
        with site.log.collecting():
            found[number] = record.read(item, site)
    return found


def read_scenarios(node: Node, log: Log) -> tuple[Scenario, ...]:
    site = Site(log, "interferers")
    scenarios: dict[str, Scenario] = {}
    for entries in _entries(node, layout.SCENARIO, site).values():
        given = entries.values
        if (name := given.get("name")) is None:
            continue
        if name in scenarios:
            site.error(entries.places["name"], f"the name {quoted(name)} is used twice; give each scenario its own")
        tones = tuple(
            Tone(tone.values["power"], tone.values.get("offset"), tone.values.get("frequency"), tone.place)
            for tone in given.get("tones", ())
            if "power" in tone.values
        )
        scenarios[name] = Scenario(name, tones, given.get("description", ""), entries.place)
    return tuple(scenarios.values())


def read_requirements(node: Node, known: Known, log: Log) -> tuple[Requirement, ...]:
    site = Site(log, "requirements")
    requirements: dict[str, Requirement] = {}
    every_mode = tuple(known.modes)
    for number, entries in _entries(node, layout.REQUIREMENT, site).items():
        name = entries.values.get("id", f"REQ-{number}")
        if name in requirements:
            site.error(entries.places.get("id", entries.place), f"the id {quoted(name)} is used twice; change one")
        with log.collecting():
            requirements[name] = _requirement(name, entries, known, every_mode, Site(log, name))
    return tuple(requirements.values())


def _requirement(name: str, entries: Entries, known: Known, every_mode: tuple[str, ...], site: Site) -> Requirement:
    given, places = entries.values, entries.places
    references = [("modes", "mode", mode, known.modes) for mode in given.get("modes", ())]
    references += [("scenario", "scenario", given["scenario"], known.scenarios)] if "scenario" in given else []
    references += [("at", "stage", given["at"], known.stages)] if "at" in given and not known.lost(given["at"]) else []
    for key, what, used, names in references:
        if used not in names:
            remedy = hint(used, names) if names else "add it under 'interferers'"
            site.error(places[key], f"there is no {what} {quoted(used)}; {remedy}")
    share = _yield(given["yield"], site.inside("yield")) if "yield" in given else None
    if "metric" not in given:
        raise RejectedError
    metric = find_metric(given["metric"], places["metric"], scenario="scenario" in places)
    sides = [side for side in ("min", "max") if side in given]
    bounds = dict(zip(sides, read_each((Number(metric.unit), given[s], site.inside(s)) for s in sides), strict=True))
    if len(bounds) == 2 and bounds["min"] > bounds["max"]:
        raise site.reject(places["min"], "'min' lies above 'max', so nothing can pass; swap or correct them")
    return Requirement(
        name,
        metric.key,
        bounds.get("min"),
        bounds.get("max"),
        tuple(dict.fromkeys(given["modes"])) if "modes" in given else every_mode,
        given.get("basis") == "typical",
        share,
        given.get("scenario"),
        given.get("at"),
        given.get("text", ""),
        entries.place,
    )


def _yield(node: Node, site: Site) -> float:
    share = float(_SHARE.read(node, site))
    if share > 1:
        raise site.reject(node.place, "a yield is at most 100%; write it as 99% or 0.99")
    return share
