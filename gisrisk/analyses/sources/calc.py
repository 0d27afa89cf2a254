"""One pipe's figures, with no map: what `gisrisk calc` prints."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gisrisk.errors import InputError
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import models_used, note_caveats, reaches
from gisrisk.inputs.fields import SOURCE_FIELDS
from gisrisk.inputs.log import Log
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.inputs.units import length
from gisrisk.physics.primary_wave import VALID_SCALED_DISTANCE
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.event_trees import EventTrees, event_trees
from gisrisk.scenarios.factors import caps, damage_factors, note_cap, spot_effects
from gisrisk.scenarios.outcomes import Scenarios

_TIMES = (0, 10, 30, 60, 300, 900)  # s
_OFFSET = length("100 m", -1e6, 1e6)


def read_pipe(quantities: Mapping[str, str | None], models: Sequence[str], *, buried: bool, log: Log) -> Footprints:
    """``quantities`` are source fields as the user wrote them, and ``models`` are ``KEY=NAME``."""
    values: dict[str, Any] = {}
    for field in SOURCE_FIELDS:
        if field.measure and (text := quantities.get(field.name)) is not None:
            try:
                values[field.name] = field.measure.parse(text)
            except InputError as error:
                log.problem(f"--{field.name.replace('_', '-')}: {error}")
            else:
                field.measure.flag_unlikely(field.name, values[field.name], log)
    with log.catching():
        chosen = validated(Conditions, {"models": dict(model.partition("=")[::2] for model in models)})
    log.raise_problems()
    return Footprints(Pipe(buried=buried, **values), Method.of(chosen))


def calculate(footprints: Footprints, spots: Sequence[str], log: Log) -> dict[str, Any]:
    """``spots`` are ``[ALONG,]ACROSS``."""
    scenarios = Scenarios(footprints, event_trees(EventTrees(), TreeFiles(Path(), log))[footprints.pipe.buried])
    method, at = footprints.method, [_effects(scenarios, *_offset(spot)) for spot in spots]
    footprints.warn_of_doubts(log)
    note_caveats(method, log)
    for load, cap in caps(method).items():
        if any(row[load] >= cap for row in at):
            note_cap(method, load, log)
    low, high = (x * footprints.burst_tnt ** (1 / 3) for x in VALID_SCALED_DISTANCE)
    if not all(low <= np.hypot(row["along_m"], row["across_m"]) <= high for row in at):
        log.note(
            "primary_wave_extrapolated",
            "The primary wave's formula holds from {low:.3g} to {high:.3g} m, and is extrapolated outside.",
            low=low,
            high=high,
        )
    zones = [
        {"hazard": r.hazard, "level": r.level, "radius_m": r.radius, "model": r.model}
        | {"threshold": r.threshold, "unit": r.unit}
        for r in reaches(footprints)
    ]
    return {
        **damage_factors(footprints),
        "buried": footprints.pipe.buried,
        "compressibility": float(method.gas.compressibility(footprints.pipe.pressure)),
        "density_kg_m3": float(method.gas.density(footprints.pipe.pressure)),
        "leak_flow_kg_s": footprints.leak_flow,
        "outflow": [{"time_s": time, "rate_kg_s": float(footprints.fire.outflow.rate(time))} for time in _TIMES],
        "zones": zones,
        "at": at,
        "models": models_used(reaches(footprints), method),
        "notices": [notice.message for notice in log.notices],
    }


def _offset(spot: str) -> tuple[float, float]:
    try:
        *along, across = (_OFFSET.parse(part, "m") for part in spot.split(",", 1))
    except InputError as error:
        raise InputError(f"--at {spot!r}: {error} Give metres as ACROSS or ALONG,ACROSS.") from error
    return (along[0] if along else 0.0), across


def _effects(scenarios: Scenarios, along: float, across: float) -> dict[str, float]:
    effects = spot_effects(scenarios.footprints, along, across) | {
        "lethality": scenarios.lethalities(along, across)[0][0]
    }
    return {"along_m": along, "across_m": across} | {name: float(value) for name, value in effects.items()}
