"""Everything that the chain view shows for one query, ready to draw."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from rfcascade import units
from rfcascade.analyses.budget import Result, StageResult, analyze
from rfcascade.analyses.probes import Probe
from rfcascade.analyses.spread import toleranced
from rfcascade.engine.metrics import HEADLINE, METRICS, cut
from rfcascade.errors import InputError
from rfcascade.io.chains.editing import structure
from rfcascade.io.chains.editing.draft import Change, Draft
from rfcascade.reporting.document import Facts, Table, printable
from rfcascade.reporting.layout import captions
from rfcascade.reporting.layout.blocks import BlockDiagram, block_diagram
from rfcascade.reporting.layout.levels import LevelDiagram, level_diagram
from rfcascade.reporting.views import budget
from rfcascade.web import controls, margins
from rfcascade.web.controls import Json
from rfcascade.web.workspace import Query, Scene, Workspace

_ALSO_IF_KNOWN = ("snr_db", "headroom_db")
_ON_HOVER = {
    "output_power_dbm": "Signal",
    "output_noise_dbm": "Noise",
    "im3_dbm": "IM3",
    "snr_db": "SNR",
    "gain_db": "Gain so far",
    "nf_db": "NF so far",
    "iip3_dbm": "IIP3 so far",
}


class _AsInFile(NamedTuple):
    result: Result
    levels: LevelDiagram


def frame(workspace: Workspace, query: Query) -> Json:
    """`picture` is None, and `problems` says why, if the chain cannot be analysed in this mode."""
    scene = workspace.scene(query)
    picture, problems = None, list(scene.version.problems)
    try:
        # A partial picture completes the one before it, which a change on disk may have left with other stages.
        picture = _picture(scene, query.holding if query.revision == scene.version.revision else None)
    except InputError as error:
        if query.trying and query.edits:
            without = frame(workspace, replace(query, edits=query.edits[:-1], trying=False))
            return {**without, "refused": [*without["refused"], _refusal(len(query.edits) - 1, error)]}
        problems += error.problems
    return {
        "revision": scene.version.revision,
        "broken": bool(scene.version.problems),
        "problems": [str(problem) for problem in problems],
        "refused": [_refusal(position, error) for position, error in scene.refused.items()],
        "writable": scene.document.writable,
        "modes": scene.draft.chain.mode_names,
        "mode": scene.mode,
        "at": scene.at,
        "changes": changes(scene),
        "unsaved": scene.draft.text != scene.draft.sources.text,
        "picture": picture,
    }


def _refusal(position: int, error: InputError) -> Json:
    return {"edit": position, "message": error.problems[0].message}


def changes(scene: Scene) -> list[Json]:
    options = (
        Change(path, "", value, "only tried: from --set", saved=False) for path, value in scene.overrides.items()
    )
    return [change._asdict() for change in (*options, *scene.draft.changes)]


@lru_cache(maxsize=8)
def _as_in_file(base: Draft, mode: str, at: str | None) -> _AsInFile | None:
    """None where the file has no such budget, as at a stage that has just been added."""
    with contextlib.suppress(InputError):
        result = analyze(base.chain, mode=mode, at=at)
        return _AsInFile(result, level_diagram(result, tolerances=False))
    return None


def _picture(scene: Scene, holding: str | None) -> Json:
    result, draft = scene.analysed(), scene.draft
    file = _as_in_file(scene.version.history.base, scene.mode, scene.at)
    old, levels = file.result if file else None, level_diagram(result, tolerances=False)
    comparable = file is not None and file.levels.grid == levels.grid and file.levels.traces != levels.traces
    return {
        "revision": scene.version.revision,
        "partial": holding is not None,
        "name": result.name,
        "at": result.at,
        "conditions": levels.conditions,
        "figures": list(_figures(result, old)),
        "verdict": budget.verdict(result),
        "settings": controls.settings(draft, result, old),
        "stages": [
            _stage(draft, result, old, position)
            for position, name in enumerate(result._chain.stage_names)
            if holding in (None, name)
        ],
        "entries": list(draft.entries),
        "fixed": structure.obstacle(draft),
        **({"blocks": _overview(result)} if holding is None else {}),
        "levels": {**_levels(levels), **({"grid": _grid(levels.grid)} if holding is None else {})},
        "toleranced": bool(toleranced(result._chain)),
        "file_lines": [trace.lines for trace in file.levels.traces] if file and comparable else [],
        "readouts": {stage.name: _readout(stage) for stage in result.stages if holding in (None, stage.name)},
        "shares": list(_shares(result)),
        "table": table(budget.cascade_table(result)),
        "details": list(blocks([*budget.link_blocks(result), budget.system_facts(result)])),
        "notes": list(budget.notes(result)),
        "requirements": margins.typical(result),
        "warnings": [notice._asdict() for notice in result.warnings],
    }


def _levels(levels: LevelDiagram) -> Json:
    """Only what the page draws: `to_dict` copies every point, which would be a fifth of a frame's time."""
    return {
        "traces": [
            {key: getattr(each, key) for key in ("kind", "label", "lines", "clipped")} for each in levels.traces
        ],
        "limits": [{"kind": each.kind, "line": each.line} for each in levels.limits if math.isfinite(each.output_dbm)],
        "headroom": levels.headroom and vars(levels.headroom),
        **{key: getattr(levels, key) for key in ("x_range", "y_range", "notes")},
    }


