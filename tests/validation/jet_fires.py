"""The flame of a leak beside the three natural-gas jet fires of Lowesmith and Hankinson (2012) at Loughborough."""

import numpy as np
import pandas as pd

from gisrisk import physics
from tests.validation.pipes import BAR, leak

PRESSURE = 60 * BAR
# The reference data has tests 1 and 3. These figures of test 2 are quoted from NIST: jet2.csv in
# github.com/firemodels/exp, and jet2.fds in github.com/firemodels/fds.
TEST_2 = {"test": 2, "rate_kg_s": 9.6, "wind_m_s": 6.2, "wind_from_deg": 297, "flame_length_m": 37.8}
GAUGES_2 = {
    "test": 2,
    "along_m": 15.45 + np.array([0, 0, 5, 0, 0, 5, 0, 5, 0]),
    "left_m": [30, 20, 20, -15, -20, -20, -30, -30, -40],
    "up_m": -2.25,
    "measured_kw_m2": [4.1, 8.2, 8.2, 16.3, 13.5, 10.6, 6.4, 6.1, 3.7],
}


def fires(data):
    table = pd.concat([pd.read_csv(data / "fires/loughborough_tests.csv"), pd.DataFrame([TEST_2])])
    return table.set_index("test").sort_index()


def burning(rate, flame=None):
    """That of a study's leak whose hole gives the measured flow."""
    hole = float(np.sqrt(rate / physics.hole_flow(1.0, PRESSURE)))
    return leak(hole, PRESSURE, models={"leak_flame": flame}).leak.burning


def flame_lengths(data):
    table = fires(data)[["rate_kg_s", "flame_length_m"]].copy()
    for name, flame in (("default", None), ("power_law", "power_law")):
        table[name] = [float(burning(rate, flame).length(rate)) for rate in table["rate_kg_s"]]
        table[f"{name}_error"] = table[name] / table["flame_length_m"] - 1
    return table


def hole_flows(data):
    """What the flames would be, had a study given the hole and not the flow."""
    table = fires(data)[["hole_mm", "rate_kg_s", "flame_length_m"]].dropna()
    leaks = [leak(hole / 1e3, PRESSURE) for hole in table["hole_mm"]]
    flows = [each.leak.flow for each in leaks]
    lengths = [float(each.leak.burning.length(each.leak.flow)) for each in leaks]
    return table.assign(flow_error=flows / table["rate_kg_s"] - 1, length_error=lengths / table["flame_length_m"] - 1)


def radiometers(data):
    """The error at each gauge, by test. A study's flame is straight; only `physics.jet_flux` bends it."""
    gauges = pd.concat([pd.read_csv(data / "fires/loughborough_radiometers.csv"), pd.DataFrame(GAUGES_2)])
    errors = {}
    for fire in fires(data).itertuples():
        at, rate = gauges[gauges["test"] == fire.Index].reset_index(), fire.rate_kg_s
        spot, origin = (at["along_m"], at["left_m"], at["up_m"]), np.radians(fire.wind_from_deg)
        wind = -fire.wind_m_s * np.sin(origin), -fire.wind_m_s * np.cos(origin)  # the jet points east
        fluxes = {
            "default": burning(rate).flux(rate, spot[0], np.hypot(*spot[1:])),
            "power_law": burning(rate, "power_law").flux(rate, spot[0], np.hypot(*spot[1:])),
            "bent in wind": physics.jet_flux(rate, *spot, pressure=PRESSURE, wind=wind),
            "bent in still air": physics.jet_flux(rate, *spot, pressure=PRESSURE, wind=(0, 0)),
        }
        errors[fire.Index] = pd.DataFrame(fluxes).div(1e3 * at["measured_kw_m2"], axis=0) - 1
    return pd.concat(errors)


def report(data):
    errors = radiometers(data)
    groups = {"tests 1 and 3 (not blind)": [1, 3], "test 2 (blind)": [2], "all three": [1, 2, 3]}
    for name, tests in groups.items():
        part = errors.loc[tests]
        summary = {"mean error": part.abs().mean(), "bias": part.mean(), "lowest": part.min(), "highest": part.max()}
        yield f"{len(part)} radiometers of {name}", pd.DataFrame(summary)
    yield "Flame lengths (blind)", flame_lengths(data)
    yield "The same from the size of the hole (blind)", hole_flows(data)
