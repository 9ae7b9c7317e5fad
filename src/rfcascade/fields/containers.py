"""Lists, named values and curves."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, NoReturn, TypeVar

from rfcascade.errors import quoted
from rfcascade.fields.kinds import Kind, Number, Schema
from rfcascade.fields.node import Node
from rfcascade.fields.site import RejectedError, Site

K = TypeVar("K")
V = TypeVar("V")


class Frozen(dict[K, V]):
    """A dictionary that cannot be changed, and that pickles."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a chain cannot be changed; pass overrides= to the analysis instead")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return Frozen, (dict(self),)


def read_each(jobs: Iterable[tuple[Kind, Node, Site]]) -> list[Any]:
    """Read several values, logging every mistake before giving up."""
    values, failed = [], False
    for kind, node, site in jobs:
        try:
            values.append(kind.read(node, site))
        except RejectedError:
            failed = True
    if failed:
        raise RejectedError
    return values


class ListOf(Kind):
    """A list of one kind. One value may stand without brackets."""

    def __init__(self, item: Kind, *, optional: bool = False) -> None:
        self.item, self.unit, self.optional = item, item.unit, optional

    def read(self, node: Node, site: Site) -> tuple[Any, ...]:
        items = [node] if node.items is None else node.items
        if not items and not self.optional:
            raise site.reject(node.place, "this list is empty; add an entry, or leave the key out")
        return tuple(read_each((self.item, item, site._replace(arrays=False)) for item in items))

    def schema(self) -> Schema:
        return {"anyOf": [{"type": "array", "items": self.item.schema()}, self.item.schema()]}


def named(node: Node, site: Site, example: str) -> Iterator[tuple[Node, Node]]:
    """The pairs of a mapping whose keys are the user's own names, each once."""
    if node.pairs is None:
        raise site.reject(node.place, f"this must be a mapping, such as {example}")
    seen: dict[str, Node] = {}
    for key, value in node.pairs:
        if not key.text:
            site.error(key.place, "this entry needs a name")
        elif key.text in seen:
            site.error(key.place, given_twice(key.text, seen[key.text]))
        else:
            seen[key.text] = key
            yield key, value


def given_twice(name: str, first: Node) -> str:
    where = f" (first on line {first.line})" if first.line else ""
    return f"{quoted(name)} is given twice{where}; keep one"


class Points(NamedTuple):
    """A curve's points, in rising order of frequency."""

    frequency_hz: tuple[float, ...]
    values: tuple[float, ...]


class Curve(Kind):
    """A mapping from frequency to a number."""

    def __init__(self, frequency: Number, value: Number, example: str) -> None:
        self.frequency, self.value, self.example, self.unit = frequency, value, example, value.unit

    def read(self, node: Node, site: Site) -> Points:
        if not node.pairs:
            raise site.reject(node.place, f"this must map frequencies to values, such as {self.example}")
        site = site._replace(arrays=False)
        numbers = read_each(
            job
            for key, value in node.pairs
            for job in ((self.frequency, key, site._replace(spelling="")), (self.value, value, site))
        )
        seen: dict[float, Node] = {}
        for frequency_hz, (key, _) in zip(numbers[::2], node.pairs, strict=True):
            if seen.setdefault(frequency_hz, key) is not key:
                raise site.reject(key.place, given_twice(key.text, seen[frequency_hz]))
        return Points(*zip(*sorted(zip(numbers[::2], numbers[1::2], strict=True)), strict=True))

    def schema(self) -> Schema:
        return {"type": "object", "minProperties": 1, "additionalProperties": self.value.schema()}
