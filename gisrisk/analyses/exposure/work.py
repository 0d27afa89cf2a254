"""What exposure finds in each piece: its buildings in the zones, and the people of the raster."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.exposure import loads
from gisrisk.analyses.exposure.buildings import Buildings
from gisrisk.analyses.exposure.lethality import lethality
from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork
from gisrisk.analyses.exposure.reached import buildings_reached
from gisrisk.analyses.zones import areas
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.occupants import TIMES
from gisrisk.physics.arrays import FloatArray
from gisrisk.results import spool
from gisrisk.results.spool import Spool, stacked
from gisrisk.results.user_columns import user_columns, with_user_columns
from gisrisk.spatial.frames import tile_boxes

_REPEATED = ["use_class", *TIMES, *(f"computed_{time}" for time in TIMES)]


class Exposed(NamedTuple):
    layers: dict[str, pd.DataFrame]  # which `BuildingLayers` takes out
    reached: pd.DataFrame  # by rupture
    people: FloatArray  # [day and night, level]


class BuildingExposure(PieceWork[Exposed, Exposed]):
    def on_piece(self, place: Neighbourhood) -> Exposed:
        scope, pairs, table, rows = place.scope, place.pairs, place.table, place.listed
        exposed = loads.exposed_buildings(scope.sources, pairs, rows, every_hazard=scope.with_risk)
        known = table.iloc[rows].set_axis(exposed.index)
        exposed = pd.concat([known[["id", "name"]], exposed, known[_REPEATED]], axis=1).assign(risk_per_year=np.nan)
        exposed.insert(2, "lethality", lethality(place.vicinity, place.outlines, place.samples)[rows])
        for work in place.works:
            exposed = exposed.assign(**work.columns(place))
        around = pairs["shape"][pairs["distance"] <= loads.surroundings(scope.listed)[pairs["source"]]]
        nearby = table.iloc[np.setdiff1d(around, rows)][["id", "name"]]
        own, tree = place.piece.ruptures, shapely.STRtree(place.every_outline)
        heights = np.zeros(0) if place.piece.buildings is None else place.piece.buildings.table["height"].to_numpy()
        return Exposed(
            {"buildings": exposed.set_axis(table.index[rows]), "buildings_nearby": nearby},
            buildings_reached(scope.sources, scope.listed, own, place.frame, tree, heights),
            loads.people_in_zones(place.vicinity, place.outlines, table[TIMES].to_numpy(float), pairs),
        )

    def joined(self, parts: list[Exposed]) -> Exposed:
        people = sum((part.people for part in parts), np.zeros((2, 1)))
        return Exposed({}, stacked([part.reached for part in parts]).sort_index(), people)


class InRaster(NamedTuple):
    people: FloatArray  # in each level's zone
    is_cut: bool  # some zone runs past the raster's edge


class RasterExposure(PieceWork[InRaster, InRaster]):
    needs_emitters = False

    def on_piece(self, place: Neighbourhood) -> InRaster:
        assert place.residents is not None
        zones = areas.stretch_zones(place.scope.sources, place.piece.source, place.vicinity.stretches, place.frame)
        tile = shapely.segmentize(tile_boxes(np.array([place.piece.tile]))[0], 0.005)
        people, share = place.residents.within(
            areas.areas_only(shapely.intersection(shapely.union_all(zones, axis=0), tile))
        )
        return InRaster(people, bool((share < 1 - 1e-6).any()))

    def joined(self, parts: list[InRaster]) -> InRaster:
        return InRaster(np.sum([part.people for part in parts], axis=0), any(part.is_cut for part in parts))


@dataclass
class BuildingLayers:
    """Takes the buildings out of each piece's part as it comes, so that they need not stay in memory."""

    layer: Layer
    buildings: Buildings

    def __post_init__(self) -> None:
        self._spools: dict[str, Spool] = defaultdict(Spool)
        self._waiting: dict[str, list[pd.DataFrame]] = defaultdict(list)
        self._names: dict[str, dict[str, str]] = {"buildings_nearby": {}}  # of the user's columns

    def take(self, part: Exposed) -> None:
        for name in list(part.layers):
            if len(table := part.layers.pop(name)) or name not in self._waiting:
                self._waiting[name].append(table)
                if sum(map(len, self._waiting[name])) >= spool.MOST_ROWS:
                    self._pass_on(name)

    def closed(self) -> dict[str, pd.DataFrame | Spool]:
        for name in self._waiting:
            self._pass_on(name)
        return {name: self._spools[name].closed() for name in self._waiting}

    def _pass_on(self, name: str) -> None:
        if parts := self._waiting[name]:
            table, self._waiting[name] = stacked(parts), []
            if name not in self._names:
                self._names[name] = user_columns(self.layer, self.buildings.table, list(table.columns))
            self._spools[name].add(with_user_columns(self.layer, table, self._names[name]))
