"""What `diff` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from rfcascade.analyses.diff.edits import Edit
from rfcascade.analyses.outcome import Outcome
from rfcascade.chain.model import Chain
from rfcascade.errors import Notice


class Shift(NamedTuple):
    """One figure before and after. `change` is NaN unless both are finite."""

    old: float
    new: float
    change: float


class Change(NamedTuple):
    #: A path, such as `LNA.gain`, or a stage's name.
    what: str
    #: `changed`, `added`, `removed`, `renamed` or `moved`.
    kind: str
    #: A number in its base unit, or else text; None where it is not there.
    old: Any
    new: Any
    #: Its share of each figure's change.
    effect: Mapping[str, float]
    #: Changes that only work together have the same number here, and equal parts of what needs them all.
    group: int | None


class Rewording(NamedTuple):
    """A name, a description or a source that reads differently."""

    what: str
    old: str | None
    new: str | None


class Margins(NamedTuple):
    """One requirement before and after. Where it is not there, its margin is NaN and its verdict None."""

    id: str
    metric: str
    old_margin: float
    new_margin: float
    old_passed: bool | None
    new_passed: bool | None


@dataclass(frozen=True, eq=False, repr=False)
class DiffResult(Outcome):
    """`system` has each figure before and after, and `changes` what each change did to it."""

    _view_name = "diff"

    name: str
    mode: str
    at: str
    system: Mapping[str, Shift]
    changes: tuple[Change, ...]
    #: Whether the effects were taken over every order of the changes, and not over a sample.
    exact: bool
    requirements: tuple[Margins, ...]
    notes: tuple[Rewording, ...]
    warnings: tuple[Notice, ...]
    #: The edit behind each of `changes`, for its words.
    _edits: tuple[Edit, ...]
    #: The old chain and the new one, and what to call them.
    _chains: tuple[Chain, Chain]
    _labels: tuple[str, str]
    #: Why the effects are sampled, joined or unknown, in sentences.
    _remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<DiffResult of {self.name!r}: {len(self.changes)} changes>"

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "mode": self.mode,
            "at": self.at,
            "system": {key: shift._asdict() for key, shift in self.system.items()},
            "changes": [change._asdict() for change in self.changes],
            "exact": self.exact,
            "requirements": [margins._asdict() for margins in self.requirements],
            "notes": [note._asdict() for note in self.notes],
        }
