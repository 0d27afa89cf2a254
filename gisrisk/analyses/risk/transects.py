"""Where risk is traced across the sources, if the study does not say."""

import numpy as np
import pandas as pd

from gisrisk.analyses.frequency.ruptures import worst_first
from gisrisk.analyses.risk import probes
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.inputs.longitudes import turned
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import metres_per_degree

_MOST_TRIED = 500
_CLEAR = 1e-3  # of its highest risk, at both ends of a transect that has left the hazard
_PAST_NEIGHBOURS = 2.0  # reaches: one that has not is made this long


def usual_transects(individual: IndividualRisk, emitters: pd.DataFrame, ruptures: pd.DataFrame) -> list[pd.DataFrame]:
    """One across the pipelines and one across a station's piping, each at the worst place that crosses the hazard."""
    lines, reach, found = ruptures[ruptures["length_m"] > 0], float(individual.reach.max()), []
    for _, own in lines.groupby(individual.sources.table["layer"].to_numpy()[lines["source"]], sort=False):
        place = _crossing(_worst_first(own), lines, reach)
        cut = individual, emitters, place["source"], place["chainage_m"]
        risk = (transect := probes.transect(*cut))["risk_per_year"].to_numpy()
        is_clear = risk[[0, -1]].max() <= _CLEAR * risk.max()
        found.append(transect if is_clear else probes.transect(*cut, _PAST_NEIGHBOURS * reach))
    return found


def _worst_first(ruptures: pd.DataFrame) -> pd.DataFrame:
    """Where all rank alike, from the middle of the first source."""
    ranked = ruptures.iloc[worst_first(ruptures).argsort(kind="stable")[:_MOST_TRIED]]
    if ruptures[["buildings", "fatalities"]].fillna(0).any(axis=None):
        return ranked
    first = ruptures[ruptures["source"] == ranked["source"].iloc[0]]
    return pd.concat([first.iloc[[len(first) // 2]], ranked])


def _crossing(places: pd.DataFrame, lines: pd.DataFrame, reach: float) -> pd.Series:
    """The first near the worst whose line runs with most of the pipe around it, or else the worst.

    The perpendicular to a branch runs along the trunk line, and shows nothing of how far the risk reaches.
    """
    worst = places.iloc[0]
    lines = lines[_distances(lines, worst) <= 3 * reach]
    for _, place in places[_distances(places, worst) <= 2 * reach].iterrows():
        near = lines[_distances(lines, place) <= reach]
        if np.cos(2 * np.radians(near["azimuth_deg"] - place["azimuth_deg"])) @ near["length_m"] >= 0:
            return place
    return worst


def _distances(ruptures: pd.DataFrame, place: pd.Series) -> FloatArray:
    east, north = metres_per_degree(place["lat"])
    return np.asarray(np.hypot(east * turned(ruptures["lon"] - place["lon"]), north * (ruptures["lat"] - place["lat"])))
