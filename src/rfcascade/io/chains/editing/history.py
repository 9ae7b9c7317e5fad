"""A list of edits, laid over a chain file in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from rfcascade.errors import InputError
from rfcascade.io.chains.editing.draft import Draft
from rfcascade.io.chains.editing.structure import AddStage, MoveStage, RemoveStage
from rfcascade.io.chains.editing.values import SetValue

Edit = SetValue | AddStage | MoveStage | RemoveStage

_MOST_KEPT = 64


class Replayed(NamedTuple):
    draft: Draft
    #: The edits that were left out, by their position, each with the reason.
    refused: dict[int, InputError]


class History:
    """The drafts that edits make of `base`. Recent ones are kept, so that a drag applies only its own edit."""

    def __init__(self, base: Draft) -> None:
        self.base = base
        self._drafts: dict[tuple[Edit, ...], Draft] = {}

    def replay(self, edits: Sequence[Edit]) -> Replayed:
        sound = len(edits)
        while (draft := self._draft(_standing(edits[:sound]))) is None:
            sound -= 1
        refused = {}
        for position in range(sound, len(edits)):
            try:
                draft = _applied(edits[position], draft)
            except InputError as error:
                refused[position] = error
        return Replayed(draft, refused)

    def _draft(self, edits: tuple[Edit, ...]) -> Draft | None:
        kept = self._drafts
        done = next((count for count in range(len(edits), 0, -1) if edits[:count] in kept), 0)
        draft = kept[edits[:done]] if done else self.base
        made = {edits[:done]: draft}
        try:
            for count in range(done, len(edits)):
                draft = made[edits[: count + 1]] = _applied(edits[count], draft)
        except InputError:
            return None
        finally:
            # A new dictionary each time, since requests on other threads may be reading the old one.
            recent = [*((key, old) for key, old in kept.items() if key not in made), *made.items()]
            self._drafts = dict(recent[-_MOST_KEPT:])
        return draft


def _applied(edit: Edit, draft: Draft) -> Draft:
    draft = edit.apply(draft)
    draft.chain  # noqa: B018 - the values that are only tried must be sound too
    return draft


def _standing(edits: Sequence[Edit]) -> tuple[Edit, ...]:
    """The edits without those that a later one repeats, so that a value moved back leaves the text as it was."""
    standing: dict[int, Edit] = {}
    latest: dict[tuple[str | None, str], tuple[int, SetValue]] = {}
    for position, edit in enumerate(edits):
        if isinstance(edit, SetValue):
            before, earlier = latest.get((edit.stage, edit.key), (-1, edit))
            if replace(earlier, value=edit.value, frequency_hz=edit.frequency_hz) == edit:
                standing.pop(before, None)
            latest[edit.stage, edit.key] = position, edit
        standing[position] = edit
    return tuple(standing.values())
