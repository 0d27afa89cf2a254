"""The second stage: what the sources do to the buildings and people of one piece."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses import exposure, ignition, ruptures, societal, zones
from gisrisk.analyses.domino.victims import building_damage, chain_deaths
from gisrisk.analyses.population import Residents
from gisrisk.engine import planning_work
from gisrisk.engine.model import Model
from gisrisk.engine.pieces import Piece
from gisrisk.physics.arrays import FloatArray
from gisrisk.scenarios.effects import Harm
from gisrisk.spatial.frames import Frame, Geometries, Indices, grown_boxes, points_of, tile_boxes, tile_of

_FINEST_SHARE, _COARSEST_PART = 25, 25.0  # a raster's people stand at most 1/25 of a reach apart, and at most 25 m


@dataclass
class PieceResult:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    residents: FloatArray | None = None  # the raster's people in each level's zone
    tolls: FloatArray | None = None  # [first failure and whole chain, day and night, chain]
    beyond_raster: bool = False


def compute_piece(model: Model, piece: Piece) -> PieceResult:
    work, result = _Work(model, piece), PieceResult()
    if piece.buildings is not None and "exposure" in model.analyses:
        result.tables |= work.exposure()
    if "risk" in model.analyses:
        result.tables["events"] = work.events()
        result.tolls = work.tolls()
    if model.plan is not None:
        result.tables |= planning_work.piece_tables(
            model, piece, work.frame, work.stretches, work.footprints.geometries
        )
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
    def stretches(self) -> Geometries:
        return np.asarray(self.frame.to_metres(self.piece.stretches))

    @cached_property
    def points(self) -> Geometries:
        """The ruptures."""
        return np.asarray(self.frame.to_metres(points_of(self.piece.ruptures)))

    @cached_property
    def footprints(self) -> shapely.STRtree:
        buildings = self.piece.buildings
        return shapely.STRtree([] if buildings is None else self.frame.to_metres(buildings.geometry))

    @cached_property
    def centres(self) -> FloatArray:
        return np.asarray(shapely.get_coordinates(shapely.centroid(self.footprints.geometries)))

    @cached_property
    def residents(self) -> Residents | None:
        if self.model.population is None:
            return None
        reach = self.model.reach[self.piece.source]
        tile = grown_boxes(tile_boxes(np.array([self.piece.tile])), reach.max())[0]
        area = shapely.box(*shapely.total_bounds(grown_boxes(self.piece.stretches, reach))).intersection(tile)
        homes = np.column_stack(self.frame.lonlat(self.centres))
        housed = self.piece.buildings.table["people_night"].to_numpy() if self.piece.buildings else np.zeros(0)
        return Residents.under(self.model.population, area, homes, housed)

    def exposure(self) -> dict[str, pd.DataFrame]:
        sources, piece = self.model.sources, self.piece
        assert piece.buildings is not None
        table = piece.buildings.table
        pairs = exposure.distances(sources, piece.source, self.stretches, self.footprints)
        pairs = pairs[table["tile"].to_numpy()[pairs["building"]] == piece.tile]
        exposed = exposure.exposed_buildings(sources, pairs)
        rows = exposed.index.to_numpy()
        known = table.iloc[rows].set_axis(exposed.index)
        exposed = pd.concat(
            [known[["id", "name"]], exposed, known[["use_class", "people_day", "people_night"]]], axis=1
        )
        exposed["risk_per_year"] = self._at_buildings(pairs, rows, "death") if "risk" in self.model.analyses else np.nan
        escalated = self._escalation(exposed, pairs) if "domino" in self.model.analyses else {}
        nearby = np.setdiff1d(pairs["building"], rows)
        reached = ruptures.buildings_reached(sources, piece.ruptures["source"].to_numpy(), self.points, self.footprints)
        return {
            "buildings": exposed.set_axis(table.index[rows]),
            "buildings_nearby": table.iloc[nearby][["id", "name"]],
            "reached": reached.set_axis(piece.ruptures.index),
            **escalated,
        }

    def _escalation(self, exposed: pd.DataFrame, pairs: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Adds its columns to ``exposed``."""
        model, rows = self.model, exposed.index.to_numpy()
        exposed["damage_per_year"] = self._at_buildings(pairs, rows, "damage")
        shapes = self.footprints.geometries[rows]
        added, table = building_damage(
            model.sources,
            model.escalations,
            self.frame,
            shapes,
            pairs.assign(building=exposed.index.get_indexer(pairs["building"])),
        )
        exposed["damage_with_domino_per_year"] = exposed["damage_per_year"] + added
        if "risk" in model.analyses:
            chains = model.mapped_escalations
            exposed["risk_domino_per_year"] = (
                chains.added(model.sources, self.frame, self.centres[rows], "death") if chains else 0.0
            )
            exposed["risk_per_year"] += exposed["risk_domino_per_year"] * model.settings.domino.in_risk
        table.insert(1, "building_id", exposed["id"].to_numpy()[table.pop("building")])
        return {"domino_buildings": table}

    def _at_buildings(self, pairs: pd.DataFrame, rows: Indices, harm: Harm) -> FloatArray:
        """The higher of the yearly chances at a building's middle and at its point nearest to a source."""
        assert self.piece.emitters is not None
        nearest = pairs.sort_values("distance", kind="stable").groupby("building")["stretch"].first().loc[rows]
        lines = shapely.shortest_line(self.footprints.geometries[rows], self.stretches[nearest.to_numpy()])
        places = np.concatenate([self.centres[rows], shapely.get_coordinates(lines)[::2]])
        return np.asarray(
            self.model.risk_field(harm).at(self.piece.emitters, places, self.frame).reshape(2, -1).max(axis=0)
        )

    @cached_property
    def receivers(self) -> tuple[societal.Receivers, np.ndarray]:
        """The buildings and the raster's people, and which of them the piece owns."""
        piece, sources = self.piece, self.model.sources
        places, amounts, tiles = [self.centres], [np.zeros((0, 3))], [np.zeros(0, dtype=np.intp)]
        if piece.buildings is not None:
            amounts = [piece.buildings.table[["people_day", "people_night", "value"]].fillna(0).to_numpy(float)]
            tiles = [piece.buildings.table["tile"].to_numpy()]
        if self.residents is not None:
            reach = sources.harm_reach[piece.source]
            step = min(_COARSEST_PART, reach.min() / _FINEST_SHARE)
            points, people = self.residents.as_points(self.frame, self.stretches, reach, step)
            places.append(points)
            amounts.append(np.outer(people, [sources.method.constants["home_by_day"], 1, 0]))
            tiles.append(tile_of(*self.frame.lonlat(points)))
        return societal.Receivers(np.concatenate(places), np.concatenate(amounts)), np.concatenate(tiles) == piece.tile

    def events(self) -> pd.DataFrame:
        own = self.piece.ruptures
        azimuth = own["azimuth_deg"] - self.frame.convergence(own["lon"].to_numpy(), own["lat"].to_numpy())
        table = own.assign(azimuth=azimuth, p_delayed=ignition.for_risk(own))
        return societal.events(self.model.sources, table, shapely.get_coordinates(self.points), self.receivers[0])

    def tolls(self) -> FloatArray | None:
        if self.model.escalations is None:
            return None
        receivers, owned = self.receivers
        own = societal.Receivers(receivers.points[owned], receivers.amounts[owned])
        return chain_deaths(self.model.sources, self.model.escalations, self.frame, own)

    def zone_areas(self) -> Geometries:
        """Each level's zone, of all sources together, within the tile."""
        areas = zones.stretch_zones(self.model.sources, self.piece.source, self.stretches, self.frame)
        tile = shapely.segmentize(tile_boxes(np.array([self.piece.tile]))[0], 0.005)
        return zones.areas_only(shapely.intersection(shapely.union_all(areas, axis=0), tile))
