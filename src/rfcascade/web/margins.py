"""Requirement margins: the typical ones, which are quick, and the worst cases, which the page asks for apart."""

from __future__ import annotations

import math

from rfcascade import units
from rfcascade.analyses.budget import Result
from rfcascade.analyses.check import RequirementResult, check
from rfcascade.analyses.probes import Reading, required
from rfcascade.analyses.requirements import margin, on_limits
from rfcascade.analyses.written import requirement_text
from rfcascade.chain.model import Requirement
from rfcascade.engine.metrics import METRICS, SCENARIO_METRICS
from rfcascade.errors import InputError
from rfcascade.reporting.layout.levels import level_diagram
from rfcascade.reporting.views.check import account, margin_text
from rfcascade.web.controls import Json
from rfcascade.web.workspace import Query, Workspace


def typical(result: Result) -> list[Json]:
    """Every requirement; `here` is its figure in the result's mode and conditions, if it holds in that mode."""
    chain, reading = result._chain, Reading(result._single())
    probes = required(chain, result.at)

    def here(requirement: Requirement) -> Json:
        try:
            value = float(on_limits(requirement, reading[probes[requirement]]))
        except InputError:  # A scenario outside a table must not cost the whole picture; the worst case explains it.
            value = math.nan
        return _standing(requirement, value, float(margin(requirement, value)))

    return [
        {
            "id": each.id,
            "asks": requirement_text(each, chain.mode_names),
            "text": each.text,
            "here": here(each) if each in probes else None,
        }
        for each in chain.requirements
    ]


def worst(workspace: Workspace, query: Query) -> Json:
    """What `check` finds, by requirement, and the level diagram's tolerance band."""
    scene = workspace.scene(query)
    chain = scene.draft.chain
    answer: Json = {}
    try:
        answer["band"] = level_diagram(scene.analysed()).band
        results = check(chain, at=scene.at, overrides=scene.overrides) if chain.requirements else ()
        answer["rows"] = {each.id: _row(each, modes=bool(chain.modes)) for each in results}
    except InputError as error:
        answer["error"] = str(error)
    return answer


def _standing(requirement: Requirement, value: float, room: float) -> Json:
    symbol = (SCENARIO_METRICS if requirement.scenario else METRICS)[requirement.metric].unit.symbol
    texts = {"value": units.show(value, symbol), "margin": margin_text(room, symbol)}
    return {**{key: text.replace("-", "−", text[0] == "-") for key, text in texts.items()}, "passed": room >= 0}


def _row(result: RequirementResult, *, modes: bool) -> Json:
    mode, ambient_k, frequency_hz = result.where
    where = [
        f"mode {mode}" if modes else None,
        ambient_k and units.show_ambient(ambient_k),
        frequency_hz and units.show(float(f"{frequency_hz:.7g}"), "Hz"),
        result.stage and f"mostly {result.stage}",
        None if result.exact else "estimated",
    ]
    return {
        **_standing(result._requirement, result.value, result.margin),
        "where": result.reason or ", ".join(part for part in where if part),
        "account": account(result),
    }
