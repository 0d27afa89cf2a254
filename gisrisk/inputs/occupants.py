"""How many people a building holds, by day and by night."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisrisk.errors import listing
from gisrisk.inputs.log import Log
from gisrisk.inputs.uses import USE_CLASSES, is_lived_in, use_class
from gisrisk.physics.arrays import FloatArray

TIMES = ["people_day", "people_night"]


def occupants(values: pd.DataFrame, footprint: FloatArray, constants: Mapping[str, float]) -> pd.DataFrame:
    """People by day and by night, from a building's own figures or else from its use and floor area.

    ``footprint`` is in m², and 0 for a point. A building whose use is not known counts as housing.
    """
    known = use_class(values["use"])
    use = known.fillna("housing")
    by_height = (values["height"] / constants["storey_height_m"] // 1).clip(lower=1)
    storeys = values["storeys"].where(values["storeys"] > 0, by_height.mask(use == "gathering"))  # a hall has one floor
    floor = np.where(footprint > 0, footprint, constants["point_building_m2"]) * storeys.fillna(1)
    per_person = use.map({name: constants.get(f"{name}_m2_per_person", np.inf) for name in USE_CLASSES})
    is_home = (use == "housing") | is_lived_in(values["use"]) | (values["dwellings"] > 0)
    # The few who are there at the quiet time say nothing about how many come at the busy one. A hospital has neither.
    busy = values["people_night"].where(use == "housing", values["people_day"]).mask(use == "hospital")
    estimate = np.fmax(floor / per_person, values["dwellings"] * constants["people_per_dwelling"])
    most = values["people"].where(values["people"].notna(), busy.where(busy > 0)).fillna(estimate)
    most, slept_in = values[TIMES].assign(most=most).max(axis=1), is_home | (use == "hospital")
    shares = (
        np.where(use == "housing", constants["home_by_day"], 1.0),
        np.where(slept_in, 1.0, constants["at_work_by_night"]),
    )
    table = pd.DataFrame({"use_class": use, "use_is_known": known.notna(), "is_home": is_home, "storeys": storeys})
    for time, share in zip(TIMES, shares, strict=True):
        table[f"computed_{time}"] = (most * share).where(values[time].isna())
        table[time] = values[time].fillna(table[f"computed_{time}"])
    return table


def flag_guesses(values: pd.DataFrame, people: pd.DataFrame, log: Log) -> None:
    """``people`` are as `occupants` gives them."""
    guessed = ~people["use_is_known"] & values[["people", *TIMES]].isna().all(axis=1)
    most = people[TIMES].max(axis=1)
    if count := most[guessed].sum():
        written = listing(values["use"][guessed].fillna("empty").value_counts().index, most=3)
        log.warn(
            "people_guessed",
            "{guessed:,.0f} of the {people:,.0f} people ({share:.0%}) rest on a guessed use: {buildings:,} buildings "
            "state no people and no known use ({uses}), as with building=yes, and were filled as housing. Give the "
            "use or the people of those that matter.",
            guessed=count,
            people=most.sum(),
            share=count / most.sum(),
            buildings=guessed.sum(),
            uses=written,
        )


def notice_estimates(values: pd.DataFrame, log: Log) -> None:
    missing = values[TIMES].isna().sum(axis=1).where(values["people"].isna(), 0)
    if estimated := int((missing == 2).sum()):
        log.note(
            "people_estimated",
            "{count:,} buildings state no people, so theirs were estimated from use and floor area, with one storey "
            "where neither storeys nor a height are given.",
            count=estimated,
        )
    flat = (values["storeys"] == 0) & (missing > 0)
    log.note(
        "zero_storeys",
        "It has 0 storeys, which was taken as not known. If it is empty, give it 0 people.",
        values["id"][flat],
    )
    if halves := int((missing == 1).sum()):
        log.note(
            "day_or_night_estimated",
            "{count:,} buildings state people for only one of day and night. Those of the other were estimated from "
            "that figure, their use and their floor area.",
            count=halves,
        )