def _overview(result: Result) -> Json | None:
    """The whole chain's blocks, if some are not on the way to the output."""
    return None if len(result.stages) == len(result._chain.stages) else _grid(block_diagram(result))


@lru_cache(maxsize=8)
def _grid(grid: BlockDiagram) -> Json:
    return grid.to_dict()


def _figures(result: Result, file: Result | None) -> Iterator[Json]:
    system = result.system
    extra = [key for key in _ALSO_IF_KNOWN if math.isfinite(system[key])]
    if math.isfinite(system.margin_db):
        extra = ["margin_db" if key == "snr_db" else key for key in extra]
    for key in (*HEADLINE, *extra):
        metric, value = METRICS[key], system[key]
        change = round(value - file.system[key], 2) if file else math.nan
        better = metric.better and (change > 0) == (metric.better == "higher")
        yield {
            "key": key,
            "label": "Floor" if key == "noise_floor_dbm" else Probe(key).short_label,
            "text": captions.number(value, 2),
            "unit": metric.unit.symbol if math.isfinite(value) else "",
            "change": captions.number(change, 2, signed=True) if change and math.isfinite(change) else "",
            "tone": "plain" if better is None else "good" if better else "bad",
            "remark": _remark(result, key, change),
        }


def _remark(result: Result, key: str, change: float) -> str:
    """What stands below a figure that has no change to show."""
    if math.isfinite(result.system[key]):
        return "as in the file" if change == 0 else "" if math.isfinite(change) else "new"
    lacking = cut(result._single()).lacking(key)
    return f"needs {'; '.join(lacking)}" if lacking else ""


def _stage(draft: Draft, result: Result, file: Result | None, position: int) -> Json:
    stage = result._chain.stages[position]
    return {
        "name": stage.name,
        "type": stage.type,
        "part": stage.values.get("part", ""),
        "entry": draft.entry_of(stage.name),
        "controls": controls.of_stage(draft, result, file, position),
    }


def _readout(stage: StageResult) -> list[tuple[str, str]]:
    after = stage.cumulative._some(_ON_HOVER)
    values = [(label, after[key], METRICS[key].unit.symbol) for key, label in _ON_HOVER.items()]
    values.append(("Own headroom", stage.own.headroom_db, units.DB.symbol))
    return [(label, f"{captions.number(value, 2)} {unit}") for label, value, unit in values if math.isfinite(value)]


def _shares(result: Result) -> Iterator[Json]:
    for kind, what in captions.SHARE_OF.items():
        if (dominant := getattr(result.dominant, kind)) is not None:
            shares = ((stage.name, stage.share[kind]) for stage in result.stages)
            bars = [(name, share, f"{share:z.0%}") for name, share in shares if math.isfinite(share)]
            yield {"kind": kind, "of": what, "dominant": dominant, "bars": bars}


def table(source: Table) -> Json:
    columns = [{**column._asdict(), "words": column.digits is None} for column in source.columns]
    return {"columns": columns, "rows": [{"cells": cells, "tone": tone} for cells, tone in source.toned_rows()]}


def blocks(every: Iterable[object]) -> Iterator[Json]:
    """The tables and the lists of facts among a view's blocks."""
    for block in every:
        if isinstance(block, Table):
            yield {"table": table(block)}
        elif isinstance(block, Facts):
            yield {"facts": [(printable(label), value) for label, value in block.pairs]}
