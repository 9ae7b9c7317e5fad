"""The chain cut after one stage: what the metrics are computed from."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import listed
from rfcascade.physics.decibels import Array, to_db
from rfcascade.units import Unit

Better = Literal["higher", "lower", None]


class Metric(NamedTuple):
    """One row of the table of figures."""

    key: str
    label: str
    unit: Unit
    better: Better

    @property
    def stem(self) -> str:
        """The key without its unit."""
        for suffix in ("_dbm_hz", "_dbhz", "_dbm", "_dbc", "_db", "_hz", "_k", "_w", "_m"):
            if self.key.endswith(suffix):
                return self.key.removesuffix(suffix)
        return self.key


class Cut:
    """`cut[key]` is a metric's value, computed once: NaN where it is unknown, infinite where nothing limits it."""

    def __init__(self, evaluation: Evaluation, position: int, formulas: dict[str, Callable[[Cut], Array]]) -> None:
        self.evaluation, self.position, self._formulas = evaluation, position, formulas
        self._known: dict[str, Array] = {}
        self._lacking: list[str] = []

    def __getitem__(self, key: str) -> Array:
        if key not in self._known:
            with np.errstate(invalid="ignore", over="ignore"):
                self._known[key] = self._formulas[key](self)
        return self._known[key]

    def lacking(self, key: str) -> list[str]:
        """What the chain would have to give for a metric that is not finite, in words that name the keys."""
        fresh = Cut(self.evaluation, self.position, self._formulas)
        fresh[key]
        lacking = list(dict.fromkeys(fresh._lacking))
        if "noise_temperature_k" in fresh._known and np.isnan(fresh["noise_temperature_k"]).any():
            stages, terms = self.evaluation.chain.stages, self.evaluation.noise.terms
            lacking.insert(0, f"'nf' on {listed(stages[i].name for i, term in terms.items() if np.isnan(term).any())}")
        return lacking

    def known(self, value: Array | None, needs: str, otherwise: float = math.nan) -> Array:
        """`value` in the evaluation's precision. If it is None, `needs` is what the chain lacks."""
        if value is None:
            self._lacking.append(needs)
        return self.evaluation.cast(otherwise if value is None else value)

    def setting(self, key: str) -> Array:
        return self.known(self.evaluation.chain.settings.get(key), key)

    def has(self, key: str) -> bool:
        return key in self.evaluation.chain.settings

    def point_dbm(self, reciprocal: Array | None, keys: str) -> Array:
        """An intercept or compression point from its reciprocal sum."""
        return -to_db(self.known(reciprocal, f"{keys} on a stage", 0.0))
