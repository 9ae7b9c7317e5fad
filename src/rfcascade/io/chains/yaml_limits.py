"""The limits on a YAML document's size and depth, judged from its parser's events before anything is built."""

from __future__ import annotations

import contextlib
from typing import Any

import yaml

from rfcascade import caps
from rfcascade.errors import Place
from rfcascade.fields.node import TOO_DEEP, TOO_MANY_NODES
from rfcascade.fields.site import Log

#: Long text counts as several nodes, or aliases could repeat megabytes of it at no cost.
_CHARACTERS_IN_A_NODE = 100


def count_nodes(parser: Any, file: str, log: Log, count: int) -> int:
    """`count` with the document's nodes added, aliases expanded. It stops at a syntax error, without reporting it."""
    # For each anchor, the nodes and the levels that it expands to.
    anchors: dict[str, tuple[int, int]] = {}
    # For each open collection, its anchor, and the count and the deepest level when it began.
    stack: list[tuple[str | None, int, int]] = []
    deepest = 0
    with contextlib.suppress(yaml.MarkedYAMLError):
        while (kind := type(event := parser.get_event())) is not yaml.StreamEndEvent:
            if kind is yaml.ScalarEvent:
                count += (size := 1 + len(event.value) // _CHARACTERS_IN_A_NODE)
                if event.anchor:
                    anchors[event.anchor] = size, 0
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                stack.append((event.anchor, count, deepest))
                count, deepest = count + 1, len(stack)
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                anchor, count_before, deepest_before = stack.pop()
                if anchor:
                    anchors[anchor] = count - count_before, deepest - len(stack)
                deepest = max(deepest, deepest_before)
            elif kind is yaml.AliasEvent:
                size, levels = anchors.get(event.anchor, (1, 0))
                count, deepest = count + size, max(deepest, len(stack) + levels)
            if count > caps.NODES or deepest > caps.NESTING:
                place = Place(file, event.start_mark.line + 1, event.start_mark.column + 1)
                raise log.fatal(place, TOO_MANY_NODES if count > caps.NODES else TOO_DEEP)
    return count
