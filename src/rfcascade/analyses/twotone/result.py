"""What a two-tone analysis gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import nan
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.twotone.options import Options
from rfcascade.errors import Notice

if TYPE_CHECKING:
    from rfcascade.io.measurements import Sweep, Trace

Basis = Literal["given", "measured", "lower bound", "estimate"]
_SWEEP_KEYS = ("fundamental_slope", "im3_slope", "points")


class Point(NamedTuple):
    """One row of a power sweep."""

    input_dbm: float
    used: bool
    #: Why it was left out of the fit; None if it was used.
    reason: str | None


class Evidence(NamedTuple):
    """What a result was made from, for those who present it."""

    options: Options = Options()
    files: tuple[str, ...] = ()
    sweep: Sweep | None = None
    trace: Trace | None = None
    #: Where the low product, the two tones and the high product lie on the trace's axis.
    lines_at: tuple[float, ...] = ()
    #: Whether the low and the high product are lost in the floor, so that their levels are upper bounds.
    lost: tuple[bool, bool] = (False, False)

    @property
    def output_unit(self) -> str:
        """What the levels at the output are in. A converter's file may say dBFS."""
        measurement = self.sweep or self.trace
        return measurement.output_unit if measurement else "dBm"


@dataclass(frozen=True, kw_only=True)
class TwoToneResult(Outcome):
    """The figures of a two-tone test, each NaN where it is unknown. Levels are per tone."""

    _view_name = "twotone"

    name: str | None = None
    gain_db: float = nan
    oip3_dbm: float = nan
    oip3_low_dbm: float = nan
    oip3_high_dbm: float = nan
    iip3_dbm: float = nan
    #: How the intercept is known.
    basis: Basis | None = None
    uncertainty_db: float = nan
    ip1db_dbm: float = nan
    op1db_dbm: float = nan
    input_dbm: float = nan
    fundamental_low_dbm: float = nan
    fundamental_high_dbm: float = nan
    im3_low_dbm: float = nan
    im3_high_dbm: float = nan
    im3_dbc: float = nan
    fundamental_low_hz: float = nan
    fundamental_high_hz: float = nan
    im3_low_hz: float = nan
    im3_high_hz: float = nan
    target_im3_dbm: float = nan
    target_im3_dbc: float = nan
    max_output_dbm: float = nan
    backoff_db: float = nan
    #: The device's own, at its input.
    noise_floor_dbm: float = nan
    sfdr_db: float = nan
    sfdr_1hz_db: float = nan
    analyzer_floor_dbm: float = nan
    generator_dbc: float = nan
    verdict: str | None = None
    fundamental_slope: float = nan
    im3_slope: float = nan
    points: tuple[Point, ...] = field(default=(), repr=False)
    devices: tuple[TwoToneResult, ...] = ()
    warnings: tuple[Notice, ...] = ()
    _evidence: Evidence = field(default=Evidence(), repr=False, compare=False)

    def _fields(self) -> Mapping[str, Any]:
        apart = ("devices", "warnings", "_evidence", *(() if self.points else _SWEEP_KEYS))
        data = {item.name: getattr(self, item.name) for item in fields(self) if item.name not in apart}
        if self.points:
            data["points"] = [point._asdict() for point in self.points]
        if self.devices:
            data["devices"] = [device._fields() for device in self.devices]
        return data
