"""Reading goes on past a mistake, so that all of a file's mistakes are listed at once."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from rfcascade.errors import InputError, Notice, Place, Problem

MOST_PROBLEMS = 500


class RejectedError(Exception):
    """A value could not be read. The reason is in the log already."""


class FatalError(InputError):
    """A problem after which reading on would be pointless or unsafe."""


class Log:
    """The problems and warnings found so far."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[Notice] = []

    def add(self, problems: Iterable[Problem]) -> None:
        self.problems.extend(islice(problems, MOST_PROBLEMS + 1))
        if len(self.problems) > MOST_PROBLEMS:
            more = Problem(f"reading stopped after {MOST_PROBLEMS} problems; mend these first")
            raise FatalError([*self._in_order()[:MOST_PROBLEMS], more])

    def fatal(self, place: Place, message: str) -> FatalError:
        return FatalError([*self._in_order(), place.problem(message)])

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Log what goes wrong inside, and carry on after it."""
        try:
            yield
        except RejectedError:
            pass
        except FatalError:
            raise
        except InputError as error:
            self.add(error.problems)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self._in_order())

    def _in_order(self) -> list[Problem]:
        files = {file: rank for rank, file in enumerate(dict.fromkeys(problem.file for problem in self.problems))}
        return sorted(self.problems, key=lambda problem: (files[problem.file], problem.line or 0, problem.column or 0))


class Site(NamedTuple):
    """What is being read, for messages, and how its bare numbers are meant."""

    log: Log
    key: str = ""
    stage: str | None = None
    #: The unit that the key's own name carries, as in `frequency_ghz`.
    spelling: str = ""
    #: Whether the value is an override from Python, where one number may be an array of cases.
    arrays: bool = False

    def inside(self, key: str, spelling: str = "") -> Site:
        return Site(self.log, f"{self.key}.{key}" if self.key else key, self.stage, spelling, self.arrays)

    def error(self, place: Place, message: str) -> None:
        self.log.add([place.problem(self._about(message))])

    def reject(self, place: Place, message: str) -> RejectedError:
        self.error(place, message)
        return RejectedError()

    def warn(self, place: Place, code: str, message: str) -> None:
        self.log.warnings.append(place.warning(code, self._about(message), self.stage))

    def _about(self, message: str) -> str:
        subject = ".".join(part for part in (self.stage, self.key) if part)
        return f"{subject}: {message}" if subject else message
