"""Chains that are hard to draw, each as the keywords of `support.budget`."""

from support import CASES, CHAINS, HOSTILE_NAMES, budget

import rfcascade as rf

INPUT = {"power": -60, "bandwidth": 1e6}
AMP = {"gain": 12, "nf": 3, "iip3": 15, "ip1db": 4}
ADC = {"name": "ADC", "type": "adc", "full_scale": 4, "snr": 70, "sample_rate": 1e8}
LONG = "Cryogenic low-noise amplifier of the second polarisation channel, revision"


def series(count, name=lambda number: f"{('Amp', 'Pad', 'Filter')[number % 3]} {number + 1}"):
    kinds = (AMP, {"type": "attenuator", "loss": 9}, {"type": "filter", "loss": 3})
    return [
        {**kinds[number % 3], "name": name(number), **({"iip3": 15 + number % 7} if number % 3 == 0 else {})}
        for number in range(count)
    ]


def parallel(ways, tag=""):
    arms = [{**AMP, "name": f"Arm {tag}{n + 1}", "from": f"Split{tag}", "gain": 12 + n % 3 * 2} for n in range(ways)]
    return [
        {"name": f"Split{tag}", "type": "splitter", "ways": ways},
        *arms,
        {"name": f"Join{tag}", "type": "combiner", "ways": ways, "from": [arm["name"] for arm in arms]},
    ]


NESTED = [
    {"name": "Outer", "type": "splitter", "ways": 3},
    *parallel(2),
    {"name": "Delay", "type": "cable", "loss": 2, "from": "Outer", "phase": 40},
    {"name": "Monitor", "type": "switch", "loss": 1, "from": "Outer"},
    {"name": "Sum", "type": "combiner", "ways": 2, "from": ["Join", "Delay"]},
    {**AMP, "name": "Driver"},
]
MODES = """
name: Switched front end
input: {power: -70, bandwidth: 1 MHz}
stages:
  - {name: Filter, type: filter, loss: 1.5}
  - {name: LNA, gain: 18 ± 1.5, nf: 1, iip3: 12, ip1db: 2}
  - {name: Step pad, type: attenuator, loss: 1}
  - {name: Amp, gain: 20 ± 2, nf: 4, oip3: 35, op1db: 20}
modes:
  bypass: {LNA: {gain: -2.5, nf: 2.5, iip3: 35, ip1db: 20}}
  strong: {Step pad: {loss: 21}, input: {power: -30}}
"""

VARIANTS = {
    "superhet": lambda: rf.analyze(CHAINS / "superhet.yaml"),
    "one": lambda: budget(AMP, input=INPUT),
    "two": lambda: budget({"loss": 2}, AMP, input={**INPUT, "power": -30}),
    "twelve": lambda: budget(*series(12), input={**INPUT, "power": -35}),
    "thirty": lambda: budget(*series(30), input={**INPUT, "power": -35}),
    "eighty": lambda: budget(*series(80), input=INPUT),
    "thousand": lambda: budget(*series(1000), input={**INPUT, "power": -45}),
    "long-names": lambda: budget(*series(6, lambda n: f"{LONG} {n}"), input=INPUT, name=LONG * 3),
    "many-long-names": lambda: budget(*series(30, lambda n: f"{'W' * 200} {n}"), input=INPUT),
    "hostile": lambda: budget(*series(5, HOSTILE_NAMES.__getitem__), input=INPUT, name="$\\frac{ $x^$"),
    "no-input": lambda: budget(*series(4)),
    "unknown-nf": lambda: budget({"loss": 1}, AMP, {"gain": 10, "iip3": 20}, {"loss": 3}, input=INPUT),
    "no-intercepts": lambda: budget({"loss": 1}, {"gain": 20, "nf": 1}, input=INPUT),
    "compressed": lambda: budget(AMP, AMP, AMP, {"loss": 1, "iip3": 120}, input={**INPUT, "power": -10}),
    "adc": lambda: budget({"loss": 1}, AMP, {**AMP, "ip1db": 15, "iip3": 28}, ADC, input={**INPUT, "power": -40}),
    "link": lambda: rf.analyze(CASES / "link.yaml"),
    "spread": lambda: rf.analyze(CASES / "spread.yaml"),
    "balanced": lambda: budget({"loss": 1}, *parallel(2), AMP, input={**INPUT, "power": -35}),
    "four-way": lambda: rf.analyze(CASES / "branches-2.yaml"),
    "wide": lambda: budget(*parallel(32), input=INPUT),
    "nested": lambda: budget(*NESTED, input={**INPUT, "power": -30}),
    "long-branches": lambda: budget(*series(5), *parallel(2), *parallel(3, "B"), *series(14)[5:], input=INPUT),
}
