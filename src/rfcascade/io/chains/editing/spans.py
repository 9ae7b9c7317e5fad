"""YAML as it is written: each node with its stretch of the text, and aliases left as aliases.

The text is always one that the loader has accepted, so its limits hold here too.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import yaml

from rfcascade.fields.record import Record
from rfcascade.io.chains import yaml_nodes, yaml_text

_PROPERTIES = re.compile(r"(?:[&!]\S*\s+)*")
_QUANTITY = re.compile(r"[-+−]?\.?[0-9][\w .+/°±−-]*(?<! )")


@dataclass(eq=False)
class Span:
    kind: Literal["scalar", "mapping", "list", "alias"]
    #: From its anchor, if it has one, to just past its last character.
    start: int
    end: int
    parent: Span | None
    value: str = ""
    #: A scalar's quote or block character, "flow" for a collection in brackets or braces, or else empty.
    style: str = ""
    #: A list's items, or a mapping's keys and values in turn.
    children: list[Span] = field(default_factory=list, repr=False)
    #: What an alias stands for.
    target: Span | None = field(default=None, repr=False)
    #: The aliases that stand for this node.
    aliases: list[Span] = field(default_factory=list, repr=False)

    @property
    def meant(self) -> Span:
        return self.target or self

    @property
    def in_flow(self) -> bool:
        return self.parent is not None and self.parent.style == "flow"

    @property
    def written(self) -> list[Pair]:
        """A mapping's pairs as they stand, with `<<` among them."""
        return list(map(Pair, self.children[::2], self.children[1::2])) if self.kind == "mapping" else []

    @property
    def pairs(self) -> list[Pair]:
        """A mapping's pairs, with those that `<<` brings in where it does not give the key itself."""
        found = {pair.name: pair for pair in self.written if not pair.merges}
        for merged in (pair.value.meant for pair in self.written if pair.merges):
            for source in merged.children if merged.kind == "list" else [merged]:
                for pair in source.meant.pairs:
                    found.setdefault(pair.name, pair)
        return list(found.values())

    def find(self, name: Name) -> Pair | None:
        return next((pair for pair in self.meant.pairs if name.matches(pair.name)), None)

    def walk(self) -> Iterator[Span]:
        yield self
        for child in self.children:
            yield from child.walk()


class Pair(NamedTuple):
    key: Span
    value: Span

    @property
    def name(self) -> str:
        return self.key.meant.value.strip()

    @property
    def merges(self) -> bool:
        return self.key.value == "<<" and not self.key.style


class Name(NamedTuple):
    """A key of a mapping: in any spelling that `record` knows, or without one, exactly as given."""

    text: str
    record: Record | None = None

    def matches(self, written: str) -> bool:
        if self.record is None:
            return written == self.text
        found = self.record.find(written)
        return found is not None and found[0].name == self.text


class Splice(NamedTuple):
    """New text for a stretch of the old."""

    start: int
    end: int
    text: str


def spliced(text: str, splices: Iterable[Splice]) -> str:
    for start, end, new in sorted(set(splices), reverse=True):
        text = f"{text[:start]}{new}{text[end:]}"
    return text


@lru_cache(maxsize=4)
def parse(text: str) -> Span:
    """The root mapping. A drag edits one text again and again, so the tree is kept, and must not be changed."""
    parser, documents = yaml_nodes.parser_for(text), Span("list", 0, 0, None)
    anchors: dict[str, Span] = {}
    parent = documents
    while (kind := type(event := parser.get_event())) is not yaml.StreamEndEvent:
        start, end = event.start_mark.index, event.end_mark.index
        if kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            # A block ends where the next begins, beyond any comments between the two.
            parent.end = end if parent.style else parent.children[-1].end
            parent = parent.parent or documents
        elif kind is yaml.AliasEvent:
            alias = Span("alias", start, end, parent, target=anchors[event.anchor])
            alias.meant.aliases.append(alias)
            parent.children.append(alias)
        elif isinstance(event, yaml.NodeEvent):
            node = Span("scalar", start, start + len(text[start:end].rstrip()), parent)
            parent.children.append(node)
            if event.anchor:
                anchors[event.anchor] = node
            if isinstance(event, yaml.ScalarEvent):
                node.value, node.style = event.value, event.style or ""
            elif isinstance(event, yaml.CollectionStartEvent):
                node.kind = "mapping" if kind is yaml.MappingStartEvent else "list"
                node.style, parent = "flow" if event.flow_style else "", node
    return next(node for node in documents.children if node.kind == "mapping")


def body_start(text: str, node: Span) -> int:
    """Where a node starts once its anchor and tag are passed."""
    properties = _PROPERTIES.match(text, node.start, node.end)
    return properties.end() if properties else node.start


def line_start(text: str, index: int) -> int:
    return text.rfind("\n", 0, index) + 1


def line_end(text: str, index: int) -> int:
    end = text.find("\n", index)
    return len(text) if end < 0 else end


def comments_above(text: str, start: int, floor: int = 0) -> int:
    """Where the comment lines directly above the line at `start` begin, looking no further back than `floor`."""
    while start > floor and (above := line_start(text, start - 1)) >= floor and text[above:start].lstrip()[:1] == "#":
        start = above
    return start


def scalar(value: str) -> str:
    """Text as a scalar that may stand anywhere. A number with its unit needs no quotes."""
    return value if _QUANTITY.fullmatch(value) else yaml_text.scalar(value)


def inline(node: Span) -> str:
    """A copy of a node on one line, with its aliases and merges written out."""
    node = node.meant
    if node.kind == "mapping":
        return f"{{{', '.join(map(inline_pair, node.pairs))}}}"
    if node.kind == "list":
        return f"[{', '.join(map(inline, node.children))}]"
    return scalar(node.value) if node.style or node.value not in ("", "~") else "null"


def inline_pair(pair: Pair) -> str:
    return f"{inline(pair.key)}: {inline(pair.value)}"
