"""The figures of both chains, and each change's part in their difference."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from rfcascade.analyses.diff.blends import Blends
from rfcascade.analyses.diff.edits import Edit
from rfcascade.analyses.diff.layout import Layout
from rfcascade.analyses.diff.result import Change, Shift
from rfcascade.analyses.diff.shapley import Shares, TooManyError, share_out
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE, METRICS, cut
from rfcascade.errors import Notice, listed

#: An effect smaller than this is what rounding leaves of none.
_ROUNDING = 1e-12


class Effects:
    def __init__(self, old: Evaluation, new: Evaluation, layout: Layout, edits: Sequence[Edit]) -> None:
        self._cuts = cut(old), cut(new)
        self.system = {key: _shift(*(float(figures[key]) for figures in self._cuts)) for key in METRICS}
        self.exact = True
        self.warnings: list[Notice] = []
        self.remarks = list(self._gaps())
        keys = [key for key, shift in self.system.items() if math.isfinite(shift.change)]
        self._none = dict.fromkeys(METRICS, math.nan) | dict.fromkeys(keys, 0.0)
        #: By each edit's identity, since its values need not be hashable.
        self._effects: dict[int, dict[str, float]] = {}
        self._groups: dict[int, int] = {}
        # A tempco does nothing to a stage that has no ambient in either chain.
        warm = any("ambient" in end.chain.settings for end in (old, new))
        warm = warm or any("ambient" in stage.values for end in (old, new) for stage in end.chain.stages)
        acting = [e for e in edits if e.wiring or (e.swap and (warm or e.swap.fields != ("tempco",)))]
        if acting:
            self._effects = {id(edit): dict.fromkeys(METRICS, math.nan) for edit in acting}
            self._share(partial(Blends, old, new, layout, acting), keys, _inseparable(acting, layout))

    def change(self, edit: Edit) -> Change:
        effect, group = self._effects.get(id(edit), self._none), self._groups.get(id(edit))
        return Change(edit.what, edit.kind, edit.old, edit.new, dict(effect), group)

    def _gaps(self) -> Iterator[str]:
        """Why a figure that only one chain has cannot be shared out."""
        for side, figures, other in zip(("old", "new"), self._cuts, reversed(self._cuts), strict=True):
            causes: dict[str, list[str]] = {}
            for key, metric in METRICS.items():
                if math.isfinite(other[key]) and not math.isfinite(figures[key]):
                    causes.setdefault(next(iter(figures.lacking(key)), "a finite value"), []).append(metric.label)
            for cause, labels in causes.items():
                yield f"The {side} chain lacks {cause}, so there is no change to share out in {listed(labels, most=4)}."

    def _share(self, blend: Callable[[list[str]], Blends], keys: list[str], groups: list[list[int]]) -> None:
        blends = blend(keys)
        try:
            shares = share_out(blends, groups)
        except TooManyError:
            self.exact = False
            message = f"{len(blends.edits):,} changes to a chain this long are too many to share the totals out among"
            self.warnings.append(Notice("effects-unknown", f"{message}; compare in smaller steps"))
            self.remarks.append(f"{message}, so only the totals are shown.")
            return
        joint = sorted(group for group in shares.groups if len(group) > 1)
        self._groups = {id(blends.edits[edit]): number for number, group in enumerate(joint, 1) for edit in group}
        errors_db = self._take(blends, shares)
        # Replacing the only stage that has an IIP3 is one change to the IIP3, but two to the gain.
        with contextlib.suppress(TooManyError):
            while blends.lost and (keys := [key for key in keys if key not in blends.lost]):
                blends = blend(keys)
                errors_db += self._take(blends, share_out(blends, groups))
        if errors_db:
            self.exact = False
            self.remarks.append(
                "With this many changes the effects are taken over a fixed sample of their orders. They still add up; "
                f"for the headline figures, the standard error of each is {max(*errors_db, 0.001):.3f} dB or less."
            )

    def _take(self, blends: Blends, shares: Shares) -> list[float]:
        """Give each edit its part. Return the standard errors in the headline figures, if the parts were sampled."""
        for group, effects in zip(shares.groups, shares.effects, strict=True):
            each = np.where(np.abs(effects) < _ROUNDING, 0.0, effects / len(group)).tolist()
            for edit in group:
                self._effects[id(blends.edits[edit])].update(zip(blends.keys, each, strict=True))
        if shares.errors is None:
            return []
        return [error for key, error in zip(blends.keys, shares.errors.max(axis=0), strict=True) if key in HEADLINE]


def _shift(old: float, new: float) -> Shift:
    return Shift(old, new, new - old if math.isfinite(old) and math.isfinite(new) else math.nan)


def _inseparable(edits: Sequence[Edit], layout: Layout) -> list[list[int]]:
    """The edits by number, each alone, but for those of a wiring that can only change as a whole."""

    def joined(edit: Edit) -> bool:
        return not layout.separable and (edit.wiring or (edit.swap is not None and "ways" in edit.swap.after))

    whole = [number for number, edit in enumerate(edits) if joined(edit)]
    return [*([whole] if whole else []), *([number] for number, edit in enumerate(edits) if not joined(edit))]
