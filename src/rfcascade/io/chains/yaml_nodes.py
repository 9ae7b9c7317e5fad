"""YAML text as nodes, built from PyYAML's parser events.

PyYAML's own loader would read `1e6` as text, `010` as 8 and `no` as false, keep the last of two equal keys, expand
aliases without bound and crash on deep nesting. Here every scalar stays text, and the limits are checked first.
"""

from __future__ import annotations

import re
from itertools import islice
from typing import Any, NamedTuple

import yaml

from rfcascade.errors import Place, quoted
from rfcascade.fields.node import TOO_DEEP, Node
from rfcascade.fields.site import MOST_PROBLEMS, Log
from rfcascade.io.chains.yaml_limits import count_nodes

_Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)

# Each replacement keeps the text's length, so that lines and columns still fit the file.
_WIDE_SPACES = re.compile("[\u00a0\u2007\u2009\u202f\u3000]")
_BLANK_WITH_TABS = re.compile(r"^ *\t[ \t]*(?=#|$)", re.M)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_TAB_INDENT = re.compile(r"[ -]*\t")
_WHOLE_PART = re.compile(r"(?:.*(?:±|\+/?-) ?)?[-+−–]?[0-9]+")
_FRACTION = re.compile(r"(?![0-9]{4,}$|[0-9]+\.)[0-9]")
_THOUSANDS = re.compile(r"[0-9]{3}(?![0-9])")
_REMEDIES = {
    "mapping values are not allowed": "check the indentation, and put text that holds ': ' in quotes",
    "cannot start any token": "put text that starts with this character in quotes",
    "expected ',' or": "close the bracket or brace, and separate its entries with commas",
    "expected ':'": "write 'key: value', with a space after the colon",
    "end of stream": "close the quote",
    "sequence entries are not allowed": "check the indentation, and write a minus sign with no space after it",
}
_PLAIN_TAGS = frozenset(("!", "str", "int", "float", "bool", "null", "map", "seq"))


class _Open(NamedTuple):
    """A collection whose end has not come yet."""

    node: Node
    children: list[Node]
    anchor: str | None


def parse(text: str, file: str, log: Log, nodes_before: int = 0) -> tuple[Node, int]:
    """The document in `text`, and the count of nodes with it.

    What can be read past goes to the log; anything else raises `InputError`.
    """
    if bad := _UNPRINTABLE.search(text):
        start = bad.start()
        place = Place(file, text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start))
        raise log.fatal(place, f"the character U+{ord(bad[0]):04X} cannot stand in a YAML file; delete it")
    nodes = count_nodes(parser_for(text), file, log, nodes_before)
    try:
        return _Builder(file, log).build(parser_for(text)), nodes
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, _plain_spaces(text), file, log) from None


def parser_for(text: str) -> Any:
    """PyYAML's parser, whose `get_event` gives events with marks that fit `text`."""
    return _Parser(_plain_spaces(text))


def _plain_spaces(text: str) -> str:
    return _BLANK_WITH_TABS.sub(lambda match: " " * len(match[0]), _WIDE_SPACES.sub(" ", text))


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str, log: Log) -> Exception:
    mark, lines = error.problem_mark, text.split("\n")
    line, column = (mark.line, mark.column) if mark else (0, 0)
    place, problem = Place(file, line + 1, column + 1), error.problem or "it cannot be read"
    # libyaml scans ahead of the events, and so may meet its own limit before we meet ours.
    if "nesting depth" in problem:
        return log.fatal(place, TOO_DEEP)
    if line < len(lines) and _TAB_INDENT.match(lines[line]):
        message = "a tab in the indentation; YAML is indented with spaces, so replace it"
        tabs = (Place(file, n, found.end()) for n, row in enumerate(lines, 1) if (found := _TAB_INDENT.match(row)))
        *earlier, last = islice(tabs, MOST_PROBLEMS + 2)
        log.add(tab.problem(message) for tab in earlier)
        return log.fatal(last, message)
    remedy = next((remedy for cause, remedy in _REMEDIES.items() if cause in problem), "check the indentation")
    opened = error.context_mark
    since = f" (in what starts on line {opened.line + 1})" if opened and opened.line != line else ""
    return log.fatal(place, f"this is not valid YAML: {problem}{since}; {remedy}")


