"""A pipe's damage factors and loads in the units of the outputs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gisrisk.hazards.base.fires import Profile
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.hazards.base.loads import Blast, Flame
from gisrisk.hazards.base.method import Method
from gisrisk.hazards.fires import CRATER_FIRE, FIREBALL, JETS
from gisrisk.hazards.registry import EFFECTS, reaches
from gisrisk.inputs.log import Log
from gisrisk.physics import cloud, fireball, harm, sector_jet
from gisrisk.physics.arrays import FloatArray

_LEAST_DAMAGE = 1e-4  # a chance
_OWN_FLAMES = (CRATER_FIRE, FIREBALL, JETS)


def damage_factors(footprints: Footprints) -> dict[str, float | str]:
    """The rows of the Krasyliv paper's table 3.1 that are not zones, then the outflow (of one end) and fire.

    The cloud and the wave of an item that holds a volume are those of its burst. A stated cloud mass stays as stated.
    """
    largest, ball = footprints.largest, footprints.fire.ball_mass if footprints.has_fireball else 0.0
    return {
        "diameter_mm": round(footprints.pipe.diameter * 1e3, 6),
        "pressure_mpa": round(footprints.pipe.pressure / 1e6, 9),
        "rupture_length_m": footprints.rupture_length,
        "cloud_mass_kg": footprints.pipe.cloud_mass or largest.cloud_mass,
        "release_rate_kg_s": footprints.release_rate,
        "tnt_kg": largest.tnt_mass,
        "hazard_class": largest.hazard_class,
        "lel_height_m": cloud.HEIGHT_RATIO * largest.lel_radius,
        "flash_fire_m": cloud.FLASH_FIRE_RATIO * largest.lel_radius,
        "jet_width_m": sector_jet.WIDTH_RATIO * footprints.jet_length,
        "first_outflow_kg_s": float(footprints.fire.outflow.rate(0)),
        "mean_outflow_kg_s": footprints.fire.mean_rate,
        "gas_lost_t": footprints.fire.outflow.gas_lost / 1e3,
        "crater_flame_m": footprints.fire.length("crater"),
        "fireball_mass_kg": ball,
        "fireball_radius_m": float(fireball.radius(ball)) if ball else 0.0,
        "fireball_duration_s": float(fireball.duration(ball)) if ball else 0.0,
        "hydrogen_percent": round(100 * footprints.gas.hydrogen, 6),
        "burst_tnt_kg": largest.burst_tnt,
        "p_prompt_ignition": footprints.prompt_ignition,
    }


def other_flames(footprints: Footprints) -> list[Flame]:
    """Those of a pipe's rupture beside its crater fire, first fireball and jets."""
    flames = (each for each in EFFECTS.values() if isinstance(each, Flame) and each not in _OWN_FLAMES)
    return [each for each in flames if not (each.from_leak or each.brief) and each.applies(footprints)]


def worst_flux(footprints: Footprints, distance: FloatArray) -> FloatArray:
    """Of any flame of a rupture, in its worst direction [W/m²]."""
    others = (each.in_worst_wind(each.flux, footprints, distance, 0 * distance) for each in other_flames(footprints))
    return np.asarray(np.max([footprints.worst_heat.at(distance), *others], axis=0))


def blast_loads(footprints: Footprints, along: ArrayLike, across: ArrayLike) -> dict[str, FloatArray]:
    """The most that any blast does to a building, but for the primary wave, which has figures of its own."""
    x, y = np.broadcast_arrays(np.asarray(along, dtype=float), np.asarray(across, dtype=float))
    every = (each for each in EFFECTS.values() if isinstance(each, Blast) and not each.digs_crater)
    blasts = [each for each in every if each.applies(footprints)]
    overpressure = np.array([each.overpressure(footprints, x, y) for each in blasts])
    impulse = np.array([each.impulse(footprints, x, y) for each in blasts])
    return {
        "overpressure_kpa": overpressure.max(axis=0) / 1e3,
        "impulse_pa_s": impulse.max(axis=0),
        "p_heavy_damage": harm.heavy_damage(overpressure, impulse).max(axis=0),
        "p_collapse": harm.collapse(overpressure, impulse).max(axis=0),
    }


