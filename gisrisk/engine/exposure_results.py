"""Joins what the pieces found about buildings and people."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses import exposure
from gisrisk.engine import tables
from gisrisk.engine.model import Model
from gisrisk.engine.piece_work import PieceResult
from gisrisk.inputs.log import Log
from gisrisk.inputs.site import Site
from gisrisk.scenarios.factors import caps
from gisrisk.spatial.frames import WGS84


def joined(done: list[PieceResult], name: str) -> pd.DataFrame | None:
    parts = [result.tables[name] for result in done if name in result.tables]
    return pd.concat([part for part in parts if len(part)] or parts[:1]).sort_index() if parts else None


def with_reach(ruptures: pd.DataFrame, done: list[PieceResult]) -> pd.DataFrame:
    """The ruptures with the buildings that each reaches; not 0 but empty where buildings were not assessed."""
    reached = joined(done, "reached")
    if reached is None:
        return ruptures.assign(buildings=pd.array([None] * len(ruptures), dtype="Int64"), fatalities=np.nan)
    return ruptures.join(reached).assign(fatalities=np.nan)


def building_layers(site: Site, model: Model, done: list[PieceResult]) -> dict[str, pd.DataFrame]:
    layer, exposed, nearby = site.buildings, joined(done, "buildings"), joined(done, "buildings_nearby")
    if layer is None or exposed is None or nearby is None:
        none = exposure.exposed_buildings(model.sources, exposure.NO_PAIRS)
        empty = pd.concat([tables.labels(None), none], axis=1).assign(risk_per_year=np.nan)
        return {"buildings": tables.with_user_columns(None, empty)}
    for load, (cap, message) in caps(model.sources.method).items():
        layer.log.note(message, exposed["id"][exposed[load] >= cap])
    outside = gpd.GeoDataFrame(nearby.reset_index(drop=True), geometry=layer.geometry[nearby.index], crs=WGS84)
    layers = {"buildings": tables.with_user_columns(layer, exposed), "buildings_nearby": outside}
    if (escalated := joined(done, "domino_buildings")) is not None and len(escalated):
        layers["domino_buildings"] = escalated.sort_values(["source_id", "building_id"], ignore_index=True)
    return layers


def notice_extent(zones: pd.DataFrame, outline: shapely.Geometry, log: Log) -> None:
    shapely.prepare(outline)
    log.warn(
        "The zones of this source run past the extent of the buildings layer. No data there is not no exposure.",
        zones["source_id"][~shapely.covers(outline, zones["geometry"].to_numpy())].unique(),
    )


def levels(model: Model, buildings: pd.DataFrame, done: list[PieceResult], log: Log) -> list[dict[str, Any]]:
    """Each level's radii, the buildings for which it is the worst of its hazard, and all the people in its zone."""
    sources, counted = model.sources, "people_day" in buildings
    in_raster = [result.residents for result in done if result.residents is not None]
    residents = np.sum(in_raster, axis=0) if in_raster else np.zeros(sources.radii.shape[1])
    if any(result.beyond_raster for result in done):
        log.about("population", "").warn("Zones run past the raster's edge. No data there is not nobody there.")
    rows = []
    for reach, radii, outside in zip(sources.reaches[0], sources.radii.T, residents, strict=True):
        row = {"hazard": reach.hazard, "level": reach.level, "threshold": reach.threshold, "unit": reach.unit}
        row |= {"least_radius_m": float(radii.min()), "most_radius_m": float(radii.max())}
        row["buildings"] = int((buildings[reach.hazard] == reach.level).sum()) if counted and reach.graded else None
        grades = list(sources.levels[reach.hazard])
        inside = buildings[buildings[reach.hazard].isin(grades[: grades.index(reach.level) + 1])]
        for time, share in (("day", sources.method.constants["home_by_day"]), ("night", 1)):
            people = share * outside + (inside[f"people_{time}"].sum() if counted else 0)
            row[f"people_{time}"] = float(people) if reach.graded and (counted or in_raster) else None
        rows.append(row)
    return rows
