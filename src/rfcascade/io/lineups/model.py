"""What is asked of the importer, and what it finds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rfcascade.errors import Notice, Place, Problem, quoted
from rfcascade.io.lineups.grid import Grid, Line
from rfcascade.io.lineups.titles import Title


class Choices(NamedTuple):
    """The options that settle what a table leaves open."""

    sheet: str | None
    block: int | None
    #: "input" or "output", by `ip3`, `ip2` and `p1db`.
    ports: Mapping[str, str]
    #: The key that a column holds, by its title or its letter in lower case.
    columns: Mapping[str, str]
    skip: tuple[str, ...]
    ideal_from_dbm: float | None
    intermod: str | None


class Column(NamedTuple):
    position: int
    text: str
    title: Title
    #: Whether an option named it.
    chosen: bool = False


class Block(NamedTuple):
    """One table on a sheet: its titles, and the lines under them."""

    grid: Grid
    header: tuple[Line, ...]
    columns: tuple[Column, ...]
    body: tuple[Line, ...]

    def label(self, column: Column) -> str:
        return f"{self.grid.position_name(column.position)} ({quoted(column.text)})"

    def place(self, column: Column, line: Line | None = None) -> Place:
        return self.grid.place((line or self.header[0]).number, column.position)


class Spread(NamedTuple):
    typ: float
    min: float | None = None
    max: float | None = None


class Stage(NamedTuple):
    name: str
    #: Its keys in a chain file. An infinite value is an intercept of `none`.
    keys: Mapping[str, str | Spread]
    place: Place
    notes: str = ""


class Stated(NamedTuple):
    """A figure that the table works out itself, for the chain up to a stage or, with no stage, for all of it."""

    key: str
    value: float
    label: str
    place: Place
    stage: int | None = None


@dataclass
class Findings:
    """What comes to light on the way through a table."""

    warnings: list[Notice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    stated: list[Stated] = field(default_factory=list)
    #: Values in base units, by the keys in `titles.SETTINGS`, each with where it stands.
    settings: dict[str, tuple[float | str, Place]] = field(default_factory=dict)
    #: How each column was read, by its position.
    readings: dict[int, str] = field(default_factory=dict)
    #: The numbers that were taken to mean no distortion.
    placeholders: set[float] = field(default_factory=set)
    #: Sentences on rows and cells that were left out or read in a special way.
    remarks: list[str] = field(default_factory=list)

    def warn(self, place: Place, code: str, message: str, stage: str | None = None) -> None:
        self.warnings.append(place.warning(code, f"{stage}: {message}" if stage else message, stage))
