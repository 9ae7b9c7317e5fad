"""What a Touchstone file says about its numbers: the option line, and the keywords of version 2."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rfcascade.errors import Notice, Place, hint, listed, quoted
from rfcascade.io.touchstone.numbers import NumberError, read_number, read_numbers
from rfcascade.units import HZ

EXAMPLE_OPTIONS = "'# GHz S MA R 50'"

_OPTION_WORDS: dict[str, tuple[str, Any]] = {
    **{word.upper(): ("unit", word) for word in HZ.spellings},
    **{word: ("kind", word) for word in "SYZHG"},
    **{word: ("form", word) for word in ("MA", "DB", "RI")},
}
_OPTION = re.compile(r"[\s,;]*(?:([KMGT]?HZ|MA(?!G)|DB|RI|[SYZHG])|R[\s=,;]*([-+.\d][-+.,;\dE\s]*)(?:OHMS?|Ω)?)")
#: Programs that hold the resistance as a complex number may write it as one: `R (50+0j)`.
_REAL_AS_COMPLEX = re.compile(r"\(?([0-9.]{1,20}) ?[-+] ?(?:0[.0]*J|J ?0[.0]*)(?![0-9.])\)?")
_CHOICES = {
    "Version": ("2.0", "2.1", "2", "1.0", "1.1"),
    "Two-Port Data Order": ("12_21", "21_12"),
    "Matrix Format": ("full", "lower", "upper"),
}
_COUNTS = ("Number of Ports", "Number of Frequencies", "Number of Noise Frequencies")
_MARKERS = ("Network Data", "Noise Data", "Begin Information", "End Information", "End")


def _letters(keyword: str) -> str:
    return re.sub(r"[\s_-]", "", keyword).lower()


_KEYWORDS = {_letters(name): name for name in (*_CHOICES, *_COUNTS, *_MARKERS, "Reference", "Mixed-Mode Order")}


class Options(NamedTuple):
    """An option line. The defaults are those of a bare `#`."""

    unit: str = "ghz"
    kind: str = "S"
    form: str = "MA"
    resistance_ohm: tuple[float, float] = (50.0, 50.0)


class Keyword(NamedTuple):
    argument: str
    place: Place


@dataclass
class Header:
    """Everything in a file but its rows."""

    file: str
    options: Options = field(default_factory=Options)
    option_line: int | None = None
    keywords: dict[str, Keyword] = field(default_factory=dict)
    #: The impedances under [Reference], as far as they have been read.
    references: list[float] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def argument(self, keyword: str) -> str:
        return self.keywords[keyword].argument if keyword in self.keywords else ""

    def at(self, line: int | None) -> Place:
        return Place(self.file, None if line is None else int(line))

    @property
    def version_2(self) -> bool:
        return self.argument("Version").startswith("2")

    @property
    def triangular(self) -> bool:
        """Whether a row holds one value for both directions."""
        return self.argument("Matrix Format") in ("lower", "upper")

    @property
    def awaits_references(self) -> bool:
        return "Reference" in self.keywords and len(self.references) < 2

    @property
    def reference_ohm(self) -> tuple[float, float]:
        return (self.references[0], self.references[1]) if self.references else self.options.resistance_ohm

    def add_keyword(self, line: str, place: Place) -> str:
        """Take in a line that starts with `[`, and return its keyword's name."""
        written, _, argument = line[1:].partition("]")
        name = _KEYWORDS.get(_letters(written))
        if name is None:
            raise place.error(f"{quoted(written)} is not a Touchstone keyword; {hint(written, _KEYWORDS.values())}")
        if name in self.keywords:
            raise place.error(f"[{name}] stands on line {self.keywords[name].place.line} too; keep one of them")
        argument = argument.strip(" \t\xa0,;").lower()
        if name in _CHOICES:
            argument = argument.replace(",", ".")
        _check_argument(name, argument, place)
        self.keywords[name] = Keyword(argument, place)
        if name == "Reference":
            self.add_references(argument, place)
        return name

    def add_references(self, text: str, place: Place) -> None:
        try:
            self.references += _checked_impedances(read_numbers(text)[0], place)
        except NumberError as error:
            raise place.error(str(error)) from None
        if len(self.references) > 2:
            raise place.error("[Reference] takes two impedances, one for each port; write '[Reference] 50 50'")


def not_a_two_port(evidence: str) -> str:
    return f"this file is not a two-port: {evidence}; export the path that you use as a two-port (.s2p) file"


def read_options(line: str, place: Place) -> Options:
    """An option line, whose words may come in any order and case, or be left out."""
    text = _REAL_AS_COMPLEX.sub(r"\1", line[1:].upper().rstrip(" \t,;"))
    if "R," in text:  # Commas part the words here, so none is a decimal mark.
        text = text.replace(",", " ")
    found: dict[str, Any] = {}
    position = 0
    while position < len(text):
        match = _OPTION.match(text, position)
        if match is None:
            raise place.error(
                f"the option line {quoted(line)} cannot be read; it takes a frequency unit, one of S, Y, Z, H and G, "
                f"one of MA, DB and RI, and R with a resistance, as in {EXAMPLE_OPTIONS}. A comment starts with '!'"
            )
        key, value = _OPTION_WORDS[match[1]] if match[1] else ("resistance_ohm", _resistances(match[2], place))
        if found.setdefault(key, value) != value:
            raise place.error(
                f"{quoted(match[0].strip())} contradicts an earlier word of the option line; "
                f"write each choice once, as in {EXAMPLE_OPTIONS}"
            )
        position = match.end()
    return Options(**found)


def _resistances(text: str, place: Place) -> tuple[float, float]:
    """What follows R: one resistance, or one for each port as in version 1.1."""
    try:
        values = [read_number(word.strip(",")) for word in text.replace(";", " ").split()]
    except NumberError as error:
        raise place.error(str(error)) from None
    if len(values) > 2:
        raise place.error(not_a_two_port(f"its option line gives resistances for {len(values)} ports"))
    _checked_impedances(values, place)
    return values[0], values[-1]


def _checked_impedances(values: list[float], place: Place) -> list[float]:
    for value in values:
        if not 1e-6 <= value <= 1e9:
            raise place.error(f"{value:g} ohms cannot be a reference impedance; write one from 1e-6 to 1e9, such as 50")
    return values


def _check_argument(name: str, argument: str, place: Place) -> None:
    if name == "Mixed-Mode Order":
        raise place.error("mixed-mode data is not supported; export the path that you use as a single-ended two-port")
    if name in _CHOICES and argument not in _CHOICES[name]:
        raise place.error(f"[{name}] cannot be {quoted(argument)}; write {listed(_CHOICES[name], 'or')}")
    if name in _COUNTS and not re.fullmatch(r"[0-9]{1,12}", argument):
        raise place.error(f"[{name}] cannot be {quoted(argument)}; write a whole number")
    if name == "Number of Ports" and int(argument) != 2:
        raise place.error(not_a_two_port(f"[Number of Ports] is {int(argument)}"))
    if name in ("Network Data", "Noise Data") and argument:
        raise place.error(f"[{name}] stands alone on its line; start the data on the next one")
