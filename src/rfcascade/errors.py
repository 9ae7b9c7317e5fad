"""What goes wrong, and where: errors that stop a command and warnings that travel with a result."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

#: A hint looks through this many names, lists this many, and compares this many letters of each.
_MOST_SEARCHED, _MOST_OFFERED, _COMPARED = 500, 50, 50


class Place(NamedTuple):
    """A position in a file, counted from 1. `file` may also name an option, such as `--set LNA.gain`."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in self if part is not None)

    def problem(self, message: str) -> Problem:
        return Problem(message, *self)

    def error(self, message: str) -> InputError:
        return InputError([self.problem(message)])

    def warning(self, code: str, message: str, stage: str | None = None) -> Notice:
        return Notice(code, message, stage, self.file, self.line)


NOWHERE = Place()


class Problem(NamedTuple):
    """One mistake in the input. The message says what is wrong and what to write."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return _located(Place(self.file, self.line, self.column), self.message)


class Notice(NamedTuple):
    """A warning: something legal but probably wrong. `code` is stable; the message may be reworded."""

    code: str
    message: str
    stage: str | None = None
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return _located(Place(self.file, self.line), f"warning: {self.message} [{self.code}]")


class InputError(ValueError):
    """Bad input. `problems` lists every mistake found, each with `message`, `file`, `line` and `column`."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def _located(place: Place, message: str) -> str:
    where = str(place)
    return f"{where}: {message}" if where else message


def quoted(text: object) -> str:
    """A user's text as a message shows it: in quotes, on one line, and cut if it is long."""
    words = " ".join(str(text)[:1000].split())
    return f"'{words}'" if len(words) <= 60 else f"'{words[:57]}...'"


def listed(words: Iterable[object], last: str = "and", most: int = 12) -> str:
    """Words joined for a sentence: `a, b and c`."""
    items = [str(word) for word in words]
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def hint(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else what may be written."""
    names = list(islice(known, _MOST_SEARCHED))
    if close := _nearest(word, names):
        return f"did you mean {quoted(close)}?"
    if len(names) > _MOST_OFFERED:
        return f"write one that exists, such as {listed(map(quoted, names[:3]), 'or')}"
    return f"write {'one of ' * (len(names) > 1)}{listed(map(quoted, names), 'or', _MOST_OFFERED)}"


def _nearest(word: str, names: list[str]) -> str | None:
    from difflib import get_close_matches

    if len(names) > _MOST_OFFERED:
        # difflib is too slow for hundreds of mistakes among hundreds of names, so it judges only the likeliest.
        pairs = _letter_pairs(word[:_COMPARED])
        names = sorted(names, key=lambda name: len(pairs ^ _letter_pairs(name[:_COMPARED])))[:5]
    folded = {name[:_COMPARED].casefold(): name for name in names}
    close = get_close_matches(word[:_COMPARED].casefold(), folded, n=1, cutoff=0.55)
    return folded[close[0]] if close else None


@lru_cache(maxsize=2 * _MOST_SEARCHED)
def _letter_pairs(name: str) -> frozenset[tuple[str, str]]:
    return frozenset(pairwise(f" {name.casefold()} "))
