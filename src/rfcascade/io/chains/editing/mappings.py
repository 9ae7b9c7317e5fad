"""Changing one value of a YAML document, and no other.

A value that anchors, aliases or merges share is first made the own of the place that changes; every other place keeps
what it had.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from rfcascade.io.chains.editing import spans
from rfcascade.io.chains.editing.spans import Name, Pair, Span, Splice, inline, inline_pair, line_end, line_start

#: From the root to a node: keys of mappings, and positions in lists.
Route = tuple[Name | int, ...]


def follow(root: Span, route: Route) -> Span | None:
    """The node that a route leads to, through any aliases and merges."""
    node: Span | None = root
    for step in route:
        node = node and _child(node.meant, step)
    return node and node.meant


def _child(node: Span, step: Name | int) -> Span | None:
    if isinstance(step, int):
        return node.children[step]
    pair = node.find(step)
    return pair.value if pair else None


def replace(text: str, values: Mapping[Route, str]) -> str:
    """The text with a quantity in place of what each route leads to. A scalar passes on its quotes."""
    root = spans.parse(text)
    for route in values:
        text, root = _owned(text, root, route)
    nodes = ((follow(root, route), value) for route, value in values.items())
    return spans.spliced(text, (_replacement(text, node, value) for node, value in nodes if node))


def _replacement(text: str, node: Span, value: str) -> Splice:
    if node.kind != "scalar" or node.style not in ("", "'", '"') or not (node.value or node.style):
        return _whole_value(node, spans.scalar(value.strip()))
    if node.style:
        literal = f"{node.style}{value}{node.style}"
    else:
        literal = spans.scalar(value) if node.in_flow and "," in value else value
    return Splice(spans.body_start(text, node), node.end, literal)


def _whole_value(node: Span, literal: str) -> Splice:
    """From the key's end, since an empty value may lack even its colon."""
    assert node.parent is not None
    key = next(pair.key for pair in node.parent.written if pair.value is node)
    return Splice(key.end, node.end, f": {literal}")


def add(text: str, route: Route, literal: str, *, key: str | None = None, instead_of: Iterable[Name] = ()) -> str:
    """The text with a value where there is none yet, and with whichever mappings on the way to it are missing.

    `key` is the last key as it shall be written. A pair whose key is one of `instead_of` gives way.
    """
    text, root = _owned(text, spans.parse(text), route)
    node, depth = root, 0
    while child := _child(node, route[depth]):
        node, depth = child, depth + 1
    keys = [spans.scalar(step.text) for step in route[depth:] if isinstance(step, Name)]
    entry = f"{key or keys[-1]}: {literal}"
    for outer in reversed(keys[:-1]):
        entry = f"{outer}: {{{entry}}}"
    if node.kind != "mapping":
        return spans.spliced(text, [_whole_value(node, f"{{{entry}}}")])
    rival = next(filter(None, map(node.find, instead_of)), None) if len(keys) == 1 else None
    if rival is None:
        return spans.spliced(text, [_insertion(text, node, entry)])
    if rival.key.parent is node:
        return spans.spliced(text, [Splice(rival.key.start, rival.value.end, entry)])
    return add(spans.spliced(text, [_unmerged(text, node)]), route, literal, key=key, instead_of=instead_of)


def _insertion(text: str, mapping: Span, entry: str) -> Splice:
    if not mapping.written:
        return Splice(mapping.end - 1, mapping.end - 1, entry)
    last = mapping.written[-1]
    if mapping.style == "flow":
        end = last.value.end if last.value.end > last.value.start else _after_key(text, last)
        return Splice(end, end, f", {entry}")
    indent = _indent(text, mapping.children[0])
    if mapping.parent and mapping.parent.parent is None and (stages := _stages_key(mapping)):
        # A setting belongs at the top, not below a long list of stages and requirements.
        start = line_start(text, stages.start)
        start = start if stages is mapping.children[0] else spans.comments_above(text, start)
        gap = "\n" * text.endswith("\n\n", 0, start)
        return Splice(start, start, f"{indent}{entry}\n{gap}")
    end = line_end(text, mapping.end)
    return Splice(end, end, f"\n{indent}{entry}")


def _after_key(text: str, pair: Pair) -> int:
    return pair.value.end if ":" in text[pair.key.end : pair.value.end] else pair.key.end


def _stages_key(root: Span) -> Span | None:
    return next((pair.key for pair in root.written if pair.name.lower() == "stages"), None)


def _indent(text: str, node: Span) -> str:
    return " " * (node.start - line_start(text, node.start))


def _owned(text: str, root: Span, route: Route) -> tuple[str, Span]:
    """The same document, written so that a change at the end of `route` shows nowhere else."""
    while splices := _sharing(text, root, route):
        text = spans.spliced(text, splices)
        root = spans.parse(text)
    return text, root


def _sharing(text: str, node: Span, route: Route) -> Sequence[Splice]:
    """What undoes the first sharing on the way down `route`."""
    for step in route:
        if node.kind == "alias":
            return [written_out(text, node)]
        pair = node.find(step) if isinstance(step, Name) else None
        if splices := [splice for alias in node.aliases if (splice := _kept_apart(text, alias, pair))]:
            return splices
        if pair and pair.key.parent is not node:
            return [_insertion(text, node, inline_pair(pair))]
        if (child := _child(node, step)) is None:
            return []
        node = child
    if node.kind == "alias":
        return [written_out(text, node)]
    return [written_out(text, alias) for inner in node.walk() for alias in inner.aliases]


def _kept_apart(text: str, alias: Span, changing: Pair | None) -> Splice | None:
    """What keeps an alias's value while one pair of its mapping changes, or with None, while a pair is added."""
    merger = _merger(alias)
    if merger is None or changing is None:
        return written_out(text, alias)
    return _insertion(text, merger, inline_pair(changing)) if changing in merger.pairs else None


def _merger(alias: Span) -> Span | None:
    """The mapping that an alias is merged into, if it is."""
    value = alias.parent if alias.parent and alias.parent.kind == "list" else alias
    mapping = value.parent
    return mapping if mapping and any(pair.merges and pair.value is value for pair in mapping.written) else None


def written_out(text: str, alias: Span) -> Splice:
    """An alias replaced by what it stands for."""
    merger = _merger(alias)
    return _unmerged(text, merger) if merger else Splice(alias.start, alias.end, inline(alias))


def _unmerged(text: str, mapping: Span) -> Splice:
    """A mapping's `<<` replaced by the pairs that it brings in."""
    merge = next(pair for pair in mapping.written if pair.merges and any(n.target for n in pair.value.walk()))
    entries = [inline_pair(pair) for pair in mapping.pairs if pair.key.parent is not mapping] or ["<<: {}"]
    separator = ", " if mapping.style == "flow" else f"\n{_indent(text, merge.key)}"
    return Splice(merge.key.start, merge.value.end, separator.join(entries))
