"""The lines of a table as the stages of a chain file."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from rfcascade.errors import Place, hint, listed, quoted
from rfcascade.io.chains.layout import CHAIN
from rfcascade.io.lineups import cells, native, titles
from rfcascade.io.lineups.figures import Figures, negated
from rfcascade.io.lineups.grid import Line
from rfcascade.io.lineups.lines import Lines, own_figures, own_gain
from rfcascade.io.lineups.model import Block, Choices, Column, Findings, Spread, Stage
from rfcascade.physics.decibels import from_db
from rfcascade.physics.noise import T0, noise_figure_db, passive_noise_temperature

Keys = dict[str, str | Spread]

_TYPES = {
    "amplifier": r"amp|amplifier|amplificateur|ampli|preamp|lna|pa|hpa|vga|driver|\w*verstarker",
    "mixer": r"mixer|demod|(?:de)?modulator|mischer|melangeur|mezclador|(?:down|up) ?converter",
    "filter": r"\w*filter|filtre|filtro|[blh]pf|saw|baw|preselector|d[iu]plexer|bandpass|tiefpass|hochpass",
    "attenuator": r"attenuator|attenuateur|atten|att|pad|dsa|dampfungsglied",
    "cable": r"cable|coax|\w*kabel",
    "switch": r"switch|\w*schalter|commutateur|spdt",
    "passive": r"passive|splitter|combiner|coupler|balun|isolator|circulator|limiter"
    r"|connector|trace|match|matching|loss|line",
}
_TYPE_WORD = re.compile("|".join(rf"\b(?P<{name}>{words})\d*\b" for name, words in _TYPES.items()))
_ACTIVE = ("amplifier", "mixer")
_YES = frozenset(("yes", "y", "true", "1", "x", "on", "ja", "oui", "wahr", "vrai", "✓", "✔"))
_NO = frozenset(("no", "n", "false", "0", "off", "nein", "non", "falsch", "faux", "✗"))
_LEFT_OUT = re.compile(r"\b(?:bypass(?:ed)?|dnp|dnf|not (?:fitted|used|populated)|unused|disabled)\b", re.I)
_SOURCE = re.compile(r"(?:antenna|antenne|source|input|quelle)(?: noise)?", re.I)
_MEANINGS = {"dc_power": "DC power", "ambient": "physical temperature"}
_EXACT_DB = 1e-6


def in_use(block: Block, lines: Lines, choices: Choices, findings: Findings) -> Lines:
    """The lines without those that an option, a switch column or the gain's cell takes out of the chain."""
    names = [" ".join(lines.name(line).split()) for line in lines.stages]
    for name in (name for name in choices.skip if " ".join(name.split()) not in names):
        findings.problems.append(Place("--skip").problem(f"there is no stage {quoted(name)}; {hint(name, names)}"))
    skipped = {" ".join(name.split()) for name in choices.skip}
    gain = own_gain(block)
    assert gain is not None
    switches = [each for each in block.columns if _is_switch(block, each, gain, lines.stages)]
    findings.readings |= {each.position: "whether the stage is in the chain" for each in switches}
    kept = []
    for line, name in zip(lines.stages, names, strict=True):
        off = any(_is_off(each, line.text(each.position).lower()) for each in switches)
        if name in skipped:
            findings.remarks.append(f"{quoted(name)} is left out, as asked.")
        elif off or _LEFT_OUT.fullmatch(line.text(gain.position)):
            message = f"{block.grid.line_name(line.number)} ({quoted(name)}) is switched off, and is left out"
            findings.warn(block.place(gain, line), "row-skipped", message)
        else:
            kept.append(line)
    totals = [(total, sum(line.number < total.number for line in kept)) for total, _ in lines.totals]
    return lines._replace(stages=kept, totals=totals)


def without_source(block: Block, lines: Lines, figures: Figures, findings: Findings) -> Lines:
    """An antenna with a noise temperature and no gain is the chain's source, not its first stage."""
    first, name = lines.stages[0], lines.name(lines.stages[0])
    if len(lines.stages) == 1 or not _SOURCE.fullmatch(name) or figures.gain(first, name):
        return lines
    key, noise = figures.noise(first, name, 0.0) or ("", Spread(0))
    if key != "noise_temperature":
        return lines
    findings.settings["source_temperature"] = noise.typ, block.place(lines.names[0], first)
    findings.remarks.append(f"{quoted(name)} has only a noise temperature, and is read as the source.")
    return lines._replace(stages=lines.stages[1:], totals=[(line, max(count - 1, 0)) for line, count in lines.totals])