class _Builder:
    def __init__(self, file: str, log: Log) -> None:
        self._file, self._log = file, log
        self._anchors: dict[str, Node] = {}

    def build(self, parser: Any) -> Node:
        documents: list[Node] = []
        stack: list[_Open] = []
        siblings = documents
        while (kind := type(event := parser.get_event())) is not yaml.StreamEndEvent:
            if kind is yaml.ScalarEvent:
                node = self._start(event)
                node.value, node.style = event.value, event.style or ""
                if event.anchor:
                    self._anchors[event.anchor] = node
                siblings.append(node)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                node = self._start(event)
                node.style = "flow" if event.flow_style else ""
                siblings.append(node)
                stack.append(_Open(node, siblings := [], event.anchor))
            elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._close(stack.pop(), event, is_mapping=kind is yaml.MappingEndEvent)
                siblings = stack[-1].children if stack else documents
            elif kind is yaml.AliasEvent:
                siblings.append(self._alias(event))
        filled = [document for document in documents if not document.is_empty]
        if len(filled) > 1:
            raise self._log.fatal(filled[1].place, "a second document starts here; remove the '---' above it")
        return filled[0] if filled else Node(self._file, 1, 1)

    def _start(self, event: Any) -> Node:
        start, end = event.start_mark, event.end_mark
        node = Node(self._file, start.line + 1, start.column + 1)
        node.end_line, node.end_column = end.line + 1, end.column + 1
        if (tag := getattr(event, "tag", None)) and tag.removeprefix("tag:yaml.org,2002:") not in _PLAIN_TAGS:
            self._log.add([node.place.problem(f"the tag {quoted(tag)} means nothing here; drop it, or quote the text")])
        return node

    def _alias(self, event: Any) -> Node:
        if event.anchor not in self._anchors:
            message = f"{quoted('*' + event.anchor)} refers to no finished anchor above it"
            remedy = "define that, or put text that starts with '*' in quotes"
            raise self._log.fatal(self._start(event).place, f"{message}; {remedy}")
        return self._anchors[event.anchor]

    def _close(self, opened: _Open, event: Any, *, is_mapping: bool) -> None:
        node, children = opened.node, opened.children
        node.end_line, node.end_column = event.end_mark.line + 1, event.end_mark.column + 1
        if node.style and len(children) > 1:
            children = self._join_decimal_commas(children, is_mapping=is_mapping)
        if is_mapping:
            node.pairs = self._merged(list(zip(children[::2], children[1::2], strict=True)))
        else:
            node.items = children
        if opened.anchor:
            self._anchors[opened.anchor] = node

    def _merged(self, pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
        """A mapping's pairs, with those that `<<` brings in where it does not give the key itself."""
        own = [(key, value) for key, value in pairs if key.value != "<<" or key.style]
        if len(own) == len(pairs):
            return pairs
        taken = {key.text for key, _ in own}
        for key, value in pairs:
            for source in (value.items or [value]) if key.value == "<<" and not key.style else ():
                if source.pairs is None:
                    self._log.add([key.place.problem("'<<' merges mappings; write one, as in '<<: *amplifier'")])
                own.extend(pair for pair in source.pairs or () if pair[0].text not in taken)
                taken.update(pair[0].text for pair in source.pairs or ())
        return own

    def _join_decimal_commas(self, children: list[Node], *, is_mapping: bool) -> list[Node]:
        """Report each `1,5` that YAML has cut in two, and join it again so that it is only one mistake."""
        kept: list[Node] = []
        index = 0
        while index < len(children):
            child = children[index]
            index += 1
            if child.column is None or not kept or child.style or not _starts_with_digit(child):
                kept.append(child)
                continue
            # In a mapping the comma ends an entry: `{gain: 1,5}` has a key 5 with no value, `{1,8 GHz: 3}` a key 1.
            is_key = is_mapping and len(kept) % 2 == 0
            if is_key and kept[-1].value == "" and _is_cut(kept[-2], child):
                kept.pop()
            elif is_key and children[index].value == "" and _is_cut(kept[-1], child):
                index += 1
            elif is_mapping or not _is_cut(kept[-1], child) or not _FRACTION.match(child.value):
                kept.append(child)
                continue
            whole = kept[-1]
            meant = f"{whole.value}.{child.value}"
            either = f"{meant} or {whole.value}{child.value}" if _THOUSANDS.match(child.value) else meant
            remedy = f"write {either} for one number, or put a space after the comma for two"
            message = f"the comma in {quoted(f'{whole.value},{child.value}')} is ambiguous inside brackets or braces"
            self._log.add([whole.place.problem(f"{message}; {remedy}")])
            kept[-1] = whole.with_value(meant)
            kept[-1].end_column = child.end_column
        return kept


def _starts_with_digit(node: Node) -> bool:
    return isinstance(node.value, str) and node.value[:1].isdigit()


def _is_cut(left: Node, right: Node) -> bool:
    """Whether only a comma stands between a whole number and the digits that `right` starts with."""
    touching = left.end_line == right.line and (left.end_column or 0) + 1 == right.column
    return touching and not left.style and left.is_scalar and _WHOLE_PART.fullmatch(left.value[-100:]) is not None
