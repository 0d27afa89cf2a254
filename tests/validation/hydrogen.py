"""Flames, unlit jets and explosions of hydrogen beside measurements.

The data state a nozzle and no flow. A discharge ``coefficient`` of 1 is an ideal nozzle, and None is the default.
"""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from gisrisk import physics
from gisrisk.physics import jet_cloud
from gisrisk.physics.constants import AMBIENT, ATMOSPHERE, DEFAULTS
from tests.validation.pipes import BAR, leak


def _jet(hole_mm, pressure, coefficient, temperature=AMBIENT, **study):
    gas = {"composition": {"hydrogen": 1}, "temperature": f"{temperature} K"}
    return leak(hole_mm / 1e3, pressure, coefficient, gas=gas, **study)


def flames(data, coefficient=1):
    table = pd.read_csv(data / "hydrogen/h2_flames_ekoto.csv")
    rows = []
    for row in table.itertuples():
        air = {"temperature": f"{row.air_k} K", "humidity": f"{100 * row.humidity} %"}
        jet = _jet(row.hole_mm, row.pressure_barg * BAR, coefficient, row.gas_k, air=air)
        flow, below = jet.leak.flow, row.nozzle_height_m - row.gauge_height_m
        lifted = {"gas": jet.gas, "air": jet.method.air, "pressure": jet.pipe.pressure, "wind": (0, 0)}
        length, flux = jet.leak.burning.length(flow), jet.leak.burning.flux(flow, row.gauge_along_m, below)
        bent = physics.jet_flux(flow, row.gauge_along_m, 0, -below, **lifted)
        rows.append((flow, float(length), float(flux) / 1e3, float(bent) / 1e3))
    table = table[["flame_length_m", "measured_kw_m2"]].join(
        pd.DataFrame(rows, columns=["flow", "length", "flux", "bent"])
    )
    return table.assign(
        length_error=table["length"] / table["flame_length_m"] - 1,
        flux_error=table["flux"] / table["measured_kw_m2"] - 1,
        bent_error=table["bent"] / table["measured_kw_m2"] - 1,
    )


def _concentration(row, coefficient):
    """By volume, on the axis. Some of these jets are colder than a study accepts, so this calls the physics."""
    gas = physics.natural_gas({"hydrogen": 1}, temperature=row.temperature_k)
    pressure = row.pressure_mpa * 1e6 - ATMOSPHERE
    coefficient = coefficient or DEFAULTS["discharge_coefficient"]
    flow = physics.hole_flow(row.hole_mm / 1e3, pressure, gas=gas, discharge_coefficient=coefficient)
    return brentq(
        lambda c: physics.jet_cloud_length(flow, pressure, gas=gas, concentration=c) - row.distance_m, 1e-4, 1
    )


def concentrations(data, coefficient=1):
    """Ours over the measured, from 3 to 11 % by volume. The table's pressures are taken as absolute."""
    table = pd.read_csv(data / "hydrogen/h2_jet_concentrations.csv").query("0.03 <= volume_fraction <= 0.11")
    return [_concentration(row, coefficient) for row in table.itertuples()] / table["volume_fraction"]


def explosions(data, coefficient=1):
    table = pd.read_csv(data / "hydrogen/h2_jet_explosions.csv")
    jets = [_jet(row.hole_mm, row.pressure_barg * BAR, coefficient) for row in table.itertuples()]
    masses = np.array([jet_cloud.exploding_mass(jet.leak.flow, jet.pipe.pressure, gas=jet.gas) for jet in jets])
    ours = physics.overpressure(masses, table["distance_m"], gas=jets[0].gas) / 1e3
    return table.assign(kpa=ours, ratio=ours / table["measured_kpa"])


def report(data):
    for name, coefficient in (("an ideal nozzle", 1), ("the default discharge coefficient", None)):
        yield f"Hydrogen flames, with {name} (blind)", flames(data, coefficient)
        ratios = concentrations(data, coefficient).describe(percentiles=[0.1, 0.5, 0.9])
        yield f"Hydrogen in jets, ours over the measured, with {name} (blind)", ratios
        yield f"Explosions of hydrogen jets, with {name} (not blind)", explosions(data, coefficient)