def _is_off(column: Column, word: str) -> bool:
    return bool(_LEFT_OUT.fullmatch(word)) or word in (_YES if column.title.key == "bypassed" else _NO)


def _is_switch(block: Block, column: Column, gain: Column, lines: Sequence[Line]) -> bool:
    if column.title.key not in ("bypassed", "enabled"):
        return False
    # `Active` may as well tell amplifiers from passives.
    lossy = [cells.number(block.grid.sheet, line.cells.get(gain.position, "")) <= 0 for line in lines]
    off = [_is_off(column, line.text(column.position).lower()) for line in lines]
    passives = sum(off) > 0 and 2 * sum(off) > sum(lossy) and all(a for a, b in zip(lossy, off, strict=True) if b)
    return not (passives and column.text.lower().startswith(("activ", "aktiv", "actif")))


class StageMaker:
    """With `literal`, names and types stand as they are, and a missing noise figure is unknown."""

    def __init__(self, block: Block, lines: Lines, figures: Figures, findings: Findings, *, literal: bool) -> None:
        self._block, self._lines, self._figures, self._findings = block, lines, figures, findings
        self._literal = literal
        self._extras = {
            each.title.key: each for each in reversed(block.columns) if each.title.certain and not each.title.total
        }
        if len(lines.names) > 1 and lines.names[1].title.key in ("name", ""):
            self._extras.setdefault("description", lines.names[1])

    def make(self) -> list[Stage]:
        return [self._stage(line, name) for line, name in zip(self._lines.stages, self._names(), strict=True)]

    def _names(self) -> list[str]:
        typed = [self._typed_name(line) for line in self._lines.stages]
        taken, counts, names = set(CHAIN.keys), Counter[str](), []
        others = set(typed)
        for number, given in enumerate(typed, 1):
            name = base = given or f"Stage {number}"
            while name in taken or (name != given and name in others):
                counts[base] += 1
                name = f"{base} ({counts[base] + 1})"
            taken.add(name)
            names.append(name)
        if changed := [quoted(name) for name, given in zip(names, typed, strict=True) if name != given]:
            self._findings.remarks.append(f"Names that were missing or taken became {listed(changed)}.")
        return names

    def _typed_name(self, line: Line) -> str:
        return line.text(self._lines.names[0].position) if self._literal else " ".join(self._lines.name(line).split())

    def _text(self, line: Line, key: str) -> str:
        column = self._extras.get(key)
        text = " ".join(line.text(column.position).split()) if column else ""
        return "" if not text.strip("-–— ") else text

    def _number(self, line: Line, key: str) -> float:
        """A figure that is of use only with its unit, in the title or in the cell."""
        column = self._extras.get(key)
        if column is None or not (column.title.unit or key == "quantity" or line.text(column.position)[-1:].isalpha()):
            return math.nan
        cell = line.cells.get(column.position, "")
        value = cells.number(self._block.grid.sheet, cell, cells.unit_of(key), column.title.unit)
        if key in _MEANINGS and not math.isnan(value):
            self._findings.readings.setdefault(column.position, _MEANINGS[key])
        return value

    def _stage(self, line: Line, name: str) -> Stage:
        place = self._block.place(next(iter(self._lines.names), own_figures(self._block)[0]), line)
        gain = self._figures.gain(line, name)
        gain_db = gain.typ if gain else 0.0
        noise = self._figures.noise(line, name, gain_db)
        points = dict(self._figures.points(line, name, gain_db))
        kind = self._type(line, name, has_noise=noise is not None)
        active = kind in _ACTIVE or gain_db > 0
        if kind not in _ACTIVE and (kind or gain_db <= 0) and not self._literal:
            self._check_passive(name, place, gain_db, noise[1] if noise else None, points)
        implied = kind in ("", "passive") if gain_db <= 0 else kind != "mixer"
        keys: Keys = {} if implied else {"type": kind}
        if gain:
            keys |= {"gain": gain} if active or (gain.max or 0) > 0 else {"loss": negated(gain)}
        keys |= dict([noise] if noise else []) if active else self._passive_noise(line, noise, gain_db)
        keys |= {key: point for key, point in points.items() if active or point.typ < math.inf}
        self._check(line, name, gain_db, place)
        return Stage(name, keys | self._others(line), place, self._text(line, "notes"))

    def _passive_noise(self, line: Line, noise: tuple[str, Spread] | None, gain_db: float) -> Keys:
        """Only what does not follow from its loss and the chain's ambient."""
        shared_k = float(self._findings.settings.get("ambient", (T0,))[0])
        own_k = shared_k if math.isnan(typed_k := self._number(line, "ambient")) else typed_k
        keys: Keys = {} if noise is None or _is_thermal(noise, gain_db, own_k) else dict([noise])
        return keys if own_k == shared_k else keys | {"ambient": f"{own_k:.12g} K"}

    def _others(self, line: Line) -> Keys:
        watts = self._number(line, "dc_power")
        texts = {key: self._text(line, key) for key in ("part", "description")}
        keys: Keys = {"dc_power": Spread(watts)} if watts >= 0 else {}
        return keys | {key: text for key, text in texts.items() if text and text != self._typed_name(line)}

    def _check_passive(
        self, name: str, place: Place, gain_db: float, noise: Spread | None, points: Mapping[str, Spread]
    ) -> None:
        if gain_db > 0 and (noise is None or abs(noise.typ - gain_db) < _EXACT_DB):
            message = f"it seems passive, but has {gain_db:g} dB of gain; if that is a loss, write it negative"
            self._findings.warn(place, "gain-sign", message, name)
        if gain_db <= 0 and Spread(0) in points.values():
            message = "a passive with an intercept or P1dB of 0 dBm is rare; if 0 stands for none, empty the cell"
            self._findings.warn(place, "cell-doubtful", message, name)

    def _type(self, line: Line, name: str, *, has_noise: bool) -> str:
        """The type that its own column gives, or else that its name or its description suggests."""
        typed = self._text(line, "type")
        texts = [typed] if typed and self._literal else [typed, name, self._text(line, "description")]
        kind = next(filter(None, map(_type_in, texts)), "")
        # Our workbook spells out an unknown noise figure. A blank there is a formula that was saved with no value.
        is_unknown = "unknown" in line.cells.values() or not native.is_our_sheet(self._block.grid.sheet)
        return "amplifier" if self._literal and not has_noise and is_unknown and kind not in _ACTIVE else kind

    def _check(self, line: Line, name: str, gain_db: float, place: Place) -> None:
        if (count := self._number(line, "quantity")) != 1 and not math.isnan(count):
            message = f"its quantity is {count:g}, but it stands once in the chain; repeat or remove it there"
            self._findings.warn(place, "row-doubtful", message, name)
        if not self._literal and gain_db > 0 and _LEFT_OUT.search(f"{name} {self._text(line, 'notes')}"):
            message = "it seems to be out of use, but is read with its gain; add --skip to leave it out"
            self._findings.warn(place, "row-doubtful", message, name)
        if beyond := self._text(line, "beyond"):
            self._findings.warn(place, "not-plain", native.not_plain(beyond), name)


def _type_in(text: str) -> str:
    """The last word that names a type counts: a `Mixer pad` is a pad."""
    plain = re.split(r" (?:after|before|to|for|vor|nach) ", " ".join(titles.words_of(text)[0]))[0]
    return next((match.lastgroup or "" for match in reversed(list(_TYPE_WORD.finditer(plain)))), "")


def _is_thermal(noise: tuple[str, Spread], gain_db: float, physical_k: float) -> bool:
    """Whether a passive's noise is just what follows from its loss, so that it need not be written."""
    key, spread = noise
    if not -300 <= gain_db <= 0 or spread.typ < 0 or physical_k < 0:
        return False
    nf_db = spread.typ if key == "nf" else noise_figure_db(spread.typ)
    return bool(abs(nf_db - noise_figure_db(passive_noise_temperature(from_db(-gain_db), physical_k))) < _EXACT_DB)
