"""Where a chain is more than a plain cascade: a series of matched stages, each known by its own figures alone."""

from __future__ import annotations

from rfcascade.engine.evaluation import Evaluation

BRANCHES, MISMATCH, COMPUTED_IMAGE, DIRECT_CONVERSION, ADC = KINDS = (
    "branches",
    "mismatch",
    "computed image",
    "direct conversion",
    "ADC",
)


def departures(evaluation: Evaluation, position: int) -> list[str]:
    """What a row of gain, noise and intercepts cannot say about one stage."""
    conversion = evaluation.tuning.conversions.get(position)
    applies = {
        BRANCHES: position in evaluation.plan.in_section,
        MISMATCH: position in evaluation.signal.source,
        COMPUTED_IMAGE: conversion is not None and conversion.image == "computed",
        DIRECT_CONVERSION: evaluation.tuning.is_direct(position),
        ADC: evaluation.signal.responses[position].full_scale_dbm is not None,
    }
    return [kind for kind in KINDS if applies[kind]]
