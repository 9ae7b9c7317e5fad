"""Blocks as an HTML fragment. Tones and number columns are classes, for the page around it to style."""

from __future__ import annotations

import html
from collections.abc import Iterable
from itertools import groupby

from rfcascade.reporting.document import Block, Column, Facts, Heading, Paragraph, Table, printable


def escape(text: str) -> str:
    # Notebooks hand dollar signs to MathJax unless each stands in an element of its own.
    return html.escape(printable(text)).replace("$", "<span>$</span>")


def render(blocks: Iterable[Block], level: int = 3) -> str:
    """`level` is the depth of a `Heading`."""
    return "\n".join(_block(block, level) for block in blocks)


def _block(block: Block, level: int) -> str:
    match block:
        case Heading():
            return f"<h{level}>{escape(block.text)}</h{level}>"
        case Paragraph():
            return f'<p class="{block.tone}">{escape(block.text)}</p>'
        case Facts():
            rows = (
                f'<tr><th scope="row">{escape(key)}</th><td>{escape(value)}</td></tr>' for key, value in block.pairs
            )
            return f'<table class="facts">{"".join(rows)}</table>'
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    head = ""
    if any(column.group for column in table.columns):
        groups = groupby(column.group for column in table.columns)
        spans = (f'<th colspan="{len(list(run))}">{escape(group)}</th>' for group, run in groups)
        head = f'<tr class="groups">{"".join(spans)}</tr>'
    titles = (f"<th {_align(column)}>{_title(column)}</th>" for column in table.columns)
    rows = (
        f'<tr class="{tone}">'
        + "".join(
            f"<td {_align(column)}>{escape(cell)}</td>" for column, cell in zip(table.columns, cells, strict=True)
        )
        + "</tr>"
        for cells, tone in table.toned_rows()
    )
    body = "\n".join(rows)
    return f"<table><thead>{head}<tr>{''.join(titles)}</tr></thead>\n<tbody>{body}</tbody></table>"


def _align(column: Column) -> str:
    return 'class="text"' if column.digits is None else 'class="number"'


def _title(column: Column) -> str:
    return escape(column.title) + (f" <small>({escape(column.unit)})</small>" if column.unit else "")
