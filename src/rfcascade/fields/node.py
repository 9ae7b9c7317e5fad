"""A document as a tree of untyped nodes, each knowing where it was written."""

from __future__ import annotations

import numbers
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from rfcascade import caps
from rfcascade.errors import NOWHERE, Place

_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
TOO_DEEP = f"this is nested deeper than the limit of {caps.NESTING} levels; flatten it"
TOO_MANY_NODES = (
    f"this passes the limit of {caps.NODES:,} nodes, with aliases expanded and other files read; shorten it"
)


class Node:
    """A scalar (`value`), a list (`items`) or a mapping (`pairs`).

    A scalar from a file is always text: what it means depends on its key, not on YAML's guesses.
    """

    __slots__ = ("column", "end_column", "end_line", "file", "items", "line", "pairs", "style", "value")

    def __init__(self, file: str | None, line: int | None, column: int | None, value: Any = None) -> None:
        self.file, self.line, self.column, self.value = file, line, column, value
        #: Just past the node's last character.
        self.end_line, self.end_column = line, column
        self.items: list[Node] | None = None
        self.pairs: list[tuple[Node, Node]] | None = None
        #: A scalar's quote or block character, "flow" for a collection in brackets or braces, or else empty.
        self.style = ""

    @property
    def place(self) -> Place:
        return Place(self.file, self.line, self.column)

    @property
    def is_scalar(self) -> bool:
        return self.items is None and self.pairs is None

    @property
    def is_empty(self) -> bool:
        if isinstance(self.value, str):
            return not self.value.strip() or (not self.style and self.value in _NULLS)
        return self.is_scalar and self.value is None

    @property
    def text(self) -> str:
        return "" if self.value is None else str(self.value).strip()

    def snapshot(self) -> tuple[Any, ...]:
        """Equal for two nodes that say the same at the same places."""
        pairs = None if self.pairs is None else [(key.snapshot(), value.snapshot()) for key, value in self.pairs]
        items = None if self.items is None else [item.snapshot() for item in self.items]
        return self.file, self.line, self.column, self.style, self.value, pairs, items

    def with_value(self, value: Any) -> Node:
        """Another scalar at the same place."""
        return Node(self.file, self.line, self.column, value)


def mapping(pairs: list[tuple[Node, Node]], place: Place) -> Node:
    node = Node(*place)
    node.pairs = pairs
    return node


def from_data(data: Any, place: Place = NOWHERE) -> Node:
    """Python data as nodes, under the same limits as a file."""
    count = 0

    def build(item: Any, depth: int) -> Node:
        nonlocal count
        count += 1
        if count > caps.NODES:
            raise place.error(TOO_MANY_NODES)
        if depth > caps.NESTING and isinstance(item, Mapping | list | tuple):
            raise place.error(TOO_DEEP)
        node = Node(*place)
        if isinstance(item, Mapping):
            node.pairs = [(build(key, depth + 1), build(value, depth + 1)) for key, value in item.items()]
        elif isinstance(item, list | tuple):
            node.items = [build(value, depth + 1) for value in item]
        elif isinstance(item, np.ndarray) and item.ndim:
            node.value = item
        elif isinstance(item, np.ndarray | np.generic):
            node.value = item.item()
        elif item is None or isinstance(item, numbers.Real):
            node.value = item
        else:
            node.value = os.fspath(item) if isinstance(item, os.PathLike) else str(item)
        return node

    return build(data, 1)
