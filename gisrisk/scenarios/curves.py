"""One pipe's outflow, loads and harm, ready to plot. The first series of each panel is its x axis."""

import math
from dataclasses import replace

import numpy as np

from gisrisk.hazards.base.blowdown import BLOWDOWNS
from gisrisk.hazards.base.footprints import Footprints
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.factors import spot_effects

Panels = dict[str, dict[str, FloatArray]]

_SECTIONS = (500, 2000, 5000, 10_000)  # m
_WAVE_AT = (3, 5, 10)  # m/kg^(1/3), within the range of the wave's formula


def curves(footprints: Footprints) -> Panels:
    """Outflow against time, and loads and harm against the distance across the pipe."""
    time, distance = 300 * np.linspace(0, 1, 201) ** 2, np.linspace(0.005, 1.1, 150) * footprints.worst_heat.reach(4e3)
    near = np.linspace(0.02, 2, 150) * footprints.largest.lel_radius
    heat, blast = spot_effects(footprints, 0, distance), spot_effects(footprints, 0, near)
    heat["jets_along"] = footprints.fire.flux("jets", distance, 0) / 1e3
    fluxes = [
        "crater_flux_kw_m2",
        "twin_jet_flux_kw_m2",
        "jets_along",
        *["fireball_flux_kw_m2"] * footprints.has_fireball,
    ]

    def panel(x: FloatArray, effects: dict[str, FloatArray], *names: str) -> dict[str, FloatArray]:
        return {"distance": x} | {name: effects[name] for name in names}

    return {
        "outflow": {"time": time, "one_end": footprints.fire.outflow.rate(time)},
        "pressure": panel(near, blast, "overpressure_kpa", "primary_wave_kpa"),
        "impulse": panel(near, blast, "impulse_pa_s"),
        "blast_harm": panel(near, blast, "eardrum", "blast_death", "p_heavy_damage", "p_collapse"),
        "flux": panel(distance, heat, *fluxes),
        "heat_harm": panel(distance, heat, "first_degree_burns", "second_degree_burns", "thermal_death"),
    }


def all_curves(footprints: Footprints) -> Panels:
    """With both models of the outflow, isolated sections of several lengths, and the primary wave against time."""
    usual = curves(footprints)
    time = usual.pop("outflow")["time"]
    outflows = {"time": time} | {model: footprints.blowdown(model).rate(time) for model in BLOWDOWNS}
    return {"outflow": outflows, **_sections(footprints), "wave": _wave(footprints.largest), **usual}


def _sections(footprints: Footprints) -> Panels:
    """Each is shut off as it breaks in the middle. Its mean pressure is in proportion to the gas that is left."""
    method, time = footprints.method, 60 * np.linspace(0, 1, 81) ** 2
    sure = replace(method, constants={**method.constants, "isolation_fails": 0})
    rates, pressures = {"time": time}, {"time": time}
    for length in _SECTIONS:
        flow = Footprints(replace(footprints.pipe, isolated_length=length, isolation_time=0), sure).fire.outflow
        left = 1 - 2 * np.array([flow.released(each) for each in time]) / flow.gas_lost
        rates[f"{length:,} m"], pressures[f"{length:,} m"] = (
            flow.rate(time),
            footprints.pipe.pressure / 1e6 * left.clip(0),
        )
    return {"section_outflow": rates, "section_pressure": pressures}


def _wave(footprints: Footprints) -> dict[str, FloatArray]:
    """At a few distances: Friedlander's ``p (1 - t/T) exp(-t/T)``, with the wave's own peak and impulse [kPa]."""
    distance = np.multiply(_WAVE_AT, np.cbrt(footprints.burst_tnt))
    peak = footprints.burst_overpressure(distance, 0)
    duration = math.e * footprints.burst_impulse(distance, 0) / peak
    time = np.linspace(0, 1.1 * duration.max(), 150)
    return {"time_ms": 1e3 * time} | {
        f"{far:.3g} m": high / 1e3 * np.maximum(1 - time / lasting, 0) * np.exp(-time / lasting)
        for far, high, lasting in zip(distance, peak, duration, strict=True)
    }
