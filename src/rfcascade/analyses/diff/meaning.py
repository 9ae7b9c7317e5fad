"""When two values, written differently, mean the same."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rfcascade.analyses.written import NOTES
from rfcascade.chain.settings import Span, Transmitter
from rfcascade.fields.containers import Points
from rfcascade.fields.value import Value
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.physics.noise import T0
from rfcascade.stages.base import Stage

#: What a key means when it is left out.
DEFAULTS: Mapping[str, Any] = {
    "intermod": "coherent",
    "mismatch": True,
    "input.noise_temperature": T0,
    "phase": 0.0,
    "shape": "butterworth",
    "product": "difference",
    "image": "filtered",
    "impedance": 50.0,
}
_PORTS = (("iip3", "oip3"), ("iip2", "oip2"), ("ip1db", "op1db"))


def same(old: Any, new: Any) -> bool:
    """Whether two values are equal but for rounding, and for where they come from."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-12, abs_tol=1e-13)
    if type(old) is not type(new):
        return False
    if isinstance(old, Value):
        return same_typical(old, new) and same_spread(old, new) and same(old.tempco, new.tempco)
    if isinstance(old, Span):
        first, second = np.unique(old.array()), np.unique(new.array())
        return first.shape == second.shape and np.allclose(first, second, rtol=1e-12, atol=0)
    if isinstance(old, Transmitter):
        return same((old.power_dbm, old.frequency_hz), (new.power_dbm, new.frequency_hz))
    if isinstance(old, tuple):
        return len(old) == len(new) and all(map(same, old, new))
    return bool(old == new)


def same_typical(old: Value, new: Value) -> bool:
    return same((old.typ, old.table), (new.typ, new.table))


def same_spread(old: Value, new: Value) -> bool:
    return same((old.below, old.above), (new.below, new.above)) and (old.normal == new.normal or not old.spreads)


def same_bounds(old: Value, new: Value) -> bool:
    """Whether the least and the most are the same, wherever the typical value lies between them."""
    bounds = [(value.typ - value.below, value.typ + value.above, value.table, value.normal) for value in (old, new)]
    return same(*bounds)


def aligned(old: Stage, new: Stage) -> tuple[Stage, Stage]:
    """Two versions of a stage, without notes, and under the same keys wherever that changes nothing."""
    before, after = _significant(old), _significant(new)
    if ("touchstone" in before) == ("touchstone" in after):
        _align_gain(before, after)
    gain: Value | None = after.get("gain") or (_negated(after["loss"]) if "loss" in after else None)
    shaped = any(key in values for key in ("touchstone", "passband", "ways") for values in (before, after))
    steady = gain is not None and not (shaped or gain.spreads or gain.drifts or gain.table)
    if gain is not None and steady and all(same(before.get(key), after.get(key)) for key in ("gain", "loss")):
        _align_ports(before, after, gain.typ)
    return replace(old, values=before), replace(new, values=after)


def _significant(stage: Stage) -> dict[str, Any]:
    def idle(key: str, value: Any) -> bool:
        return key in NOTES or (value.ideal if isinstance(value, Value) else same(value, DEFAULTS.get(key)))

    return {key: value for key, value in stage.values.items() if not idle(key, value)}


def _align_gain(before: dict[str, Any], after: dict[str, Any]) -> None:
    written = [key for values in (after, before) for key in ("gain", "loss") if key in values]
    if not written or written == [written[0]] * 2:
        return
    if len(written) == 1:
        for values in (before, after):
            values.setdefault(written[0], Value(relative="touchstone" in values))
        return
    gain: Value = before.get("gain") or after["gain"]
    # A loss stops at zero and a gain need not, so a gain that reaches past zero cannot be restated as a loss.
    if not gain.relative and max(gain.table.values if gain.table else [gain.typ]) + gain.above > 0:
        return
    before[written[0]] = _negated(before.pop(written[1]))


def _negated(value: Value) -> Value:
    table = value.table and Points(value.table.frequency_hz, tuple(-each for each in value.table.values))
    return value.mirrored()._replace(typ=-value.typ, table=table)


def _align_ports(before: dict[str, Any], after: dict[str, Any], gain_db: float) -> None:
    """With a gain that never moves, a point at one port is the same as that point at the other."""
    for at_input, at_output in _PORTS:
        step_db = float(p1db_gain_db(gain_db)) if at_input == "ip1db" else gain_db
        for was, now, shift_db in ((at_input, at_output, step_db), (at_output, at_input, -step_db)):
            if was in before and now in after and before[was].table is None:
                moved = before[was]._replace(typ=before[was].typ + shift_db)
                if same(moved, after[now]):
                    del before[was]
                    before[now] = moved
