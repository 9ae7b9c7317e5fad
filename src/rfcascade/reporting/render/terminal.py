"""Blocks as text for a terminal or a pipe.

Numbers are never cut or folded: text columns wrap first, then the columns close up, and a table that is still too wide
is printed in parts that each repeat its first column. rich measures and styles the text; its own tables would shorten
numbers to fit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest

from rich.cells import cell_len, chop_cells

from rfcascade.reporting.document import Block, Column, Facts, Heading, Paragraph, Table, Tone, printable

_STYLES = {"strong": "bold", "quiet": "dim", "good": "green", "bad": "bold red"}
_GAP = "  "
_NARROWEST_TEXT = 12

_Line = tuple[str, Tone]


def render(blocks: Iterable[Block], width: int = 80, *, colour: bool = False) -> str:
    lines: list[_Line] = []
    previous = None
    for block in blocks:
        if lines and not (isinstance(block, Paragraph) and isinstance(previous, Paragraph | Heading)):
            lines.append(("", "plain"))
        lines.extend(_block(block, width))
        previous = block
    return "".join(f"{_styled(text.rstrip(), tone) if colour else text.rstrip()}\n" for text, tone in lines)


def _styled(text: str, tone: Tone) -> str:
    from rich.style import Style

    return Style.parse(_STYLES.get(tone, "none")).render(text)


def _block(block: Block, width: int) -> Iterable[_Line]:
    match block:
        case Heading():
            return ((line, "strong") for line in _wrap(printable(block.text), width))
        case Paragraph():
            return ((line, block.tone) for line in _wrap(printable(block.text), width))
        case Facts():
            return ((line, "plain") for line in _facts(block, width))
        case Table():
            return _table(block, width)


def _wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for word in text.split():
        for piece in chop_cells(word, width):
            if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(piece) > width:
                lines.append("")
            lines[-1] += f" {piece}" if lines[-1] else piece
    return lines


def _pad(text: str, width: int, *, right: bool = False) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _facts(facts: Facts, width: int) -> list[str]:
    pairs = [(printable(label), printable(value)) for label, value in facts.pairs]
    half = (len(pairs) + 1) // 2
    left, right = _fact_column(pairs[:half], 10**6), _fact_column(pairs[half:], 10**6)
    split = max(map(cell_len, left), default=0) + 4
    if len(pairs) > 5 and split + max(map(cell_len, right)) <= width:
        return [_pad(a, split) + b for a, b in zip_longest(left, right, fillvalue="")]
    return _fact_column(pairs, width)


def _fact_column(pairs: Sequence[tuple[str, str]], width: int) -> list[str]:
    indent = max((cell_len(label) for label, _ in pairs), default=0) + len(_GAP)
    return [
        _pad("" if index else label, indent) + line
        for label, value in pairs
        for index, line in enumerate(_wrap(value, max(width - indent, _NARROWEST_TEXT)))
    ]


def _table(table: Table, width: int) -> Iterator[_Line]:
    rows = list(table.toned_rows())
    columns = table.columns
    titles = [printable(column.title) for column in columns]
    natural = [
        max(1, *map(cell_len, (*title.split(), column.unit)), *(cell_len(cells[i]) for cells, _ in rows))
        for i, (column, title) in enumerate(zip(columns, titles, strict=True))
    ]
    least = [
        min(size, _NARROWEST_TEXT) if column.digits is None else size
        for column, size in zip(columns, natural, strict=True)
    ]
    gap = " " if _span(least, " ") <= width < _span(least, _GAP) else _GAP
    for number, part in enumerate(_parts(columns, least, width, gap)):
        shown = [columns[i] for i in part]
        sizes = _fit([natural[i] for i in part], [least[i] for i in part], width, gap)
        if number:
            yield "", "plain"
        if any(column.group for column in shown):
            yield _groups(shown, sizes, gap), "quiet"
        yield from ((line, "strong") for line in _row([titles[i] for i in part], shown, sizes, gap))
        if any(column.unit for column in shown):
            yield from ((line, "quiet") for line in _row([column.unit for column in shown], shown, sizes, gap))
        yield "-" * _span(sizes, gap), "quiet"
        for cells, tone in rows:
            yield from ((line, tone) for line in _row([cells[i] for i in part], shown, sizes, gap))


def _span(sizes: Sequence[int], gap: str) -> int:
    return sum(sizes) + len(gap) * (len(sizes) - 1)


def _parts(columns: Sequence[Column], least: Sequence[int], width: int, gap: str) -> list[list[int]]:
    """The columns of each printed part. A group stays together where it can."""
    parts = [[0]]
    for _, group in groupby(range(1, len(columns)), lambda i: columns[i].group or i):
        together = list(group)
        fits = _span([least[i] for i in (0, *together)], gap) <= width
        for run in [together] if fits else [[i] for i in together]:
            if len(parts[-1]) > 1 and _span([least[i] for i in (*parts[-1], *run)], gap) > width:
                parts.append([0])
            parts[-1].extend(run)
    return parts


def _fit(natural: Sequence[int], least: Sequence[int], width: int, gap: str) -> list[int]:
    """Column widths, with the widest text columns narrowed until the table fits."""
    sizes = [max(min(size, width), floor) for size, floor in zip(natural, least, strict=True)]
    while _span(sizes, gap) > width and (slack := [i for i, size in enumerate(sizes) if size > least[i]]):
        sizes[max(slack, key=sizes.__getitem__)] -= 1
    return sizes


def _groups(columns: Sequence[Column], sizes: Sequence[int], gap: str) -> str:
    spans = []
    for group, run in groupby(zip(columns, sizes, strict=True), lambda pair: printable(pair[0].group)):
        span = _span([size for _, size in run], gap)
        spans.append(f" {group} ".center(span, "-") if 0 < len(group) < span - 3 else group[:span].center(span))
    return gap.join(spans)


def _row(cells: Sequence[str], columns: Sequence[Column], sizes: Sequence[int], gap: str) -> Iterator[str]:
    for pieces in zip_longest(*map(_wrap, cells, sizes), fillvalue=""):
        yield gap.join(
            _pad(piece, size, right=column.digits is not None)
            for piece, size, column in zip(pieces, sizes, columns, strict=True)
        )
