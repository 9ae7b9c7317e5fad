"""Run every benchmark, or those named, and print each ratio beside its target.

A benchmark is a `bench_*.py` file here whose `measure()` yields `timing.Ratio`s.
"""

import sys
from importlib import import_module
from pathlib import Path


def main():
    names = sys.argv[1:] or sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
    )
    missed = 0
    for name in names:
        for ratio in import_module(f"bench_{name}").measure():
            print(ratio, flush=True)
            missed += not ratio.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
