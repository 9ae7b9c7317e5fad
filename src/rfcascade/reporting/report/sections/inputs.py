"""Every value that went into the report, with its source, and the conventions that it follows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rfcascade.analyses import written
from rfcascade.chain.model import Chain
from rfcascade.errors import listed
from rfcascade.reporting.document import Block, Heading, Paragraph, Table, words
from rfcascade.reporting.report.subject import Subject


def inputs(subject: Subject) -> Iterator[Block]:
    chain = subject.first._chain
    if subject.mode is not None or subject.overrides:
        applied = f"mode {chain.mode}{', with the overrides' * bool(subject.overrides)}"
        yield Paragraph(f"These are the values in {applied}.", "quiet")
    settings = [[key, written.as_text(value, written.unit_of(None, key))] for key, value in chain.settings.items()]
    yield from _table("Settings", ("Key", "Value"), settings)
    yield from _stages(chain)
    for mode in (each.mode for each in subject.budgets[1:]):
        values = [list(row) for row in written.mode_values(chain, mode)]
        yield from _table(f"Changed in mode {mode}", ("Key", "Value", "Source"), values)
    scenarios = [[each.name, written.scenario_text(each), each.description] for each in chain.scenarios]
    yield from _table("Interferers", ("Scenario", "Tones", "Description"), scenarios)
    requirements = [
        [each.id, written.requirement_text(each, chain.mode_names), each.text] for each in chain.requirements
    ]
    yield from _table("Requirements", ("ID", "Requirement", "Purpose"), requirements)


def _table(title: str, heads: Sequence[str], rows: list[list[str]]) -> list[Block]:
    """A titled table without its empty columns; nothing if it has no rows."""
    used = [number for number in range(len(heads)) if any(row[number] for row in rows)]
    table = Table([words(heads[number]) for number in used], [[row[number] for number in used] for row in rows])
    return [Heading(title), table] if rows else []


def _stages(chain: Chain) -> Iterator[Block]:
    rows: list[list[str]] = []
    unsourced = 0
    for position, stage in enumerate(chain.stages):
        by_source = _by_source(chain, position)
        unsourced += not any(by_source)
        for number, (source, entries) in enumerate(by_source.items()):
            rows.append([*(("", "") if number else (stage.name, stage.type)), "; ".join(entries), source])
    heading, table = _table("Stages", ("Stage", "Type", "Values", "Source"), rows)
    yield heading
    if unsourced:
        yield Paragraph(f"Stages that name no source: {unsourced} of {len(chain.stages)}.", "quiet")
    yield table


def _by_source(chain: Chain, position: int) -> dict[str, list[str]]:
    """A stage's keys and values as text, under the source of each. The stage's holds for those that name none."""
    stage = chain.stages[position]
    values, usual = stage.values, stage.values.get("source", "")
    entries = [(f"{key} {values[key]}", usual) for key in ("part", "description") if key in values]
    if position and stage.feeds != (chain.stages[position - 1].name,):
        entries.append((f"from {listed(stage.feeds, most=len(stage.feeds))}", usual))
    for key, value in values.items():
        if key not in written.NOTES:
            text = written.as_text(value, written.unit_of(stage, key))
            entries.append((f"{key} {text}", getattr(value, "source", "") or usual))
    by_source: dict[str, list[str]] = {usual: []} if usual or not entries else {}
    for text, source in entries:
        by_source.setdefault(source, []).append(text)
    return by_source


def conventions(subject: Subject) -> list[Block]:
    chains = [each._chain for each in subject.budgets]
    stages = [stage for chain in chains for stage in chain.stages]
    settings = [item for chain in chains for item in chain.settings.items()]
    used = {stage.type for stage in stages} | {key for stage in stages for key in stage.values}
    used |= {key.partition(".")[0] for key, _ in settings if key != "mismatch"}
    used |= {f"intermod {chain.settings.get('intermod', 'coherent')}" for chain in chains}
    used |= {f"image {stage.values['image']}" for stage in stages if "image" in stage.values}
    used |= {f"mismatch {c.settings.get('mismatch', True)}" for c in chains if "touchstone" in used}
    used |= {"spread" for stage in stages for value in stage.values.values() if getattr(value, "spreads", False)}
    used |= {"interferers"} if subject.chain.scenarios else set()
    used |= {"requirements"} if subject.chain.requirements else set()
    rows = [[topic, text] for needs, topic, text in _CONVENTIONS if not needs or needs in used]
    return [Table([words("Topic"), words("Convention")], rows)]


#: Each with what the chain must use for it to apply.
_CONVENTIONS = (
    ("", "Reference", "Noise figures refer to 290 K, and kT0 is -173.98 dBm/Hz. Stages given by numbers are matched."),
    ("", "Noise", "Friis's formula. The noise floor is k × (source + chain temperature) × bandwidth, at the input."),
    ("", "Temperature", "Passives are at the ambient, or at 290 K with none. A tempco counts from 25 °C."),
    ("intermod coherent", "Intermodulation", "The stages' products add in phase, which is the worst case."),
    ("intermod power", "Intermodulation", "The stages' products add in power, which is less than the worst case."),
    ("", "Two tones", "The input power is that of each of two equal tones. SFDR = 2/3 × (IIP3 - noise floor)."),
    ("", "Compression", "The stages' P1dB add reciprocally, and are never derived from IP3. Levels are small-signal."),
    ("", "Missing values", "A stage with no intercept or P1dB adds no such distortion. A dash is unknown or infinite."),
    ("mixer", "Mixers", "NF is single-sideband. The image band is terminated at 290 K unless its noise is computed."),
    ("image wanted", "Direct conversion", "NF is double-sideband, and the noise of later stages counts half."),
    ("passband", "Filters", "Ideal Butterworth or Chebyshev responses, added to the loss, up to 'max_rejection'."),
    ("adc", "Converters", "Gain is 0 dB, noise is white over the Nyquist band, and full scale is a hard ceiling."),
    ("mismatch True", "Touchstone data", "Adjacent files interact through their reflections. Nothing is extrapolated."),
    ("mismatch False", "Touchstone data", "Only |S21| and the 50 ohm noise figure are taken. Nothing is extrapolated."),
    ("combiner", "Branches", "Parallel paths add as voltages, with their phases. Spare ports are terminated."),
    ("spread", "Tolerances", "Values vary independently: uniformly on each side of typical, or normally within ±3 σ."),
    ("requirements", "Requirements", "Each holds in its modes, at every condition, at worst case unless it says not."),
    ("interferers", "Interferers", "Tones are unmodulated. Desense leaves out compression and aliasing."),
    ("link", "Link", "Free-space path loss unless one is given. Absorption also warms the antenna, from 275 K."),
)
