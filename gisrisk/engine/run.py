"""From a study to its result layers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisrisk.analyses import exposure, ignition, ruptures, zones
from gisrisk.analyses.sources import Sources
from gisrisk.engine import pieces, tables
from gisrisk.engine.limits import check_limits
from gisrisk.engine.summary import summarise
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.site import Site, read_site
from gisrisk.inputs.sources import is_complete, is_source
from gisrisk.inputs.study import Study
from gisrisk.scenarios.factors import caps
from gisrisk.scenarios.hazards import caveats
from gisrisk.scenarios.method import Method

Progress = Callable[[str, int, int], None]  # the stage, the steps done, and all its steps


@dataclass(frozen=True)
class Outcome:
    """All that a run found. Every output is made from this alone."""

    layers: dict[str, pd.DataFrame]
    summary: dict[str, Any]
    inputs: list[Path] = field(default_factory=list)  # which results must never replace


def prepare(study: Study) -> tuple[Site, Sources | None]:
    """Read and check a study. There are no sources if the site's log has problems with them."""
    site = read_site(study)
    layers = [layer for layer in (site.pipelines, site.equipment) if layer is not None]
    if not (all(map(is_complete, layers)) and any(is_source(layer).any() for layer in layers)):
        return site, None
    sources = Sources.of(layers, Method.of(site.settings))
    check_limits(sources, site.settings, site.log)
    doubts = [footprints.doubts() for footprints in sources.footprints]
    for layer, feature, pipe in zip(sources.table["layer"], sources.ids, sources.pipe, strict=True):
        for doubt in doubts[pipe]:
            site.log.about(layer, "").warn(doubt, [feature])
    for caveat in caveats(sources.method):
        site.log.note(caveat)
    return site, sources


def run_study(study: Study, progress: Progress) -> Outcome:
    progress("Reading inputs", 0, 1)
    site, sources = prepare(study)
    site.log.raise_problems()
    assert sources is not None
    progress("Reading inputs", 1, 1)

    settings = site.settings
    buildings = site.buildings if settings.wants("exposure") else None
    tree = None if buildings is None else shapely.STRtree(buildings.geometry)
    points = ruptures.place_ruptures(sources, settings.spacing)
    work = pieces.cut(sources, points)
    done: list[pieces.PieceResult] = []
    for piece in work:
        progress("Zones and exposure", len(done), len(work))
        done.append(pieces.compute(piece, sources, tree, site.ignition))
    progress("Zones and exposure", len(done), len(work))

    points = points.join(pd.concat([result.ruptures for result in done]))
    points = ruptures.ranked(sources, points)
    drawn = points if settings.rupture_zones == "all" else points[points["hot_spot"].notna()]
    layers = {
        "pipelines": tables.source_layer(site.pipelines, sources),
        "equipment": tables.source_layer(site.equipment, sources, "kind"),
        "ruptures": points.drop(columns="source"),
        "zones": zones.source_zones(sources, (part for result in done for part in result.zones)),
        "rupture_zones": zones.rupture_zones(sources, drawn),
    }
    layers |= _building_layers(buildings, sources, done, layers["zones"])
    if site.stations is not None:
        layers["stations"] = tables.with_user_columns(site.stations, tables.labels(site.stations, "kind"))
    if site.context:
        layers["context"] = tables.context_layer(site.context)
    if site.ignition:
        layers["ignition_grid"] = ignition.ignition_grid(sources, site.ignition)
        site.log.about("ignition", "").warn(
            "Clouds from this source reach outside the ignition data. That part is not taken as safe: "
            "p_delayed_ignition counts only the known sources, and p_delayed_cautious fills the gap.",
            points["source_id"][points["ignition_coverage"] < 1].unique(),
        )
    layers["notices"] = tables.notice_table(site.log.notices)
    analyses = ["zones"] if buildings is None else ["zones", "exposure"]
    return Outcome(layers, summarise(site, sources, layers, analyses), site.paths)


def _building_layers(
    buildings: Layer | None, sources: Sources, done: list[pieces.PieceResult], areas: gpd.GeoDataFrame
) -> dict[str, pd.DataFrame]:
    none = exposure.distances(sources, np.array([], dtype=np.intp), np.array([], dtype=object), shapely.STRtree([]))
    pairs = pd.concat([none, *(result.pairs for result in done)])
    exposed = exposure.exposed_buildings(sources, pairs)
    names = tables.labels(buildings)
    layer = tables.with_user_columns(buildings, pd.concat([names.loc[exposed.index], exposed], axis=1))
    if buildings is None:
        return {"buildings": layer}
    for load, (cap, message) in caps(sources.method).items():
        buildings.log.note(message, layer["id"][layer[load] >= cap])
    buildings.log.warn(
        "The zones of this source run past the extent of the buildings layer. No data there is not no exposure.",
        exposure.beyond_the_data(areas, buildings.geometry),
    )
    nearby = np.setdiff1d(pairs["building"], exposed.index)
    outside = gpd.GeoDataFrame(names.loc[nearby], geometry=buildings.geometry[nearby], crs=layer.crs)
    return {"buildings": layer, "buildings_nearby": outside.reset_index(drop=True)}
