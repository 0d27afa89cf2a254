"""Completed layers of sources, and their rates, with no run after them."""

from pathlib import Path

import geopandas as gpd
import shapely

from gisrisk.inputs import fields, sources
from gisrisk.inputs.layers import read_layer
from gisrisk.inputs.log import Log
from gisrisk.inputs.rates import with_rates
from gisrisk.inputs.schema import LayerSpec
from gisrisk.inputs.trees_of_study import TreeFiles
from gisrisk.physics.constants import DEFAULTS


def _read(role, shapes, columns, keys):
    spec = LayerSpec(data=gpd.GeoDataFrame(columns, geometry=shapes, crs=4326), **keys)
    layer = read_layer(role, spec, Path(), log := Log())
    log.raise_problems()
    return layer


def lines(keys=(), **columns):
    """Pipelines a and b."""
    shapes = [shapely.LineString([(27, lat), (27.01, lat)]) for lat in (49, 49.1)]
    columns = {"id": ["a", "b"], "diameter": "500 mm", "pressure": "5 MPa"} | columns
    return sources.completed(_read(fields.PIPELINES, shapes, columns, dict(keys)), None)[0]


def items(**columns):
    """A vessel, and a tank that is no source."""
    sizes = {"diameter": ["300 mm", None], "pressure": ["5 MPa", None]}
    columns = {"id": ["vessel", "tank"], "kind": ["vessel", "tank"]} | sizes | columns
    return sources.completed(None, _read(fields.EQUIPMENT, shapely.points([27, 27.01], 49), columns, {}))[1]


def rated(layer, folder=Path()):
    return with_rates(layer, None, TreeFiles(folder, Log()), DEFAULTS).values


def told(log, code):
    return [notice.feature_id for notice in log.notices if notice.code == code]
