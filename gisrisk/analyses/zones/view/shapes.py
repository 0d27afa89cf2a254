"""The zones for the map: their own outlines, or for a large network the sources and a radius for each."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses.zones.view.harm import METHOD_HAZARDS, harm_of, harms
from gisrisk.analyses.zones.view.zone_notes import zone_notes
from gisrisk.outputs.big_layers import select
from gisrisk.outputs.display import Display
from gisrisk.outputs.theme import FAINT, LEVELS, SHOWN_AT_FIRST
from gisrisk.outputs.webmap.packing import Packed, pack_shapes
from gisrisk.results.outcome import Outcome
from gisrisk.results.spool import Spool, around
from gisrisk.results.summary import plain
from gisrisk.spatial.frames import grown_boxes
from gisrisk.spatial.jets import jet_outline
from gisrisk.spatial.shapes import outline

MOST_VERTICES = 600_000
_JETS = -1  # among the outlines, which otherwise go by their sector


@dataclass(frozen=True)
class ZoneShapes:
    outcome: Outcome

    @cached_property
    def table(self) -> pd.DataFrame:
        names = ["source_id", "hazard", "level", "radius_m", "sector_deg", "half_width_m"]
        table = self.outcome.layers.columns("zones", names).reindex(columns=names)
        return table.assign(outline=table["sector_deg"].fillna(0).mask(table["half_width_m"].notna(), _JETS))

    @cached_property
    def as_strokes(self) -> bool:
        zones = self.outcome.layers.held["zones"]
        return (
            isinstance(zones, Spool) or shapely.get_num_coordinates(zones["geometry"].to_numpy()).sum() > MOST_VERTICES
        )

    @cached_property
    def _sources(self) -> pd.Series:
        layers = (around(self.outcome.layers[name], self.outcome.middle) for name in ("pipelines", "equipment"))
        shapes: pd.Series = pd.concat(
            [pd.Series(layer["geometry"].to_numpy(), layer["id"], dtype=object) for layer in layers]
        )
        return shapes.loc[shapes.index.isin(self.table["source_id"])]

    @cached_property
    def strokes(self) -> Packed:
        return pack_shapes(self._sources.to_numpy(), simplify=True)

    def bounds(self, hazards: list[str]) -> list[list[float]]:
        radii = (
            self.table[self.table["hazard"].isin(hazards) & ~self.table["level"].isin(FAINT)]
            .groupby("source_id")["radius_m"]
            .max()
        )
        west, south, east, north = shapely.total_bounds(
            grown_boxes(self._sources[radii.index].to_numpy(), radii.to_numpy())
        )
        return [[south, west], [north, east]]

    def level(self, level: dict[str, Any], *, around_sources: bool = True) -> dict[str, Any]:
        """With its shape or its radii. Only a zone that lies ``around_sources`` can be painted."""

        def own(rows: pd.DataFrame) -> pd.Series:
            return rows["hazard"].eq(level["hazard"]) & rows["level"].eq(level["level"])

        if self.as_strokes and around_sources and not self.table["outline"][own(self.table)].eq(_JETS).any():
            radii = self.table[own(self.table)].groupby("source_id")["radius_m"].max() + self.strokes.moved
            return level | {"radii": (np.ceil(10 * radii) / 10).reindex(self._sources.index, fill_value=0).tolist()}
        areas = around(select(self.outcome, "zones", where=own).rows, self.outcome.middle)["geometry"].to_numpy()
        return level | {"shape": pack_shapes([shapely.union_all(areas)]).shapes[0]}

    def pipes(self, hazards: list[str]) -> list[dict[str, Any]]:
        """The radius and outline of each level, once for all the sources that share them."""
        zones = self.table[self.table["hazard"].isin(hazards)]
        ids = zones["source_id"].unique()
        sizes = zones[["radius_m", "outline"]].round(3).to_numpy().reshape(len(ids), -1, 2)
        distinct, which = np.unique(sizes, axis=0, return_inverse=True)
        return [{"zones": pipe.tolist(), "sources": list(ids[which.ravel() == at])} for at, pipe in enumerate(distinct)]


def map_data(display: Display) -> dict[str, Any]:
    zones, severity = ZoneShapes(display.outcome), list(LEVELS)
    shown = [hazard for hazard in display.hazards if hazard in SHOWN_AT_FIRST] or display.hazards
    levels = {(level.hazard, level.level): plain(level) for level in display.summary.levels}
    return {
        "bounds": zones.bounds(shown),
        "shown": shown,
        "zone_notes": zone_notes(display),
        "method_hazards": [hazard for hazard in display.hazards if hazard in METHOD_HAZARDS],
        "jet_by_method": display.summary.models.get("jet_fire") == "dstu",
        "harms": harms(display),
        "levels": [
            zones.level(level | LEVELS[key]._asdict() | {"severity": severity.index(key), "harm": harm_of(*key)})
            for key, level in levels.items()
        ],
        "strokes": zones.strokes.shapes if zones.as_strokes else None,
        "stroke_margin": zones.strokes.moved if zones.as_strokes else None,
        "pipes": zones.pipes(display.hazards),
        "outlines": {
            f"{sector:g}": [ring.round(3).tolist() for ring in outline(1000, np.radians(sector) or None)]
            for sector in [0, *zones.table["sector_deg"].dropna().unique()]
        }
        | {str(_JETS): [(way * jet_outline(1000)).round(3).tolist() for way in (1, -1)]},
    }
