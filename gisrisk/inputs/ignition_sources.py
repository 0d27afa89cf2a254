"""Sources of ignition: a density raster, points, or areas with a density or a land use."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import listing
from gisrisk.inputs.columns import plain_name
from gisrisk.inputs.fields import IGNITION, words
from gisrisk.inputs.layers import Layer, read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.rasters import Raster, is_raster, read_raster
from gisrisk.inputs.settings import IgnitionSpec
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


@dataclass(frozen=True)
class IgnitionRaster:
    data: Raster  # sources per hectare
    strength: float


@dataclass(frozen=True)
class IgnitionFeatures:
    data: Layer
    # Effective sources by day and by night: of a whole point, and per hectare of an area.
    amount: FloatArray
    # For land use, what the gaps between its areas hold per hectare. Such a layer ends at its extent.
    background: FloatArray | None


IgnitionKind = IgnitionRaster | IgnitionFeatures


def read_ignition(spec: IgnitionSpec, folder: Path, constants: Mapping[str, float], log: Log) -> IgnitionKind | None:
    if not is_raster(spec):
        layer = read_layer(IGNITION, spec, folder, log)
        return None if layer is None else _features(layer, spec, constants)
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
        log.note(f"Sources in {log.file} that have no potential were taken as open flames, with a potential of 1.")
    if (given["idle"].gt(0) & given["active"].isna()).any():
        log.problem('A source is idle at times, but never active. Give both, like active = "6 min", idle = "24 min".')
    if given["idle"].isna().any():
        log.note(f"Sources in {log.file} that have no idle time were taken as always on.")
    given = given.fillna({"potential": 1.0, "active": np.inf, "idle": 0.0})
    return source_strength(given["potential"], given["active"], given["idle"])


def _features(layer: Layer, spec: IgnitionSpec, constants: Mapping[str, float]) -> IgnitionFeatures:
    values, log = layer.values, layer.log
    dimension = shapely.get_dimensions(layer.geometry)
    log.problem(
        "An ignition source must be a point or an area. Buffer the line into an area.", layer.ids[dimension == 1]
    )
    by_use = (dimension == 2) & ~layer.stated["density"].to_numpy()
    if by_use.any() and values["use"].isna().all():
        log.problem(
            'An area needs a density of sources or a land use. Name the column, like columns = { use = "class" }, '
            'or give defaults = { density = "20 /ha" }.'
        )
    amount = np.zeros((len(layer), 2))
    number = np.where(dimension == 0, values["count"].fillna(1), values["density"].fillna(0))[~by_use]
    amount[~by_use] = (number * _strength(values[~by_use], spec, log))[:, None]
    if not by_use.any():
        return IgnitionFeatures(layer, amount, None)

    densities = {
        use: np.array([constants[f"{use}_ignition_{time}"] for time in ("day", "night")])
        for use in ("industrial", "urban", "rural")
    }
    use = values["use"][by_use].map(lambda word: LAND_USES.get(plain_name(word)))
    if use.isna().any():
        unknown = listing(values["use"][by_use][use.isna()].fillna("(empty)").unique())
        log.note(f"A land use that is not known ({unknown}) was taken as industrial.", layer.ids[by_use][use.isna()])
    log.note("Land between the land-use areas was taken as rural.")
    if by_use.all() and spec.model_fields_set & {"potential", "active", "idle"}:
        log.note("Land-use densities are effective ones, so potential, active and idle were not applied to them.")
    amount[by_use] = np.maximum(np.stack(use.fillna("industrial").map(densities).tolist()) - densities["rural"], 0)
    return IgnitionFeatures(layer, amount, densities["rural"])
