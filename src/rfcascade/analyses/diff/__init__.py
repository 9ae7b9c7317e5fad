"""`diff`: what changed between two versions of a chain, and what each change cost."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import PurePath

from rfcascade.analyses.check import check
from rfcascade.analyses.diff.effects import Effects
from rfcascade.analyses.diff.goals import requirement_pairs
from rfcascade.analyses.diff.result import DiffResult, Margins, Rewording
from rfcascade.analyses.diff.survey import Survey
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.advice import advice, distinct
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import InputError, Notice, listed
from rfcascade.io import git
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain, resolve

__all__ = ["DiffResult", "diff"]


def diff(
    old: ChainLike,
    new: ChainLike | None = None,
    *,
    rev: str | None = None,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> DiffResult:
    """What changed from `old` to `new`, or in one chain's files since the git revision `rev`.

    `mode`, `at` and `overrides` apply to both versions, and name stages as the new one does.
    """
    if (new is None) == (rev is None):
        raise InputError("give either two chains, or one chain and a git revision (--rev, or rev= in Python)")
    first = as_chain(old)
    if new is not None:
        second = as_chain(new)
        return _compare(first, second, _labels(first, second), mode, at, overrides)
    if (path := git.own_file(first)) is None:
        raise first.place.error("this chain was not read from a file, so it has no git history; name its file")
    revision = git.Revision(path, str(rev))
    earlier, short = git.load_at(path, revision), revision.commit[:7]
    label = short if revision.commit.startswith(revision.name) else f"{revision.name} ({short})"
    labels = label, "the working tree"
    # Whatever is wrong with the present chain is told as such, so that what fails afterwards is the revision's.
    _evaluation(resolve(first, mode, overrides), at)
    try:
        return _compare(earlier, first, labels, mode, at, overrides)
    except InputError as error:
        raise git.at_revision(error, revision.name) from None


def _labels(old: Chain, new: Chain) -> tuple[str, str]:
    paths = [PurePath(chain.place.file or "<string>").parts for chain in (old, new)]
    depth = next((n for n in range(1, max(map(len, paths)) + 1) if paths[0][-n:] != paths[1][-n:]), None)
    if depth is None or any(git.own_file(chain) is None for chain in (old, new)):
        return "the old chain", "the new chain"
    return PurePath(*paths[0][-depth:]).as_posix(), PurePath(*paths[1][-depth:]).as_posix()


def _evaluation(chain: Chain, at: str | None) -> Evaluation:
    cases = Cases(chain, at)
    if cases.shape:
        raise InputError("diff compares single values; give each override one number, not an array")
    return cases.whole


def _compare(
    old: Chain, new: Chain, labels: tuple[str, str], mode: str | None, at: str | None, overrides: Overrides | None
) -> DiffResult:
    survey = Survey(old, new, mode, at, overrides)
    after, before = _evaluation(survey.new, at), _evaluation(survey.old, at)
    effects = Effects(before, after, survey.layout, survey.shown)
    edits = (*survey.shown, *survey.hidden, *survey.elsewhere())
    warnings = [*advice(after), *effects.warnings]
    if survey.hidden:
        message = (
            f"an override hides the change in {listed(edit.what for edit in survey.hidden)}, which shows no effect"
        )
        warnings.append(Notice("change-overridden", f"{message}; drop the override to see it"))
    margins = tuple(_margins(survey, mode, at, warnings))
    return DiffResult(
        new.name,
        survey.new.mode,
        survey.new.stages[after.plan.target].name,
        effects.system,
        tuple(map(effects.change, edits)),
        effects.exact,
        margins,
        tuple(Rewording(edit.what, edit.old, edit.new) for edit in survey.notes()),
        distinct(warnings),
        edits,
        (survey.old, survey.new),
        labels,
        tuple(effects.remarks),
    )


def _margins(survey: Survey, mode: str | None, at: str | None, warnings: list[Notice]) -> Iterator[Margins]:
    """What `check` says of each requirement in both chains. Where it cannot say, that is added to `warnings`."""
    verdicts: list[dict[str, tuple[float, bool | None]]] = []
    for side, chain, overrides in zip(("old", "new"), survey.files, survey.overrides, strict=True):
        verdicts.append({})
        try:
            found = check(chain, mode=mode, at=at, overrides=overrides).requirements if chain.requirements else ()
        except InputError as error:
            message = f"the {side} chain's requirements cannot be checked: {error.problems[0].message}"
            warnings.append(Notice("margins-unknown", message))
        else:
            verdicts[-1] = {each.id: (each.margin, each.passed) for each in found}

    def verdict(requirement: Requirement | None, side: int) -> tuple[float, bool | None]:
        return verdicts[side].get(requirement.id if requirement else "", (math.nan, None))

    for was, now in requirement_pairs(*survey.files):
        (old_margin, old_passed), (new_margin, new_passed) = verdict(was, 0), verdict(now, 1)
        if (latest := now or was) and (mode is None or any(each and mode in each.modes for each in (was, now))):
            comparable = was is None or now is None or was.metric == now.metric
            old_margin = old_margin if comparable else math.nan
            yield Margins(latest.id, latest.metric, old_margin, new_margin, old_passed, new_passed)
