"""Blocks as GitHub-flavoured Markdown."""

from __future__ import annotations

import re
from collections.abc import Iterable

from rfcascade.reporting.document import Block, Facts, Heading, Paragraph, Table, Tone, printable

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
_MARKUP = re.compile(r"[\\`*\[\]|#$~@<>&]|(?<![^\W_])_|_(?![^\W_])|:(?=//)")
_LIST_START = re.compile(r"^(\d*)([-+=]|(?<=\d)[.)])(?=\s|$|[-=])")


def escape(text: str) -> str:
    return _MARKUP.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), printable(text))


def render(blocks: Iterable[Block], level: int = 3) -> str:
    """`level` is the depth of a `Heading`."""
    return "\n\n".join(_block(block, level) for block in blocks) + "\n"


def _block(block: Block, level: int) -> str:
    match block:
        case Heading():
            return f"{'#' * level} {escape(block.text)}"
        case Paragraph():
            return _toned(_LIST_START.sub(r"\1\\\2", escape(block.text.strip())), block.tone)
        case Facts():
            return "\n".join(f"- **{escape(label)}:** {escape(value)}" for label, value in block.pairs)
        case Table():
            rows = [
                [escape(column.heading) for column in block.columns],
                [":--" if column.digits is None else "--:" for column in block.columns],
                *([_toned(escape(cell), tone) for cell in cells] for cells, tone in block.toned_rows()),
            ]
            return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _toned(text: str, tone: Tone) -> str:
    return f"**{text.strip()}**" if tone in ("strong", "bad") and text.strip() else text
