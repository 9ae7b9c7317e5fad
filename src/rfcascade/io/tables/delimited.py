"""Text as rows of cells: which separator it has, and the pipe tables of Markdown."""

from __future__ import annotations

import csv
import html
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from rfcascade import caps, units
from rfcascade.errors import Place

#: Stripped text ("" when empty), or a number that a workbook stored as one.
Cell = str | float
#: A pattern for the units that head a column or follow a number in it.
UNIT = r"(?:db(?:m|c|w|fs|i|[uµ]v|mv|v)?(?:/hz)?|[kmgt]?hz|[munk]?w|k|°c|%|ohms?|m?v)"

_T = TypeVar("_T")
_SPACES = " "
_SAMPLED = 300
_LONGEST_LINE = 100_000
_MOST_LINES_IN_A_CELL = 20
_NUMBER = re.compile(rf"[-+]? ?[.,]?[0-9]+(?:[.,][0-9]+| [0-9]{{3}})*\.?(?:e[-+]?[0-9]+)? *{UNIT}?", re.I)
_RUN_TOGETHER = re.compile(r"[-+]?[0-9.,]*[0-9][;|\s]+[-+]?[0-9]")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*', re.I)
_GAP = re.compile(r"\s{2,}|\t")
_SPACED_CELL = re.compile(r"\S+(?: \S+)*")
_TOKEN = re.compile(
    rf'"([^"]*)"|(\S+(?:\s+[(\[][^()\[\]]{{0,20}}[)\]]|(?<=[0-9])\s{UNIT}(?!\S))?)',
    re.I,
)
_TITLE = re.compile(
    rf"\S+(?:\s+(?:power|level|low|lower|high|upper|figure|(?:in\s+)?{UNIT}|[(\[][^()\[\]]{{0,20}}[)\]])(?!\S))*", re.I
)
_FORMULA_GUARD = re.compile(r"^'(?=\s*[-=+@])")
_RULE = re.compile(r"\|? *:?-+:? *(?:\| *:?-+:? *)*\|?")
_PIPE = re.compile(r"(?<!\\)\|")
_MARKUP = re.compile(
    r"\\([^\w\s]|_)|(?<!\w)(\*{1,3}|_{1,3}|`)(?=\S)(.{1,300}?)(?<=[^\s\\])\2(?!\w)"
    r"|\[([^\[\]]{1,300})\]\([^()]{0,500}\)|(<br ?/?>)|</?(?:b|i|em|strong|sub|sup|code)>"
)


class Row(NamedTuple):
    #: The line of a text file, or the row of a worksheet, counted from 1.
    line: int
    #: From the first column to the last filled one.
    cells: tuple[Cell, ...]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def first(self) -> Cell:
        """The first filled cell."""
        return next((cell for cell in self.cells if cell != ""), "")


def looks_numeric(text: str) -> bool:
    text = units.tidy(text)
    return len(text) < 60 and _NUMBER.fullmatch(text) is not None


