"""One cell of a line-up as a number, through whatever was written around it."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from rfcascade import units
from rfcascade.errors import quoted
from rfcascade.io import tables
from rfcascade.io.lineups import titles
from rfcascade.io.tables import Cell, Sheet

_NUMBER = r"[-+]? ?[.,]?[0-9]+(?:[.,][0-9]+| [0-9]{3})*\.?(?:e[-+]?[0-9]+)?"
_UNIT = r"(?:db[mwi]?|[kmg]?hz|[muk]?w|k|° ?c|c)(?![a-z/])"
_CELL = re.compile(
    rf"(?P<before>[~≈=<>≤≥ ]*|(?:ca|about|approx|typ)\.? *)(?P<number>{_NUMBER}) *(?P<unit>{_UNIT})? *"
    rf"(?:(?:±|\+ ?/ ?-|\+-) *(?P<tolerance>{_NUMBER}) *(?:{_UNIT})?)?(?P<remark>.*)",
    re.I | re.S,
)
_HARMLESS = re.compile(
    r"(?:[ *†‡?¹²³,;.=]|\^[0-9]|\([^()]*\)|\[[^\[\]]*\]|(?:@|at ).*"
    r"|(?:typ(?:ical)?|nom(?:inal)?|est(?:imated?)?|meas(?:ured)?|sim(?:ulated)?|assumed|approx|datasheet|min|max"
    r"|conv(?:ersion)?|insertion|gain|loss|il|cl|ssb|in(?:put)?|out(?:put)?|[io]?ip[23]|[io]?p1db)\b)*",
    re.I | re.S,
)
#: A number behind what it is, as in `IL 1.5` or `OIP3 = +30`.
_NAMED_FIRST = re.compile(r"(il|cl|loss|[io]?ip[23]|[io]?p1db)\b *[=:]? *([-+~≈<>≤≥0-9].*)", re.I | re.S)
_NOT_THE_STAGES_OWN = re.compile(r"\b(?:each|per|linear|lin|x ?[0-9]|[0-9] ?x)\b|× ?[0-9]\b|\b[0-9] ?×", re.I)
_ACCOUNTING = re.compile(r"\(([0-9.,]+)\)")
_ASIDE = re.compile(r"\(.*\)")
_NOT_APPLICABLE = re.compile(
    r"(?:n[./\\]? ?a\.?|not applicable|none|nil|ideal|linear|(?:very )?(?:high|large)|passi(?:ve?|f)|entfällt)"
    r"(?:[ ,:-]+passive)?"
)
_LIKE_BLANK = re.compile(
    r"[-x/.?…]*|tb[ac]|unknown|k\. ?a\.|n[./][cds]\.?|not (?:specified|given|known)|(?:= ?|same as )?(?:il|loss)"
)
_LONGEST = 200


class Reading(NamedTuple):
    #: NaN where the cell gives nothing, and infinite where it says that the figure does not apply.
    value: float = math.nan
    tolerance: float = 0.0
    #: What stands beside the number. It may say what that is, as in `1.5 (loss)` or `30 (OIP3)`.
    remark: str = ""
    #: Why the value needs a second look, if it does.
    doubt: str = ""


def _tidied(cell: str) -> str:
    """Without typography, or the dollar signs of Markdown's mathematics."""
    text = units.tidy(cell[:_LONGEST])
    return text[1:-1].replace("\\infty", "inf") if text.startswith("$") and text.endswith("$") else text


def starts_with_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    match = _CELL.fullmatch(_tidied(cell))
    return match is not None and _HARMLESS.fullmatch(match["remark"]) is not None


def read(sheet: Sheet, cell: Cell, unit: units.Unit, spelling: str) -> Reading:
    """A cell in the base of `unit`; `spelling` is the unit in its title. Raises `UnitError`."""
    spelling = _meant(spelling, unit, in_title=True)
    if not isinstance(cell, str):
        return Reading(sheet.number(cell, unit, spelling))
    text = _tidied(cell)
    if match := _ACCOUNTING.fullmatch(text):
        return Reading(-sheet.number(match[1], unit, spelling), doubt=f"{quoted(cell)} is taken as negative")
    bare = _ASIDE.sub("", text).strip(" *†‡").lower()
    if _NOT_APPLICABLE.fullmatch(bare) or units.is_infinite(bare):
        return Reading(math.inf)
    if _LIKE_BLANK.fullmatch(bare) or tables.is_blank(bare):
        return Reading(math.inf if "passive" in text.lower() else math.nan)
    if match := _NAMED_FIRST.fullmatch(text):
        text = f"{match[2]} {match[1]}"
    if (match := _CELL.fullmatch(text)) is None or not _HARMLESS.fullmatch(match["remark"]):
        raise units.UnitError(f"{quoted(cell)} is not one number; write {unit.kind}, such as {unit.example}")
    value = sheet.number(f"{match['number']} {_meant(match['unit'] or '', unit)}", unit, spelling)
    tolerance = abs(sheet.number(match["tolerance"], units.DB)) if match["tolerance"] else 0.0
    doubt = _doubt(match["before"], match["remark"])
    return Reading(value, tolerance, match["remark"], doubt and f"{quoted(cell)} {doubt}")


def _doubt(before: str, remark: str) -> str:
    if "dsb" in remark.lower():
        return "is written as 'nf', which is single-sideband; change the key to 'nf_dsb'"
    if _NOT_THE_STAGES_OWN.search(remark):
        return "is taken as the whole stage's figure, in its column's unit; correct it if that is not meant"
    return "is a bound, and is taken as the value" if set(before) & set("<>≤≥") else ""


def _meant(spelling: str, unit: units.Unit, *, in_title: bool = False) -> str:
    """A unit, or "" for the loose ones that sheets put on decibels."""
    loose = ("db", "dbi", "dbm") if in_title else ("db", "dbi")
    return "" if unit in (units.DB, units.DBM) and spelling.lower() in loose else spelling


def number(sheet: Sheet, cell: Cell, unit: units.Unit = units.DB, spelling: str = "") -> float:
    """The same where a cell that cannot be read does no harm: NaN unless it is a finite number."""
    try:
        value = read(sheet, cell, unit, spelling).value
    except units.UnitError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def unit_of(key: str) -> units.Unit:
    if key in titles.POINTS or key in ("power", "noise_floor"):
        return units.DBM
    if key.endswith("temperature"):
        return units.KELVIN
    others = {"bandwidth": units.HZ, "frequency": units.HZ, "ambient": units.AMBIENT, "dc_power": units.WATT}
    return units.PLAIN if key in ("linear_gain", "noise_factor", "quantity") else others.get(key, units.DB)
