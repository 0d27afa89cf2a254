"""The second stage: what the sources do to the buildings and people of one piece."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.domino.victims import chain_deaths
from gisrisk.analyses.exposure.residents import Residents
from gisrisk.analyses.exposure.vicinity import Vicinity
from gisrisk.analyses.frequency import ruptures
from gisrisk.analyses.risk import societal
from gisrisk.analyses.zones import areas as zones
from gisrisk.engine import planning_work
from gisrisk.engine.building_work import BuildingWork
from gisrisk.engine.model import Model
from gisrisk.engine.pieces import Piece
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import Frame, Geometries, grown_boxes, points_of, tile_boxes, tile_of
from gisrisk.spatial.subdivision import subdivided

_COARSEST_PART = 25.0  # m, of a raster's cell
_HOMES_ACROSS_A_CELL = 4


@dataclass
class PieceResult:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    occupants: FloatArray | None = None  # [day and night, level]: the buildings' people in each level's zone
    residents: FloatArray | None = None  # the raster's people in each level's zone
    tolls: FloatArray | None = None  # [first failure and whole chain, day and night, chain]
    beyond_raster: bool = False


def compute_piece(model: Model, piece: Piece) -> PieceResult:
    work, result = _Work(model, piece), PieceResult()
    if piece.buildings is not None:
        own = piece.buildings.table["tile"].to_numpy() == piece.tile
        buildings = BuildingWork(model, work.vicinity, piece.buildings.table[own], work.footprints[own])
        if "exposure" in model.analyses:
            result.tables |= buildings.exposure() | {"reached": work.reached()}
            result.occupants = buildings.people()
        if model.plan is not None and own.any():
            result.tables |= planning_work.piece_tables(model.plan, buildings, piece.buildings.geometry[own])
    if "risk" in model.analyses:
        result.tables["events"] = work.events()
        result.tolls = work.tolls()
    if work.residents is not None:
        result.residents, reached = work.residents.within(work.zone_areas())
        result.beyond_raster = bool((reached < 1 - 1e-6).any())
    return result


@dataclass(frozen=True)
class _Work:
    model: Model
    piece: Piece

    @cached_property
    def frame(self) -> Frame:
        return Frame.of_tile(self.piece.tile)

    @cached_property
    def vicinity(self) -> Vicinity:
        piece = self.piece
        return Vicinity(
            self.model.sources, self.frame, piece.source, self.frame.to_metres(piece.stretches), piece.emitters
        )

    @cached_property
    def footprints(self) -> Geometries:
        buildings = self.piece.buildings
        return np.zeros(0, dtype=object) if buildings is None else np.asarray(self.frame.to_metres(buildings.geometry))

    @cached_property
    def residents(self) -> Residents | None:
        population, buildings = self.model.population, self.piece.buildings
        if population is None:
            return None
        reach = self.model.reach[self.piece.source]
        tile = grown_boxes(tile_boxes(np.array([self.piece.tile])), reach.max())[0]
        area = shapely.box(*shapely.total_bounds(grown_boxes(self.piece.stretches, reach))).intersection(tile)
        housed = np.zeros(0)
        if buildings is not None:  # those at work by night live somewhere else
            housed = buildings.table["people_night"].where(buildings.table["use_class"] == "housing", 0).to_numpy()
        homes = subdivided(self.footprints, population.raster.cell_size() / _HOMES_ACROSS_A_CELL)
        places = np.column_stack(self.frame.lonlat(homes.centres))
        return Residents.under(population, area, places, housed[homes.owner] * homes.share)

    def reached(self) -> pd.DataFrame:
        model, own = self.model, self.piece.ruptures
        points, buildings = self.frame.to_metres(points_of(own)), shapely.STRtree(self.footprints)
        found = ruptures.buildings_reached(model.sources, model.listed, own["source"].to_numpy(), points, buildings)
        return found.set_axis(own.index)

    def events(self) -> pd.DataFrame:
        def receivers(grain: float) -> societal.Receivers:
            return self._receivers(grain, self.model.sources.grain[self.piece.source] == grain, only_own=False)

        return societal.events_in(self.model.sources, self.piece.ruptures, self.frame, receivers)

    def tolls(self) -> FloatArray | None:
        sources, source = self.model.sources, self.piece.source
        if self.model.escalations is None:
            return None
        own = self._receivers(sources.grain[source].max(), np.ones(len(source), dtype=bool), only_own=True)
        return chain_deaths(sources, self.model.escalations, self.frame, own)

    def _receivers(self, grain: float, stretches: np.ndarray, *, only_own: bool) -> societal.Receivers:
        """The buildings and the raster's people, as finely as some of the stretches need them."""
        piece, sources = self.piece, self.model.sources
        near = self.vicinity.stretches[stretches], sources.harm_reach[piece.source[stretches]]
        amounts = np.zeros((0, 3))
        if piece.buildings is not None:
            table = piece.buildings.table
            counted = (table["tile"] == piece.tile) | (not only_own)
            amounts = table[["people_day", "people_night", "value"]].fillna(0).mul(counted, axis=0).to_numpy(float)
        housed = societal.Receivers.of(self.footprints, amounts, grain, near)
        if self.residents is None:
            return housed
        points, people = self.residents.as_points(self.frame, *near, min(_COARSEST_PART, 2 * grain))
        people = people * ((tile_of(*self.frame.lonlat(points)) == piece.tile) | (not only_own))
        residents = np.outer(people, [sources.method.constants["home_by_day"], 1, 0])
        return societal.Receivers(np.concatenate([housed.points, points]), np.concatenate([housed.amounts, residents]))

    def zone_areas(self) -> Geometries:
        """Each level's zone, of all sources together, within the tile."""
        areas = zones.stretch_zones(self.model.sources, self.piece.source, self.vicinity.stretches, self.frame)
        tile = shapely.segmentize(tile_boxes(np.array([self.piece.tile]))[0], 0.005)
        return zones.areas_only(shapely.intersection(shapely.union_all(areas, axis=0), tile))
