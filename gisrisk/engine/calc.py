"""One pipe's figures, with no map: what `gisrisk calc` prints."""

from collections.abc import Mapping, Sequence
from typing import Any

from gisrisk.errors import InputError
from gisrisk.inputs.fields import SOURCE_FIELDS
from gisrisk.inputs.log import Log
from gisrisk.inputs.settings import Conditions
from gisrisk.inputs.units import length
from gisrisk.physics import harm
from gisrisk.scenarios.factors import blast_loads, cap_notice, damage_factors
from gisrisk.scenarios.footprints import Footprints, Pipe
from gisrisk.scenarios.hazards import reaches
from gisrisk.scenarios.method import Method

_OFFSET = length("100 m", -1e6, 1e6)


def calculate(quantities: Mapping[str, str | None], spots: Sequence[str], *, buried: bool) -> dict[str, Any]:
    """``quantities`` are source fields as the user wrote them, and ``spots`` are ``[ALONG,]ACROSS``."""
    log, values, offsets = Log(), {}, []
    for field in SOURCE_FIELDS:
        if field.measure and (text := quantities.get(field.name)) is not None:
            try:
                values[field.name] = field.measure.parse(text)
            except InputError as error:
                log.problem(f"--{field.name.replace('_', '-')}: {error}")
            else:
                if doubt := field.measure.doubt(values[field.name]):
                    log.warn(f"The {field.name} {doubt}")
    for spot in spots:
        with log.catching():
            offsets.append(_offset(spot))
    log.raise_problems()

    footprints = Footprints(Pipe(buried=buried, **values), Method.of(Conditions()))
    at = [_effects(footprints, along, across) for along, across in offsets]
    cap, capped = cap_notice(footprints)
    notices = [notice.message for notice in log.notices] + footprints.doubts()
    zones = [
        {"hazard": r.hazard, "level": r.level, "radius_m": r.radius, "model": r.model}
        | {"threshold": r.threshold, "unit": r.unit}
        for r in reaches(footprints)
    ]
    return {
        **damage_factors(footprints),
        "buried": buried,
        "zones": zones,
        "at": at,
        "notices": notices + [capped] * any(row["overpressure_kpa"] >= cap for row in at),
    }


def _offset(spot: str) -> tuple[float, float]:
    try:
        *along, across = (_OFFSET.parse(part, "m") for part in spot.split(",", 1))
    except InputError as error:
        raise InputError(f"--at {spot!r}: {error} Give metres as ACROSS or ALONG,ACROSS.") from error
    return (along[0] if along else 0.0), across


def _effects(footprints: Footprints, along: float, across: float) -> dict[str, float]:
    effects = blast_loads(footprints, along, across) | {
        "eardrum": harm.eardrum_rupture(footprints.overpressure(along, across)),
        "jet_flux_kw_m2": footprints.jet_flux(along, across) / 1e3,
    }
    return {"along_m": along, "across_m": across} | {name: float(value) for name, value in effects.items()}
