"""Holds the engine against figures found some other way, and shows that the comparison could have failed."""

import copy
import math
from typing import NamedTuple

import rfcascade as rf

#: The inputs in dB or dBm that a nudge may move.
_NUDGED = {"gain", "loss", "nf", "nf_dsb", "iip3", "iip2", "ip1db", "power", "eirp", "full_scale"}


class Case(NamedTuple):
    """A chain as `rf.from_dict` takes it, and what was measured on it, in dB under the keys of the result."""

    chain: dict
    measured: dict


def db(ratio):
    return 10 * math.log10(ratio)


def chain_of(stages, **top):
    return {"stages": [{"name": f"S{number}", **stage} for number, stage in enumerate(stages)], **top}


def system(chain):
    return rf.analyze(rf.from_dict(chain)).system


def scenario(chain):
    return vars(rf.blockers(rf.from_dict(chain)).scenarios[0])


def agree(title, cases, *, within_db, figures=system):
    """Every figure agrees, and none of them does once some input of the engine's is a little wrong."""
    errors = [_errors(case.chain, case.measured, figures) for case in cases]
    for case, found in zip(cases, errors, strict=True):
        assert all(error <= within_db for error in found.values()), f"{found} dB off for {case.chain}"

    step_db = max(0.05, 2 * within_db)
    untested = {key for case in cases for key in case.measured}
    for case in cases:
        for chain in _nudged(case.chain, step_db):
            if untested.isdisjoint(case.measured):
                break
            untested -= {key for key, error in _errors(chain, case.measured, figures).items() if error > within_db}
    assert not untested, f"an input that is wrong by {step_db} dB goes unnoticed in {untested}"

    largest_db = max(error for found in errors for error in found.values())
    print(f"\n{title}: largest error {largest_db:.2g} dB in {len(cases)} chain(s)")


def _errors(chain, measured, figures):
    predicted = figures(chain)
    return {key: abs(predicted[key] - value) for key, value in measured.items()}


def _nudged(chain, step_db):
    """The chain with each of its inputs in turn moved up."""
    chain = copy.deepcopy(chain)
    for owner in _mappings(chain):
        for key in sorted(_NUDGED & owner.keys()):
            value = owner[key]
            owner[key] = value + step_db if not isinstance(value, str) else _text_nudged(value, step_db)
            yield chain
            owner[key] = value


def _text_nudged(text, step_db):
    number, unit = text.split()
    return f"{float(number) + step_db} {unit}"


def _mappings(data):
    if isinstance(data, dict):
        yield data
    if isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _mappings(item)
