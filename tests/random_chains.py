"""Seeded random chains with tolerances, of every kind that the engine handles."""

import numpy as np
from support import CASES

import rfcascade as rf

KINDS = ("series", "image", "direct", "adc", "mismatch", "in-phase", "skewed", "opposed")


class _Maker:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.second_order = seed[0] % 3 != 2

    def number(self, low, high):
        return round(float(self.random.uniform(low, high)), 3)

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def value(self, low, high, chance, most=3.0):
        typ = self.number(low, high)
        if self.random.random() > chance:
            return typ
        drift = {"tempco": self.number(-0.01, 0.01)}
        return {"typ": typ, "min": typ - self.number(0.1, most), "max": typ + self.number(0, most), **drift}

    def points(self):
        ranges = {("iip3", "oip3"): (0, 35), ("iip2", "oip2"): (25, 60), ("ip1db", "op1db"): (-10, 20)}
        points = {self.pick(*keys): self.value(*within, 0.15) for keys, within in ranges.items()}
        return {key: value for key, value in points.items() if self.second_order or "ip2" not in key}

    def amplifier(self, **more):
        noise = self.pick({"nf": self.value(0.3, 15, 0.3)}, {"noise_temperature": self.value(1, 900, 0.3, 50)})
        return {"type": "amplifier", "gain": self.value(2, 16, 0.8), **noise, **self.points(), **more}

    def passive(self):
        loss = self.value(0, self.pick(1, 12), 0.8)
        sloped = {"table": {"0 Hz": self.number(0, 2), "3 GHz": self.number(0, 2)}, "tol": self.number(0.1, 1.5)}
        size = self.pick({"loss": loss}, {"loss": loss}, {"loss": sloped}, {"gain": self.value(-3, 0, 1)})
        more = self.pick({}, {}, {"ambient": "20 K"}, {"nf": 12}, self.points(), {"type": "filter", "rejection": 9})
        return {"type": "passive", **size, **more}

    def plain(self, most):
        return [self.pick(self.amplifier, self.passive)() for _ in range(self.random.integers(most + 1))]

    def mixer(self, **more):
        return {"type": "mixer", "gain": self.value(-8, 8, 0.7), "nf": self.value(3, 12, 0.3), **self.points(), **more}

    def section(self, degrees):
        return [
            {"name": "Split", "type": "splitter", "ways": self.pick(2, 3), "loss": self.value(0, 1, 0.4)},
            self.amplifier(name="A"),
            self.amplifier(name="B", phase=degrees, **{"from": "Split"}),
            {"type": "combiner", "ways": 2, "loss": self.value(0, 1, 0.4), "from": ["A", "B"]},
        ]

    def middle(self, kind):
        if kind == "image":
            band = {"type": "filter", "loss": self.value(0, 3, 0.5), "image_rejection": self.number(0, 12)}
            tuned = {"image": "computed", "lo_side": "low", "phase_noise": {"1 MHz": -130}}
            second = [self.mixer(**tuned, **{"if": "20 MHz"})] * self.pick(0, 1)
            return [self.amplifier(), band, self.mixer(**tuned, **{"if": "200 MHz"}, image_rejection=1), *second]
        if kind == "direct":
            return [self.amplifier(), self.mixer(image="wanted"), self.amplifier()]
        if kind == "adc":
            noise = self.pick({"snr": self.value(65, 85, 0.5)}, {"enob": self.value(11, 13, 0.5, 0.5)})
            adc = {"type": "adc", "full_scale": self.number(0, 12), "sample_rate": 1e8, **noise}
            return [self.amplifier(), self.amplifier(), adc]
        if kind == "mismatch":
            parts = [("filter", {}), ("lna", self.points()), ("cable", {})]
            return [
                {"touchstone": str(CASES / f"mismatch-{name}.s2p"), "gain": {"tol": self.number(0.1, 2)}, **more}
                for name, more in parts
            ]
        phases = {"in-phase": (0, 0), "skewed": (-60, 60), "opposed": (100, 170)}
        return self.section(self.number(*phases[kind])) if kind in phases else [self.amplifier(), *self.plain(3)]


def random_data(kind, seed):
    make = _Maker([seed, KINDS.index(kind)])
    stages = [*make.plain(2), *make.middle(kind), *make.plain(2)]
    given = {"power": -50, "bandwidth": 1e6, "frequency": 2e9, "required_snr": 5}
    return {
        "input": {**given, "noise_temperature": make.pick(290, 290, 15, 3000)},
        "ambient": make.pick("25 C", "85 C", "-40 C"),
        "intermod": make.pick("coherent", "power"),
        "stages": [{"name": f"S{number}", **stage} for number, stage in enumerate(stages)],
        "interferers": [
            {"name": name, "tones": [{"offset": mhz * 1e6, "power": -40 - mhz} for mhz in offsets]}
            for name, offsets in {"Lone": [2], "Pair": [3, 6], "Three": [3, 6, 9]}.items()
        ],
    }


def random_chain(kind, seed):
    return rf.from_dict(random_data(kind, seed))
