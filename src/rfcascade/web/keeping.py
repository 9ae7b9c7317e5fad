"""Keeping the result: the pending changes, the save, and the downloads."""

from __future__ import annotations

import re
import threading
from difflib import unified_diff
from pathlib import Path
from typing import NamedTuple

from rfcascade.io.chains.editing.values import SetValue
from rfcascade.web import bench, frames
from rfcascade.web.controls import Json
from rfcascade.web.documents import failures
from rfcascade.web.workspace import Query, Workspace

#: matplotlib's settings are global, so only one picture is drawn at a time.
_DRAWING = threading.Lock()


class Download(NamedTuple):
    name: str
    content: bytes


def pending(workspace: Workspace, query: Query) -> Json:
    scene = workspace.scene(query)
    old, new = (text.removesuffix("\n").split("\n") for text in (scene.draft.sources.text, scene.draft.text))
    return {
        "revision": scene.version.revision,
        "broken": bool(scene.version.problems),
        "changes": frames.changes(scene),
        "cautions": [
            f"With these changes, mode {mode} cannot be analysed: {error.problems[0].message}"
            for mode, error in failures(scene.draft.written)
        ],
        "diff": list(unified_diff(old, new, n=2, lineterm=""))[2:],
        "named_files": [Path(path).name for path in scene.draft.written.paths[1:]],
    }


def save(workspace: Workspace, query: Query) -> Json:
    """`kept` lists the edits that are still only tried."""
    scene = workspace.scene(query)
    version = scene.document.save(scene.draft, query.revision)
    edits = ((position, edit) for position, edit in enumerate(query.edits) if isinstance(edit, SetValue))
    kept = [position for position, edit in edits if (edit.stage, edit.key) in scene.draft.tried]
    return {"revision": version.revision, "kept": kept}


def chain_file(workspace: Workspace, query: Query) -> Download:
    scene = workspace.scene(query)
    path = scene.document.path
    return Download(f"{_safe(path.stem)}{path.suffix or '.yaml'}", scene.draft.sources.encoded(scene.draft.text))


def report_file(workspace: Workspace, query: Query, kind: str) -> Download:
    """The design review of the chain as the page has it, in all its modes."""
    from rfcascade.reporting.report import render

    scene = workspace.scene(query)
    draft, name = scene.draft, f"{_safe(scene.document.path.stem)}-report.{kind}"
    # The chain holds the tried values already. As overrides the report names them, but they would outdo a mode's own.
    in_modes = {stage for patch in draft.chain.modes.values() for stage in patch.stages}
    tried = dict(override for (stage, _), override in draft.tried.items() if stage not in in_modes)
    with _DRAWING:
        return Download(name, render(draft.chain, name, at=scene.at, overrides={**tried, **scene.overrides}).data)


def bench_file(query: bench.BenchQuery, kind: str) -> Download:
    result, name = bench.result(query), f"{_safe(query.name.strip() or 'two-tone')}.{kind}"
    if kind == "csv":
        return Download(name, result._view().csv().encode("utf-8", "backslashreplace"))
    from rfcascade.reporting.figures.twotone_summary import summary_pdf

    with _DRAWING:
        return Download(name, summary_pdf(result)[0])


def _safe(stem: str) -> str:
    return re.sub(r"[^\w .-]+", "", stem)[:80].strip(" .") or "chain"
