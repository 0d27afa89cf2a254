"""The fireball beside the flux traces of Shell's LNG fireballs."""

import numpy as np
import pandas as pd

from gisrisk import physics
from gisrisk.physics import fireball
from tests.validation.pipes import TDU


def traces(data):
    rows = []
    for (test, mass, distance), trace in pd.read_csv(data / "fires/shell_lng_fireballs.csv").groupby(
        ["test", "mass_kg", "distance_m"]
    ):
        measured = np.trapezoid(trace["measured_kw_m2"] ** (4 / 3), trace["time_s"])
        dose = float(physics.fireball_dose(mass, distance)) / TDU
        flux = (dose / float(fireball.duration(mass))) ** 0.75  # steady while the ball burns
        rows.append((test, mass, distance, measured, dose, dose / measured, flux / trace["measured_kw_m2"].max() - 1))
    return pd.DataFrame(rows, columns=["test", "mass_kg", "distance_m", "measured", "dose", "ratio", "peak_error"])


def report(data):
    yield "Dose of fireballs, in (kW/m²)^(4/3) s (blind)", traces(data)
