"""Result layers that repeat an input: our columns first, then the user's own."""

from dataclasses import asdict

import geopandas as gpd
import pandas as pd

from gisrisk.analyses.sources import Sources
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.values import as_text
from gisrisk.notices import Notice
from gisrisk.scenarios.factors import damage_factors
from gisrisk.spatial.frames import WGS84

_RESERVED = {"fid", "geom", "geometry"}  # by GeoPackage and GeoPandas


def with_user_columns(layer: Layer | None, ours: pd.DataFrame) -> gpd.GeoDataFrame:
    """The features at the positions in the index of ``ours``. A column whose name is taken gets ``_input``."""
    if layer is None:
        return gpd.GeoDataFrame(ours, geometry=gpd.GeoSeries([], crs=WGS84))
    rows = ours.index.to_numpy()
    kept = {}
    taken = {name.casefold() for name in ours.columns} | _RESERVED
    wanted = {name.casefold() for name in layer.columns.columns}
    for name in layer.columns.columns:
        column, free = layer.columns[name].iloc[rows], name.strip()
        if name in ours and _repeats(column, ours[name]):
            continue
        while free.casefold() in (taken if free == name else taken | wanted):
            free += "_input"
        if free != name:
            layer.log.note(f"Column {name.strip()!r} is called {free!r} in the results, because its name is taken.")
        taken.add(free.casefold())
        kept[free] = column
    table = pd.concat([ours, pd.DataFrame(kept, index=ours.index)], axis=1).reset_index(drop=True)
    return gpd.GeoDataFrame(table, geometry=layer.geometry[rows], crs=WGS84)


def _repeats(theirs: pd.Series, ours: pd.Series) -> bool:
    text, own = (as_text(column).replace({"True": "1", "False": "0"}) for column in (theirs, ours))
    return bool((text.isna() | (text == own)).all())


def labels(layer: Layer | None, *names: str) -> pd.DataFrame:
    """The id, name and other text fields of each feature."""
    columns = ["id", "name", *names]
    return pd.DataFrame(columns=columns, dtype=object) if layer is None else layer.values[columns]


def source_layer(layer: Layer | None, sources: Sources, *names: str) -> gpd.GeoDataFrame:
    """Pipelines or equipment with their damage factors, which are empty for what holds no gas."""
    factors = pd.DataFrame(map(damage_factors, sources.footprints)).iloc[sources.pipe].set_axis(sources.ids)
    factors.insert(2, "buried", pd.array(sources.table["buried"], dtype="boolean"))
    factors.insert(3, "length_m", sources.lengths)
    factors["reach_m"] = sources.reach
    ours = labels(layer, *names)
    return with_user_columns(layer, ours.join(factors.reindex(ours["id"]).set_axis(ours.index)))


def context_layer(layers: list[Layer]) -> gpd.GeoDataFrame:
    tables = [gpd.GeoDataFrame(labels(layer, "kind"), geometry=layer.geometry, crs=WGS84) for layer in layers]
    return pd.concat(tables, ignore_index=True)


def notice_table(notices: list[Notice]) -> gpd.GeoDataFrame:
    columns = ["layer", "feature_id", "message", "severity"]
    return pd.DataFrame([asdict(notice) for notice in notices], columns=columns, dtype=object)
