"""What the columns of a two-tone table hold, from their titles."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade import caps, units
from rfcascade.errors import InputError, Notice, Place, Problem, listed, quoted
from rfcascade.io import tables
from rfcascade.io.tables import Cell, Row, Sheet

#: The first pattern that matches some whole words of a title gives its role. None marks what is left unread.
_ROLES = {
    None: "notes?|comments?|remarks?|date|time|timestamp|slope|delta|error|uncertainty|spread|verdict|used|reason"
    "|imd? ?[257]|[io]?ip2|sfdr|target|fitted|temp|temperature|current|voltage|phase|^(point|step|index|row)$",
    "iip3": "iip ?3|itoi|(input|in) (ip3|toi)|(ip3|toi) input",
    "oip3": "oip ?3|otoi|(output|out) (ip3|toi)|(ip3|toi) (output|out)",
    "ip1db": "ip1 ?(db)?|(input|in) p1 ?db|p1 ?db (input|in)",
    "op1db": "op1 ?(db)?|(output|out) p1 ?db|p1 ?db (output|out)",
    "unclear": "ip3|toi|p1 ?db|intercept",
    "spacing": "spacing|separation",
    "bandwidth": "bandwidth|bw",
    "frequency": "freq|frequency|frequencies|frequenz|fréquence",
    "gain": "gain|s21",
    "loss": "^((insertion|conversion) )?loss$",
    "nf": "nf|noise fig(ure)?",
    "noise_floor": "input (noise )?floor",
    "analyzer_floor": "floor|danl|noise",
    "im3": "[po]?imd? ?3?(l|h|u|lo|hi|low|high|lower|upper|power|level)?|p3|intermod[a-z]*"
    "|third|3rd|2 ?f[12]|products?",
    "fundamental": "p?f[uo]nd[a-z]*[12]?|p?out(put)?[12]?|po",
    "input": "pin[12]?|^in[12]?|(p|rf|power|level|tone) in|p?input[12]?|drive|source|gen|generator|stimulus",
    "tone": "tones?[12]?|carrier|main|signal|p?f[12]|p[12]",
    "name": "name|device|dut|part|model|component|label|sample|serial|sn|id|stage|amplifier|unit",
}
_PATTERNS = {role: re.compile(rf"(?<!\S)(?:{pattern})(?!\S)") for role, pattern in _ROLES.items()}
_SIDE = re.compile(
    r"(?<!\S)(?:(?P<low>(?:p?imd?3)?(?:l|lo|low|lower)|left|lsb|minus|2 ?f1|[a-z]*1)"
    r"|(?:p?imd?3)?(?:h|u|hi|high|higher|up|upper)|right|usb|plus|2 ?f2|[a-z]*2(?! f1))(?!\S)"
)
_UNITS = {
    **dict.fromkeys(("gain", "loss", "nf"), units.DB),
    **dict.fromkeys(("frequency", "spacing", "bandwidth"), units.HZ),
}
#: Any unit of level, known here or not, so that none passes for dBm.
_LEVEL_UNIT = re.compile(r"(?<![a-z])db(?: ?\()?(?:[munp]?[wva]|m|fs|c)(?:/(?:m|k?hz|mhz))?(?![a-z0-9])", re.I)
#: The frequency in `Pout @ 2.4 GHz` is a condition, and not the column's unit.
_CONDITION = re.compile(r"(?:@|\bat\b) *[0-9][0-9.,]* *[kmg]?hz\b", re.I)
_SIGN = re.compile(r"(?<=3) ?([-+])(?![\w.])")
#: Levels against a reference that the file does not state.
_RELATIVE = {"db": "dB", "dbfs": "dBFS"}
_OFFSETS_DB = {"dbuv": -106.9897, "dbmv": -46.9897, "dbv": 13.0103, **dict.fromkeys(_RELATIVE, 0.0)}
#: An analyser's level in dBm; voltages are across 50 ohms.
LEVEL = units.DBM._replace(
    spellings={
        **units.DBM.spellings,
        **{name: offset.__add__ for name, offset in _OFFSETS_DB.items()},
    }
)
_BOTH_TONES = frozenset(("total", "sum", "composite", "combined", "pep"))
_HIGHEST_HZ = 1e15
_MOST_PROBLEMS = 20
_PIECE = 4096
MOST_TITLE_ROWS = 300


class Column(NamedTuple):
    index_: int
    title: str
    role: str | None
    #: 0 for the low side and 1 for the high, where the title says.
    side: int | None = None
    spelling: str = ""

    @property
    def in_dbc(self) -> bool:
        return self.role == "im3" and self.spelling.lower() == "dbc"

    @property
    def level_unit(self) -> str:
        """What its levels are in once read: dBm, unless they are against a reference that the file does not state."""
        return _RELATIVE.get(self.spelling.lower(), "dBm")

    @property
    def unit(self) -> units.Unit:
        return units.DBC if self.in_dbc else _UNITS.get(self.role or "", LEVEL)


def columns_of(titles: Row, below: Row | None = None) -> list[Column]:
    """The titled columns. The row `below` may hold their units."""
    columns = [
        _column(index, title, below.cell(index) if below and is_unit_row(below) else "")
        for index, title in enumerate(titles.cells[:200])
        if title != ""
    ]
    if any(column.role == "fundamental" and column.spelling.lower() == "dbm" for column in columns):
        # Beside a fundamental in dBm, an IM3 in dB can only be a ratio to it.
        return [c._replace(spelling="dBc") if c.role == "im3" and c.spelling.lower() == "db" else c for c in columns]
    return columns


def with_units_in(row: Row, column: Column) -> Column:
    """A column whose title has no unit, given the one that a row of its data shows."""
    if column.spelling:
        return column
    if is_unit(after := row.cell(column.index_ + 1)):
        return column._replace(spelling=units.tidy(str(after)))
    # Other units are converted cell by cell, but these two change what the whole column means.
    typed = re.search("db(fs|c)$", str(row.cell(column.index_)), re.I)
    return column._replace(spelling=typed[0]) if typed else column


def is_unit(cell: Cell) -> bool:
    """Whether a cell is a unit of level or frequency, and nothing else."""
    text = units.tidy(str(cell))
    return bool(_LEVEL_UNIT.fullmatch(text)) or text.lower() in units.HZ.spellings


def preamble(sheet: Sheet, start: int) -> list[str]:
    """The title rows above row `start`, as lines of text."""
    rows = sheet.rows[max(0, start - MOST_TITLE_ROWS) : start]
    return [units.tidy(" ".join(map(str, row.cells)))[:1000] for row in rows]


def level_units(lines: Sequence[str], *, alone: bool = False) -> list[str]:
    """The units of level that some text names, each once; if `alone`, only those that follow no number."""
    found = (
        _spelt(match[0])
        for line in lines
        for match in _LEVEL_UNIT.finditer(line)
        if not (alone and line[: match.start()].removesuffix(" ")[-1:].isdigit())
    )
    return list({unit.lower(): unit for unit in found if unit.lower() != "dbc"}.values())


def _spelt(unit: str) -> str:
    return re.sub("[ (]", "", unit)


def is_unit_row(row: Row) -> bool:
    """Whether a row holds nothing but units, placeholders or the dashes that underline a header."""
    return bool(row.cells) and not any(
        tables.split_header(cell).words for cell in row.cells[:200] if not tables.is_blank(cell) and not is_unit(cell)
    )


def is_remark(column: Column) -> bool:
    """Whether a column is known to be of no use here, as notes and dates are."""
    return _PATTERNS[None].search(" ".join(tables.split_header(column.title).words)) is not None


def _column(index: int, title: Cell, unit_cell: Cell) -> Column:
    plain = _CONDITION.sub("", units.tidy(str(title))[:200])
    words, spelling = tables.split_header(_SIGN.sub(lambda sign: " plus" if sign[1] == "+" else " minus", plain))
    named = _LEVEL_UNIT.search(f"{plain} {units.tidy(str(unit_cell))}")
    spelling = spelling or tables.split_header(unit_cell).unit or (_spelt(named[0]) if named else "")
    text = " ".join(words)
    role = next((role for role, pattern in _PATTERNS.items() if pattern.search(text)), None)
    if spelling.lower().endswith("hz") and "/" not in spelling and role not in ("spacing", "bandwidth"):
        role = "frequency"
    if role == "im3" and words[0] == "c" and spelling.lower() in ("", "db"):
        spelling = "dBc"
    if role == "analyzer_floor" and (spelling.lower() == "db" or "/" in spelling):
        role = None
    side = None if (match := _SIDE.search(text)) is None else 0 if match["low"] else 1
    role = {"tone": "fundamental", "unclear": None}.get(role or "", role)
    return Column(index, str(title), role, side, spelling)


def doubts(columns: Sequence[Column], title_rows: Sequence[str], place: Place) -> Iterator[Notice]:
    """Where a column's title, or the text above it, says that its levels are not dBm per tone."""
    levels = [column for column in columns if column.unit is LEVEL]
    others = [unit for unit in level_units(title_rows) if unit.lower() != "dbm"]
    if others and (bare := [quoted(column.title) for column in levels if not column.spelling]):
        yield place.warning(
            "assumed-unit",
            f"the text above the data mentions {others[0]}, but the levels of {listed(bare)} are read as dBm; "
            f"put the unit in each column's title, as in 'Level ({others[0]})'",
        )
    if relative := next((column for column in levels if column.level_unit != "dBm"), None):
        yield place.warning(
            "relative-levels",
            f"{quoted(relative.title)} is in {relative.spelling}, not dBm; "
            "the gain and every figure at that port are against the same reference",
        )
    for column in levels:
        if _BOTH_TONES.intersection(tables.split_header(column.title).words):
            yield place.warning(
                "total-power",
                f"{quoted(column.title)} is read as the level of each tone; "
                "if it is both together take 3.01 dB off it, and 6.02 dB if it is their peak envelope",
            )


