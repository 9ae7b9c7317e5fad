"""The JSON that the page sends, as checked objects."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any, get_origin, get_type_hints

from rfcascade.errors import InputError, quoted
from rfcascade.io.chains.editing.history import Edit
from rfcascade.io.chains.editing.structure import AddStage, MoveStage, RemoveStage
from rfcascade.io.chains.editing.values import SetValue
from rfcascade.web.workspace import Query

_EDITS: dict[str, type[Edit]] = {"set": SetValue, "add": AddStage, "move": MoveStage, "remove": RemoveStage}
_hints = cache(get_type_hints)


def decoded(body: bytes) -> dict[str, Any]:
    try:
        data = json.loads(body, parse_int=float, parse_constant=str)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise InputError("the request is not a JSON object")
    return data


def built(kind: Any, data: Mapping[str, Any]) -> Any:
    """A dataclass from exactly its own fields, each of its own type."""
    hints = _hints(kind)
    required = {each.name for each in fields(kind) if each.default is MISSING}
    for name in sorted({*data, *required}):
        hint = hints.get(name)
        if hint is None or name not in data or not isinstance(data[name], _runtime(hint)):
            raise InputError(f"the request's {quoted(name)} is missing, unknown or of the wrong type")
    return kind(**data)


def _runtime(hint: Any) -> Any:
    return get_origin(hint) if get_origin(hint) in (tuple, dict) else hint


def query(data: Mapping[str, Any]) -> Query:
    edits = data.get("edits", [])
    if not isinstance(edits, list):
        raise InputError("the request's 'edits' must be a list")
    found: Query = built(Query, {**data, "edits": tuple(map(_edit, edits))})
    return found


def _edit(data: Any) -> Edit:
    kind = _EDITS.get(str(data.get("do"))) if isinstance(data, dict) else None
    if kind is None:
        raise InputError("the request holds an edit of an unknown kind")
    edit: Edit = built(kind, {key: value for key, value in data.items() if key != "do"})
    return edit
