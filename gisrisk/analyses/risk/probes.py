"""Individual risk along a line across a pipe and at its peak, and where the risk at a point comes from."""

from collections import defaultdict

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.frequency.emitters import ENDS
from gisrisk.analyses.frequency.harm_field import PipeField, Placed, Spots
from gisrisk.analyses.risk.individual import IndividualRisk
from gisrisk.inputs.longitudes import turned
from gisrisk.physics.arrays import FloatArray
from gisrisk.reuse import kept
from gisrisk.scenarios.outcomes import Scenarios
from gisrisk.spatial.frames import Frame, grown_boxes

_STEPS = 201
_CLIMB = (64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0)  # m between the places that are tried, in turn
_AROUND = np.stack(np.meshgrid(*[np.arange(-2, 3)] * 2), axis=-1).reshape(-1, 2)


def emitters_near(reach: FloatArray, emitters: pd.DataFrame, lon: float, lat: float, extent: float = 0) -> pd.DataFrame:
    """Those that may reach anything within ``extent`` metres of a place. ``reach`` is by source."""
    reach = reach[emitters["source"].to_numpy()] + extent
    return emitters[shapely.intersects_xy(grown_boxes(shapely.box(*emitters[ENDS].to_numpy().T), reach), lon, lat)]


def transect(
    individual: IndividualRisk, emitters: pd.DataFrame, source: int, chainage: float, least: float = 0
) -> pd.DataFrame:
    """From all sources, out to this one's reach or the ``least`` offset. Offsets are positive to its right."""
    sources, at = individual.sources, np.array([chainage])
    track, reach = sources.tracks[source], max(individual.reach[source], least)
    (lon, lat), right = track.point_at(at)[0], np.radians(track.azimuth[track.segment_at(at)][0] + 90)
    offset = np.linspace(-reach, reach, _STEPS)
    points = np.outer(offset, [np.sin(right), np.cos(right)])
    risk = individual.at(emitters_near(sources.harm_reach, emitters, lon, lat, reach), frame := Frame(lon, lat), points)
    lon, lat = frame.lonlat(points)
    place = {"source_id": sources.ids[source], "chainage_m": chainage, "offset_m": offset}
    return pd.DataFrame(place | {"risk_per_year": risk, "lon": turned(lon), "lat": lat})


def peak(individual: IndividualRisk, emitters: pd.DataFrame, lon: float, lat: float) -> float:
    """The highest risk around a place, which may lie between the cells of any grid."""
    near = emitters_near(individual.reach, emitters, lon, lat, 2 * sum(_CLIMB))
    frame, best = Frame(lon, lat), np.zeros(2)
    for step in _CLIMB:
        risk = individual.at(near, frame, best + step * _AROUND)
        best = best + step * _AROUND[risk.argmax()]
    return float(risk.max())


def shares(individual: IndividualRisk, emitters: pd.DataFrame, name: str, lon: float, lat: float) -> pd.DataFrame:
    """Each source's and scenario's part of the risk at one place, the largest first."""
    sources = individual.sources
    near, frame, rows = emitters_near(sources.harm_reach, emitters, lon, lat), Frame(lon, lat), []
    pipes = sources.pipe[near["source"].to_numpy()]
    by_scenario: dict[str, FloatArray] = defaultdict(lambda: np.zeros(len(sources)))
    for pipe in np.unique(pipes):
        own = near[pipes == pipe].reset_index(drop=True)
        for scenario, risk in _by_scenario(sources.scenarios[pipe], own, lon, lat).items():
            by_scenario[scenario][: len(risk)] += risk
    for scenario, risk in by_scenario.items():
        rows += [(name, lon, lat, sources.ids[at], scenario, risk[at]) for at in np.flatnonzero(risk)]
    for added in individual.added:
        by_source = added.by_source(frame)
        parts = zip(by_source.index, by_source, strict=True)
        rows += [(name, lon, lat, sources.ids[at], added.scenario, part) for at, part in parts if part > 0]
    table = pd.DataFrame(rows, columns=["place", "lon", "lat", "source_id", "scenario", "risk_per_year"])
    table["share"] = table["risk_per_year"] / table["risk_per_year"].sum()
    return table.sort_values("risk_per_year", ascending=False, kind="stable", ignore_index=True)


@kept
def _by_scenario(scenarios: Scenarios, emitters: pd.DataFrame, lon: float, lat: float) -> dict[str, FloatArray]:
    """The risk at a place from each source of some emitters, which all have one pipe."""
    source, placed, found = emitters["source"].to_numpy(), Placed.of(emitters, Frame(lon, lat).xy), {}
    for scenario in scenarios.harmful:
        risk = found[scenario.name] = np.zeros(source.max() + 1)
        for emitter, _, part in PipeField(scenarios, "death", scenario.name).parts(placed, Spots(np.zeros((1, 2)))):
            np.add.at(risk, source[emitter], part)
    return found