def sample(items: Sequence[_T]) -> list[_T]:
    """The first items, and some from all along the rest."""
    return [*items[:_SAMPLED], *items[_SAMPLED :: max(1, len(items) // _SAMPLED)]]


def read(text: str, file: str) -> list[tuple[str, Sequence[Row]]]:
    """The named tables of a text."""
    if text.count("\n") > caps.SWEEP_POINTS:
        raise Place(file).error(f"the file has more than the limit of {caps.SWEEP_POINTS:,} lines")
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        line = next(number for number, content in enumerate(lines, 1) if len(content) > _LONGEST_LINE)
        raise Place(file, line).error(f"this line is longer than the limit of {_LONGEST_LINE:,} characters")
    if "|" in text and "-" in text and (tables := list(_markdown_tables(lines))):
        return tables
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.I):
        raise Place(file).error("this is a web page or XML; save the table as CSV, xlsx or ods")
    if declared := _DECLARED.fullmatch(lines[0]):
        lines[0] = ""
    separator = declared[1] if declared and declared[1] != '"' else _separator(sample(lines))
    if '"' in text:
        _join_quoted(lines, separator)
    return [("", DelimitedRows(lines, separator))]


def _separator(lines: Sequence[str]) -> str:
    """The separator that sets the most numbers free. Commas and spaces also stand inside cells, so they lose ties."""
    lines = [line[:2000] for line in lines if line.strip()]

    def freed(separator: str) -> int:
        cells = [cell for line in lines if len(row := _split(line, separator)) > 1 for cell in row]
        return sum(1 if looks_numeric(cell) else -bool(_RUN_TOGETHER.match(cell)) for cell in cells)

    scores = {mark: freed(mark) for mark in "\t;|," if any(mark in line for line in lines)}
    best = max(scores, key=scores.__getitem__, default=_SPACES)
    if best == "\t" and any(line.startswith("\t") or "\t\t" in line for line in lines):
        # Tabs that only line the columns up leave rows of unequal length; those around empty cells do not.
        rows = [row for line in lines if sum(map(looks_numeric, row := _split(line, best))) > 1]
        if len({len(row) for row in rows}) > 1 and len({sum(map(bool, row)) for row in rows}) == 1:
            return _SPACES
    if scores.get(best, 0) > 0 and (best != "," or 2 * scores[best] > freed(_SPACES)) and not _spaced(lines, best):
        return best
    return max((*scores, _SPACES, ":"), key=freed)


def _spaced(lines: Sequence[str], separator: str) -> bool:
    """Whether the separator is missing from most lines that hold several numbers between spaces."""
    spaced = [line for line in lines if sum(map(looks_numeric, line.split())) > 1]
    return 2 * sum(separator not in line for line in spaced) > len(lines)


def _split(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return [inside or bare for inside, bare in _TOKEN.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _join_quoted(lines: list[str], separator: str) -> None:
    """Pull the lines of a quoted cell up into its first. A quote that never closes takes no other line with it."""
    mark = re.escape(separator)
    opens, closes = re.compile(rf'(?:^|{mark}) *"(?:[^"]|"")*+$'), re.compile(rf'(?:[^"]|"")*+" *(?:{mark}|$)')
    for start, line in enumerate(lines):
        end = start
        while line.count('"') % 2 and opens.search(line):
            later = range(end + 1, min(start + _MOST_LINES_IN_A_CELL, len(lines)))
            last = next((index for index in later if '"' in lines[index]), None)
            if last is None or not closes.match(lines[last]):
                break
            line = " ".join(part.strip(" ") for part in (line, *lines[end + 1 : last + 1]))
            lines[start : last + 1] = [line] + [""] * (last - start)
            end = last


def _column_spans(lines: Sequence[str]) -> list[tuple[int, int]]:
    """Where each column stands in text that is lined up with spaces, from its fullest lines; none if it is not."""
    rows = [[cell.span() for cell in _SPACED_CELL.finditer(line.expandtabs())] for line in lines]
    most = max(map(len, rows), default=0)
    columns = zip(*(row for row in rows if len(row) == most), strict=True)
    spans = [(min(start for start, _ in column), max(end for _, end in column)) for column in columns]
    return spans if all(left[1] < right[0] for left, right in pairwise(spans)) else []


def _aligned(line: str, spans: Sequence[tuple[int, int]]) -> list[str] | None:
    """The cells of a line that leaves a column empty before its last cell, each under the column that it stands in."""
    found = list(_SPACED_CELL.finditer(line.expandtabs()))
    if not 1 < len(found) < len(spans):
        return None
    cells = [""] * len(spans)
    for cell in found:
        under = [index for index, (start, end) in enumerate(spans) if start <= cell.end() and cell.start() <= end]
        if len(under) != 1 or cells[under[0]] or _RUN_TOGETHER.match(cell[0]):
            return None
        cells[under[0]] = cell[0].strip('"')
    return None if all(cells[: len(found)]) else cells


class DelimitedRows(Sequence[Row]):
    """The filled lines of a text, split only when asked for, so that a million of them cost little."""

    def __init__(self, lines: Sequence[str], separator: str) -> None:
        self._separator = separator
        nothing = f' \t"{separator}'
        filled = [bool(line.strip(nothing).strip()) for line in lines]
        self._numbers = np.flatnonzero(filled) + 1
        self._lines = [line for line, keep in zip(lines, filled, strict=True) if keep]
        self._spans = _column_spans(sample(self._lines)) if separator == _SPACES else []
        self._width = self._usual_width() if separator == _SPACES else 0

    def _usual_width(self) -> int:
        """The number of columns in text that is set out with spaces. Wide gaps let a cell hold single spaces."""
        lines = [line.strip() for line in sample(self._lines) if any(map(looks_numeric, line.split()))]
        if any(_aligned(line, self._spans) for line in sample(self._lines)):
            return len(self._spans)
        wide = [_GAP.split(line) for line in lines]
        by_gaps = 2 * sum(len(row) > 1 and not any(map(_RUN_TOGETHER.match, row)) for row in wide) > len(wide)
        widths = Counter(map(len, wide if by_gaps else (_split(line, _SPACES) for line in lines)))
        return max(widths, key=lambda width: (widths[width], width), default=0)

    def _cells(self, line: str) -> list[str]:
        if self._separator != _SPACES:
            return _split(line, self._separator)
        if aligned := _aligned(line, self._spans):
            return aligned
        wide = [cell.strip('"') for cell in _GAP.split(line.strip())]
        narrow = _split(line, _SPACES)
        uncommented = (cells[1:] for cells in (wide, narrow) if cells[:1] in (["#"], ["%"], ["!"]))
        if fitting := next((cells for cells in (wide, narrow, *uncommented) if len(cells) == self._width), None):
            return fitting
        # Titles of several words, where single spaces also part the columns.
        titles = [title.strip() for title in _TITLE.findall(line.lstrip("#%! "))]
        return titles if len(titles) == self._width else narrow

    def __len__(self) -> int:
        return len(self._lines)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        if isinstance(index, slice):
            return [self[i] for i in range(*index.indices(len(self)))]
        cells = [_FORMULA_GUARD.sub("", cell) if cell[:1] == "'" else cell for cell in self._cells(self._lines[index])]
        return _row(int(self._numbers[index]), cells)

    def numeric(self, judge: Callable[[Row], bool]) -> NDArray[np.bool_]:
        """Which rows open with a number. `judge` is asked only where that is not plain at a glance."""
        mark = r"\s" if self._separator == _SPACES else re.escape(self._separator)
        plain = re.compile(rf' *"?[-+]?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?"? *{mark}').match
        return np.array([plain(line) is not None or judge(self[i]) for i, line in enumerate(self._lines)], dtype=bool)

    def matrix(self, start: int, stop: int, columns: Sequence[int], *, decimal_comma: bool) -> NDArray[np.float64]:
        """Raises ValueError where a cell is not a bare number."""
        lines = self._lines[start:stop]
        if not lines:
            return np.empty((0, len(columns)))
        if decimal_comma:
            if self._separator == "," or any("." in line for line in lines):
                raise ValueError("a comma or a point has two meanings here")
            lines = [line.replace(",", ".") for line in lines]
        if self._separator == _SPACES and any(len(line.split()) != self._width for line in lines):
            raise ValueError("a cell is missing, or holds a space")
        delimiter = None if self._separator == _SPACES else self._separator
        values = np.loadtxt(lines, delimiter=delimiter, usecols=columns, comments=None, quotechar='"', ndmin=2)
        if len(values) != len(lines):
            raise ValueError("a quote runs over several lines")
        return values


def _row(line: int, cells: list[str]) -> Row:
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, tuple(cells))


def _markdown_tables(lines: Sequence[str]) -> Iterator[tuple[str, Sequence[Row]]]:
    heading, fenced = "", False
    rows: list[Row] = []
    seen: Counter[str] = Counter()
    previous = ""
    for number, line in enumerate(map(str.strip, (*lines, "")), 1):
        if rows and "|" not in line:
            name = heading or "Table"
            seen[name] += 1
            yield name if seen[name] == 1 else f"{name} ({seen[name]})", [row for row in rows if row.cells]
            rows = []
        if line.startswith(("```", "~~~")):
            fenced = not fenced
        elif rows:
            rows.append(_pipe_row(number, line))
        elif not fenced and "|" in line and "|" in previous and _RULE.fullmatch(" ".join(line.split())):
            rows.append(_pipe_row(number - 1, previous))
        elif not fenced and re.match("#{1,6} ", line):
            heading = _unmarked(line.strip("# "))
        elif not fenced and previous and re.fullmatch("={2,}|-{2,}", line) and "|" not in previous:
            heading = _unmarked(previous)
        previous = line


def _pipe_row(number: int, line: str) -> Row:
    return _row(number, [_unmarked(cell) for cell in _PIPE.split(line.removeprefix("|"))])


def _unmarked(text: str) -> str:
    """Markdown text without its emphasis, links and escapes."""

    def plain(match: re.Match[str]) -> str:
        escaped, _, emphasised, label, line_break = match.groups()
        return escaped or (" " if line_break else _MARKUP.sub(plain, emphasised or label or ""))

    return html.unescape(_MARKUP.sub(plain, text)).strip()
