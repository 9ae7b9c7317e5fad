"""One pass over a Touchstone file's text, which sorts it into the header and the lines of numbers."""

from __future__ import annotations

import contextlib
import math
import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rfcascade import caps
from rfcascade.errors import InputError, Place, quoted
from rfcascade.io.touchstone.header import EXAMPLE_OPTIONS, Header, read_options
from rfcascade.io.touchstone.numbers import LONGEST_LINE, NumberError, read_numbers
from rfcascade.physics.decibels import Array

_PLAIN_LINE = rf"[-+.0-9][-+.0-9eE \t]{{0,{LONGEST_LINE - 1}}}+\n[ \t]*+"
#: A comment; or a run of lines that hold only plain numbers; or any other line, from its first character that is no
#: separator up to its comment. Of a line that is too long, only enough is copied to show that it is.
_CONTENT = re.compile(
    rf'"?![^\n]*+|(?P<plain>(?:{_PLAIN_LINE}){{1,4096}}+)'
    rf"|(?P<line>[^\s,;!\x1a][^\n!]{{0,{LONGEST_LINE}}}+)(?P<rest>[^\n!]*+)"
)
_FILLED = re.compile(r"\S")
_PORT_IMPEDANCES = re.compile(r"! ?Port Impedance *([-+.\d][-+.\deE \t]{0,200})")
_MOST_TITLES = 1000


class Lines(NamedTuple):
    """The lines of numbers: all their values end to end, how many each holds, and where it stands in the file."""

    values: Array
    counts: Array
    numbers: Array


def scan(text: str, file: str) -> tuple[Header, Lines]:
    if text.count("\n") > caps.SWEEP_POINTS:
        raise Place(file).error(f"the file has more than the limit of {caps.SWEEP_POINTS:,} lines")
    scanner = _Scanner(Header(file))
    for number, match in _content(text):
        if match["plain"]:
            scanner.take_plain(match["plain"].rstrip(), number)
        else:
            goes_on = _FILLED.search(text, *match.span("rest"))
            scanner.take(match["line"] if goes_on else match["line"].rstrip(), number)
    header = scanner.finished_header()
    _check_port_impedances(text, header)
    return header, Lines(np.asarray(scanner.values), np.asarray(scanner.counts), np.asarray(scanner.numbers))


