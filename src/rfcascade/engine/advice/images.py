"""Warnings about the noise in mixers' image bands."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from operator import itemgetter

import numpy as np

from rfcascade import units
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.errors import InputError, Notice
from rfcascade.physics.decibels import from_db, power
from rfcascade.physics.noise import T0, noise_figure_db

#: An image that a filter or the mixer is meant to reject is worth a warning when it costs this much noise figure.
_LEAKING_IMAGE_DB = 0.5
#: Noise that may be reflected back into a mixer is worth one from here.
_REFLECTED_IMAGE_DB = 0.1
#: Each of these evaluates the chain again.
_MOST_IMAGE_CHECKS = 8


def advice(evaluation: Evaluation) -> Iterator[Notice]:
    yield from _unfiltered(evaluation)
    for mixer in evaluation.noise.image_k:
        yield from _computed(evaluation, mixer)


def _computed(evaluation: Evaluation, mixer: int) -> Iterator[Notice]:
    signal, noise = evaluation.signal, evaluation.noise
    response, stage = signal.responses[mixer], evaluation.chain.stages[mixer]
    if np.isnan(noise.image_k[mixer]).any():
        if not any(np.isnan(each.noise_k).any() for each in signal.responses.values()):
            message = "the noise of a stage ahead is unknown in its image band, and so is every later noise figure"
            yield stage.warning("image", "missing-nf", f"{message}; give that stage an 'nf'")
        return
    admitted = noise.image_admitted[mixer]
    if np.any(response.noise_k < 0.99 * admitted * T0):
        message = "its single-sideband noise figure is lower than a 290 K image band allows"
        remedy = "write 'nf_dsb' if that is meant, or add 'image_rejection'"
        yield stage.warning(stage.has("nf", "noise_temperature"), "ssb-nf-too-low", f"{message}; {remedy}")
    if (reflection := noise.image_reflection.get(mixer)) is not None:
        system_k = noise.temperature_k(evaluation.plan.target)
        returned_k = admitted * power(reflection) * T0 * from_db(-signal.ahead_db[mixer])
        more_db = np.max(noise_figure_db(system_k + returned_k) - noise_figure_db(system_k))
        if more_db > _REFLECTED_IMAGE_DB:
            message = "the stage ahead reflects its image band, and the noise that it gets back is left out"
            remedy = f"allow up to {more_db:.2f} dB more NF, or write 'image: filtered'"
            yield stage.warning("image", "reflective-image", f"{message}; {remedy}")


def _unfiltered(evaluation: Evaluation) -> Iterator[Notice]:
    stages = evaluation.chain.stages
    mixers = [position for position, mixer in evaluation.tuning.conversions.items() if mixer.image == "filtered"]
    ahead = _amplifiers_ahead(evaluation) if mixers else {}
    exposed = ((mixer, *ahead[mixer]) for mixer in mixers if mixer in ahead)
    for mixer, amplifier, filters in islice(exposed, _MOST_IMAGE_CHECKS):
        nf_db, real_db = _nf_with_image(evaluation, mixer)
        if (filters or "image_rejection" in stages[mixer].values) and not real_db > nf_db + _LEAKING_IMAGE_DB:
            continue
        cause = "too little rejects the image" if filters else "no filter stands"
        real = f": with it the NF is {units.show(real_db, 'dB')}, not {nf_db:.2f}" if np.isfinite(real_db) else ""
        message = f"{cause} between {stages[amplifier].name} and this mixer, so image noise is left out{real}"
        remedy = "write 'image: computed', or put a stage with 'type: filter' there"
        yield stages[mixer].warning("image", "unfiltered-image", f"{message}; {remedy}")


def _amplifiers_ahead(evaluation: Evaluation) -> dict[int, tuple[int, bool]]:
    """For each stage, the last amplifier ahead and whether filters stand between; of several paths, the more open.

    A filter that says nothing of what it rejects has to be taken on trust, and hides the amplifiers ahead of it.
    """
    entering: dict[int, tuple[int, bool]] = {}
    leaving: dict[int, tuple[int, bool]] = {}
    for position in evaluation.plan.order:
        stage = evaluation.chain.stages[position]
        if arriving := [leaving[feed] for feed in evaluation.plan.inputs[position] if feed in leaving]:
            entering[position] = min(arriving, key=itemgetter(1))
        if stage.type == "amplifier":
            leaving[position] = position, False
        elif arriving and (not stage.selective or stage.has("passband", "touchstone", "image_rejection")):
            amplifier, filtered = entering[position]
            leaving[position] = amplifier, filtered or stage.selective
    return entering


def _nf_with_image(evaluation: Evaluation, mixer: int) -> tuple[float, float]:
    """The system's noise figure as it stands and with this mixer's image computed, where they differ most."""
    chain, target = evaluation.chain, evaluation.chain.stages[evaluation.plan.target].name
    try:
        computed = Evaluation(chain.with_values({(mixer, "image"): "computed"}), target, evaluation.shifts)
        nf_db, real_db = np.broadcast_arrays(cut(evaluation)["nf_db"], cut(computed)["nf_db"])
    except InputError:
        return np.nan, np.nan
    worst = np.argmax(real_db - nf_db)
    return float(nf_db.flat[worst]), float(real_db.flat[worst])
