"""From a file, text or Python data to a validated chain."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from rfcascade import caps, units
from rfcascade.chain import settings
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.chain.settings import Transmitter
from rfcascade.chain.wiring import Wiring
from rfcascade.engine.advice import advice
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.errors import NOWHERE, InputError, Place
from rfcascade.fields.containers import Frozen
from rfcascade.fields.node import Node, from_data
from rfcascade.fields.site import RejectedError, Site
from rfcascade.fields.value import Value
from rfcascade.io import files
from rfcascade.io.chains import goals, layout, patches
from rfcascade.io.chains.session import Memory, Session, check_format, written
from rfcascade.io.chains.stage_list import StageList, StageReader, check_part, read_library

_UNNAMED = "chain"


def load(path: files.PathLike) -> Chain:
    """Read a chain file. `InputError` lists all that is wrong with it."""
    return load_with(Path(path), files.read_bytes)


def loads(text: str | bytes, *, folder: files.PathLike = ".") -> Chain:
    """Read a chain from YAML text. The files that it names are looked for in `folder`."""
    return load_text(text, "<string>", Path(folder))


def from_dict(data: Mapping[str, Any], *, folder: files.PathLike = ".") -> Chain:
    """Make a chain from what a chain file would hold. The files that it names are looked for in `folder`."""
    return _finish(Session(), from_data(data), Path(folder), _UNNAMED)


def load_with(path: Path, reader: files.Reader, memory: Memory | None = None) -> Chain:
    """`load`, with every file's bytes coming from `reader`."""
    session = Session(reader, memory)
    with session.inside(path, NOWHERE):
        return _finish(session, session.document(path, NOWHERE), path.parent, path.stem)


def load_text(text: str | bytes, file: str, folder: Path) -> Chain:
    """`loads`, with `file` as the name in messages."""
    session = Session()
    if len(text) > caps.CHAIN_BYTES:
        raise files.refusal(file, NOWHERE, files.too_large(caps.CHAIN_BYTES))
    root = session.parse(text if isinstance(text, bytes) else text.encode("utf-8", "replace"), file)
    return _finish(session, root, folder, _UNNAMED)


def check_library(path: Path) -> int | None:
    """If the file is a parts library, check every part in it and count them."""
    session = Session()
    root = session.document(path, NOWHERE)
    if written(root, layout.CHAIN, "stages") or not written(root, layout.LIBRARY, "parts"):
        return None
    parts = {}
    with session.log.collecting():
        parts = read_library(session, root, path.parent)
    for name, part in parts.items():
        with session.log.collecting():
            check_part(session, name, part)
    session.log.raise_problems()
    return len(parts)


def _finish(session: Session, root: Node, folder: Path, stem: str) -> Chain:
    chain = None
    with session.log.collecting():
        chain = _read(session, root, folder, stem)
    session.log.raise_problems()
    assert chain is not None
    return replace(chain, warnings=tuple(dict.fromkeys(session.log.warnings)), files=session.files)


def _read(session: Session, root: Node, folder: Path, stem: str) -> Chain:
    log, site = session.log, Site(session.log)
    if root.is_empty:
        raise site.reject(root.place, "this holds no chain; add 'stages', or start from `rfcascade new FILE`")
    check_format(root, layout.CHAIN)
    top = layout.CHAIN.read(root, site)
    given = top.values
    flat = patches.flat_settings(session, top, folder)
    log.add(settings.problems(flat.values, flat.places))
    listed = StageList([], {}, {""}, 0)
    with log.collecting():
        listed = StageReader(session, top, folder).read()
    modes = {}
    with log.collecting():
        modes = patches.read_modes(session, given["modes"], listed, folder) if "modes" in given else {}
    scenarios = goals.read_scenarios(given["interferers"], log) if "interferers" in given else ()
    names = dict.fromkeys((*(stage.name for stage in listed.stages), *listed.aliases))
    mode_names, scenario_names = dict.fromkeys((DEFAULT_MODE, *modes)), dict.fromkeys(each.name for each in scenarios)
    known = goals.Known(mode_names, scenario_names, names, listed.may_have_lost)
    requirements = goals.read_requirements(given["requirements"], known, log) if "requirements" in given else ()
    if listed.unread:
        raise RejectedError
    chain = Chain(
        given.get("name", stem),
        given.get("description", ""),
        tuple(listed.stages),
        Wiring(listed.stages),
        Frozen(flat.values),
        Frozen(flat.places),
        Frozen(modes),
        requirements,
        scenarios,
        Frozen(listed.aliases),
        (),
        (),
        Place(root.file),
    )
    for stage in chain.stages:
        log.add(chain.wiring.port_problems(stage, chain.stages))
    _check_modes(session, chain)
    log.raise_problems()
    return chain


def _check_modes(session: Session, chain: Chain) -> None:
    as_written = set(session.log.problems)
    for name, patch in chain.modes.items():
        found = (problem for problem in chain.in_mode(name).problems(patch.stages) if problem not in as_written)
        session.log.add(problem._replace(message=f"in mode {name}: {problem.message}") for problem in found)


def read_transmitter(session: Session, path: Path, named_at: Place) -> Transmitter:
    """The typical output of a link's transmitting chain."""

    def read() -> Transmitter:
        with session.inside(path, named_at):
            return _transmitter(_read(session, session.document(path, named_at), path.parent, path.stem), named_at)

    return session.once("transmitter", path, read)


def _transmitter(chain: Chain, named_at: Place) -> Transmitter:
    evaluation = Evaluation(chain)
    figures, file = cut(evaluation), str(chain.place.file)
    power_dbm, op1db_dbm, output_hz = (
        float(figures[key]) for key in ("compressed_output_dbm", "op1db_dbm", "frequency_hz")
    )
    if math.isnan(power_dbm):
        raise InputError([named_at.problem(f"{file} has no input.power, so its output is unknown; add that")])
    # A transmitter's noise and intermodulation do not enter the link.
    relevant = ("missing-gain", "missing-p1db", "filter-skirt", "paths-oppose", "may-oscillate", "hidden-mismatch")
    warnings = [notice for notice in advice(evaluation) if notice.code in relevant]
    if power_dbm > op1db_dbm:
        message = (
            f"{file} is driven past compression, so its output is capped at its OP1dB, {units.show(op1db_dbm, 'dBm')}"
        )
        warnings.append(named_at.warning("transmitter-compressed", f"{message}; lower its input.power"))
    if any(isinstance(value, Value) and value.spreads for stage in chain.stages for value in stage.values.values()):
        message = f"the link takes the typical output of {file}, without its tolerances; allow for them in link.losses"
        warnings.append(named_at.warning("transmitter-typical", message))
    return Transmitter(file, min(power_dbm, op1db_dbm), None if math.isnan(output_hz) else output_hz, tuple(warnings))
