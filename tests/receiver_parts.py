"""Small chains for the receiver tests, and the arithmetic that their expected values are worked out with."""

import math

import pytest

import rfcascade as rf

#: kT0 in dBm/Hz.
KT0 = 10 * math.log10(1.380649e-23 * 290 * 1000)
MHZ = 1e6
INPUT = {"frequency": 1000 * MHZ, "power": -100, "bandwidth": 200e3}
#: 1000 MHz down to 100 MHz, with the image at 800 MHz and the half-IF at 950 MHz.
MIXER = {"name": "Mixer", "type": "mixer", "gain": -7, "nf": 7, "lo": 900 * MHZ, "phase_noise": {1e6: -200}}


def db(ratio):
    return 10 * math.log10(ratio)


def ratio(decibels):
    return 10 ** (decibels / 10)


def together(*levels):
    return db(sum(map(ratio, levels)))


def close(expected, within=1e-3):
    return pytest.approx(expected, abs=within)


def amplifier(name="LNA", gain=20, **keys):
    return {"name": name, "gain": gain, "nf": 2, **keys}


def without(keys, *names):
    return {key: value for key, value in keys.items() if key not in names}


def receiver(stages, *tones, given=INPUT, **top):
    """A chain with the one scenario "Test". A tone is its keys, or its offset in MHz and its power."""
    tones = [tone if isinstance(tone, dict) else {"offset": tone[0] * MHZ, "power": tone[1]} for tone in tones]
    scenarios = {"interferers": [{"name": "Test", "tones": tones}]} if tones else {}
    return rf.from_dict({"input": given, "stages": stages, **scenarios, **top})


def scenario(stages, *tones, **options):
    return rf.blockers(receiver(stages, *tones, **options))["Test"]
