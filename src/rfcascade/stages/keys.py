"""The keys that several stage types share."""

from __future__ import annotations

from rfcascade import units
from rfcascade.fields.containers import ListOf
from rfcascade.fields.kinds import LEVEL, LOSS, NOISE_TEMPERATURE, TEMPERATURE, Number, Text
from rfcascade.fields.record import Key
from rfcascade.fields.value import Varying

NOISE_FIGURE = Varying(Number(units.DB, least=0, if_negative="a noise figure is 0 dB or more"))
_POINT = Varying(LEVEL, ideal=True)

NAME = Key("name", Text(), "The stage's name: any text, unique in the chain.")
FROM = Key("from", ListOf(Text()), "The stage that feeds this one, if not the one above; a list for a combiner.")
NOTES = (
    Key("description", Text(optional=True), "Free text."),
    Key("source", Text(optional=True), "Where the stage's figures come from, such as a data sheet's revision."),
)
COMMON = (
    NAME,
    Key("type", Text(), "What the stage is. Left out, it is an amplifier if its gain is above 0 dB, else passive."),
    *NOTES,
    Key("part", Text(optional=True), "A part of the listed libraries to take keys from; with no library, a label."),
    FROM,
    Key("ambient", TEMPERATURE, "This stage's own physical temperature, with its unit: 85 C, 20 K."),
    Key("dc_power", Number(units.WATT, least=0), "Supply power, in W."),
    Key("phase", Number(units.DEGREE), "Phase shift in degrees. It counts where paths recombine."),
)
GAIN = (
    Key("gain", Varying(Number(units.DB)), "Small-signal power gain, in dB."),
    Key("loss", Varying(LOSS), "Loss in dB, written positive.", ("insertion_loss",)),
)
NOISE = (
    Key("nf", NOISE_FIGURE, "Noise figure, in dB. A mixer's is single-sideband.", ("noise_figure",)),
    Key("noise_temperature", Varying(NOISE_TEMPERATURE), "Input-referred noise temperature, in K."),
)
DISTORTION = (
    Key("iip3", _POINT, "Third-order intercept at the input, in dBm; 'none' if it adds no such distortion."),
    Key("oip3", _POINT, "Third-order intercept at the output, in dBm."),
    Key("iip2", _POINT, "Second-order intercept at the input, in dBm."),
    Key("oip2", _POINT, "Second-order intercept at the output, in dBm."),
    Key("ip1db", _POINT, "1 dB compression point at the input, in dBm."),
    Key("op1db", _POINT, "1 dB compression point at the output, in dBm."),
)
TOUCHSTONE = Key("touchstone", Text(), "A two-port Touchstone file that gives the gain and match, in place of 'gain'.")

#: At most one key of each pair may stand, and a later one replaces the other.
PAIRS = (("gain", "loss"), ("nf", "noise_temperature"), ("iip3", "oip3"), ("iip2", "oip2"), ("ip1db", "op1db"))
#: Keys that spread or drift cannot take below zero.
NEVER_NEGATIVE = frozenset(("loss", "nf", "nf_dsb", "noise_temperature"))
#: Keys that say what a stage is and where it stands, which a mode or an override cannot change.
STRUCTURAL = frozenset(("name", "type", "from", "part"))
#: Data-sheet names that leave the port open.
PORTLESS = {"ip3": ("iip3", "oip3"), "toi": ("iip3", "oip3"), "ip2": ("iip2", "oip2"), "p1db": ("ip1db", "op1db")}
