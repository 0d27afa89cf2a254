"""What buildings are used for, and how many people that puts in them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import words
from gisrisk.physics.arrays import FloatArray

USES = words(
    {
        "housing": "housing, house, home, residential, detached, semidetached house, terrace, apartments, bungalow, "
        "farm, cabin, dormitory, hotel, житло, житловий, житловий будинок, будинок, гуртожиток",
        "school": "school, kindergarten, college, university, childcare, школа, ліцей, садок, дитячий садок",
        "hospital": "hospital, care home, nursing home, clinic, prison, лікарня, амбулаторія",
        "workplace": "workplace, office, industrial, commercial, retail, shop, supermarket, warehouse, factory, "
        "agricultural, public, civic, government, fire station, train station, офіс, магазин, цех, склад, виробничий",
        "gathering": "gathering, stadium, grandstand, sports hall, sports centre, church, chapel, theatre, "
        "стадіон, церква, клуб",
        "unoccupied": "unoccupied, shed, garage, garages, carport, roof, barn, hut, greenhouse, stable, cowshed, "
        "farm auxiliary, ruins, service, silo, storage tank, transformer tower, parking, сарай, гараж, нежитловий",
    }
)


def use_class(written: pd.Series) -> pd.Series:
    """The class that each word stands for; missing where it is not known."""
    known = {word: USES.get(plain_name(word)) for word in written.dropna().unique()}
    return written.map(known).astype(object)


def occupants(values: pd.DataFrame, footprint: FloatArray, constants: Mapping[str, float]) -> pd.DataFrame:
    """People by day and by night, from a building's own figures or else from its use and floor area.

    ``footprint`` is in m², and 0 for a point. A building whose use is not known counts as housing.
    """
    use = use_class(values["use"]).fillna("housing")
    floor = np.where(footprint > 0, footprint, constants["point_building_m2"]) * values["storeys"].fillna(1)
    per_person = use.map({name: constants.get(f"{name}_m2_per_person", np.inf) for name in set(USES.values())})
    most = values["people"].fillna(values[["people_day", "people_night"]].max(axis=1)).fillna(floor / per_person)
    by_day = np.where(use == "housing", constants["home_by_day"], 1.0)
    by_night = np.where(use.isin(["housing", "hospital"]), 1.0, constants["at_work_by_night"])
    return pd.DataFrame(
        {
            "use_class": use,
            "people_day": values["people_day"].fillna(most * by_day),
            "people_night": values["people_night"].fillna(most * by_night),
        }
    )
