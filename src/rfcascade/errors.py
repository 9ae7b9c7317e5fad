"""What goes wrong, and where: errors that stop a command and warnings that travel with a result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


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
    words = " ".join(str(text).split())
    return f"'{words}'" if len(words) <= 60 else f"'{words[:57]}...'"


def listed(words: Iterable[object], last: str = "and", most: int = 12) -> str:
    """Words joined for a sentence: `a, b and c`."""
    items = [str(word) for word in words]
    if len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` most probably misspells."""
    from difflib import get_close_matches

    folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:80], folded, n=1, cutoff=0.55)
    return folded[close[0]] if close else None


def hint(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    close = nearest(word, names[:500])
    return f"did you mean {quoted(close)}?" if close else f"write one of {listed(map(quoted, names), 'or', 24)}"