def _content(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    """All that is not a comment, with the number of the line that it starts on."""
    number, position = 1, 0
    for match in _CONTENT.finditer(text):
        if match.lastgroup:
            number += text.count("\n", position, match.start())
            position = match.start()
            yield number, match


class _Scanner:
    def __init__(self, header: Header) -> None:
        self.header = header
        self.values, self.counts, self.numbers = array("d"), array("i"), array("i")
        self.in_information = False
        self.titles = 0
        #: The first line with each decimal mark.
        self.marks: dict[str, int] = {}

    def take(self, line: str, number: int) -> None:
        if line[0] == '"' and line[1:2] in ("#", "["):
            line = line.replace('"', "")
        if self.in_information:
            self.in_information = not re.match(r"\[\s*end[\s_]*information\s*\]", line, re.IGNORECASE)
        elif "End" in self.header.keywords:
            raise self.header.at(number).error("the file goes on after [End]; delete what follows, or move [End] down")
        elif line[0] not in "#[":
            self._take_numbers(line, number)
        elif len(line) > LONGEST_LINE:
            raise self.header.at(number).error("this line is too long for a header; start a comment with '!'")
        elif line[0] == "#":
            self._take_options(line, self.header.at(number))
        else:
            self._take_keyword(line, self.header.at(number))

    def take_plain(self, block: str, number: int) -> None:
        """Lines of plain numbers, all at once where they can only be data. Most of a file comes this way."""
        lines = block.split("\n")
        header = self.header
        if header.option_line and not (
            self.in_information or header.awaits_references or "End" in header.keywords or "comma" in self.marks
        ):
            with contextlib.suppress(ValueError):
                self.values.fromlist(list(map(float, block.split())))
                self.counts.fromlist(list(map(len, map(str.split, lines))))
                self.numbers.extend(range(number, number + len(lines)))
                if "." in block:
                    self._note_mark("point", number + block.count("\n", 0, block.index(".")))
                return
        for offset, line in enumerate(lines):
            self.take(line.strip(), number + offset)

    def finished_header(self) -> Header:
        header = self.header
        if self.in_information:
            raise header.keywords["Begin Information"].place.error("this block never ends; add [End Information]")
        self._check_references()
        if header.option_line is None:
            raise self._no_option_line(None)
        if not self.counts:
            raise header.at(header.option_line).error("no data follows the option line; export the file again")
        return header

    def _take_options(self, line: str, place: Place) -> None:
        header = self.header
        if header.option_line is None:
            header.options, header.option_line = read_options(line, place), place.line
            return
        with contextlib.suppress(InputError):
            if read_options(line, place) == header.options:
                return
        differs = f"this option line differs from the one on line {header.option_line}"
        if self.counts or header.warnings:
            raise place.error(f"{differs}; keep the one that describes the data, and start a comment with '!'")
        header.warnings.append(place.warning("touchstone-options", f"{differs}, which alone counts; delete one"))

    def _take_keyword(self, line: str, place: Place) -> None:
        self._check_references()
        name = self.header.add_keyword(line, place)
        self.in_information = name == "Begin Information"
        if name == "Network Data" and self.counts:
            raise self.header.at(self.numbers[0]).error(
                "these numbers stand before [Network Data]; move or delete them"
            )

    def _take_numbers(self, line: str, number: int) -> None:
        header = self.header
        try:
            values, decimal_comma = read_numbers(line)
        except NumberError as error:
            if not self._is_title(line):
                raise header.at(number).error(str(error)) from None
            self.titles += 1
            if self.titles > _MOST_TITLES:
                raise self._no_option_line(None) from None
            return
        if header.awaits_references:
            if len(values) > 2:
                self._check_references()
            header.add_references(line, header.at(number))
            return
        if header.option_line is None:
            raise self._no_option_line(number)
        if decimal_comma:
            self._note_mark("comma", number)
        if "." in line:
            self._note_mark("point", number)
        self.values.extend(values)
        self.counts.append(len(values))
        self.numbers.append(number)

    def _is_title(self, line: str) -> bool:
        """Whether text that lacks its `!` is a title or column heads, and cannot be a damaged row."""
        if self.counts or self.header.awaits_references:
            return False
        if self.header.option_line is None:
            return True
        return len(line) <= LONGEST_LINE and not re.search(r'(?:^|[\s,;"])[-+−–]?[.,]?\d', line)

    def _note_mark(self, mark: str, number: int) -> None:
        self.marks.setdefault(mark, number)
        if len(self.marks) > 1:
            raise self.header.at(number).error(
                f"line {self.marks['comma']} has a comma in a number and line {self.marks['point']} a point, so one "
                "may mark thousands; write decimal points throughout, and no thousands separators"
            )

    def _check_references(self) -> None:
        if self.header.awaits_references:
            place = self.header.keywords["Reference"].place
            raise place.error("[Reference] needs an impedance for each of the two ports; write '[Reference] 50 50'")

    def _no_option_line(self, number: int | None) -> InputError:
        if number is None:
            return Place(self.header.file).error(
                f"this is not a Touchstone file: it needs an option line such as {EXAMPLE_OPTIONS}, then the data"
            )
        return self.header.at(number).error(
            "no option line comes before the data, so its frequency unit and format are unknown; "
            f"add one above this line, such as {EXAMPLE_OPTIONS}"
        )


def _check_port_impedances(text: str, header: Header) -> None:
    """Field solvers can export S in each port's own impedance, and say so only in comments."""
    if header.options.kind != "S":
        return
    first_ohm, second_ohm = header.reference_ohm
    for match in _PORT_IMPEDANCES.finditer(text):
        try:
            stated, _ = read_numbers(match[1])
        except NumberError:
            continue
        if len(stated) == 4 and math.dist(stated, (first_ohm, 0, second_ohm, 0)) > 1e-3 * min(first_ohm, second_ohm):
            raise header.at(text.count("\n", 0, match.start()) + 1).error(
                f"the data refers to the port impedances in this comment, {quoted(match[1])}, and not to those of the "
                "header; export it again, renormalised to 50 ohms"
            )
