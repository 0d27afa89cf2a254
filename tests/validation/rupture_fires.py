"""The fire of a rupture beside burnt areas, and beside the distances that other models give."""

from functools import partial

import pandas as pd

from gisrisk.physics import harm
from tests.validation.pipes import BAR, DEFAULT, INCH, PSI, TDU, WITH_BELL, reach, rupture, zone_radii

DOSES = {
    "area of influence (1 % lethality)": harm.lethal_dose(0.01, model=DEFAULT.models.thermal_probit),
    "PEL": 1000 * TDU,
    "ELS": 1800 * TDU,
}
FLUXES = {"4.7 kW/m2": 4.7e3}


def burnt_areas(data):
    table = pd.read_csv(data / "fires/ruptures.csv", index_col="case")
    radii = [zone_radii(rupture(row.diameter_in * INCH, row.pressure_psig * PSI)) for row in table.itertuples()]
    table = table[["distance_m"]].join(pd.DataFrame(radii, index=table.index)[["scorch", "35_kw", "pir"]])
    return table.assign(error=table["scorch"] / table["distance_m"] - 1)


def _distances(row):
    fire, bell = (rupture(row.diameter_mm / 1e3, row.pressure_bar * BAR, each).fire for each in (DEFAULT, WITH_BELL))
    if row.criterion in DOSES:
        threshold, effect, bells, ball = DOSES[row.criterion], fire.dose, bell.dose, fire.ball_dose
    else:
        threshold, effect, bells, ball = FLUXES[row.criterion], fire.flux, bell.flux, fire.ball_flux
    effects = {
        "with fireball": ball,
        "crater alone": partial(effect, "crater"),
        "jets": partial(effect, "jets"),
        "crater by bell": partial(bells, "crater"),
    }
    nearest = fire.length("jets") / 2
    return {name: reach(partial(each, across=0), threshold, nearest) for name, each in effects.items()}


def published_distances(data):
    """The published distances and ours [m]. That of the jets is along the pipe."""
    table = pd.read_csv(data / "fires/published_distances.csv", index_col="id")
    return table["distance_m"], pd.DataFrame([_distances(row) for row in table.itertuples()], index=table.index)


def report(data):
    yield "Burnt areas (not blind)", burnt_areas(data)
    published, ours = published_distances(data)
    yield "Distances of other models (blind)", ours.assign(published=published)
    yield "Ours over those, less 1", ours.div(published, axis=0) - 1
