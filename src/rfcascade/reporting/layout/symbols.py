"""Each stage type's block symbol, within the square from -1 to 1, with y upwards and the signal flowing right."""

from __future__ import annotations

import math
from dataclasses import dataclass

from rfcascade.stages.base import Stage

Point = tuple[float, float]
Polyline = tuple[Point, ...]


@dataclass(frozen=True)
class Symbol:
    """`outline` is closed and is filled, so that it hides the wire behind it. `strokes` are drawn on top."""

    outline: Polyline
    strokes: tuple[Polyline, ...] = ()


def _wave(y: float) -> Polyline:
    return tuple((round(step / 10 - 0.6, 3), round(y + 0.13 * math.sin(step * math.pi / 6), 3)) for step in range(13))


def _filter(*stopped: float) -> Symbol:
    """Three waves for the high, middle and low frequencies, with a stroke through those that are stopped."""
    strokes = (((-0.16, y - 0.18), (0.16, y + 0.18)) for y in stopped)
    return Symbol(_BOX, (_wave(0.46), _wave(0.0), _wave(-0.46), *strokes))


def _mirrored(lines: tuple[Polyline, ...]) -> tuple[Polyline, ...]:
    return tuple(tuple((-x, y) for x, y in line) for line in lines)


def _circle(radius: float) -> Polyline:
    angles = (step * math.pi / 20 for step in range(41))
    return tuple((round(radius * math.cos(angle), 3), round(radius * math.sin(angle), 3)) for angle in angles)


def _box(half_width: float, half_height: float) -> Polyline:
    return tuple((x * half_width, y * half_height) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)))


_BOX = _box(0.9, 0.9)
_ZIGZAG = ((-0.9, 0), (-0.6, 0), (-0.48, 0.3), (-0.24, -0.3), (0, 0.3), (0.24, -0.3), (0.48, 0.3), (0.6, 0), (0.9, 0))
_FORK = (((-0.9, 0), (-0.25, 0)), ((0.65, 0.48), (0.25, 0.48), (-0.25, 0), (0.25, -0.48), (0.65, -0.48)))
_STAIRS = ((-0.45, -0.42), (-0.1, -0.42), (-0.1, 0), (0.25, 0), (0.25, 0.42), (0.65, 0.42))

GENERIC = "block"
SYMBOLS: dict[str, Symbol] = {
    GENERIC: Symbol(_box(0.9, 0.65)),
    "amplifier": Symbol(((-0.85, -1), (0.95, 0), (-0.85, 1), (-0.85, -1))),
    "attenuator": Symbol(_box(0.9, 0.65), (_ZIGZAG,)),
    "cable": Symbol(_box(1, 0.32), (((-1, 0), (1, 0)),)),
    "switch": Symbol(_BOX, (((-0.9, 0), (-0.45, 0), (0.4, 0.5)), ((0.4, 0.14), (0.4, 0), (0.9, 0)))),
    "filter": _filter(0.46, -0.46),
    "lowpass": _filter(0.46, 0.0),
    "highpass": _filter(0.0, -0.46),
    "mixer": Symbol(_circle(0.95), (((-0.67, -0.67), (0.67, 0.67)), ((-0.67, 0.67), (0.67, -0.67)))),
    "adc": Symbol(((-1, 0), (-0.45, -0.75), (1, -0.75), (1, 0.75), (-0.45, 0.75), (-1, 0)), (_STAIRS,)),
    "splitter": Symbol(_BOX, _FORK),
    "combiner": Symbol(_BOX, _mirrored(_FORK)),
}


def symbol_name(stage: Stage) -> str:
    """The key in `SYMBOLS` for a stage. A type that has no symbol of its own gets a plain box."""
    if stage.type == "filter" and "passband" in stage.values:
        low_hz, high_hz = stage.values["passband"]
        return "lowpass" if low_hz == 0 else "highpass" if math.isinf(high_hz) else "filter"
    return stage.type if stage.type in SYMBOLS else GENERIC
