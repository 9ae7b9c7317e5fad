"""Seeded random chains of every kind, as `rf.from_dict` takes them."""

import itertools

import numpy as np

KINDS = ("amplifier", "passive", "filter", "file", "mixer", "section")
#: Wide enough for every image and interferer.
GRID_HZ = np.array([1.0, 3e8, 1e9, 2e9, 4e9, 1e11])


class RandomChains:
    """`folder` receives the Touchstone files."""

    def __init__(self, seed, folder):
        self.rng, self._folder = np.random.default_rng(seed), folder
        self._serial = itertools.count()

    def chain(self, kinds=KINDS, **top):
        """A receiver that ends in a direct conversion, an ADC, both or neither."""
        rf_hz = self.rng.uniform(1e9, 3e9)
        stages, hz = self.stages(rf_hz, kinds)
        if self.chance(0.3):
            stages += [self.named(type="mixer", image="wanted", **self._figures(hz)), self._amplifier(0)]
        if self.chance(0.4):
            stages.append(self.named(type="adc", full_scale=self.rng.uniform(0, 10), enob=11, sample_rate=1e8))
        offset_hz = self.rng.uniform(2e6, 9e6) * self.rng.choice([-1, 1])
        tones = [{"offset": offset_hz, "power": -50}, {"offset": 2 * offset_hz, "power": -45}]
        source = {"frequency": rf_hz, "bandwidth": 1e6, "power": -90, "noise_temperature": self.rng.uniform(200, 900)}
        return {
            "input": source,
            "ambient": f"{self.rng.uniform(230, 360)} K",
            "intermod": self.pick("coherent", "power"),
            "interferers": [{"name": "Tones", "tones": tones}],
            "stages": stages,
        } | top

    def stages(self, hz, kinds=KINDS):
        """Some stages for a signal at `hz`, and the frequency at which it leaves them."""
        stages = [self._amplifier(hz)]
        for _ in range(self.rng.integers(2, 7)):
            kind = self.pick(*kinds)
            if kind == "mixer":
                stage, hz = self._mixer(hz)
                stages.append(stage)
            else:
                stages += self._element(kind, hz)
        # Either end may be of any kind.
        return stages[self.rng.integers(2) :], hz

    def chance(self, probability):
        return self.rng.random() < probability

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def named(self, **keys):
        return {"name": f"S{next(self._serial)}", **keys}

    def file(self, s, noise_rows=()):
        """A file of the matrices `s` at `GRID_HZ`."""
        rows = [
            [hz, *np.ascontiguousarray(matrix.T, complex).view(float).flat]
            for hz, matrix in zip(GRID_HZ, s, strict=True)
        ]
        path = self._folder / f"{next(self._serial)}.s2p"
        lines = ["# Hz S RI R 50", *(" ".join(map(str, row)) for row in (*rows, *noise_rows)), ""]
        path.write_text("\n".join(lines), encoding="ascii")
        return str(path)

    def matrices(self, *, active):
        """Magnitudes that keep a passive passive and any cascade stable, however they are interpolated."""
        low, high = (
            ([[0, 0], [2, 0]], [[0.5, 0.02], [6, 0.5]]) if active else ([[0, 0.3], [0.3, 0]], [[0.3, 0.7], [0.7, 0.3]])
        )
        shape = (len(GRID_HZ), 2, 2)
        return self.rng.uniform(low, high, shape) * np.exp(1j * self.rng.uniform(-np.pi, np.pi, shape))

    def noise_rows(self):
        return [[hz, *self.rng.uniform([0.4, 0, -180, 0.4], [1.5, 0.4, 180, 0.8])] for hz in GRID_HZ]

    def _element(self, kind, hz, depth=0):
        if kind == "section":
            return self._section(hz, depth)
        if kind == "file":
            return [self._measured() for _ in range(self.rng.integers(1, 4))]
        return [{"amplifier": self._amplifier, "passive": self._passive, "filter": self._filter}[kind](hz)]

    def _points(self):
        iip3 = self.rng.uniform(0, 30)
        return {"iip3": iip3, "iip2": iip3 + self.rng.uniform(10, 40), "ip1db": iip3 - self.rng.uniform(8, 14)}

    def _figures(self, hz):
        gain = self.rng.uniform(3, 15)
        if hz and self.chance(0.3):
            gain = {"table": dict(zip(GRID_HZ.tolist(), self.rng.uniform(3, 15, len(GRID_HZ)).tolist(), strict=True))}
        elif self.chance(0.3):
            gain = {"typ": gain, "tempco": -0.01}
        return {"gain": gain, "nf": self.rng.uniform(3.1, 9), **self._points()}

    def _amplifier(self, hz):
        return self.named(type="amplifier", **self._figures(hz))

    def _passive(self, hz):
        own = {"ambient": f"{self.rng.uniform(20, 400)} K"} if self.chance(0.3) else {}
        return self.named(loss=self.rng.uniform(0.2, 6), **own, **(self._points() if self.chance(0.3) else {}))

    def _filter(self, hz):
        stage = self.named(type="filter", loss=self.rng.uniform(0.5, 3))
        if self.chance(0.25):
            return stage | {"rejection": self.rng.uniform(3, 30), "image_rejection": self.rng.uniform(3, 30)}
        low_hz, high_hz = hz * self.rng.uniform(0.7, 0.99), hz * self.rng.uniform(1.01, 1.4)
        stage["passband"] = self.pick([low_hz, high_hz], [low_hz, high_hz], [0, high_hz], [low_hz, np.inf])
        stage["order"] = int(self.rng.integers(1, 5))
        return stage | self.pick({}, {"max_rejection": 25}, {"shape": "chebyshev", "ripple": 0.3})

    def _measured(self):
        if self.chance(0.5):
            return self.named(touchstone=self.file(self.matrices(active=False)))
        if self.chance(0.5):
            return self.named(touchstone=self.file(self.matrices(active=True)), nf=2.5, **self._points())
        return self.named(touchstone=self.file(self.matrices(active=True), self.noise_rows()), **self._points())

    def _mixer(self, hz):
        stage = self.named(type="mixer", image=self.pick("filtered", "computed", "computed"), **self._figures(hz))
        stage |= self.pick({}, {"image_rejection": self.rng.uniform(3, 25)}) | {"phase_noise": {1e4: -90, 1e7: -150}}
        if hz < 1e9 and self.chance(0.5):
            lo_hz = self.rng.uniform(1e9, 2e9)
            return stage | {"lo": lo_hz, "product": "sum"}, hz + lo_hz
        if_hz, side = hz * self.rng.uniform(0.15, 0.6), self.pick("low", "high")
        fixed = {"lo": hz - if_hz if side == "low" else hz + if_hz}
        return stage | self.pick(fixed, {"if": if_hz, "lo_side": side}), if_hz

    def _section(self, hz, depth):
        fed = int(self.rng.integers(2, 4))
        splitter = self.named(type="splitter", ways=fed + self.pick(0, 1), loss=self.rng.uniform(0, 1))
        stages, ends = [splitter], []
        for _ in range(fed):
            path = [self.named(loss=0.1, phase=self.rng.uniform(-60, 60), **{"from": splitter["name"]})]
            for _ in range(self.rng.integers(1, 3)):
                kind = self.pick("amplifier", "amplifier", "passive", "filter", "file", *["section"] * (not depth))
                path += self._element(kind, hz, depth + 1)
            stages += path
            ends.append(path[-1]["name"])
        combiner = self.named(type="combiner", ways=fed + self.pick(0, 1), loss=self.rng.uniform(0, 1))
        return [*stages, combiner | {"from": ends}]