def values(sheet: Sheet, start: int, stop: int, columns: Sequence[Column]) -> NDArray[np.float64]:
    """The numbers of some rows, one array a column, in base units; NaN where a cell is blank."""
    for column in columns:
        if units.convert(1.0, column.spelling, column.unit) is None:
            raise sheet.place(sheet.rows[start], column.index_).error(
                f"{quoted(column.title)} is in {quoted(column.spelling)}, which is the wrong unit; "
                f"save it in {column.unit.symbol}"
            )
    # In pieces, so that one odd cell does not send a million rows the slow way.
    return np.hstack([_piece(sheet, at, min(at + _PIECE, stop), columns) for at in range(start, stop, _PIECE)])


def _piece(sheet: Sheet, start: int, stop: int, columns: Sequence[Column]) -> NDArray[np.float64]:
    table = _plain_values(sheet, start, stop, columns)
    if table is None:
        problems: list[Problem] = []
        table = np.full((len(columns), stop - start), np.nan)
        for at in range(start, stop):
            row = sheet.rows[at]
            for number, column in enumerate(columns):
                try:
                    table[number, at - start] = _value(sheet, row.cell(column.index_), column)
                except units.UnitError as error:
                    problems.append(sheet.place(row, column.index_).problem(f"{quoted(column.title)}: {error}"))
            if len(problems) >= _MOST_PROBLEMS:
                break
        if problems:
            raise InputError(problems)
    return table


