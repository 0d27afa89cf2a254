"""Individual risk along a line across a pipe, and where the risk at a point comes from."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.emitters import ENDS
from gisrisk.analyses.individual import RiskField
from gisrisk.analyses.sources import Sources
from gisrisk.spatial.frames import Frame, grown_boxes

_STEPS = 201


def emitters_near(sources: Sources, emitters: pd.DataFrame, lon: float, lat: float, extent: float = 0) -> pd.DataFrame:
    """Those that may reach anything within ``extent`` metres of a place."""
    reach = sources.harm_reach[emitters["source"].to_numpy()] + extent
    return emitters[shapely.intersects_xy(grown_boxes(shapely.box(*emitters[ENDS].to_numpy().T), reach), lon, lat)]


def transect(field: RiskField, emitters: pd.DataFrame, source: int, chainage: float) -> pd.DataFrame:
    """From all sources. Offsets are positive to the right of the way the line is drawn."""
    sources, at = field.sources, np.array([chainage])
    track, reach = sources.tracks[source], sources.harm_reach[source]
    (lon, lat), right = track.point_at(at)[0], np.radians(track.azimuth[track.segment_at(at)][0] + 90)
    offset = np.linspace(-reach, reach, _STEPS)
    points = np.outer(offset, [np.sin(right), np.cos(right)])
    risk = field.at(emitters_near(sources, emitters, lon, lat, reach), points, Frame(lon, lat))
    return pd.DataFrame(
        {"source_id": sources.ids[source], "chainage_m": chainage, "offset_m": offset, "risk_per_year": risk}
    )


def shares(sources: Sources, emitters: pd.DataFrame, name: str, lon: float, lat: float) -> pd.DataFrame:
    """Each source's and scenario's part of the risk at one place, the largest first."""
    near, frame, rows = emitters_near(sources, emitters, lon, lat), Frame(lon, lat), []
    source = near["source"].to_numpy()
    for scenario in dict.fromkeys(
        each.name for pipe in np.unique(sources.pipe[source]) for each in sources.scenarios[pipe].harmful
    ):
        risk = np.zeros(len(sources))
        for emitter, _, part in RiskField(sources, scenario=scenario).parts(near, np.zeros((1, 2)), frame):
            np.add.at(risk, source[emitter], part)
        rows += [(name, lon, lat, sources.ids[at], scenario, risk[at]) for at in np.flatnonzero(risk)]
    table = pd.DataFrame(rows, columns=["place", "lon", "lat", "source_id", "scenario", "risk_per_year"])
    table["share"] = table["risk_per_year"] / table["risk_per_year"].sum()
    return table.sort_values("risk_per_year", ascending=False, kind="stable", ignore_index=True)
