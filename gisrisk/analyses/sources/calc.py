"""One pipe's figures, with no map: what `gisrisk calc` prints."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from gisrisk.analyses.sources.pipe_figures import OutflowRate, PipeFigures, SpotEffects, ZoneRadius
from gisrisk.errors import InputError
from gisrisk.hazards.base.doubts import warn_of_doubts, warn_of_method
from gisrisk.hazards.base.footprints import Footprints, Pipe
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.registry import models_used, note_caveats, reaches
from gisrisk.inputs.fields import SOURCE_FIELDS
from gisrisk.inputs.log import Log
from gisrisk.inputs.toml_file import validated
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.inputs.units import WIND_SPEED, length, wall_ratio
from gisrisk.physics.primary_wave import VALID_SCALED_DISTANCE
from gisrisk.physics.weather import Weather, Wind
from gisrisk.scenarios.conditions import Conditions
from gisrisk.scenarios.event_trees import EventTrees, event_trees, tree_of
from gisrisk.scenarios.factors import caps, damage_factors, note_cap, spot_effects
from gisrisk.scenarios.outcomes import Scenarios

Spot = float | tuple[float, float] | str  # metres across the pipe, (along, across), or "[ALONG,]ACROSS"

_TIMES = (0, 10, 30, 60, 300, 900)  # s
_OFFSET = length("100 m", -1e6, 1e6)


def read_pipe(quantities: Mapping[str, str | None], models: Mapping[str, str], *, buried: bool, log: Log) -> Footprints:
    """``quantities`` are source fields and the wind, as the user wrote them. A problem starts with the name of one."""
    values: dict[str, Any] = {}
    for field in SOURCE_FIELDS:
        if field.measure and (text := quantities.get(field.name)) is not None:
            try:
                values[field.name] = field.measure.parse(text)
            except InputError as error:
                log.problem(f"{field.name}: {error}")
            else:
                field.measure.flag_unlikely(field.name, values[field.name], log)
        elif field.measure and field.name in ("diameter", "pressure"):
            log.problem(f'{field.name}: it is missing. Write it like "{field.measure.example}".')
    try:
        speed = WIND_SPEED.parse(wind) if (wind := quantities.get("wind")) is not None else 0
    except InputError as error:
        log.problem(f"wind: {error}")
    with log.catching():
        chosen = validated(Conditions, {"models": dict(models)})
    log.raise_problems()
    method = Method.of(chosen, Weather((Wind(speed, 0, 1),)))
    wall = wall_ratio(quantities["diameter"]) * values["diameter"]
    return Footprints(Pipe(buried=buried, wall_in_size=None if np.isnan(wall) else wall, **values), method)


def read_spots(at: Iterable[Spot] | float | str | None) -> list[tuple[float, float]]:
    """Each as (along, across). A number or a text alone is one spot."""
    if isinstance(at, tuple) and len(at) == 2 and all(isinstance(part, Real) for part in at):
        raise InputError(f"at {at} can mean one spot or two. Write [{at}] for one, or {list(at)} for two.")
    return [] if at is None else [_offset(spot) for spot in _one_or_more(at)]


def _one_or_more(given: object) -> list[object]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def _offset(spot: object) -> tuple[float, float]:
    parts, cure = spot.split(",", 1) if isinstance(spot, str) else _one_or_more(spot), "ACROSS or ALONG,ACROSS"
    if len(parts) not in (1, 2) or not all(isinstance(part, str | Real) for part in parts):
        raise InputError(f"at {spot!r}: it is not a spot. Give metres as {cure}.")
    try:
        *along, across = (_OFFSET.parse(part.item() if isinstance(part, np.generic) else part, "m") for part in parts)
    except InputError as error:
        raise InputError(f"at {spot!r}: {error} Give metres as {cure}.") from error
    return (along[0] if along else 0.0), across


def calculate(footprints: Footprints, spots: Sequence[tuple[float, float]], log: Log) -> PipeFigures:
    scenarios = Scenarios(footprints, tree_of(footprints.pipe, event_trees(EventTrees(), TreeFiles(Path(), log))))
    method, at = footprints.method, [_effects(scenarios, *spot) for spot in spots]
    warn_of_doubts(footprints, log)
    warn_of_method(method, log)
    note_caveats(method, log)
    for load, cap in caps(method).items():
        if any(getattr(spot, load) >= cap for spot in at):
            note_cap(method, load, log)
    low, high = (x * footprints.burst_tnt ** (1 / 3) for x in VALID_SCALED_DISTANCE)
    if not all(low <= np.hypot(*spot) <= high for spot in spots):
        log.note(
            "primary_wave_extrapolated",
            "The primary wave's formula holds from {low:.3g} to {high:.3g} m, and is extrapolated outside.",
            low=low,
            high=high,
        )
    factors: dict[str, Any] = damage_factors(footprints)
    return PipeFigures(
        **factors,
        crater_tilt_deg=footprints.in_each_wind[-1].fire.tilt,
        jet_cloud_m=footprints.jet_cloud_length,
        buried=footprints.pipe.buried,
        compressibility=float(footprints.gas.compressibility(footprints.pipe.pressure)),
        density_kg_m3=float(footprints.gas.density(footprints.pipe.pressure)),
        leak_flow_kg_s=footprints.leak.flow,
        outflow=[OutflowRate(time, float(footprints.fire.outflow.rate(time))) for time in _TIMES],
        zones=[ZoneRadius(r.hazard, r.level, r.radius, r.model, r.threshold, r.unit) for r in reaches(footprints)],
        at=at,
        models=models_used(reaches(footprints), method),
        notices=list(log.notices),
    )


def _effects(scenarios: Scenarios, along: float, across: float) -> SpotEffects:
    effects = {name: float(value) for name, value in spot_effects(scenarios.footprints, along, across).items()}
    return SpotEffects(along, across, **effects, lethality=float(scenarios.lethalities(along, across)[0][0]))
