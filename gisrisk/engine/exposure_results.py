"""Joins what the pieces found about buildings and people."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure import loads as exposure
from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.engine import tables
from gisrisk.engine.model import Model
from gisrisk.engine.piece_work import PieceResult
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.occupants import TIMES
from gisrisk.results import spool
from gisrisk.results.spool import Layers, Spool, stacked
from gisrisk.scenarios.factors import caps, note_cap

MOST_NAMED = 1000  # buildings that each get the same notice


def joined(done: list[PieceResult], name: str) -> pd.DataFrame | None:
    parts = [result.tables[name] for result in done if name in result.tables]
    return stacked(parts).sort_index() if parts else None


def with_reach(ruptures: pd.DataFrame, done: list[PieceResult]) -> pd.DataFrame:
    """The ruptures with the buildings that each reaches; not 0 but empty where buildings were not assessed."""
    reached = joined(done, "reached")
    if reached is None:
        return ruptures.assign(buildings=pd.array([None] * len(ruptures), dtype="Int64"), fatalities=np.nan)
    return ruptures.join(reached).assign(fatalities=np.nan)


class BuildingLayers:
    """Takes the buildings out of each piece's result as it comes, so that they need not stay in memory."""

    def __init__(self, model: Model, layer: Layer | None, buildings: Buildings | None) -> None:
        self._model, self._layer, self._buildings = model, layer, buildings
        self._spools: dict[str, Spool] = defaultdict(Spool)
        self._waiting: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._names: dict[str, str] | None = None

    def take(self, result: PieceResult) -> PieceResult:
        for name in ("buildings", "buildings_nearby"):
            if (table := result.tables.pop(name, None)) is not None and (len(table) or name not in self._waiting):
                self._waiting[name].append(table)
                if sum(map(len, self._waiting[name])) >= spool.MOST_ROWS:
                    self._pass_on(name)
        return result

    def closed(self, done: list[PieceResult]) -> dict[str, pd.DataFrame | Spool]:
        if not self._waiting:
            none = exposure.exposed_buildings(self._model.sources, exposure.NO_PAIRS)
            empty = pd.concat([tables.labels(None), none], axis=1).assign(lethality=np.nan, risk_per_year=np.nan)
            return {"buildings": tables.with_user_columns(None, empty)}
        for name in self._waiting:
            self._pass_on(name)
        layers = {name: self._spools[name].closed() for name in self._waiting}
        if (escalated := joined(done, "domino_buildings")) is not None and len(escalated):
            layers["domino_buildings"] = escalated.sort_values(["source_id", "building_id"], ignore_index=True)
        return layers

    def _pass_on(self, name: str) -> None:
        assert self._layer is not None
        assert self._buildings is not None
        if parts := self._waiting[name]:
            table, self._waiting[name] = stacked(parts), []
            if name == "buildings" and self._names is None:
                self._names = tables.user_columns(self._layer, self._buildings.table, list(table.columns))
            names = self._names if name == "buildings" else {}
            self._spools[name].add(tables.with_user_columns(self._layer, table, names))


def notice_caps(model: Model, layers: Layers, log: Log) -> None:
    limits = caps(model.sources.method)
    capped: dict[str, list[str]] = {load: [] for load in limits}
    for part in layers.parts("buildings"):
        for load, cap in limits.items():
            capped[load] += list(part["id"][part[load] >= cap])
    for load, ids in capped.items():
        note_cap(model.sources.method, load, log, ids, count=len(ids) if len(ids) > MOST_NAMED else 0)


def past_extent(zones: pd.DataFrame, outline: shapely.Geometry) -> list[str]:
    """The sources whose zones are not all inside the outline of the buildings."""
    shapely.prepare(outline)
    return list(zones["source_id"][~shapely.covers(outline, zones["geometry"].to_numpy())].unique())


def levels(model: Model, layers: Layers, done: list[PieceResult], log: Log) -> list[dict[str, Any]]:
    """Each level's radii, the buildings for which it is the worst of its hazard, and all the people in its zone."""
    sources, counted = model.sources, "buildings_nearby" in layers
    tallies = _tallies(layers, list(sources.levels)) if counted else Counter()
    in_raster = [result.residents for result in done if result.residents is not None]
    residents = np.sum(in_raster, axis=0) if in_raster else np.zeros(sources.radii.shape[1])
    if any(result.beyond_raster for result in done):
        log.about("population", "").warn("todo", "Zones run past the raster's edge. No data there is not nobody there.")
    occupants = sum((result.occupants for result in done if result.occupants is not None), np.zeros((2, 1)))
    people = occupants + np.outer([sources.method.constants["home_by_day"], 1], residents)
    rows = []
    for reach, radii, inside in zip(sources.reaches[0], sources.radii.T, people.T, strict=True):
        row = {"hazard": reach.hazard, "level": reach.level, "threshold": reach.threshold, "unit": reach.unit}
        row |= {"least_radius_m": float(radii.min()), "most_radius_m": float(radii.max())}
        row["buildings"] = tallies[reach.hazard, reach.level] if counted and reach.graded else None
        for time, count in zip(TIMES, inside.tolist(), strict=True):
            row[time] = count if reach.graded and (counted or in_raster) else None
        rows.append(row)
    return rows


def _tallies(layers: Layers, hazards: list[str]) -> Counter[tuple[str, str]]:
    """The buildings at each level of each hazard."""
    found: Counter[tuple[str, str]] = Counter()
    for part in layers.parts("buildings"):
        for hazard in hazards:
            found.update({(hazard, level): int(count) for level, count in part[hazard].value_counts().items()})
    return found
