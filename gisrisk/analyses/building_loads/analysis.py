"""The loads on the study's buildings and on those among its equipment. It runs with risk, and with domino effects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.building_loads.exceedance import exceedances
from gisrisk.analyses.building_loads.figures import LoadFigures, SiteBuilding
from gisrisk.analyses.building_loads.ranges import FARTHER
from gisrisk.analyses.domino.escalations import Escalations
from gisrisk.analyses.domino.stages import escalated_risk
from gisrisk.analyses.domino.targets import heights_of
from gisrisk.analyses.exposure.neighbourhood import Neighbourhood, PieceWork, in_order
from gisrisk.analyses.exposure.stages import PIECE_WORK, building_layer, buildings, found_by
from gisrisk.analyses.frequency.stages import emitters
from gisrisk.analyses.risk.probes import emitters_near
from gisrisk.analyses.sources import inputs
from gisrisk.analyses.sources.stages import sources
from gisrisk.engine.analysis import Analysis, Result
from gisrisk.engine.stages import Context, Stage
from gisrisk.inputs.occupants import TIMES
from gisrisk.physics.arrays import FloatArray, positions_by
from gisrisk.results.spool import stacked
from gisrisk.results.summary import records
from gisrisk.spatial.frames import Frame, Geometries, tile_of

_TILE_SIZE = 50e3  # m from its middle, at the most


@dataclass(frozen=True)
class _Loads(PieceWork[pd.DataFrame | None, pd.DataFrame | None]):
    chains: Escalations | None
    farthest: FloatArray

    def reach(self) -> FloatArray:
        return self.farthest

    def on_piece(self, place: Neighbourhood) -> pd.DataFrame | None:
        if not len(place.listed) or place.piece.emitters is None:
            return None
        table, shapes = place.table.iloc[place.listed], place.outlines[place.listed]
        found = exceedances(
            place.scope.sources, place.piece.emitters, self.chains, place.frame, shapes, table["height"].to_numpy()
        )
        return _labelled(found, table["id"], "buildings")

    def joined(self, parts: list[pd.DataFrame | None]) -> pd.DataFrame | None:
        return in_order(parts)


class _Halls(NamedTuple):
    """The buildings among the equipment."""

    table: pd.DataFrame
    shapes: Geometries


def _labelled(rows: pd.DataFrame, ids: pd.Series, layer: str) -> pd.DataFrame:
    own = ids.iloc[rows.index]
    return pd.concat([own.to_frame().assign(layer=layer), rows.set_axis(own.index)], axis=1)


def _is_wanted(context: Context) -> bool:
    return context.is_on("risk") or context.is_on("domino")


def _chains(context: Context) -> Escalations | None:
    risk = escalated_risk(context) if context.is_on("domino") else None
    return risk.usual if risk else None


def _work(context: Context) -> _Loads | None:
    is_listed = _is_wanted(context) and context.is_on("exposure") and building_layer(context) is not None
    return _Loads(_chains(context), FARTHER * sources(context).harm_reach) if is_listed else None


@Stage
def _halls(context: Context) -> _Halls:
    if (layer := inputs.source_layers(context).equipment) is None:
        return _Halls(pd.DataFrame(columns=["id", "name"]), np.zeros(0, dtype=object))
    own, height = (
        (layer.values["kind"] == "building").to_numpy(),
        heights_of(layer.values, layer.geometry, inputs.method(context).constants),
    )
    return _Halls(layer.values[["id", "name"]].assign(height=height)[own], layer.geometry[own])


def _on_halls(context: Context) -> Iterator[pd.DataFrame]:
    (table, shapes), found = _halls(context), sources(context)
    for tile, rows in positions_by(tile_of(*shapely.get_coordinates(shapely.centroid(shapes)).T)).items():
        frame, own = Frame.of_tile(tile), table.iloc[rows]
        near = emitters_near(FARTHER * found.harm_reach, emitters(context), frame.lon, frame.lat, _TILE_SIZE)
        loads = exceedances(
            found, near, _chains(context), frame, frame.to_metres(shapes[rows]), own["height"].to_numpy()
        )
        yield _labelled(loads, own["id"], "equipment")


def _on_site(context: Context) -> list[SiteBuilding]:
    """Those inside a fence or on equipment. One that is in both layers counts as the one that says who is in it."""
    (halls, shapes), layers = _halls(context), (inputs.stations(context), inputs.source_layers(context).equipment)
    site, found = [shape for layer in layers if layer is not None for shape in layer.geometry], []
    if site and _work(context) and (every := buildings(context)):
        near, tree = every.near(np.array(site, dtype=object)), shapely.STRtree(site)
        own = near.table.assign(people=near.table[TIMES].max(axis=1)).iloc[
            np.unique(tree.query(near.geometry, "intersects")[0])
        ]
        found = [SiteBuilding("buildings", **row) for row in records(own[own["people"] > 0][["id", "name", "people"]])]
        twice = shapely.STRtree(near.geometry).query(shapely.point_on_surface(shapes), "intersects")[0]
        halls = halls.drop(index=halls.index[twice])
    return [*found, *(SiteBuilding("equipment", **row, people=None) for row in records(halls[["id", "name"]]))]


def _result(context: Context) -> Result:
    if not _is_wanted(context):
        return Result()
    if not (parts := [each for each in (*_on_halls(context), found_by(context, _Loads)) if each is not None]):
        return Result()
    table = stacked(parts).reset_index(drop=True)
    if not context.is_on("domino") and len(sources(context)) > 1:
        table["with_domino_per_year"] = np.nan
    return Result({"building_loads": table}, {LoadFigures.KEY: LoadFigures(_on_site(context))})


ANALYSIS = Analysis(_result, position=55, always=True, offers=(PIECE_WORK.offer(_work),))