def damage_reach(footprints: Footprints) -> float:
    """How far heavy damage is counted [m]: through the destruction zones, and on for as long as it has a chance."""
    far, zones = np.geomspace(0.01, 1e5, 200), reaches(footprints, ("destruction",))
    return max(
        zones[-1].radius, Profile.of(far, blast_loads(footprints, far, 0)["p_heavy_damage"]).reach(_LEAST_DAMAGE)
    )


def highest_loads(footprints: Footprints, distance: FloatArray, standoff: FloatArray) -> dict[str, FloatArray]:
    """The most that a source does to a building at a distance from it, which takes a blast at its ``standoff``."""
    return blast_loads(footprints, 0, standoff) | {"heat_flux_kw_m2": worst_flux(footprints, distance) / 1e3}


def spot_effects(footprints: Footprints, along: ArrayLike, across: ArrayLike) -> dict[str, FloatArray]:
    """All that one rupture does at a spot. Heat and burns are for the worst of its flames and winds."""
    loads = blast_loads(footprints, along, across)
    x, y = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in footprints.aimed(along, across)))
    overpressure = loads["overpressure_kpa"] * 1e3
    flames = [CRATER_FIRE, JETS, *[FIREBALL] * footprints.has_fireball, *other_flames(footprints)]
    ball = footprints.vessel_ball_flux(x, y) if footprints.inventory else np.zeros(x.shape)
    dose = np.max([each.in_worst_wind(each.thermal_dose, footprints, x, y) for each in flames], axis=0)
    dose = (dose**0.75 + harm.thermal_dose(ball) ** 0.75) ** (4 / 3)
    crater, jets, *others = (each.in_worst_wind(each.flux, footprints, x, y) / 1e3 for each in flames)
    return loads | {
        "eardrum": harm.eardrum_rupture(overpressure),
        "blast_death": harm.blast_death(overpressure),
        "primary_wave_kpa": footprints.largest.burst_overpressure(along, across) / 1e3,
        "jet_flux_kw_m2": footprints.jet_flux(along, across) / 1e3,
        "crater_flux_kw_m2": crater,
        "twin_jet_flux_kw_m2": jets,
        "fireball_flux_kw_m2": others[0] if footprints.has_fireball else 0 * crater,
        "heat_flux_kw_m2": np.max([crater, jets, *others], axis=0) + ball / 1e3,
        "first_degree_burns": harm.burns(dose, 1),
        "second_degree_burns": harm.burns(dose, 2),
        "thermal_death": harm.burns(dose, 3, model=footprints.method.models.thermal_probit),
    }


def caps(method: Method) -> dict[str, float]:
    """For each load that has a ceiling, a value that counts as reaching it."""
    pressure, flux = (method.constants[name] / 1e3 for name in ("overpressure_cap_pa", "flux_cap_w_m2"))
    return {"overpressure_kpa": pressure, "heat_flux_kw_m2": flux * (1 - 1e-9)}


def note_cap(method: Method, load: str, log: Log, ids: Sequence[str] | None = None, *, count: int = 0) -> None:
    """That one of the `caps` is reached: at ``ids``, or at a ``count`` of buildings that are too many to name."""
    cap, nearest = float(f"{caps(method)[load]:g}"), method.constants["impulse_nearest_m"]
    if load == "overpressure_kpa" and count:
        log.note(
            "overpressure_capped_at_many",
            "The blast formulas are singular at the rupture. Overpressure is capped at {cap:g} kPa, and impulse is "
            "taken no nearer than {nearest:g} m. That holds for the {count:,} buildings whose overpressure_kpa is "
            "{cap:g}.",
            cap=cap,
            nearest=nearest,
            count=count,
        )
    elif load == "overpressure_kpa":
        log.note(
            "overpressure_capped",
            "The blast formulas are singular at the rupture. Overpressure is capped at {cap:g} kPa, and impulse is "
            "taken no nearer than {nearest:g} m.",
            ids,
            cap=cap,
            nearest=nearest,
        )
    elif count:
        log.note(
            "heat_flux_capped_at_many",
            "It may be in or next to the flame, where heat flux is capped at {cap:g} kW/m², a fireball's aside. That "
            "holds for the {count:,} buildings whose heat_flux_kw_m2 is {cap:g} or more.",
            cap=cap,
            count=count,
        )
    else:
        log.note(
            "heat_flux_capped",
            "It may be in or next to the flame, where heat flux is capped at {cap:g} kW/m², a fireball's aside.",
            ids,
            cap=cap,
        )
