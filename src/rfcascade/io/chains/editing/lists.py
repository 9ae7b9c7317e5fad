"""Adding, removing and reordering the items of a YAML list. An item's comments go where it goes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from rfcascade.io.chains.editing import spans
from rfcascade.io.chains.editing.mappings import Route, follow, written_out
from rfcascade.io.chains.editing.spans import Span, Splice, line_end, line_start

_DASH = re.compile(r" *-(\s|$)")
_AFTER_ITEM = re.compile(r"( *,)?( *#.*| *)$")


class _Stretch(NamedTuple):
    start: int
    end: int


class _Item(NamedTuple):
    """The parts of the text that belong to an item. A comma between the last two belongs to the list."""

    above: _Stretch
    body: _Stretch
    beside: _Stretch


def moved(text: str, route: Route, order: Sequence[int]) -> str:
    """The text with a list's items in a new order, given by their old positions."""
    text, node = _ready(text, route, order)
    items = _items(text, node)
    return spans.spliced(
        text,
        (
            Splice(old.start, old.end, text[new.start : new.end])
            for item, source in zip(items, order, strict=True)
            for old, new in zip(item, items[source], strict=True)
        ),
    )


def removed(text: str, route: Route, position: int) -> str:
    """The text without one item of a list that has several."""
    count = len(_list(text, route).children)
    text, node = _ready(text, route, [each for each in range(count) if each != position])
    items = _items(text, node)
    item, last = items[position], position == count - 1
    if not last:
        return text[: item.above.start] + text[items[position + 1].above.start :]
    before = items[-2]
    if node.style == "flow" and not _on_own_lines(text, node):
        return text[: before.body.end] + text[item.body.end :]
    comma = Splice(before.body.end, before.beside.start, text[item.body.end : item.beside.start])
    return spans.spliced(text, [comma, Splice(before.beside.end, item.beside.end, "")])


def inserted(text: str, route: Route, position: int, entries: Sequence[str]) -> str:
    """The text with a mapping of `key: value` entries as a new item at `position`, in the style of its neighbour."""
    node = _list(text, route)
    items = _items(text, node)
    neighbour = max(position - 1, 0)
    item, model = items[neighbour], node.children[neighbour]
    new = f"{{{', '.join(entries)}}}"
    if node.style == "flow" and not _on_own_lines(text, node):
        at = item.body.end if position else item.body.start
        return f"{text[:at]}{f', {new}' if position else f'{new}, '}{text[at:]}"
    first_line = text[line_start(text, item.body.start) : line_end(text, item.body.start)]
    indent = " " * (len(first_line) - len(first_line.lstrip()))
    if node.style != "flow":
        new = f"- {new}" if model.meant.style == "flow" else "- " + f"\n{indent}  ".join(entries)
    gap = "\n\n" if items[1:] and "\n\n" in text[items[0].beside.end : items[1].above.start] else "\n"
    comma = "," * (node.style == "flow")
    if position == 0:
        return f"{text[: item.above.start]}{indent}{new}{comma}{gap}{text[item.above.start :]}"
    own_comma = text[item.body.end : item.beside.start]
    beside = text[item.beside.start : item.beside.end]
    after = f"{own_comma or comma}{beside}{gap}{indent}{new}{own_comma}"
    return spans.spliced(text, [Splice(item.body.end, item.beside.end, after)])


def _list(text: str, route: Route) -> Span:
    node = follow(spans.parse(text), route)
    assert node is not None
    return node


def _ready(text: str, route: Route, order: Sequence[int]) -> tuple[str, Span]:
    """The same document, with every alias written out that would lose its anchor or come before it."""
    rank = {old: new for new, old in enumerate(order)}
    while True:
        node = _list(text, route)
        home = {inner: position for position, item in enumerate(node.children) for inner in item.walk()}
        stranded = [
            alias
            for inner, position in home.items()
            for alias in inner.aliases
            if home.get(alias) != position
            and (position not in rank or rank.get(home.get(alias, -1), len(order)) < rank[position])
        ]
        if not stranded:
            return text, node
        text = spans.spliced(text, (written_out(text, alias) for alias in stranded))


def _on_own_lines(text: str, node: Span) -> bool:
    return all(
        not text[line_start(text, item.start) : item.start].strip()
        and _AFTER_ITEM.match(text, item.end, line_end(text, item.end))
        for item in node.children
    )


def _items(text: str, node: Span) -> list[_Item]:
    if node.style == "flow" and not _on_own_lines(text, node):
        ends = ((item.start, item.end) for item in node.children)
        return [_Item(_Stretch(start, start), _Stretch(start, end), _Stretch(end, end)) for start, end in ends]
    items: list[_Item] = []
    for child in node.children:
        start, end = line_start(text, child.start), line_end(text, child.end)
        if node.style == "flow":
            after = _AFTER_ITEM.match(text, child.end, end)
            body, beside = _Stretch(start, child.end), _Stretch(after.start(2) if after else end, end)
        else:
            while start and not _DASH.match(text, start):
                start = line_start(text, start - 1)
            end = _past_inner_comments(text, end, text.index("-", start) - start)
            body, beside = _Stretch(start, end), _Stretch(end, end)
        above = spans.comments_above(text, start, items[-1].beside.end if items else 0)
        items.append(_Item(_Stretch(above, start), body, beside))
    return items


def _past_inner_comments(text: str, end: int, dash_column: int) -> int:
    """Comment lines below an item are its own if they are indented beyond its dash."""
    while True:
        line = text[end + 1 : line_end(text, end + 1)]
        if not line.lstrip().startswith("#") or line.index("#") <= dash_column:
            return end
        end += 1 + len(line)