def _limit(column: Column) -> float:
    return _HIGHEST_HZ if column.unit is units.HZ else caps.DECIBELS


def _value(sheet: Sheet, cell: Cell, column: Column) -> float:
    if tables.is_blank(cell):
        return np.nan
    if isinstance(cell, str) and not tables.is_number(cell):
        raise units.UnitError(f"{quoted(cell)} is not a number; write {column.unit.kind}, or leave the cell empty")
    value = sheet.number(cell, column.unit, column.spelling)
    if abs(value) > _limit(column):
        raise units.UnitError(f"{quoted(cell)} is beyond the limit of ±{_limit(column):g} {column.unit.symbol}")
    return value


def _plain_values(sheet: Sheet, start: int, stop: int, columns: Sequence[Column]) -> NDArray[np.float64] | None:
    """The same in one pass, or None if any cell needs a closer look."""
    matrix = sheet.matrix(start, stop, [column.index_ for column in columns])
    if matrix is None or not matrix.size:
        return None
    table = matrix.T.copy()
    for numbers, column in zip(table, columns, strict=True):
        if column.spelling.lower().endswith("w") and not column.spelling.lower().startswith("db"):
            if numbers.min() <= 0:
                return None
            numbers[:] = 10 * np.log10(numbers)
            one, zero = 1.0, units.convert(1.0, column.spelling, column.unit)
        else:
            zero = units.convert(0.0, column.spelling, column.unit)
            one = (units.convert(1.0, column.spelling, column.unit) or 0.0) if column.unit is units.HZ else 1.0
        if zero is None or abs(numbers).max() > _HIGHEST_HZ:
            return None
        numbers[:] = numbers * one + zero
        if abs(numbers).max() > _limit(column):
            return None
    return table
