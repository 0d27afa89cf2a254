"""Sources of ignition: a density raster, points, or areas with a density or a land use."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import listing
from gisrisk.inputs import units
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import IGNITION, words
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.placing import centred
from gisrisk.inputs.rasters import Raster, is_raster, read_raster
from gisrisk.inputs.schema import LayerSpec, quantity
from gisrisk.physics.arrays import FloatArray
from gisrisk.physics.ignition import source_strength

LAND_USES = words(
    {
        "industrial": "industrial, construction, quarry, railway, depot, port, garages, landfill, military, "
        "промислова, промисловість",
        "urban": "urban, residential, commercial, retail, village, education, institutional, religious, farmyard, "
        "allotments, recreation ground, житлова, забудова, міська",
        "rural": "rural, farmland, agricultural, meadow, grass, forest, orchard, vineyard, cemetery, greenfield, "
        "village green, basin, reservoir, plant nursery, flowerbed, сільська, рілля, ліс, луки",
    }
)


class IgnitionSpec(LayerSpec):
    """One kind of ignition source."""

    name: str | None = None
    potential: Annotated[float, *quantity(units.SHARE)] | None = None
    active: Annotated[float, *quantity(units.ACTIVE_TIME)] | None = None
    idle: Annotated[float, *quantity(units.DURATION)] | None = None


@dataclass(frozen=True, eq=False)
class IgnitionRaster:
    data: Raster  # sources per hectare
    strength: float


@dataclass(frozen=True, eq=False)
class IgnitionFeatures:
    data: Layer
    # Sources that are known to be there, each a point or an outline: how many, and the chance that one ignites a cloud.
    known: Geometries
    count: FloatArray
    strength: FloatArray
    # Areas over which sources are scattered, with their effective number per hectare by day and by night.
    areas: Geometries
    density: FloatArray
    # For land use: what the gaps between its areas hold per hectare, and where its data end.
    background: FloatArray | None = None
    extent: shapely.Geometry | None = None


IgnitionKind = IgnitionRaster | IgnitionFeatures


def read_ignition(
    spec: IgnitionSpec, folder: Path, constants: Mapping[str, float], middle: float, log: Log
) -> IgnitionKind | None:
    if not is_raster(spec):
        layer = read_layer(IGNITION, spec, folder, log)
        return None if layer is None else _features(centred(layer, middle), spec, constants)
    raster = read_raster("ignition", spec, folder, log)
    if raster is None:
        return None
    values = pd.DataFrame(np.nan, index=[0], columns=["potential", "active", "idle"])
    return IgnitionRaster(raster, float(_strength(values, spec, raster.log)[0]))


def _strength(values: pd.DataFrame, spec: IgnitionSpec, log: Log) -> FloatArray:
    """A feature's own values come first, then those of its table, then the worst case."""
    own = values[["potential", "active", "idle"]].astype(float)
    given = own.fillna({name: value for name in own.columns if (value := getattr(spec, name)) is not None})
    if given["potential"].isna().any():
        log.note(
            "open_flames_assumed",
            "Sources in {file} that have no potential were taken as open flames, with a potential of 1.",
            file=log.file,
        )
    if (given["idle"].gt(0) & given["active"].isna()).any():
        log.problem('A source is idle at times, but never active. Give both, like active = "6 min", idle = "24 min".')
    if given["idle"].isna().any():
        log.note(
            "always_on_assumed", "Sources in {file} that have no idle time were taken as always on.", file=log.file
        )
    given = given.fillna({"potential": 1.0, "active": np.inf, "idle": 0.0})
    return source_strength(given["potential"], given["active"], given["idle"])


def _features(layer: Layer, spec: IgnitionSpec, constants: Mapping[str, float]) -> IgnitionFeatures:
    values, log = layer.values, layer.log
    dimension = shapely.get_dimensions(layer.geometry)
    log.problem(
        "An ignition source must be a point or an area. Buffer the line into an area.", layer.ids[dimension == 1]
    )
    stated = layer.stated
    land_use = values["use"].map(lambda word: plain_name(word) in LAND_USES).to_numpy(bool)
    own = [name for name in ("count", "potential") if name not in spec.defaults]
    is_outline = stated[own].any(axis=1) | (stated[["count", "potential"]].any(axis=1) & ~stated["use"])
    single = (dimension == 0) | (is_outline & ~stated["density"]).to_numpy()
    by_use = (dimension == 2) & ~stated["density"].to_numpy() & (land_use | ~single)
    if by_use.any() and values["use"].isna().all():
        log.problem(
            'An area needs a density of sources or a land use. Name the column, like columns = { use = "class" }, '
            'or give defaults = { density = "20 /ha" }.'
        )
    strength = np.ones(len(layer))
    strength[single | ~by_use] = _strength(values[single | ~by_use], spec, log)
    density = np.repeat((values["density"].fillna(0).to_numpy(float) * strength)[:, None], 2, axis=1)
    background = extent = None
    if by_use.any():
        density[by_use], background = _by_land_use(layer, by_use, spec, constants)
        extent = shapely.convex_hull(shapely.GeometryCollection(list(layer.geometry[by_use])))
    parts, owner = shapely.get_parts(layer.geometry, return_index=True)
    is_known = single[owner] | (shapely.get_dimensions(parts) == 0)
    known, count = owner[is_known], values["count"].fillna(1).to_numpy(float)
    is_scattered = ~is_known | (by_use[owner] & (shapely.get_dimensions(parts) == 2))
    scattered = parts[is_scattered], density[owner[is_scattered]]
    return IgnitionFeatures(layer, parts[is_known], count[known], strength[known], *scattered, background, extent)


def _by_land_use(
    layer: Layer, by_use: np.ndarray, spec: IgnitionSpec, constants: Mapping[str, float]
) -> tuple[FloatArray, FloatArray]:
    """What each of those areas has beyond rural land, and what that has."""
    values, log = layer.values, layer.log
    densities = {
        use: np.array([constants[f"{use}_ignition_{time}"] for time in ("day", "night")])
        for use in ("industrial", "urban", "rural")
    }
    use = values["use"][by_use].map(lambda word: LAND_USES.get(plain_name(word)))
    if use.isna().any():
        unknown = listing(values["use"][by_use][use.isna()].fillna("(empty)").unique())
        log.note(
            "unknown_land_use",
            "A land use that is not known ({uses}) was taken as industrial.",
            layer.ids[by_use][use.isna()],
            uses=unknown,
        )
    log.note("gaps_taken_as_rural", "Land between the land-use areas was taken as rural.")
    if by_use.all() and spec.model_fields_set & {"potential", "active", "idle"}:
        log.note(
            "effective_densities",
            "Land-use densities are effective ones, so potential, active and idle were not applied to them.",
        )
    own = np.stack(use.fillna("industrial").map(densities).tolist())
    return np.maximum(own - densities["rural"], 0), densities["rural"]
