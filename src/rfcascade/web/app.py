"""The routes. They are private to the page, and may change with any release."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route

from rfcascade import examples
from rfcascade.chain.model import DEFAULT_MODE
from rfcascade.errors import InputError
from rfcascade.io.chains.editing.structure import STARTERS
from rfcascade.web import bench, frames, keeping, margins, messages
from rfcascade.web.controls import Json
from rfcascade.web.documents import StaleError
from rfcascade.web.keeping import Download
from rfcascade.web.workspace import Query, Workspace

Answer = Json | Download

_STATIC = Path(__file__).parent / "static"
#: Not left to the system's table, which on Windows may call a module plain text.
_MEDIA = {".js": "text/javascript", ".css": "text/css"}


def application(workspace: Workspace, token: str) -> Starlette:
    def of_chain(answer: Callable[[Workspace, Query], Answer]) -> Callable[[Json], Answer]:
        return lambda data: answer(workspace, messages.query(data))

    def of_bench(answer: Callable[[bench.BenchQuery], Answer]) -> Callable[[Json], Answer]:
        return lambda data: answer(messages.built(bench.BenchQuery, data))

    answers = {
        "start": of_chain(_start),
        "watch": of_chain(_watch),
        "frame": of_chain(frames.frame),
        "check": of_chain(margins.worst),
        "pending": of_chain(keeping.pending),
        "save": of_chain(keeping.save),
        "chain.yaml": of_chain(keeping.chain_file),
        **{f"report.{kind}": of_chain(partial(keeping.report_file, kind=kind)) for kind in ("html", "pdf", "xlsx")},
        "bench": of_bench(bench.frame),
        **{f"bench.{kind}": of_bench(partial(keeping.bench_file, kind=kind)) for kind in ("csv", "pdf")},
    }
    assets = (file for file in _STATIC.rglob("*") if file.suffix in _MEDIA)
    routes = [
        *(Route(f"/api/{name}", partial(_answered, answer), methods=["POST"]) for name, answer in answers.items()),
        *(
            _fixed(f"/{file.relative_to(_STATIC).as_posix()}", file.read_bytes(), _MEDIA[file.suffix])
            for file in assets
        ),
    ]
    page = (_STATIC / "index.html").read_bytes().replace(b"{token}", token.encode())
    return Starlette(routes=[_fixed("/", page, "text/html"), Mount(f"/{token}", routes=routes)])


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    """Each of the page's files has a route of its own, so that no path from a request ever reaches the disk."""

    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, endpoint)


async def _answered(answer: Callable[[Json], Answer], request: Request) -> Response:
    body = await request.body()
    try:
        found = await run_in_threadpool(lambda: answer(messages.decoded(body)))
    except InputError as error:
        return _as_json({"error": str(error)}, 409 if isinstance(error, StaleError) else 400)
    if isinstance(found, Download):
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(found.name)}"}
        return Response(found.content, headers=headers, media_type="application/octet-stream")
    return _as_json(found)


def _as_json(data: Json, status: int = 200) -> Response:
    return Response(json.dumps(data, allow_nan=False, separators=(",", ":")), status, media_type="application/json")


def _start(workspace: Workspace, query: Query) -> Json:
    return {
        "file": workspace.document.path.name if workspace.document else None,
        "mode": workspace.mode or DEFAULT_MODE,
        "at": workspace.at,
        "examples": examples.names(),
        "types": list(STARTERS),
    }


def _watch(workspace: Workspace, query: Query) -> Json:
    return {"revision": workspace.find(query.example).current().revision}
