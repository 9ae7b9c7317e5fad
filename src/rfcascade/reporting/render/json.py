"""A result as strict JSON, a piece at a time, so that millions of points never stand in memory as text."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from rfcascade.analyses.outcome import Outcome, envelope, strict
from rfcascade.errors import Notice

_NUMBERS_AT_ONCE = 65_536


def pieces(result: Outcome, more_warnings: Iterable[Notice] = ()) -> Iterator[str]:
    """The text of `result.to_dict()`, indented, but with each array on one line."""
    common = envelope({}, [*result.warnings, *more_warnings])
    yield from _value({"format": common.pop("format"), **result._fields(), **common}, "\n")
    yield "\n"


def _value(data: Any, newline: str) -> Iterator[str]:
    if isinstance(data, np.ndarray) and data.size > _NUMBERS_AT_ONCE:
        yield from _long_array(data)
    elif isinstance(data, Mapping) and data:
        yield from _members(((f"{json.dumps(str(key))}: ", item) for key, item in data.items()), "{}", newline)
    elif isinstance(data, list | tuple) and data:
        yield from _members((("", item) for item in data), "[]", newline)
    else:
        yield json.dumps(strict(data), allow_nan=False)


def _members(members: Iterable[tuple[str, Any]], brackets: str, newline: str) -> Iterator[str]:
    for number, (label, item) in enumerate(members):
        yield f"{',' if number else brackets[0]}{newline}  {label}"
        yield from _value(item, f"{newline}  ")
    yield newline + brackets[1]


def _long_array(array: Any) -> Iterator[str]:
    rows = _NUMBERS_AT_ONCE // (array.size // len(array))
    for start in range(0, len(array), rows or 1):
        yield ", " if start else "["
        if rows:
            yield json.dumps(strict(array[start : start + rows]))[1:-1]
        else:
            yield from _long_array(array[start])
    yield "]"
