"""Start-up time, and how time and memory grow with the number of stages."""

import tracemalloc

from timing import Ratio, command, python, side_by_side

import rfcascade as rf


def long_chain(stages):
    pair = "  - {{name: A{0}, gain: 3, nf: 2, iip3: 30, ip1db: 20}}\n  - {{name: P{0}, loss: 3}}\n"
    return "input: {power: -90, bandwidth: 1 MHz}\nstages:\n" + "".join(map(pair.format, range(stages // 2)))


def budget(text):
    return lambda: rf.analyze(rf.loads(text)).to_dict()


def peak_bytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure():
    imports = python("-c", "import numpy, networkx, yaml, jsonschema, click")
    ours, bare = side_by_side(command("analyze", "chains/superhet.yaml"), imports, rounds=21)
    yield Ratio("cold analyze / importing its libraries", ours / bare, 1.3, detail=f"{ours:.3f} s / {bare:.3f} s")

    calls = budget(long_chain(10_000)), budget(long_chain(1_000))
    long, short = side_by_side(*calls, rounds=3)
    yield Ratio("time, 10,000 / 1,000 stages", long / short, 12, detail=f"{long:.2f} s / {short:.2f} s")
    long, short = map(peak_bytes, calls)
    yield Ratio("memory, 10,000 / 1,000 stages", long / short, 12, detail=f"{long / 1e6:.0f} MB / {short / 1e6:.0f} MB")
