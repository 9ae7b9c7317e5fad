"""Changes to a chain, written as a mapping: a mode, or an override that has been given that shape."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from rfcascade.chain.model import DEFAULT_MODE, Patch
from rfcascade.chain.settings import SETTINGS
from rfcascade.errors import hint, quoted
from rfcascade.fields.containers import Frozen, named
from rfcascade.fields.node import Node, mapping
from rfcascade.fields.record import Entries
from rfcascade.fields.site import RejectedError, Site
from rfcascade.io import files
from rfcascade.io.chains.session import Session
from rfcascade.io.chains.stage_list import StageList, read_keys
from rfcascade.stages import keys
from rfcascade.stages.base import Stage

_CHAIN = "link.transmitter.chain"


def flat_settings(session: Session, entries: Entries, folder: Path) -> Entries:
    """The settings among `entries` under dotted keys, with a transmitter's chain file read in."""
    values, places = (
        {k: v for k, v in each.items() if k in SETTINGS.keys} for each in (entries.values, entries.places)
    )
    flat = Entries(values, places, entries.place).flattened()
    if _CHAIN in flat.values:
        # A transmitter is a chain in its own right, and reading one leads back here.
        from rfcascade.io.chains.loader import read_transmitter

        path = files.beside(folder, flat.values.pop(_CHAIN))
        with session.log.collecting():
            flat.values[_CHAIN] = read_transmitter(session, path, flat.places[_CHAIN])
    return flat


def read_stage_changes(session: Session, stage: Stage, node: Node, site: Site, folder: Path) -> Entries:
    site = site._replace(stage=stage.name, key="")
    entries = read_keys(session, type(stage), node, site, folder)
    fixed = [key for key in entries.places if key in keys.STRUCTURAL]
    for key in fixed:
        site.error(entries.places[key], f"{quoted(key)} is settled by the stage as written; change its values instead")
    if not (stage.record().check(entries, site, whole=False) and entries.complete) or fixed:
        raise RejectedError
    return entries


def read_modes(session: Session, node: Node, listed: StageList, folder: Path) -> dict[str, Patch]:
    """Each mode's changes. One that could not be read is left empty, and its mistakes are in the log."""
    modes = {}
    site = Site(session.log)
    stages = {stage.name: stage for stage in listed.stages}
    for name, changes in named(node, site.inside("modes"), "{bypass: {LNA: {gain: -2, nf: 2}}}"):
        empty = changes.is_empty or changes.pairs == []
        if name.text != DEFAULT_MODE:
            modes[name.text] = Patch(Entries({}, {}, name.place), Frozen())
        elif not empty:
            site.error(name.place, "the mode 'default' is the chain as written; change the stages, or rename the mode")
        if name.text in modes and not empty:
            with session.log.collecting():
                modes[name.text] = _read_mode(session, changes, stages, listed, folder)
    return modes


def _read_mode(session: Session, node: Node, stages: Mapping[str, Stage], listed: StageList, folder: Path) -> Patch:
    site, problems_before = Site(session.log), len(session.log.problems)
    changed: dict[str, Entries] = {}
    settings = []
    for key, value in named(node, site, "{LNA: {gain: -2, nf: 2}}"):
        name = key.text
        if name in stages:
            with session.log.collecting():
                changed[name] = read_stage_changes(session, stages[name], value, site, folder)
        elif SETTINGS.find(name):
            settings.append((key, value))
        elif name in listed.aliases:
            site.error(
                key.place, f"{quoted(name)} is a spliced chain; name a stage, as in {quoted(listed.aliases[name])}"
            )
        elif not listed.may_have_lost(name):
            site.error(
                key.place, f"there is no stage or setting {quoted(name)}; {hint(name, [*stages, *SETTINGS.keys])}"
            )
    flat = flat_settings(session, SETTINGS.read(mapping(settings, node.place), site), folder)
    if len(session.log.problems) > problems_before:
        raise RejectedError
    return Patch(flat, Frozen(changed))
