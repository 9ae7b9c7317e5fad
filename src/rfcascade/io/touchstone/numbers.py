"""The numbers on one line, with the separators and decimal marks that instruments and spreadsheets write."""

from __future__ import annotations

import re

from rfcascade.errors import quoted

#: No row of a two-port comes near this many characters.
LONGEST_LINE = 2000

_RESPELLED = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e", ",": ".", '"': None})
_COMMA_NUMBER = re.compile(r'"?[-+−–]?(?:\d*,\d+|\d+|inf)(?:[ed][-+−–]?\d+)?"?', re.IGNORECASE)


class NumberError(ValueError):
    """A line that is not a row of numbers. The message says why."""


def read_numbers(line: str) -> tuple[list[float], bool]:
    """A line's numbers, and whether any of them has a decimal comma."""
    if len(line) > LONGEST_LINE:
        raise NumberError("this line is too long for a row of a two-port; start each frequency on a new line")
    if "_" not in line:
        try:
            return list(map(float, line.split())), False
        except ValueError:
            pass
    cells = _cells(line)
    return [read_number(cell) for cell in cells], any("," in cell for cell in cells)


def read_number(cell: str) -> float:
    """One number, with a decimal point or comma, and an exponent after E or Fortran's D."""
    try:
        if "_" not in cell:  # Python reads 1_0 as 10.
            return float(cell.translate(_RESPELLED))
    except ValueError:
        pass
    if not cell.strip():
        raise NumberError("a value is missing between two separators; fill it in, or delete the row")
    raise NumberError(
        f"{quoted(cell.strip())} is not a number; write plain numbers with one kind of separator between them "
        "and none for thousands, and start a comment with '!'"
    )


def _cells(line: str) -> list[str]:
    if ";" in line:
        return line.strip(";").split(";")
    words = line.split()
    if "," not in line or (len(words) > 1 and all(map(_COMMA_NUMBER.fullmatch, words))):
        return words
    # A comma within quotes is a decimal mark, and one outside them a separator.
    parts = line.strip(",").split('"')
    return "".join(part if index % 2 else part.replace(",", ";") for index, part in enumerate(parts)).split(";")
